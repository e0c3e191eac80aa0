//! Chapter 2: vertex formats, as transform feedback sees them, and the errors of recording.

use super::*;

/// Records each vertex's attribute 0 into a new buffer, and draws nothing.
fn begin_recording(gl: &Gl, vertices: usize) {
    let vertex = "#version 300 es\nin vec4 position; void main() { gl_Position = position; gl_PointSize = 1.0; }";
    let program = gl.program(vertex, "#version 300 es\nvoid main() {}");
    gl.transform_feedback_varyings(program, 1, &c"gl_Position".as_ptr(), INTERLEAVED_ATTRIBS);
    gl.link_program(program);
    let buffer = gl.buffer(TRANSFORM_FEEDBACK_BUFFER, &vec![[0f32; 4]; vertices]);
    gl.bind_buffer_base(TRANSFORM_FEEDBACK_BUFFER, 0, buffer);
    gl.enable(RASTERIZER_DISCARD);
    gl.begin_transform_feedback(POINTS);
}

#[test]
fn attributes_convert_by_the_equations_of_section_2_1_6() {
    let Some(gl) = es3() else { return };
    let cases = &[
        (BYTE, 3, TRUE, [0x7f_8180u32, 0], [-1.0, -1.0, 1.0, 1.0]),
        (UNSIGNED_INT, 1, FALSE, [0x8000_0000, 0], [2_147_483_648.0, 0.0, 0.0, 1.0]),
        (FIXED, 2, TRUE, [0xffff_8000, 0x3_0000], [-0.5, 3.0, 0.0, 1.0]),
        (HALF_FLOAT, 3, FALSE, [0xc000_3c00, 0x3800], [1.0, -2.0, 0.5, 1.0]),
        (INT_2_10_10_10_REV, 4, TRUE, [0x8007_fe00, 0], [-1.0, 1.0, 0.0, -1.0]),
    ];
    begin_recording(&gl, cases.len());
    gl.enable_vertex_attrib_array(0);
    for (kind, size, normalized, words, _) in cases {
        gl.vertex_attrib_pointer(0, *size, *kind, *normalized, 0, words.as_ptr().cast());
        gl.draw_arrays(POINTS, 0, 1);
    }
    gl.end_transform_feedback();
    let mapping = gl.map_buffer_range(TRANSFORM_FEEDBACK_BUFFER, 0, 16 * cases.len() as isize, MAP_READ_BIT);
    gl.expect_no_error();
    // SAFETY: the mapping has a vector for each case.
    #[allow(unsafe_code)]
    let recorded = unsafe { std::slice::from_raw_parts(mapping.cast::<[f32; 4]>(), cases.len()) };
    assert_eq!(recorded, cases.iter().map(|case| case.4).collect::<Vec<_>>());
}

#[test]
fn only_what_can_be_counted_and_fits_is_recorded() {
    let Some(gl) = es3() else { return };
    begin_recording(&gl, 2);
    expect_errors! { gl:
        gl.draw_arrays(LINES, 0, 2) => INVALID_OPERATION,
        gl.draw_arrays(POINTS, 0, 3) => INVALID_OPERATION,
        gl.draw_arrays_instanced(POINTS, 0, 1, 3) => INVALID_OPERATION,
        gl.draw_elements(POINTS, 0, UNSIGNED_BYTE, null()) => INVALID_OPERATION,
        gl.use_program(0) => INVALID_OPERATION,
        gl.bind_buffer_base(TRANSFORM_FEEDBACK_BUFFER, 0, 0) => INVALID_OPERATION,
        gl.resume_transform_feedback() => INVALID_OPERATION,
        gl.pause_transform_feedback() => NO_ERROR,
        gl.draw_elements(LINES, 0, UNSIGNED_BYTE, null()) => NO_ERROR,
    }
}
