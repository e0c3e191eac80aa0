//! `glRasterPos` and `glWindowPos`.

use super::*;

#[test]
fn the_raster_position_is_transformed_as_a_vertex() {
    let gl = Gl::new();
    gl.translatef(0.5, 0.0, 0.0);
    gl.matrix_mode(TEXTURE);
    gl.scalef(2.0, 2.0, 2.0);
    gl.tex_coord_2f(1.0, 2.0);
    gl.color_3f(2.0, 0.5, 0.0);
    gl.raster_pos_3f(-0.5, 0.0, 0.5);
    assert_eq!(gl.floats(CURRENT_RASTER_POSITION), [32.0, 32.0, 0.75, 1.0]);
    assert_eq!(gl.floats(CURRENT_RASTER_COLOR), [1.0, 0.5, 0.0, 1.0]);
    assert_eq!(gl.floats(CURRENT_RASTER_TEXTURE_COORDS), [2.0, 4.0, 0.0, 1.0]);
    assert_eq!(gl.float(CURRENT_RASTER_DISTANCE), 0.5);
}

#[test]
fn the_raster_position_is_lit() {
    let gl = Gl::new();
    gl.enable(LIGHTING);
    gl.light_modelfv(LIGHT_MODEL_AMBIENT, [0.0; 4].as_ptr());
    gl.materialfv(FRONT, EMISSION, [0.0, 0.5, 0.0, 1.0].as_ptr());
    gl.raster_pos_2i(0, 0);
    assert_eq!(gl.floats(CURRENT_RASTER_COLOR), [0.0, 0.5, 0.0, 1.0]);
}

#[test]
fn a_clipped_position_draws_nothing_and_does_not_move() {
    let gl = Gl::new();
    gl.clip_plane(CLIP_PLANE0, [1.0, 0.0, 0.0, 0.0].as_ptr());
    gl.enable(CLIP_PLANE0);
    for x in [-0.5, 1.5, f32::NAN] {
        gl.window_pos_2i(0, 0);
        gl.raster_pos_2f(x, 0.0);
        assert_eq!(gl.integer(CURRENT_RASTER_POSITION_VALID), 0);
        gl.bitmap(1, 1, 0.0, 0.0, 5.0, 5.0, &0xff);
        assert_eq!(gl.floats(CURRENT_RASTER_POSITION), [0.0, 0.0]);
    }
    gl.expect_all(CLEAR_PIXEL);
}

#[test]
fn a_window_position_is_neither_transformed_nor_clipped() {
    let gl = Gl::new();
    gl.scalef(9.0, 9.0, 9.0);
    gl.depth_range(0.25, 0.75);
    gl.window_pos_3f(-100.0, 7.0, 2.0);
    gl.push_attrib(CURRENT_BIT);
    gl.window_pos_2i(0, 0);
    gl.pop_attrib();
    assert_eq!(gl.floats(CURRENT_RASTER_POSITION), [-100.0, 7.0, 0.75, 1.0]);
}
