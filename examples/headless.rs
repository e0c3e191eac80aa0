//! Draws with OpenGL ES 2.0 and EGL, with no display server, and prints the picture. Nothing in it knows of Tachylite.
//!
//!     cargo build --release --example headless
//!     tachylite run -- target/release/examples/headless

#![allow(unsafe_code)]

use std::error::Error;
use std::ffi::{CStr, c_char, c_void};
use std::ptr::{null, null_mut};

use libloading::Library;

type Handle = *mut c_void;
type Result<T> = std::result::Result<T, Box<dyn Error>>;

const WIDTH: i32 = 48;
const HEIGHT: i32 = 16;

const EGL_NONE: i32 = 0x3038;
const EGL_PBUFFERS: [i32; 2] = [0x3033, 1];
const EGL_ES2: [i32; 2] = [0x3040, 4];
const EGL_SIZE: [i32; 4] = [0x3057, WIDTH, 0x3056, HEIGHT];
const EGL_VERSION_2: [i32; 2] = [0x3098, 2];
const EGL_PLATFORM_SURFACELESS: u32 = 0x31dd;
const GL_TRIANGLES: u32 = 4;
const GL_UNSIGNED_BYTE: u32 = 0x1401;
const GL_FLOAT: u32 = 0x1406;
const GL_RGBA: u32 = 0x1908;
const GL_RENDERER: u32 = 0x1f01;
const GL_COLOR_BUFFER_BIT: u32 = 0x4000;

const SHADERS: [(u32, &CStr); 2] = [
    (0x8b31, c"attribute vec4 corner; varying vec4 at; void main() { gl_Position = at = corner; }"),
    (0x8b30, c"varying mediump vec4 at; void main() { gl_FragColor = vec4(1.0 - length(at.xy) * 0.6); }"),
];

/// Calls a function of a library, given its arguments with their C types.
macro_rules! call {
    ($library:ident.$name:ident($($argument:expr => $kind:ty),*) $(-> $result:ty)?) => {
        $library.get::<unsafe extern "C" fn($($kind),*) $(-> $result)?>(stringify!($name).as_bytes())?($($argument),*)
    };
}

fn make_context_current(egl: &Library) -> Result<()> {
    let list = |attributes: &[i32]| [attributes, &[EGL_NONE]].concat();
    let (wanted, size, version) = (list(&[EGL_PBUFFERS, EGL_ES2].concat()), list(&EGL_SIZE), list(&EGL_VERSION_2));
    let (mut config, mut count) = (null_mut(), 0);
    // SAFETY: the types are EGL's, and the lists end with EGL_NONE.
    let is_current = unsafe {
        let display = call!(egl.eglGetPlatformDisplay(
            EGL_PLATFORM_SURFACELESS => u32, null_mut() => Handle, null() => *const isize) -> Handle);
        call!(egl.eglInitialize(display => Handle, null_mut() => *mut i32, null_mut() => *mut i32));
        call!(egl.eglChooseConfig(
            display => Handle, wanted.as_ptr() => *const i32, &mut config => *mut Handle, 1 => i32, &mut count => *mut i32));
        let surface = call!(egl.eglCreatePbufferSurface(display => Handle, config => Handle, size.as_ptr() => *const i32) -> Handle);
        let context = call!(egl.eglCreateContext(
            display => Handle, config => Handle, null_mut() => Handle, version.as_ptr() => *const i32) -> Handle);
        call!(egl.eglMakeCurrent(display => Handle, surface => Handle, surface => Handle, context => Handle) -> u32)
    };
    if is_current == 0 { Err("there is no OpenGL ES context".into()) } else { Ok(()) }
}

fn draw(gl: &Library) -> Result<Vec<[u8; 4]>> {
    let corners: [f32; 6] = [-0.9, -0.9, 0.9, -0.9, 0.0, 0.9];
    let mut pixels = vec![[0; 4]; (WIDTH * HEIGHT) as usize];
    // SAFETY: the types are GL's, a context is current, and the arrays have the sizes that the calls name.
    unsafe {
        println!("{}", CStr::from_ptr(call!(gl.glGetString(GL_RENDERER => u32) -> *const c_char)).to_string_lossy());
        let program = call!(gl.glCreateProgram() -> u32);
        for (kind, source) in SHADERS {
            let shader = call!(gl.glCreateShader(kind => u32) -> u32);
            call!(gl.glShaderSource(shader => u32, 1 => i32, &source.as_ptr() => &*const c_char, null() => *const i32));
            call!(gl.glCompileShader(shader => u32));
            call!(gl.glAttachShader(program => u32, shader => u32));
        }
        call!(gl.glBindAttribLocation(program => u32, 0 => u32, c"corner".as_ptr() => *const c_char));
        call!(gl.glLinkProgram(program => u32));
        call!(gl.glUseProgram(program => u32));
        call!(gl.glVertexAttribPointer(0 => u32, 2 => i32, GL_FLOAT => u32, 0 => u8, 0 => i32, &corners => &[f32; 6]));
        call!(gl.glEnableVertexAttribArray(0 => u32));
        call!(gl.glClear(GL_COLOR_BUFFER_BIT => u32));
        call!(gl.glDrawArrays(GL_TRIANGLES => u32, 0 => i32, 3 => i32));
        call!(gl.glReadPixels(0 => i32, 0 => i32, WIDTH => i32, HEIGHT => i32, GL_RGBA => u32, GL_UNSIGNED_BYTE => u32,
            pixels.as_mut_ptr() => *mut [u8; 4]));
    }
    Ok(pixels)
}

fn main() -> Result<()> {
    // SAFETY: these are the system's GL libraries, or whatever stands in for them.
    let (egl, gl) = unsafe { (Library::new("libEGL.so.1")?, Library::new("libGLESv2.so.2")?) };
    make_context_current(&egl)?;
    for row in draw(&gl)?.chunks(WIDTH as usize).rev() {
        println!("{}", row.iter().map(|[red, ..]| char::from(b" .:-=+*#"[usize::from(red / 32)])).collect::<String>());
    }
    Ok(())
}
