//! Selection and feedback.

use common::*;

/// The tokens that `draw` leaves in a feedback buffer.
fn feedback(gl: &Gl, kind: u32, draw: impl FnOnce()) -> Vec<f32> {
    let mut buffer = vec![0.0; 256];
    gl.feedback_buffer(buffer.len() as i32, kind, buffer.as_mut_ptr());
    gl.render_mode(FEEDBACK);
    draw();
    buffer.truncate(gl.render_mode(RENDER) as usize);
    gl.expect_no_error();
    buffer
}

fn primitive(gl: &Gl, mode: u32, vertices: &[[f32; 3]]) {
    gl.begin(mode);
    vertices.iter().for_each(|vertex| gl.vertex_3fv(vertex.as_ptr()));
    gl.end();
}

const TRIANGLE: [[f32; 3]; 3] = [[-1.0, -1.0, 0.0], [0.0, -1.0, 0.0], [0.0, 0.0, 0.0]];

#[test]
fn hits_carry_their_names_and_depths_and_draw_nothing() {
    let gl = Gl::new();
    gl.clear(COLOR_BUFFER_BIT);
    let mut hits = [0; 9];
    gl.select_buffer(hits.len() as i32, hits.as_mut_ptr());
    gl.render_mode(SELECT);
    gl.push_name(7);
    primitive(&gl, LINES, &[[0.0, 0.0, -3.0], [0.0, 0.0, 3.0]]);
    gl.load_name(8);
    primitive(&gl, POINTS, &[[2.0, 0.0, 0.0]]);
    gl.push_name(9);
    gl.rectf(-5.0, -5.0, 5.0, 5.0);
    assert_eq!(gl.render_mode(RENDER), 2);
    assert_eq!(hits, [1, 0, u32::MAX, 7, 2, 1 << 31, 1 << 31, 8, 9]);
    gl.expect_all(CLEAR_PIXEL);
}

#[test]
fn an_overflow_fills_the_buffer_and_no_more() {
    let gl = Gl::new();
    let mut hits = [5; 3];
    gl.select_buffer(2, hits.as_mut_ptr());
    gl.render_mode(SELECT);
    primitive(&gl, POINTS, &[[0.0, 0.0, -1.0]]);
    assert_eq!(gl.render_mode(RENDER), -1);
    assert_eq!(hits, [0, 0, 5]);
}

#[test]
fn a_mode_needs_its_buffer() {
    let gl = Gl::new();
    gl.render_mode(SELECT);
    gl.expect_error(INVALID_OPERATION);
    assert_eq!(gl.integer(RENDER_MODE) as u32, RENDER);
}

#[test]
fn lines_are_clipped_with_their_colours() {
    let gl = Gl::new();
    let tokens = feedback(&gl, GL_3D_COLOR, || {
        gl.begin(LINES);
        gl.color_3f(0.0, 0.0, 0.0);
        gl.vertex_2f(0.0, 0.0);
        gl.color_3f(1.0, 0.0, 0.0);
        gl.vertex_2f(2.0, 0.0);
        gl.end();
    });
    assert_eq!(tokens[0], LINE_RESET_TOKEN as f32);
    assert_eq!(tokens[8..], [64.0, 32.0, 0.5, 0.5, 0.0, 0.0, 1.0]);
}

#[test]
fn polygons_are_culled_and_follow_the_polygon_mode() {
    let gl = Gl::new();
    let draw = || primitive(&gl, TRIANGLES, &TRIANGLE);
    assert_eq!(feedback(&gl, GL_2D, draw), [POLYGON_TOKEN as f32, 3.0, 0.0, 0.0, 32.0, 0.0, 32.0, 32.0]);
    gl.polygon_mode(FRONT, POINT);
    assert_eq!(feedback(&gl, GL_2D, draw)[3..6], [POINT_TOKEN as f32, 32.0, 0.0]);
    gl.enable(CULL_FACE);
    gl.cull_face(FRONT);
    assert_eq!(feedback(&gl, GL_2D, draw), []);
}

#[test]
fn a_vertex_shader_moves_what_is_fed_back() {
    let gl = Gl::new();
    let vertex = "uniform float shift; void main() { gl_Position = gl_Vertex + vec4(shift, 0, 0, 0); }";
    let program = gl.program(vertex, "void main() { gl_FragColor = vec4(1); }");
    gl.uniform_1f(gl.uniform(program, "shift"), 0.5);
    let tokens = feedback(&gl, GL_2D, || {
        gl.pass_through(3.0);
        primitive(&gl, POINTS, &[[0.0; 3]]);
    });
    assert_eq!(tokens, [PASS_THROUGH_TOKEN as f32, 3.0, POINT_TOKEN as f32, 48.0, 32.0]);
}
