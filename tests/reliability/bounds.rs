//! Indices, offsets and sizes beyond a buffer neither crash nor show other memory, and their arithmetic is checked.

use std::ffi::c_void;
use std::ptr;

use common::*;

use crate::TRUSTED_SHADERS;

/// What the neighbours of a buffer hold. Nothing may show it.
const SECRET: Pixel = [0x5a; 4];

fn offset(bytes: usize) -> *mut c_void {
    ptr::without_provenance_mut(bytes)
}

/// A buffer of green with secrets allocated on either side, left bound.
fn surrounded(gl: &Gl, target: u32, pixels: usize) -> u32 {
    let buffers = [(SECRET, 1024), (GREEN_PIXEL, pixels), (SECRET, 1024)]
        .map(|(color, count)| gl.buffer(target, &vec![color; count]));
    gl.bind_buffer(target, buffers[1]);
    buffers[1]
}

#[track_caller]
fn expect_no_secret(gl: &Gl) {
    assert!(!gl.pixels(0, 0, SIZE, SIZE).iter().any(|pixel| pixel[0] == SECRET[0]));
    assert!([NO_ERROR, INVALID_OPERATION, OUT_OF_MEMORY].contains(&gl.get_error()));
}

#[test]
fn vertices_and_indices_beyond_their_buffers_show_nothing_else() {
    in_own_process(&[TRUSTED_SHADERS], || {
        let gl = Gl::with(Options { robust: true, ..Options::default() });
        gl.program(
            "attribute vec4 position; varying vec4 color;
             void main() { color = position; gl_Position = vec4(0.0, 0.0, 0.0, 1.0); gl_PointSize = 4.0; }",
            "varying vec4 color; void main() { gl_FragColor = color; }",
        );
        gl.enable(VERTEX_PROGRAM_POINT_SIZE);
        gl.enable_vertex_attrib_array(0);
        surrounded(&gl, ARRAY_BUFFER, 16);
        let indices = [16u32, 17, 40, 300, 1 << 20, 1 << 30, u32::MAX - 1];
        gl.buffer(ELEMENT_ARRAY_BUFFER, &indices);
        // The odd starts and strides are ones that the device cannot read in place.
        for (start, stride) in [(0, 0), (1, 3), (64, 4), (100, 4), (usize::MAX - 3, 4), (0, i32::MAX)] {
            gl.vertex_attrib_pointer(0, 4, UNSIGNED_BYTE, TRUE, stride, offset(start));
            gl.get_error();
            for (index, first) in indices.into_iter().enumerate() {
                gl.draw_arrays(POINTS, first.min(i32::MAX as u32) as i32, 1);
                expect_no_secret(&gl);
                gl.draw_elements(POINTS, 1, UNSIGNED_INT, offset(4 * index));
                expect_no_secret(&gl);
            }
            for mode in [POINTS, QUADS, LINE_LOOP] {
                gl.draw_elements(mode, 1000, UNSIGNED_BYTE, offset(20));
                gl.draw_elements(mode, i32::MAX, UNSIGNED_INT, offset(usize::MAX - 3));
                gl.draw_elements_base_vertex(mode, 4, UNSIGNED_INT, offset(0), i32::MIN);
                expect_no_secret(&gl);
            }
        }
    });
}

/// Index 0 is a clear point, and every index that the neighbours of the index buffer hold is a secret one.
fn draw_indirectly_beyond_the_indices() {
    let Some(gl) = Gl::if_offered(Api::Compatibility(3, 3)) else { return };
    gl.program(
        "#version 130\nflat out int index; void main() { index = gl_VertexID; gl_Position = vec4(0, 0, 0, 1); }",
        "#version 130\nflat in int index; void main() { if (index == 0) discard; gl_FragColor = vec4(1.0); }",
    );
    let buffers = [SECRET, [0; 4], SECRET].map(|bytes| gl.buffer(ELEMENT_ARRAY_BUFFER, &[bytes; 4]));
    gl.bind_buffer(ELEMENT_ARRAY_BUFFER, buffers[1]);
    for (count, first) in [(5000, 0), (4, 7), (64, 1 << 20), (4, 1 << 30), (4, u32::MAX - 1)] {
        // The host keeps no copy of a buffer that was filled through this target.
        gl.bind_buffer(DRAW_INDIRECT_BUFFER, gl.buffer(COPY_WRITE_BUFFER, &[count, 1, first, 0, 0]));
        for kind in [UNSIGNED_SHORT, UNSIGNED_INT] {
            gl.draw_elements_indirect(POINTS, kind, ptr::null());
        }
        gl.expect_all(CLEAR_PIXEL);
    }
    gl.expect_no_error();
}

#[test]
fn the_device_keeps_an_indirect_draw_within_its_indices() {
    in_own_process(&[TRUSTED_SHADERS], draw_indirectly_beyond_the_indices);
}

#[test]
fn the_host_does_so_for_a_device_that_cannot() {
    in_own_process(&[("TACHYLITE_DISABLE", "robust_indices"), TRUSTED_SHADERS], draw_indirectly_beyond_the_indices);
}

#[test]
fn uniform_arrays_and_blocks_read_out_of_range_show_nothing_else() {
    in_own_process(&[], || {
        let Some(gl) = Gl::if_offered(Api::Es(3, 0)) else { return };
        let program = gl.program(
            "#version 300 es\nin vec4 position; void main() { gl_Position = position; }",
            "#version 300 es\nprecision highp float; precision highp int;
             uniform int index; uniform vec4 loose[3]; uniform Block { uvec4 words[512]; }; out vec4 color;
             void main() { vec4 own[2]; own[index] = loose[index]; color = vec4(words[index] & 255u) / 255.0 + own[index]; }",
        );
        gl.bind_buffer_base(UNIFORM_BUFFER, 0, surrounded(&gl, UNIFORM_BUFFER, 16));
        for index in [4, 20, 511, 512, -1, 1 << 28, i32::MAX, i32::MIN] {
            gl.uniform_1i(gl.uniform(program, "index"), index);
            gl.draw_quad();
            expect_no_secret(&gl);
        }
    });
}

#[test]
fn ranges_beyond_a_buffer_are_errors() {
    in_own_process(&[], || {
        let gl = Gl::new();
        gl.bind_buffer(COPY_WRITE_BUFFER, surrounded(&gl, COPY_READ_BUFFER, 16));
        let mut bytes = [0u8; 64];
        for (start, size) in [(1, 64), (64, 1), (isize::MAX, 2), (2, isize::MAX), (isize::MAX, isize::MAX), (-1, 1)] {
            gl.get_buffer_sub_data(COPY_READ_BUFFER, start, size, bytes.as_mut_ptr().cast());
            gl.expect_error(INVALID_VALUE);
            gl.buffer_sub_data(COPY_READ_BUFFER, start, size, bytes.as_ptr().cast());
            gl.expect_error(INVALID_VALUE);
            assert!(gl.map_buffer_range(COPY_READ_BUFFER, start, size, MAP_READ_BIT).is_null());
            gl.expect_error(INVALID_VALUE);
            gl.copy_buffer_sub_data(COPY_READ_BUFFER, COPY_WRITE_BUFFER, start, 0, size);
            gl.expect_error(INVALID_VALUE);
        }
        assert_eq!(bytes, [0; 64]);
        gl.buffer_data(COPY_READ_BUFFER, isize::MAX, ptr::null(), STATIC_DRAW);
        gl.expect_error(OUT_OF_MEMORY);
    });
}

#[test]
fn pixel_layouts_that_overflow_or_leave_their_buffer_are_errors() {
    in_own_process(&[], || {
        let gl = Gl::new();
        gl.bind_buffer(PIXEL_PACK_BUFFER, surrounded(&gl, PIXEL_UNPACK_BUFFER, 16));
        let all_refused = |start: usize| {
            let calls: [&dyn Fn(); 4] = [
                &|| gl.tex_image_2d(TEXTURE_2D, 0, RGBA as i32, 2, 2, 0, RGBA, FLOAT, offset(start)),
                &|| gl.tex_image_3d(TEXTURE_3D, 0, RGBA as i32, 1, 2, 2, 0, RGBA, FLOAT, offset(start)),
                &|| gl.draw_pixels(2, 2, RGBA, FLOAT, offset(start)),
                &|| gl.read_pixels(0, 0, 2, 2, RGBA, FLOAT, offset(start)),
            ];
            for call in calls {
                call();
                assert!([INVALID_OPERATION, INVALID_VALUE, OUT_OF_MEMORY].contains(&gl.get_error()));
            }
        };
        [4, 64, usize::MAX - 15].into_iter().for_each(all_refused);
        let stores = [[PACK_ROW_LENGTH, UNPACK_ROW_LENGTH], [PACK_SKIP_ROWS, UNPACK_SKIP_ROWS]];
        let of_volumes = [[PACK_IMAGE_HEIGHT, UNPACK_IMAGE_HEIGHT], [PACK_SKIP_IMAGES, UNPACK_SKIP_IMAGES]];
        for names in stores.into_iter().chain(of_volumes) {
            names.into_iter().for_each(|name| gl.pixel_storei(name, i32::MAX));
            all_refused(0);
        }
        gl.read_pixels(i32::MAX, i32::MAX, i32::MAX, i32::MAX, RGBA, FLOAT, offset(0));
        assert_ne!(gl.get_error(), NO_ERROR);
    });
}

#[test]
fn an_offset_with_no_buffer_bound_is_not_read() {
    in_own_process(&[TRUSTED_SHADERS], || {
        let gl = Gl::new();
        gl.enable_client_state(VERTEX_ARRAY);
        gl.vertex_pointer(2, FLOAT, 0, offset(16));
        gl.draw_arrays(TRIANGLES, 0, 3);
        gl.draw_elements(TRIANGLES, 3, UNSIGNED_SHORT, offset(12));
        gl.tex_image_2d(TEXTURE_2D, 0, RGBA as i32, 2, 2, 0, RGBA, UNSIGNED_BYTE, offset(64));
        assert_ne!(gl.get_error(), NO_ERROR);
        gl.expect_all(CLEAR_PIXEL);
    });
}

#[test]
fn lists_that_call_themselves_end() {
    in_own_process(&[], || {
        let gl = Gl::new();
        let compile = |calls: &[u32]| {
            gl.new_list(1, COMPILE);
            gl.translatef(1.0, 0.0, 0.0);
            gl.call_lists(calls.len() as i32, UNSIGNED_INT, calls.as_ptr().cast());
            gl.end_list();
            gl.load_identity();
            gl.call_list(1);
            gl.floats::<16>(MODELVIEW_MATRIX)[12]
        };
        assert_eq!(compile(&[1]), gl.integer(MAX_LIST_NESTING) as f32);
        // Without a second limit, this one would run 3 to the power of 64 times.
        assert!(compile(&[1, 1, 1]) < 1e7);
    });
}
