//! Buffer objects: data, mapping, and what draws see of them.

use std::ptr::{self, null};

use common::*;

use crate::draw::{COVER, positions};

fn contents<const N: usize>(gl: &Gl, target: u32) -> [u8; N] {
    let mut bytes = [0xcd; N];
    gl.get_buffer_sub_data(target, 0, N as isize, bytes.as_mut_ptr().cast());
    bytes
}

fn parameter(gl: &Gl, name: u32) -> i32 {
    let mut value = -1;
    gl.get_buffer_parameteriv(ARRAY_BUFFER, name, &mut value);
    value
}

#[allow(unsafe_code, reason = "a mapping is a raw pointer")]
fn write_mapped<T: Copy>(mapping: *mut std::ffi::c_void, values: &[T]) {
    assert!(!mapping.is_null());
    // SAFETY: each caller has mapped at least this much.
    unsafe { ptr::copy_nonoverlapping(values.as_ptr(), mapping.cast(), values.len()) };
}

#[test]
fn a_name_is_a_buffer_from_its_first_binding_to_its_deletion() {
    let gl = Gl::new();
    let buffer = gl.name(Gl::gen_buffers);
    assert_eq!(gl.is_buffer(buffer), FALSE);
    gl.bind_buffer(ARRAY_BUFFER, buffer);
    gl.vertex_pointer(2, FLOAT, 0, null());
    assert_eq!(gl.is_buffer(buffer), TRUE);
    gl.delete_buffers(1, &buffer);
    assert_eq!(gl.is_buffer(buffer), FALSE);
    assert_eq!([ARRAY_BUFFER_BINDING, VERTEX_ARRAY_BUFFER_BINDING].map(|name| gl.integer(name)), [0, 0]);
}

#[test]
fn bad_ranges_change_nothing() {
    let gl = Gl::new();
    gl.buffer(ARRAY_BUFFER, &[1u8, 2, 3, 4]);
    for (offset, size) in [(3, 2), (-1, 1), (0, -1), (isize::MAX, isize::MAX)] {
        gl.buffer_sub_data(ARRAY_BUFFER, offset, size, [9u8; 2].as_ptr().cast());
        gl.expect_error(INVALID_VALUE);
    }
    gl.buffer_data(ARRAY_BUFFER, isize::MAX, null(), STATIC_DRAW);
    gl.expect_error(OUT_OF_MEMORY);
    assert_eq!(contents(&gl, ARRAY_BUFFER), [1, 2, 3, 4]);
}

#[test]
fn a_mapping_keeps_what_is_not_written_and_is_aligned() {
    let gl = Gl::new();
    gl.buffer(ARRAY_BUFFER, &[1u8, 2, 3, 4]);
    let mapping = gl.map_buffer_range(ARRAY_BUFFER, 1, 3, MAP_WRITE_BIT);
    assert_eq!(mapping as usize % 64, 1);
    assert_eq!([BUFFER_MAPPED, BUFFER_MAP_OFFSET, BUFFER_MAP_LENGTH].map(|name| parameter(&gl, name)), [1, 1, 3]);
    write_mapped(mapping, &[8u8]);
    assert_eq!(gl.unmap_buffer(ARRAY_BUFFER), TRUE);
    assert_eq!(contents(&gl, ARRAY_BUFFER), [1, 8, 3, 4]);
    gl.unmap_buffer(ARRAY_BUFFER);
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn a_mapped_array_cannot_be_drawn_until_it_is_unmapped() {
    let gl = Gl::new();
    gl.buffer(ARRAY_BUFFER, &[0f32; 6]);
    positions(&gl, null());
    gl.draw_arrays(TRIANGLES, 0, 3);
    write_mapped(gl.map_buffer(ARRAY_BUFFER, WRITE_ONLY), &COVER);
    gl.draw_arrays(TRIANGLES, 0, 3);
    gl.expect_error(INVALID_OPERATION);
    gl.unmap_buffer(ARRAY_BUFFER);
    gl.draw_arrays(TRIANGLES, 0, 3);
    gl.expect_all(WHITE_PIXEL);
}

#[test]
fn each_draw_sees_the_data_of_its_time_and_no_write_waits() {
    let gl = Gl::new();
    positions(&gl, COVER.as_ptr());
    gl.buffer(ARRAY_BUFFER, &[CLEAR_PIXEL; 3]);
    gl.color_pointer(4, UNSIGNED_BYTE, 0, null());
    gl.enable_client_state(COLOR_ARRAY);
    gl.enable(SCISSOR_TEST);
    let colors = [RED_PIXEL, GREEN_PIXEL, BLUE_PIXEL, WHITE_PIXEL];
    let waits = gl.counted("waits", || {
        for (column, color) in colors.iter().enumerate() {
            let data = [*color; 3];
            match column {
                0 => gl.buffer_data(ARRAY_BUFFER, 12, data.as_ptr().cast(), STREAM_DRAW),
                1 => gl.buffer_sub_data(ARRAY_BUFFER, 0, 12, data.as_ptr().cast()),
                _ => {
                    let invalidate = [MAP_INVALIDATE_RANGE_BIT, MAP_INVALIDATE_BUFFER_BIT][column - 2];
                    write_mapped(gl.map_buffer_range(ARRAY_BUFFER, 0, 12, MAP_WRITE_BIT | invalidate), &data);
                    gl.unmap_buffer(ARRAY_BUFFER);
                }
            }
            gl.scissor(column as i32, 0, 1, 1);
            gl.draw_arrays(TRIANGLES, 0, 3);
        }
    });
    assert_eq!((waits, &gl.pixels(0, 0, 4, 1)[..]), (0, &colors[..]));
}

#[test]
fn a_copy_shows_in_a_buffer_that_the_host_has_read() {
    let gl = Gl::new();
    gl.buffer(COPY_READ_BUFFER, &[1u8, 2, 3, 4]);
    gl.buffer(ELEMENT_ARRAY_BUFFER, &[0u8; 4]);
    gl.copy_buffer_sub_data(COPY_READ_BUFFER, ELEMENT_ARRAY_BUFFER, 2, 1, 2);
    assert_eq!(contents(&gl, ELEMENT_ARRAY_BUFFER), [0, 3, 4, 0]);
    gl.copy_buffer_sub_data(COPY_READ_BUFFER, COPY_READ_BUFFER, 0, 1, 2);
    gl.expect_error(INVALID_VALUE);
}

#[test]
fn a_persistent_mapping_feeds_draws_while_it_lasts() {
    let gl = Gl::new();
    let flags = MAP_WRITE_BIT | MAP_PERSISTENT_BIT | MAP_COHERENT_BIT;
    gl.bind_buffer(ARRAY_BUFFER, gl.name(Gl::gen_buffers));
    gl.buffer_storage(ARRAY_BUFFER, 24, null(), flags);
    write_mapped(gl.map_buffer_range(ARRAY_BUFFER, 0, 24, flags), &COVER);
    positions(&gl, null());
    gl.draw_arrays(TRIANGLES, 0, 3);
    gl.expect_all(WHITE_PIXEL);
    gl.buffer_data(ARRAY_BUFFER, 24, null(), STATIC_DRAW);
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn new_storage_from_another_context_is_noticed() {
    let gl = Gl::new();
    let buffer = gl.buffer(ARRAY_BUFFER, &[0f32; 6]);
    positions(&gl, null());
    gl.draw_arrays(TRIANGLES, 0, 3);
    let other = gl.shared();
    other.bind_buffer(ARRAY_BUFFER, buffer);
    other.buffer_data(ARRAY_BUFFER, 24, COVER.as_ptr().cast(), DYNAMIC_DRAW);
    other.finish();
    gl.make_current();
    gl.draw_arrays(TRIANGLES, 0, 3);
    gl.expect_all(WHITE_PIXEL);
}
