//! The texels of an image's border (GL 2.1 §3.8.1), for which Vulkan has no place.
//!
//! The host keeps them, in a copy of the whole image whose interior goes stale. They are read back from there. A
//! border of one colour also serves as the border colour; any other is taken to go on from the edge, as a tile's does.

use tachylite_format::layout::{self, Encoding};
use tachylite_format::{Aspect, DEFAULT_PIXEL, Layout};

use super::object::{Contents, Interior, Slot};
use super::{ImageFormat, TextureTarget};
use crate::Result;
use crate::pixel::{Conversion, PixelClass, Pixels, plane_layout, tight_buffer};

fn kept_layout(format: &ImageFormat) -> Result<Layout> {
    match format.base.is_color() {
        true => plane_layout(format.storage, Aspect::Color),
        false => Ok(Layout::new(layout::DEPTH_STENCIL, Encoding::FloatDepthStencil)),
    }
}

impl Interior {
    /// Where the box that this is part of begins, counted from the corner of the border.
    pub fn box_corner(&self, borders: [u32; 3]) -> [u32; 3] {
        std::array::from_fn(|axis| self.offset[axis] + borders[axis] - self.skipped[axis])
    }
}

impl Contents {
    /// Notes pixels that reach into an image's border, and begin at `corner`.
    pub fn keep_border(
        &mut self,
        slot: Slot,
        corner: [u32; 3],
        pixels: &Pixels,
        conversion: &Conversion,
    ) -> Result<()> {
        let target = self.target;
        let level = self.level_mut(slot)?;
        let (layout, size) = (kept_layout(&level.shape.format)?, level.shape.size_with_border(target));
        if level.on_host.is_empty() {
            level.on_host = tight_buffer(layout, size)?;
        }
        pixels.convert_into_box(layout, conversion, &mut level.on_host, size, corner);
        self.sampled.clear();
        Ok(())
    }

    /// The image with its border and a stale interior, if border texels were ever given.
    pub fn with_border(&self, slot: Slot, class: PixelClass) -> Option<Pixels<'_>> {
        let level = self.level(slot).filter(|level| level.shape.border != 0 && !level.on_host.is_empty())?;
        let (format, size) = (level.shape.format, level.shape.size_with_border(self.target));
        let pixels = Pixels::from_bytes(&level.on_host[..], kept_layout(&format).ok()?, class, size);
        Some(pixels.with_swizzle(format.read_swizzle()))
    }

    /// The bits of the one colour that all of a level's border has, as `GL_TEXTURE_BORDER_COLOR` would hold them.
    pub fn plain_border(&self, level: u32) -> Option<[u32; 4]> {
        let level = self.level(Slot { level, face: 0 }).filter(|_| self.target != TextureTarget::Cube)?;
        let (shape, layout) = (level.shape, kept_layout(&level.shape.format).ok()?);
        let (size, borders) = (shape.size_with_border(self.target), shape.borders(self.target));
        let is_in_border = |index: usize| {
            let [width, height, _] = size.map(|extent| extent as usize);
            let place = [index % width, index / width % height, index / width / height];
            (0..3).any(|axis| borders[axis] != 0 && (place[axis] == 0 || place[axis] == size[axis] as usize - 1))
        };
        let texels = level.on_host.chunks_exact(layout.pixel_bytes()).enumerate();
        let mut border = texels.filter(|(index, _)| is_in_border(*index)).map(|(_, texel)| texel);
        let first = border.next().filter(|first| border.all(|texel| texel == *first))?;
        let mut color = [DEFAULT_PIXEL];
        layout.decode(first, &mut color);
        Some(color[0].map(|value| if layout.integer { value as i64 as u32 } else { (value as f32).to_bits() }))
    }
}
