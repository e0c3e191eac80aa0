//! Source text, directives, macros and the info log.

use super::*;
use crate::Extensions;

#[track_caller]
fn value(directives: &str, expression: &str) -> f32 {
    position(&format!("{directives}\nvoid main() {{ gl_Position = vec4({expression}); }}"))[0]
}

#[test]
fn macros_expand_as_in_cpp() {
    assert_eq!(value("#define TWICE(x) (x + x)\n#define A 2", "TWICE(TWICE(A))"), 8.0);
    assert_eq!(value("#define F(x) x\n#define G F", "G (3)"), 3.0);
    assert_eq!(value("#define F(a, b) a b", "F(, min(4, 5))"), 4.0);
    assert_eq!(value("const int a = 1;\n#define a (a + 1)\n#define F(x) x", "F(a)"), 2.0);
    assert_eq!(value("const int F = 6;\n#define F(x) 0", "F"), 6.0);
    assert_eq!(value("#define JOIN(a, b, c) a ## b ## c", "JOIN(1, , 2)"), 12.0);
    assert_eq!(value("#define F(a, b) a - b", "F(9,\n#if 0\n1\n#else\n2\n#endif\n)"), 7.0);
}

#[test]
fn conditions_follow_precedence_and_skip_operands() {
    let holds =
        |condition| value(&format!("#define D\n#if {condition}\n#define R 1\n#else\n#define R 0\n#endif"), "R") == 1.0;
    for condition in ["1 + 2 * 3 == 7", "-1 < 0", "0x10 == 020", "defined D && !defined(E)", "1 || 1 / 0", "!UNKNOWN"] {
        assert!(holds(condition), "{condition}");
    }
    assert!(!holds("(1 << 2 | 1) != 5"));
    assert_eq!(value("#if 0\n#nonsense\n#if $\n#endif\n#elif 1\n#define R 2\n#elif $\n#endif", "R"), 2.0);
}

#[test]
fn lines_and_strings_are_numbered() {
    assert_eq!(value("/*\n*/ #define A \\\n 1", "__LINE__"), 4.0);
    assert_eq!(value("#define F(a) a * 10 + __LINE__", "F(__LINE__\n)"), 23.0);
    assert_eq!(value("#version 120\n#line 10", "__LINE__"), 11.0);
    assert_eq!(value("#version 330\n#line 5 + 5 3", "__LINE__ * __FILE__"), 30.0);
    let log = crate::compile(V, &[b"#version 120\r\n", b"", b"\r\n\rint x = y;"], &Options::default()).log;
    assert!(log.starts_with("2:3(9): error"), "{log}");
}

#[test]
fn the_log_shows_the_line_and_a_caret() {
    let log = compile(V, "void main() {\n\tint a = b;\n}").log;
    assert_eq!(log, "0:2(10): error: `b` is not declared\n\tint a = b;\n\t        ^\n");
}

#[test]
fn bad_directives_are_refused() {
    for (source, reason) in [
        ("#if 1", "no #endif"),
        ("#if 1\n#else\n#elif 1\n#endif", "after #else"),
        ("#if 1 / 0\n#endif", "division by zero"),
        ("#error stop here", "#error stop here"),
        ("#define F(a, a)", "distinct names"),
        ("#define F(a) a\nF(1, 2)", "takes 1 arguments"),
        ("#undef __LINE__", "cannot be defined"),
        ("#define GL_X", "reserved"),
        ("#version 460", "is not supported; this context has GLSL 1.10"),
        ("#version 300", "not supported"),
        ("#extension all : enable", "only `warn` or `disable`"),
        ("#extension GL_X : require", "not supported"),
        ("#version 100\n#if UNKNOWN\n#endif", "not defined"),
        ("#version 300 es\n#define J(a) a ## a", "no `##`"),
        ("/* open", "never ends"),
    ] {
        assert_refused(compile(V, source), reason);
    }
}

#[test]
fn extensions_follow_the_context_and_the_directives() {
    let source = |directive: &str| {
        format!("#version 100\n{directive}\nvoid main() {{ gl_FragColor = vec4(dFdx(gl_FragCoord.x)); }}")
    };
    let enable = "#ifdef GL_OES_standard_derivatives\n#extension GL_OES_standard_derivatives : enable\n#endif";
    succeeded(compile(F, &source(enable)));
    assert_refused(compile(F, &source("")), "use GLSL ES 3.00 or GL_OES_standard_derivatives");
    assert_refused(compile(F, &source(&format!("{enable}\n#extension all : disable"))), "does not have `dFdx(float)`");
    let without = Options { extensions: Extensions::empty(), ..Options::default() };
    assert_refused(crate::compile(F, &[source(enable).as_bytes()], &without), "does not have `dFdx(float)`");
}

#[test]
fn utf16_is_named() {
    let text: Vec<u8> = "void main() {}".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_refused(crate::compile(V, &[&text], &lenient()), "UTF-16");
    let marked = [vec![0xff, 0xfe], text].concat();
    assert_refused(crate::compile(V, &[&marked], &lenient()), "UTF-16");
}
