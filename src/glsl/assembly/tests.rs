//! What loads, what does not, and where the error is.

use super::*;
use crate::ir::BuiltIn;

fn text(stage: Stage, body: &str) -> String {
    format!("!!ARB{}p1.0\n{body}\nEND", if stage == Stage::Vertex { 'v' } else { 'f' })
}

fn load(stage: Stage, body: &str) -> Result<Assembled> {
    assemble(stage, text(stage, body).as_bytes(), &Limits::default())
}

/// `@` marks where the error must be found.
#[track_caller]
fn assert_fails(stage: Stage, marked: &str) {
    let error = load(stage, &marked.replace('@', "")).expect_err(marked);
    assert_eq!(Some(error.position), text(stage, marked).find('@'), "{marked}: {}", error.message);
}

#[test]
fn errors_in_vertex_programs_point_at_the_fault() {
    for marked in [
        "@COS result.color, vertex.color.x;",
        "@MOV_SAT result.color, vertex.color;",
        "TEMP a, @a;",
        "TEMP @vertex;",
        "MOV result.color, @missing;",
        "MOV result.color.@yx, vertex.color;",
        "MOV result.color, vertex.color.@rgba;",
        "MOV result.color, vertex.color.@xy;",
        "RCP result.color, vertex.color@;",
        "MOV result.color, vertex.texcoord[@8];",
        "MOV result.color, program.env[0@..1];",
        "ADD result.color, vertex.color, @vertex.attrib[3];",
        "OUTPUT o = result.color; MOV o, @o;",
        "ATTRIB a = vertex.color; MOV @a, a;",
        "PARAM a[@3] = { state.matrix.mvp };",
        "PARAM a[] = { program.local[@3..1] };",
        "PARAM a[] = { 1, 2 }; MOV result.color, a[@2];",
        "PARAM a = state.@depth.range;",
        "ADDRESS a; ARL a.@y, vertex.color.x;",
        "OPTION ARB_position_invariant; MOV result.@position, vertex.position;",
        "TEMP a; @OPTION ARB_position_invariant;",
        "TEMP a @\u{e9};",
    ] {
        assert_fails(Stage::Vertex, marked);
    }
}

#[test]
fn errors_in_fragment_programs_point_at_the_fault() {
    for marked in [
        "OPTION ARB_fog_exp; OPTION @ARB_fog_linear;",
        "OPTION @ARB_position_invariant;",
        "MOV result.color@[1], fragment.color;",
        "MOV result.color, fragment.color.@xgba;",
        "SWZ result.color, fragment.color, r, 0, @z, 1;",
        "TEX result.color, fragment.color, texture[@16], 2D;",
        "TEX result.color, fragment.color, texture, @SHADOW2D;",
        "TEMP a; TEX a, a, texture, 2D; TEX a, a, texture[0], @3D;",
        "@KIL_SAT fragment.color;",
    ] {
        assert_fails(Stage::Fragment, marked);
    }
}

#[test]
fn faults_of_the_whole_program_lie_at_its_end() {
    let repeated = "ADDRESS a; PARAM p[] = { program.env[0], program.env[0] }; MOV result.color, p[a.x];";
    let names: Vec<String> =
        (0..=Usage::limits(Stage::Vertex, &Limits::default()).temporaries).map(|index| format!("t{index}")).collect();
    for body in [repeated, &format!("TEMP {};", names.join(","))] {
        assert_eq!(load(Stage::Vertex, body).unwrap_err().position, text(Stage::Vertex, body).len());
    }
}

#[test]
fn no_prefix_of_a_program_loads() {
    let whole =
        text(Stage::Vertex, "PARAM p[] = { {1.5e-1, -.5}, state.matrix.mvp.row[1..2] }; MOV result.color, -p[2].w;");
    let loads = |length| assemble(Stage::Vertex, &whole.as_bytes()[..length], &Limits::default()).is_ok();
    assert_eq!((0..=whole.len()).filter(|&length| loads(length)).collect::<Vec<_>>(), [whole.len()]);
}

#[test]
fn what_follows_the_end_is_ignored() {
    assert!(assemble(Stage::Fragment, b"!!ARBfp1.0 # note\rEND\0\xff", &Limits::default()).is_ok());
}

#[test]
fn constants_count_once_unless_an_address_register_indexes_them() {
    let body = "ADDRESS a; PARAM indexed[] = { 1, 1, 2 }; PARAM other[] = { 2, 3, 3 }; PARAM one = { 1, 1, 1, 1 };
                ADD result.color, indexed[a.x - 1], program.env[0]; MOV result.position, program.env[0];";
    let usage = load(Stage::Vertex, body).unwrap().usage;
    assert_eq!((usage.parameters, usage.instructions, usage.address_registers), (5, 2, 1));
}

#[test]
fn dependent_lookups_are_indirections() {
    let body = "TEMP a, b; TEX a, fragment.texcoord, texture, 2D; TEX b, fragment.texcoord[1], texture, 2D;
                ADD a, a, b; TEX result.color, a, texture[1], CUBE;";
    let usage = load(Stage::Fragment, body).unwrap().usage;
    assert_eq!((usage.texture_indirections, usage.texture_instructions, usage.alu_instructions), (2, 3, 1));
}

#[test]
fn options_add_inputs_and_outputs() {
    let vertex = load(Stage::Vertex, "OPTION ARB_position_invariant;").unwrap().module;
    assert!(vertex.reads(BuiltIn::Vertex) && vertex.writes(BuiltIn::Position));
    let fragment = load(Stage::Fragment, "OPTION ARB_fog_exp2; MOV result.color, 1;").unwrap().module;
    assert!(fragment.reads(BuiltIn::FogFragCoord) && fragment.writes(BuiltIn::FragColor));
}

#[test]
fn descriptions_give_the_line_and_column() {
    let description =
        load(Stage::Vertex, "TEMP a b;").unwrap_err().describe(text(Stage::Vertex, "TEMP a b;").as_bytes());
    assert_eq!(description, "line 2, column 8: error: expected `;`, and found `b`");
}
