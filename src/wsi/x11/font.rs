//! Turns a core X font into bitmaps, for `glXUseXFont`.
//!
//! The protocol cannot return a glyph, so the server draws each one into a pixmap, which we read back.

use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    Char2b, Charinfo, ConnectionExt, CreateGCAux, GcontextWrapper, GetImageReply, ImageFormat, ImageOrder,
    PixmapWrapper, QueryFontReply, Setup,
};

use super::Display;
use crate::Result;

/// The arguments of one `glBitmap`.
#[derive(Default)]
pub struct Glyph {
    pub width: u16,
    pub height: u16,
    pub origin: [i16; 2],
    pub advance: i16,
    /// Bottom row first, each padded to a byte, with the leftmost pixel in the highest bit.
    pub bits: Vec<u8>,
}

impl Display {
    /// The glyphs of `characters`. One that the font lacks is `None`.
    pub fn glyphs(&self, font: u32, characters: impl Iterator<Item = Option<u16>>) -> Result<Vec<Option<Glyph>>> {
        self.ask(|connection| {
            let info = connection.query_font(font)?.reply()?;
            let extent = |length: i32| length.clamp(1, i16::MAX.into()) as u16;
            let width =
                extent(i32::from(info.max_bounds.right_side_bearing) - i32::from(info.min_bounds.left_side_bearing));
            let height = extent(i32::from(info.max_bounds.ascent) + i32::from(info.max_bounds.descent));
            let root = connection.setup().roots[self.default_screen()].root;
            let pixmap = PixmapWrapper::create_pixmap(connection, 1, root, width, height)?;
            let pen = GcontextWrapper::create_gc(
                connection,
                pixmap.pixmap(),
                &CreateGCAux::new().foreground(1).background(0).font(font),
            )?;
            let eraser = GcontextWrapper::create_gc(connection, pixmap.pixmap(), &CreateGCAux::new().foreground(0))?;

            // Every request goes out before the first reply is read, which costs one round trip in all.
            let mut pending = Vec::new();
            for character in characters {
                let Some((character, metrics)) =
                    character.and_then(|character| Some((character, metrics(&info, character)?)))
                else {
                    pending.push(None);
                    continue;
                };
                let whole = x11rb::protocol::xproto::Rectangle { x: 0, y: 0, width, height };
                connection.poly_fill_rectangle(pixmap.pixmap(), eraser.gcontext(), &[whole])?.ignore_error();
                let [byte1, byte2] = character.to_be_bytes();
                let (x, y) = (metrics.left_side_bearing.saturating_neg(), metrics.ascent);
                connection
                    .image_text16(pixmap.pixmap(), pen.gcontext(), x, y, &[Char2b { byte1, byte2 }])?
                    .ignore_error();
                pending.push(Some((
                    metrics,
                    connection.get_image(ImageFormat::XY_PIXMAP, pixmap.pixmap(), 0, 0, width, height, 1)?,
                )));
            }
            let finish = |(metrics, image): (Charinfo, x11rb::cookie::Cookie<_, GetImageReply>)| {
                Ok(glyph(&metrics, &image.reply()?.data, [width, height], connection.setup()))
            };
            pending.into_iter().map(|entry| entry.map(finish).transpose()).collect()
        })
    }
}

fn metrics(font: &QueryFontReply, character: u16) -> Option<Charinfo> {
    let columns = font.min_char_or_byte2..=font.max_char_or_byte2;
    let [row, column] = if font.max_byte1 == 0 { [0, character] } else { character.to_be_bytes().map(u16::from) };
    if !columns.contains(&column) || !(font.min_byte1.into()..=font.max_byte1.into()).contains(&row) {
        return None;
    }
    let index = usize::from(row - u16::from(font.min_byte1)) * columns.len() + usize::from(column - columns.start());
    // A font in which all glyphs have one size lists none.
    Some(font.char_infos.get(index).copied().unwrap_or(font.max_bounds))
}

/// Cuts a glyph from the top left of a one-bit image.
fn glyph(metrics: &Charinfo, image: &[u8], [image_width, image_height]: [u16; 2], setup: &Setup) -> Glyph {
    let span = |length: i32, limit: u16| length.clamp(0, limit.into()) as u16;
    let width = span(i32::from(metrics.right_side_bearing) - i32::from(metrics.left_side_bearing), image_width);
    let height = span(i32::from(metrics.ascent) + i32::from(metrics.descent), image_height);
    let image_row_bytes = image.len() / usize::from(image_height);
    let row_bytes = usize::from(width).div_ceil(8);
    // Where the bit and byte orders differ, the bytes of each unit are reversed.
    let unit_bytes = usize::from(setup.bitmap_format_scanline_unit / 8).max(1);
    let swap = if setup.bitmap_format_bit_order == setup.image_byte_order { 0 } else { unit_bytes - 1 };

    let mut bits = Vec::with_capacity(row_bytes * usize::from(height));
    for row in (0..usize::from(height)).rev() {
        bits.extend((0..row_bytes).map(|column| {
            let byte = image.get(row * image_row_bytes + (column ^ swap)).copied().unwrap_or(0);
            if setup.bitmap_format_bit_order == ImageOrder::LSB_FIRST { byte.reverse_bits() } else { byte }
        }));
    }
    let origin = [metrics.left_side_bearing.saturating_neg(), metrics.descent];
    Glyph { width, height, origin, advance: metrics.character_width, bits }
}
