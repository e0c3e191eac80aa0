//! EGL without a window system: configs, contexts, pbuffers, syncs and their errors.

use std::collections::BTreeSet;
use std::{ptr, thread};

use common::egl::{self, Handle};
use common::*;

fn attribute(config: Handle, name: i32) -> i32 {
    let mut value = -1;
    assert_eq!(egl::get_config_attrib(egl::display(), config, name, &mut value), egl::TRUE);
    value
}

fn surface_attribute(surface: Handle, name: i32) -> i32 {
    let mut value = -1;
    assert_eq!(egl::query_surface(egl::display(), surface, name, &mut value), egl::TRUE);
    value
}

fn any_config() -> Handle {
    egl::configs(egl::display(), &[])[0]
}

fn pbuffer(config: Handle, wanted: &[(i32, i32)]) -> Handle {
    egl::create_pbuffer_surface(egl::display(), config, egl::list(wanted).as_ptr())
}

#[test]
fn the_display_is_version_1_5() {
    let (mut major, mut minor) = (0, 0);
    assert_eq!(egl::initialize(egl::display(), &mut major, &mut minor), egl::TRUE);
    assert_eq!((major, minor), (1, 5));
    assert!(text(egl::query_string(0, egl::EXTENSIONS)).contains("EGL_MESA_platform_surfaceless"));
    assert!(text(egl::query_string(egl::display(), egl::EXTENSIONS)).contains("EGL_KHR_surfaceless_context"));
}

#[test]
fn wild_handles_give_errors() {
    let (display, wild) = (egl::display(), 0xdead_beef);
    let outcome = |result: i32| (result, egl::get_error());
    assert_eq!(outcome(egl::initialize(wild, ptr::null_mut(), ptr::null_mut())), (0, egl::BAD_DISPLAY));
    assert_eq!(outcome(egl::get_config_attrib(display, wild, egl::RED_SIZE, &mut 0)), (0, egl::BAD_CONFIG));
    assert_eq!(outcome(egl::make_current(display, 0, 0, wild)), (0, egl::BAD_CONTEXT));
    assert_eq!(outcome(egl::swap_buffers(display, wild)), (0, egl::BAD_SURFACE));
    assert_eq!(outcome(egl::destroy_sync(display, wild)), (0, egl::BAD_PARAMETER));
    assert_eq!(egl::get_error(), egl::SUCCESS);
}

#[test]
fn configs_have_unique_ids_and_can_be_chosen_by_them() {
    let configs = egl::configs(egl::display(), &[]);
    let ids: BTreeSet<i32> = configs.iter().map(|config| attribute(*config, egl::CONFIG_ID)).collect();
    assert_eq!(ids.len(), configs.len());
    let by_id = [(egl::CONFIG_ID, attribute(configs[3], egl::CONFIG_ID)), (egl::DEPTH_SIZE, 99)];
    assert_eq!(egl::configs(egl::display(), &by_id), [configs[3]]);
}

#[test]
fn configs_sort_by_deep_colour_then_by_few_extras() {
    let best = |wanted: &[(i32, i32)]| {
        let config = egl::configs(egl::display(), wanted)[0];
        [egl::BUFFER_SIZE, egl::DEPTH_SIZE, egl::STENCIL_SIZE, egl::SAMPLES].map(|name| attribute(config, name))
    };
    assert_eq!(best(&[]), [16, 0, 0, 0]);
    assert_eq!(best(&[(egl::RED_SIZE, 1), (egl::DEPTH_SIZE, 1)]), [24, 16, 0, 0]);
    assert_eq!(best(&[(egl::ALPHA_SIZE, 1), (egl::STENCIL_SIZE, 1), (egl::SAMPLES, 4)]), [32, 24, 8, 4]);
    assert!(egl::configs(egl::display(), &[(egl::SURFACE_TYPE, egl::WINDOW_BIT)]).is_empty());
}

#[test]
fn bad_context_attributes_give_the_specified_errors() {
    let version = |major, minor| vec![(egl::CONTEXT_MAJOR_VERSION, major), (egl::CONTEXT_MINOR_VERSION, minor)];
    let cases = [
        (egl::OPENGL_API, version(2, 2), egl::BAD_MATCH),
        (egl::OPENGL_API, version(-1, 0), egl::BAD_MATCH),
        (egl::OPENGL_API, version(4, 6), egl::BAD_MATCH),
        (egl::OPENGL_API, vec![(egl::CONTEXT_OPENGL_FORWARD_COMPATIBLE, egl::TRUE)], egl::BAD_MATCH),
        (egl::OPENGL_API, vec![(egl::CONTEXT_FLAGS_KHR, 8)], egl::BAD_ATTRIBUTE),
        (egl::OPENGL_ES_API, version(2, 1), egl::BAD_MATCH),
        (egl::OPENGL_ES_API, vec![(egl::CONTEXT_OPENGL_PROFILE_MASK, 1)], egl::BAD_ATTRIBUTE),
        (egl::OPENGL_ES_API, vec![(egl::RED_SIZE, 1)], egl::BAD_ATTRIBUTE),
    ];
    for (api, wanted, expected) in cases {
        egl::bind_api(api);
        assert_eq!(egl::create_context(egl::display(), any_config(), 0, egl::list(&wanted).as_ptr()), 0);
        assert_eq!(egl::get_error(), expected, "{wanted:x?}");
    }
}

#[test]
fn pbuffers_check_their_size() {
    assert_eq!((pbuffer(any_config(), &[(egl::WIDTH, -1)]), egl::get_error()), (0, egl::BAD_PARAMETER));
    assert_eq!((pbuffer(any_config(), &[(egl::WIDTH, i32::MAX)]), egl::get_error()), (0, egl::BAD_ALLOC));
    let largest = pbuffer(any_config(), &[(egl::WIDTH, i32::MAX), (egl::LARGEST_PBUFFER, egl::TRUE)]);
    assert_eq!(surface_attribute(largest, egl::WIDTH), attribute(any_config(), egl::MAX_PBUFFER_WIDTH));
    assert_eq!(surface_attribute(largest, egl::HEIGHT), 0);
}

#[test]
fn an_empty_pbuffer_can_be_drawn_to() {
    let gl = Gl::with(Options { size: Some([0, 0]), ..Options::default() });
    gl.clear(COLOR_BUFFER_BIT);
    gl.expect_no_error();
    assert_eq!(gl.integers(VIEWPORT), [0; 4]);
}

#[test]
fn a_context_without_a_surface_has_no_framebuffer() {
    let gl = Gl::with(Options { api: Api::Es(2, 0), size: None, ..Options::default() });
    assert_eq!(gl.check_framebuffer_status(FRAMEBUFFER), FRAMEBUFFER_UNDEFINED);
    gl.clear(COLOR_BUFFER_BIT);
    gl.expect_error(INVALID_FRAMEBUFFER_OPERATION);
}

#[test]
fn a_context_reads_one_surface_and_draws_to_another() {
    let red = Gl::new();
    red.clear_color(1.0, 0.0, 0.0, 1.0);
    red.clear(COLOR_BUFFER_BIT);
    let gl = Gl::new();
    assert_eq!(egl::make_current(gl.display, gl.surface, red.surface, gl.context), egl::TRUE);
    gl.clear_color(0.0, 1.0, 0.0, 1.0);
    gl.clear(COLOR_BUFFER_BIT);
    gl.expect_all(RED_PIXEL);
    gl.make_current();
    gl.expect_all(GREEN_PIXEL);
}

#[test]
fn what_is_current_in_one_thread_is_refused_to_another() {
    let (other, gl) = (Gl::new(), Gl::new());
    let attempt = |surface, context| {
        let work = || (egl::make_current(gl.display, surface, surface, context), egl::get_error());
        thread::scope(|scope| scope.spawn(work).join().unwrap())
    };
    assert_eq!(attempt(other.surface, gl.context), (egl::FALSE, egl::BAD_ACCESS));
    assert_eq!(attempt(gl.surface, other.context), (egl::FALSE, egl::BAD_ACCESS));
    // The thread ends with both current, which lets go of them.
    assert_eq!(attempt(other.surface, other.context), (egl::TRUE, egl::SUCCESS));
    other.make_current();
}

#[test]
fn destroying_what_is_current_takes_effect_on_release() {
    let gl = Gl::new();
    assert_eq!(egl::destroy_surface(gl.display, gl.surface), egl::TRUE);
    assert_eq!(egl::destroy_context(gl.display, gl.context), egl::TRUE);
    gl.clear_color(0.0, 0.0, 1.0, 1.0);
    gl.clear(COLOR_BUFFER_BIT);
    gl.expect_all(BLUE_PIXEL);
    assert_eq!(egl::get_current_context(), gl.context);
    assert_eq!(egl::query_context(gl.display, gl.context, egl::CONFIG_ID, &mut 0), egl::FALSE);
}

#[test]
fn a_fence_is_signalled_after_the_work_before_it() {
    let gl = Gl::es2();
    gl.clear(COLOR_BUFFER_BIT);
    let sync = egl::create_sync(gl.display, egl::SYNC_FENCE, ptr::null());
    assert_eq!(egl::client_wait_sync(gl.display, sync, 0, u64::MAX), egl::CONDITION_SATISFIED);
    let mut status = 0;
    assert_eq!(egl::get_sync_attrib(gl.display, sync, egl::SYNC_STATUS, &mut status), egl::TRUE);
    assert_eq!(status, egl::SIGNALED as isize);
    assert_eq!(egl::destroy_sync(gl.display, sync), egl::TRUE);
    gl.release();
    assert_eq!((egl::create_sync(gl.display, egl::SYNC_FENCE, ptr::null()), egl::get_error()), (0, egl::BAD_MATCH));
}

#[test]
fn each_device_is_a_display() {
    let (mut devices, mut count) = ([0; 16], 0);
    assert_eq!(egl::query_devices(16, devices.as_mut_ptr(), &mut count), egl::TRUE);
    assert!(count >= 1);
    let display = egl::get_platform_display(egl::PLATFORM_DEVICE_EXT, devices[0], ptr::null());
    assert_eq!(display, egl::get_platform_display(egl::PLATFORM_DEVICE_EXT, devices[0], ptr::null()));
    assert_eq!(egl::initialize(display, ptr::null_mut(), ptr::null_mut()), egl::TRUE);
    assert!(!egl::configs(display, &[]).is_empty());
}

#[test]
fn a_context_tells_the_version_that_it_got() {
    let (gl, mut major) = (Gl::es2(), 0);
    assert_eq!(egl::query_context(gl.display, gl.context, egl::CONTEXT_CLIENT_VERSION, &mut major), egl::TRUE);
    assert!(text(gl.get_string(VERSION).cast()).starts_with(&format!("OpenGL ES {major}.")));
}

#[test]
fn a_visuals_type_counts_only_for_windows() {
    assert_eq!(egl::configs(egl::display(), &[(egl::NATIVE_VISUAL_TYPE, 4)]), egl::configs(egl::display(), &[]));
}

#[test]
fn a_context_with_no_config_takes_any_two_surfaces_that_are_alike() {
    let (display, configs) = (egl::display(), egl::configs(egl::display(), &[]));
    let context = egl::create_context(display, 0, 0, egl::list(&[(egl::CONTEXT_MAJOR_VERSION, 2)]).as_ptr());
    let [first, twin, other] = [0, 0, 1].map(|index| pbuffer(configs[index], &[]));
    assert_eq!((egl::make_current(display, first, other, context), egl::get_error()), (egl::FALSE, egl::BAD_MATCH));
    assert_eq!(egl::make_current(display, other, other, context), egl::TRUE);
    assert_eq!(egl::make_current(display, first, twin, context), egl::TRUE);
}

#[test]
fn es_1_encodes_what_it_writes_to_an_srgb_surface() {
    let gl = Gl::with(Options { api: Api::Es(1, 1), ..Options::default() });
    let srgb = [(egl::WIDTH, 1), (egl::HEIGHT, 1), (egl::GL_COLORSPACE, egl::GL_COLORSPACE_SRGB)];
    let surface = pbuffer(egl::configs(gl.display, &[(egl::ALPHA_SIZE, 8)])[0], &srgb);
    assert_eq!(egl::make_current(gl.display, surface, surface, gl.context), egl::TRUE);
    gl.clear_color(0.0, 0.5, 0.0, 1.0);
    gl.clear(COLOR_BUFFER_BIT);
    gl.expect_pixel(0, 0, [0, 188, 0, 255]);
}
