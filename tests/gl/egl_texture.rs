//! What EGL shares with textures: images, and pbuffers.

use std::ptr;

use common::egl::{self, Handle};
use common::*;

use crate::framebuffer::fill;

const COLORS: [Pixel; 3] = [RED_PIXEL, GREEN_PIXEL, BLUE_PIXEL];
const RGBA_TEXTURE: [(i32, i32); 2] =
    [(egl::TEXTURE_FORMAT, egl::TEXTURE_RGBA), (egl::TEXTURE_TARGET, egl::TEXTURE_2D)];

fn new_texture(gl: &Gl, target: u32) -> u32 {
    let texture = gl.name(Gl::gen_textures);
    gl.bind_texture(target, texture);
    texture
}

fn define(gl: &Gl, target: u32, level: i32, side: i32, color: Pixel) {
    gl.tex_image_2d(target, level, RGBA as i32, side, side, 0, RGBA, UNSIGNED_BYTE, [color; 16].as_ptr().cast());
}

/// The image, or the error.
fn image_of(gl: &Gl, target: i32, name: u32, level: isize, slice: isize) -> Result<Handle, i32> {
    let list = [egl::GL_TEXTURE_LEVEL as isize, level, egl::GL_TEXTURE_ZOFFSET as isize, slice, egl::NONE as isize];
    let image = egl::create_image(gl.display, gl.context, target, name as usize, list.as_ptr());
    if image == 0 { Err(egl::get_error()) } else { Ok(image) }
}

/// Binds a new 2D texture that has the image.
fn target_texture(gl: &Gl, image: Handle) -> u32 {
    let texture = new_texture(gl, TEXTURE_2D);
    gl.tex_parameteri(TEXTURE_2D, TEXTURE_MIN_FILTER, NEAREST as i32);
    gl.eglimage_target_texture_2does(TEXTURE_2D, image);
    texture
}

/// An incomplete texture leaves the rectangle white.
#[track_caller]
fn expect_sampled(gl: &Gl, color: Pixel) {
    gl.enable(TEXTURE_2D);
    gl.rectf(-1.0, -1.0, 1.0, 1.0);
    gl.expect_pixel(0, 0, color);
}

fn clear_through_renderbuffer(gl: &Gl, image: Handle, color: Pixel) {
    let renderbuffer = gl.name(Gl::gen_renderbuffers);
    gl.bind_renderbuffer(RENDERBUFFER, renderbuffer);
    gl.eglimage_target_renderbuffer_storage_oes(RENDERBUFFER, image);
    gl.bind_framebuffer(FRAMEBUFFER, gl.name(Gl::gen_framebuffers));
    gl.framebuffer_renderbuffer(FRAMEBUFFER, COLOR_ATTACHMENT0, RENDERBUFFER, renderbuffer);
    fill(gl, color);
    gl.bind_framebuffer(FRAMEBUFFER, 0);
}

fn texels(gl: &Gl, target: u32, level: i32) -> [Pixel; 16] {
    let mut texels = [CLEAR_PIXEL; 16];
    gl.get_tex_image(target, level, RGBA, UNSIGNED_BYTE, texels.as_mut_ptr().cast());
    texels
}

fn pbuffer(gl: &Gl, wanted: &[(i32, i32)]) -> Handle {
    let config = egl::configs(gl.display, &[(egl::BIND_TO_TEXTURE_RGBA, egl::TRUE)])[0];
    let attributes = egl::list(&[&[(egl::WIDTH, 4), (egl::HEIGHT, 2)], wanted].concat());
    egl::create_pbuffer_surface(gl.display, config, attributes.as_ptr())
}

#[test]
fn an_image_is_shared_between_groups_until_one_side_is_redefined() {
    let define = |gl: &Gl, pixel: Pixel| {
        gl.tex_image_2d(TEXTURE_2D, 0, RGBA as i32, 1, 1, 0, RGBA, UNSIGNED_BYTE, pixel.as_ptr().cast());
        gl.flush();
    };
    let (user, owner) = (Gl::es2(), Gl::new());
    let texture = owner.name(Gl::gen_textures);
    owner.bind_texture(TEXTURE_2D, texture);
    let share = || egl::create_image(owner.display, owner.context, egl::GL_TEXTURE_2D, texture as usize, ptr::null());
    assert_eq!((share(), egl::get_error()), (0, egl::BAD_PARAMETER));
    define(&owner, RED_PIXEL);
    let image = share();

    user.make_current();
    let renderbuffer = user.name(Gl::gen_renderbuffers);
    user.bind_renderbuffer(RENDERBUFFER, renderbuffer);
    user.eglimage_target_renderbuffer_storage_oes(RENDERBUFFER, image);
    user.bind_framebuffer(FRAMEBUFFER, user.name(Gl::gen_framebuffers));
    user.framebuffer_renderbuffer(FRAMEBUFFER, COLOR_ATTACHMENT0, RENDERBUFFER, renderbuffer);
    user.expect_pixel(0, 0, RED_PIXEL);
    user.clear_color(0.0, 1.0, 0.0, 1.0);
    user.clear(COLOR_BUFFER_BIT);

    owner.make_current();
    define(&owner, BLUE_PIXEL);
    owner.bind_texture(TEXTURE_2D, 0);
    owner.eglimage_target_texture_2does(TEXTURE_2D, image);
    owner.enable(TEXTURE_2D);
    owner.rectf(-1.0, -1.0, 1.0, 1.0);
    owner.expect_all(GREEN_PIXEL);

    assert_eq!(egl::destroy_image(owner.display, image), egl::TRUE);
    owner.eglimage_target_texture_2does(TEXTURE_2D, image);
    owner.expect_error(INVALID_VALUE);
}

#[test]
fn a_level_of_a_cubes_face_is_shared_both_ways_until_the_cube_is_redefined() {
    let gl = Gl::new();
    let cube = new_texture(&gl, TEXTURE_CUBE_MAP);
    let define_faces = |level, side, color_of: fn(u32) -> Pixel| {
        (0..6).for_each(|face| define(&gl, TEXTURE_CUBE_MAP_POSITIVE_X + face, level, side, color_of(face)));
    };
    define_faces(0, 2, |_| BLUE_PIXEL);
    define_faces(1, 1, |face| if face == 3 { RED_PIXEL } else { BLUE_PIXEL });
    let image = image_of(&gl, egl::GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, cube, 1, 0).unwrap();
    let target = target_texture(&gl, image);
    expect_sampled(&gl, RED_PIXEL);

    gl.bind_framebuffer(FRAMEBUFFER, gl.name(Gl::gen_framebuffers));
    gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, target, 0);
    fill(&gl, GREEN_PIXEL);
    gl.bind_framebuffer(FRAMEBUFFER, 0);
    assert_eq!(texels(&gl, TEXTURE_CUBE_MAP_NEGATIVE_Y, 1)[0], GREEN_PIXEL);
    assert_eq!(texels(&gl, TEXTURE_CUBE_MAP_POSITIVE_X, 1)[0], BLUE_PIXEL);

    define_faces(1, 1, |_| RED_PIXEL);
    expect_sampled(&gl, GREEN_PIXEL);
    assert_eq!(texels(&gl, TEXTURE_CUBE_MAP_NEGATIVE_Y, 0)[3], BLUE_PIXEL);
}

#[test]
fn a_slice_follows_every_write_to_it() {
    let gl = Gl::new();
    let volume = new_texture(&gl, TEXTURE_3D);
    gl.tex_image_3d(TEXTURE_3D, 0, RGBA as i32, 1, 1, 3, 0, RGBA, UNSIGNED_BYTE, COLORS.as_ptr().cast());
    assert_eq!(image_of(&gl, egl::GL_TEXTURE_3D, volume, 0, 3), Err(egl::BAD_PARAMETER));
    let image = image_of(&gl, egl::GL_TEXTURE_3D, volume, 0, 1).unwrap();
    target_texture(&gl, image);
    expect_sampled(&gl, GREEN_PIXEL);
    gl.tex_sub_image_3d(TEXTURE_3D, 0, 0, 0, 1, 1, 1, 1, RGBA, UNSIGNED_BYTE, BLUE_PIXEL.as_ptr().cast());
    expect_sampled(&gl, BLUE_PIXEL);
    clear_through_renderbuffer(&gl, image, RED_PIXEL);
    expect_sampled(&gl, RED_PIXEL);
    assert_eq!(texels(&gl, TEXTURE_3D, 0)[..3], [RED_PIXEL, RED_PIXEL, BLUE_PIXEL]);
}

#[test]
fn an_image_needs_a_level_of_a_complete_texture_that_is_not_shared_yet() {
    let gl = Gl::new();
    let texture = new_texture(&gl, TEXTURE_2D);
    let share = |level| image_of(&gl, egl::GL_TEXTURE_2D, texture, level, 0);
    define(&gl, TEXTURE_2D, 0, 4, RED_PIXEL);
    define(&gl, TEXTURE_2D, 1, 2, GREEN_PIXEL);
    assert_eq!([share(0), share(1)], [Err(egl::BAD_PARAMETER); 2]);
    define(&gl, TEXTURE_2D, 2, 1, BLUE_PIXEL);
    assert_eq!([share(3), share(-1)], [Err(egl::BAD_MATCH); 2]);
    assert_eq!(image_of(&gl, egl::GL_TEXTURE_3D, texture, 0, 0), Err(egl::BAD_PARAMETER));

    let target = target_texture(&gl, share(1).unwrap());
    expect_sampled(&gl, GREEN_PIXEL);
    assert_eq!([share(1), image_of(&gl, egl::GL_TEXTURE_2D, target, 0, 0)], [Err(egl::BAD_ACCESS); 2]);
    // The target's mipmaps are its own.
    gl.generate_mipmap(TEXTURE_2D);
    gl.bind_texture(TEXTURE_2D, texture);
    assert_eq!(texels(&gl, TEXTURE_2D, 2)[0], BLUE_PIXEL);
}

#[test]
fn a_pbuffer_is_a_texture_until_it_is_released_or_the_texture_redefined() {
    let gl = Gl::new();
    let surface = pbuffer(&gl, &RGBA_TEXTURE);
    let bind = || (egl::bind_tex_image(gl.display, surface, egl::BACK_BUFFER), egl::get_error()).1;
    assert_eq!(egl::make_current(gl.display, surface, surface, gl.context), egl::TRUE);
    fill(&gl, BLUE_PIXEL);
    gl.color_3f(1.0, 0.0, 0.0);
    gl.viewport(0, 0, 4, 1);
    gl.rectf(-1.0, -1.0, 1.0, 1.0);
    gl.color_3f(1.0, 1.0, 1.0);
    gl.make_current();

    let texture = new_texture(&gl, TEXTURE_2D);
    gl.tex_parameteri(TEXTURE_2D, TEXTURE_MIN_FILTER, NEAREST as i32);
    gl.tex_parameteri(TEXTURE_2D, TEXTURE_MAG_FILTER, NEAREST as i32);
    assert_eq!([bind(), bind()], [egl::SUCCESS, egl::BAD_ACCESS]);
    assert_eq!(texels(&gl, TEXTURE_2D, 0)[3..5], [RED_PIXEL, BLUE_PIXEL]);
    expect_sampled(&gl, RED_PIXEL);
    assert_eq!(image_of(&gl, egl::GL_TEXTURE_2D, texture, 0, 0), Err(egl::BAD_ACCESS));
    assert_eq!(egl::make_current(gl.display, surface, surface, gl.context), egl::TRUE);
    fill(&gl, BLUE_PIXEL);
    gl.make_current();
    expect_sampled(&gl, BLUE_PIXEL);
    assert_eq!(egl::release_tex_image(gl.display, surface, egl::BACK_BUFFER), egl::TRUE);
    expect_sampled(&gl, [255; 4]);

    assert_eq!(bind(), egl::SUCCESS);
    gl.tex_image_2d(TEXTURE_2D, 0, RGBA8 as i32, 4, 2, 0, RGBA, UNSIGNED_BYTE, [GREEN_PIXEL; 8].as_ptr().cast());
    assert_eq!(egl::release_tex_image(gl.display, surface, egl::BACK_BUFFER), egl::TRUE);
    expect_sampled(&gl, GREEN_PIXEL);
    assert_eq!(bind(), egl::SUCCESS);
    expect_sampled(&gl, BLUE_PIXEL);
    gl.delete_textures(1, &texture);
    assert_eq!(bind(), egl::SUCCESS);
}

#[test]
fn each_level_of_a_pbuffer_is_drawn_on_its_own() {
    let gl = Gl::new();
    let rgb = [(egl::TEXTURE_FORMAT, egl::TEXTURE_RGB), (egl::MIPMAP_TEXTURE, egl::TRUE)];
    let (surface, mut width) = (pbuffer(&gl, &[RGBA_TEXTURE, rgb].concat()), 0);
    assert_eq!(egl::make_current(gl.display, surface, surface, gl.context), egl::TRUE);
    // There is no level 9, so the nearest is taken.
    for (level, [red, green, blue, _]) in [0, 1, 9].into_iter().zip(COLORS) {
        assert_eq!(egl::surface_attrib(gl.display, surface, egl::MIPMAP_LEVEL, level), egl::TRUE);
        fill(&gl, [red, green, blue, 0]);
    }
    egl::query_surface(gl.display, surface, egl::WIDTH, &mut width);
    assert_eq!(width, 4);
    assert_eq!(egl::bind_tex_image(gl.display, surface, egl::BACK_BUFFER), egl::TRUE);
    assert_eq!([0, 1, 2].map(|level| texels(&gl, TEXTURE_2D, level)[0]), COLORS);
    gl.make_current();
    gl.tex_parameteri(TEXTURE_2D, TEXTURE_BASE_LEVEL, 1);
    expect_sampled(&gl, GREEN_PIXEL);
}

#[test]
fn only_a_pbuffer_with_a_format_and_a_target_can_be_bound() {
    let gl = Gl::new();
    for half in RGBA_TEXTURE {
        assert_eq!((pbuffer(&gl, &[half]), egl::get_error()), (0, egl::BAD_MATCH));
    }
    let error = |surface, buffer| (egl::bind_tex_image(gl.display, surface, buffer), egl::get_error()).1;
    assert_eq!(error(gl.surface, egl::BACK_BUFFER), egl::BAD_MATCH);
    assert_eq!(error(pbuffer(&gl, &RGBA_TEXTURE), egl::SINGLE_BUFFER), egl::BAD_PARAMETER);
}
