//! `glBitmap`.

use super::*;

const WIDTH: i32 = 40;
const HEIGHT: i32 = 35;

fn is_set(x: i32, y: i32) -> bool {
    (0..WIDTH).contains(&x) && (0..HEIGHT).contains(&y) && (x * 7 + y * y) % 3 == 0
}

/// Draws a bitmap of several tiles, partly outside the window.
fn check_pattern(gl: &Gl, color: Pixel) {
    let byte = |index: i32| (0..8).fold(0, |byte, bit| byte << 1 | u8::from(is_set(index % 5 * 8 + bit, index / 5)));
    let bits: Vec<u8> = (0..5 * HEIGHT).map(byte).collect();
    gl.pixel_storei(UNPACK_ALIGNMENT, 1);
    gl.window_pos_2i(1, 42);
    gl.bitmap(WIDTH, HEIGHT, 4.0, 2.0, 0.0, 0.0, bits.as_ptr());
    for (found, index) in gl.pixels(0, 0, SIZE, SIZE).into_iter().zip(0..) {
        let (x, y) = (index % SIZE, index / SIZE);
        assert_eq!(found, if is_set(x + 3, y - 40) { color } else { CLEAR_PIXEL }, "at ({x}, {y})");
    }
}

fn dot(gl: &Gl) {
    gl.bitmap(1, 1, 0.0, 0.0, 1.0, 0.0, &0x80);
}

#[test]
fn every_bit_lands_on_its_pixel() {
    check_pattern(&Gl::new(), WHITE_PIXEL);
}

#[test]
fn bitmaps_are_textured() {
    let gl = Gl::new();
    filter_green(&gl);
    check_pattern(&gl, GREEN_PIXEL);
}

#[test]
fn bitmaps_go_through_the_programs_fragment_shader() {
    let gl = Gl::new();
    let shader = gl.shader(FRAGMENT_SHADER, "void main() { gl_FragColor = gl_Color * gl_TexCoord[5]; }");
    gl.use_program(gl.try_link(&[shader]).unwrap());
    gl.multi_tex_coord_4f(TEXTURE5, 0.0, 0.0, 1.0, 1.0);
    check_pattern(&gl, BLUE_PIXEL);
}

#[test]
fn a_polygon_stipple_is_unpacked_as_a_bitmap_is() {
    let gl = Gl::new();
    let pattern: [[u8; 4]; 32] = std::array::from_fn(|row| [row as u8, 0x01, 0x80, 0xf3]);
    let read_back = || {
        let mut found = [[0; 4]; 32];
        gl.get_polygon_stipple(found.as_mut_ptr().cast());
        found
    };
    gl.pixel_storei(UNPACK_LSB_FIRST, 1);
    gl.new_list(1, COMPILE);
    gl.polygon_stipple(pattern.as_ptr().cast());
    gl.end_list();
    gl.pixel_storei(UNPACK_LSB_FIRST, 0);
    gl.polygon_stipple(pattern.as_ptr().cast());
    assert_eq!(read_back(), pattern);
    gl.call_list(1);
    assert_eq!(read_back(), pattern.map(|row| row.map(u8::reverse_bits)));
}

#[test]
fn a_page_of_text_is_one_draw() {
    let gl = Gl::new();
    gl.new_list(1, COMPILE);
    dot(&gl);
    gl.end_list();
    let draws = gl.counted("draws", || {
        for line in 0..SIZE {
            gl.color_3ub(0, line as u8, 0);
            gl.window_pos_2i(0, line);
            gl.push_client_attrib(CLIENT_PIXEL_STORE_BIT);
            gl.pixel_storei(UNPACK_ALIGNMENT, 1);
            dot(&gl);
            gl.pop_client_attrib();
            gl.call_lists(3, UNSIGNED_BYTE, [1_u8; 3].as_ptr().cast());
        }
    });
    assert_eq!(draws, 1);
    assert_eq!(gl.pixels(3, 50, 2, 1), [[0, 50, 0, 255], CLEAR_PIXEL]);
}

#[test]
fn waiting_bitmaps_keep_their_place_among_draws_and_state_changes() {
    let gl = Gl::new();
    gl.new_list(1, COMPILE);
    gl.color_3f(1.0, 0.0, 0.0);
    gl.rectf(-1.0, -1.0, 1.0, 1.0);
    gl.end_list();
    gl.window_pos_2i(0, 0);
    dot(&gl);
    gl.call_list(1);
    dot(&gl);
    gl.color_mask(FALSE, TRUE, FALSE, FALSE);
    dot(&gl);
    gl.enable(ALPHA_TEST);
    gl.alpha_func(NEVER, 0.0);
    dot(&gl);
    assert_eq!(gl.pixels(0, 0, 4, 1), [RED_PIXEL, WHITE_PIXEL, [255, 255, 0, 255], RED_PIXEL]);
}

#[test]
fn bitmaps_have_the_raster_positions_depth() {
    let gl = Gl::new();
    gl.clear(DEPTH_BUFFER_BIT);
    gl.enable(DEPTH_TEST);
    gl.window_pos_3f(0.0, 0.0, 0.25);
    gl.bitmap(2, 1, 0.0, 0.0, 0.0, 0.0, &0x80);
    assert_eq!([depth_at(&gl, 0, 0), depth_at(&gl, 1, 0)], [0.25, 1.0]);
}
