//! What shaders compute on the device, and the state that their variants carry out.

use common::*;

const VERTEX: &str = "attribute vec4 position; void main() { gl_Position = position; }";
const CENTER: i32 = SIZE / 2;

/// Draws green where `condition` holds after `statements`. The uniform `zero` hides values from the compiler.
#[track_caller]
fn expect_true(gl: &Gl, declarations: &str, statements: &str, condition: &str) {
    let main = format!("{statements} gl_FragColor = ({condition}) ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1);");
    gl.program(VERTEX, &format!("#version 120\nuniform int zero; {declarations} void main() {{ {main} }}"));
    gl.draw_quad();
    gl.expect_all(GREEN_PIXEL);
}

fn draw_point(gl: &Gl, size: f32) {
    gl.point_size(size);
    gl.begin(POINTS);
    gl.vertex_2f(0.0, 0.0);
    gl.end();
}

#[test]
fn indices_out_of_range_stay_inside_their_array() {
    let statements = "float a[3] = float[](1.0, 2.0, 3.0); float after = 7.0; a[zero + 1000000] = 5.0;";
    let condition = "a[zero - 9] == 5.0 && after == 7.0 && table[zero + 100000].x == 0.0";
    expect_true(&Gl::new(), "uniform vec4 table[40];", statements, condition);
}

#[test]
fn integer_division_never_traps() {
    expect_true(&Gl::new(), "", "int least = zero - 2147483647 - 1;", "7 / zero == 7 && least / (zero - 1) == least");
}

#[test]
fn a_remainder_has_the_sign_of_its_dividend() {
    let condition = "(ivec4(-7, 7, -7, 7) + zero) % (ivec4(3, -3, -3, 0) + zero) == ivec4(-1, 1, -1, 0)";
    expect_true(&Gl::new(), "", "", condition);
}

#[test]
fn unwritten_variables_are_zero() {
    expect_true(&Gl::new(), "mat3 global;", "vec4 local[2];", "local[zero + 1] == vec4(0) && global == mat3(0)");
}

#[test]
fn nan_differs_from_itself() {
    expect_true(&Gl::new(), "uniform float a, b;", "float first = a / a, second = b / b;", "first != second");
}

#[test]
fn uniform_arrays_of_every_row_size_take_dynamic_indices() {
    let declarations = "
        uniform float pad = 9.0;
        uniform float ones[3] = float[](1.0, 2.0, 3.0);
        uniform vec2 twos[3] = vec2[](vec2(1, 2), vec2(3, 4), vec2(5, 6));
        uniform mat3 threes[8] = mat3[](mat3(1), mat3(2), mat3(3), mat3(4), mat3(5), mat3(6), mat3(7), mat3(8));
        uniform mat2 squares[20] = mat2[](
            mat2(0), mat2(1, 2, 3, 4), mat2(0), mat2(0), mat2(0), mat2(0), mat2(0), mat2(0), mat2(0), mat2(0),
            mat2(0), mat2(0), mat2(0), mat2(0), mat2(0), mat2(0), mat2(0), mat2(0), mat2(0), mat2(0));";
    let condition = "pad == 9.0 && ones[i] == 2.0 && twos[i + 1] == vec2(5, 6)
        && threes[i + 6][i] == vec3(0, 8, 0) && squares[i][i] == vec2(3, 4)";
    expect_true(&Gl::new(), declarations, "int i = zero + 1;", condition);
}

#[test]
fn varyings_that_share_locations_keep_their_values() {
    let gl = Gl::new();
    let declarations = "varying vec3 triples[19]; varying vec2 pair; varying float single;";
    let vertex = "for (int i = 0; i < 19; i++) triples[i] = vec3(i, i + 20, i + 40);
        pair = vec2(-1, -2); single = -3.0; gl_Position = gl_Vertex;";
    let fragment = "float error = distance(vec3(pair, single), vec3(-1, -2, -3));
        for (int i = 0; i < 19; i++) error += distance(triples[i], vec3(i, i + 20, i + 40));
        gl_FragColor = vec4(error, 1, 0, 1);";
    let [vertex, fragment] = [vertex, fragment].map(|body| format!("{declarations} void main() {{ {body} }}"));
    gl.program(&vertex, &fragment);
    gl.rectf(-1.0, -1.0, 1.0, 1.0);
    gl.expect_all(GREEN_PIXEL);
}

#[test]
fn cases_fall_through_after_empty_ones() {
    let Some(gl) = Gl::if_offered(Api::Es(3, 0)) else { return };
    let fragment = "#version 300 es
        uniform int zero; out lowp vec4 color;
        void main() {
            color = vec4(0);
            switch (zero) { case 1: case 0: color.g = 1.0; default: case 2: color.a = 1.0; break; case 3: color.r = 1.0; }
        }";
    gl.program("#version 300 es\nin vec4 position; void main() { gl_Position = position; }", fragment);
    gl.draw_quad();
    gl.expect_all(GREEN_PIXEL);
}

#[test]
fn the_alpha_reference_is_a_uniform_and_not_a_variant() {
    let gl = Gl::new();
    gl.program(VERTEX, "void main() { gl_FragColor = vec4(0, 1, 0, 2); }");
    gl.enable(ALPHA_TEST);
    gl.alpha_func(EQUAL, 0.5);
    gl.draw_quad();
    gl.expect_all(CLEAR_PIXEL);
    gl.alpha_func(EQUAL, 1.0);
    assert_eq!(gl.counted("pipelines", || gl.draw_quad()), 0);
    gl.expect_all(GREEN_PIXEL);
}

#[test]
fn clip_planes_cut_by_the_clip_vertex() {
    let gl = Gl::new();
    let vertex = "attribute vec4 position; void main() { gl_Position = position; gl_ClipVertex = position.yxzw; }";
    gl.program(vertex, "void main() { gl_FragColor = vec4(1); }");
    gl.clip_plane(CLIP_PLANE5, [1.0, 0.0, 0.0, 0.0].as_ptr());
    gl.enable(CLIP_PLANE5);
    gl.draw_quad();
    assert_eq!([gl.pixel(0, CENTER - 1), gl.pixel(0, CENTER)], [CLEAR_PIXEL, WHITE_PIXEL]);
}

#[test]
fn without_a_clip_vertex_only_old_versions_project_the_planes() {
    for (version, needs, kept) in [(120, Api::Compatibility(2, 1), 0), (130, Api::Compatibility(3, 0), SIZE - 1)] {
        let Some(gl) = Gl::if_offered(needs) else { continue };
        gl.program(&format!("#version {version}\n{VERTEX}"), "void main() { gl_FragColor = vec4(1); }");
        gl.clip_plane(CLIP_PLANE0, [1.0, 0.0, 0.0, 0.0].as_ptr());
        gl.enable(CLIP_PLANE0);
        gl.matrix_mode(PROJECTION);
        gl.scalef(-1.0, 1.0, 1.0);
        gl.draw_quad();
        assert_eq!([gl.pixel(kept, 0), gl.pixel(SIZE - 1 - kept, 0)], [WHITE_PIXEL, CLEAR_PIXEL], "{version}");
    }
}

#[test]
fn only_enabled_clip_distances_cut_in_es() {
    let gl = Gl::es2();
    let vertex = "#extension GL_APPLE_clip_distance : require
        attribute vec4 position;
        void main() { gl_Position = position; gl_ClipDistance[0] = -1.0; gl_ClipDistance[2] = position.x; }";
    gl.program(vertex, "void main() { gl_FragColor = vec4(1); }");
    gl.enable(CLIP_DISTANCE2);
    gl.draw_quad();
    assert_eq!([gl.pixel(CENTER - 1, 0), gl.pixel(CENTER, 0)], [CLEAR_PIXEL, WHITE_PIXEL]);
}

#[test]
fn back_faces_take_the_back_color_only_when_two_sided() {
    let gl = Gl::new();
    gl.program(
        "void main() { gl_Position = gl_Vertex; gl_FrontColor = vec4(3, 0, 0, 1); gl_BackColor = vec4(0, 0, 3, 1); }",
        "void main() { gl_FragColor = gl_Color * vec4(0.5, 0.5, 0.5, 1); }",
    );
    gl.rectf(1.0, -1.0, -1.0, 1.0);
    gl.expect_all([128, 0, 0, 255]);
    gl.enable(VERTEX_PROGRAM_TWO_SIDE);
    gl.rectf(1.0, -1.0, -1.0, 1.0);
    gl.expect_all([0, 0, 128, 255]);
}

#[test]
fn fragment_coordinates_follow_their_conventions() {
    let gl = Gl::new();
    let fragment = "#extension GL_ARB_fragment_coord_conventions : require
        layout(origin_upper_left, pixel_center_integer) varying vec4 gl_FragCoord;
        void main() { gl_FragColor = vec4(gl_FragCoord.xy == vec2(3, 1)); }";
    gl.program(VERTEX, fragment);
    gl.draw_quad();
    assert_eq!([gl.pixel(3, SIZE - 2), gl.pixel(3, 1)], [WHITE_PIXEL, CLEAR_PIXEL]);
}

#[test]
fn the_polygon_stipple_starts_at_the_lower_left() {
    let gl = Gl::new();
    let mut pattern = [0u8; 128];
    pattern[4] = 0b0010_0000;
    gl.polygon_stipple(pattern.as_ptr());
    gl.enable(POLYGON_STIPPLE);
    gl.rectf(-1.0, -1.0, 1.0, 1.0);
    assert_eq!([gl.pixel(2, 1), gl.pixel(34, 33)], [WHITE_PIXEL; 2]);
    assert_eq!(gl.pixels(0, 0, SIZE, SIZE).iter().filter(|&&pixel| pixel != CLEAR_PIXEL).count(), 4);
}

#[test]
fn points_are_sprites_with_either_origin_or_round() {
    let gl = Gl::new();
    if gl.floats::<2>(ALIASED_POINT_SIZE_RANGE)[1] < 32.0 {
        return;
    }
    gl.enable(POINT_SMOOTH);
    draw_point(&gl, 20.0);
    assert_eq!([gl.pixel(CENTER + 8, CENTER), gl.pixel(CENTER + 8, CENTER + 8)], [WHITE_PIXEL, CLEAR_PIXEL]);

    gl.program("void main() { gl_Position = gl_Vertex; }", "void main() { gl_FragColor = step(0.5, gl_TexCoord[0]); }");
    gl.enable(POINT_SPRITE);
    gl.tex_envi(POINT_SPRITE, COORD_REPLACE, 1);
    for (origin, expected) in [(UPPER_LEFT, BLACK_PIXEL), (LOWER_LEFT, GREEN_PIXEL)] {
        gl.point_parameteri(POINT_SPRITE_COORD_ORIGIN, origin as i32);
        draw_point(&gl, 20.0);
        gl.expect_pixel(CENTER - 8, CENTER + 8, expected);
    }
}

#[test]
fn whole_coordinates_of_a_rectangle_name_their_own_texel() {
    let gl = Gl::new();
    gl.program(
        VERTEX,
        "#extension GL_ARB_texture_rectangle : require
        uniform sampler2DRect image;
        void main() { gl_FragColor = texture2DRect(image, floor(gl_FragCoord.xy)); }",
    );
    gl.tex_parameteri(TEXTURE_RECTANGLE, TEXTURE_MIN_FILTER, NEAREST as i32);
    gl.tex_parameteri(TEXTURE_RECTANGLE, TEXTURE_MAG_FILTER, NEAREST as i32);
    for width in [41, 47, 55, 61] {
        let texels: Vec<Pixel> = (0..width as u8).map(|x| [x, 0, 0, 255]).collect();
        gl.tex_image_2d(TEXTURE_RECTANGLE, 0, RGBA as i32, width, 1, 0, RGBA, UNSIGNED_BYTE, texels.as_ptr().cast());
        gl.draw_quad();
        assert_eq!(gl.pixels(0, 0, width, 1), texels);
    }
}

#[test]
fn the_reference_of_a_fixed_point_depth_texture_is_clamped() {
    let gl = Gl::new();
    let (format, depth) = (DEPTH_COMPONENT24 as i32, [1.0f32]);
    gl.tex_image_2d(TEXTURE_2D, 0, format, 1, 1, 0, DEPTH_COMPONENT, FLOAT, depth.as_ptr().cast());
    gl.tex_parameteri(TEXTURE_2D, TEXTURE_COMPARE_MODE, COMPARE_REF_TO_TEXTURE as i32);
    expect_true(&gl, "uniform sampler2DShadow depths;", "", "shadow2D(depths, vec3(0.5, 0.5, 2.0)).r == 1.0");
}

#[test]
fn the_layer_is_ignored_by_a_framebuffer_without_layers() {
    let Some(gl) = Gl::if_offered(Api::Compatibility(3, 2)) else { return };
    let geometry = "#version 150
        layout(triangles) in; layout(triangle_strip, max_vertices = 3) out;
        void main() { for (int i = 0; i < 3; i++) { gl_Position = gl_in[i].gl_Position; gl_Layer = 5; EmitVertex(); } }";
    let fragment = "void main() { gl_FragColor = vec4(1); }";
    let stages = [(VERTEX_SHADER, VERTEX), (GEOMETRY_SHADER, geometry), (FRAGMENT_SHADER, fragment)];
    gl.use_program(gl.try_link(&stages.map(|(kind, source)| gl.shader(kind, source))).unwrap());
    gl.draw_quad();
    gl.expect_all(WHITE_PIXEL);
}

#[test]
fn the_depth_mode_alpha_spreads_only_the_old_shadow_lookups() {
    let Some(gl) = Gl::if_offered(Api::Compatibility(3, 0)) else { return };
    gl.tex_image_2d(TEXTURE_2D, 0, DEPTH_COMPONENT as i32, 1, 1, 0, DEPTH_COMPONENT, FLOAT, [1.0f32].as_ptr().cast());
    gl.tex_parameteri(TEXTURE_2D, TEXTURE_COMPARE_MODE, COMPARE_REF_TO_TEXTURE as i32);
    gl.tex_parameteri(TEXTURE_2D, DEPTH_TEXTURE_MODE, ALPHA as i32);
    let fragment = "#version 130
        uniform sampler2DShadow depths;
        void main() { gl_FragColor = shadow2D(depths, vec3(0.5)); gl_FragColor.g = texture(depths, vec3(0.5)); }";
    gl.program(VERTEX, fragment);
    gl.draw_quad();
    gl.expect_all(GREEN_PIXEL);
}

#[test]
fn a_quad_or_a_polygon_has_one_primitive_number() {
    let Some(gl) = Gl::if_offered(Api::Compatibility(3, 2)) else { return };
    gl.program(VERTEX, "#version 150\nout vec4 color; void main() { color = vec4(gl_PrimitiveID, 1, 0, 1); }");
    for mode in [QUADS, POLYGON] {
        gl.clear(COLOR_BUFFER_BIT);
        gl.begin(mode);
        for [x, y] in [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]] {
            gl.vertex_2f(x, y);
        }
        gl.end();
        gl.expect_all(GREEN_PIXEL);
    }
}
