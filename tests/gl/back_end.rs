//! What common patterns of calls cost in the back end, by its counters.

use common::*;

const VERTEX: &str = "attribute vec2 corner; void main() { gl_Position = vec4(corner, 0.0, 1.0); }";

/// Draws each column of pixels on its own, after `change` has made it the colour that it is given.
fn draw_columns(gl: &Gl, change: impl Fn(Pixel)) {
    let color = |x: i32| [x as u8 * 4, 255, 0, 255];
    gl.enable(SCISSOR_TEST);
    for x in 0..SIZE {
        change(color(x));
        gl.scissor(x, 0, 1, SIZE);
        gl.draw_quad();
    }
    assert_eq!(gl.pixels(0, 0, SIZE, 1), (0..SIZE).map(color).collect::<Vec<_>>());
}

#[test]
fn texture_updates_between_draws_share_a_render_pass() {
    let gl = Gl::new();
    gl.program(VERTEX, "uniform sampler2D image; void main() { gl_FragColor = texture2D(image, vec2(0.5)); }");
    gl.tex_parameteri(TEXTURE_2D, TEXTURE_MIN_FILTER, NEAREST as i32);
    gl.tex_image_2d(TEXTURE_2D, 0, RGBA8 as i32, 3, 3, 0, RGBA, UNSIGNED_BYTE, [0u8; 36].as_ptr().cast());
    let update =
        |color: Pixel| gl.tex_sub_image_2d(TEXTURE_2D, 0, 1, 1, 1, 1, RGBA, UNSIGNED_BYTE, color.as_ptr().cast());
    assert_eq!(gl.counted("render_passes", || draw_columns(&gl, update)), 1);
    assert_eq!(gl.counted("descriptor_sets", || draw_columns(&gl, update)), 0);
}

#[test]
fn uniforms_too_large_to_push_need_no_new_descriptor_sets() {
    let gl = Gl::new();
    let fragment = "uniform vec4 colors[64]; void main() { gl_FragColor = colors[int(gl_FragCoord.x)]; }";
    let location = gl.uniform(gl.program(VERTEX, fragment), "colors");
    let update =
        |color: Pixel| gl.uniform_4fv(location, 64, [color.map(|it| f32::from(it) / 255.0); 64].as_ptr().cast());
    draw_columns(&gl, update);
    assert_eq!(gl.counted("descriptor_sets", || draw_columns(&gl, update)), 0);
}
