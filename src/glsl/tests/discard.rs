//! The uniforms under which a fragment stage may discard.

use super::{F, link, succeeded};
use crate::DiscardCondition;

/// For `mode` from 0 to 3, whether the stage may discard.
fn verdicts(functions: &str, body: &str) -> Option<[bool; 4]> {
    let source = format!(
        "#version 130
        uniform int mode, modes[2]; in float alpha; {functions}
        void main() {{ gl_FragColor = vec4(alpha); {body} }}"
    );
    let program = succeeded(link(&[(F, &source)]));
    let condition = DiscardCondition::of(program.stage(F).unwrap())?;
    let names: Vec<_> = condition.uniforms().map(|index| &program.reflection.uniforms[index].name).collect();
    assert_eq!(names, ["mode"]);
    Some([0, 1, 2, 3].map(|mode| condition.holds(&|_| mode)))
}

#[test]
fn a_discard_is_ruled_out_by_the_uniforms_on_its_way() {
    let cases = [
        ("if (mode == 1) discard;", [0, 1, 0, 0]),
        ("if (mode == 1) { if (alpha < 0.5) discard; } else if (mode == 3) discard;", [0, 1, 0, 1]),
        ("if (mode < 2) gl_FragColor.r = 0.0; else discard;", [0, 0, 1, 1]),
        ("if (alpha < 0.5 && bool(mode)) discard;", [0, 1, 1, 1]),
        ("if (!(alpha < 0.5 || mode != 2)) discard;", [0, 0, 1, 0]),
        ("if (alpha < 0.5 || mode > 0) return; else discard;", [1, 0, 0, 0]),
        ("for (float x = 0.0; x < alpha; x++) if ((mode & 2) != 0) discard;", [0, 0, 1, 1]),
        ("switch (int(alpha)) { case 1: if (mode == 0) discard; }", [1, 0, 0, 0]),
        ("if (mode != 3) test();", [0, 1, 1, 0]),
    ];
    for (body, expected) in cases {
        let found = verdicts("void test() { if (mode > 0 && alpha < 0.5) discard; }", body);
        assert_eq!(found, Some(expected.map(|bit| bit == 1)), "{body}");
    }
}

#[test]
fn there_is_no_condition_where_the_uniforms_do_not_decide() {
    let bodies = [
        "",
        "if (alpha < float(mode)) discard;",
        "if (mode == 1 || alpha < 0.5) discard;",
        "if (mode == 1 && alpha < 0.5) return; else discard;",
        "if (mode == 1) discard; if (alpha < 0.5) discard;",
        "if (modes[int(alpha)] == 1) discard;",
        "int copy = mode; copy += int(alpha); if (copy == 1) discard;",
    ];
    for body in bodies {
        assert_eq!(verdicts("", body), None, "{body}");
    }
}

#[test]
fn a_condition_that_would_grow_without_bound_is_given_up() {
    let caller = |number: u32| {
        format!("void f{}() {{ if (mode > {number}) f{number}(); if (mode < -{number}) f{number}(); }}", number + 1)
    };
    let functions = format!("void f0() {{ discard; }} {}", String::from_iter((0..16).map(caller)));
    assert!(verdicts(&functions, "f16();").is_none_or(|verdicts| verdicts == [false; 4]));
    assert_eq!(verdicts("", &format!("if (mode{} == 1) discard;", " + mode".repeat(200))), None);
}
