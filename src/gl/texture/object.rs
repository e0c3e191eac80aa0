//! A texture object, and the description of each of its images.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::{Mutex, MutexGuard};
use smallvec::SmallVec;
use tachylite_vulkan::Region;

use super::buffer::TextureBuffer;
use super::completeness::Completeness;
use super::egl_image::Sharing;
use super::parameter::Parameters;
use super::sampled::{Request, ResolvedTexture};
use super::storage::{Chain, Home};
use super::{ImageFormat, TextureTarget};
use crate::{Context, Dirty, GlError, Name, Result};

pub(crate) struct Texture {
    pub name: Name,
    pub target: TextureTarget,
    is_deleted: AtomicBool,
    contents: Mutex<Contents>,
}

pub(super) struct Contents {
    pub target: TextureTarget,
    pub parameters: Parameters,
    /// The faces of level 0, then those of level 1, and so on.
    levels: Vec<Option<Level>>,
    pub chain: Option<Chain>,
    pub sharing: Sharing,
    /// Zero unless `glTexStorage*` made the images.
    pub immutable_levels: u32,
    pub buffer: Option<TextureBuffer>,
    pub completeness: Option<Completeness>,
    /// What draws last made of it.
    pub sampled: SmallVec<[(Request, ResolvedTexture); 1]>,
}

/// Which image of a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot {
    pub level: u32,
    pub face: u32,
}

pub(super) struct Level {
    pub shape: Shape,
    /// `None` until something is written to it or reads it.
    pub home: Option<Home>,
    /// What the program can ask back and the device does not hold: blocks that it has decoded, or border texels.
    pub on_host: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Shape {
    /// In GL's order of axes, without the border.
    pub size: [u32; 3],
    /// Counts for sizes and offsets, but is no part of the device's image.
    pub border: u32,
    pub format: ImageFormat,
    /// Zero unless multisampled.
    pub samples: u32,
    pub fixed_sample_locations: bool,
}

/// The part of a box that lies inside an image's border, in GL's order of axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Interior {
    /// How much of the box comes before it.
    pub skipped: [u32; 3],
    pub offset: [u32; 3],
    pub size: [u32; 3],
}

impl Shape {
    pub fn new(size: [u32; 3], format: ImageFormat) -> Self {
        Self { size, border: 0, format, samples: 0, fixed_sample_locations: true }
    }

    pub fn is_empty(&self) -> bool {
        self.size.contains(&0)
    }

    /// The width of the border on each axis.
    pub fn borders(&self, target: TextureTarget) -> [u32; 3] {
        std::array::from_fn(|axis| if axis < target.spatial_axes() { self.border } else { 0 })
    }

    pub fn size_with_border(&self, target: TextureTarget) -> [u32; 3] {
        let borders = self.borders(target);
        std::array::from_fn(|axis| self.size[axis] + 2 * borders[axis])
    }

    pub fn minified(&self, target: TextureTarget, steps: u32) -> Self {
        Self { size: target.minified(self.size, steps), ..*self }
    }

    /// Whether the two are alike as far as completeness goes. Two names for one format are.
    pub fn matches(&self, other: &Self) -> bool {
        (self.size, self.border, self.format.sized()) == (other.size, other.border, other.format.sized())
    }

    /// `GL_INVALID_VALUE` if the box reaches outside the image and its border.
    pub fn interior(&self, target: TextureTarget, offset: [i32; 3], size: [u32; 3]) -> Result<Interior> {
        let mut interior = Interior { skipped: [0; 3], offset: [0; 3], size: [0; 3] };
        for (axis, border) in self.borders(target).into_iter().map(i64::from).enumerate() {
            let (start, extent) = (i64::from(offset[axis]), i64::from(self.size[axis]));
            let end = start + i64::from(size[axis]);
            if start < -border || end > extent + border {
                return Err(GlError::invalid_value("the region", "reaches outside the texture image"));
            }
            interior.skipped[axis] = (-start).max(0) as u32;
            interior.offset[axis] = start.clamp(0, extent) as u32;
            interior.size[axis] = end.clamp(0, extent) as u32 - interior.offset[axis];
        }
        Ok(interior)
    }

    /// The interior of the whole image.
    pub fn whole(&self, target: TextureTarget) -> Interior {
        Interior { skipped: self.borders(target), offset: [0; 3], size: self.size }
    }
}

impl Interior {
    pub fn is_empty(&self) -> bool {
        self.size.contains(&0)
    }

    pub fn region(&self, target: TextureTarget, home: &Home) -> Region {
        let [x, y, layer] = target.layers_last(self.offset);
        Region { level: home.level, offset: [x, y, home.layer + layer], size: target.layers_last(self.size) }
    }
}

impl Texture {
    pub(super) fn new(name: Name, target: TextureTarget) -> Arc<Self> {
        let contents = Contents {
            target,
            parameters: Parameters::new(target),
            levels: Vec::new(),
            chain: None,
            sharing: Sharing::None,
            immutable_levels: 0,
            buffer: None,
            completeness: None,
            sampled: SmallVec::new(),
        };
        Arc::new(Self { name, target, is_deleted: false.into(), contents: Mutex::new(contents) })
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, Contents> {
        self.contents.lock()
    }

    pub(super) fn is_deleted(&self) -> bool {
        self.is_deleted.load(Ordering::Relaxed)
    }

    pub(super) fn mark_deleted(&self) {
        self.is_deleted.store(true, Ordering::Relaxed);
    }
}

impl Contents {
    fn index(&self, slot: Slot) -> usize {
        (slot.level as usize).saturating_mul(self.target.faces() as usize).saturating_add(slot.face as usize)
    }

    pub fn level(&self, slot: Slot) -> Option<&Level> {
        self.levels.get(self.index(slot))?.as_ref()
    }

    pub fn level_mut(&mut self, slot: Slot) -> Result<&mut Level> {
        let index = self.index(slot);
        self.levels.get_mut(index).and_then(Option::as_mut).ok_or_else(|| undefined(slot))
    }

    pub fn shape(&self, slot: Slot) -> Option<Shape> {
        self.level(slot).map(|level| level.shape)
    }

    /// The shape of an image that a command needs to be there.
    pub fn defined_shape(&self, slot: Slot) -> Result<Shape> {
        self.shape(slot).ok_or_else(|| undefined(slot))
    }

    /// Every face of the given levels.
    pub fn slots(&self, levels: std::ops::RangeInclusive<u32>) -> impl Iterator<Item = Slot> + use<> {
        let faces = self.target.faces();
        levels.flat_map(move |level| (0..faces).map(move |face| Slot { level, face }))
    }

    pub fn defined_levels(&self) -> impl Iterator<Item = &Level> {
        self.levels.iter().flatten()
    }

    /// Returns what was there.
    pub fn replace(&mut self, slot: Slot, level: Option<Level>) -> Option<Level> {
        let index = self.index(slot);
        if index >= self.levels.len() {
            self.levels.resize_with(index + 1, || None);
        }
        self.forget_resolved();
        std::mem::replace(&mut self.levels[index], level)
    }

    pub fn clear_levels(&mut self) {
        self.levels.clear();
        self.chain = None;
        self.sharing = Sharing::None;
        self.forget_resolved();
    }

    pub fn forget_resolved(&mut self) {
        self.completeness = None;
        self.sampled.clear();
    }

    pub fn check_mutable(&self) -> Result<()> {
        if self.immutable_levels == 0 { Ok(()) } else { Err(GlError::invalid_operation("the texture is immutable")) }
    }
}

impl From<Shape> for Level {
    fn from(shape: Shape) -> Self {
        Self { shape, home: None, on_host: Vec::new() }
    }
}

fn undefined(slot: Slot) -> GlError {
    GlError::invalid_operation(format_args!("level {} of the texture has no image", slot.level))
}

impl Context {
    /// Tells draws and framebuffers, here and in other contexts, that images were redefined or moved.
    pub(super) fn images_changed(&mut self) {
        self.object_changed(Dirty::TEXTURES | Dirty::FRAMEBUFFER);
    }
}
