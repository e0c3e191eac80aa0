//! What real GPUs lack and software drivers have: each test takes some of that away.

use std::ptr;

use common::*;

use crate::TRUSTED_SHADERS;

fn count(gl: &Gl, target: u32, stream: u32, work: impl FnOnce()) -> u32 {
    let (query, mut result) = (gl.name(Gl::gen_queries), 0);
    gl.begin_query_indexed(target, stream, query);
    work();
    gl.end_query_indexed(target, stream);
    gl.get_query_objectuiv(query, QUERY_RESULT, &mut result);
    result
}

/// Links the program again to record one output, into a buffer with room for four vectors.
fn record(gl: &Gl, program: u32, name: &std::ffi::CStr) {
    gl.transform_feedback_varyings(program, 1, &name.as_ptr(), INTERLEAVED_ATTRIBS);
    gl.link_program(program);
    gl.use_program(program);
    gl.bind_buffer_base(TRANSFORM_FEEDBACK_BUFFER, 0, gl.buffer(TRANSFORM_FEEDBACK_BUFFER, &[[9f32; 4]; 4]));
}

#[test]
fn a_phone_gets_only_the_versions_whose_limits_it_meets() {
    in_own_process(&[("TACHYLITE_PROFILE", "phone")], || {
        let gl = Gl::new();
        assert!(gl.string(VERSION).starts_with("2.1") && gl.integer(MAX_DRAW_BUFFERS) == 4);
        assert!(Gl::if_offered(Api::Compatibility(3, 0)).is_none() && Gl::if_offered(Api::Es(2, 0)).is_some());
    });
}

#[test]
fn amd_keeps_24_bit_depth_and_stencil_in_another_format() {
    in_own_process(&[("TACHYLITE_PROFILE", "amd")], || {
        let (gl, mut read) = (Gl::new(), 0u32);
        gl.bind_texture(TEXTURE_2D, gl.name(Gl::gen_textures));
        let (given, format, kind) = (0x89ab_cd12_u32, DEPTH_STENCIL, UNSIGNED_INT_24_8);
        gl.tex_image_2d(TEXTURE_2D, 0, DEPTH24_STENCIL8 as i32, 1, 1, 0, format, kind, ptr::from_ref(&given).cast());
        gl.get_tex_image(TEXTURE_2D, 0, format, kind, ptr::from_mut(&mut read).cast());
        assert_eq!(read, given);
    });
}

#[test]
fn primitives_are_counted_under_discard_and_in_streams_as_on_intel() {
    in_own_process(&[("TACHYLITE_DISABLE", "generated_with_discard,generated_in_streams"), TRUSTED_SHADERS], || {
        let Some(gl) = Gl::if_offered(Api::Compatibility(4, 1)) else { return };
        gl.enable(RASTERIZER_DISCARD);
        assert_eq!(count(&gl, PRIMITIVES_GENERATED, 0, || gl.rectf(-1.0, -1.0, 1.0, 1.0)), 2);
        gl.disable(RASTERIZER_DISCARD);
        gl.expect_all(CLEAR_PIXEL);
        gl.rectf(-1.0, -1.0, 1.0, 1.0);
        gl.expect_all(WHITE_PIXEL);

        let geometry = "#version 400
            layout(points) in; layout(points, max_vertices = 1) out; layout(stream = 1) out vec4 later;
            void main() { later = vec4(1.0); EmitStreamVertex(1); }";
        let stages = [gl.shader(VERTEX_SHADER, "#version 400\nvoid main() {}"), gl.shader(GEOMETRY_SHADER, geometry)];
        record(&gl, gl.try_link(&stages).unwrap(), c"later");
        gl.begin_transform_feedback(POINTS);
        let draw = || assert_eq!(count(&gl, PRIMITIVES_GENERATED, 1, || gl.draw_arrays(POINTS, 0, 6)), 6);
        assert_eq!(count(&gl, TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, 1, draw), 4);
        gl.end_transform_feedback();
    });
}

#[test]
fn an_outline_that_the_host_assembles_is_recorded_as_its_triangle() {
    in_own_process(&[("TACHYLITE_PROFILE", "phone"), TRUSTED_SHADERS], || {
        let gl = Gl::new();
        if !gl.has_extension("GL_EXT_transform_feedback") {
            return;
        }
        let program =
            gl.program("void main() { gl_Position = gl_Vertex; }", "void main() { gl_FragColor = vec4(1.0); }");
        record(&gl, program, c"gl_Position");
        let corners = [[-0.9f32, -0.9, 0.0, 1.0], [0.9, -0.9, 0.0, 1.0], [0.0, 0.9, 0.0, 1.0], [9.0; 4]];
        gl.enable_client_state(VERTEX_ARRAY);
        gl.vertex_pointer(4, FLOAT, 0, corners.as_ptr().cast());
        gl.polygon_mode(FRONT_AND_BACK, LINE);
        gl.begin_transform_feedback(TRIANGLES);
        assert_eq!(count(&gl, PRIMITIVES_GENERATED, 0, || gl.draw_arrays(TRIANGLES, 0, 3)), 1);
        gl.end_transform_feedback();
        let mut recorded = [[0f32; 4]; 4];
        gl.get_buffer_sub_data(TRANSFORM_FEEDBACK_BUFFER, 0, 64, recorded.as_mut_ptr().cast());
        assert_eq!(recorded, corners);
        gl.expect_pixel(SIZE / 2, SIZE / 2, CLEAR_PIXEL);
        assert!(gl.pixels(0, SIZE / 2, SIZE, 1).contains(&WHITE_PIXEL));
    });
}

#[test]
fn a_shader_normalizes_the_16_bit_texel_buffers_that_a_device_lacks() {
    in_own_process(&[("TACHYLITE_DISABLE", "unorm16_texel_buffers")], || {
        let Some(gl) = Gl::if_offered(Api::Compatibility(3, 1)) else { return };
        gl.program(
            "#version 140\nin vec4 position; void main() { gl_Position = position; }",
            "#version 140\nuniform samplerBuffer image; out vec4 color;
            void main() { color = texelFetch(image, textureSize(image) - 1); }",
        );
        gl.bind_texture(TEXTURE_BUFFER, gl.name(Gl::gen_textures));
        let buffer = gl.buffer(TEXTURE_BUFFER, &[0x1010u16, 0x2020, 0x3030, 0x4040]);
        for (internal, expected) in [
            (R16, [0x40, 0, 0, 0xff]),
            (RG16, [0x30, 0x40, 0, 0xff]),
            (RGBA16, [0x10, 0x20, 0x30, 0x40]),
            (ALPHA16, [0, 0, 0, 0x40]),
            (LUMINANCE16, [0x40, 0x40, 0x40, 0xff]),
            (LUMINANCE16_ALPHA16, [0x30, 0x30, 0x30, 0x40]),
        ] {
            gl.tex_buffer(TEXTURE_BUFFER, internal, buffer);
            gl.draw_quad();
            gl.expect_all(expected);
        }
    });
}

#[test]
fn bare_vulkan_has_glsl_130_and_integer_textures() {
    in_own_process(&[("TACHYLITE_DISABLE", "all")], || {
        let gl = Gl::new();
        assert!(gl.string(VERSION).starts_with("2.1") && gl.has_extension("GL_EXT_texture_integer"));
        assert_eq!(gl.string(SHADING_LANGUAGE_VERSION), "1.30");
        let program = gl.program(
            "#version 130\nin vec4 corner; void main() { gl_Position = corner; }",
            "#version 130\nuniform usampler2D image; uniform uint added; out uvec4 sum;
            void main() { sum = texelFetch(image, ivec2(0), 0) + added; }",
        );
        gl.bind_frag_data_location(program, 0, c"sum".as_ptr());
        gl.uniform_1ui(gl.uniform(program, "added"), 1 << 31);
        let texture = |texel: [u32; 4]| {
            let name = gl.name(Gl::gen_textures);
            gl.bind_texture(TEXTURE_2D, name);
            gl.tex_parameteri(TEXTURE_2D, TEXTURE_MIN_FILTER, NEAREST as i32);
            gl.tex_parameteri(TEXTURE_2D, TEXTURE_MAG_FILTER, NEAREST as i32);
            gl.tex_image_2d(TEXTURE_2D, 0, RGBA32UI as i32, 1, 1, 0, RGBA_INTEGER, UNSIGNED_INT, texel.as_ptr().cast());
            name
        };
        gl.bind_framebuffer(FRAMEBUFFER, gl.name(Gl::gen_framebuffers));
        gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, texture([0; 4]), 0);
        texture([1, 2, 3, 4]);
        gl.draw_quad();
        let mut sum = [0u32; 4];
        gl.read_pixels(0, 0, 1, 1, RGBA_INTEGER, UNSIGNED_INT, sum.as_mut_ptr().cast());
        gl.expect_no_error();
        assert_eq!(sum, [1, 2, 3, 4].map(|value| value + (1 << 31)));
    });
}

#[test]
fn extensions_bring_their_enums_to_a_phone_that_stops_at_gl_21() {
    in_own_process(&[("TACHYLITE_PROFILE", "phone")], || {
        let gl = Gl::new();
        if gl.has_extension("GL_EXT_transform_feedback") {
            gl.enable(RASTERIZER_DISCARD);
            gl.rectf(-1.0, -1.0, 1.0, 1.0);
            gl.expect_all(CLEAR_PIXEL);
        }
        let (given, kind, mut read) = (0x0102_0304_u32, UNSIGNED_INT_8_8_8_8, [0u8; 4]);
        gl.tex_image_2d(TEXTURE_2D, 0, RGBA8UI as i32, 1, 1, 0, RGBA_INTEGER, kind, ptr::from_ref(&given).cast());
        gl.get_tex_image(TEXTURE_2D, 0, RGBA_INTEGER, UNSIGNED_BYTE, read.as_mut_ptr().cast());
        gl.expect_no_error();
        assert_eq!((read, gl.integer(RGBA_INTEGER_MODE_EXT)), ([1, 2, 3, 4], 0));
    });
}
