//! Immutable storage, and the targets and formats of GL 3.3 and ES 3.0.

use super::*;

#[test]
fn immutable_storage_fixes_the_images_and_clamps_the_levels() {
    let gl = Gl::new();
    gl.tex_storage_2d(TEXTURE_2D, 1, RGBA8, 4, 4);
    gl.expect_error(INVALID_OPERATION);
    new_texture(&gl, TEXTURE_2D);
    for (levels, internal, error) in [
        (4, RGBA8, INVALID_OPERATION),
        (0, RGBA8, INVALID_VALUE),
        (2, RGBA, INVALID_ENUM),
        (2, RGBA8, NO_ERROR),
        (2, RGBA8, INVALID_OPERATION),
    ] {
        gl.tex_storage_2d(TEXTURE_2D, levels, internal, 4, 2);
        gl.expect_error(error);
    }
    fill(&gl, TEXTURE_2D, 0, 4, RED_PIXEL);
    gl.expect_error(INVALID_OPERATION);
    gl.tex_sub_image_2d(TEXTURE_2D, 1, 0, 0, 2, 1, RGBA, UNSIGNED_BYTE, [GREEN_PIXEL; 2].as_ptr().cast());
    set(&gl, TEXTURE_2D, TEXTURE_MIN_FILTER, LINEAR_MIPMAP_LINEAR);
    set(&gl, TEXTURE_2D, TEXTURE_BASE_LEVEL, 9);
    assert_eq!(parameter(&gl, TEXTURE_2D, TEXTURE_BASE_LEVEL), 1);
    expect_sampled(&gl, GREEN_PIXEL);
}

#[test]
fn the_rows_of_a_1d_array_are_its_layers_and_keep_their_number() {
    let Some(gl) = Gl::if_offered(Api::Core(3, 3)) else { return };
    new_texture(&gl, TEXTURE_1D_ARRAY);
    let layers = [[RED_PIXEL; 2], [BLUE_PIXEL; 2], [BLUE_PIXEL; 2]];
    gl.tex_image_2d(TEXTURE_1D_ARRAY, 0, RGBA8 as i32, 2, 3, 0, RGBA, UNSIGNED_BYTE, layers.as_ptr().cast());
    gl.clear_color(0.0, 1.0, 0.0, 1.0);
    gl.clear(COLOR_BUFFER_BIT);
    gl.copy_tex_sub_image_2d(TEXTURE_1D_ARRAY, 0, 0, 1, 0, 0, 2, 1);
    gl.generate_mipmap(TEXTURE_1D_ARRAY);
    assert_eq!(texels(&gl, TEXTURE_1D_ARRAY, 1, 3), [RED_PIXEL, GREEN_PIXEL, BLUE_PIXEL]);
    use_lookup(&gl, "sampler1DArray", "texture(image, vec2(0.5, 2))");
    expect_drawn(&gl, BLUE_PIXEL);
}

#[test]
fn integers_saturate_and_are_incomplete_when_filtered() {
    let Some(gl) = Gl::if_offered(Api::Core(3, 3)) else { return };
    new_texture(&gl, TEXTURE_2D);
    upload(&gl, RG8I, [1, 1], RG, INT, &[0, 0]);
    gl.expect_error(INVALID_OPERATION);
    upload(&gl, RG8I, [1, 1], RG_INTEGER, INT, &[-1000, 5]);
    assert_eq!(read_back::<u32>(&gl, TEXTURE_2D, 0, RGBA_INTEGER, UNSIGNED_INT, 4), [0, 5, 0, 1]);
    use_lookup(&gl, "isampler2D", "vec4(equal(texture(image, vec2(0)), ivec4(-128, 5, 0, 1)))");
    expect_drawn(&gl, WHITE_PIXEL);
    use_lookup(&gl, "usampler2D", "vec4(equal(texelFetch(image, textureSize(image, 0) - 1, 0), uvec4(-128, 5, 0, 1)))");
    expect_drawn(&gl, WHITE_PIXEL);
    set(&gl, TEXTURE_2D, TEXTURE_MAG_FILTER, LINEAR);
    expect_drawn(&gl, BLUE_PIXEL);
}

#[test]
fn a_buffer_texture_follows_its_buffer() {
    let Some(gl) = Gl::if_offered(Api::Core(3, 3)) else { return };
    use_lookup(&gl, "samplerBuffer", "texelFetch(image, textureSize(image) - 1)");
    new_buffer_texture(&gl, RGBA8, &[RED_PIXEL, GREEN_PIXEL]);
    expect_drawn(&gl, GREEN_PIXEL);
    gl.buffer_data(TEXTURE_BUFFER, 12, [RED_PIXEL, RED_PIXEL, BLUE_PIXEL].as_ptr().cast(), STATIC_DRAW);
    expect_drawn(&gl, BLUE_PIXEL);
    assert_eq!(level_parameter(&gl, TEXTURE_BUFFER, 0, TEXTURE_WIDTH), 3);
    for internal in [RGB8, LUMINANCE8, RGBA8_SNORM, RGBA4, R11F_G11F_B10F, DEPTH_COMPONENT32F] {
        gl.tex_buffer(TEXTURE_BUFFER, internal, 0);
        gl.expect_error(INVALID_ENUM);
    }
}

#[test]
fn a_buffer_texture_can_hold_luminance_and_alpha() {
    let Some(gl) = Gl::if_offered(Api::Compatibility(3, 1)) else { return };
    gl.program(
        "#version 140\nin vec4 position; void main() { gl_Position = position; }",
        "#version 140\nuniform samplerBuffer image; out vec4 color; void main() { color = texelFetch(image, 1); }",
    );
    new_buffer_texture(&gl, LUMINANCE8_ALPHA8, &[[1, 2, 50, 100]]);
    expect_drawn(&gl, [50, 50, 50, 100]);
}

fn new_buffer_texture(gl: &Gl, internal: u32, data: &[Pixel]) {
    gl.bind_texture(TEXTURE_BUFFER, gl.name(Gl::gen_textures));
    gl.tex_buffer(TEXTURE_BUFFER, internal, gl.buffer(TEXTURE_BUFFER, data));
}

#[test]
fn a_multisample_texture_is_drawn_to_and_fetched_from() {
    let Some(gl) = Gl::if_offered(Api::Core(3, 3)) else { return };
    let texture = gl.name(Gl::gen_textures);
    gl.bind_texture(TEXTURE_2D_MULTISAMPLE, texture);
    use_lookup(&gl, "sampler2DMS", "texelFetch(image, ivec2(0), 1)");
    expect_drawn(&gl, BLACK_PIXEL);
    set(&gl, TEXTURE_2D_MULTISAMPLE, TEXTURE_MIN_FILTER, NEAREST);
    gl.expect_error(INVALID_ENUM);
    assert_eq!(parameter(&gl, TEXTURE_2D_MULTISAMPLE, TEXTURE_WRAP_T), CLAMP_TO_EDGE as i32);
    gl.tex_image_2dmultisample(TEXTURE_2D_MULTISAMPLE, 3, RGBA8, 2, 2, TRUE);
    assert_eq!(level_parameter(&gl, TEXTURE_2D_MULTISAMPLE, 0, TEXTURE_SAMPLES), 4);
    gl.bind_framebuffer(FRAMEBUFFER, gl.name(Gl::gen_framebuffers));
    gl.framebuffer_texture(FRAMEBUFFER, COLOR_ATTACHMENT0, texture, 0);
    gl.clear_bufferfv(COLOR, 0, [0.0, 1.0, 0.0, 1.0].as_ptr());
    gl.bind_framebuffer(FRAMEBUFFER, 0);
    expect_drawn(&gl, GREEN_PIXEL);
}

#[test]
fn a_sized_depth_texture_in_es_is_red_and_cannot_be_filtered() {
    let Some(gl) = Gl::if_offered(Api::Es(3, 0)) else { return };
    new_texture(&gl, TEXTURE_2D);
    upload(&gl, DEPTH_COMPONENT16, [1, 1], DEPTH_COMPONENT, UNSIGNED_SHORT, &[0xffffu16]);
    expect_sampled(&gl, RED_PIXEL);
    set(&gl, TEXTURE_2D, TEXTURE_MIN_FILTER, LINEAR);
    expect_drawn(&gl, BLACK_PIXEL);
}

#[test]
fn es_copies_keep_the_type_encoding_and_sizes_of_the_read_buffer() {
    let Some(gl) = Gl::if_offered(Api::Es(3, 0)) else { return };
    for (internal, error) in [
        (RG8, NO_ERROR),
        (RGB565, INVALID_OPERATION),
        (SRGB8_ALPHA8, INVALID_OPERATION),
        (RGBA8UI, INVALID_OPERATION),
        (RGBA8_SNORM, INVALID_OPERATION),
        (DEPTH_COMPONENT24, INVALID_OPERATION),
        (RGBA16, INVALID_ENUM),
    ] {
        gl.copy_tex_image_2d(TEXTURE_2D, 0, internal, 0, 0, 1, 1, 0);
        assert_eq!(gl.get_error(), error, "{internal:#x}");
    }
}

#[test]
fn etc2_fills_arrays_but_not_volumes() {
    const FORMAT: u32 = COMPRESSED_R11_EAC;
    let Some(gl) = Gl::if_offered(Api::Es(3, 0)) else { return };
    let blocks = [[0u8; 8], [200, 0, 0, 0, 0, 0, 0, 0]];
    gl.compressed_tex_image_3d(TEXTURE_3D, 0, FORMAT, 3, 3, 2, 0, 16, blocks.as_ptr().cast());
    gl.expect_error(INVALID_OPERATION);
    new_texture(&gl, TEXTURE_2D_ARRAY);
    gl.compressed_tex_image_3d(TEXTURE_2D_ARRAY, 0, FORMAT, 3, 3, 2, 0, 16, blocks.as_ptr().cast());
    use_lookup(&gl, "highp sampler2DArray", "texture(image, vec3(0.5, 0.5, 1))");
    expect_drawn(&gl, [200, 0, 0, 255]);
    gl.generate_mipmap(TEXTURE_2D_ARRAY);
    gl.expect_error(INVALID_OPERATION);
}
