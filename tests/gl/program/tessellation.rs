//! The tessellation stages, from their shaders to pixels.

use common::*;

use super::*;

const NO_VERTEX: (u32, &str) = (VERTEX_SHADER, "void main() {}");
const SHADE: (u32, &str) = (FRAGMENT_SHADER, "in vec4 shade; out vec4 color; void main() { color = shade; }");

/// An evaluation shader whose one quad covers the viewport.
fn covering(order: &str, declarations: &str, body: &str) -> String {
    format!(
        "layout(quads, {order}) in; {declarations}
        void main() {{ gl_Position = vec4(gl_TessCoord.xy * 2 - 1, 0, 1); {body} }}"
    )
}

#[track_caller]
fn expect_patch(gl: &Gl, vertices: i32, color: Pixel) {
    gl.clear(COLOR_BUFFER_BIT);
    gl.patch_parameteri(PATCH_VERTICES, vertices);
    gl.draw_arrays(PATCHES, 0, vertices);
    gl.expect_no_error();
    gl.expect_all(color);
}

#[test]
fn invocations_see_each_others_outputs_after_a_barrier() {
    let Some(gl) = core_41() else { return };
    let control = "layout(vertices = 4) out;
        in float number[]; out vec2 scratch[]; out float following[]; patch out vec4 gathered; patch out int table[4];
        void main() {
            scratch[gl_InvocationID].y = number[gl_InvocationID];
            gathered[gl_InvocationID] = number[gl_InvocationID];
            table[3 - gl_InvocationID] = gl_InvocationID + gl_PatchVerticesIn;
            gl_TessLevelOuter[gl_InvocationID] = 2;
            gl_TessLevelInner[gl_InvocationID / 2] = 3;
            barrier();
            following[gl_InvocationID] = scratch[(gl_InvocationID + 1) % 4].y;
        }";
    let evaluation = covering(
        "ccw",
        "in float following[]; patch in vec4 gathered; patch in int table[4]; uniform int one = 1; out vec4 shade;",
        "shade = vec4(gathered == vec4(10, 11, 12, 13), following[one] == 12 && following[3] == 10,
            table[one] == 7 && table[3] == 5, gl_TessLevelInner[1] == 3 && gl_PatchVerticesIn == 4);",
    );
    let vertex = (VERTEX_SHADER, "out float number; void main() { number = 10 + gl_VertexID; }");
    let program =
        program_410(&gl, &[vertex, (TESS_CONTROL_SHADER, control), (TESS_EVALUATION_SHADER, &evaluation), SHADE]);
    expect_patch(&gl, 5, WHITE_PIXEL);

    let names =
        [TESS_CONTROL_OUTPUT_VERTICES, TESS_GEN_MODE, TESS_GEN_SPACING, TESS_GEN_VERTEX_ORDER, TESS_GEN_POINT_MODE];
    assert_eq!(names.map(|pname| program_integer(&gl, program, pname) as u32), [4, QUADS, EQUAL, CCW, 0]);
    program_integer(&gl, program, GEOMETRY_SHADER_INVOCATIONS);
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn without_a_control_shader_the_state_gives_the_patch_and_its_levels() {
    let Some(gl) = core_41() else { return };
    let evaluation = "layout(isolines, point_mode) in; in int number[]; out vec2 result;
        void main() { result = vec2(gl_TessCoord.x, number[gl_PatchVerticesIn - 1]); }";
    let vertex = (VERTEX_SHADER, "out int number; void main() { number = gl_VertexID; }");
    recording_program(&gl, &[vertex, (TESS_EVALUATION_SHADER, evaluation)], &[c"result"]);
    for (vertices, segments, expected) in [(2, 1.0, &[0.0, 1.0][..]), (2, 2.0, &[0.0, 0.5, 1.0]), (7, 1.0, &[0.0, 1.0])]
    {
        gl.patch_parameteri(PATCH_VERTICES, vertices);
        gl.patch_parameterfv(PATCH_DEFAULT_OUTER_LEVEL, [1.0, segments, 1.0, 1.0].as_ptr());
        let [mut points] = recorded::<[f32; 2], 1>(&gl, POINTS, 4, || gl.draw_arrays(PATCHES, 0, vertices));
        points.retain(|point| point[1] == (vertices - 1) as f32);
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        assert_eq!(points.iter().map(|point| point[0]).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn the_vertex_order_decides_which_way_triangles_face() {
    let Some(gl) = core_41() else { return };
    gl.enable(CULL_FACE);
    for (order, color) in [("ccw", WHITE_PIXEL), ("cw", CLEAR_PIXEL)] {
        let evaluation = covering(order, "out vec4 shade;", "shade = vec4(1);");
        program_410(&gl, &[NO_VERTEX, (TESS_EVALUATION_SHADER, &evaluation), SHADE]);
        expect_patch(&gl, 1, color);
    }
}

#[test]
fn legacy_varyings_and_clip_planes_pass_through_to_fixed_function() {
    let Some(gl) = Gl::if_offered(Api::Compatibility(4, 1)) else { return };
    let evaluation = covering("ccw", "", "gl_FrontColor = gl_in[0].gl_FrontColor; gl_ClipVertex = gl_Position;");
    let vertex = (VERTEX_SHADER, "void main() { gl_FrontColor = gl_Color; }");
    program_410(&gl, &[vertex, (TESS_EVALUATION_SHADER, &evaluation)]);
    gl.color_3f(0.0, 1.0, 0.0);
    gl.clip_plane(CLIP_PLANE2, [1.0, 0.0, 0.0, 0.0].as_ptr());
    gl.enable(CLIP_PLANE2);
    gl.patch_parameteri(PATCH_VERTICES, 1);
    gl.draw_arrays(PATCHES, 0, 1);
    gl.expect_pixel(SIZE / 4, SIZE / 2, CLEAR_PIXEL);
    gl.expect_pixel(3 * SIZE / 4, SIZE / 2, GREEN_PIXEL);
}

#[test]
fn five_separable_programs_make_a_pipeline_and_each_has_a_binary() {
    let Some(gl) = core_41() else { return };
    let control = "layout(vertices = 1) out; layout(location = 2) in float a[]; layout(location = 1) patch out float b;
        void main() { b = a[0] + 0.25; gl_TessLevelOuter = float[](1, 1, 1, 1); gl_TessLevelInner = float[](1, 1); }";
    let evaluation = covering(
        "ccw",
        "out gl_PerVertex { vec4 gl_Position; }; layout(location = 1) patch in float c; layout(location = 0) out float d;",
        "d = c + 0.25;",
    );
    let geometry = "layout(triangles) in; layout(triangle_strip, max_vertices = 3) out;
        in gl_PerVertex { vec4 gl_Position; } gl_in[]; out gl_PerVertex { vec4 gl_Position; };
        layout(location = 0) in float e[]; out vec4 shade;
        void main() {
            for (int i = 0; i < 3; i++) { gl_Position = gl_in[i].gl_Position; shade = vec4(e[i] + 0.25); EmitVertex(); }
        }";
    let pipeline = gl.name(Gl::gen_program_pipelines);
    gl.bind_program_pipeline(pipeline);
    for source in [
        (VERTEX_SHADER, "layout(location = 2) out float first; void main() { first = 0.25; }"),
        (TESS_CONTROL_SHADER, control),
        (TESS_EVALUATION_SHADER, &evaluation),
        (GEOMETRY_SHADER, geometry),
        SHADE,
    ] {
        let program = unlinked_program(&gl, &[source]);
        gl.program_parameteri(program, PROGRAM_SEPARABLE, 1);
        gl.link_program(program);
        let loaded = binary::load(&gl, gl.create_program(), &binary::binary_of(&gl, program));
        let bit = match source.0 {
            VERTEX_SHADER => VERTEX_SHADER_BIT,
            TESS_CONTROL_SHADER => TESS_CONTROL_SHADER_BIT,
            TESS_EVALUATION_SHADER => TESS_EVALUATION_SHADER_BIT,
            GEOMETRY_SHADER => GEOMETRY_SHADER_BIT,
            _ => FRAGMENT_SHADER_BIT,
        };
        gl.use_program_stages(pipeline, bit, loaded);
    }
    expect_patch(&gl, 1, WHITE_PIXEL);
    gl.use_program_stages(pipeline, TESS_EVALUATION_SHADER_BIT, 0);
    gl.draw_arrays(PATCHES, 0, 1);
    gl.expect_error(INVALID_OPERATION);
}
