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
    /// With `flip`, the rows of one slice are written last first.
    Download {
        source: ImageRegion,
        destination: BufferUse,
        offset: u64,
        flip: bool,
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

    /// One copy for each row, from the last row to the first.
    fn flipped_copies(&self, buffer_offset: u64) -> Vec<vk::BufferImageCopy> {
        let whole = self.buffer_copy(buffer_offset);
        let [width, height, _] = self.region.size;
        let row_size = u64::from(width) * u64::from(self.image.description().format.info().block_bytes);
        let row = |row: u32| vk::BufferImageCopy {
            buffer_offset: buffer_offset + u64::from(row) * row_size,
            image_offset: vk::Offset3D { y: whole.image_offset.y + (height - 1 - row) as i32, ..whole.image_offset },
            image_extent: vk::Extent3D { height: 1, ..whole.image_extent },
            ..whole
        };
        (0..height).map(row).collect()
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

/// Records the barrier for a transfer between images, and returns the layouts of the two.
fn prepare_images<'a>(
    barriers: &mut Barriers<'a>,
    source: &'a ImageRegion,
    destination: &'a ImageRegion,
) -> [ImageLayout; 2] {
    let layouts = if source.image == destination.image && source.region.level == destination.region.level {
        source.access(
            barriers,
            Access::TRANSFER_READ.and_write(Access::TRANSFER_WRITE.writes).in_layout(ImageLayout::GENERAL),
        );
        [ImageLayout::GENERAL; 2]
    } else {
        source.access(barriers, Access::TRANSFER_SOURCE);
        destination.access(barriers, Access::TRANSFER_DESTINATION);
        [ImageLayout::TRANSFER_SRC_OPTIMAL, ImageLayout::TRANSFER_DST_OPTIMAL]
    };
    barriers.record();
    layouts
}

impl Transfer {
    /// # Safety
    /// `target` must be recording outside a render pass, and be the command buffer of `barriers`.
    pub(super) unsafe fn record<'a>(&'a self, device: &Device, target: vk::CommandBuffer, barriers: &mut Barriers<'a>) {
        let raw = &device.raw;
        // SAFETY: the recorder checked the ranges and formats, the step holds its resources, and each arm records its
        // barrier first.
        unsafe {
            match self {
                Self::CopyBuffer { source, destination, regions } => {
                    barriers.buffer(&source.buffer, Access::TRANSFER_READ);
                    barriers.buffer(&destination.buffer, Access::TRANSFER_WRITE);
                    barriers.record();
                    raw.cmd_copy_buffer(target, source.buffer.handle(), destination.buffer.handle(), regions);
                }
                Self::Upload { source, offset, destination } => {
                    barriers.buffer(&source.buffer, Access::TRANSFER_READ);
                    destination.access(barriers, Access::TRANSFER_DESTINATION);
                    barriers.record();
                    let (image, layout) = (destination.image.handle(), ImageLayout::TRANSFER_DST_OPTIMAL);
                    raw.cmd_copy_buffer_to_image(
                        target,
                        source.buffer.handle(),
                        image,
                        layout,
                        &[destination.buffer_copy(*offset)],
                    );
                }
                Self::Download { source, destination, offset, flip } => {
                    source.access(barriers, Access::TRANSFER_SOURCE);
                    barriers.buffer(&destination.buffer, Access::TRANSFER_WRITE);
                    barriers.record();
                    let copies = if *flip { source.flipped_copies(*offset) } else { vec![source.buffer_copy(*offset)] };
                    let (image, layout) = (source.image.handle(), ImageLayout::TRANSFER_SRC_OPTIMAL);
                    raw.cmd_copy_image_to_buffer(target, image, layout, destination.buffer.handle(), &copies);
                }
                Self::CopyImage { source, destination } => {
                    let [from_layout, to_layout] = prepare_images(barriers, source, destination);
                    let (from, to) = (source.image.handle(), destination.image.handle());
                    let (src_subresource, src_offset, mut extent) = source.locate();
                    let (dst_subresource, dst_offset, destination_extent) = destination.locate();
                    // Between slices and layers, the depth is that of the side with slices.
                    extent.depth = extent.depth.max(destination_extent.depth);
                    if source.image.description().samples == destination.image.description().samples {
                        let copy = vk::ImageCopy { src_subresource, src_offset, dst_subresource, dst_offset, extent };
                        raw.cmd_copy_image(target, from, from_layout, to, to_layout, &[copy]);
                    } else {
                        let resolve =
                            vk::ImageResolve { src_subresource, src_offset, dst_subresource, dst_offset, extent };
                        raw.cmd_resolve_image(target, from, from_layout, to, to_layout, &[resolve]);
                    }
                }
                Self::Duplicate { source, destination } => {
                    let levels = 0..source.description().levels;
                    let (from, to) = (Access::TRANSFER_SOURCE, Access::TRANSFER_DESTINATION);
                    barriers.image(source, levels.clone(), from, false);
                    barriers.image(destination, levels.clone(), to, true);
                    barriers.record();
                    let copies: SmallVec<[_; 1]> = levels.map(|level| level_copy(source, level)).collect();
                    raw.cmd_copy_image(target, source.handle(), from.layout, destination.handle(), to.layout, &copies);
                }
                Self::Blit { source, destination, flip, filter } => {
                    let [from_layout, to_layout] = prepare_images(barriers, source, destination);
                    let (from, to) = (source.image.handle(), destination.image.handle());
                    let (src_subresource, src_offsets) = source.corners(*flip);
                    let (dst_subresource, dst_offsets) = destination.corners([false; 2]);
                    let blit = vk::ImageBlit { src_subresource, src_offsets, dst_subresource, dst_offsets };
                    raw.cmd_blit_image(
                        target,
                        from,
                        from_layout,
                        to,
                        to_layout,
                        &[blit],
                        vk::Filter::from_raw(*filter as i32),
                    );
                }
            }
        }
    }
}
