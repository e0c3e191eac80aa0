//! Display lists made from an X font (GLX 1.4 §3.3.11).
//!
//! The specification defines the call by the GL commands that it issues, so it issues them, through our entry points.

use std::ffi::{CStr, c_int};
use std::mem;

use tachylite_gl::Context;
use tachylite_gl::enums::*;
use tachylite_wsi::x11::Glyph;

use super::Xid;
use super::context::Current;
use super::display::GlxDisplay;
use super::error::{Code, GlxError, Request, report};
use crate::window::boundary::guard;
use crate::{current, entry};

type Bitmap = unsafe extern "C" fn(i32, i32, f32, f32, f32, f32, *const u8);

/// X has 16 bits for a character.
const CHARACTERS: c_int = 1 << 16;

#[unsafe(no_mangle)]
pub extern "C" fn glXUseXFont(font: Xid, first: c_int, count: c_int, first_list: c_int) {
    guard(|| {
        let display = GlxDisplay::find(Current::get()?.display)?;
        let glyphs = || {
            if current::with_context(|context| Context::is_compiling_list(context)) != Some(false) {
                return Err(Code::GlxContextState.because("a display list is being compiled"));
            }
            let characters = (0..count.min(CHARACTERS)).map(|index| u16::try_from(first.checked_add(index)?).ok());
            display.x11.glyphs(font as u32, characters).map_err(GlxError::about(font, Code::Font))
        };
        make_lists(
            &glyphs().inspect_err(|error| report(&display, Request::UseXFont, error)).ok()?,
            first_list.cast_unsigned(),
        )
    });
}

fn make_lists(glyphs: &[Option<Glyph>], first_list: u32) -> Option<()> {
    // SAFETY: each type is that command's in GL, and a glyph's bits are whole rows under the storage modes set here.
    unsafe {
        let new_list: unsafe extern "C" fn(u32, u32) = command(c"glNewList")?;
        let end_list: unsafe extern "C" fn() = command(c"glEndList")?;
        let bitmap: Bitmap = command(c"glBitmap")?;
        let pixel_store: unsafe extern "C" fn(u32, i32) = command(c"glPixelStorei")?;

        command::<unsafe extern "C" fn(u32)>(c"glPushClientAttrib")?(CLIENT_PIXEL_STORE_BIT);
        command::<unsafe extern "C" fn(u32, u32)>(c"glBindBuffer")?(PIXEL_UNPACK_BUFFER, 0);
        for mode in [UNPACK_SWAP_BYTES, UNPACK_LSB_FIRST, UNPACK_ROW_LENGTH, UNPACK_SKIP_ROWS, UNPACK_SKIP_PIXELS] {
            pixel_store(mode, 0);
        }
        pixel_store(UNPACK_ALIGNMENT, 1);
        for (glyph, index) in glyphs.iter().zip(0..) {
            new_list(first_list.wrapping_add(index), COMPILE);
            if let Some(Glyph { width, height, origin: [x, y], advance, bits }) = glyph {
                bitmap(
                    (*width).into(),
                    (*height).into(),
                    (*x).into(),
                    (*y).into(),
                    (*advance).into(),
                    0.0,
                    bits.as_ptr(),
                );
            }
            end_list();
        }
        command::<unsafe extern "C" fn()>(c"glPopClientAttrib")?();
    }
    Some(())
}

/// # Safety
/// `F` is the type of a pointer to that command.
unsafe fn command<F>(name: &CStr) -> Option<F> {
    // SAFETY: passed on to the caller.
    entry::gl_proc_address(name).map(|address| unsafe { mem::transmute_copy(&address) })
}
