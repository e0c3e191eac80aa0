//! The rules between shaders and between stages.

use super::*;

const WRITES_POSITION: &str = "void main() { gl_Position = vec4(0); }";

fn link_pair(version: &str, vertex: &str, fragment: &str) -> Outcome<Program> {
    let vertex = format!("#version {version}\n{vertex}\n{WRITES_POSITION}");
    link(&[(V, &vertex), (F, &format!("#version {version}\n{fragment}\nvoid main() {{}}"))])
}

#[test]
fn shaders_of_a_stage_share_functions_and_globals() {
    let first = "float a[]; float g = 2.0; void f(); void main() { f(); gl_Position = vec4(a[0], g, 0, 0); }";
    let second = "float a[]; float g; uniform float u; float h = u; void f() { a[5] = 3.0; a[0] = a[5] + h; g *= g; }";
    assert_eq!(run(&succeeded(link(&[(V, first), (V, second)]))), [4.0, 4.0, 0.0, 0.0]);
}

#[test]
fn conflicts_within_a_stage_are_refused() {
    for (first, second, reason) in [
        ("int a;", "float a;", "both int and float"),
        ("int a = 1;", "int a = 2;", "different initializers"),
        ("float a[2];", "float a[]; void f() { a[2] = 0.0; }", "indexed with 2"),
        ("void f() {}", "void f() {}", "defined in two"),
        ("void g(); void f() { g(); }", "void f(); void g() { f(); }", "recursion"),
        ("float f(); float x = f();", "", "no vertex shader defines it"),
    ] {
        assert_refused(link(&[(V, first), (V, second), (V, WRITES_POSITION)]), reason);
    }
    assert_refused(link(&[(F, "void f() {}")]), "no `main`");
}

#[test]
fn stages_must_agree() {
    for (version, vertex, fragment, reason) in [
        ("120", "varying vec2 v;", "varying vec3 v;", "reads it as a vec3"),
        ("120", "", "varying float v; float x = v;", "lacks"),
        ("120", "uniform int u = 1;", "uniform int u = 2;", "different initializers"),
        ("130", "flat out float v;", "in float v;", "different interpolation"),
        ("150", "out B { float a; };", "in B { float b; };", "different members"),
        ("150", "uniform B { mat2 m; };", "layout(row_major) uniform B { mat2 m; };", "two different ways"),
        ("100", "invariant varying float v;", "varying lowp float v;", "invariant in only one"),
        ("100", "", "invariant gl_FragCoord;", "is invariant, but"),
        ("300 es", "layout(location = 1) in vec2 a; layout(location = 0) in mat2 b;", "", "shares location"),
        ("100", "void f(); void g() { f(); }", "", "not defined"),
        ("300 es", "uniform int u;", "uniform int u;", "different precisions"),
    ] {
        assert_refused(link_pair(version, vertex, fragment), reason);
    }
    succeeded(link_pair("100", "#pragma STDGL invariant(all)\nvarying float v;", "varying lowp float v;"));
    succeeded(link_pair("300 es", "uniform B { int i; } B;", "uniform B { int i; } b;"));
    succeeded(link_pair("300 es", "invariant centroid out float v;", "in lowp float v;"));
    assert_refused(
        link(&[(V, "#version 300 es\nvoid main() {}"), (F, "#version 100\nvoid main() {}")]),
        "cannot be linked",
    );
}

#[test]
fn varyings_without_a_partner_leave_the_interface() {
    let vertex = "attribute float a, b; varying float both, unread, unwritten;
        void main() { both = a; unread = b; gl_Position = vec4(0); }";
    let fragment =
        "varying float both, unwritten, unknown; void main() { gl_FragColor = vec4(both + unwritten + unknown); }";
    let program = succeeded(link_with(&[(V, vertex), (F, fragment)], &lenient(), &LinkSettings::default()));
    let outputs: Vec<_> = program.stage(V).unwrap().outputs().map(|(_, global, _)| &global.name).collect();
    let inputs: Vec<_> = program.stage(F).unwrap().inputs().map(|(_, global, _)| &global.name).collect();
    assert_eq!(outputs, ["both", "gl_Position"]);
    assert_eq!(inputs, ["both"]);
    assert_eq!(program.reflection.attributes.iter().map(|attribute| &attribute.name).collect::<Vec<_>>(), ["a"]);

    let separable = LinkSettings { separable: true, ..LinkSettings::default() };
    let program = succeeded(link_with(&[(V, vertex)], &Options::default(), &separable));
    assert_eq!(program.stage(V).unwrap().outputs().count(), 3);
}

#[test]
fn structures_and_blocks_between_stages_become_plain_arrays() {
    let header = "#version 150\nstruct S { float a; vec2 b[2]; };";
    let vertex = format!("{header} out B {{ S s[3]; }} o; void main() {{ S s; o.s[gl_VertexID] = s; }}");
    let geometry = format!(
        "{header} layout(lines) in; layout(points, max_vertices = 1) out; in B {{ S s[3]; }} i[];
        void main() {{ gl_Position = i[1].s[2].b[1].xyxy; EmitVertex(); }}"
    );
    let program = succeeded(link(&[(V, &vertex), (G, &geometry)]));
    let describe = |(_, global, _): (_, &crate::ir::Global, _)| format!("{} {}", global.ty, global.name);
    assert_eq!(program.stage(V).unwrap().outputs().map(describe).collect::<Vec<_>>(), ["vec2[6] B.s.b"]);
    assert_eq!(program.stage(G).unwrap().inputs().map(describe).collect::<Vec<_>>(), ["vec2[6][2] B.s.b"]);
}

#[test]
fn functions_are_copied_for_each_sampler_and_come_before_their_callers() {
    let source = "uniform sampler2D a, b; vec4 unused() { return vec4(0); }
        vec4 inner(sampler2D s) { return texture2D(s, vec2(0)); } vec4 outer(sampler2D s) { return inner(s); }
        void main() { gl_FragColor = outer(a) + outer(b) + inner(a); }";
    let program = succeeded(link(&[(F, source)]));
    let functions = &program.stage(F).unwrap().functions;
    let names: Vec<_> = functions.iter().map(|function| &function.name).collect();
    assert_eq!(names, ["inner", "inner", "outer", "outer", "main"]);
    assert!(functions.iter().all(|function| function.parameters.is_empty()));
}

#[test]
fn es_100_writes_a_second_source_through_a_built_in() {
    let source = |first| {
        format!(
            "#version 100\n#extension GL_EXT_blend_func_extended : require
            void main() {{ {first} = gl_SecondaryFragColorEXT = vec4(gl_MaxDualSourceDrawBuffersEXT); }}"
        )
    };
    let program = succeeded(link(&[(F, &source("gl_FragColor"))]));
    let outputs = program.stage(F).unwrap().outputs().map(|(_, _, interface)| (interface.location, interface.index));
    assert_eq!(outputs.collect::<Vec<_>>(), [(Some(0), 1), (Some(0), 0)]);
    assert!(program.reflection.outputs.is_empty());
    assert_refused(compile(F, &source("gl_FragData[0]")), "cannot write both");
}

#[test]
fn limits_count_only_what_is_used() {
    for (declaration, expression, reason) in [
        ("uniform vec4 x[1025];", "x[0]", "4100 uniform components"),
        ("uniform sampler2D x[17];", "texture(x[0], vec2(0))", "17 samplers"),
        ("in mat4 x[5];", "x[0][0]", "no room for the attribute"),
    ] {
        let source = |value| format!("#version 150\n{declaration} void main() {{ gl_Position = {value}; }}");
        succeeded(link(&[(V, &source("vec4(0)"))]));
        assert_refused(link(&[(V, &source(expression))]), reason);
    }
}

#[test]
fn a_second_source_limits_the_other_outputs() {
    let source = "#version 330
        layout(location = 0, index = 1) out vec4 second; layout(location = 1) out vec4 other;
        void main() { second = other = vec4(0); }";
    assert_refused(link(&[(F, source)]), "`other` lies beyond the 1 draw buffers");
    succeeded(link_with(&[(F, source)], &lenient(), &LinkSettings::default()));
}
