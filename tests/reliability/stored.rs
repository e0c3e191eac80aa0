//! What the compiler stores and reads again, damaged at random: program binaries and the files of the disk cache.

use std::path::{Path, PathBuf};
use std::{env, fs, ptr};

use common::*;
use xxhash_rust::xxh3::xxh3_64;

use crate::random::{Random, seeds};
use crate::{PLAIN_VERTEX, TRUSTED_SHADERS};

const FRAGMENT: &str = "#version 120
    uniform vec4 colors[2] = vec4[2](vec4(0), vec4(0, 1, 0, 1)); void main() { gl_FragColor = colors[1]; }";
/// A binary's magic and version come before its checksum, and the rest after it.
const CHECKSUM: std::ops::Range<usize> = 12..20;

fn damage(random: &mut Random, bytes: &mut Vec<u8>) {
    let at = random.below(bytes.len() + 1);
    let end = (at + 1 + random.below(8)).min(bytes.len());
    match random.below(8) {
        0 => bytes.truncate(at),
        1 => drop(bytes.drain(at..end)),
        2 => drop(bytes.splice(at..at, bytes[at..end].to_vec())),
        3 | 4 => bytes.iter_mut().skip(at).take(1).for_each(|byte| *byte ^= 1 << random.below(8)),
        _ => {
            let numbers = [0, 1, 16, 255, 1 << 19, 1 << 31, u32::MAX, GEOMETRY_SHADER, COMPUTE_SHADER];
            bytes.iter_mut().skip(at).zip(random.pick(&numbers).to_le_bytes()).for_each(|(byte, new)| *byte = new);
        }
    }
}

/// The checksum is mended, or nothing would get past it.
#[test]
fn a_forged_binary_loads_or_fails_with_a_log() {
    in_own_process(&[("TACHYLITE_CACHE", "off")], || {
        let gl = Gl::new();
        let program = gl.program(PLAIN_VERTEX, FRAGMENT);
        let (mut original, mut length, mut format) = (vec![0; 1 << 16], 0, 0);
        gl.get_program_binary(program, original.len() as i32, &mut length, &mut format, original.as_mut_ptr().cast());
        original.truncate(length as usize);
        gl.use_program(0);
        // Workers would compile each binary that loads.
        gl.max_shader_compiler_threads_khr(0);
        for seed in seeds(300) {
            eprintln!("TACHYLITE_FUZZ_SEED={seed}");
            let (mut random, mut body) = (Random(seed), original[CHECKSUM.end..].to_vec());
            (0..=random.below(2)).for_each(|_| damage(&mut random, &mut body));
            let forged = [&original[..CHECKSUM.start], &xxh3_64(&body).to_le_bytes(), &body].concat();
            gl.program_binary(program, format, forged.as_ptr().cast(), forged.len() as i32);
            let (mut is_linked, mut log) = (0, [0; 2]);
            gl.get_programiv(program, LINK_STATUS, &mut is_linked);
            gl.get_program_info_log(program, 2, ptr::null_mut(), log.as_mut_ptr());
            assert!(is_linked == 1 || log[0] != 0);
            if is_linked == 1 && random.one_in(50) {
                gl.use_program(program);
                gl.draw_quad();
                gl.use_program(0);
            }
            gl.expect_no_error();
        }
    });
}

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

#[test]
fn a_damaged_cache_changes_no_picture() {
    let folder = tempfile::tempdir().unwrap();
    in_own_process(&[("TACHYLITE_CACHE", folder.path().to_str().unwrap()), TRUSTED_SHADERS], || {
        let draw = || {
            let gl = Gl::new();
            gl.program(PLAIN_VERTEX, FRAGMENT);
            gl.draw_quad();
            gl.expect_all(GREEN_PIXEL);
        };
        draw();
        for seed in seeds(3) {
            eprintln!("TACHYLITE_FUZZ_SEED={seed}");
            let (mut random, mut paths) = (Random(seed), files(env::var("TACHYLITE_CACHE").unwrap().as_ref()));
            paths.sort();
            assert!(paths.len() >= 5);
            for path in &paths {
                // Some get another entry's contents.
                let source = if random.one_in(4) { random.pick(&paths) } else { path.clone() };
                let mut bytes = fs::read(source).unwrap_or_default();
                (0..random.below(3)).for_each(|_| damage(&mut random, &mut bytes));
                fs::write(path, bytes).unwrap();
            }
            draw();
        }
    });
}
