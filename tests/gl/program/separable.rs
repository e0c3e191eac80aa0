//! `glProgramParameteri`, separable programs and program pipelines.

use common::*;

use super::*;

const WRITES_BLUE: &str = "varying vec4 other, tint;
    void main() { gl_Position = gl_Vertex; other = vec4(1.0); tint = vec4(0.0, 0.0, 1.0, 1.0); }";
const READS_TINT: &str = "varying vec4 tint; void main() { gl_FragColor = tint; }";

fn stage_program(gl: &Gl, kind: u32, source: &str) -> u32 {
    let source = std::ffi::CString::new(source).unwrap();
    let create =
        if matches!(gl.api(), Api::Es(..)) { Gl::create_shader_programv_ext } else { Gl::create_shader_programv };
    create(gl, kind, 1, &source.as_ptr())
}

fn bound_pipeline(gl: &Gl, stages: &[(u32, u32)]) -> u32 {
    let pipeline = gl.name(Gl::gen_program_pipelines);
    stages.iter().for_each(|&(bits, program)| gl.use_program_stages(pipeline, bits, program));
    gl.bind_program_pipeline(pipeline);
    pipeline
}

fn pipeline_integer(gl: &Gl, pipeline: u32, pname: u32) -> i32 {
    let mut value = -1;
    gl.get_program_pipelineiv(pipeline, pname, &mut value);
    value
}

/// A separable program with both stages, not in use.
fn whole_program(gl: &Gl) -> u32 {
    let program = gl.program(PASS_POSITION, GREEN_SHADER);
    gl.use_program(0);
    gl.program_parameteri(program, PROGRAM_SEPARABLE, 1);
    gl.link_program(program);
    program
}

#[test]
fn parameters_start_false_and_take_effect_at_the_next_link() {
    let gl = Gl::new();
    let program = gl.program(PASS_POSITION, GREEN_SHADER);
    let pnames = [PROGRAM_SEPARABLE, PROGRAM_BINARY_RETRIEVABLE_HINT];
    let values = || pnames.map(|pname| program_integer(&gl, program, pname));
    assert_eq!(values(), [0, 0]);
    pnames.into_iter().for_each(|pname| gl.program_parameteri(program, pname, 1));
    assert_eq!(values(), [1, 0]);
    bound_pipeline(&gl, &[(ALL_SHADER_BITS, program)]);
    gl.expect_error(INVALID_OPERATION);
    gl.link_program(program);
    assert_eq!(values(), [1, 1]);
    bound_pipeline(&gl, &[(ALL_SHADER_BITS, program)]);
    gl.expect_no_error();
}

#[test]
fn a_bad_parameter_gives_the_error_of_the_specification() {
    let gl = Gl::new();
    let (program, shader) = (gl.create_program(), gl.create_shader(VERTEX_SHADER));
    for (name, pname, value, error) in [
        (program, LINK_STATUS, 1, INVALID_ENUM),
        (program, PROGRAM_SEPARABLE, 2, INVALID_VALUE),
        (program, PROGRAM_BINARY_RETRIEVABLE_HINT, -1, INVALID_VALUE),
        (shader, PROGRAM_SEPARABLE, 1, INVALID_OPERATION),
        (UNKNOWN, PROGRAM_SEPARABLE, 1, INVALID_VALUE),
        (0, PROGRAM_SEPARABLE, 1, INVALID_VALUE),
    ] {
        gl.program_parameteri(name, pname, value);
        gl.expect_error(error);
    }
}

#[test]
fn stages_meet_by_name_and_a_current_program_comes_first() {
    let gl = Gl::new();
    let (vertex, fragment) =
        (stage_program(&gl, VERTEX_SHADER, WRITES_BLUE), stage_program(&gl, FRAGMENT_SHADER, READS_TINT));
    bound_pipeline(&gl, &[(VERTEX_SHADER_BIT, vertex), (FRAGMENT_SHADER_BIT, fragment)]);
    expect_draws(&gl, BLUE_PIXEL);
    gl.program(PASS_POSITION, GREEN_SHADER);
    expect_draws(&gl, GREEN_PIXEL);
    gl.use_program(0);
    expect_draws(&gl, BLUE_PIXEL);
}

#[test]
fn es_stages_meet_by_location_and_must_match() {
    let gl = Gl::es2();
    let header = "#extension GL_EXT_separate_shader_objects : require\nprecision highp float;";
    let vertex = format!(
        "{header} attribute vec4 position; layout(location = 2) varying vec4 given;
        void main() {{ gl_Position = position; given = vec4(0.0, 1.0, 0.0, 1.0); }}"
    );
    let fragment = |location| {
        format!("{header} layout(location = {location}) varying vec4 taken; void main() {{ gl_FragColor = taken; }}")
    };
    let pipeline = gl.name(Gl::gen_program_pipelines_ext);
    gl.bind_program_pipeline_ext(pipeline);
    gl.use_program_stages_ext(pipeline, VERTEX_SHADER_BIT, stage_program(&gl, VERTEX_SHADER, &vertex));
    gl.use_program_stages_ext(pipeline, FRAGMENT_SHADER_BIT, stage_program(&gl, FRAGMENT_SHADER, &fragment(2)));
    expect_draws(&gl, GREEN_PIXEL);
    gl.use_program_stages_ext(pipeline, FRAGMENT_SHADER_BIT, stage_program(&gl, FRAGMENT_SHADER, &fragment(1)));
    gl.draw_quad();
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn uniforms_go_to_the_named_or_the_active_program() {
    let gl = Gl::new();
    let fragment = stage_program(&gl, FRAGMENT_SHADER, UNIFORM_COLOR_SHADER);
    let (pipeline, color) = (bound_pipeline(&gl, &[(ALL_SHADER_BITS, fragment)]), gl.uniform(fragment, "color"));
    gl.program_uniform_4f(fragment, color, 1.0, 0.0, 0.0, 1.0);
    gl.uniform_4f(color, 0.0, 1.0, 0.0, 1.0);
    gl.expect_error(INVALID_OPERATION);
    expect_draws(&gl, RED_PIXEL);
    gl.active_shader_program(pipeline, fragment);
    gl.uniform_4f(color, 0.0, 1.0, 0.0, 1.0);
    expect_draws(&gl, GREEN_PIXEL);
    assert_eq!(
        [VERTEX_SHADER, FRAGMENT_SHADER].map(|stage| pipeline_integer(&gl, pipeline, stage)),
        [0, fragment as i32]
    );
}

#[test]
fn a_deleted_program_lives_while_a_pipeline_holds_it() {
    let gl = Gl::new();
    let program = whole_program(&gl);
    let pipeline = bound_pipeline(&gl, &[(ALL_SHADER_BITS, program)]);
    gl.active_shader_program(pipeline, program);
    gl.delete_program(program);
    expect_draws(&gl, GREEN_PIXEL);
    gl.use_program_stages(pipeline, ALL_SHADER_BITS, 0);
    assert_eq!(gl.is_program(program), TRUE, "it is still the active program");
    gl.delete_program_pipelines(1, &pipeline);
    assert_eq!((gl.is_program(program), gl.integer(PROGRAM_PIPELINE_BINDING)), (FALSE, 0));
}

#[test]
fn a_pipeline_must_use_all_of_a_programs_stages() {
    let gl = Gl::new();
    let program = whole_program(&gl);
    let pipeline = bound_pipeline(&gl, &[(VERTEX_SHADER_BIT, program)]);
    let validate = || {
        gl.validate_program_pipeline(pipeline);
        (pipeline_integer(&gl, pipeline, VALIDATE_STATUS), pipeline_integer(&gl, pipeline, INFO_LOG_LENGTH) > 0)
    };
    assert_eq!(validate(), (0, true));
    gl.draw_quad();
    gl.expect_error(INVALID_OPERATION);
    gl.use_program_stages(pipeline, FRAGMENT_SHADER_BIT, program);
    assert_eq!(validate(), (1, false));
    expect_draws(&gl, GREEN_PIXEL);

    gl.program_parameteri(program, PROGRAM_SEPARABLE, 0);
    gl.link_program(program);
    gl.draw_quad();
    gl.expect_error(INVALID_OPERATION);
    gl.use_program_stages(pipeline, ALL_SHADER_BITS, program);
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn a_failed_stage_program_carries_the_shaders_log() {
    let gl = Gl::new();
    let program = stage_program(&gl, FRAGMENT_SHADER, "void main() { undeclared = 1; }");
    assert_eq!([LINK_STATUS, ATTACHED_SHADERS].map(|pname| program_integer(&gl, program, pname)), [0, 0]);
    assert!(program_log(&gl, program).contains("undeclared"));
    gl.expect_no_error();
}
