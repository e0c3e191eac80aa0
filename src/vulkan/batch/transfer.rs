//! The steps that move data outside a render pass.

use ash::vk::{self, ImageLayout};
use smallvec::SmallVec;

use super::barrier::{Access, Barriers};
use crate::resource::BufferUse;
use crate::{Aspects, Device, Filter, Image, Region};

/// A checked region of an image.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct ImageRegion {
    pub image: Image,
    pub region: Region,
    pub aspects: Aspects,
}

pub(crate) enum Transfer {
    CopyBuffer {
        source: BufferUse,
        destination: BufferUse,
        regions: SmallVec<[vk::BufferCopy; 2]>,
    },
    Upload {
        source: BufferUse,
        offset: u64,
        destination: ImageRegion,
    },
    Download {
        source: ImageRegion,
        destination: BufferUse,
        offset: u64,
    },
    /// Resolves if only the source is multisampled.
    CopyImage {
        source: ImageRegion,
        destination: ImageRegion,
    },
    /// Copies every level to an image of the same description.
    Duplicate {
        source: Image,
        destination: Image,
    },
    /// `flip` mirrors in x and in y.
    Blit {
        source: ImageRegion,
        destination: ImageRegion,
        flip: [bool; 2],
        filter: Filter,
    },
}

impl ImageRegion {
    pub fn new(image: &Image, region: Region, aspects: Aspects) -> Self {
        Self { image: image.clone(), region, aspects }
    }

    pub fn is_whole_level(&self) -> bool {
        self.region == self.image.whole_level(self.region.level) && self.aspects == self.image.aspects()
    }

    pub fn is_in_level_of(&self, other: &Self) -> bool {
        self.image == other.image && self.region.level == other.region.level
    }

    fn locate(&self) -> (vk::ImageSubresourceLayers, vk::Offset3D, vk::Extent3D) {
        self.image.locate(&self.region, self.aspects)
    }

    fn access<'a>(&'a self, barriers: &mut Barriers<'a>, access: Access) {
        let level = self.region.level;
        barriers.image(&self.image, level..level + 1, access, self.is_whole_level() && access.reads.is_empty());
    }

    fn buffer_copy(&self, buffer_offset: u64) -> vk::BufferImageCopy {
        let (image_subresource, image_offset, image_extent) = self.locate();
        vk::BufferImageCopy { buffer_offset, image_subresource, image_offset, image_extent, ..Default::default() }
    }

    fn corners(&self, flip: [bool; 2]) -> (vk::ImageSubresourceLayers, [vk::Offset3D; 2]) {
        let (layers, mut start, size) = self.locate();
        let mut end = vk::Offset3D {
            x: start.x + size.width as i32,
            y: start.y + size.height as i32,
            z: start.z + size.depth as i32,
        };
        if flip[0] {
            std::mem::swap(&mut start.x, &mut end.x);
        }
        if flip[1] {
            std::mem::swap(&mut start.y, &mut end.y);
        }
        (layers, [start, end])
    }
}

fn level_copy(image: &Image, level: u32) -> vk::ImageCopy {
    let (layers, _, extent) = image.locate(&image.whole_level(level), image.aspects());
    vk::ImageCopy { src_subresource: layers, dst_subresource: layers, extent, ..Default::default() }
}

/// How a transfer between images uses the two. One level cannot be in two layouts.
fn image_accesses(source: &ImageRegion, destination: &ImageRegion) -> [Access; 2] {
    if source.is_in_level_of(destination) {
        [Access::TRANSFER_READ.and_write(Access::TRANSFER_WRITE.writes).in_layout(ImageLayout::GENERAL); 2]
    } else {
        [Access::TRANSFER_SOURCE, Access::TRANSFER_DESTINATION]
    }
}

impl Transfer {
    /// Whether the two may run in any order, behind one barrier. Only those that come in long runs are examined.
    pub(super) fn is_independent_of(&self, other: &Self) -> bool {
        use Transfer::{CopyBuffer, Upload};
        match (self, other) {
            (Upload { destination: this, .. }, Upload { destination: that, .. }) => !this.is_in_level_of(that),
            (Upload { source, .. }, CopyBuffer { destination, .. })
            | (CopyBuffer { destination, .. }, Upload { source, .. }) => source.buffer != destination.buffer,
            (CopyBuffer { source, destination, .. }, CopyBuffer { source: from, destination: to, .. }) => {
                destination.buffer != to.buffer && destination.buffer != from.buffer && source.buffer != to.buffer
            }
            _ => false,
        }
    }

    /// Names what the transfer reads and writes.
    pub(super) fn prepare<'a>(&'a self, barriers: &mut Barriers<'a>) {
        match self {
            Self::CopyBuffer { source, destination, .. } => {
                barriers.buffer(&source.buffer, Access::TRANSFER_READ);
                barriers.buffer(&destination.buffer, Access::TRANSFER_WRITE);
            }
            Self::Upload { source, destination, .. } => {
                barriers.buffer(&source.buffer, Access::TRANSFER_READ);
                destination.access(barriers, Access::TRANSFER_DESTINATION);
            }
            Self::Download { source, destination, .. } => {
                source.access(barriers, Access::TRANSFER_SOURCE);
                barriers.buffer(&destination.buffer, Access::TRANSFER_WRITE);
            }
            Self::Duplicate { source, destination } => {
                let levels = 0..source.description().levels;
                barriers.image(source, levels.clone(), Access::TRANSFER_SOURCE, false);
                barriers.image(destination, levels, Access::TRANSFER_DESTINATION, true);
            }
            Self::CopyImage { source, destination } | Self::Blit { source, destination, .. } => {
                let [read, write] = image_accesses(source, destination);
                source.access(barriers, read);
                if !source.is_in_level_of(destination) {
                    destination.access(barriers, write);
                }
            }
        }
    }

    /// # Safety
    /// `target` must be recording outside a render pass, after the barrier that `prepare` asked for.
    pub(super) unsafe fn record(&self, device: &Device, target: vk::CommandBuffer) {
        const SOURCE: ImageLayout = Access::TRANSFER_SOURCE.layout;
        const DESTINATION: ImageLayout = Access::TRANSFER_DESTINATION.layout;
        let raw = &device.raw;
        // SAFETY: the recorder checked the ranges and formats, and the step holds its resources.
        unsafe {
            match self {
                Self::CopyBuffer { source, destination, regions } => {
                    raw.cmd_copy_buffer(target, source.buffer.handle(), destination.buffer.handle(), regions);
                }
                Self::Upload { source, offset, destination } => {
                    let (image, copy) = (destination.image.handle(), destination.buffer_copy(*offset));
                    raw.cmd_copy_buffer_to_image(target, source.buffer.handle(), image, DESTINATION, &[copy]);
                }
                Self::Download { source, destination, offset } => {
                    let (image, buffer) = (source.image.handle(), destination.buffer.handle());
                    raw.cmd_copy_image_to_buffer(target, image, SOURCE, buffer, &[source.buffer_copy(*offset)]);
                }
                Self::Duplicate { source, destination } => {
                    let levels = 0..source.description().levels;
                    let copies: SmallVec<[_; 1]> = levels.map(|level| level_copy(source, level)).collect();
                    raw.cmd_copy_image(target, source.handle(), SOURCE, destination.handle(), DESTINATION, &copies);
                }
                Self::CopyImage { source, destination } => copy_image(device, target, source, destination),
                Self::Blit { source, destination, flip, filter } => {
                    let [read, write] = image_accesses(source, destination);
                    let (from, to) = (source.image.handle(), destination.image.handle());
                    let (src_subresource, src_offsets) = source.corners(*flip);
                    let (dst_subresource, dst_offsets) = destination.corners([false; 2]);
                    let blit = vk::ImageBlit { src_subresource, src_offsets, dst_subresource, dst_offsets };
                    let filter = vk::Filter::from_raw(*filter as i32);
                    raw.cmd_blit_image(target, from, read.layout, to, write.layout, &[blit], filter);
                }
            }
        }
    }
}

unsafe fn copy_image(device: &Device, target: vk::CommandBuffer, source: &ImageRegion, destination: &ImageRegion) {
    let [read, write] = image_accesses(source, destination);
    let (from, to) = (source.image.handle(), destination.image.handle());
    let (src_subresource, src_offset, mut extent) = source.locate();
    let (dst_subresource, dst_offset, destination_extent) = destination.locate();
    // Between slices and layers, the depth is that of the side with slices.
    extent.depth = extent.depth.max(destination_extent.depth);
    // SAFETY: as in `Transfer::record`.
    unsafe {
        if source.image.description().samples == destination.image.description().samples {
            let copy = vk::ImageCopy { src_subresource, src_offset, dst_subresource, dst_offset, extent };
            device.raw.cmd_copy_image(target, from, read.layout, to, write.layout, &[copy]);
        } else {
            let resolve = vk::ImageResolve { src_subresource, src_offset, dst_subresource, dst_offset, extent };
            device.raw.cmd_resolve_image(target, from, read.layout, to, write.layout, &[resolve]);
        }
    }
}
