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
    expect_sampled(&gl, GREEN_PIXEL);
}
