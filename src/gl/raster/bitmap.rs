//! `glBitmap` (GL 2.1 §3.7), which old programs draw their text with.
//!
//! A bitmap is cut into tiles whose bits travel with their vertices, so nothing is uploaded or cached and the render
//! pass goes on. Tiles wait until a command comes that could affect them; a page of text is then one draw.

use std::sync::LazyLock;

use tachylite_vulkan::Rect;

use super::primitives::Fragment;
use super::shaders::Shading;
use crate::command::CommandSet;
use crate::enums::*;
use crate::error::non_negative;
use crate::pixel::{Bits, PixelSource};
use crate::vertex::{Vector, vector};
use crate::{ClientPtr, Command, Context, Result};

const TILE_SIZE: u32 = 16;
/// A batch is drawn once it has this many attributes, which is a few thousand characters.
const LARGEST_BATCH: usize = 64 * 1024;
/// Lifts a position that rounding left just under a whole number, where programs expect that number.
const ROUNDING_SLACK: f32 = 1e-4;

/// How the names begin of the commands that come between characters, and neither draw nor change how bitmaps are.
const NEUTRAL_COMMANDS: &[&str] = &[
    "glBitmap",
    "glPixelStore",
    "glGetIntegerv",
    "glRasterPos",
    "glWindowPos",
    "glPushClientAttrib",
    "glPopClientAttrib",
    "glPushAttrib",
    "glListBase",
    "glGetError",
    "glPushMatrix",
    "glPopMatrix",
    "glTranslate",
];

/// A bitmap in its place.
struct Glyph<'a> {
    rect: Rect,
    bits: Bits<'a>,
}

impl Glyph<'_> {
    /// Up to 16 bits, from this pixel of the window on.
    #[inline]
    fn row(&self, x: i32, y: i32, count: u32) -> u32 {
        self.bits.get(x.abs_diff(self.rect.x), y.abs_diff(self.rect.y), count).into()
    }

    /// As `shaders/bitmap.frag` takes it.
    fn tile(&self, part: Rect) -> [Vector; 2] {
        let mut words = [0_u32; 8];
        for row in 0..part.height.min(TILE_SIZE) {
            words[row as usize / 2] |= self.row(part.x, part.y + row as i32, part.width) << (row % 2 * TILE_SIZE);
        }
        bytemuck::cast(words)
    }
}

impl Context {
    pub fn bitmap(&mut self, size: [i32; 2], origin: [f32; 2], advance: [f32; 2], bits: ClientPtr) -> Result<()> {
        let capture = |context: &mut Self| context.capture_bits(bits, size);
        self.run_or_record(Command::Bitmap, bits, capture, move |context, source| {
            context.draw_bitmap(size, origin, advance, source)
        })
    }

    /// Comes before each command that is not allowed between `glBegin` and `glEnd`.
    #[inline]
    pub(crate) fn flush_bitmaps_before(&mut self, command: Command) -> Result<()> {
        static NEUTRAL: LazyLock<CommandSet> = LazyLock::new(|| CommandSet::named(NEUTRAL_COMMANDS));
        if self.raster.bitmaps.is_empty() || NEUTRAL.contains(command) { Ok(()) } else { self.draw_waiting_bitmaps() }
    }

    #[inline]
    pub(crate) fn flush_bitmaps(&mut self) -> Result<()> {
        if self.raster.bitmaps.is_empty() { Ok(()) } else { self.draw_waiting_bitmaps() }
    }

    #[inline(never)]
    fn draw_waiting_bitmaps(&mut self) -> Result<()> {
        let mut vertices = std::mem::take(&mut self.raster.bitmaps);
        self.begin_own_draw()?;
        self.draw_in_window(Shading::Bitmap, &vertices, &[], &[])?;
        vertices.clear();
        self.raster.bitmaps = vertices;
        Ok(())
    }

    fn draw_bitmap(&mut self, size: [i32; 2], origin: [f32; 2], advance: [f32; 2], source: &PixelSource) -> Result<()> {
        let [width, height] = [non_negative("width", size[0])?, non_negative("height", size[1])?];
        // While a batch waits, nothing has changed that these would find.
        let is_batching = !self.raster.bitmaps.is_empty();
        if !is_batching {
            self.prepare_targets()?;
        }
        if self.can_draw_at_raster_position(BITMAP_TOKEN)?
            && width != 0
            && height != 0
            && let Some(bits) = self.unpack_bits(source, [width, height])?
        {
            let corner =
                |axis: usize| (self.raster.position.window[axis] - origin[axis] + ROUNDING_SLACK).floor() as i32;
            let glyph = Glyph { rect: Rect { x: corner(0), y: corner(1), width, height }, bits };
            let visible = glyph.rect.intersect(self.drawable_area());
            match visible.is_empty() {
                true => {}
                false if is_batching || self.is_fragment_stage_plain()? => self.add_tiles(&glyph, visible)?,
                false => self.draw_set_bits(&glyph, visible)?,
            }
        }
        let position = &mut self.raster.position;
        if position.is_valid {
            position.window[0] += advance[0];
            position.window[1] += advance[1];
        }
        Ok(())
    }

    fn add_tiles(&mut self, glyph: &Glyph, visible: Rect) -> Result<()> {
        let (depth, color) = (self.raster.position.window[2], vector(self.raster.position.color));
        let starts = |start: i32, size: u32| (start..start + size as i32).step_by(TILE_SIZE as usize);
        for y in starts(visible.y, visible.height) {
            for x in starts(visible.x, visible.width) {
                let part = Rect { x, y, width: TILE_SIZE, height: TILE_SIZE }.intersect(visible);
                let [low_rows, high_rows] = glyph.tile(part);
                if [low_rows, high_rows] == [[0; 4]; 2] {
                    continue;
                }
                let corner = |right: f32, up: f32| {
                    [vector([x as f32 + right, y as f32 + up, depth, right + 32.0 * up]), color, low_rows, high_rows]
                };
                let (width, height) = (part.width as f32, part.height as f32);
                let quad = [corner(0.0, 0.0), corner(width, 0.0), corner(width, height), corner(0.0, height)];
                self.raster.bitmaps.extend_from_slice(quad.as_flattened());
            }
            if self.raster.bitmaps.len() >= LARGEST_BATCH {
                self.draw_waiting_bitmaps()?;
            }
        }
        Ok(())
    }

    fn draw_set_bits(&mut self, glyph: &Glyph, visible: Rect) -> Result<()> {
        let (depth, color) = (self.raster.position.window[2], self.raster.position.color);
        self.draw_fragments((visible.y..).take(visible.height as usize).flat_map(|y| {
            let set = (visible.x..).take(visible.width as usize).filter(move |x| glyph.row(*x, y, 1) != 0);
            set.map(move |x| Fragment { pixel: [x, y], depth, color })
        }))
    }
}
