//! `glAccum`.

use super::*;

#[test]
fn frames_are_summed_without_waiting() {
    let gl = Gl::new();
    let waits = gl.counted("waits", || {
        fill(&gl, RED_PIXEL);
        gl.accum(LOAD, 0.5);
        fill(&gl, GREEN_PIXEL);
        gl.accum(ACCUM, 0.25);
        gl.accum(MULT, -1.0);
        gl.accum(ADD, 0.75);
        gl.accum(RETURN, 0.8);
    });
    assert_eq!(waits, 0);
    gl.expect_all([51, 102, 153, 0]);
}

#[test]
fn only_the_scissor_and_the_colour_mask_apply() {
    let gl = Gl::new();
    gl.clear_accum(0.2, 0.2, 0.2, 0.2);
    gl.clear(ACCUM_BUFFER_BIT);
    for capability in [ALPHA_TEST, DEPTH_TEST, BLEND, SCISSOR_TEST] {
        gl.enable(capability);
    }
    gl.alpha_func(NEVER, 0.0);
    gl.depth_func(NEVER);
    gl.blend_func(ZERO, ZERO);
    gl.color_mask(FALSE, TRUE, TRUE, TRUE);
    gl.scissor(1, 0, 1, 1);
    gl.accum(ADD, 0.2);
    gl.scissor(0, 0, 2, 1);
    gl.accum(RETURN, 1.0);
    assert_eq!(gl.pixels(0, 0, 3, 1), [[0, 51, 51, 51], [0, 102, 102, 102], CLEAR_PIXEL]);
}

#[test]
fn a_framebuffer_object_has_no_accumulation_buffer() {
    let gl = Gl::new();
    assert!(gl.integer(ACCUM_RED_BITS) >= 16);
    crate::framebuffer::color_framebuffer(&gl, RGBA8, 0);
    assert_eq!(gl.integer(ACCUM_RED_BITS), 0);
    gl.accum(LOAD, 1.0);
    gl.expect_error(INVALID_OPERATION);
}
