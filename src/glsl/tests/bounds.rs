//! Large and deep input: it compiles or fails with a message, on a small stack and in bounded memory and time.

use super::*;

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(768 << 10).spawn(test).unwrap().join().unwrap();
}

fn with_position(expression: &str) -> String {
    format!("uniform float u; void main() {{ gl_Position = vec4({expression}); }}")
}

#[test]
fn long_chains_compile() {
    on_small_stack(|| {
        assert_eq!(position(&with_position(&["u"; 5000].join(" + ")))[0], 5000.0);
        assert_eq!(position(&with_position(&["u > 0.0"; 5000].join(" && ")))[0], 1.0);
        assert_eq!(position(&with_position(&format!("vec2(u, 2){}", ".yx".repeat(5001) + ".x")))[0], 2.0);
    });
}

#[test]
fn nesting_compiles_up_to_its_limit() {
    under_caps("nesting_compiles_up_to_its_limit", || {
        on_small_stack(|| {
            let nested = |depth| with_position(&format!("{}u{}", "abs(".repeat(depth), ")".repeat(depth)));
            assert_eq!(position(&nested(250))[0], 1.0);
            assert_refused(compile(V, &nested(100_000)), "nest more than 256 deep");
            assert_refused(compile(V, &format!("void main() {}", "{".repeat(100_000))), "nest more than 256 deep");
            assert_refused(compile(V, &format!("#if {}", "(".repeat(100_000))), "nests more than 64 deep");
            let calls = format!("#define F(x) x\n{}1{}", "F(".repeat(100), ")".repeat(100));
            assert_refused(compile(V, &calls), "nest more than 64 deep");
        })
    });
}

/// Runs a test in a process of its own, which may have 1 GiB of address space and half a minute of processor time.
fn under_caps(name: &str, test: fn()) {
    const MARK: &str = "TACHYLITE_TEST_CAPPED";
    if std::env::var_os(MARK).is_some() {
        return test();
    }
    let output = std::process::Command::new("sh")
        .args(["-c", "ulimit -v 1048576 && ulimit -t 30 && exec \"$0\" --exact \"$1\""])
        .arg(std::env::current_exe().unwrap())
        .arg(format!("tests::bounds::{name}"))
        .env(MARK, "1")
        .output()
        .unwrap();
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(output.status.success() && report.contains("1 passed"), "{}: {report}", output.status);
}

fn repeated(count: usize, text: fn(usize, usize) -> String) -> String {
    (1..=count).map(|number| text(number, number - 1)).collect()
}

#[test]
fn what_is_past_a_limit_fails_to_compile() {
    under_caps("what_is_past_a_limit_fails_to_compile", || {
        let macros = repeated(39, |level, below| format!("#define M{level} M{below} M{below}\n"));
        let structures = repeated(39, |level, below| format!("struct S{level} {{ S{below} a, b, c; }};"));
        let parameters = repeated(300, |number, _| format!("int a{number}, "));
        for (source, reason) in [
            (format!("{macros}M39"), "macros expand to more than"),
            (format!("struct S0 {{ int a; }};{structures}"), "too large"),
            ("mat4 a[2000000000];".into(), "too large"),
            ("float a[]; float b = a[2000000000];".into(), "at most"),
            (";".repeat(3 << 20), "more than 2097152 tokens"),
            (format!("void f({parameters});"), "at most 255 parameters"),
            (format!("#version 120\nmat4[9999] f(); void g() {{ {} }}", "f();".repeat(10_000)), "too often"),
        ] {
            assert_refused(compile(V, &source), reason);
        }
        assert_refused(crate::compile(V, &[&[b' '; 1 << 16][..]; 257], &Options::default()), "longer than");
        let assembled = crate::assembly::assemble(V, &vec![b' '; 5 << 20], &Default::default());
        assert!(assembled.unwrap_err().message.contains("longer than"));
    });
}

#[test]
fn what_is_past_a_limit_fails_to_link() {
    under_caps("what_is_past_a_limit_fails_to_link", || {
        let doubling = repeated(60, |level, below| format!("void f{level}() {{ f{below}(); f{below}(); }}"));
        let chain = repeated(100, |level, below| format!("void f{level}() {{ f{below}(); }}"));
        let members = |ty| repeated(100, |number, _| format!("TYPE m{number};")).replace("TYPE", ty);
        let wide = format!("struct A {{ {} }}; struct B {{ {} }}; out B a; B b;", members("float"), members("A"));
        for (text, reason) in [
            (format!("void f0() {{ gl_Position.x++; }} {doubling} void main() {{ f60(); }}"), "inlined"),
            (format!("void f0() {{}} {chain} void main() {{ f100(); }}"), "nest more than 64 deep"),
            (format!("{wide} void main() {{ a = b; gl_Position.x = a.m1.m1; }}"), "too large"),
        ] {
            assert_refused(link(&[(V, &format!("#version 150\n{text}"))]), reason);
        }
    });
}

#[test]
fn what_is_too_numerous_is_refused() {
    under_caps("what_is_too_numerous_is_refused", || {
        let numbered = |count, text: &str| (1..=count).map(|n| text.replace('#', &n.to_string())).collect::<String>();
        let nested = repeated(16, |level, below| format!("struct S{level} {{ S{below} a; }};"));
        for (text, reason) in [
            (format!("int {};", "a".repeat(1025)), "at most 1024 characters"),
            (format!("struct S0 {{ int a; }};{nested}"), "nest more than 16 deep"),
            (format!("struct S {{ {} }};", numbered(4097, "int a#;")), "at most 4096 members"),
            (numbered(1025, "void f(int a[#]);"), "at most 1024 overloads"),
            (numbered(1025, "uniform B# { int a#; };"), "at most 1024 blocks"),
            (numbered(16_385, "int a#;"), "at most 16384 globals"),
            (format!("subroutine({}T) void f() {{}}", numbered(1024, "T#,")), "at most 1024 types"),
            (format!("void f() {{ switch (0) {{ {} break; }} }}", numbered(16_001, "case #:")), "at most 16000 labels"),
        ] {
            assert_refused(compile(V, &format!("#version 400\n{text}")), reason);
        }
        let parts = "struct S { float a; }; uniform S s[16385]; void main() { gl_Position = vec4(s[0].a); }";
        assert_refused(link(&[(V, parts)]), "more than 16384 parts");
        let settings = LinkSettings { feedback_varyings: vec!["a".into(); 4097], ..LinkSettings::default() };
        assert_refused(link_with(&[(V, &with_position("u"))], &Options::default(), &settings), "more than 4096 names");

        for (body, reason) in [
            (numbered(65, "PARAM a#[] = { program.env[0..1023] };"), "more than 65536 elements"),
            (format!("TEMP a; {}", "MOV a, a;".repeat(16_385)), "16385 instructions"),
        ] {
            let text = format!("!!ARBvp1.0 {body} END");
            let error = crate::assembly::assemble(V, text.as_bytes(), &Default::default()).unwrap_err();
            assert!(error.message.contains(reason), "{}", error.message);
        }
    });
}
