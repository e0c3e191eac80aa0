//! Contexts and threads. What happens at a process's end is in `tests/programs/processes.rs`.

use std::sync::Barrier;
use std::{ptr, thread};

use common::*;

use crate::{PLAIN_VERTEX, TINT_FRAGMENT, TRUSTED_SHADERS, setting, solid_texture};

/// The first is what musl gives a thread. Unoptimised code needs far more.
const SMALL_STACK: usize = if cfg!(debug_assertions) { 768 << 10 } else { 128 << 10 };

#[test]
fn eight_threads_share_link_draw_and_delete() {
    in_own_process(&[TRUSTED_SHADERS], || {
        let first = Gl::new();
        let shared_program = first.program(PLAIN_VERTEX, TINT_FRAGMENT);
        first.uniform_4f(first.uniform(shared_program, "tint"), 1.0, 1.0, 1.0, 1.0);
        let shared_texture = solid_texture(&first, GREEN_PIXEL);
        first.finish();
        let contexts: Vec<_> = (0..8).map(|_| first.shared()).collect();
        first.make_current();
        let (all_bound, deleted) = (Barrier::new(9), Barrier::new(9));
        let work = |gl: Gl, color: Pixel| {
            gl.make_current();
            for _ in 0..setting("TACHYLITE_THREAD_ROUNDS", 2) {
                let (program, texture) = (gl.program(PLAIN_VERTEX, TINT_FRAGMENT), solid_texture(&gl, color));
                gl.uniform_4f(gl.uniform(program, "tint"), 1.0, 1.0, 1.0, 1.0);
                gl.delete_program(program);
                gl.draw_quad();
                gl.delete_textures(1, &texture);
                gl.expect_pixel(1, 1, color);
                gl.use_program(shared_program);
                gl.bind_texture(TEXTURE_2D, shared_texture);
                gl.draw_quad();
                gl.expect_pixel(2, 2, GREEN_PIXEL);
            }
            gl.clear(COLOR_BUFFER_BIT);
            all_bound.wait();
            gl.draw_quad();
            deleted.wait();
            gl.draw_quad();
            gl.expect_pixel(3, 3, GREEN_PIXEL);
            gl.expect_no_error();
        };
        thread::scope(|scope| {
            for (gl, index) in contexts.into_iter().zip(0..) {
                scope.spawn(move || work(gl, [index * 30, 0, 255, 255]));
            }
            all_bound.wait();
            first.delete_program(shared_program);
            first.delete_textures(1, &shared_texture);
            deleted.wait();
        });
    });
}

#[test]
fn one_thread_rewrites_what_others_draw_with() {
    in_own_process(&[TRUSTED_SHADERS], || {
        let writer = Gl::new();
        let (program, texture) = (writer.program(PLAIN_VERTEX, TINT_FRAGMENT), solid_texture(&writer, GREEN_PIXEL));
        writer.uniform_4f(writer.uniform(program, "tint"), 1.0, 1.0, 1.0, 1.0);
        let corners = [[-1.0f32, -1.0], [3.0, -1.0], [-1.0, 3.0]];
        let buffer = writer.buffer(ARRAY_BUFFER, &corners);
        writer.finish();
        let readers = [writer.shared(), writer.shared()];
        writer.make_current();
        let rounds = 20 * setting("TACHYLITE_THREAD_ROUNDS", 2);
        // GL leaves the pictures of such a race undefined, but not a crash or a broken rule of Vulkan's.
        let read = move |gl: Gl| {
            gl.make_current();
            gl.use_program(program);
            gl.enable_vertex_attrib_array(0);
            for _ in 0..rounds {
                gl.bind_texture(TEXTURE_2D, texture);
                gl.bind_buffer(ARRAY_BUFFER, buffer);
                gl.vertex_attrib_pointer(0, 2, FLOAT, FALSE, 0, ptr::null());
                gl.draw_arrays(TRIANGLES, 0, 3);
                gl.flush();
            }
            gl.expect_no_error();
        };
        thread::scope(|scope| {
            readers.into_iter().for_each(|gl| drop(scope.spawn(move || read(gl))));
            for side in (1..=8).cycle().take(rounds as usize) {
                let texels = [GREEN_PIXEL; 64];
                writer.tex_image_2d(
                    TEXTURE_2D,
                    0,
                    RGBA as i32,
                    side,
                    side,
                    0,
                    RGBA,
                    UNSIGNED_BYTE,
                    texels.as_ptr().cast(),
                );
                writer.buffer_data(ARRAY_BUFFER, 24, corners.as_ptr().cast(), STREAM_DRAW);
                writer.buffer_sub_data(ARRAY_BUFFER, 0, 8, corners.as_ptr().cast());
                writer.flush();
            }
        });
        writer.draw_quad();
        writer.expect_all(GREEN_PIXEL);
    });
}

#[test]
fn a_context_moves_between_threads_with_its_unfinished_work() {
    in_own_process(&[TRUSTED_SHADERS], || {
        let gl = Gl::new();
        gl.enable(BLEND);
        gl.blend_func(ONE, ONE);
        gl.color_4ub(0, 51, 0, 51);
        gl.release();
        for index in 0..5 {
            let draw = || {
                gl.make_current();
                gl.rectf(-1.0, -1.0, 1.0, 1.0);
                // A thread that ends lets go of its context.
                if index % 2 == 0 {
                    gl.release();
                }
            };
            thread::scope(|scope| scope.spawn(draw).join().unwrap());
        }
        gl.make_current();
        gl.expect_all(GREEN_PIXEL);
    });
}

#[test]
fn a_thread_with_a_small_stack_can_compile_and_draw() {
    in_own_process(&[TRUSTED_SHADERS], || {
        let work = || {
            let gl = Gl::new();
            let nested = format!("{}vec4(0.0, 1.0, 0.0, 1.0){}", "abs(".repeat(100), ")".repeat(100));
            gl.program(PLAIN_VERTEX, &format!("void main() {{ gl_FragColor = {nested}; }}"));
            gl.draw_quad();
            gl.expect_all(GREEN_PIXEL);
            assert!(gl.try_shader(FRAGMENT_SHADER, &format!("float x = {}", "(".repeat(100_000))).is_err());

            gl.use_program(0);
            gl.new_list(1, COMPILE);
            gl.call_list(1);
            gl.rectf(-1.0, -1.0, 1.0, 1.0);
            gl.end_list();
            gl.call_list(1);
            gl.expect_all(WHITE_PIXEL);
        };
        thread::Builder::new().stack_size(SMALL_STACK).spawn(work).unwrap().join().unwrap();
    });
}
