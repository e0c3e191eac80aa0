//! Patches, viewport arrays, double attributes, vertex streams, sample shading and blending by draw buffer.

use std::ptr;

use common::*;

const PASS_ON: &str = "layout(location = 0) in vec4 position; void main() { gl_Position = position; }";
const GREEN: &str = "out vec4 color; void main() { color = vec4(0.0, 1.0, 0.0, 1.0); }";

fn context() -> Option<Gl> {
    Gl::if_offered(Api::Compatibility(4, 1))
}

fn use_stages(gl: &Gl, stages: &[(u32, &str)]) -> u32 {
    let compile = |&(kind, source): &(u32, &str)| gl.shader(kind, &format!("#version 410\n{source}"));
    let program = gl.try_link(&stages.iter().map(compile).collect::<Vec<_>>()).unwrap();
    gl.use_program(program);
    program
}

fn count(gl: &Gl, target: u32, index: u32, work: impl FnOnce()) -> u32 {
    let (query, mut result) = (gl.name(Gl::gen_queries), 0);
    gl.begin_query_indexed(target, index, query);
    work();
    gl.end_query_indexed(target, index);
    gl.get_query_objectuiv(query, QUERY_RESULT, &mut result);
    result
}

#[test]
fn each_begin_and_restart_drops_its_unfinished_patch() {
    let Some(gl) = context() else { return };
    let evaluation = "layout(triangles) in; void main() { gl_Position = vec4(gl_TessCoord, 1.0); }";
    use_stages(&gl, &[(VERTEX_SHADER, PASS_ON), (TESS_EVALUATION_SHADER, evaluation), (FRAGMENT_SHADER, GREEN)]);
    let twice_fifteen = || {
        for _ in 0..2 {
            gl.begin(PATCHES);
            (0..15).for_each(|_| gl.vertex_2f(0.0, 0.0));
            gl.end();
        }
    };
    gl.new_list(1, COMPILE);
    twice_fifteen();
    gl.end_list();
    gl.patch_parameteri(PATCH_VERTICES, 4);
    assert_eq!(count(&gl, PRIMITIVES_GENERATED, 0, twice_fifteen), 6);
    gl.patch_parameteri(PATCH_VERTICES, 2);
    assert_eq!(count(&gl, PRIMITIVES_GENERATED, 0, || gl.call_list(1)), 14);
    gl.enable(PRIMITIVE_RESTART);
    gl.primitive_restart_index(9);
    let restarted = || gl.draw_elements(PATCHES, 7, UNSIGNED_BYTE, [0u8, 1, 2, 9, 3, 4, 5].as_ptr().cast());
    assert_eq!(count(&gl, PRIMITIVES_GENERATED, 0, restarted), 2);
    gl.draw_arrays(TRIANGLES, 0, 3);
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn patch_state_is_checked_and_kept() {
    let Some(gl) = context() else { return };
    gl.draw_arrays(PATCHES, 0, 3);
    gl.expect_error(INVALID_OPERATION);
    for size in [0, gl.integer(MAX_PATCH_VERTICES) + 1] {
        gl.patch_parameteri(PATCH_VERTICES, size);
        gl.expect_error(INVALID_VALUE);
    }
    gl.patch_parameterfv(PATCH_VERTICES, &4.0);
    gl.expect_error(INVALID_ENUM);
    gl.patch_parameterfv(PATCH_DEFAULT_INNER_LEVEL, [2.0, 3.0].as_ptr());
    assert_eq!(gl.integer(PATCH_VERTICES), 3);
    assert_eq!((gl.floats(PATCH_DEFAULT_OUTER_LEVEL), gl.floats(PATCH_DEFAULT_INNER_LEVEL)), ([1.0; 4], [2.0, 3.0]));
}

#[test]
fn a_geometry_shader_chooses_a_viewport_and_its_scissor() {
    let Some(gl) = context() else { return };
    let geometry = "layout(triangles) in; layout(triangle_strip, max_vertices = 3) out;
        void main() { for (int i = 0; i < 3; i++) { gl_ViewportIndex = 5; gl_Position = gl_in[i].gl_Position; EmitVertex(); } }";
    use_stages(&gl, &[(VERTEX_SHADER, PASS_ON), (GEOMETRY_SHADER, geometry), (FRAGMENT_SHADER, GREEN)]);
    gl.viewport_indexedf(5, 32.0, 0.0, 32.0, 64.0);
    gl.scissor_indexed(5, 0, 32, 64, 32);
    gl.enablei(SCISSOR_TEST, 5);
    gl.push_attrib(VIEWPORT_BIT | SCISSOR_BIT);
    gl.viewport(0, 0, 1, 1);
    gl.disable(SCISSOR_TEST);
    gl.pop_attrib();
    gl.draw_quad();
    let quarters = [[16, 16], [48, 16], [16, 48], [48, 48]].map(|[x, y]| gl.pixel(x, y));
    assert_eq!(quarters, [CLEAR_PIXEL, CLEAR_PIXEL, CLEAR_PIXEL, GREEN_PIXEL]);
}

#[test]
fn a_bad_array_of_viewports_changes_none() {
    let Some(gl) = context() else { return };
    let (last, mut rectangle) = (gl.integer(MAX_VIEWPORTS) as u32 - 1, [0.0; 4]);
    for (first, last_width) in [(last, 1.0), (last - 1, -1.0), (u32::MAX, 1.0)] {
        gl.viewport_arrayv(first, 2, [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, last_width, 1.0].as_ptr());
        gl.expect_error(INVALID_VALUE);
    }
    gl.get_floati_v(VIEWPORT, last - 1, rectangle.as_mut_ptr());
    assert_eq!(rectangle, [0.0, 0.0, 64.0, 64.0]);
    gl.depth_range_indexed(last, 0.25, 2.0);
    gl.get_floati_v(DEPTH_RANGE, last, rectangle.as_mut_ptr());
    assert_eq!((&rectangle[..2], gl.floats(DEPTH_RANGE)), (&[0.25, 1.0][..], [0.0, 1.0]));
}

#[test]
fn doubles_keep_every_bit_from_buffers_client_memory_lists_and_current_values() {
    const FINE: [f64; 4] = [1.0 + f64::EPSILON, 2.0, 3.0, 1e300];
    let Some(gl) = context() else { return };
    let vertex = "layout(location = 0) in vec4 position; layout(location = 1) in dvec4 fine; out vec4 verdict;
        void main() {
            gl_Position = position;
            verdict = vec4(0.0, fine == dvec4(1.0000000000000002lf, 2.0, 3.0, 1e300lf), 0.0, 1.0);
        }";
    let fragment = "in vec4 verdict; out vec4 color; void main() { color = verdict; }";
    use_stages(&gl, &[(VERTEX_SHADER, vertex), (FRAGMENT_SHADER, fragment)]);
    let expect_exact = |draw: &dyn Fn()| {
        gl.clear(COLOR_BUFFER_BIT);
        draw();
        gl.expect_all(GREEN_PIXEL);
    };
    let (array, mut current) = ([FINE; 4], [0.0; 4]);
    gl.vertex_attrib_lpointer(1, 4, DOUBLE, 0, array.as_ptr().cast());
    gl.enable_vertex_attrib_array(1);
    expect_exact(&|| gl.draw_quad());
    gl.buffer(ARRAY_BUFFER, &array);
    gl.vertex_attrib_lpointer(1, 4, DOUBLE, 0, ptr::null());
    expect_exact(&|| gl.draw_quad());
    gl.new_list(1, COMPILE);
    gl.draw_quad();
    gl.end_list();
    gl.disable_vertex_attrib_array(1);
    expect_exact(&|| gl.call_list(1));
    gl.vertex_attrib_l4dv(1, FINE.as_ptr());
    expect_exact(&|| gl.draw_quad());
    gl.get_vertex_attrib_ldv(1, CURRENT_VERTEX_ATTRIB, current.as_mut_ptr());
    assert_eq!(current, FINE);
    gl.vertex_attrib_lpointer(1, 4, FLOAT, 0, ptr::null());
    gl.expect_error(INVALID_ENUM);
}

#[test]
fn each_stream_is_counted_and_drawn_on_its_own() {
    let Some(gl) = context() else { return };
    let geometry = "layout(points) in; layout(points, max_vertices = 3) out;
        layout(stream = 0) out float first; layout(stream = 1) out vec2 second;
        void main() { first = 1.0; EmitStreamVertex(0); for (int i = 0; i < 2; i++) { second = vec2(i); EmitStreamVertex(1); } }";
    let program = use_stages(&gl, &[(VERTEX_SHADER, PASS_ON), (GEOMETRY_SHADER, geometry)]);
    let names = [c"first", c"gl_NextBuffer", c"second"].map(|name| name.as_ptr());
    gl.transform_feedback_varyings(program, 3, names.as_ptr(), INTERLEAVED_ATTRIBS);
    gl.link_program(program);
    (0..2).for_each(|index| gl.bind_buffer_base(TRANSFORM_FEEDBACK_BUFFER, index, gl.buffer(ARRAY_BUFFER, &[0; 32])));
    gl.begin_transform_feedback(POINTS);
    assert_eq!(count(&gl, TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, 1, || gl.draw_arrays(POINTS, 0, 3)), 6);
    gl.end_transform_feedback();
    use_stages(&gl, &[(VERTEX_SHADER, PASS_ON), (FRAGMENT_SHADER, GREEN)]);
    let drawn = |stream| count(&gl, PRIMITIVES_GENERATED, 0, || gl.draw_transform_feedback_stream(POINTS, 0, stream));
    assert_eq!([0, 1, 2].map(drawn), [3, 6, 0]);
    gl.draw_transform_feedback_stream(POINTS, 0, gl.integer(MAX_VERTEX_STREAMS) as u32);
    gl.expect_error(INVALID_VALUE);
    gl.begin_query_indexed(SAMPLES_PASSED, 1, gl.name(Gl::gen_queries));
    gl.expect_error(INVALID_VALUE);
}

#[test]
fn sample_shading_runs_the_shader_at_each_sample() {
    let Some(_) = context() else { return };
    let gl = Gl::with(Options { api: Api::Compatibility(4, 1), samples: 4, ..Options::default() });
    let vertex =
        "layout(location = 0) in vec4 position; out float x; void main() { gl_Position = position; x = position.x; }";
    let fragment = "in float x; out vec4 color; void main() { color = vec4(abs(fract(32.0 * x) - 0.5) > 0.05); }";
    use_stages(&gl, &[(VERTEX_SHADER, vertex), (FRAGMENT_SHADER, fragment)]);
    gl.min_sample_shading(2.0);
    assert_eq!(gl.float(MIN_SAMPLE_SHADING_VALUE), 1.0);
    gl.draw_quad();
    gl.expect_pixel(9, 20, CLEAR_PIXEL);
    gl.enable(SAMPLE_SHADING);
    gl.draw_quad();
    gl.expect_pixel(9, 20, WHITE_PIXEL);
}

#[test]
fn each_draw_buffer_blends_in_its_own_way() {
    let Some(gl) = context() else { return };
    gl.bind_framebuffer(FRAMEBUFFER, gl.name(Gl::gen_framebuffers));
    let attachments = [COLOR_ATTACHMENT0, COLOR_ATTACHMENT1];
    for attachment in attachments {
        let renderbuffer = gl.name(Gl::gen_renderbuffers);
        gl.bind_renderbuffer(RENDERBUFFER, renderbuffer);
        gl.renderbuffer_storage(RENDERBUFFER, RGBA8, SIZE, SIZE);
        gl.framebuffer_renderbuffer(FRAMEBUFFER, attachment, RENDERBUFFER, renderbuffer);
    }
    gl.draw_buffers(2, attachments.as_ptr());
    gl.clear_color(1.0, 0.0, 0.0, 1.0);
    gl.clear(COLOR_BUFFER_BIT);
    gl.enable(BLEND);
    gl.blend_funci(1, ONE, ONE);
    gl.push_attrib(COLOR_BUFFER_BIT);
    gl.blend_func(ZERO, ZERO);
    gl.pop_attrib();
    gl.color_3f(0.0, 1.0, 0.0);
    gl.rectf(-1.0, -1.0, 1.0, 1.0);
    gl.expect_all(GREEN_PIXEL);
    gl.read_buffer(COLOR_ATTACHMENT1);
    gl.expect_all([255, 255, 0, 255]);
    let mut factor = 0;
    gl.get_integeri_v(BLEND_DST_ALPHA, 1, &mut factor);
    assert_eq!([factor, gl.integer(BLEND_DST_ALPHA)], [ONE as i32, ZERO as i32]);
    gl.blend_equationi(gl.integer(MAX_DRAW_BUFFERS) as u32, FUNC_ADD);
    gl.expect_error(INVALID_VALUE);
}
