//! Shaders as people really write them: each kind of sloppiness compiles, and draws the right pixel.

use common::*;

const VERTEX: &str = "attribute vec4 position; void main() { gl_Position = position; }";

#[track_caller]
fn expect_green(gl: &Gl, vertex: &str, fragment: &str) {
    gl.clear(COLOR_BUFFER_BIT);
    gl.program(vertex, fragment);
    gl.draw_quad();
    gl.expect_all(GREEN_PIXEL);
}

#[test]
fn any_bytes_that_mean_nothing_are_ignored() {
    let gl = Gl::new();
    let strings: [&[u8]; 2] = [
        b"\xef\xbb\xbf#version 120\r\n#define GREEN \\\r\n vec4(0, 1, 0, 1)\r// caf\xe9 \"\0 $\r\0",
        b"\xef\xbb\xbf/* \xff\xfe */ void main() { gl_FragColor = GREEN; }\0",
    ];
    let fragment = gl.create_shader(FRAGMENT_SHADER);
    let (pointers, lengths) = (strings.map(|string| string.as_ptr().cast()), strings.map(|string| string.len() as i32));
    gl.shader_source(fragment, 2, pointers.as_ptr(), lengths.as_ptr());
    gl.compile_shader(fragment);
    gl.use_program(gl.try_link(&[gl.shader(VERTEX_SHADER, VERTEX), fragment]).unwrap());
    gl.draw_quad();
    gl.expect_all(GREEN_PIXEL);
}

#[test]
fn misplaced_directives_are_honoured() {
    let fragment = "#define A 0\n#version 110\n#version 120\n#define A 1\nuniform sampler2D s;;
        #extension GL_ARB_shader_texture_lod : enable
        void main() { gl_FragColor = vec4(0, A * (__VERSION__ - 119), 0, 0) + texture2DLod(s, vec2(0), 0.0); }";
    expect_green(&Gl::new(), VERTEX, fragment);
}

#[test]
fn features_of_later_versions_keep_their_meaning() {
    let fragment = "precision highp float; uniform int zero; uniform sampler2D s;
        void main() {
            float a = 1, input = pow(a + 1, 2) - 4.0f;
            float b[2] = float[](mat3(mat4(a))[1][1], (zero + 7) % 2);
            gl_FragColor = vec4(input, b[0] * b[1], 0, 0) + texture(s, vec2(0)) * texture2DLod(s, vec2(0), 0);
        }";
    expect_green(&Gl::new(), VERTEX, fragment);
}

#[test]
fn what_is_never_written_is_zero() {
    let vertex = "attribute vec4 position; varying vec4 unwritten, partly;
        void main() { gl_Position += position; partly.y += 1.0; }";
    let fragment = "varying vec4 unwritten, partly, undeclared; vec4 global;
        void main() { vec4 local; gl_FragColor += local + global + unwritten + partly + undeclared; gl_FragColor.a = 1.0; }";
    expect_green(&Gl::new(), vertex, fragment);
}

#[test]
fn es_is_strict_and_the_log_points_at_the_fault() {
    let log = Gl::es2().try_shader(VERTEX_SHADER, "void main() {\n  float a = 1;\n}").unwrap_err();
    assert!(log.starts_with("0:2(13): error:") && log.contains("  float a = 1;\n            ^"), "{log}");
}

#[test]
fn a_sum_of_thousands_of_terms_draws() {
    let gl = Gl::new();
    let sum = ["gl_FragCoord.w"; 2000].join(" + ");
    expect_green(&gl, VERTEX, &format!("void main() {{ gl_FragColor = vec4(0, ({sum}) / 2000.0, 0, 1); }}"));
}
