//! What most tests do: build a program, draw, and check a pixel, an error or a counter.

use std::ffi::{CStr, CString, c_char};
use std::ptr;

use bytemuck::Pod;

use crate::bindings::*;
use crate::{Api, Gl};

pub type Pixel = [u8; 4];

pub const CLEAR_PIXEL: Pixel = [0, 0, 0, 0];
pub const BLACK_PIXEL: Pixel = [0, 0, 0, 255];
pub const WHITE_PIXEL: Pixel = [255, 255, 255, 255];
pub const RED_PIXEL: Pixel = [255, 0, 0, 255];
pub const GREEN_PIXEL: Pixel = [0, 255, 0, 255];
pub const BLUE_PIXEL: Pixel = [0, 0, 255, 255];

/// How far a channel may be off, for rounding and interpolation.
const TOLERANCE: u8 = 2;

pub fn is_near(pixel: Pixel, expected: Pixel) -> bool {
    pixel.iter().zip(expected).all(|(found, expected)| found.abs_diff(expected) <= TOLERANCE)
}

impl Gl {
    /// Takes the pending error, which must be `expected`.
    #[track_caller]
    pub fn expect_error(&self, expected: u32) {
        let found = self.get_error();
        assert!(found == expected, "GL error {found:#06x}, but expected {expected:#06x}");
    }

    #[track_caller]
    pub fn expect_no_error(&self) {
        self.expect_error(NO_ERROR);
    }

    pub fn integers<const N: usize>(&self, name: u32) -> [i32; N] {
        let mut values = [-1; 256];
        self.get_integerv(name, values.as_mut_ptr());
        std::array::from_fn(|index| values[index])
    }

    pub fn integer(&self, name: u32) -> i32 {
        self.integers::<1>(name)[0]
    }

    pub fn floats<const N: usize>(&self, name: u32) -> [f32; N] {
        let mut values = [f32::NAN; 256];
        self.get_floatv(name, values.as_mut_ptr());
        std::array::from_fn(|index| values[index])
    }

    pub fn float(&self, name: u32) -> f32 {
        self.floats::<1>(name)[0]
    }

    #[track_caller]
    pub fn string(&self, name: u32) -> String {
        text(self.get_string(name).cast())
    }

    pub fn has_extension(&self, name: &str) -> bool {
        if matches!(self.api(), Api::Core(..)) {
            (0..self.integer(NUM_EXTENSIONS) as u32)
                .any(|index| text(self.get_stringi(EXTENSIONS, index).cast()) == name)
        } else {
            self.string(EXTENSIONS).split(' ').any(|extension| extension == name)
        }
    }

    /// One of the back end's counts for the current context, such as `draws`, `render_passes` or `waits`.
    #[track_caller]
    pub fn counter(&self, name: &str) -> u64 {
        let c_name = CString::new(name).unwrap();
        type GetCounter = unsafe extern "C" fn(*const c_char) -> u64;
        // SAFETY: this is the function's type, and the name is a C string.
        let count = unsafe { crate::library().get::<GetCounter>(b"tachyliteGetCounter\0").unwrap()(c_name.as_ptr()) };
        assert_ne!(count, u64::MAX, "there is no counter {name}");
        count
    }

    /// How much `work` adds to a counter. Waiting work is flushed on either side, so it is counted where it belongs.
    pub fn counted(&self, name: &str, work: impl FnOnce()) -> u64 {
        self.flush();
        let before = self.counter(name);
        work();
        self.flush();
        self.counter(name) - before
    }

    /// One new name: `gl.name(Gl::gen_textures)`.
    pub fn name(&self, generate: fn(&Self, i32, *mut u32)) -> u32 {
        let mut name = 0;
        generate(self, 1, &mut name);
        name
    }

    /// A new buffer that holds `data`, left bound to `target`.
    pub fn buffer<T: Pod>(&self, target: u32, data: &[T]) -> u32 {
        let buffer = self.name(Self::gen_buffers);
        self.bind_buffer(target, buffer);
        self.buffer_data(target, size_of_val(data) as isize, data.as_ptr().cast(), STATIC_DRAW);
        buffer
    }

    /// A compiled shader, or its log.
    pub fn try_shader(&self, kind: u32, source: &str) -> Result<u32, String> {
        let shader = self.create_shader(kind);
        self.shader_source(shader, 1, &source.as_ptr().cast(), &(source.len() as i32));
        self.compile_shader(shader);
        self.outcome(shader, COMPILE_STATUS, Self::get_shaderiv, Self::get_shader_info_log)
    }

    #[track_caller]
    pub fn shader(&self, kind: u32, source: &str) -> u32 {
        self.try_shader(kind, source).unwrap_or_else(|log| panic!("{log}"))
    }

    /// A linked program, or its log. An attribute called `position` is at location 0.
    pub fn try_link(&self, shaders: &[u32]) -> Result<u32, String> {
        let program = self.create_program();
        shaders.iter().for_each(|shader| self.attach_shader(program, *shader));
        self.bind_attrib_location(program, 0, c"position".as_ptr());
        self.link_program(program);
        self.outcome(program, LINK_STATUS, Self::get_programiv, Self::get_program_info_log)
    }

    /// A linked program, in use.
    #[track_caller]
    pub fn program(&self, vertex: &str, fragment: &str) -> u32 {
        let shaders = [self.shader(VERTEX_SHADER, vertex), self.shader(FRAGMENT_SHADER, fragment)];
        let program = self.try_link(&shaders).unwrap_or_else(|log| panic!("{log}"));
        self.use_program(program);
        program
    }

    fn outcome(
        &self,
        object: u32,
        status: u32,
        get: fn(&Self, u32, u32, *mut i32),
        get_log: fn(&Self, u32, i32, *mut i32, *mut c_char),
    ) -> Result<u32, String> {
        let (mut succeeded, mut log) = (0, [0; 8192]);
        get(self, object, status, &mut succeeded);
        get_log(self, object, log.len() as i32, ptr::null_mut(), log.as_mut_ptr());
        if succeeded != 0 { Ok(object) } else { Err(text(log.as_ptr())) }
    }

    /// A uniform's location, or -1.
    pub fn uniform(&self, program: u32, name: &str) -> i32 {
        self.get_uniform_location(program, CString::new(name).unwrap().as_ptr())
    }

    /// Covers the viewport, with the corners (±1, ±1) in attribute 0.
    pub fn draw_quad(&self) {
        // The core profile has no default vertex array object.
        if matches!(self.api(), Api::Core(..)) && self.integer(VERTEX_ARRAY_BINDING) == 0 {
            self.bind_vertex_array(self.name(Self::gen_vertex_arrays));
        }
        let previous = self.integer(ARRAY_BUFFER_BINDING) as u32;
        let buffer = self.buffer(ARRAY_BUFFER, &[[-1.0f32, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]]);
        self.vertex_attrib_pointer(0, 2, FLOAT, FALSE, 0, ptr::null());
        self.enable_vertex_attrib_array(0);
        self.draw_arrays(TRIANGLE_STRIP, 0, 4);
        self.disable_vertex_attrib_array(0);
        self.bind_buffer(ARRAY_BUFFER, previous);
        self.delete_buffers(1, &buffer);
    }

    /// A rectangle of the read buffer, bottom row first.
    pub fn pixels(&self, x: i32, y: i32, width: i32, height: i32) -> Vec<Pixel> {
        let mut pixels = vec![[0xcd; 4]; (width * height) as usize];
        self.read_pixels(x, y, width, height, RGBA, UNSIGNED_BYTE, pixels.as_mut_ptr().cast());
        pixels
    }

    pub fn pixel(&self, x: i32, y: i32) -> Pixel {
        self.pixels(x, y, 1, 1)[0]
    }

    #[track_caller]
    pub fn expect_pixel(&self, x: i32, y: i32, expected: Pixel) {
        let found = self.pixel(x, y);
        assert!(is_near(found, expected), "the pixel at ({x}, {y}) is {found:?}, but expected {expected:?}");
    }

    /// Checks an area the size of the pbuffer.
    #[track_caller]
    pub fn expect_all(&self, expected: Pixel) {
        let [width, height] = self.size();
        assert!(width > 0, "a context without a surface has no size");
        for (found, index) in self.pixels(0, 0, width, height).into_iter().zip(0..) {
            let (x, y) = (index % width, index / width);
            assert!(is_near(found, expected), "the pixel at ({x}, {y}) is {found:?}, but expected {expected:?}");
        }
    }
}

/// A string that the library returned.
#[track_caller]
#[allow(clippy::not_unsafe_ptr_arg_deref)]
pub fn text(string: *const c_char) -> String {
    assert!(!string.is_null(), "the string is null");
    // SAFETY: the library's strings end with a NUL.
    unsafe { CStr::from_ptr(string) }.to_string_lossy().into_owned()
}
