//! What expressions and statements compute, both folded and at run time.

use super::*;
use crate::VertexInput;

#[track_caller]
fn result(declarations: &str, body: &str) -> [f32; 4] {
    position(&format!("#version 330\n{declarations}\nvoid main() {{ {body} }}"))
}

/// `ONE` in the expression is first a constant, so that all of it must fold, and then a uniform.
#[track_caller]
fn assert_gives(expression: &str, expected: [f32; 4]) {
    let header = "#extension GL_ARB_shading_language_packing : require\n";
    let folded = result(&format!("{header}const float ONE = 1.0; const vec4 r = {expression};"), "gl_Position = r;");
    let computed = result(&format!("{header}uniform float ONE;"), &format!("gl_Position = {expression};"));
    for actual in [folded, computed] {
        assert!(actual.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-5), "{expression} gives {actual:?}");
    }
}

#[test]
fn constructors_convert_and_rearrange() {
    assert_gives("vec4(ivec2(ONE * 2.9, -2.9), true, uvec3(7))", [2.0, -2.0, 1.0, 7.0]);
    assert_gives("vec4(mat2(vec3(ONE, 2, 3), 4))", [1.0, 2.0, 3.0, 4.0]);
    assert_gives("mat4(mat2(ONE * 2))[1] + mat4(mat2(ONE))[3]", [0.0, 2.0, 0.0, 1.0]);
    assert_gives("vec4(float[](ONE, 2, 3)[2], vec3(ONE, 2, 3).zyx.yzz)", [3.0, 2.0, 1.0, 1.0]);
}

#[test]
fn matrices_multiply_as_in_linear_algebra() {
    assert_gives("vec4(mat2(ONE, 2, 3, 4) * vec2(5, 6), vec2(5, 6) * mat2(ONE, 2, 3, 4))", [23.0, 34.0, 17.0, 39.0]);
    assert_gives("vec4(mat3x2(ONE, 2, 3, 4, 5, 6) * mat2x3(1, 0, 1, 0, 1, 0))", [6.0, 8.0, 3.0, 4.0]);
    assert_gives("vec4(12.0 / mat2(ONE, 2, 3, 4) - -mat2(ONE))", [13.0, 6.0, 4.0, 4.0]);
    assert_gives("vec4(inverse(mat2(ONE, 2, 3, 4)) * determinant(mat3(ONE * 2)))", [-16.0, 8.0, 12.0, -4.0]);
    assert_gives("vec4(transpose(outerProduct(vec2(ONE, 2), vec3(3, 4, 5))))", [3.0, 4.0, 5.0, 6.0]);
}

#[test]
fn integers_wrap_and_keep_their_sign() {
    assert_gives(
        "vec4(-7 * int(ONE) / 2, 7 % (int(ONE) + 2), -8 >> int(ONE), 0xffffffffu >> uint(ONE * 30))",
        [-3.0, 1.0, -4.0, 3.0],
    );
    assert_gives(
        "vec4(0x7fffffff + int(ONE) < 0, ~int(ONE), 6 ^ int(ONE) * 3, -uint(ONE) == 0xffffffffu)",
        [1.0, -2.0, 5.0, 1.0],
    );
}

#[test]
fn built_in_functions_follow_their_formulas() {
    assert_gives(
        "vec4(mod(-ONE, 3.0), step(1.0, ONE), smoothstep(0.0, 4.0, ONE), roundEven(ONE * 2.5))",
        [2.0, 1.0, 0.15625, 2.0],
    );
    assert_gives(
        "vec4(reflect(vec2(ONE, -1), vec2(0, 1)), faceforward(vec2(ONE, 2), vec2(1), vec2(1)))",
        [1.0, 1.0, -1.0, -2.0],
    );
    assert_gives(
        "vec4(refract(vec2(0.6, -0.8), vec2(0, ONE), 2.0), refract(vec2(0.6, -0.8), vec2(0, ONE), 1.0))",
        [0.0, 0.0, 0.6, -0.8],
    );
    assert_gives("vec4(cross(vec3(ONE, 0, 0), vec3(0, 1, 0)), degrees(atan(ONE, -1.0)) / 135.0)", [0.0, 0.0, 1.0, 1.0]);
    assert_gives(
        "vec4(mix(vec2(ONE), vec2(5), bvec2(true, false)), distance(ONE, 4.0), length(vec2(3, 4) * ONE))",
        [5.0, 1.0, 3.0, 5.0],
    );
    assert_gives(
        "vec4(unpackHalf2x16(packHalf2x16(vec2(ONE, -0.5))), packSnorm2x16(vec2(-ONE, 0)), floatBitsToInt(ONE) >> 23)",
        [1.0, -0.5, 32769.0, 127.0],
    );
}

#[test]
fn packing_rounds_in_single_precision() {
    assert_gives("vec4(packUnorm2x16(vec2(0.9 * ONE, 0)))", [58982.0; 4]);
}

#[test]
fn operands_are_evaluated_from_left_to_right() {
    let counter = "float n = 0.0; float next() { return ++n; }";
    assert_eq!(result(counter, "gl_Position = vec4(n, next(), n + next(), n);"), [0.0, 1.0, 3.0, 2.0]);
    assert_eq!(
        result("", "int i = 0; vec4 v; v[i++] = float(i); v[i] += 2.0 * i++; gl_Position = v + i * 10;"),
        [21.0, 22.0, 20.0, 20.0]
    );
    let skipped = "bool a = n > 0.0 && next() > 0.0, b = n == 0.0 || next() > 0.0; float c = a ? next() : 5.0;";
    assert_eq!(result(counter, &format!("{skipped} gl_Position = vec4(a, b, c, n);")), [0.0, 1.0, 5.0, 0.0]);
}

#[test]
fn arguments_are_copied_in_and_out() {
    let functions = "int i = 0; void f(float a, out int b, inout float c) { a += 1.0; b = 7; c += a; i = 3; }";
    assert_eq!(
        result(functions, "vec4 v = vec4(1, 2, 3, 4); f(v.x, v[i + 1], v.zw.y); gl_Position = v;"),
        [1.0, 7.0, 3.0, 6.0]
    );
    assert_eq!(result("", "vec4 v; v.w = modf(2.25, v.zx[1]); gl_Position = v;"), [2.0, 0.0, 0.0, 0.25]);
}

#[test]
fn loops_and_switches_jump() {
    let body = "vec4 v;
        for (int i = 0; i < 5; i++) {
            switch (i) { case 0: v.x += 1.0; default: v.y += 1.0; break; case 2: continue; case 3: v.z += 1.0; }
            v.w += 1.0;
        }
        do { v.x *= 3.0; continue; } while (v.x < 5.0);
        while (bool more = v.z < 4.0) v.z++;
        gl_Position = v;";
    assert_eq!(result("", body), [9.0, 3.0, 4.0, 4.0]);
}

#[test]
fn aggregates_are_copied_and_compared_whole() {
    let types = "struct S { vec2 a[2]; mat2 m; }; const S k = S(vec2[](vec2(1), vec2(2)), mat2(3));";
    let body = "S s = k, t = k; t.m[1][0] = 9.0; gl_Position = vec4(s == k, t == k, (s != t ? t : s).m[1]);";
    assert_eq!(result(types, body), [1.0, 0.0, 9.0, 3.0]);
}

#[test]
fn split_uniforms_keep_their_values() {
    let types = "struct S { float a; float b[2]; }; uniform S s[3]; float sum(S x) { return x.a + x.b[0] + x.b[1]; }";
    let body = "int i = int(s[0].b[0]); gl_Position = vec4(s[1].b[1], s[i].a, s[i].b[i - 1], sum(s[i - 1]));";
    assert_eq!(result(types, body), [6.0, 7.0, 9.0, 15.0]);
}

#[test]
fn what_is_never_written_is_zero() {
    let functions = "float g; out float o; float f(bool b) { if (b) return 1.0; }";
    assert_eq!(result(functions, "float l; gl_Position = vec4(g, o, l, f(false));"), [0.0; 4]);
}

#[test]
fn the_interpreter_reads_attributes_and_stops_endless_loops() {
    let source = "attribute mat2 m; void main() { while (m[0].x < 0.0) {} gl_Position = vec4(m[1], gl_Normal.yz); }";
    let program = succeeded(link(&[(V, source)]));
    let mut interpreter = Interpreter::new(program.stage(V).unwrap().clone(), &|_, _: &mut Vec<u32>| {}).unwrap();
    assert!(interpreter.run(&|input| match input {
        VertexInput::Location(location) => [(location as f32).to_bits(); 4],
        VertexInput::BuiltIn(_) => [5f32, 6.0, 7.0, 8.0].map(f32::to_bits),
    }));
    assert_eq!(interpreter.output(BuiltIn::Position, 0), Some([1.0, 1.0, 6.0, 7.0]));
    assert_eq!(interpreter.output(BuiltIn::FrontColor, 0), None);
    assert!(!interpreter.run(&|_| [(-1f32).to_bits(); 4]));
}
