//! Whatever links gives valid SPIR-V: random programs that are well typed are linked and drawn with, under
//! `spirv-val` and the validation layer.

use common::*;

use crate::random::{Random, seeds};
use crate::setting;

#[derive(Clone, Copy, PartialEq)]
enum Scalar {
    Float,
    Int,
    Uint,
    Bool,
}

const SCALARS: [Scalar; 4] = [Scalar::Float, Scalar::Int, Scalar::Uint, Scalar::Bool];

/// A scalar, or a vector of this many.
type Type = (Scalar, usize);

/// Forms of expression for each kind of result. `@` is an operand of the result's type; `F`, `I`, `U` and `B` are
/// operands of its size; `f`, `i` and `b` in braces are scalars, and a digit in braces is a vector of floats.
#[rustfmt::skip]
const FORMS: [&[&str]; 4] = [
    &[
        "(@ + @)", "(@ * {f})", "({f} / @)", "(-@)", "mod(@, @)", "mod(@, {f})", "mix(@, @, {B})", "mix(@, @, {f})",
        "clamp(@, {f}, {f})", "pow(@, @)", "atan(@, @)", "smoothstep({f}, {f}, @)", "step({f}, @)", "normalize(@)",
        "refract(@, @, {f})", "faceforward(@, @, @)", "roundEven(@)", "sign(@)", "inversesqrt(@)", "T({I})", "T({B})",
        "intBitsToFloat({I})", "T(dot({3}, {3}))", "T(matrices[{i}] * {4})", "T({4} * inverse(outerProduct({4}, {4})))",
        "T(texture(image, {2}))", "T(textureLodOffset(image, {2}, {f}, ivec2(1, -2)))", "T(texture(shadow, {3}))",
        "T(textureGrad(volume, {3}, {3}, {3}))", "T(record.values[{i}])", "T(helper(record, {f}))", "T({4}[{i}])",
        "T(vec4[2]({4}, {4})[{i}])", "T(determinant(mat2({4})))", "T(unpackHalf2x16(uint({i})).y)",
    ],
    &[
        "(@ + @)", "(@ / @)", "(@ % {i})", "(@ << {U})", "(@ >> {i})", "(~@)", "(@ ^ @)", "abs(@)", "sign(@)",
        "clamp(@, {i}, {i})", "T({F})", "T({U})", "floatBitsToInt({F})", "T(textureSize(image, {i}).x)",
        "T(texelFetch(integers, ivec2({i}), {i}))", "T(record.count++)",
    ],
    &["(@ * @)", "(@ / @)", "(@ % @)", "(@ >> {I})", "(@ & @)", "max(@, @)", "T({I})", "T({F})", "T({B})", "(-@)"],
    &[
        "T({f} < {f})", "T({4} == {4})", "T({b} && {b})", "T({b} || {b})", "T({b} ^^ {b})", "T({F})", "isnan({F})",
        "T(any(lessThan({3}, {3})))", "T(record == Record(vec4[2]({4}, {4}), {i}))", "T(matrices[0] != matrices[{i}])",
    ],
];
const FORMS_OF_ALL: [&str; 3] = ["({b} ? @ : @)", "({f}, @)", "(V = @)"];
const CONSTANTS: [&[&str]; 4] = [
    &["0.0", "1.0", "-2.5", "1e38", "1e-40"],
    &["0", "1", "-1", "31", "2147483647"],
    &["0u", "1u", "32u", "4294967295u"],
    &["true", "false"],
];

/// `S` is a block of statements. Every loop ends, whatever its body does.
#[rustfmt::skip]
const STATEMENTS: [&str; 12] = [
    "V = @;", "V = @;", "record.values[{i}].zx += {2};", "V_float4[{i}] = {f};", "V_float4.wy = modf({2}, V_float4.xz);",
    "if ({b}) {S}", "if ({b}) {S} else {S}", "if ({b}) { result = {4}; return; }",
    "for (int turn = 0; turn < 3; turn++) { if ({b}) continue; {S} if ({b}) break; }",
    "do { {S} if ({b}) continue; {S} } while (--fuel > 0 && {b});",
    "while (--fuel > 0) { switch ({i}) { case 0: continue; case 1: {S} default: break; } {S} }",
    "switch ({i}) { case 2: {S} default: {S} break; case -1: if ({b}) break; {S} }",
];

const DECLARATIONS: &str = "
    precision highp float; precision highp int;
    struct Record { vec4 values[2]; int count; };
    layout(std140, row_major) uniform Block { mat4 matrices[2]; };
    uniform vec4 seed; uniform highp sampler2D image; uniform highp sampler2DShadow shadow;
    uniform highp sampler3D volume; uniform highp isampler2D integers;
    Record record; int fuel;
    vec4 helper(inout Record it, float scale) { if (scale < 0.0) return seed; it.count--; return it.values[1] * scale; }
";

fn type_name((scalar, size): Type) -> String {
    let (alone, vector) = [("float", "vec"), ("int", "ivec"), ("uint", "uvec"), ("bool", "bvec")][scalar as usize];
    if size == 1 { alone.to_owned() } else { format!("{vector}{size}") }
}

fn variable((scalar, size): Type) -> String {
    format!("V_{}{size}", type_name((scalar, 1)))
}

struct Writer(Random);

impl Writer {
    fn expression(&mut self, kind: Type, depth: u32) -> String {
        match self.0.below(if depth == 0 { 3 } else { 12 }) {
            0 => format!("{}({})", type_name(kind), self.0.pick(CONSTANTS[kind.0 as usize])),
            1 | 2 => variable(kind),
            choice => {
                let form = self.0.pick(if choice == 3 { &FORMS_OF_ALL } else { FORMS[kind.0 as usize] });
                self.fill(form, kind, depth - 1)
            }
        }
    }

    fn block(&mut self, depth: u32) -> String {
        let count = 1 + self.0.below(3);
        let mut statement = |_| {
            let form = self.0.pick(&STATEMENTS[..if depth == 0 { 5 } else { STATEMENTS.len() }]);
            let kind = (self.0.pick(&SCALARS), 1 + self.0.below(4));
            self.fill(form, kind, depth.max(1))
        };
        format!("{{\n{}\n}}", Vec::from_iter((0..count).map(&mut statement)).join("\n"))
    }

    fn fill(&mut self, form: &str, kind: Type, depth: u32) -> String {
        let form =
            form.replace("T(", &format!("{}(", type_name(kind))).replace("V =", &format!("{} =", variable(kind)));
        let (mut text, mut rest) = (String::new(), form.as_bytes());
        loop {
            let (piece, length) = match rest {
                [] => return text,
                [b'@', ..] => (self.expression(kind, depth), 1),
                [b'{', b'S', b'}', ..] => (self.block(depth - 1), 3),
                [b'{', size @ b'2'..=b'4', b'}', ..] => {
                    (self.expression((Scalar::Float, (size - b'0').into()), depth), 3)
                }
                [b'{', letter, b'}', ..] => {
                    let scalar = SCALARS[b"fiub".iter().position(|it| it.eq_ignore_ascii_case(letter)).unwrap()];
                    let operand =
                        self.expression((scalar, if letter.is_ascii_uppercase() { kind.1 } else { 1 }), depth);
                    // A constant index must be in range, so none is constant.
                    (if text.ends_with('[') { format!("fuel - {operand}") } else { operand }, 3)
                }
                [other, ..] => (char::from(*other).to_string(), 1),
            };
            text += &piece;
            rest = &rest[length..];
        }
    }

    /// `finish` uses `result`. The driver compiles the body, but never runs it: what it does is undefined, and lavapipe
    /// 25.0 crashes on some valid texel fetches.
    fn shader(&mut self, interface: &str, finish: &str) -> String {
        let types = || SCALARS.into_iter().flat_map(|scalar| (1..=4).map(move |size| (scalar, size)));
        let locals: String = types().map(|it| format!("{0} {1} = {0}(seed);\n", type_name(it), variable(it))).collect();
        let sum: String = types().map(|it| format!(" + float({})", variable(it))).collect();
        let body = [self.block(2), self.block(2)].concat();
        format!(
            "#version 300 es\n{DECLARATIONS}{interface}\n\
             void run(out vec4 result) {{\n{locals}{body}\nresult = record.values[0]{sum}; }}\n\
             void main() {{ fuel = 9; record = Record(vec4[](seed, seed), 0); vec4 result = seed;\n\
             if (seed.x > 0.0) run(result); {finish} }}"
        )
    }
}

#[test]
fn whatever_links_gives_valid_spirv() {
    in_own_process(&[], || {
        let Some(gl) = Gl::if_offered(Api::Es(3, 0)) else { return };
        gl.bind_buffer_base(UNIFORM_BUFFER, 0, gl.buffer(UNIFORM_BUFFER, &[1.0f32; 32]));
        for seed in seeds(3) {
            eprintln!("TACHYLITE_FUZZ_SEED={seed}");
            let mut writer = Writer(Random(seed));
            let vertex =
                writer.shader("in vec4 position; out vec4 passed;", "gl_Position = position; passed = result;");
            let fragment = writer.shader("in vec4 passed; out vec4 color;", "color = result + passed;");
            if setting("TACHYLITE_FUZZ_TRACE", 0) != 0 {
                eprintln!("{vertex}\n{fragment}");
            }
            let compile = |kind, text| gl.try_shader(kind, text).unwrap_or_else(|log| panic!("{text}\n{log}"));
            let shaders = [compile(VERTEX_SHADER, &vertex), compile(FRAGMENT_SHADER, &fragment)];
            let program = gl.try_link(&shaders).unwrap_or_else(|log| panic!("{vertex}\n{fragment}\n{log}"));
            gl.use_program(program);
            (1..)
                .zip(["shadow", "volume", "integers"])
                .for_each(|(unit, name)| gl.uniform_1i(gl.uniform(program, name), unit));
            gl.draw_quad();
            gl.finish();
            assert_eq!(gl.get_error(), NO_ERROR, "{vertex}\n{fragment}");
            gl.delete_program(program);
        }
    });
}
