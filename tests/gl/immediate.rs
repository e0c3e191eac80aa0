//! `glBegin` and `glEnd`, materials between vertices, and evaluators.

use common::*;

use crate::draw::{SQUARE, use_pixel_coordinates};

pub fn square_vertices(gl: &Gl) {
    SQUARE.chunks(2).for_each(|corner| gl.vertex_2fv(corner.as_ptr()));
}

#[test]
fn primitives_of_one_family_are_one_draw_and_keep_their_colours() {
    let gl = Gl::new();
    use_pixel_coordinates(&gl);
    let cases = [(QUADS, WHITE_PIXEL), (POLYGON, RED_PIXEL), (TRIANGLE_FAN, GREEN_PIXEL), (QUADS, BLUE_PIXEL)];
    let draws = gl.counted("draws", || {
        for (column, (mode, color)) in (0..).zip(cases) {
            gl.color_4ubv(color.as_ptr());
            gl.begin(mode);
            [[0, 0], [1, 0], [1, 1], [0, 1]].into_iter().for_each(|[x, y]| gl.vertex_2i(column + x, y));
            gl.end();
        }
        gl.recti(4, 0, 5, 1);
        gl.flush();
    });
    assert_eq!((draws, gl.pixels(0, 0, 5, 1)), (1, vec![WHITE_PIXEL, RED_PIXEL, GREEN_PIXEL, BLUE_PIXEL, BLUE_PIXEL]));
    assert_eq!(gl.floats(CURRENT_COLOR), [0.0, 0.0, 1.0, 1.0]);
}

#[test]
fn waiting_primitives_are_drawn_with_the_state_of_their_time() {
    let gl = Gl::new();
    gl.recti(-1, -1, 0, 1);
    gl.translatef(1.0, 0.0, 0.0);
    gl.color_3f(0.0, 1.0, 0.0);
    gl.recti(-1, -1, 0, 1);
    assert_eq!([gl.pixel(8, 8), gl.pixel(56, 8)], [WHITE_PIXEL, GREEN_PIXEL]);
}

#[test]
fn an_unfinished_primitive_does_not_shift_the_next() {
    let gl = Gl::new();
    gl.begin(QUADS);
    gl.vertex_2f(0.0, 0.0);
    gl.end();
    gl.begin(QUADS);
    square_vertices(&gl);
    gl.end();
    gl.expect_all(WHITE_PIXEL);
}

#[test]
fn other_commands_fail_inside_and_harm_nothing() {
    let gl = Gl::new();
    gl.begin(QUADS);
    gl.translatef(9.0, 0.0, 0.0);
    gl.begin(POINTS);
    square_vertices(&gl);
    gl.end();
    gl.expect_error(INVALID_OPERATION);
    gl.expect_all(WHITE_PIXEL);
    gl.end();
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn a_material_set_between_vertices_is_interpolated() {
    let gl = Gl::new();
    gl.enable(LIGHTING);
    gl.light_modelfv(LIGHT_MODEL_AMBIENT, [0.0; 4].as_ptr());
    gl.begin(QUADS);
    for corner in SQUARE.chunks(2) {
        gl.materialfv(FRONT, EMISSION, [0.0, corner[1].max(0.0), 0.0, 1.0].as_ptr());
        gl.vertex_2fv(corner.as_ptr());
    }
    gl.end();
    gl.expect_pixel(32, 16, [0, 66, 0, 255]);
    gl.recti(-1, -1, 1, 1);
    gl.expect_all(GREEN_PIXEL);
}

#[test]
fn a_mesh_is_evaluated_and_leaves_the_current_colour() {
    let gl = Gl::new();
    let corners = [[-1.0f32, -1.0, 0.0], [-1.0, 1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0]];
    let colors = [[0.0f32, 0.0, 0.0, 1.0], [0.0, 0.0, 0.0, 1.0], [1.0, 0.0, 0.0, 1.0]];
    gl.map_2f(MAP2_VERTEX_3, 0.0, 2.0, 6, 2, 0.0, 1.0, 3, 2, corners.as_ptr().cast());
    gl.map_2f(MAP2_COLOR_4, 0.0, 2.0, 4, 3, 0.0, 1.0, 4, 1, colors.as_ptr().cast());
    gl.enable(MAP2_VERTEX_3);
    gl.enable(MAP2_COLOR_4);
    gl.map_grid_2f(32, 0.0, 2.0, 2, 0.0, 1.0);
    gl.eval_mesh_2(FILL, 0, 32, 0, 2);
    // Red is the square of the distance from the left.
    gl.expect_pixel(32, 40, [66, 0, 0, 255]);
    assert_eq!(gl.floats(CURRENT_COLOR), [1.0; 4]);
    let mut orders = [0; 2];
    gl.get_mapiv(MAP2_COLOR_4, ORDER, orders.as_mut_ptr());
    assert_eq!(orders, [3, 1]);
}

#[test]
fn automatic_normals_follow_the_surface() {
    let gl = Gl::new();
    let corners = [[-1.0f32, -1.0, 0.0], [-1.0, 1.0, 0.0], [1.0, -1.0, 0.0], [1.0, 1.0, 0.0]];
    gl.map_2f(MAP2_VERTEX_3, 0.0, 1.0, 6, 2, 0.0, 1.0, 3, 2, corners.as_ptr().cast());
    gl.normal_3f(1.0, 0.0, 0.0);
    [MAP2_VERTEX_3, AUTO_NORMAL, LIGHTING, LIGHT0].into_iter().for_each(|capability| gl.enable(capability));
    gl.eval_mesh_2(FILL, 0, 1, 0, 1);
    gl.expect_all([214, 214, 214, 255]);
}
