//! What GL 3.3 and ES 3.0 add to programs: unsigned uniforms, outputs, uniform blocks, geometry and feedback varyings.

use std::ptr;

use common::*;

use super::queries::active;
use super::*;

const ES_VERTEX: &str = "#version 300 es\nin vec4 position; void main() { gl_Position = position; }";
const CORE_VERTEX: &str = "#version 330\nin vec4 position; out vec3 pair[2];
    void main() { gl_Position = position; pair[0] = pair[1] = position.xyz; }";
const BLOCKS: &str = "#version 300 es
    precision highp float;
    layout(std140) uniform Colors { float unused; layout(row_major) mat2x3 matrix; vec4 color[2]; } colors[2];
    uniform uvec2 choice;
    out vec4 result;
    void main() { result = colors[1].color[choice.y]; }";

#[test]
fn blocks_report_their_layout() {
    let Some(gl) = Gl::if_offered(Api::Es(3, 0)) else { return };
    let program = gl.program(ES_VERTEX, BLOCKS);
    let names = [c"Colors.matrix", c"Colors.color[0]", c"choice", c"Colors.color[1]"].map(|name| name.as_ptr());
    let mut indices = [0; 4];
    gl.get_uniform_indices(program, 4, names.as_ptr(), indices.as_mut_ptr());
    assert_eq!(indices[3], INVALID_INDEX);
    let property = |pname| {
        let mut values = [0; 3];
        gl.get_active_uniformsiv(program, 3, indices.as_ptr(), pname, values.as_mut_ptr());
        values
    };
    assert_eq!(property(UNIFORM_OFFSET), [16, 64, -1]);
    assert_eq!(property(UNIFORM_ARRAY_STRIDE), [0, 16, -1]);
    assert_eq!(property(UNIFORM_MATRIX_STRIDE), [16, 0, -1]);
    assert_eq!(property(UNIFORM_IS_ROW_MAJOR), [1, 0, 0]);
    assert_eq!(gl.uniform(program, "Colors.color"), -1);

    let blocks = [c"Colors", c"Colors[1]", c"colors"].map(|name| gl.get_uniform_block_index(program, name.as_ptr()));
    assert_eq!(blocks, [0, 1, INVALID_INDEX]);
    let mut size = 0;
    gl.get_active_uniform_blockiv(program, 1, UNIFORM_BLOCK_DATA_SIZE, &mut size);
    assert_eq!(size, 96);
    gl.expect_no_error();
}

#[test]
fn a_block_reads_the_buffer_at_its_binding_or_else_zeros() {
    let Some(gl) = Gl::if_offered(Api::Es(3, 0)) else { return };
    let program = gl.program(ES_VERTEX, BLOCKS);
    for (binding, color) in [(3, [1.0, 0.0, 0.0, 1.0]), (4, [0.0, 1.0, 0.0, 1.0_f32])] {
        let rows = [[0.5; 4], [0.5; 4], [0.5; 4], [0.5; 4], [0.5; 4], color];
        gl.bind_buffer_base(UNIFORM_BUFFER, binding, gl.buffer(UNIFORM_BUFFER, &rows));
    }
    gl.uniform_2ui(gl.uniform(program, "choice"), u32::MAX, 1);
    for (binding, color) in [(3, RED_PIXEL), (5, CLEAR_PIXEL), (4, GREEN_PIXEL)] {
        gl.uniform_block_binding(program, 1, binding);
        expect_draws(&gl, color);
    }
    gl.uniform_block_binding(program, 2, 0);
    gl.expect_error(INVALID_VALUE);
    gl.uniform_block_binding(program, 1, gl.integer(MAX_UNIFORM_BUFFER_BINDINGS) as u32);
    gl.expect_error(INVALID_VALUE);

    let mut choice = [0; 2];
    gl.get_uniformuiv(program, gl.uniform(program, "choice"), choice.as_mut_ptr());
    assert_eq!(choice, [u32::MAX, 1]);
}

#[test]
fn outputs_are_bound_by_name() {
    let Some(gl) = Gl::if_offered(Api::Core(3, 3)) else { return };
    let program =
        gl.program(CORE_VERTEX, "#version 330\nout vec4 one, two[2]; void main() { one = two[0] = two[1] = vec4(1); }");
    gl.bind_frag_data_location(program, 3, c"one".as_ptr());
    gl.bind_frag_data_location(program, 1, c"two".as_ptr());
    gl.link_program(program);
    let locations =
        [c"one", c"two", c"two[1]", c"two[2]"].map(|name| gl.get_frag_data_location(program, name.as_ptr()));
    assert_eq!((locations, gl.get_frag_data_index(program, c"one".as_ptr())), ([3, 1, 2, -1], 0));
    gl.bind_frag_data_location_indexed(program, 0, 2, c"one".as_ptr());
    gl.expect_error(INVALID_VALUE);
}

#[test]
fn a_geometry_stage_is_reported_and_needs_a_vertex_stage() {
    let Some(gl) = Gl::if_offered(Api::Core(3, 3)) else { return };
    let geometry = "#version 330\nlayout(triangles) in; layout(triangle_strip, max_vertices = 3) out; uniform vec4 tint; out vec4 color;
        void main() { for (int i = 0; i < 3; i++) { gl_Position = gl_in[i].gl_Position; color = tint; EmitVertex(); } }";
    let fragment = "#version 330\nin vec4 color; out vec4 result; void main() { result = color; }";
    let shaders = [(VERTEX_SHADER, CORE_VERTEX), (GEOMETRY_SHADER, geometry), (FRAGMENT_SHADER, fragment)];
    let shaders = shaders.map(|(kind, source)| gl.shader(kind, source));
    assert!(gl.try_link(&shaders[1..]).unwrap_err().contains("needs a vertex shader"));
    let program = gl.try_link(&shaders).unwrap();
    let layout = [GEOMETRY_INPUT_TYPE, GEOMETRY_OUTPUT_TYPE, GEOMETRY_VERTICES_OUT]
        .map(|pname| program_integer(&gl, program, pname));
    assert_eq!(layout, [TRIANGLES as i32, TRIANGLE_STRIP as i32, 3]);
    gl.use_program(program);
    gl.uniform_4f(gl.uniform(program, "tint"), 0.0, 0.0, 1.0, 1.0);
    expect_draws(&gl, BLUE_PIXEL);

    program_integer(&gl, gl.try_link(&shaders[..1]).unwrap(), GEOMETRY_VERTICES_OUT);
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn a_program_that_feedback_records_can_be_neither_linked_nor_replaced() {
    let Some(gl) = Gl::if_offered(Api::Core(3, 3)) else { return };
    let program = gl.try_link(&[gl.shader(VERTEX_SHADER, CORE_VERTEX)]).unwrap();
    gl.transform_feedback_varyings(
        program,
        2,
        [c"pair".as_ptr(), c"gl_Position".as_ptr()].as_ptr(),
        INTERLEAVED_ATTRIBS,
    );
    assert_eq!(program_integer(&gl, program, TRANSFORM_FEEDBACK_VARYINGS), 0);
    gl.link_program(program);
    let varyings = active(&gl, program, TRANSFORM_FEEDBACK_VARYINGS, Gl::get_transform_feedback_varying);
    assert_eq!(varyings, [("gl_Position".into(), 1, FLOAT_VEC4), ("pair".into(), 2, FLOAT_VEC3)]);

    gl.use_program(program);
    gl.bind_buffer_base(TRANSFORM_FEEDBACK_BUFFER, 0, gl.buffer(TRANSFORM_FEEDBACK_BUFFER, &[0_u32; 64]));
    gl.begin_transform_feedback(POINTS);
    gl.expect_no_error();
    for command in [Gl::link_program, Gl::use_program] {
        command(&gl, program);
        gl.expect_error(INVALID_OPERATION);
    }
    gl.end_transform_feedback();
    gl.transform_feedback_varyings(program, 0, ptr::null(), SEPARATE_ATTRIBS);
    gl.link_program(program);
    gl.expect_no_error();
    assert_eq!(program_integer(&gl, program, TRANSFORM_FEEDBACK_BUFFER_MODE), SEPARATE_ATTRIBS as i32);
}

#[test]
fn the_raster_position_is_computed_with_uniform_blocks() {
    let Some(gl) = Gl::if_offered(Api::Compatibility(3, 1)) else { return };
    let vertex =
        "#version 140\nuniform Shift { vec4 unused, shift; }; void main() { gl_Position = gl_Vertex + shift; }";
    gl.program(vertex, GREEN_SHADER);
    let buffer = gl.buffer(UNIFORM_BUFFER, &[[9.0_f32; 4], [0.5, -0.5, 0.0, 0.0]]);
    gl.bind_buffer_base(UNIFORM_BUFFER, 0, buffer);
    gl.raster_pos_2f(0.0, 0.0);
    assert_eq!(gl.floats::<4>(CURRENT_RASTER_POSITION), [48.0, 16.0, 0.5, 1.0]);
}
