//! What GL 4.0 added: cube map arrays, gathers, and buffer textures of three components.

use super::*;

fn with_extension(name: &str) -> Option<Gl> {
    Gl::if_offered(Api::Core(3, 3))
        .filter(|gl| gl.has_extension(name) || std::env::var_os("TACHYLITE_DISABLE").is_none())
}

fn use_extension(gl: &Gl, extension: &str, sampler: &str, expression: &str) {
    gl.program(
        "#version 330\nin vec4 position; void main() { gl_Position = position; }",
        &format!(
            "#version 330\n#extension {extension} : require\n\
             uniform {sampler} image; out vec4 color; void main() {{ color = {expression}; }}"
        ),
    );
}

#[test]
fn a_cube_map_array_has_six_layers_for_each_cube() {
    const EXTENSION: &str = "GL_ARB_texture_cube_map_array";
    let Some(gl) = with_extension(EXTENSION) else { return };
    new_texture(&gl, TEXTURE_CUBE_MAP_ARRAY);
    let layers: [Pixel; 12] = std::array::from_fn(|layer| [20 * layer as u8, 0, 0, 255]);
    for (height, depth, error) in [(1, 7, INVALID_VALUE), (2, 6, INVALID_VALUE), (1, 12, NO_ERROR)] {
        let data = layers.as_ptr().cast();
        gl.tex_image_3d(TEXTURE_CUBE_MAP_ARRAY, 0, RGBA8 as i32, 1, height, depth, 0, RGBA, UNSIGNED_BYTE, data);
        gl.expect_error(error);
    }
    use_extension(&gl, EXTENSION, "samplerCubeArray", "texture(image, vec4(0, -1, 0, 1))");
    expect_drawn(&gl, layers[9]);
}

#[test]
fn a_gather_takes_four_texels_after_the_swizzle() {
    const EXTENSION: &str = "GL_ARB_texture_gather";
    let Some(gl) = with_extension(EXTENSION) else { return };
    assert_eq!(gl.integer(MAX_PROGRAM_TEXTURE_GATHER_COMPONENTS_ARB), 4);
    assert!(gl.integer(MIN_PROGRAM_TEXTURE_GATHER_OFFSET) <= -8 && gl.integer(MAX_PROGRAM_TEXTURE_GATHER_OFFSET) >= 7);
    new_texture(&gl, TEXTURE_2D);
    upload(&gl, RG8, [2, 2], RG, UNSIGNED_BYTE, &[[0u8, 10], [0, 20], [0, 30], [0, 40]]);
    set(&gl, TEXTURE_2D, TEXTURE_SWIZZLE_R, GREEN);
    use_extension(&gl, EXTENSION, "sampler2D", "textureGather(image, vec2(0.5))");
    expect_drawn(&gl, [30, 40, 20, 10]);
}

#[test]
fn a_buffer_texture_can_have_three_components_of_32_bits() {
    let Some(gl) = with_extension("GL_ARB_texture_buffer_object_rgb32") else { return };
    let buffer = gl.buffer(TEXTURE_BUFFER, &[[1f32, 0.0, 0.0], [0.0, 0.2, 1.0]]);
    for (internal, error) in [(RGB16F, INVALID_ENUM), (RGB32UI, NO_ERROR), (RGB32F, NO_ERROR)] {
        gl.tex_buffer(TEXTURE_BUFFER, internal, buffer);
        gl.expect_error(error);
    }
    use_lookup(&gl, "samplerBuffer", "texelFetch(image, textureSize(image) - 1)");
    expect_drawn(&gl, [0, 51, 255, 255]);
}
