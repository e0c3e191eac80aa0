//! Compressed images, which behave alike whether or not the device has the format.

use super::*;

const DXT1: u32 = COMPRESSED_RGB_S3TC_DXT1_EXT;
const RED_BLOCK: [u8; 8] = [0x00, 0xf8, 0, 0, 0, 0, 0, 0];
const GREEN_BLOCK: [u8; 8] = [0xe0, 0x07, 0, 0, 0, 0, 0, 0];

#[test]
fn blocks_can_be_replaced_and_read_back() {
    let gl = Gl::new();
    new_texture(&gl, TEXTURE_2D);
    gl.compressed_tex_image_2d(TEXTURE_2D, 0, DXT1, 7, 5, 0, 32, [RED_BLOCK; 4].as_ptr().cast());
    gl.compressed_tex_sub_image_2d(TEXTURE_2D, 0, 4, 4, 3, 1, DXT1, 8, GREEN_BLOCK.as_ptr().cast());
    assert_eq!(level_parameter(&gl, TEXTURE_2D, 0, TEXTURE_COMPRESSED_IMAGE_SIZE), 32);
    let mut blocks = [[0u8; 8]; 4];
    gl.get_compressed_tex_image(TEXTURE_2D, 0, blocks.as_mut_ptr().cast());
    assert_eq!(blocks, [RED_BLOCK, RED_BLOCK, RED_BLOCK, GREEN_BLOCK]);
    assert_eq!(texels(&gl, TEXTURE_2D, 0, 35)[31..33], [RED_PIXEL, GREEN_PIXEL]);
    expect_sampled(&gl, RED_PIXEL);
}

#[test]
fn changes_must_match_the_blocks() {
    let gl = Gl::new();
    let data = [RED_BLOCK; 4];
    gl.compressed_tex_image_2d(TEXTURE_2D, 0, DXT1, 8, 8, 0, 31, data.as_ptr().cast());
    gl.expect_error(INVALID_VALUE);
    gl.compressed_tex_image_2d(TEXTURE_2D, 0, COMPRESSED_RGB, 8, 8, 0, 32, data.as_ptr().cast());
    gl.expect_error(INVALID_ENUM);
    gl.compressed_tex_image_2d(TEXTURE_2D, 0, DXT1, 8, 8, 0, 32, data.as_ptr().cast());
    for (x, width, format) in [(2, 4, DXT1), (0, 3, DXT1), (0, 4, COMPRESSED_RGBA_S3TC_DXT1_EXT)] {
        gl.compressed_tex_sub_image_2d(TEXTURE_2D, 0, x, 0, width, 4, format, 8, data.as_ptr().cast());
        gl.expect_error(INVALID_OPERATION);
    }
}

#[test]
fn plain_pixels_are_compressed_down_to_the_last_mipmap() {
    let gl = Gl::new();
    upload(&gl, COMPRESSED_RGBA_S3TC_DXT5_EXT, [8, 8], BGRA, UNSIGNED_BYTE, &[[255u8, 0, 0, 77]; 64]);
    gl.generate_mipmap(TEXTURE_2D);
    assert_eq!(level_parameter(&gl, TEXTURE_2D, 3, TEXTURE_COMPRESSED), 1);
    gl.tex_parameterf(TEXTURE_2D, TEXTURE_MIN_LOD, 3.0);
    expect_sampled(&gl, [0, 0, 255, 77]);
}

#[test]
fn etc1_is_decoded_and_cannot_be_changed_in_part() {
    let gl = Gl::es2();
    new_texture(&gl, TEXTURE_2D);
    let block = [0x88u8, 0x44, 0x22, 0, 0, 0, 0, 0];
    gl.compressed_tex_image_2d(TEXTURE_2D, 0, ETC1_RGB8_OES, 4, 4, 0, 8, block.as_ptr().cast());
    expect_sampled(&gl, [0x8a, 0x46, 0x24, 255]);
    gl.compressed_tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 4, 4, ETC1_RGB8_OES, 8, block.as_ptr().cast());
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn es_compresses_plain_pixels_only_where_an_extension_says_so() {
    let Some(gl) = Gl::if_offered(Api::Es(3, 0)) else { return };
    for (internal, format, error) in [
        (DXT1, RGB, NO_ERROR),
        (COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT, RGBA, NO_ERROR),
        (COMPRESSED_RG_RGTC2, RG, NO_ERROR),
        (COMPRESSED_RGB8_ETC2, RGB, INVALID_OPERATION),
    ] {
        gl.tex_image_2d(TEXTURE_2D, 0, internal as i32, 4, 4, 0, format, UNSIGNED_BYTE, [0u8; 64].as_ptr().cast());
        gl.expect_error(error);
    }
}
