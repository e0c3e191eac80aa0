//! Copies from the framebuffer.

use super::*;

#[test]
fn a_copy_is_clipped_to_the_read_buffer_and_does_not_wait() {
    let gl = Gl::new();
    fill(&gl, TEXTURE_2D, 0, 2, RED_PIXEL);
    gl.clear_color(0.0, 1.0, 0.0, 1.0);
    gl.clear(COLOR_BUFFER_BIT);
    assert_eq!(gl.counted("waits", || gl.copy_tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, -1, SIZE - 1, 2, 2)), 0);
    gl.copy_tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, i32::MAX, i32::MIN, 2, 2);
    assert_eq!(texels(&gl, TEXTURE_2D, 0, 4), [RED_PIXEL, GREEN_PIXEL, RED_PIXEL, RED_PIXEL]);
}

#[test]
fn a_copy_converts_to_any_format_through_the_transfer_modes() {
    let gl = Gl::new();
    gl.clear_color(1.0, 0.0, 1.0, 0.4);
    gl.clear(COLOR_BUFFER_BIT);
    for (internal, red_scale, expected) in [
        (LUMINANCE_ALPHA, 1.0, [255, 0, 0, 102]),
        (COMPRESSED_RGB_S3TC_DXT1_EXT, 1.0, [255, 0, 255, 255]),
        (RGB9_E5, 1.0, [255, 0, 255, 255]),
        (RGBA, 0.2, [51, 0, 255, 102]),
    ] {
        gl.pixel_transferf(RED_SCALE, red_scale);
        gl.copy_tex_image_2d(TEXTURE_2D, 0, internal, SIZE - 2, 0, 4, 4, 0);
        assert_eq!(texels(&gl, TEXTURE_2D, 0, 16)[0], expected, "{internal:#x}");
    }
}

#[test]
fn depth_and_stencil_are_copied_together() {
    let gl = Gl::new();
    gl.clear_stencil(0x5a);
    gl.clear(DEPTH_BUFFER_BIT | STENCIL_BUFFER_BIT);
    gl.copy_tex_image_2d(TEXTURE_2D, 0, DEPTH_STENCIL, 3, 3, 1, 1, 0);
    assert_eq!(read_back::<u32>(&gl, TEXTURE_2D, 0, DEPTH_STENCIL, UNSIGNED_INT_24_8, 1), [0xffff_ff5a]);
    gl.copy_tex_image_2d(TEXTURE_2D, 0, DEPTH_COMPONENT16, 3, 3, 1, 1, 0);
    assert_eq!(read_back::<u16>(&gl, TEXTURE_2D, 0, DEPTH_COMPONENT, UNSIGNED_SHORT, 1), [0xffff]);
}

#[test]
fn an_attached_image_keeps_being_drawn_to_after_it_moves() {
    let gl = Gl::new();
    let texture = new_texture(&gl, TEXTURE_2D);
    fill(&gl, TEXTURE_2D, 0, 2, RED_PIXEL);
    gl.bind_framebuffer(FRAMEBUFFER, gl.name(Gl::gen_framebuffers));
    gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, texture, 0);
    gl.clear(COLOR_BUFFER_BIT);
    gl.generate_mipmap(TEXTURE_2D);
    gl.clear_color(0.0, 1.0, 0.0, 1.0);
    gl.clear(COLOR_BUFFER_BIT);
    assert_eq!(texels(&gl, TEXTURE_2D, 0, 4), [GREEN_PIXEL; 4]);
    assert_eq!(texels(&gl, TEXTURE_2D, 1, 1), [CLEAR_PIXEL]);
}
