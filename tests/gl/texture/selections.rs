//! Clearing and reading boxes of a named texture.

use super::*;

#[test]
fn a_cubes_faces_are_its_layers() {
    let gl = Gl::new();
    let cube = new_texture(&gl, TEXTURE_CUBE_MAP);
    gl.tex_storage_2d(TEXTURE_CUBE_MAP, 1, RGB8, 2, 2);
    gl.pixel_transferf(RED_SCALE, 0.0);
    gl.clear_tex_image(cube, 0, RGBA, UNSIGNED_BYTE, RED_PIXEL.as_ptr().cast());
    gl.clear_tex_sub_image(cube, 0, 1, 1, 4, 1, 1, 2, RGBA, FLOAT, null());
    let mut read = [CLEAR_PIXEL; 4];
    let mut get = |z, capacity| {
        gl.get_texture_sub_image(cube, 0, 0, 1, z, 2, 1, 2, RGBA, UNSIGNED_BYTE, capacity, read.as_mut_ptr().cast());
        gl.get_error()
    };
    assert_eq!([get(5, 16), get(3, 15), get(3, 16)], [INVALID_VALUE, INVALID_OPERATION, NO_ERROR]);
    assert_eq!(read, [RED_PIXEL, RED_PIXEL, RED_PIXEL, BLACK_PIXEL]);
    gl.clear_tex_image(cube, 0, DEPTH_COMPONENT, FLOAT, null());
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn whole_blocks_are_read_from_a_compressed_image() {
    let gl = Gl::new();
    let etc2 = gl.has_extension("GL_ARB_ES3_compatibility").then_some(COMPRESSED_RGB8_ETC2);
    for format in [COMPRESSED_RGB_S3TC_DXT1_EXT].into_iter().chain(etc2) {
        let texture = new_texture(&gl, TEXTURE_2D);
        gl.compressed_tex_image_2d(TEXTURE_2D, 0, format, 6, 8, 0, 32, [1u64, 2, 3, 4].as_ptr().cast());
        let mut blocks = [0u64; 2];
        gl.get_compressed_texture_sub_image(texture, 0, 4, 0, 0, 2, 8, 1, 16, blocks.as_mut_ptr().cast());
        assert_eq!(blocks, [2, 4]);
        gl.get_compressed_texture_sub_image(texture, 0, 0, 0, 0, 2, 8, 1, 16, blocks.as_mut_ptr().cast());
        gl.expect_error(INVALID_VALUE);
    }
}

#[test]
fn every_sample_of_a_multisample_texture_is_cleared() {
    let Some(gl) = Gl::if_offered(Api::Core(3, 3)) else { return };
    let texture = gl.name(Gl::gen_textures);
    gl.bind_texture(TEXTURE_2D_MULTISAMPLE, texture);
    gl.tex_storage_2dmultisample(TEXTURE_2D_MULTISAMPLE, 4, RGBA8, 2, 2, TRUE);
    gl.tex_image_2dmultisample(TEXTURE_2D_MULTISAMPLE, 4, RGBA8, 1, 1, TRUE);
    gl.expect_error(INVALID_OPERATION);
    gl.clear_tex_image(texture, 0, RGBA, UNSIGNED_BYTE, RED_PIXEL.as_ptr().cast());
    gl.clear_tex_sub_image(texture, 0, 1, 0, 0, 1, 2, 1, RGBA, UNSIGNED_BYTE, GREEN_PIXEL.as_ptr().cast());
    use_lookup(&gl, "sampler2DMS", "texelFetch(image, ivec2(0), 0) + texelFetch(image, ivec2(1), 3)");
    expect_drawn(&gl, [255, 255, 0, 255]);
}
