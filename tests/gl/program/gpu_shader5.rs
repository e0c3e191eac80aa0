//! What GLSL 4.00 adds to the older stages: invocations, streams, bit operations, gathers and samples.

use common::*;

use super::*;

/// Draws with a fragment shader, which sees the window position in `place`, and sets `color`.
fn use_fragment_shader(gl: &Gl, declarations: &str, body: &str) -> u32 {
    let vertex =
        "in vec4 position; out vec2 place; void main() { gl_Position = position; place = position.xy * 32 + 32; }";
    let fragment = format!("in vec2 place; out vec4 color; {declarations} void main() {{ {body} }}");
    program_410(gl, &[(VERTEX_SHADER, vertex), (FRAGMENT_SHADER, &fragment)])
}

#[test]
fn each_invocation_emits_to_two_streams() {
    let Some(gl) = core_41() else { return };
    let geometry = "layout(points, invocations = 3) in; layout(points, max_vertices = 2) out;
        out int first; layout(stream = 2) out int second;
        void main() { first = 1 + gl_InvocationID; EmitVertex(); second = 10 + gl_InvocationID; EmitStreamVertex(2); }";
    let sources = [(VERTEX_SHADER, "void main() {}"), (GEOMETRY_SHADER, geometry)];
    let program = recording_program(&gl, &sources, &[c"first", c"gl_NextBuffer", c"second"]);
    assert_eq!(program_integer(&gl, program, GEOMETRY_SHADER_INVOCATIONS), 3);
    let found = recorded::<i32, 2>(&gl, POINTS, 4, || gl.draw_arrays(POINTS, 0, 1));
    assert_eq!(found, [[1, 2, 3, 0], [10, 11, 12, 0]]);

    for (names, mode) in
        [(&[c"gl_NextBuffer"; 4][..], INTERLEAVED_ATTRIBS), (&[c"gl_SkipComponents2"], SEPARATE_ATTRIBS)]
    {
        let names: Vec<_> = names.iter().map(|name| name.as_ptr()).collect();
        gl.transform_feedback_varyings(program, names.len() as i32, names.as_ptr(), mode);
        gl.expect_error(INVALID_OPERATION);
    }
}

#[test]
fn recording_resumes_across_a_buffer_that_has_no_output() {
    let Some(gl) = core_41() else { return };
    let vertex = "out int first, second; void main() { first = gl_VertexID; second = -gl_VertexID; }";
    recording_program(&gl, &[(VERTEX_SHADER, vertex)], &[c"first", c"gl_NextBuffer", c"gl_NextBuffer", c"second"]);
    let found = recorded::<i32, 3>(&gl, POINTS, 2, || {
        gl.draw_arrays(POINTS, 1, 1);
        gl.finish();
        gl.draw_arrays(POINTS, 2, 1);
    });
    assert_eq!(found, [[1, 2], [0, 0], [-1, -2]]);
}

#[test]
fn bit_operations_keep_to_the_sign_of_their_operands() {
    let Some(gl) = core_41() else { return };
    let vertex = "uniform int bits = -256; out ivec4 a; out ivec4 b;
        void main() {
            int low; uint high, unused;
            a = ivec4(findMSB(bits), findMSB(uint(bits)), findLSB(bits), bitCount(bits));
            b.xy = ivec2(bitfieldExtract(bits, 6, 4), bitfieldExtract(bitfieldInsert(uint(bits), 1u, 6, 1), 6, 4));
            imulExtended(bits, 1 << 30, b.z, low);
            umulExtended(uint(bits), 2u, high, unused);
            b.w = int(high);
        }";
    recording_program(&gl, &[(VERTEX_SHADER, vertex)], &[c"a", c"b"]);
    let [found] = recorded::<i32, 1>(&gl, POINTS, 8, || gl.draw_arrays(POINTS, 0, 1));
    assert_eq!(found, [7, 31, 8, 24, -4, 13, -64, 1]);
}

#[test]
fn a_gather_takes_one_component_of_four_texels_of_any_sampler() {
    let Some(gl) = core_41() else { return };
    let program = use_fragment_shader(
        &gl,
        "uniform sampler2D images[2]; uniform int one = 1;",
        "color = textureGatherOffset(images[one], vec2(0, 0.5), ivec2(one, 0), 1);
        color.a *= textureQueryLod(images[1], place * 4).y / 3;",
    );
    gl.uniform_1i(gl.uniform(program, "images[1]"), 1);
    gl.active_texture(TEXTURE1);
    let texels = [40, 80, 120, 160].map(|green| [0, green, 0, 0_u8]);
    gl.tex_image_2d(TEXTURE_2D, 0, RGBA8 as i32, 2, 2, 0, RGBA, UNSIGNED_BYTE, texels.as_ptr().cast());
    gl.generate_mipmap(TEXTURE_2D);
    expect_draws(&gl, [120, 160, 80, 40]);
}

#[test]
fn without_multisampling_a_fragment_is_one_sample_at_its_centre() {
    let Some(gl) = core_41() else { return };
    use_fragment_shader(
        &gl,
        "",
        "vec2 moved = interpolateAtOffset(place, vec2(0.25, -0.25)) - gl_FragCoord.xy;
        color = vec4(gl_SampleID == 0 && gl_NumSamples == 1 && gl_SampleMaskIn[0] == 1, gl_SamplePosition == vec2(0.5),
            distance(interpolateAtSample(place, 3), gl_FragCoord.xy) < 0.01, distance(moved, vec2(0.25, -0.25)) < 0.01);
        gl_SampleMask[0] = 0;",
    );
    expect_draws(&gl, WHITE_PIXEL);
}

#[test]
fn each_sample_is_shaded_and_masked_on_its_own() {
    let Some(gl) = core_41() else { return };
    let [framebuffer, samples] = [Gl::gen_framebuffers, Gl::gen_renderbuffers].map(|generate| gl.name(generate));
    gl.bind_framebuffer(FRAMEBUFFER, framebuffer);
    gl.bind_renderbuffer(RENDERBUFFER, samples);
    gl.renderbuffer_storage_multisample(RENDERBUFFER, 4, RGBA8, SIZE, SIZE);
    gl.framebuffer_renderbuffer(FRAMEBUFFER, COLOR_ATTACHMENT0, RENDERBUFFER, samples);
    gl.clear(COLOR_BUFFER_BIT);
    use_fragment_shader(
        &gl,
        "",
        "color = vec4(gl_SampleID == 0, gl_SampleID > 0, gl_NumSamples == 4, gl_SamplePosition != vec2(0.5));
        gl_SampleMask[0] = 7;",
    );
    gl.draw_quad();
    gl.bind_framebuffer(DRAW_FRAMEBUFFER, 0);
    gl.blit_framebuffer(0, 0, SIZE, SIZE, 0, 0, SIZE, SIZE, COLOR_BUFFER_BIT, NEAREST);
    gl.bind_framebuffer(FRAMEBUFFER, 0);
    gl.expect_all([64, 128, 191, 191]);
}
