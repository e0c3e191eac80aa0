//! Transform feedback and its objects.

use common::*;

/// A context whose program records `gl_VertexID` into a buffer with room for eight. `None` if the device cannot.
fn recording(api: Api) -> Option<Gl> {
    let gl = Gl::if_offered(api)?;
    let version = if matches!(api, Api::Es(..)) { "#version 300 es" } else { "#version 130" };
    let vertex = "flat out int id; void main() { id = gl_VertexID; gl_Position = vec4(0.0); }";
    let program = gl.program(&format!("{version}\n{vertex}"), &format!("{version}\nvoid main() {{}}"));
    gl.transform_feedback_varyings(program, 1, &c"id".as_ptr(), INTERLEAVED_ATTRIBS);
    gl.link_program(program);
    gl.bind_buffer_base(TRANSFORM_FEEDBACK_BUFFER, 0, gl.buffer(TRANSFORM_FEEDBACK_BUFFER, &[-1; 8]));
    Some(gl)
}

fn recorded(gl: &Gl) -> [i32; 8] {
    let mut ids = [0; 8];
    gl.get_buffer_sub_data(TRANSFORM_FEEDBACK_BUFFER, 0, 32, ids.as_mut_ptr().cast());
    ids
}

#[test]
fn recording_goes_on_after_a_pause_and_stops_at_the_last_whole_primitive() {
    let Some(gl) = recording(Api::Compatibility(3, 0)) else { return };
    gl.begin_transform_feedback(TRIANGLES);
    gl.draw_arrays(TRIANGLES, 10, 3);
    gl.pause_transform_feedback();
    gl.draw_arrays(POINTS, 20, 3);
    gl.resume_transform_feedback();
    gl.draw_arrays(QUADS, 30, 4);
    gl.draw_arrays(LINES, 0, 2);
    gl.expect_error(INVALID_OPERATION);
    gl.end_transform_feedback();
    assert_eq!(recorded(&gl), [10, 11, 12, 30, 31, 33, -1, -1]);
}

#[test]
fn what_was_recorded_is_drawn_without_waiting() {
    let Some(gl) = recording(Api::Compatibility(3, 0)) else { return };
    gl.begin_transform_feedback(LINES);
    gl.draw_arrays(LINE_LOOP, 50, 3);
    gl.end_transform_feedback();
    gl.bind_transform_feedback(TRANSFORM_FEEDBACK, gl.name(Gl::gen_transform_feedbacks));
    gl.bind_buffer_base(TRANSFORM_FEEDBACK_BUFFER, 0, gl.buffer(TRANSFORM_FEEDBACK_BUFFER, &[-1; 8]));
    gl.begin_transform_feedback(POINTS);
    assert_eq!(gl.counted("waits", || gl.draw_transform_feedback(POINTS, 0)), 0);
    gl.end_transform_feedback();
    assert_eq!(recorded(&gl), [0, 1, 2, 3, 4, 5, -1, -1]);
}

#[test]
fn es_refuses_draws_that_overflow_or_cannot_be_counted() {
    let Some(gl) = recording(Api::Es(3, 0)) else { return };
    gl.begin_transform_feedback(LINES);
    gl.draw_arrays(LINES, 0, 7);
    gl.expect_no_error();
    gl.draw_arrays(LINES, 0, 4);
    gl.expect_error(INVALID_OPERATION);
    gl.draw_arrays(LINE_STRIP, 0, 2);
    gl.expect_error(INVALID_OPERATION);
    gl.draw_elements(LINES, 2, UNSIGNED_BYTE, [0u8, 1].as_ptr().cast());
    gl.expect_error(INVALID_OPERATION);
}
