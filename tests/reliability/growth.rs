//! Long runs leave the process's memory, descriptors and threads flat.

use std::fs;

use common::*;

use crate::{PLAIN_VERTEX, TINT_FRAGMENT, TRUSTED_SHADERS, setting, solid_texture};

/// Allowed over a run of any length, since caches and the allocator's arenas fill by chance.
const SLACK_BYTES: usize = 24 << 20;

#[derive(Clone, Copy, Debug)]
struct Usage {
    heap_bytes: usize,
    /// With what the driver maps for itself.
    resident_bytes: usize,
    descriptors: usize,
    threads: usize,
}

fn usage() -> Usage {
    // SAFETY: the call has no preconditions.
    let heap = unsafe { libc::mallinfo2() };
    let pages = fs::read_to_string("/proc/self/statm").unwrap();
    let count = |folder| fs::read_dir(folder).unwrap().count();
    Usage {
        heap_bytes: heap.uordblks + heap.hblkhd,
        resident_bytes: pages.split(' ').nth(1).unwrap().parse::<usize>().unwrap() * 4096,
        descriptors: count("/proc/self/fd"),
        threads: count("/proc/self/task"),
    }
}

/// Compares the usage after the first quarter of the rounds with that after the last.
fn expect_flat(rounds: u64, mut round: impl FnMut(u64), settle: impl Fn()) {
    let mut run = |indices: std::ops::Range<u64>| {
        for index in indices {
            // A process that is silent for long is taken to hang.
            if index.is_multiple_of(100) {
                eprintln!("round {index}");
            }
            round(index);
        }
        settle();
        usage()
    };
    let (before, after) = (run(0..rounds / 4), run(rounds / 4..rounds));
    let is_flat = after.heap_bytes <= before.heap_bytes + SLACK_BYTES
        && after.resident_bytes <= before.resident_bytes + 4 * SLACK_BYTES
        && after.descriptors <= before.descriptors + 4
        && after.threads <= before.threads + 4;
    eprintln!("{before:?} became {after:?}");
    assert!(is_flat);
}

#[test]
fn objects_are_created_drawn_with_and_deleted_in_flat_memory() {
    in_own_process(&[TRUSTED_SHADERS], || {
        let gl = Gl::new();
        let mut program = 0;
        let round = |index: u64| {
            if index.is_multiple_of(500) {
                gl.delete_program(program);
                let fragment = TINT_FRAGMENT.replace("0.5", &format!("0.{index}"));
                let shaders = [gl.shader(VERTEX_SHADER, PLAIN_VERTEX), gl.shader(FRAGMENT_SHADER, &fragment)];
                program = gl.try_link(&shaders).unwrap();
                shaders.into_iter().for_each(|shader| gl.delete_shader(shader));
                gl.use_program(program);
            }
            let textures = [solid_texture(&gl, CLEAR_PIXEL), solid_texture(&gl, GREEN_PIXEL)];
            let (framebuffer, query) = (gl.name(Gl::gen_framebuffers), gl.name(Gl::gen_queries));
            gl.tex_parameterf(TEXTURE_2D, TEXTURE_LOD_BIAS, (index % 5000) as f32 / 1000.0);
            gl.bind_framebuffer(FRAMEBUFFER, framebuffer);
            gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, textures[0], 0);
            gl.begin_query(SAMPLES_PASSED, query);
            gl.draw_quad();
            gl.end_query(SAMPLES_PASSED);
            gl.delete_queries(1, &query);
            gl.delete_framebuffers(1, &framebuffer);
            gl.delete_textures(2, textures.as_ptr());
        };
        expect_flat(setting("TACHYLITE_SOAK_ROUNDS", 600), round, || gl.finish());
        gl.expect_no_error();
    });
}

#[test]
fn contexts_come_and_go_in_flat_memory() {
    in_own_process(&[TRUSTED_SHADERS], || {
        let round = |_| {
            let gl = Gl::new();
            solid_texture(&gl, GREEN_PIXEL);
            gl.enable(TEXTURE_2D);
            gl.rectf(-1.0, -1.0, 1.0, 1.0);
            gl.expect_pixel(1, 1, GREEN_PIXEL);
        };
        expect_flat(setting("TACHYLITE_SOAK_CONTEXTS", 12), round, || ());
    });
}
