//! Boxes of a texture that is named directly, in which a cube's faces count as layers (GL 4.6 §8.11.4, §8.20, §8.21).

use std::sync::Arc;

use smallvec::SmallVec;

use super::define::unsigned_size;
use super::object::{Contents, Interior, Shape, Slot};
use super::{Texture, TextureTarget};
use crate::{Context, GlError, Name, Result};

/// The offset and the size of a box, as the program gave them.
pub type Extent = ([i32; 3], [i32; 3]);

pub(super) struct Selection {
    pub shape: Shape,
    /// Of the whole box, with any border texels.
    pub size: [u32; 3],
    /// Its part of each image, if that holds a texel.
    pub parts: SmallVec<[(Slot, Interior); 1]>,
}

impl Contents {
    /// All of one face, or of the level if there are no faces.
    pub fn select_image(&self, slot: Slot) -> Result<Selection> {
        let shape = self.defined_shape(slot)?;
        let parts = (!shape.is_empty()).then(|| (slot, shape.whole(self.target))).into_iter().collect();
        Ok(Selection { shape, size: shape.size_with_border(self.target), parts })
    }

    /// `None` is the whole level.
    pub fn select(&self, level: u32, extent: Option<Extent>) -> Result<Selection> {
        let is_cube = self.target == TextureTarget::Cube;
        let first_face = extent.filter(|_| is_cube).map_or(0, |(offset, _)| offset[2].clamp(0, 5) as u32);
        let shape = self.defined_shape(Slot { level, face: first_face })?;
        let [width, height, depth] = shape.size;
        let layered = Shape { size: [width, height, depth * self.target.faces()], ..shape };
        let (size, interior) = match extent {
            Some((offset, size)) => {
                let size = unsigned_size(size)?;
                (size, layered.interior(self.target, offset, size)?)
            }
            None => (layered.size_with_border(self.target), layered.whole(self.target)),
        };
        let mut parts = SmallVec::new();
        if !is_cube {
            parts.push((Slot { level, face: 0 }, interior));
        }
        for index in (0..interior.size[2]).take_while(|_| is_cube) {
            let (slot, mut part) = (Slot { level, face: first_face + index }, interior);
            if !self.defined_shape(slot)?.matches(&shape) {
                return Err(GlError::invalid_operation("the cube map's faces do not match"));
            }
            (part.skipped[2], part.offset[2], part.size[2]) = (index, 0, 1);
            parts.push((slot, part));
        }
        parts.retain(|(_, part): &mut (Slot, Interior)| !part.is_empty());
        Ok(Selection { shape, size, parts })
    }
}

impl Context {
    /// A texture that has images, with one of its levels.
    pub(super) fn named_level(&self, name: Name, level: i32) -> Result<(Arc<Texture>, u32)> {
        let texture = self.texture_named(name).filter(|texture| texture.target != TextureTarget::Buffer);
        let texture =
            texture.ok_or_else(|| GlError::invalid_operation(format_args!("{name} is not a texture with images")))?;
        let level = self.texture_level(texture.target, level)?;
        Ok((texture, level))
    }
}
