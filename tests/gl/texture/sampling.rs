//! Wrapping, borders, levels of detail, swizzles and shadow comparisons.

use super::*;

#[test]
fn gl_clamp_blends_half_of_the_border_when_filtering() {
    let gl = Gl::new();
    new_texture(&gl, TEXTURE_2D);
    upload(&gl, RGB, [1, 1], RGBA, UNSIGNED_BYTE, &[RED_PIXEL]);
    gl.tex_parameterfv(TEXTURE_2D, TEXTURE_BORDER_COLOR, [0.0, 0.5, 7.0, 0.0].as_ptr());
    use_lookup(&gl, "sampler2D", "texture2D(image, vec2(3.0, 0.5))");
    for (wrap, filter, expected) in [
        (CLAMP, NEAREST, RED_PIXEL),
        (CLAMP, LINEAR, [128, 64, 128, 255]),
        (CLAMP_TO_EDGE, LINEAR, RED_PIXEL),
        (CLAMP_TO_BORDER, NEAREST, [0, 128, 255, 255]),
        (CLAMP_TO_BORDER, LINEAR, [0, 128, 255, 255]),
    ] {
        set(&gl, TEXTURE_2D, TEXTURE_WRAP_S, wrap);
        set(&gl, TEXTURE_2D, TEXTURE_MIN_FILTER, filter);
        set(&gl, TEXTURE_2D, TEXTURE_MAG_FILTER, filter);
        expect_drawn(&gl, expected);
    }
}

#[test]
fn a_depth_is_filtered_with_its_border() {
    let gl = Gl::new();
    new_texture(&gl, TEXTURE_2D);
    upload(&gl, DEPTH_COMPONENT, [1, 1], DEPTH_COMPONENT, FLOAT, &[0.6f32]);
    gl.tex_parameterfv(TEXTURE_2D, TEXTURE_BORDER_COLOR, [0.2, 0.9, 0.5, 0.8].as_ptr());
    use_lookup(&gl, "sampler2D", "texture2D(image, vec2(3.0, 0.5))");
    for (name, value) in [(TEXTURE_WRAP_S, CLAMP), (TEXTURE_MIN_FILTER, LINEAR), (TEXTURE_MAG_FILTER, LINEAR)] {
        set(&gl, TEXTURE_2D, name, value);
    }
    expect_drawn(&gl, [102, 102, 102, 255]);
}

#[test]
fn the_border_colour_takes_the_base_format() {
    let gl = Gl::new();
    new_texture(&gl, TEXTURE_2D);
    set(&gl, TEXTURE_2D, TEXTURE_WRAP_T, CLAMP_TO_BORDER);
    gl.tex_parameterfv(TEXTURE_2D, TEXTURE_BORDER_COLOR, [0.2, 0.4, 0.6, 0.8].as_ptr());
    use_lookup(&gl, "sampler2D", "texture2D(image, vec2(0.5, -2.0))");
    for (internal, format, expected) in [
        (ALPHA, RGBA, [0, 0, 0, 204]),
        (LUMINANCE_ALPHA, RGBA, [51, 51, 51, 204]),
        (INTENSITY, RGBA, [51; 4]),
        (RG, RGBA, [51, 102, 0, 255]),
        (DEPTH_COMPONENT, DEPTH_COMPONENT, [51, 51, 51, 255]),
    ] {
        upload(&gl, internal, [1, 1], format, UNSIGNED_BYTE, &[WHITE_PIXEL]);
        expect_drawn(&gl, expected);
    }
}

#[test]
fn a_queried_level_of_detail_has_its_bias_without_mipmaps_too() {
    let Some(gl) = Gl::if_offered(Api::Compatibility(4, 0)) else { return };
    new_texture(&gl, TEXTURE_2D);
    fill(&gl, TEXTURE_2D, 0, 8, RED_PIXEL);
    set(&gl, TEXTURE_2D, TEXTURE_MIN_FILTER, LINEAR);
    set(&gl, TEXTURE_2D, TEXTURE_MAG_FILTER, LINEAR);
    gl.tex_parameterf(TEXTURE_2D, TEXTURE_LOD_BIAS, 1.0);
    gl.program(
        "#version 400\nlayout(location = 0) in vec4 position; void main() { gl_Position = position; }",
        "#version 400\nuniform sampler2D image; out vec4 color;
         void main() { color = vec4(round(textureQueryLod(image, gl_FragCoord.xy / 2.0)) / 5.0, 0.0, 1.0); }",
    );
    expect_drawn(&gl, [0, 153, 0, 255]);
}

#[test]
fn the_biases_of_the_texture_and_the_unit_add_up() {
    let gl = Gl::new();
    new_texture(&gl, TEXTURE_2D);
    set(&gl, TEXTURE_2D, TEXTURE_MIN_FILTER, NEAREST_MIPMAP_NEAREST);
    for (level, color) in [RED_PIXEL, BLUE_PIXEL, GREEN_PIXEL, WHITE_PIXEL].into_iter().enumerate() {
        fill(&gl, TEXTURE_2D, level as i32, 8 >> level, color);
    }
    use_lookup(&gl, "sampler2D", "texture2D(image, gl_FragCoord.xy / 8.0)");
    gl.tex_parameterf(TEXTURE_2D, TEXTURE_LOD_BIAS, 1.0);
    expect_drawn(&gl, BLUE_PIXEL);
    gl.tex_envf(TEXTURE_FILTER_CONTROL, TEXTURE_LOD_BIAS, 1.0);
    expect_drawn(&gl, GREEN_PIXEL);
    gl.tex_parameterf(TEXTURE_2D, TEXTURE_MAX_LOD, 0.0);
    expect_drawn(&gl, RED_PIXEL);
}

#[test]
fn a_swizzle_acts_on_the_expanded_colour() {
    let gl = Gl::new();
    new_texture(&gl, TEXTURE_2D);
    upload(&gl, LUMINANCE_ALPHA, [1, 1], LUMINANCE_ALPHA, UNSIGNED_BYTE, &[50u8, 100]);
    gl.tex_parameteriv(TEXTURE_2D, TEXTURE_SWIZZLE_RGBA, [ALPHA, ZERO, ONE, BLUE].map(|name| name as i32).as_ptr());
    expect_sampled(&gl, [100, 0, 255, 50]);
}

#[test]
fn a_comparison_goes_where_the_depth_mode_says() {
    let gl = Gl::new();
    new_texture(&gl, TEXTURE_2D);
    upload(&gl, DEPTH_COMPONENT, [1, 1], DEPTH_COMPONENT, FLOAT, &[0.6f32]);
    set(&gl, TEXTURE_2D, DEPTH_TEXTURE_MODE, ALPHA);
    expect_sampled(&gl, [0, 0, 0, 153]);
    set(&gl, TEXTURE_2D, TEXTURE_COMPARE_MODE, COMPARE_REF_TO_TEXTURE);
    use_lookup(&gl, "sampler2DShadow", "shadow2D(image, vec3(0.5))");
    for (mode, function, expected) in
        [(ALPHA, LEQUAL, BLACK_PIXEL), (LUMINANCE, LESS, WHITE_PIXEL), (INTENSITY, GREATER, CLEAR_PIXEL)]
    {
        set(&gl, TEXTURE_2D, DEPTH_TEXTURE_MODE, mode);
        set(&gl, TEXTURE_2D, TEXTURE_COMPARE_FUNC, function);
        expect_drawn(&gl, expected);
    }
}

#[test]
fn a_sampler_object_overrides_the_texture_and_its_completeness() {
    let gl = Gl::new();
    fill(&gl, TEXTURE_2D, 0, 2, GREEN_PIXEL);
    let sampler = gl.name(Gl::gen_samplers);
    assert_eq!(gl.is_sampler(sampler), TRUE);
    gl.bind_sampler(0, sampler);
    expect_sampled(&gl, BLACK_PIXEL);
    gl.sampler_parameteri(sampler, TEXTURE_MIN_FILTER, LINEAR as i32);
    expect_drawn(&gl, GREEN_PIXEL);
    gl.sampler_parameteri(sampler, TEXTURE_BASE_LEVEL, 0);
    gl.expect_error(INVALID_ENUM);
    gl.delete_samplers(1, &sampler);
    expect_drawn(&gl, BLACK_PIXEL);
    gl.bind_sampler(0, sampler);
    gl.expect_error(INVALID_OPERATION);
}
