//! What GL 3.0 and ES 3.0 added. Each test passes at once on a device that is too weak for its version.

use super::*;

#[test]
fn each_buffer_is_cleared_in_its_own_type() {
    let Some(gl) = Gl::if_offered(Api::Core(3, 3)) else { return };
    color_framebuffer(&gl, RGBA32I, 0);
    attach_renderbuffer(&gl, COLOR_ATTACHMENT1, RGBA32F, 0, SIZE);
    attach_renderbuffer(&gl, DEPTH_STENCIL_ATTACHMENT, DEPTH32F_STENCIL8, 0, SIZE);
    gl.draw_buffers(2, [COLOR_ATTACHMENT0, COLOR_ATTACHMENT1].as_ptr());
    let (integers, floats) = ([i32::MIN, -1, 7, i32::MAX], [-2.0_f32, 0.5, 3.0, 1e9]);
    gl.clear_bufferiv(COLOR, 0, integers.as_ptr());
    gl.clear_bufferfv(COLOR, 1, floats.as_ptr());
    gl.clear_bufferfi(DEPTH_STENCIL, 0, 0.75, 3);
    assert_eq!(read::<[i32; 4]>(&gl, 0, 0, RGBA_INTEGER, INT), integers);
    gl.pixel(0, 0);
    gl.expect_error(INVALID_OPERATION);
    gl.read_buffer(COLOR_ATTACHMENT1);
    assert_eq!(read::<[f32; 4]>(&gl, 0, 0, RGBA, FLOAT), floats);
    assert_eq!((depth_at(&gl, 0, 0), stencil_at(&gl, 0, 0)), (0.75, 3));
    gl.clamp_color(CLAMP_READ_COLOR, TRUE.into());
    assert_eq!(read::<[f32; 4]>(&gl, 0, 0, RGBA, FLOAT), [0.0, 0.5, 1.0, 1.0]);
}

#[test]
fn srgb_is_encoded_only_while_enabled() {
    let Some(gl) = Gl::if_offered(Api::Core(3, 3)) else { return };
    color_framebuffer(&gl, SRGB8_ALPHA8, 0);
    assert_eq!(attachment_parameter(&gl, COLOR_ATTACHMENT0, FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING), SRGB);
    fill(&gl, [128; 4]);
    gl.expect_all([128; 4]);
    gl.enable(FRAMEBUFFER_SRGB);
    fill(&gl, [128; 4]);
    gl.expect_all([188, 188, 188, 128]);
}

#[test]
fn a_layered_attachment_is_cleared_whole() {
    let Some(gl) = Gl::if_offered(Api::Core(3, 3)) else { return };
    framebuffer(&gl);
    let texture = gl.name(Gl::gen_textures);
    gl.bind_texture(TEXTURE_2D_ARRAY, texture);
    gl.tex_image_3d(TEXTURE_2D_ARRAY, 0, RGBA8 as i32, SIZE, SIZE, 3, 0, RGBA, UNSIGNED_BYTE, ptr::null());
    gl.framebuffer_texture(FRAMEBUFFER, COLOR_ATTACHMENT0, texture, 0);
    fill(&gl, GREEN_PIXEL);
    attach_renderbuffer(&gl, DEPTH_ATTACHMENT, DEPTH_COMPONENT16, 0, SIZE);
    expect_status(&gl, FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS);
    gl.framebuffer_texture_layer(FRAMEBUFFER, COLOR_ATTACHMENT0, texture, 0, 2);
    gl.expect_all(GREEN_PIXEL);
    gl.framebuffer_texture_layer(FRAMEBUFFER, COLOR_ATTACHMENT0, texture, 0, 3);
    expect_status(&gl, FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
}

#[test]
fn the_core_profile_binds_only_generated_names() {
    let Some(gl) = Gl::if_offered(Api::Core(3, 3)) else { return };
    gl.bind_framebuffer(FRAMEBUFFER, 77);
    gl.expect_error(INVALID_OPERATION);
    gl.bind_renderbuffer(RENDERBUFFER, 77);
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn es3_has_stricter_rules_than_the_desktop() {
    let Some(gl) = Gl::if_offered(Api::Es(3, 0)) else { return };
    let multisampled = color_framebuffer(&gl, RGBA8, 4);
    gl.draw_buffers(2, [NONE, COLOR_ATTACHMENT0].as_ptr());
    gl.expect_error(INVALID_OPERATION);
    gl.renderbuffer_storage_multisample(RENDERBUFFER, 4, RGBA8UI, 4, 4);
    gl.expect_error(INVALID_OPERATION);

    color_framebuffer(&gl, RGBA8, 0);
    gl.blit_framebuffer(0, 0, 4, 4, 8, 8, 12, 12, COLOR_BUFFER_BIT, NEAREST);
    gl.expect_error(INVALID_OPERATION);
    gl.bind_framebuffer(READ_FRAMEBUFFER, multisampled);
    gl.blit_framebuffer(0, 0, 4, 4, 8, 8, 12, 12, COLOR_BUFFER_BIT, NEAREST);
    gl.expect_error(INVALID_OPERATION);
    gl.blit_framebuffer(0, 0, 4, 4, 0, 0, 4, 4, COLOR_BUFFER_BIT, NEAREST);
    gl.expect_no_error();

    attach_renderbuffer(&gl, DEPTH_ATTACHMENT, DEPTH_COMPONENT16, 0, SIZE);
    attach_renderbuffer(&gl, STENCIL_ATTACHMENT, STENCIL_INDEX8, 0, SIZE);
    expect_status(&gl, FRAMEBUFFER_UNSUPPORTED);
}

#[test]
fn invalidation_spares_what_it_does_not_name() {
    let Some(gl) = Gl::if_offered(Api::Es(3, 0)) else { return };
    color_framebuffer(&gl, RGBA8, 0);
    attach_renderbuffer(&gl, DEPTH_STENCIL_ATTACHMENT, DEPTH24_STENCIL8, 0, SIZE);
    fill(&gl, GREEN_PIXEL);
    gl.invalidate_framebuffer(FRAMEBUFFER, 1, &DEPTH_STENCIL_ATTACHMENT);
    gl.invalidate_sub_framebuffer(FRAMEBUFFER, 1, &COLOR_ATTACHMENT0, 0, 0, 4, 4);
    gl.expect_no_error();
    gl.invalidate_framebuffer(FRAMEBUFFER, 1, &COLOR);
    gl.expect_error(INVALID_ENUM);
    gl.expect_pixel(8, 8, GREEN_PIXEL);
}

#[test]
fn sample_counts_are_listed_largest_first() {
    let gl = Gl::new();
    let (mut count, mut samples) = (0, [0; 8]);
    gl.get_internalformativ(RENDERBUFFER, RGBA8, NUM_SAMPLE_COUNTS, 1, &mut count);
    gl.get_internalformativ(RENDERBUFFER, RGBA8, SAMPLES, 8, samples.as_mut_ptr());
    assert_eq!((samples[0], samples[count as usize]), (gl.integer(MAX_SAMPLES), 0));
    assert!(samples.is_sorted_by(|larger, smaller| larger >= smaller));
}

#[test]
fn an_integer_output_of_the_other_sign_keeps_its_bits() {
    let Some(gl) = Gl::if_offered(Api::Core(3, 3)) else { return };
    color_framebuffer(&gl, RGBA32UI, 0);
    gl.program(
        "#version 330\nin vec4 position; void main() { gl_Position = position; }",
        "#version 330\nout ivec4 color; void main() { color = ivec4(1, 2, 3, -1); }",
    );
    gl.draw_quad();
    assert_eq!(read::<[u32; 4]>(&gl, 0, 0, RGBA_INTEGER, UNSIGNED_INT), [1, 2, 3, u32::MAX]);
}

#[test]
fn a_clear_reaches_layers_that_other_attachments_lack() {
    let Some(gl) = Gl::if_offered(Api::Core(3, 3)) else { return };
    framebuffer(&gl);
    let [_, deeper] = [1, 2].map(|layers| {
        let texture = gl.name(Gl::gen_textures);
        gl.bind_texture(TEXTURE_2D_ARRAY, texture);
        gl.tex_image_3d(TEXTURE_2D_ARRAY, 0, RGBA8 as i32, SIZE, SIZE, layers, 0, RGBA, UNSIGNED_BYTE, ptr::null());
        gl.framebuffer_texture(FRAMEBUFFER, COLOR_ATTACHMENT0 + layers as u32 - 1, texture, 0);
        texture
    });
    gl.draw_buffers(2, [COLOR_ATTACHMENT0, COLOR_ATTACHMENT1].as_ptr());
    fill(&gl, GREEN_PIXEL);
    framebuffer(&gl);
    gl.framebuffer_texture_layer(FRAMEBUFFER, COLOR_ATTACHMENT0, deeper, 0, 1);
    gl.expect_all(GREEN_PIXEL);
}

#[test]
fn blending_into_signed_normalized_buffers_clamps_its_inputs() {
    let Some(gl) = Gl::if_offered(Api::Core(3, 3)) else { return };
    let texture = crate::texture::new_texture(&gl, TEXTURE_2D);
    crate::texture::upload(&gl, RGBA8_SNORM, [1, 1], RGBA, BYTE, &[[-64i8, 64, 127, 0]]);
    gl.bind_framebuffer(FRAMEBUFFER, gl.name(Gl::gen_framebuffers));
    gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, texture, 0);
    crate::texture::use_lookup(&gl, "sampler2D", "vec4(3, -1, 1, -1)");
    gl.enable(BLEND);
    gl.blend_color(1.0, 1.0, 1.0, -7.0);
    gl.blend_func(CONSTANT_COLOR, ONE);
    gl.draw_quad();
    assert_eq!(crate::texture::read_back::<[i8; 4]>(&gl, TEXTURE_2D, 0, RGBA, BYTE, 1), [[63, -63, 127, 127]]);
}

#[test]
fn alpha_to_coverage_does_nothing_without_a_first_output() {
    let Some(gl) = Gl::if_offered(Api::Core(3, 3)) else { return };
    color_framebuffer(&gl, RGBA8, 4);
    attach_renderbuffer(&gl, COLOR_ATTACHMENT1, RGBA8, 4, SIZE);
    gl.draw_buffers(2, [COLOR_ATTACHMENT0, COLOR_ATTACHMENT1].as_ptr());
    gl.enable(SAMPLE_ALPHA_TO_COVERAGE);
    gl.use_program(gl.program(
        "#version 330\nlayout(location = 0) in vec4 position; void main() { gl_Position = position; }",
        "#version 330\nlayout(location = 1) out vec4 color; void main() { color = vec4(0, 1, 0, 1); }",
    ));
    gl.draw_quad();
    gl.read_buffer(COLOR_ATTACHMENT1);
    gl.bind_framebuffer(DRAW_FRAMEBUFFER, 0);
    gl.blit_framebuffer(0, 0, SIZE, SIZE, 0, 0, SIZE, SIZE, COLOR_BUFFER_BIT, NEAREST);
    gl.bind_framebuffer(FRAMEBUFFER, 0);
    gl.expect_all(GREEN_PIXEL);
}

#[test]
fn a_second_source_colour_limits_the_draw_buffers() {
    let Some(gl) = Gl::if_offered(Api::Compatibility(3, 3)) else { return };
    let limit = gl.integer(MAX_DUAL_SOURCE_DRAW_BUFFERS) as usize;
    color_framebuffer(&gl, RGBA8, 0);
    let mut buffers = vec![NONE; limit];
    buffers.push(COLOR_ATTACHMENT0);
    gl.draw_buffers(buffers.len() as i32, buffers.as_ptr());
    gl.blend_func(SRC1_ALPHA, ONE);
    let draw = || {
        gl.rectf(-1.0, -1.0, 1.0, 1.0);
        gl.get_error()
    };
    assert_eq!(draw(), NO_ERROR);
    gl.enable(BLEND);
    assert_eq!([draw(), draw()], [INVALID_OPERATION; 2]);
    gl.draw_buffer(NONE);
    assert_eq!(draw(), NO_ERROR);
}

#[test]
fn an_unknown_texture_is_a_bad_value_only_for_a_layered_attachment() {
    let Some(gl) = Gl::if_offered(Api::Core(3, 3)) else { return };
    framebuffer(&gl);
    gl.framebuffer_texture(FRAMEBUFFER, COLOR_ATTACHMENT0, 77, 0);
    gl.expect_error(INVALID_VALUE);
    gl.framebuffer_texture_layer(FRAMEBUFFER, COLOR_ATTACHMENT0, 77, 0, 0);
    gl.expect_error(INVALID_OPERATION);
}
