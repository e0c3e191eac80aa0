//! Makes each Vulkan call of a scenario fail in turn. Those of windows are in `tests/programs/swapchain.rs`.

use std::cell::Cell;
use std::ffi::{CString, c_char};
use std::ptr;

use common::*;

use crate::{PLAIN_VERTEX, TINT_FRAGMENT, TRUSTED_SHADERS, setting};

const VARIABLES: [(&str, &str); 2] = [("TACHYLITE_FAULTS", "none"), TRUSTED_SHADERS];

/// Starts a plan, and returns how many faults the last one caused.
fn plan(text: &str) -> u64 {
    type Plan = unsafe extern "C" fn(*const c_char) -> u64;
    let text = CString::new(text).unwrap();
    // SAFETY: this is the function's type, and the plan is a C string.
    let injected = unsafe { library().get::<Plan>(b"tachylitePlanFaults\0").unwrap()(text.as_ptr()) };
    assert_ne!(injected, u64::MAX);
    injected
}

/// Runs `case` with one index after another, until it causes no fault, which it tells.
fn sweep(usual_step: u64, mut case: impl FnMut(u64) -> bool) {
    let step = setting("TACHYLITE_FAULT_STEP", usual_step) as usize;
    let end = (0..).step_by(step).inspect(|index| eprintln!("call {index}")).find(|&index| !case(index));
    assert!(end > Some(0), "no call failed");
}

/// Uses most kinds of Vulkan object, and returns a pixel that is yellow if no work was lost. Every step goes through
/// `step`, and can be repeated.
fn scenario(gl: &Gl, step: &dyn Fn(&dyn Fn())) -> Pixel {
    let [source, target] = [(); 2].map(|()| gl.name(Gl::gen_textures));
    for (texture, color) in [(target, CLEAR_PIXEL), (source, WHITE_PIXEL)] {
        gl.bind_texture(TEXTURE_2D, texture);
        step(&|| {
            gl.tex_image_2d(TEXTURE_2D, 0, RGBA8 as i32, 4, 4, 0, RGBA, UNSIGNED_BYTE, [color; 16].as_ptr().cast())
        });
    }
    step(&|| gl.generate_mipmap(TEXTURE_2D));
    gl.bind_framebuffer(FRAMEBUFFER, gl.name(Gl::gen_framebuffers));
    step(&|| gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, target, 0));
    step(&|| gl.flush());

    let corners = [[-1.0f32, -1.0], [3.0, -1.0], [-1.0, 3.0]];
    gl.bind_buffer(ARRAY_BUFFER, gl.name(Gl::gen_buffers));
    step(&|| gl.buffer_data(ARRAY_BUFFER, 24, corners.as_ptr().cast(), STATIC_DRAW));
    gl.vertex_attrib_pointer(0, 2, FLOAT, FALSE, 0, ptr::null());
    gl.enable_vertex_attrib_array(0);
    let program = gl.create_program();
    for (kind, text) in [(VERTEX_SHADER, PLAIN_VERTEX), (FRAGMENT_SHADER, TINT_FRAGMENT)] {
        gl.try_shader(kind, text).into_iter().for_each(|shader| gl.attach_shader(program, shader));
    }
    gl.bind_attrib_location(program, 0, c"position".as_ptr());
    step(&|| gl.link_program(program));
    step(&|| gl.use_program(program));
    gl.uniform_4f(gl.uniform(program, "tint"), 1.0, 0.0, 0.0, 1.0);

    let (query, samples) = (gl.name(Gl::gen_queries), Cell::new(0));
    step(&|| gl.begin_query(SAMPLES_PASSED, query));
    step(&|| gl.draw_arrays(TRIANGLES, 0, 3));
    step(&|| gl.end_query(SAMPLES_PASSED));
    step(&|| gl.flush());
    gl.color_mask(FALSE, TRUE, FALSE, FALSE);
    gl.clear_color(0.0, 1.0, 1.0, 0.0);
    step(&|| gl.clear(COLOR_BUFFER_BIT));
    step(&|| gl.get_query_objectuiv(query, QUERY_RESULT, samples.as_ptr()));

    gl.bind_framebuffer(DRAW_FRAMEBUFFER, 0);
    step(&|| gl.blit_framebuffer(0, 0, 4, 4, 0, 0, SIZE, SIZE, COLOR_BUFFER_BIT, NEAREST));
    gl.bind_framebuffer(FRAMEBUFFER, 0);
    let pixel = Cell::new(CLEAR_PIXEL);
    step(&|| pixel.set(gl.pixel(9, 9)));
    if samples.get() == 0 { CLEAR_PIXEL } else { pixel.get() }
}

const YELLOW_PIXEL: Pixel = [255, 255, 0, 255];

#[test]
fn memory_that_runs_out_once_is_tried_again_unnoticed() {
    in_own_process(&VARIABLES, || {
        sweep(13, |index| {
            let gl = Gl::new();
            plan(&format!("memory:{index}"));
            assert_eq!(scenario(&gl, &|call| call()), YELLOW_PIXEL);
            gl.expect_no_error();
            plan("none") > 0
        });
    });
}

#[test]
fn memory_that_stays_short_gives_an_error_and_loses_nothing() {
    in_own_process(&VARIABLES, || {
        let errors = Cell::new(0);
        sweep(11, |index| {
            let (gl, injected) = (Gl::new(), Cell::new(0));
            plan(&format!("memory:{index}-"));
            // The program frees something, and makes the call again.
            let step = |call: &dyn Fn()| {
                call();
                while let error @ 1.. = gl.get_error() {
                    assert_eq!(error, OUT_OF_MEMORY);
                    errors.update(|count| count + 1);
                    injected.update(|count| count + plan("none"));
                    assert!(errors.get() < 10_000, "the error does not go away");
                    call();
                }
            };
            assert_eq!(scenario(&gl, &step), YELLOW_PIXEL);
            injected.get() + plan("none") > 0
        });
        assert!(errors.get() > 0);
    });
}

#[test]
fn a_lost_device_is_reported_and_a_new_one_can_be_opened() {
    in_own_process(&VARIABLES, || {
        sweep(4, |index| {
            let gl = Gl::with(Options { robust: true, ..Options::default() });
            plan(&format!("lost:{index}"));
            let pixel = scenario(&gl, &|call| call());
            gl.finish();
            let (error, status) = (gl.get_error(), gl.get_graphics_reset_status_arb());
            let display = gl.display;
            let is_lost = plan("none") > 0;
            if is_lost {
                assert_eq!((error, status), (CONTEXT_LOST, UNKNOWN_CONTEXT_RESET));
                assert_eq!(gl.get_graphics_reset_status_arb(), NO_ERROR);
                let (mut is_available, mut status) = (0, 0);
                gl.get_query_objectuiv(1, QUERY_RESULT_AVAILABLE, &mut is_available);
                gl.get_synciv(1, SYNC_STATUS, 1, ptr::null_mut(), &mut status);
                assert_eq!((is_available, status), (1, SIGNALED as i32), "a loop that polls must end");
                gl.expect_error(CONTEXT_LOST);
            } else {
                assert_eq!((pixel, error, status), (YELLOW_PIXEL, NO_ERROR, NO_ERROR));
            }
            drop(gl);
            egl::terminate(display);
            is_lost
        });
    });
}

#[test]
fn an_unknown_failure_is_an_error_or_goes_unnoticed() {
    in_own_process(&VARIABLES, || {
        sweep(13, |index| {
            let gl = Gl::new();
            plan(&format!("unknown:{index}"));
            let pixel = scenario(&gl, &|call| call());
            gl.finish();
            assert!(pixel == YELLOW_PIXEL || gl.get_error() != NO_ERROR);
            let (display, has_failed) = (gl.display, plan("none") > 0);
            drop(gl);
            egl::terminate(display);
            has_failed
        });
    });
}

#[test]
fn a_failure_while_vulkan_starts_is_an_error_and_the_next_try_works() {
    in_own_process(&VARIABLES, || {
        let display = egl::get_platform_display(egl::PLATFORM_SURFACELESS_MESA, 0, ptr::null());
        sweep(1, |index| {
            plan(&format!("memory:{index}-"));
            let has_failed = egl::initialize(display, ptr::null_mut(), ptr::null_mut()) != egl::TRUE;
            assert_eq!(egl::get_error() != egl::SUCCESS, has_failed);
            has_failed
        });
        plan("none");
        assert_eq!(scenario(&Gl::new(), &|call| call()), YELLOW_PIXEL);
    });
}

#[test]
fn a_full_heap_gives_an_error_and_deleting_makes_room() {
    const QUARTER: isize = 250 << 20;
    in_own_process(&[("TACHYLITE_PROFILE", "phone")], || {
        let gl = Gl::new();
        let allocate = || {
            let buffer = gl.name(Gl::gen_buffers);
            gl.bind_buffer(ARRAY_BUFFER, buffer);
            gl.buffer_data(ARRAY_BUFFER, QUARTER, ptr::null(), STATIC_DRAW);
            gl.buffer_sub_data(ARRAY_BUFFER, 0, 4, GREEN_PIXEL.as_ptr().cast());
            Some(buffer).filter(|_| gl.get_error() == NO_ERROR)
        };
        let buffers: Vec<_> = std::iter::from_fn(allocate).take(9).collect();
        assert_eq!(buffers.len(), 4, "the heap has 1 GiB");
        // A copy that is only recorded keeps the deleted buffer alive.
        gl.bind_buffer(COPY_READ_BUFFER, buffers[0]);
        gl.bind_buffer(COPY_WRITE_BUFFER, buffers[3]);
        gl.flush();
        gl.copy_buffer_sub_data(COPY_READ_BUFFER, COPY_WRITE_BUFFER, 0, 4, 4);
        gl.delete_buffers(1, &buffers[0]);
        assert!(allocate().is_some());
        let mut kept = CLEAR_PIXEL;
        gl.bind_buffer(ARRAY_BUFFER, buffers[3]);
        gl.get_buffer_sub_data(ARRAY_BUFFER, 4, 4, kept.as_mut_ptr().cast());
        assert_eq!(kept, GREEN_PIXEL);
    });
}
