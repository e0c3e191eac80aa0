//! Chapter 4: completeness, blending, reading and blits.

use super::*;
use crate::texture::{fill, use_lookup};

#[test]
fn a_level_above_the_base_needs_a_mipmap_complete_texture() {
    let Some(gl) = es3() else { return };
    let texture = new_texture(&gl, TEXTURE_2D);
    gl.bind_framebuffer(FRAMEBUFFER, gl.name(Gl::gen_framebuffers));
    gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, texture, 1);
    fill(&gl, TEXTURE_2D, 0, 4, RED_PIXEL);
    fill(&gl, TEXTURE_2D, 1, 2, GREEN_PIXEL);
    let is_complete = || gl.check_framebuffer_status(FRAMEBUFFER) == FRAMEBUFFER_COMPLETE;
    for (base, max, expected) in [(0, 1000, false), (0, 1, true), (1, 1000, true), (0, 0, true), (0, 2, false)] {
        set(&gl, TEXTURE_2D, TEXTURE_BASE_LEVEL, base);
        set(&gl, TEXTURE_2D, TEXTURE_MAX_LEVEL, max);
        assert_eq!(is_complete(), expected, "levels {base} to {max}");
    }
    fill(&gl, TEXTURE_2D, 2, 1, BLUE_PIXEL);
    gl.expect_pixel(0, 0, GREEN_PIXEL);
}

#[test]
fn each_kind_of_buffer_reads_as_one_pair_and_one_of_its_own() {
    let Some(gl) = es3() else { return };
    let pairs = [(RGBA, UNSIGNED_BYTE), (RGBA, FLOAT), (RGBA_INTEGER, INT), (RGBA_INTEGER, UNSIGNED_INT)];
    let read = |(format, kind)| {
        gl.read_pixels(0, 0, 1, 1, format, kind, [0u32; 4].as_mut_ptr().cast());
        gl.get_error()
    };
    for (internal, required) in [(RGB565, 0), (RG8, 0), (SRGB8_ALPHA8, 0), (BGRA, 0), (R16F, 1), (RG8I, 2), (R32UI, 3)]
    {
        with_renderbuffer(&gl, FRAMEBUFFER, internal, 0);
        let errors = std::array::from_fn(|index| if index == required { NO_ERROR } else { INVALID_OPERATION });
        assert_eq!(pairs.map(read), errors, "{internal:#x}");
        let own =
            [IMPLEMENTATION_COLOR_READ_FORMAT, IMPLEMENTATION_COLOR_READ_TYPE].map(|name| gl.integer(name) as u32);
        assert_eq!(read(own.into()), NO_ERROR, "{internal:#x}");
    }
}

#[test]
fn a_blit_keeps_the_kind_and_a_resolve_the_format() {
    let Some(gl) = es3() else { return };
    for (source, samples, destination, filter, error) in [
        (RGBA8, 0, RG16F, LINEAR, NO_ERROR),
        (RGBA8, 0, RGBA8UI, NEAREST, INVALID_OPERATION),
        (R8I, 0, R8UI, NEAREST, INVALID_OPERATION),
        (R8I, 0, RGBA32I, NEAREST, NO_ERROR),
        (R8I, 0, R8I, LINEAR, INVALID_OPERATION),
        (RGBA8, 4, RGBA8, LINEAR, NO_ERROR),
        (RGBA8, 4, RGB8, NEAREST, INVALID_OPERATION),
        (RGBA8, 4, SRGB8_ALPHA8, NEAREST, INVALID_OPERATION),
    ] {
        with_renderbuffer(&gl, READ_FRAMEBUFFER, source, samples);
        with_renderbuffer(&gl, DRAW_FRAMEBUFFER, destination, 0);
        gl.blit_framebuffer(0, 0, 0, 0, 0, 0, 0, 0, COLOR_BUFFER_BIT, filter);
        assert_eq!(gl.get_error(), error, "{source:#x} to {destination:#x}");
    }
    with_renderbuffer(&gl, READ_FRAMEBUFFER, R8I, 0);
    gl.draw_buffers(1, &NONE);
    gl.blit_framebuffer(0, 0, 1, 1, 0, 0, 1, 1, COLOR_BUFFER_BIT, LINEAR);
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn blending_32_bit_floats_needs_its_extension() {
    let Some(gl) = es3() else { return };
    with_renderbuffer(&gl, FRAMEBUFFER, R32F, 0);
    use_lookup(&gl, "sampler2D", "vec4(1)");
    gl.enable(BLEND);
    gl.draw_arrays(POINTS, 0, 0);
    gl.expect_error(if gl.has_extension("GL_EXT_float_blend") { NO_ERROR } else { INVALID_OPERATION });
}

#[test]
fn the_back_buffer_can_be_selected_with_no_surface() {
    let Some(gl) = Gl::try_with(Options { api: Api::Es(3, 0), size: None, ..Options::default() }) else { return };
    expect_errors! { gl:
        gl.draw_buffers(1, &BACK) => NO_ERROR,
        gl.read_buffer(BACK) => NO_ERROR,
        gl.read_buffer(FRONT) => INVALID_ENUM,
        gl.draw_buffers(1, &COLOR_ATTACHMENT0) => INVALID_OPERATION,
        gl.clear(COLOR_BUFFER_BIT) => INVALID_FRAMEBUFFER_OPERATION,
    }
}
