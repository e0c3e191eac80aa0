//! EGL images (EGL 1.5 §3.9), made from a renderbuffer, or from a level, face or slice of a texture.

use tachylite_gl::{ImageRefusal, ImageSource};

use super::Boolean;
use super::display::Session;
use super::error::{Result, attempt, call, error, fail};
use crate::tokens::egl::*;
use crate::window::boundary::AttributeList;
use crate::window::handles::Handle;
use crate::window::selection::Wish;

fn source(target: i32, list: AttributeList<impl Copy + TryInto<isize>>) -> Result<ImageSource> {
    let attributes = list.checked_pairs(NONE, |token, _| match token {
        // The pixels are always preserved.
        IMAGE_PRESERVED | GL_TEXTURE_LEVEL | GL_TEXTURE_ZOFFSET => Ok(()),
        _ => fail(BAD_PARAMETER, format_args!("there is no attribute {token:#x} here")),
    })?;
    // A negative number becomes one that no texture has.
    let [level, slice] =
        [GL_TEXTURE_LEVEL, GL_TEXTURE_ZOFFSET].map(|token| Wish(&attributes).get(token).unwrap_or(0).cast_unsigned());
    Ok(match target {
        GL_RENDERBUFFER => ImageSource::Renderbuffer,
        GL_TEXTURE_2D => ImageSource::Flat { level },
        GL_TEXTURE_3D => ImageSource::Slice { level, slice },
        GL_TEXTURE_CUBE_MAP_POSITIVE_X..=GL_TEXTURE_CUBE_MAP_NEGATIVE_Z => {
            ImageSource::CubeFace { level, face: target.abs_diff(GL_TEXTURE_CUBE_MAP_POSITIVE_X) }
        }
        _ => return fail(BAD_PARAMETER, format_args!("images of type {target:#x} are not supported")),
    })
}

fn create(
    display: Handle,
    context: Handle,
    target: i32,
    name: usize,
    list: AttributeList<impl Copy + TryInto<isize>>,
) -> Result<Handle> {
    let session = Session::get(display)?;
    let source = source(target, list)?;
    let name = u32::try_from(name).unwrap_or(0);
    let created = session.context(context)?.handle.borrow(|context| context.create_egl_image(source, name));
    let created = created.map_err(|_| error(BAD_ACCESS, "the context is current in another thread"))?;
    let image = created.map_err(|refusal| match refusal {
        ImageRefusal::Unsuitable(_) => error(BAD_PARAMETER, refusal),
        ImageRefusal::NoSuchLevel => error(BAD_MATCH, refusal),
        ImageRefusal::InUse => error(BAD_ACCESS, refusal),
        ImageRefusal::Failed(_) => error(BAD_ALLOC, refusal),
    })?;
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
    call("eglCreateImage", || create(display, context, target, name, list))
}

pub extern "C" fn eglCreateImageKHR(
    display: Handle,
    context: Handle,
    target: i32,
    name: usize,
    list: AttributeList<i32>,
) -> Handle {
    call("eglCreateImageKHR", || create(display, context, target, name, list))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglDestroyImage(display: Handle, image: Handle) -> Boolean {
    attempt("eglDestroyImage", || {
        let removed = Session::get(display)?.images.remove(image);
        removed.map(drop).ok_or_else(|| error(BAD_PARAMETER, "the image is not one of this display's"))
    })
}
