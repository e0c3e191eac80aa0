//! Defining and changing images, mipmaps, and what they cost.

use super::*;

#[test]
fn bad_definitions_give_their_errors() {
    let gl = Gl::new();
    let largest = gl.integer(MAX_TEXTURE_SIZE);
    for (target, level, internal, [width, height], border, format, kind, error) in [
        (TEXTURE_3D, 0, RGBA, [1, 1], 0, RGBA, UNSIGNED_BYTE, INVALID_ENUM),
        (TEXTURE_CUBE_MAP, 0, RGBA, [1, 1], 0, RGBA, UNSIGNED_BYTE, INVALID_ENUM),
        (TEXTURE_2D, -1, RGBA, [1, 1], 0, RGBA, UNSIGNED_BYTE, INVALID_VALUE),
        (TEXTURE_RECTANGLE, 1, RGBA, [1, 1], 0, RGBA, UNSIGNED_BYTE, INVALID_VALUE),
        (TEXTURE_2D, 0, 5, [1, 1], 0, RGBA, UNSIGNED_BYTE, INVALID_VALUE),
        (TEXTURE_2D, 0, RGBA, [i32::MIN, 1], 1, RGBA, UNSIGNED_BYTE, INVALID_VALUE),
        (TEXTURE_2D, 1, RGBA, [largest, 1], 0, RGBA, UNSIGNED_BYTE, INVALID_VALUE),
        (TEXTURE_2D, 0, RGBA, [8, 8], 2, RGBA, UNSIGNED_BYTE, INVALID_VALUE),
        (TEXTURE_CUBE_MAP_NEGATIVE_Y, 0, RGBA, [2, 1], 0, RGBA, UNSIGNED_BYTE, INVALID_VALUE),
        (TEXTURE_2D, 0, RGBA, [1, 1], 0, RGBA, UNSIGNED_SHORT_5_6_5, INVALID_OPERATION),
        (TEXTURE_2D, 0, RGBA, [1, 1], 0, RGBA, BITMAP, INVALID_ENUM),
        (TEXTURE_2D, 0, RGBA, [1, 1], 0, DEPTH_COMPONENT, FLOAT, INVALID_OPERATION),
        (TEXTURE_2D, 0, DEPTH_COMPONENT, [1, 1], 0, RED, FLOAT, INVALID_OPERATION),
    ] {
        gl.tex_image_2d(target, level, internal as i32, width, height, border, format, kind, null());
        gl.expect_error(error);
    }
    assert_eq!(level_parameter(&gl, TEXTURE_2D, 0, TEXTURE_WIDTH), 0);
}

#[test]
fn a_proxy_answers_with_its_size_and_no_error() {
    let gl = Gl::new();
    for (width, answer) in [(64, 64), (gl.integer(MAX_TEXTURE_SIZE) * 2, 0)] {
        gl.tex_image_2d(PROXY_TEXTURE_2D, 0, RGB8 as i32, width, 4, 0, RGB, UNSIGNED_BYTE, null());
        assert_eq!(level_parameter(&gl, PROXY_TEXTURE_2D, 0, TEXTURE_WIDTH), answer);
    }
    gl.expect_no_error();
    assert_eq!(level_parameter(&gl, TEXTURE_2D, 0, TEXTURE_WIDTH), 0);
}

#[test]
fn a_change_must_lie_inside_a_defined_image() {
    let gl = Gl::new();
    let change = |level, x, width| {
        gl.tex_sub_image_2d(TEXTURE_2D, level, x, 1, width, 1, RGBA, UNSIGNED_BYTE, [GREEN_PIXEL; 2].as_ptr().cast());
    };
    fill(&gl, TEXTURE_2D, 0, 2, RED_PIXEL);
    for (level, x, width, error) in
        [(1, 0, 1, INVALID_OPERATION), (0, 1, 2, INVALID_VALUE), (0, i32::MAX, 2, INVALID_VALUE)]
    {
        change(level, x, width);
        gl.expect_error(error);
    }
    change(0, 1, 1);
    change(0, 2, 0);
    assert_eq!(texels(&gl, TEXTURE_2D, 0, 4), [RED_PIXEL, RED_PIXEL, RED_PIXEL, GREEN_PIXEL]);
}

#[test]
fn a_border_counts_for_sizes_and_offsets() {
    let gl = Gl::new();
    new_texture(&gl, TEXTURE_2D);
    gl.tex_image_2d(TEXTURE_2D, 0, RGBA as i32, 3, 3, 1, RGBA, UNSIGNED_BYTE, [RED_PIXEL; 9].as_ptr().cast());
    let corner = [BLUE_PIXEL, BLUE_PIXEL, BLUE_PIXEL, GREEN_PIXEL];
    gl.tex_sub_image_2d(TEXTURE_2D, 0, -1, -1, 2, 2, RGBA, UNSIGNED_BYTE, corner.as_ptr().cast());
    assert_eq!([TEXTURE_WIDTH, TEXTURE_BORDER].map(|name| level_parameter(&gl, TEXTURE_2D, 0, name)), [3, 1]);
    let [r, g, b] = [RED_PIXEL, GREEN_PIXEL, BLUE_PIXEL];
    assert_eq!(texels(&gl, TEXTURE_2D, 0, 9), [b, b, r, b, g, r, r, r, r]);
    expect_sampled(&gl, GREEN_PIXEL);
    gl.clear_color(1.0, 1.0, 1.0, 1.0);
    gl.clear(COLOR_BUFFER_BIT);
    gl.copy_tex_sub_image_2d(TEXTURE_2D, 0, 1, -1, 0, 0, 1, 2);
    assert_eq!(texels(&gl, TEXTURE_2D, 0, 9), [b, b, WHITE_PIXEL, b, g, WHITE_PIXEL, r, r, r]);
}

#[test]
fn a_border_of_one_colour_is_sampled_and_any_other_continues_the_edge() {
    let gl = Gl::new();
    let mut image = [BLUE_PIXEL; 9];
    image[4] = GREEN_PIXEL;
    new_texture(&gl, TEXTURE_2D);
    set(&gl, TEXTURE_2D, TEXTURE_WRAP_S, CLAMP_TO_BORDER);
    gl.tex_image_2d(TEXTURE_2D, 0, RGBA as i32, 3, 3, 1, RGBA, UNSIGNED_BYTE, image.as_ptr().cast());
    use_lookup(&gl, "sampler2D", "texture2D(image, vec2(-1.0, 0.5))");
    expect_drawn(&gl, BLUE_PIXEL);
    gl.tex_sub_image_2d(TEXTURE_2D, 0, 1, 1, 1, 1, RGBA, UNSIGNED_BYTE, RED_PIXEL.as_ptr().cast());
    expect_drawn(&gl, GREEN_PIXEL);
}

#[test]
fn levels_can_come_in_any_order_and_outlive_a_wrong_base() {
    const COLORS: [Pixel; 3] = [RED_PIXEL, GREEN_PIXEL, BLUE_PIXEL];
    let gl = Gl::new();
    for order in [[0, 1, 2], [2, 1, 0], [1, 0, 2], [2, 0, 1]] {
        new_texture(&gl, TEXTURE_2D);
        order.into_iter().for_each(|level| fill(&gl, TEXTURE_2D, level, 4 >> level, COLORS[level as usize]));
        set(&gl, TEXTURE_2D, TEXTURE_MIN_FILTER, NEAREST_MIPMAP_NEAREST);
        fill(&gl, TEXTURE_2D, 0, 16, WHITE_PIXEL);
        expect_sampled(&gl, BLACK_PIXEL);
        fill(&gl, TEXTURE_2D, 0, 4, COLORS[0]);
        for (level, color) in COLORS.into_iter().enumerate() {
            gl.tex_parameterf(TEXTURE_2D, TEXTURE_MIN_LOD, level as f32);
            expect_drawn(&gl, color);
        }
    }
}

#[test]
fn the_base_and_maximum_levels_decide_what_must_be_there() {
    let gl = Gl::new();
    fill(&gl, TEXTURE_2D, 3, 8, GREEN_PIXEL);
    set(&gl, TEXTURE_2D, TEXTURE_BASE_LEVEL, 3);
    expect_sampled(&gl, BLACK_PIXEL);
    set(&gl, TEXTURE_2D, TEXTURE_MAX_LEVEL, 3);
    expect_drawn(&gl, GREEN_PIXEL);
    gl.tex_parameteri(TEXTURE_2D, TEXTURE_BASE_LEVEL, i32::MAX);
    expect_drawn(&gl, BLACK_PIXEL);
    gl.generate_mipmap(TEXTURE_2D);
    gl.expect_no_error();
}

#[test]
fn a_cube_needs_six_faces_alike() {
    let gl = Gl::new();
    new_texture(&gl, TEXTURE_CUBE_MAP);
    use_lookup(&gl, "samplerCube", "textureCube(image, vec3(0, -1, 0))");
    for face in (TEXTURE_CUBE_MAP_POSITIVE_X..=TEXTURE_CUBE_MAP_NEGATIVE_Z).rev() {
        fill(&gl, face, 0, 2, if face == TEXTURE_CUBE_MAP_NEGATIVE_Y { GREEN_PIXEL } else { RED_PIXEL });
    }
    fill(&gl, TEXTURE_CUBE_MAP_POSITIVE_Z, 0, 4, RED_PIXEL);
    expect_drawn(&gl, BLACK_PIXEL);
    gl.generate_mipmap(TEXTURE_CUBE_MAP);
    gl.expect_error(INVALID_OPERATION);
    fill(&gl, TEXTURE_CUBE_MAP_POSITIVE_Z, 0, 2, RED_PIXEL);
    expect_drawn(&gl, GREEN_PIXEL);
}

#[test]
fn generated_mipmaps_average_every_kind_of_format() {
    let gl = Gl::new();
    for (internal, format, mean) in [
        (RGBA8, LUMINANCE, 0.5),
        (INTENSITY16, LUMINANCE, 0.5),
        (RGB9_E5, LUMINANCE, 0.5),
        (SRGB8, LUMINANCE, 0.735),
        (COMPRESSED_RED_RGTC1, LUMINANCE, 0.5),
        (DEPTH_COMPONENT24, DEPTH_COMPONENT, 0.5),
    ] {
        new_texture(&gl, TEXTURE_2D);
        upload(&gl, internal, [2, 2], format, FLOAT, &[0f32, 1.0, 1.0, 0.0]);
        gl.generate_mipmap(TEXTURE_2D);
        let value = read_back::<f32>(&gl, TEXTURE_2D, 1, format, FLOAT, 1)[0];
        assert!((value - mean).abs() < 0.01, "{internal:#x} gives {value}");
    }
}

#[test]
fn automatic_mipmaps_follow_changes_to_the_base_level() {
    let gl = Gl::new();
    set(&gl, TEXTURE_2D, GENERATE_MIPMAP, 1);
    fill(&gl, TEXTURE_2D, 0, 2, BLACK_PIXEL);
    gl.tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 2, 2, RGBA, UNSIGNED_BYTE, [GREEN_PIXEL; 4].as_ptr().cast());
    assert_eq!(texels(&gl, TEXTURE_2D, 1, 1), [GREEN_PIXEL]);
}

#[test]
fn a_list_keeps_the_pixels_and_modes_of_its_compilation() {
    let gl = Gl::new();
    let mut source = [RED_PIXEL, GREEN_PIXEL];
    gl.pixel_storei(UNPACK_SKIP_PIXELS, 1);
    gl.new_list(1, COMPILE);
    upload(&gl, RGBA, [1, 1], RGBA, UNSIGNED_BYTE, &source);
    gl.tex_image_2d(PROXY_TEXTURE_2D, 0, RGBA as i32, 8, 8, 0, RGBA, UNSIGNED_BYTE, null());
    gl.end_list();
    assert_eq!([TEXTURE_2D, PROXY_TEXTURE_2D].map(|target| level_parameter(&gl, target, 0, TEXTURE_WIDTH)), [0, 8]);
    source.fill(BLUE_PIXEL);
    gl.call_list(1);
    assert_eq!(texels(&gl, TEXTURE_2D, 0, 1), [GREEN_PIXEL]);
}

#[test]
fn changes_between_draws_are_ordered_and_never_wait() {
    let gl = Gl::new();
    new_texture(&gl, TEXTURE_2D);
    fill(&gl, TEXTURE_2D, 0, 1, BLACK_PIXEL);
    expect_sampled(&gl, BLACK_PIXEL);
    let shade = |column: i32| [4 * column as u8, 0, 0, 255];
    let waits = gl.counted("waits", || {
        for column in 0..SIZE {
            gl.tex_sub_image_2d(TEXTURE_2D, 0, 0, 0, 1, 1, RGBA, UNSIGNED_BYTE, shade(column).as_ptr().cast());
            gl.viewport(column, 0, 1, 1);
            gl.draw_quad();
        }
    });
    assert_eq!(waits, 0);
    assert_eq!(gl.pixels(0, 0, SIZE, 1), (0..SIZE).map(shade).collect::<Vec<_>>());
}

#[test]
fn switching_textures_makes_no_pipeline_or_render_pass() {
    let gl = Gl::new();
    let textures = [RED_PIXEL, GREEN_PIXEL].map(|color| {
        let texture = new_texture(&gl, TEXTURE_2D);
        fill(&gl, TEXTURE_2D, 0, 4, color);
        expect_sampled(&gl, color);
        texture
    });
    let pipelines = gl.counter("pipelines");
    let passes = gl.counted("render_passes", || {
        for texture in textures.repeat(10) {
            gl.bind_texture(TEXTURE_2D, texture);
            gl.draw_quad();
        }
        gl.finish();
    });
    assert_eq!((passes, gl.counter("pipelines")), (1, pipelines));
    gl.expect_all(GREEN_PIXEL);
}
