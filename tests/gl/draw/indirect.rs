//! Indirect draws.

use std::ptr;

use common::*;

const VERTEX: &str = "#version 140
    in vec2 corner;
    flat out int instance;
    void main() { instance = gl_InstanceID; gl_Position = vec4(corner, 0.0, 1.0); }";
const FRAGMENT: &str = "#version 140
    flat in int instance;
    out vec4 color;
    void main() { color = vec4(instance != 1, instance == 1, 0.0, 1.0); }";
/// A spare vertex, and then a fan or a quad over the viewport.
const CORNERS: [[f32; 2]; 5] = [[0.0, 0.0], [-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];

/// Its second instance is green.
fn scene(api: Api) -> Option<Gl> {
    let gl = Gl::if_offered(api)?;
    gl.bind_vertex_array(gl.name(Gl::gen_vertex_arrays));
    gl.program(VERTEX, FRAGMENT);
    gl.buffer(ARRAY_BUFFER, &CORNERS);
    gl.vertex_attrib_pointer(0, 2, FLOAT, FALSE, 0, ptr::null());
    gl.enable_vertex_attrib_array(0);
    Some(gl)
}

/// Binds commands that the host has no copy of.
fn bind_on_device(gl: &Gl, words: &[u32]) {
    gl.bind_buffer(DRAW_INDIRECT_BUFFER, gl.buffer(COPY_WRITE_BUFFER, words));
}

#[test]
fn a_command_that_only_the_device_has_is_drawn_without_waiting() {
    let Some(gl) = scene(Api::Core(3, 3)) else { return };
    bind_on_device(&gl, &[0, 4, 2, 1, 7]);
    assert_eq!(gl.counted("waits", || gl.draw_arrays_indirect(TRIANGLE_FAN, ptr::without_provenance(4))), 0);
    gl.expect_all(GREEN_PIXEL);
    gl.buffer(ELEMENT_ARRAY_BUFFER, &[9u16, 0, 1, 2, 3]);
    bind_on_device(&gl, &[4, 1, 1, 1, 0]);
    assert_eq!(gl.counted("waits", || gl.draw_elements_indirect(TRIANGLE_FAN, UNSIGNED_SHORT, ptr::null())), 0);
    gl.expect_all(RED_PIXEL);
}

#[test]
fn emulated_modes_and_commands_in_client_memory_are_drawn() {
    let Some(gl) = scene(Api::Compatibility(3, 3)) else { return };
    gl.draw_arrays_indirect(QUADS, [4u32, 1, 1, 0].as_ptr().cast());
    gl.expect_all(RED_PIXEL);
    gl.buffer(ELEMENT_ARRAY_BUFFER, &[9u8, 0, 1, 2, 3]);
    bind_on_device(&gl, &[4, 2, 1, 1, 7]);
    gl.draw_elements_indirect(QUADS, UNSIGNED_BYTE, ptr::null());
    gl.expect_all(GREEN_PIXEL);
}

#[test]
fn numbers_beyond_every_buffer_draw_nothing() {
    let Some(gl) = scene(Api::Core(3, 3)) else { return };
    gl.buffer(ELEMENT_ARRAY_BUFFER, &[1u32, 2, 3]);
    gl.buffer(DRAW_INDIRECT_BUFFER, &[u32::MAX, 1, u32::MAX, 0, 0]);
    gl.draw_arrays_indirect(TRIANGLES, ptr::null());
    gl.draw_elements_indirect(TRIANGLES, UNSIGNED_INT, ptr::null());
    gl.expect_no_error();
    gl.expect_all(CLEAR_PIXEL);
}

#[test]
fn a_command_must_be_whole_and_aligned_in_an_unmapped_buffer() {
    let Some(gl) = scene(Api::Core(3, 3)) else { return };
    let expect = |offset, error| {
        gl.draw_arrays_indirect(POINTS, ptr::without_provenance(offset));
        gl.expect_error(error);
    };
    expect(0, INVALID_OPERATION);
    let buffer = gl.buffer(DRAW_INDIRECT_BUFFER, &[0u32; 5]);
    assert_eq!(gl.integer(DRAW_INDIRECT_BUFFER_BINDING), buffer as i32);
    expect(4, NO_ERROR);
    expect(2, INVALID_VALUE);
    expect(8, INVALID_OPERATION);
    gl.draw_elements_indirect(POINTS, UNSIGNED_INT, ptr::null());
    gl.expect_error(INVALID_OPERATION);
    gl.map_buffer(DRAW_INDIRECT_BUFFER, READ_ONLY);
    expect(0, INVALID_OPERATION);
}
