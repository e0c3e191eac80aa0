//! `glBlitFramebuffer`.

use super::*;

fn blit_whole(gl: &Gl, mask: u32, filter: u32) {
    gl.blit_framebuffer(0, 0, SIZE, SIZE, 0, 0, SIZE, SIZE, mask, filter);
}

#[test]
fn a_blit_scales_flips_and_obeys_only_the_scissor() {
    let gl = Gl::new();
    color_framebuffer(&gl, RGB8, 0);
    fill_box(&gl, [0, 0, 1, 2], [255, 0, 0, 0]);
    fill_box(&gl, [1, 0, 1, 2], [0, 255, 0, 0]);
    gl.bind_framebuffer(DRAW_FRAMEBUFFER, 0);
    gl.color_mask(FALSE, FALSE, FALSE, FALSE);
    gl.enable(SCISSOR_TEST);
    gl.scissor(0, 0, 3, 3);
    gl.blit_framebuffer(0, 0, 2, 2, 4, 0, 0, 4, COLOR_BUFFER_BIT, NEAREST);
    gl.bind_framebuffer(READ_FRAMEBUFFER, 0);
    assert_eq!(gl.pixels(0, 0, 4, 1), [GREEN_PIXEL, GREEN_PIXEL, RED_PIXEL, CLEAR_PIXEL]);
}

#[test]
fn depth_and_stencil_are_copied_as_the_mask_says() {
    let gl = Gl::new();
    color_framebuffer(&gl, RGBA8, 0);
    attach_renderbuffer(&gl, DEPTH_STENCIL_ATTACHMENT, DEPTH24_STENCIL8, 0, SIZE);
    gl.clear_depth(0.5);
    gl.clear_stencil(9);
    gl.clear(DEPTH_BUFFER_BIT | STENCIL_BUFFER_BIT);
    gl.bind_framebuffer(DRAW_FRAMEBUFFER, 0);
    gl.clear_depth(1.0);
    gl.clear(DEPTH_BUFFER_BIT);
    blit_whole(&gl, STENCIL_BUFFER_BIT, LINEAR);
    gl.expect_error(INVALID_OPERATION);
    blit_whole(&gl, STENCIL_BUFFER_BIT, NEAREST);
    gl.bind_framebuffer(READ_FRAMEBUFFER, 0);
    assert_eq!((depth_at(&gl, 3, 3), stencil_at(&gl, 3, 3)), (1.0, 9));
}

#[test]
fn depth_formats_must_match_and_missing_buffers_are_skipped() {
    let gl = Gl::new();
    color_framebuffer(&gl, RGBA8, 0);
    attach_renderbuffer(&gl, DEPTH_ATTACHMENT, DEPTH_COMPONENT16, 0, SIZE);
    gl.bind_framebuffer(DRAW_FRAMEBUFFER, 0);
    blit_whole(&gl, STENCIL_BUFFER_BIT, NEAREST);
    gl.expect_no_error();
    blit_whole(&gl, DEPTH_BUFFER_BIT, NEAREST);
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn a_multisampled_framebuffer_is_read_only_by_an_unscaled_blit() {
    let gl = Gl::new();
    color_framebuffer(&gl, RGBA8, 3);
    assert_eq!(gl.integer(SAMPLES), 4);
    gl.enable(SAMPLE_COVERAGE);
    gl.sample_coverage(0.5, FALSE);
    gl.rectf(-1.0, -1.0, 1.0, 1.0);
    gl.pixel(0, 0);
    gl.expect_error(INVALID_OPERATION);
    gl.bind_framebuffer(DRAW_FRAMEBUFFER, 0);
    gl.blit_framebuffer(0, 0, 8, 8, 0, 0, 4, 4, COLOR_BUFFER_BIT, NEAREST);
    gl.expect_error(INVALID_OPERATION);
    blit_whole(&gl, COLOR_BUFFER_BIT, NEAREST);
    gl.bind_framebuffer(READ_FRAMEBUFFER, 0);
    gl.expect_all([128; 4]);
}

#[test]
fn the_largest_coordinates_are_clipped() {
    let gl = Gl::new();
    color_framebuffer(&gl, RGBA8, 0);
    fill(&gl, GREEN_PIXEL);
    gl.bind_framebuffer(DRAW_FRAMEBUFFER, 0);
    let (low, high) = (i32::MIN, i32::MAX);
    gl.blit_framebuffer(low, low, high, high, low, low, high, high, COLOR_BUFFER_BIT, NEAREST);
    gl.bind_framebuffer(READ_FRAMEBUFFER, 0);
    gl.expect_all(GREEN_PIXEL);
}

#[test]
fn a_blit_between_multisampled_buffers_keeps_each_sample() {
    let gl = Gl::new();
    let [source, destination] = [(); 2].map(|()| {
        let name = color_framebuffer(&gl, RGBA8, 4);
        attach_renderbuffer(&gl, DEPTH_STENCIL_ATTACHMENT, DEPTH24_STENCIL8, 4, SIZE);
        name
    });
    gl.bind_framebuffer(FRAMEBUFFER, source);
    gl.enable(STENCIL_TEST);
    gl.stencil_op(KEEP, KEEP, INCR);
    gl.enable(SAMPLE_COVERAGE);
    gl.sample_coverage(0.25, FALSE);
    gl.rectf(-1.0, -1.0, 1.0, 1.0);
    gl.disable(SAMPLE_COVERAGE);

    gl.bind_framebuffer(DRAW_FRAMEBUFFER, destination);
    blit_whole(&gl, STENCIL_BUFFER_BIT, NEAREST);
    gl.stencil_func(EQUAL, 1, 0xff);
    gl.rectf(-1.0, -1.0, 1.0, 1.0);
    gl.bind_framebuffer(FRAMEBUFFER, 0);
    gl.bind_framebuffer(READ_FRAMEBUFFER, destination);
    blit_whole(&gl, COLOR_BUFFER_BIT, NEAREST);
    gl.bind_framebuffer(READ_FRAMEBUFFER, 0);
    gl.expect_all([64; 4]);
}
