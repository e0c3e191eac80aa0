//! Changing part of a texture image: `glTexSubImage*` and invalidation (GL 3.3 §3.8.4).

use tachylite_format::{Aspect, compressed};

use super::TextureTarget;
use super::define::{check_takes_pixels, padded, unsigned_size};
use super::object::{Contents, Interior, Shape, Slot};
use super::selection::Extent;
use crate::debug::SlowPath;
use crate::pixel::{Conversion, PixelSource, Pixels, plane_layout, zeroed};
use crate::{ClientPtr, Command, Context, Dirty, Enum, GlError, Name, Result};

/// The arguments that say which texels a command changes.
#[derive(Clone, Copy, Debug)]
pub struct SubImage {
    /// The number in the command's name.
    pub dimensions: usize,
    pub target: Enum,
    pub level: i32,
    pub offset: [i32; 3],
    pub size: [i32; 3],
}

impl SubImage {
    pub fn new<const N: usize>(target: Enum, level: i32, offset: [i32; N], size: [i32; N]) -> Self {
        Self { dimensions: N, target, level, offset: padded(offset, 0), size: padded(size, 1) }
    }
}

/// Whether a part covers whole blocks, or else reaches the image's edge.
pub(super) fn covers_blocks(shape: &Shape, part: &Interior) -> bool {
    let block = shape.format.blocks().map_or(1, |blocks| blocks.info().block_extent);
    (0..2).all(|axis| {
        let (start, extent) = (part.offset[axis], part.size[axis]);
        start % block == 0 && (extent % block == 0 || start + extent == shape.size[axis])
    })
}

/// Where a change goes.
pub(super) fn changed_interior(
    target: TextureTarget,
    shape: &Shape,
    offset: [i32; 3],
    size: [u32; 3],
) -> Result<Interior> {
    let interior = Some(shape.interior(target, offset, size)?).filter(|interior| covers_blocks(shape, interior));
    interior.ok_or_else(|| GlError::invalid_operation("the region is not aligned to the compressed blocks"))
}

impl Context {
    pub(super) fn check_sub_image(&self, part: &SubImage) -> Result<(TextureTarget, Slot, [u32; 3])> {
        let named = self.pixel_target(part.dimensions, part.target, false)?;
        let slot = Slot { level: self.texture_level(named.target, part.level)?, face: named.face };
        Ok((named.target, slot, unsigned_size(part.size)?))
    }

    pub fn tex_sub_image(&mut self, part: SubImage, format: Enum, kind: Enum, pixels: ClientPtr) -> Result<()> {
        self.run_or_record(
            [Command::TexSubImage1D, Command::TexSubImage2D, Command::TexSubImage3D][part.dimensions - 1],
            pixels,
            |context| context.capture_pixels(pixels, format, kind, part.size, part.dimensions == 3),
            move |context, source| context.update_from_pixels(&part, format, kind, source),
        )
    }

    fn update_from_pixels(&mut self, part: &SubImage, format: Enum, kind: Enum, source: &PixelSource) -> Result<()> {
        let (target, slot, size) = self.check_sub_image(part)?;
        let given = self.pixel_format(format, kind)?;
        let texture = self.current_texture(target);
        let contents = &mut *texture.lock();
        let shape = contents.defined_shape(slot)?;
        self.check_pixels_suit(&shape.format, &given)?;
        check_takes_pixels(&shape.format)?;
        let interior = changed_interior(target, &shape, part.offset, size)?;
        let Some(pixels) = self.unpack(source, given, size, part.dimensions == 3)? else { return Ok(()) };
        let conversion = self.conversion_to(&shape.format, pixels.class);
        self.write_pixels(contents, slot, interior, pixels, &conversion)?;
        self.follow_base_level(contents, slot)
    }

    /// `pixels` are the whole box that `interior` is part of.
    pub(super) fn write_pixels(
        &mut self,
        contents: &mut Contents,
        slot: Slot,
        interior: Interior,
        pixels: Pixels,
        conversion: &Conversion,
    ) -> Result<()> {
        let shape = contents.defined_shape(slot)?;
        if shape.border != 0 && pixels.size != interior.size {
            contents.keep_border(slot, interior.box_corner(shape.borders(contents.target)), &pixels, conversion)?;
            self.object_changed(Dirty::TEXTURES);
        }
        if interior.is_empty() {
            return Ok(());
        }
        let (target, pixels) = (contents.target, pixels.crop(interior.skipped, interior.size));
        if let Some(format) = shape.format.blocks() {
            self.debug.report_slow_path(SlowPath::Conversion, format_args!("the host encodes pixels as {format:?}"));
            let layout = plane_layout(format.info().decoded.unwrap_or(format), Aspect::Color)?;
            let mut blocks = zeroed(format.size_in_bytes(pixels.size))?;
            compressed::encode(
                format,
                [pixels.size[0], pixels.size[1]],
                &pixels.converted(layout, conversion)?,
                &mut blocks,
            );
            return self.write_blocks(contents, slot, interior, &blocks);
        }
        let home = contents.home(&mut self.recorder, slot)?;
        let pixels = if target == TextureTarget::D1Array { pixels.swap_rows_and_slices() } else { pixels };
        self.store_through(&pixels, &home.image, &interior.region(target, &home), conversion)
    }

    /// Invalidation is a hint, and keeping the texels honours it.
    pub fn invalidate_tex_image(&mut self, name: Name, level: i32, part: Option<Extent>) -> Result<()> {
        let texture = self.texture_named(name).ok_or_else(|| GlError::invalid_value("texture", "is not a texture"))?;
        let slot = Slot { level: self.texture_level(texture.target, level)?, face: 0 };
        let (Some((offset, size)), Some(mut shape)) = (part, texture.lock().shape(slot)) else { return Ok(()) };
        shape.size[2] *= texture.target.faces();
        shape.interior(texture.target, offset, unsigned_size(size)?).map(drop)
    }
}
