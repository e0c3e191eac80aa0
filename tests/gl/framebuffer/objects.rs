//! Framebuffer and renderbuffer objects: names, attachments and completeness.

use super::*;

#[test]
fn a_name_becomes_an_object_when_bound_and_is_unbound_when_deleted() {
    let gl = Gl::new();
    let name = gl.name(Gl::gen_framebuffers);
    assert_eq!(gl.is_framebuffer(name), FALSE);
    gl.bind_framebuffer(READ_FRAMEBUFFER, name);
    assert_eq!(gl.is_framebuffer(name), TRUE);
    assert_eq!([gl.integer(READ_FRAMEBUFFER_BINDING), gl.integer(DRAW_FRAMEBUFFER_BINDING)], [name as i32, 0]);
    gl.delete_framebuffers(1, &name);
    assert_eq!((gl.is_framebuffer(name), gl.integer(READ_FRAMEBUFFER_BINDING)), (FALSE, 0));
}

#[test]
fn each_fault_has_its_status() {
    let gl = Gl::new();
    framebuffer(&gl);
    expect_status(&gl, FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT);
    attach_renderbuffer(&gl, COLOR_ATTACHMENT0, RGBA8, 0, 0);
    expect_status(&gl, FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
    gl.renderbuffer_storage(RENDERBUFFER, DEPTH_COMPONENT16, 8, 8);
    expect_status(&gl, FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
    gl.renderbuffer_storage(RENDERBUFFER, RGBA8, 8, 8);
    expect_status(&gl, FRAMEBUFFER_COMPLETE);
    attach_renderbuffer(&gl, DEPTH_ATTACHMENT, DEPTH_COMPONENT16, 4, 8);
    expect_status(&gl, FRAMEBUFFER_INCOMPLETE_MULTISAMPLE);
    gl.rectf(0.0, 0.0, 1.0, 1.0);
    gl.flush();
    gl.expect_error(INVALID_FRAMEBUFFER_OPERATION);
}

#[test]
fn attachments_may_differ_in_size_on_the_desktop() {
    let gl = Gl::new();
    color_framebuffer(&gl, RGBA8, 0);
    attach_renderbuffer(&gl, DEPTH_ATTACHMENT, DEPTH_COMPONENT16, 0, 8);
    fill(&gl, GREEN_PIXEL);
    gl.expect_pixel(7, 7, GREEN_PIXEL);
}

#[test]
fn a_texture_that_is_respecified_while_attached_is_still_drawn_to() {
    let gl = Gl::es2();
    framebuffer(&gl);
    attach_texture(&gl, RGBA, 4);
    fill(&gl, RED_PIXEL);
    gl.tex_image_2d(TEXTURE_2D, 0, RGB as i32, 16, 16, 0, RGB, UNSIGNED_BYTE, ptr::null());
    fill(&gl, [0, 255, 0, 0]);
    gl.expect_pixel(15, 15, GREEN_PIXEL);
    assert_eq!(gl.integer(ALPHA_BITS), 0);
}

#[test]
fn deletion_detaches_only_from_bound_framebuffers() {
    let gl = Gl::new();
    let unbound = framebuffer(&gl);
    let texture = attach_texture(&gl, RGBA, 8);
    let depth = attach_renderbuffer(&gl, DEPTH_ATTACHMENT, DEPTH_COMPONENT24, 0, 8);
    framebuffer(&gl);
    gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, texture, 0);
    gl.framebuffer_renderbuffer(FRAMEBUFFER, DEPTH_ATTACHMENT, RENDERBUFFER, depth);
    gl.delete_textures(1, &texture);
    gl.delete_renderbuffers(1, &depth);
    expect_status(&gl, FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT);

    gl.bind_framebuffer(FRAMEBUFFER, unbound);
    assert_eq!(attachment_parameter(&gl, DEPTH_ATTACHMENT, FRAMEBUFFER_ATTACHMENT_OBJECT_NAME), depth);
    fill(&gl, GREEN_PIXEL);
    gl.expect_pixel(0, 0, GREEN_PIXEL);
}

#[test]
fn separate_depth_and_stencil_renderbuffers_keep_their_contents() {
    let gl = Gl::new();
    color_framebuffer(&gl, RGBA8, 0);
    attach_renderbuffer(&gl, DEPTH_ATTACHMENT, DEPTH_COMPONENT16, 0, SIZE);
    gl.clear_depth(0.25);
    gl.clear(DEPTH_BUFFER_BIT);
    let stencils = [1, 2].map(|value| {
        let name = attach_renderbuffer(&gl, STENCIL_ATTACHMENT, STENCIL_INDEX8, 0, SIZE);
        gl.clear_stencil(value);
        gl.clear(STENCIL_BUFFER_BIT);
        name
    });
    for (name, value) in stencils.into_iter().zip(1..) {
        gl.framebuffer_renderbuffer(FRAMEBUFFER, STENCIL_ATTACHMENT, RENDERBUFFER, name);
        assert_eq!((depth_at(&gl, 1, 1), stencil_at(&gl, 1, 1)), (0.25, value));
    }
    assert_eq!(gl.integer(DEPTH_BITS), 16);
}

#[test]
fn the_unattached_half_of_a_packed_buffer_is_untouched() {
    let gl = Gl::new();
    color_framebuffer(&gl, RGBA8, 0);
    let packed = attach_renderbuffer(&gl, DEPTH_ATTACHMENT, DEPTH24_STENCIL8, 0, SIZE);
    gl.clear_stencil(7);
    gl.clear(STENCIL_BUFFER_BIT);
    gl.enable(STENCIL_TEST);
    gl.stencil_func(NEVER, 0, 0xff);
    gl.rectf(-1.0, -1.0, 1.0, 1.0);
    gl.expect_all(WHITE_PIXEL);
    gl.framebuffer_renderbuffer(FRAMEBUFFER, STENCIL_ATTACHMENT, RENDERBUFFER, packed);
    assert_eq!(stencil_at(&gl, 0, 0), 0);
}

#[test]
fn draw_buffers_route_outputs_to_attachments() {
    let gl = Gl::new();
    color_framebuffer(&gl, RGBA8, 0);
    attach_renderbuffer(&gl, COLOR_ATTACHMENT1, RGBA8, 0, SIZE);
    gl.draw_buffers(2, [COLOR_ATTACHMENT1; 2].as_ptr());
    gl.expect_error(INVALID_OPERATION);
    gl.draw_buffers(3, [COLOR_ATTACHMENT1, NONE, COLOR_ATTACHMENT0].as_ptr());
    gl.program(
        "attribute vec4 position; void main() { gl_Position = position; }",
        "void main() { gl_FragData[0] = vec4(1, 0, 0, 1); gl_FragData[1] = vec4(1); gl_FragData[2] = vec4(0, 0, 1, 1); }",
    );
    gl.draw_quad();
    gl.expect_all(BLUE_PIXEL);
    gl.read_buffer(COLOR_ATTACHMENT1);
    gl.expect_all(RED_PIXEL);
}

#[test]
fn attachments_report_what_they_are() {
    let gl = Gl::new();
    framebuffer(&gl);
    let cube = gl.name(Gl::gen_textures);
    gl.bind_texture(TEXTURE_CUBE_MAP, cube);
    gl.tex_image_2d(TEXTURE_CUBE_MAP_NEGATIVE_Y, 1, RGB8 as i32, 4, 4, 0, RGB, UNSIGNED_BYTE, ptr::null());
    gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_CUBE_MAP_NEGATIVE_Y, cube, 1);
    for (pname, expected) in [
        (FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, TEXTURE),
        (FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL, 1),
        (FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE, TEXTURE_CUBE_MAP_NEGATIVE_Y),
        (FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER, 0),
        (FRAMEBUFFER_ATTACHMENT_GREEN_SIZE, 8),
        (FRAMEBUFFER_ATTACHMENT_ALPHA_SIZE, 0),
        (FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE, UNSIGNED_NORMALIZED),
    ] {
        assert_eq!(attachment_parameter(&gl, COLOR_ATTACHMENT0, pname), expected, "{pname:#x}");
    }
    attachment_parameter(&gl, DEPTH_ATTACHMENT, FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE);
    gl.expect_error(INVALID_OPERATION);
}

#[test]
fn a_bad_attachment_changes_nothing() {
    let gl = Gl::new();
    framebuffer(&gl);
    let texture = attach_texture(&gl, RGBA, 4);
    for (attachment, target, name, level, error) in [
        (COLOR_ATTACHMENT0, TEXTURE_CUBE_MAP_POSITIVE_X, texture, 0, INVALID_OPERATION),
        (COLOR_ATTACHMENT0, TEXTURE_2D, texture + 1, 0, INVALID_OPERATION),
        (COLOR_ATTACHMENT0, TEXTURE_2D, texture, -1, INVALID_VALUE),
        (COLOR_ATTACHMENT0, TEXTURE_2D, texture, 99, INVALID_VALUE),
        (COLOR_ATTACHMENT31, TEXTURE_2D, texture, 0, INVALID_OPERATION),
        (BACK, TEXTURE_2D, texture, 0, INVALID_ENUM),
    ] {
        gl.framebuffer_texture_2d(FRAMEBUFFER, attachment, target, name, level);
        gl.expect_error(error);
    }
    expect_status(&gl, FRAMEBUFFER_COMPLETE);
}

#[test]
fn storage_that_another_context_replaces_is_noticed() {
    let first = Gl::new();
    framebuffer(&first);
    let renderbuffer = attach_renderbuffer(&first, COLOR_ATTACHMENT0, RGBA8, 0, 4);
    fill(&first, RED_PIXEL);
    let second = first.shared();
    second.bind_renderbuffer(RENDERBUFFER, renderbuffer);
    second.renderbuffer_storage(RENDERBUFFER, RGBA8, SIZE, SIZE);
    first.make_current();
    fill(&first, GREEN_PIXEL);
    first.expect_all(GREEN_PIXEL);
}

#[test]
fn a_renderbuffer_with_a_shared_exponent_exists_but_cannot_be_drawn_to() {
    let gl = Gl::new();
    color_framebuffer(&gl, RGB9_E5, 0);
    gl.expect_no_error();
    expect_status(&gl, FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
    gl.renderbuffer_storage(RENDERBUFFER, RG16F, 4, 4);
    assert_eq!(gl.integers(RGBA_SIGNED_COMPONENTS_EXT), [1, 1, 0, 0]);
}
