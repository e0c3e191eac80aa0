//! Fragment stages that a CPU device runs without their discards or their colours.

use common::*;

const VERTEX: &str = "attribute vec2 corner; void main() { gl_Position = vec4(corner, 0.0, 1.0); }";
/// Green, but for the left half while `cut` is above 0.
const CUTTING: &str = "uniform int cut; uniform float alpha;
    void main() { if (cut > 0 && gl_FragCoord.x < 32.0) discard; gl_FragColor = vec4(0.0, 1.0, 0.0, 1.0 - alpha); }";

fn expect_cut(gl: &Gl, is_cut: bool) {
    gl.clear_color(1.0, 0.0, 0.0, 1.0);
    gl.clear(COLOR_BUFFER_BIT);
    gl.draw_quad();
    assert_eq!([gl.pixel(0, 0), gl.pixel(SIZE - 1, 0)], [if is_cut { RED_PIXEL } else { GREEN_PIXEL }, GREEN_PIXEL]);
}

fn mask_colors(gl: &Gl, written: u8) {
    gl.color_mask(written, written, written, written);
}

fn pipelines_for_more_values(gl: &Gl) -> u64 {
    let cut = gl.uniform(gl.program(VERTEX, CUTTING), "cut");
    expect_cut(gl, false);
    gl.counted("pipelines", || {
        for value in [1, 0, 2, -1, 3, 3, -2] {
            gl.uniform_1i(cut, value);
            expect_cut(gl, value > 0);
        }
    })
}

#[test]
fn a_uniform_that_switches_a_discard_costs_at_most_one_more_pipeline() {
    assert!(pipelines_for_more_values(&Gl::new()) <= 1);
}

#[test]
fn on_a_gpu_it_costs_none() {
    in_own_process(&[("TACHYLITE_DISABLE", "software_tuning")], || {
        assert_eq!(pipelines_for_more_values(&Gl::new()), 0);
    });
}

#[test]
fn the_switch_is_followed_while_another_program_or_context_is_current() {
    let gl = Gl::new();
    let programs = [(); 2].map(|()| gl.program(VERTEX, CUTTING));
    let (cut, other) = (gl.uniform(programs[0], "cut"), gl.shared());
    for is_cut in [false, true, false] {
        other.make_current();
        other.program_uniform_1i(programs[0], cut, is_cut.into());
        gl.make_current();
        for (program, is_cut) in [(programs[1], false), (programs[0], is_cut)] {
            gl.use_program(program);
            expect_cut(&gl, is_cut);
        }
    }
}

#[test]
fn with_all_colours_masked_discards_and_the_alpha_test_still_guard_the_depths() {
    let gl = Gl::new();
    let program = gl.program(VERTEX, CUTTING);
    gl.enable(DEPTH_TEST);
    gl.enable(ALPHA_TEST);
    gl.alpha_func(GREATER, 0.5);
    for (cut, alpha, expected) in
        [(0, 0.0, [RED_PIXEL; 2]), (1, 0.0, [GREEN_PIXEL, RED_PIXEL]), (0, 1.0, [GREEN_PIXEL; 2])]
    {
        let draw = |cut, alpha| {
            gl.uniform_1i(gl.uniform(program, "cut"), cut);
            gl.uniform_1f(gl.uniform(program, "alpha"), alpha);
            gl.draw_quad();
        };
        gl.clear_color(1.0, 0.0, 0.0, 1.0);
        gl.clear(COLOR_BUFFER_BIT | DEPTH_BUFFER_BIT);
        mask_colors(&gl, FALSE);
        draw(cut, alpha);
        gl.expect_all(RED_PIXEL);
        mask_colors(&gl, TRUE);
        draw(0, 0.0);
        assert_eq!([gl.pixel(0, 0), gl.pixel(SIZE - 1, 0)], expected);
    }
}

#[test]
fn with_all_colours_masked_alpha_still_gives_coverage() {
    let gl = Gl::new();
    gl.bind_framebuffer(FRAMEBUFFER, gl.name(Gl::gen_framebuffers));
    let renderbuffer = gl.name(Gl::gen_renderbuffers);
    gl.bind_renderbuffer(RENDERBUFFER, renderbuffer);
    gl.renderbuffer_storage_multisample(RENDERBUFFER, 4, RGBA8, SIZE, SIZE);
    gl.framebuffer_renderbuffer(FRAMEBUFFER, COLOR_ATTACHMENT0, RENDERBUFFER, renderbuffer);
    gl.enable(SAMPLE_ALPHA_TO_COVERAGE);
    mask_colors(&gl, FALSE);
    let (alpha, query) = (gl.uniform(gl.program(VERTEX, CUTTING), "alpha"), gl.name(Gl::gen_queries));
    for (value, expected) in [(0.0, 1), (1.0, 0)] {
        gl.uniform_1f(alpha, value);
        gl.begin_query(ANY_SAMPLES_PASSED, query);
        gl.draw_quad();
        gl.end_query(ANY_SAMPLES_PASSED);
        let mut passed = 7;
        gl.get_query_objectuiv(query, QUERY_RESULT, &mut passed);
        assert_eq!(passed, expected);
    }
}
