//! OpenGL ES 3.0, chapter by chapter of its specification. The tables hold the specification's answers.

mod framebuffers;
mod objects;
mod state;
mod textures;
mod vertices;

use std::ptr::null;

use common::*;

use crate::texture::{new_texture, set, upload};

fn es3() -> Option<Gl> {
    Gl::if_offered(Api::Es(3, 0))
}

/// Checks the error of each call in turn, with its text as the message.
macro_rules! expect_errors {
    ($gl:ident: $($call:expr => $error:expr,)*) => {
        $(
            $call;
            assert_eq!($gl.get_error(), $error, "{}", stringify!($call));
        )*
    };
}
use expect_errors;

/// A new framebuffer, bound to `target`, with a new renderbuffer of 4 by 4 as its colour.
fn with_renderbuffer(gl: &Gl, target: u32, internal: u32, samples: i32) {
    let renderbuffer = gl.name(Gl::gen_renderbuffers);
    gl.bind_renderbuffer(RENDERBUFFER, renderbuffer);
    gl.renderbuffer_storage_multisample(RENDERBUFFER, samples, internal, 4, 4);
    gl.bind_framebuffer(target, gl.name(Gl::gen_framebuffers));
    gl.framebuffer_renderbuffer(target, COLOR_ATTACHMENT0, RENDERBUFFER, renderbuffer);
}
