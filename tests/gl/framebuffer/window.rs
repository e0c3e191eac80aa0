//! The default framebuffer, clears and reads.

use super::*;

#[test]
fn the_first_surface_sets_the_viewport_and_scissor() {
    let gl = Gl::with(Options { size: Some([20, 10]), ..Options::default() });
    assert_eq!([gl.integers(VIEWPORT), gl.integers(SCISSOR_BOX)], [[0, 0, 20, 10]; 2]);
    assert_eq!(
        [RED_BITS, ALPHA_BITS, DEPTH_BITS, STENCIL_BITS, SAMPLES].map(|name| gl.integer(name)),
        [8, 8, 24, 8, 0]
    );
}

#[test]
fn without_a_surface_only_framebuffer_objects_work() {
    let gl = Gl::with(Options { size: None, ..Options::default() });
    expect_status(&gl, FRAMEBUFFER_UNDEFINED);
    gl.clear(COLOR_BUFFER_BIT);
    gl.expect_error(INVALID_FRAMEBUFFER_OPERATION);
    color_framebuffer(&gl, RGBA8, 0);
    fill(&gl, GREEN_PIXEL);
    gl.expect_pixel(1, 1, GREEN_PIXEL);
}

#[test]
fn a_clear_obeys_the_scissor_and_every_mask() {
    let gl = Gl::new();
    gl.clear_stencil(0x0f);
    gl.clear(COLOR_BUFFER_BIT | DEPTH_BUFFER_BIT | STENCIL_BUFFER_BIT);
    gl.color_mask(FALSE, TRUE, FALSE, TRUE);
    gl.stencil_mask(0x3c);
    gl.depth_mask(FALSE);
    gl.clear_color(1.0, 1.0, 1.0, 1.0);
    gl.clear_stencil(0x1f0);
    gl.clear_depth(0.5);
    gl.enable(SCISSOR_TEST);
    gl.scissor(-4, -4, 8, 8);
    gl.clear(COLOR_BUFFER_BIT | DEPTH_BUFFER_BIT | STENCIL_BUFFER_BIT);
    assert_eq!((gl.pixel(3, 3), depth_at(&gl, 3, 3), stencil_at(&gl, 3, 3)), (GREEN_PIXEL, 1.0, 0x33));
    assert_eq!((gl.pixel(4, 3), stencil_at(&gl, 4, 3)), (CLEAR_PIXEL, 0x0f));
}

#[test]
fn clears_and_draws_share_one_render_pass() {
    let gl = Gl::new();
    let passes = gl.counted("render_passes", || {
        fill(&gl, RED_PIXEL);
        gl.clear(DEPTH_BUFFER_BIT);
        gl.bind_framebuffer(FRAMEBUFFER, 0);
        gl.rectf(-1.0, -1.0, 0.0, 0.0);
    });
    assert_eq!(passes, 1);
}

#[test]
fn a_read_leaves_alone_what_lies_outside_the_window() {
    let gl = Gl::new();
    fill(&gl, BLUE_PIXEL);
    let untouched = [0xcd; 4];
    assert_eq!(gl.pixels(-1, SIZE - 1, 2, 2), [untouched, BLUE_PIXEL, untouched, untouched]);
    assert_eq!(gl.pixels(i32::MAX, i32::MIN, 2, 1), [untouched; 2]);
    gl.expect_no_error();
}

#[test]
fn a_read_converts_to_the_format_asked_for() {
    let gl = Gl::new();
    fill(&gl, [51, 102, 0, 255]);
    assert_eq!(read::<u8>(&gl, 0, 0, LUMINANCE, UNSIGNED_BYTE), 153);
    assert_eq!(read::<u32>(&gl, 0, 0, BGRA, UNSIGNED_INT_8_8_8_8_REV), 0xff33_6600);
    gl.clear_stencil(0x5a);
    gl.clear(DEPTH_BUFFER_BIT | STENCIL_BUFFER_BIT);
    assert_eq!(read::<u32>(&gl, 0, 0, DEPTH_STENCIL, UNSIGNED_INT_24_8), 0xffff_ff5a);
}

#[test]
fn es_reads_in_two_formats_only() {
    let gl = Gl::es2();
    let [format, kind] =
        [IMPLEMENTATION_COLOR_READ_FORMAT, IMPLEMENTATION_COLOR_READ_TYPE].map(|name| gl.integer(name));
    read::<[u32; 4]>(&gl, 0, 0, format as u32, kind as u32);
    gl.expect_no_error();
    read::<u32>(&gl, 0, 0, RGBA, UNSIGNED_SHORT_4_4_4_4);
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn a_multisampled_window_is_resolved_when_read() {
    let gl = Gl::with(Options { samples: 4, ..Options::default() });
    assert_eq!([gl.integer(SAMPLE_BUFFERS), gl.integer(SAMPLES)], [1, 4]);
    fill(&gl, GREEN_PIXEL);
    gl.clear_depth(0.25);
    gl.clear(DEPTH_BUFFER_BIT);
    assert_eq!((gl.pixel(5, 5), depth_at(&gl, 5, 5)), (GREEN_PIXEL, 0.25));
}

#[test]
fn only_buffers_that_exist_can_be_selected() {
    let gl = Gl::new();
    let selected = gl.integer(DRAW_BUFFER);
    for (buffer, error) in [(RIGHT, INVALID_OPERATION), (COLOR_ATTACHMENT0, INVALID_OPERATION), (RED, INVALID_ENUM)] {
        gl.draw_buffer(buffer);
        gl.expect_error(error);
        gl.read_buffer(buffer);
        gl.expect_error(error);
    }
    gl.draw_buffers(1, &FRONT);
    gl.expect_error(INVALID_ENUM);
    assert_eq!(gl.integer(DRAW_BUFFER), selected);
}

#[test]
fn the_draw_buffer_is_saved_with_the_colour_buffers_state() {
    let gl = Gl::new();
    gl.push_attrib(COLOR_BUFFER_BIT);
    gl.draw_buffer(NONE);
    fill(&gl, RED_PIXEL);
    gl.pop_attrib();
    gl.expect_all(CLEAR_PIXEL);
    fill(&gl, GREEN_PIXEL);
    gl.expect_all(GREEN_PIXEL);
}

#[test]
fn a_read_into_a_pixel_buffer_does_not_wait() {
    let gl = Gl::new();
    color_framebuffer(&gl, RGB8, 0);
    fill_box(&gl, [1, 1, 1, 1], [10, 20, 30, 0]);
    gl.buffer(PIXEL_PACK_BUFFER, &[7_u8; 10]);
    let offset = ptr::without_provenance_mut(1);
    assert_eq!(gl.counted("waits", || gl.read_pixels(0, 1, 2, 1, BGRA, UNSIGNED_BYTE, offset)), 0);
    let mut bytes = [0_u8; 10];
    gl.get_buffer_sub_data(PIXEL_PACK_BUFFER, 0, 10, bytes.as_mut_ptr().cast());
    assert_eq!(bytes, [7, 0, 0, 0, 255, 30, 20, 10, 255, 7]);
}

#[test]
fn from_version_4_a_list_of_draw_buffers_can_be_the_back_buffer_alone() {
    let Some(gl) = Gl::if_offered(Api::Compatibility(4, 0)) else { return };
    gl.draw_buffer(NONE);
    gl.draw_buffers(2, [BACK, NONE].as_ptr());
    gl.expect_error(INVALID_OPERATION);
    gl.draw_buffers(1, &BACK);
    fill(&gl, GREEN_PIXEL);
    gl.expect_all(GREEN_PIXEL);
    framebuffer(&gl);
    gl.draw_buffers(1, &BACK);
    gl.expect_error(INVALID_ENUM);
}
