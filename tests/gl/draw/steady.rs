//! What a draw costs once the state has settled.

use std::ptr;

use common::*;

use super::{COVER, positions};

const DRAWS: u64 = 600;

/// Lists that grow by doubling may still do so, and each submission takes a few allocations of its own.
#[track_caller]
fn expect_steady(gl: &Gl, draw: impl Fn(f32)) {
    let frame = || (0..DRAWS).for_each(|index| draw((index % 7) as f32));
    gl.viewport(0, 0, 1, 1);
    frame();
    gl.finish();
    let names = ["heap_allocations", "shader_lookups", "pipelines", "waits"];
    let before = names.map(|name| gl.counter(name));
    frame();
    let [heap_allocations, lookups, pipelines, waits] = std::array::from_fn(|at| gl.counter(names[at]) - before[at]);
    assert!(heap_allocations < DRAWS / 10, "{heap_allocations} heap allocations");
    assert!(lookups < DRAWS / 100, "{lookups} look-ups");
    assert_eq!((pipelines, waits), (0, 0));
    gl.expect_no_error();
}

fn quad(gl: &Gl, shade: f32) {
    gl.begin(QUADS);
    gl.color_3f(shade, 0.0, 0.0);
    (0..4).for_each(|corner| gl.vertex_2f((corner / 2) as f32, (corner % 2) as f32));
    gl.end();
}

#[test]
fn the_counters_see_a_draw_with_new_state() {
    let gl = Gl::new();
    positions(&gl, COVER.as_ptr());
    for name in ["heap_allocations", "shader_lookups"] {
        gl.enable(if name == "shader_lookups" { FOG } else { LIGHTING });
        assert!(gl.counted(name, || gl.draw_arrays(TRIANGLES, 0, 3)) > 0, "{name}");
    }
}

#[test]
fn a_uniform_for_each_draw_allocates_and_looks_up_nothing() {
    let gl = Gl::es2();
    let vertex = "uniform vec4 shift; attribute vec4 corner; void main() { gl_Position = corner + shift; }";
    let program = gl.program(vertex, "void main() { gl_FragColor = vec4(1.0); }");
    let shift = gl.uniform(program, "shift");
    gl.buffer(ARRAY_BUFFER, &COVER);
    gl.buffer(ELEMENT_ARRAY_BUFFER, &[0u16, 1, 2]);
    gl.vertex_attrib_pointer(0, 2, FLOAT, FALSE, 0, ptr::null());
    gl.enable_vertex_attrib_array(0);
    expect_steady(&gl, |number| {
        gl.use_program(program);
        gl.uniform_4f(shift, number, 0.0, 0.0, 0.0);
        gl.draw_arrays(TRIANGLES, 0, 3);
        gl.draw_elements(TRIANGLES, 3, UNSIGNED_SHORT, ptr::null());
    });
}

#[test]
fn fixed_function_with_a_matrix_for_each_draw_allocates_and_looks_up_nothing() {
    let gl = Gl::new();
    gl.new_list(1, COMPILE);
    (0..8).for_each(|index| quad(&gl, index as f32));
    gl.end_list();
    positions(&gl, COVER.as_ptr());
    let draws: [&dyn Fn(f32); 3] =
        [&|shade| quad(&gl, shade), &|_| gl.call_list(1), &|_| gl.draw_arrays(POLYGON, 0, 3)];
    for draw in draws {
        expect_steady(&gl, |number| {
            gl.push_matrix();
            gl.translatef(number, 0.0, 0.0);
            draw(number);
            gl.pop_matrix();
        });
    }
}

#[test]
fn point_attenuation_gives_triangles_no_new_shader() {
    let gl = Gl::new();
    quad(&gl, 0.0);
    gl.point_parameterfv(POINT_DISTANCE_ATTENUATION, [0.0, 0.0, 1.0].as_ptr());
    let draw = || {
        quad(&gl, 0.0);
        gl.finish();
    };
    assert_eq!(gl.counted("pipelines", draw), 0);
}

#[test]
fn text_allocates_and_looks_up_nothing() {
    let gl = Gl::new();
    expect_steady(&gl, |number| {
        gl.window_pos_2f(number, 0.0);
        gl.bitmap(8, 2, 0.0, 0.0, 8.0, 0.0, [0x5a; 8].as_ptr());
    });
}

/// The back end bounds its batches and what is in flight, so memory stays flat if nothing piles up before it.
#[test]
fn work_does_not_pile_up_in_a_program_that_never_flushes() {
    let gl = Gl::new();
    gl.viewport(0, 0, 1, 1);
    assert!(gl.counted("draws", || (0..4000).for_each(|_| quad(&gl, 0.0))) >= 3);
    let glyphs = || (0..9000).for_each(|_| gl.bitmap(1, 1, 0.0, 0.0, 0.0, 0.0, &0xff));
    assert!(gl.counted("draws", glyphs) >= 3);
}
