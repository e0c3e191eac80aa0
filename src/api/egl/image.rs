//! EGL images (EGL 1.5 §3.9), made from a renderbuffer or from the first level of a 2D texture.

use super::Boolean;
use super::display::Session;
use super::error::{Result, attempt, call, error, fail};
use crate::tokens::egl::*;
use crate::window::boundary::AttributeList;
use crate::window::handles::Handle;

fn create(display: Handle, context: Handle, target: i32, name: usize, attributes: &[(i32, i32)]) -> Result<Handle> {
    let session = Session::get(display)?;
    let share = match target {
        GL_TEXTURE_2D => tachylite_gl::Context::share_texture,
        GL_RENDERBUFFER => tachylite_gl::Context::share_renderbuffer,
        _ => return fail(BAD_PARAMETER, format_args!("images of type {target:#x} are not supported")),
    };
    let context = session.context(context)?;
    for &(token, value) in attributes {
        match (token, value) {
            // The pixels are always preserved.
            (IMAGE_PRESERVED | GL_TEXTURE_ZOFFSET, _) | (GL_TEXTURE_LEVEL, 0) => {}
            (GL_TEXTURE_LEVEL, _) => return fail(BAD_MATCH, "only level 0 can be shared"),
            _ => return fail(BAD_PARAMETER, format_args!("there is no attribute {token:#x} here")),
        }
    }
    let shared = context.handle.borrow(|context| {
        context.before_swap()?;
        let image = share(context, u32::try_from(name).unwrap_or(0))?;
        // Whoever uses the image next must find in it what has been drawn so far.
        context.recorder().flush()?;
        tachylite_gl::Result::Ok(image)
    });
    let shared = shared.map_err(|_| error(BAD_ACCESS, "the context is current in another thread"))?;
    let image = shared.map_err(|cause| error(BAD_ALLOC, cause))?;
    let image =
        image.ok_or_else(|| error(BAD_PARAMETER, "the name is not that of a single-sampled image of that type"))?;
    let handle = image.handle();
    session.images.set(handle, image);
    Ok(handle)
}

#[unsafe(no_mangle)]
pub extern "C" fn eglCreateImage(
    display: Handle,
    context: Handle,
    target: i32,
    name: usize,
    list: AttributeList<isize>,
) -> Handle {
    call("eglCreateImage", || create(display, context, target, name, &list.pairs(NONE)))
}

pub extern "C" fn eglCreateImageKHR(
    display: Handle,
    context: Handle,
    target: i32,
    name: usize,
    list: AttributeList<i32>,
) -> Handle {
    call("eglCreateImageKHR", || create(display, context, target, name, &list.pairs(NONE)))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglDestroyImage(display: Handle, image: Handle) -> Boolean {
    attempt("eglDestroyImage", || {
        let removed = Session::get(display)?.images.remove(image);
        removed.map(drop).ok_or_else(|| error(BAD_PARAMETER, "the image is not one of this display's"))
    })
}
