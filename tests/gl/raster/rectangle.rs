//! `glDrawPixels` and `glCopyPixels`.

use super::*;

/// One size that is drawn as points, and one that is drawn from an image.
const SIDES: [i32; 2] = [3, 24];

fn square<T>(side: i32, pixel: impl Fn(i32, i32) -> T) -> Vec<T> {
    (0..side * side).map(|index| pixel(index % side, index / side)).collect()
}

fn gradient(x: i32, y: i32) -> Pixel {
    [8 * x as u8, 8 * y as u8, 99, 255]
}

fn draw<T>(gl: &Gl, side: i32, format: u32, kind: u32, pixel: impl Fn(i32, i32) -> T) {
    gl.pixel_storei(UNPACK_ALIGNMENT, 1);
    gl.draw_pixels(side, side, format, kind, square(side, pixel).as_ptr().cast());
}

#[test]
fn pixels_are_zoomed_reflected_and_clipped() {
    for side in SIDES {
        let gl = Gl::new();
        gl.window_pos_2i(-1, side);
        gl.pixel_zoom(2.0, -1.0);
        draw(&gl, side, RGBA, UNSIGNED_BYTE, gradient);
        assert_eq!(gl.pixels(0, 0, side, side), square(side, |x, y| gradient((x + 1) / 2, side - 1 - y)));
        assert_eq!([gl.pixel(2 * side - 1, 0), gl.pixel(0, side)], [CLEAR_PIXEL; 2]);
    }
}

#[test]
fn pixels_meet_transfer_texturing_and_blending() {
    for side in SIDES {
        let gl = Gl::new();
        fill(&gl, BLUE_PIXEL);
        gl.enable(BLEND);
        gl.blend_func(ONE, ONE);
        gl.pixel_transferf(RED_SCALE, 0.5);
        draw(&gl, side, LUMINANCE, FLOAT, |_, _| 0.4_f32);
        gl.pixel_transferf(RED_SCALE, 1.0);
        gl.expect_pixel(1, 1, [51, 102, 255, 255]);
        filter_green(&gl);
        draw(&gl, side, LUMINANCE, FLOAT, |_, _| 0.4_f32);
        gl.expect_pixel(1, 1, [51, 204, 255, 255]);
    }
}

#[test]
fn depths_are_tested_and_take_the_raster_colour() {
    for side in SIDES {
        let gl = Gl::new();
        gl.clear_depth(0.5);
        gl.clear(DEPTH_BUFFER_BIT);
        gl.enable(DEPTH_TEST);
        draw(&gl, side, DEPTH_COMPONENT, FLOAT, |x, _| if x == 1 { 0.25_f32 } else { 0.75 });
        assert_eq!(gl.pixels(0, 0, 2, 1), [CLEAR_PIXEL, WHITE_PIXEL]);
        assert_eq!([depth_at(&gl, 0, 0), depth_at(&gl, 1, 0)], [0.5, 0.25]);
    }
}

#[test]
fn stencil_values_meet_only_the_write_mask() {
    let gl = Gl::new();
    gl.clear_stencil(0xc3);
    gl.clear(STENCIL_BUFFER_BIT);
    for test in [STENCIL_TEST, ALPHA_TEST] {
        gl.enable(test);
    }
    gl.stencil_func(NEVER, 0, 0);
    gl.alpha_func(NEVER, 0.0);
    gl.stencil_mask(0x7e);
    draw(&gl, 2, STENCIL_INDEX, UNSIGNED_SHORT, |x, _| [0x155_u16, 0xaa][x as usize]);
    assert_eq!([0, 1, 2].map(|x| stencil_at(&gl, x, 0)), [0xd5, 0xab, 0xc3]);
    gl.expect_all(CLEAR_PIXEL);
}

#[test]
fn packed_depth_and_stencil_are_written_without_tests() {
    let gl = Gl::new();
    gl.enable(DEPTH_TEST);
    gl.depth_func(NEVER);
    draw(&gl, 2, DEPTH_STENCIL, UNSIGNED_INT_24_8, |_, _| 0x8000_0042_u32);
    assert_eq!((gl.pixel(1, 1), depth_at(&gl, 1, 1), stencil_at(&gl, 1, 1)), (CLEAR_PIXEL, 0.5, 0x42));
}

#[test]
fn an_overlapping_copy_reads_first_and_does_not_wait() {
    let gl = Gl::new();
    draw(&gl, 24, RGBA, UNSIGNED_BYTE, gradient);
    gl.window_pos_2i(0, 1);
    assert_eq!(gl.counted("waits", || gl.copy_pixels(-2, 0, 26, 24, COLOR)), 0);
    assert_eq!(gl.pixels(2, 1, 24, 24), square(24, gradient));
}

#[test]
fn copies_go_through_the_transfer_operations() {
    let gl = Gl::new();
    draw(&gl, 1, STENCIL_INDEX, UNSIGNED_BYTE, |_, _| 3_u8);
    gl.pixel_transferi(INDEX_SHIFT, 2);
    gl.pixel_transferf(GREEN_BIAS, 1.0);
    gl.window_pos_2i(9, 9);
    gl.copy_pixels(0, 0, 1, 1, STENCIL);
    gl.copy_pixels(0, 0, 1, 1, COLOR);
    gl.pixel_transferi(INDEX_SHIFT, 0);
    gl.pixel_transferf(GREEN_BIAS, 0.0);
    assert_eq!((stencil_at(&gl, 9, 9), gl.pixel(9, 9)), (12, [0, 255, 0, 0]));
}

#[test]
fn a_list_keeps_its_own_copy_of_the_pixels() {
    let gl = Gl::new();
    gl.new_list(1, COMPILE);
    draw(&gl, 3, RGB, UNSIGNED_BYTE, |_, _| [0_u8, 255, 0]);
    gl.end_list();
    gl.expect_all(CLEAR_PIXEL);
    gl.pixel_storei(UNPACK_SKIP_ROWS, 100);
    gl.call_list(1);
    gl.expect_pixel(2, 2, GREEN_PIXEL);
}

#[test]
fn bad_rectangles_are_errors() {
    let gl = Gl::new();
    gl.draw_pixels(-1, 1, RGBA, UNSIGNED_BYTE, WHITE_PIXEL.as_ptr().cast());
    gl.expect_error(INVALID_VALUE);
    gl.draw_pixels(1, 1, RGBA, BITMAP, WHITE_PIXEL.as_ptr().cast());
    gl.expect_error(INVALID_ENUM);
    gl.copy_pixels(0, 0, 1, 1, RGBA);
    gl.expect_error(INVALID_ENUM);
    gl.copy_pixels(i32::MIN + 9, i32::MAX, i32::MAX, i32::MAX, COLOR);
    gl.expect_no_error();
}
