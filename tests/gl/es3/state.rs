//! Chapter 6: initial values and limits, in each type of query.

use super::*;

/// The first value as a boolean, an integer of 32 and of 64 bits, and a float.
fn in_each_type(gl: &Gl, name: u32) -> (bool, i32, i64, f32) {
    let (mut flags, mut wide) = ([0; 4], [0; 4]);
    gl.get_booleanv(name, flags.as_mut_ptr());
    gl.get_integer_64v(name, wide.as_mut_ptr());
    (flags[0] != FALSE, gl.integer(name), wide[0], gl.float(name))
}

#[test]
fn initial_values_are_alike_in_every_type() {
    let Some(gl) = es3() else { return };
    #[rustfmt::skip]
    let values: &[(u32, &[u32])] = &[
        (0, &[
            BLEND, CULL_FACE, DEPTH_TEST, SCISSOR_TEST, STENCIL_TEST, POLYGON_OFFSET_FILL, SAMPLE_COVERAGE,
            SAMPLE_ALPHA_TO_COVERAGE, RASTERIZER_DISCARD, PRIMITIVE_RESTART_FIXED_INDEX, TRANSFORM_FEEDBACK_ACTIVE,
            TRANSFORM_FEEDBACK_PAUSED, TRANSFORM_FEEDBACK_BINDING, VERTEX_ARRAY_BINDING, SAMPLER_BINDING,
            COPY_READ_BUFFER_BINDING, PIXEL_PACK_BUFFER_BINDING, UNIFORM_BUFFER_BINDING, TEXTURE_BINDING_2D_ARRAY,
            READ_FRAMEBUFFER_BINDING, CURRENT_PROGRAM, UNPACK_IMAGE_HEIGHT, PACK_ROW_LENGTH, STENCIL_BACK_REF,
            BLEND_DST_ALPHA, BLEND_COLOR, DRAW_BUFFER1, SAMPLES,
        ]),
        (1, &[DITHER, DEPTH_WRITEMASK, COLOR_WRITEMASK, BLEND_SRC_RGB, LINE_WIDTH, SAMPLE_COVERAGE_VALUE]),
        (1, &[SHADER_COMPILER, ALIASED_POINT_SIZE_RANGE, ALIASED_LINE_WIDTH_RANGE]),
        (4, &[PACK_ALIGNMENT, UNPACK_ALIGNMENT]),
        (BACK, &[CULL_FACE_MODE, DRAW_BUFFER0, READ_BUFFER]),
        (KEEP, &[STENCIL_FAIL, STENCIL_BACK_PASS_DEPTH_PASS]),
        (FUNC_ADD, &[BLEND_EQUATION_RGB, BLEND_EQUATION_ALPHA]),
        (DONT_CARE, &[GENERATE_MIPMAP_HINT, FRAGMENT_SHADER_DERIVATIVE_HINT]),
    ];
    for &(value, names) in values {
        for &name in names {
            assert_eq!(in_each_type(&gl, name), (value != 0, value as i32, value.into(), value as f32), "{name:#x}");
        }
    }
    assert_eq!(in_each_type(&gl, DEPTH_CLEAR_VALUE), (true, i32::MAX, i32::MAX.into(), 1.0));
    gl.expect_no_error();
}

#[test]
fn limits_reach_their_minimums_in_every_type() {
    let Some(gl) = es3() else { return };
    #[rustfmt::skip]
    let minimums: &[(i32, &[u32])] = &[
        (2, &[MAX_TEXTURE_LOD_BIAS]),
        (4, &[SUBPIXEL_BITS, MAX_DRAW_BUFFERS, MAX_COLOR_ATTACHMENTS, MAX_SAMPLES]),
        (4, &[MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS, MAX_TRANSFORM_FEEDBACK_SEPARATE_COMPONENTS]),
        (10, &[NUM_COMPRESSED_TEXTURE_FORMATS]),
        (12, &[MAX_VERTEX_UNIFORM_BLOCKS, MAX_FRAGMENT_UNIFORM_BLOCKS]),
        (15, &[MAX_VARYING_VECTORS]),
        (16, &[MAX_VERTEX_ATTRIBS, MAX_TEXTURE_IMAGE_UNITS, MAX_VERTEX_TEXTURE_IMAGE_UNITS]),
        (24, &[MAX_UNIFORM_BUFFER_BINDINGS, MAX_COMBINED_UNIFORM_BLOCKS]),
        (64, &[MAX_VERTEX_OUTPUT_COMPONENTS, MAX_TRANSFORM_FEEDBACK_INTERLEAVED_COMPONENTS]),
        (256, &[MAX_3D_TEXTURE_SIZE, MAX_ARRAY_TEXTURE_LAYERS, MAX_VERTEX_UNIFORM_VECTORS]),
        (2048, &[MAX_TEXTURE_SIZE, MAX_CUBE_MAP_TEXTURE_SIZE, MAX_RENDERBUFFER_SIZE]),
        (16384, &[MAX_UNIFORM_BLOCK_SIZE]),
        ((1 << 24) - 1, &[MAX_ELEMENT_INDEX]),
    ];
    for &(least, names) in minimums {
        for &name in names {
            let (_, integer, wide, float) = in_each_type(&gl, name);
            assert!(integer >= least && wide >= least.into() && float >= least as f32, "{name:#x} is {integer}");
        }
    }
}

#[test]
fn every_renderable_format_has_a_list_of_sample_counts() {
    let Some(gl) = es3() else { return };
    let most = gl.integer(MAX_SAMPLES);
    for (internal, highest, error) in [
        (RGBA, most, NO_ERROR),
        (RGB, most, NO_ERROR),
        (RGBA4, most, NO_ERROR),
        (DEPTH24_STENCIL8, most, NO_ERROR),
        (RGBA8UI, -1, NO_ERROR),
        (RG8_SNORM, -1, INVALID_ENUM),
        (LUMINANCE, -1, INVALID_ENUM),
    ] {
        let mut first = -1;
        gl.get_internalformativ(RENDERBUFFER, internal, SAMPLES, 1, &mut first);
        assert_eq!((first, gl.get_error()), (highest, error), "{internal:#x}");
    }
}
