//! Display lists made from an X font (GLX 1.4 §3.3.11).
//!
//! The specification defines the call by the GL commands that it issues, so it issues them, through our entry points.

use std::ffi::c_int;

use tachylite_gl::ClientPtr;
use tachylite_gl::enums::*;
use tachylite_wsi::x11::Glyph;

use super::Xid;
use super::context::Current;
use super::display::GlxDisplay;
use super::error::{Code, GlxError, Request, report};
use crate::current;
use crate::entry::generated::*;
use crate::window::boundary::guard;

/// X has 16 bits for a character.
const CHARACTERS: c_int = 1 << 16;

#[unsafe(no_mangle)]
pub extern "C" fn glXUseXFont(font: Xid, first: c_int, count: c_int, first_list: c_int) {
    guard(|| {
        let display = GlxDisplay::find(Current::get()?.display)?;
        let glyphs = || {
            if current::with_context(|context| context.is_compiling_list()) != Some(false) {
                return Err(Code::GlxContextState.because("a display list is being compiled"));
            }
            let characters = (0..count.min(CHARACTERS)).map(|index| u16::try_from(first.checked_add(index)?).ok());
            display.x11.glyphs(font as u32, characters).map_err(GlxError::about(font, Code::Font))
        };
        let glyphs = glyphs().inspect_err(|error| report(&display, Request::UseXFont, error));
        glyphs.map(|glyphs| make_lists(&glyphs, first_list.cast_unsigned())).ok()
    });
}

fn make_lists(glyphs: &[Option<Glyph>], first_list: u32) {
    glPushClientAttrib(CLIENT_PIXEL_STORE_BIT);
    glBindBuffer(PIXEL_UNPACK_BUFFER, 0);
    for mode in [UNPACK_SWAP_BYTES, UNPACK_LSB_FIRST, UNPACK_ROW_LENGTH, UNPACK_SKIP_ROWS, UNPACK_SKIP_PIXELS] {
        glPixelStorei(mode, 0);
    }
    glPixelStorei(UNPACK_ALIGNMENT, 1);
    for (glyph, index) in glyphs.iter().zip(0..) {
        glNewList(first_list.wrapping_add(index), COMPILE);
        if let Some(Glyph { width, height, origin: [x, y], advance, bits }) = glyph {
            // SAFETY: the bits are whole rows under the storage modes set above, and the list copies them.
            let bits = unsafe { ClientPtr::new(bits.as_ptr()) };
            glBitmap((*width).into(), (*height).into(), (*x).into(), (*y).into(), (*advance).into(), 0.0, bits);
        }
        glEndList();
    }
    glPopClientAttrib();
}
