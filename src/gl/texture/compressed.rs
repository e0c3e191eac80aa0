//! Compressed texture images (GL 3.3 §3.8.5).
//!
//! A device that lacks a format gets the decoded texels. The blocks are then kept too, for programs that read them.

use std::ops::Range;

use tachylite_format::{Format, compressed};
use tachylite_vulkan::Aspects;

use super::ImageFormat;
use super::define::Definition;
use super::object::{Contents, Interior, Level, Shape, Slot};
use super::update::{SubImage, changed_interior};
use crate::debug::SlowPath;
use crate::enums::*;
use crate::pixel::{PixelSource, zeroed};
use crate::{ClientPtr, Command, Context, Enum, GlError, Result};

fn check_length(blocks: Format, size: [u32; 3], length: i32) -> Result<usize> {
    let given = usize::try_from(length).ok().filter(|&length| blocks.size_in_bytes(size) == Some(length));
    given.ok_or_else(|| GlError::invalid_value("imageSize", format_args!("is {length}, which does not match the size")))
}

/// The bytes of each row of blocks that a part covers, in an image of the given size.
pub(super) fn block_rows(format: Format, size: [u32; 3], part: Interior) -> impl Iterator<Item = Range<usize>> {
    let (extent, block_bytes) = (format.info().block_extent, format.info().block_bytes as usize);
    let in_blocks = |[x, y, z]: [u32; 3]| [x.div_ceil(extent), y.div_ceil(extent), z].map(|count| count as usize);
    let [[across, down, _], [left, bottom, front], [width, height, depth]] =
        [size, part.offset, part.size].map(in_blocks);
    (0..height * depth).map(move |index| {
        let first_block = ((front + index / height) * down + bottom + index % height) * across + left;
        first_block * block_bytes..(first_block + width) * block_bytes
    })
}

impl Level {
    /// The copy of the blocks that is kept on the host, which starts as zeros.
    pub fn kept_blocks(&mut self, format: Format) -> Result<&mut [u8]> {
        if self.on_host.is_empty() {
            self.on_host = zeroed(format.size_in_bytes(self.shape.size))?;
        }
        Ok(&mut self.on_host)
    }
}

impl Context {
    fn compressed_format(&self, argument: &str, name: Enum) -> Result<(ImageFormat, Format)> {
        let found = self.sized_format(name).and_then(|format| Some((format, format.blocks()?)));
        found.ok_or_else(|| GlError::invalid_enum(argument, name))
    }

    pub fn compressed_tex_image(&mut self, definition: Definition, length: i32, data: ClientPtr) -> Result<()> {
        if self.has(crate::Feature::Es1) && crate::es1::PALETTED_FORMATS.contains(&definition.internal_format) {
            return self.paletted_tex_image(definition, length, data);
        }
        let run =
            move |context: &mut Self, source: &PixelSource| context.define_from_blocks(&definition, length, source);
        if self.proxy_target(definition.target).is_some() {
            return run(self, &PixelSource::Client(data));
        }
        let commands = [Command::CompressedTexImage1D, Command::CompressedTexImage2D, Command::CompressedTexImage3D];
        let capture = |context: &mut Self| context.capture_bytes(data, length.max(0) as usize);
        self.run_or_record(commands[definition.dimensions - 1], data, capture, run)
    }

    fn define_from_blocks(&mut self, definition: &Definition, length: i32, source: &PixelSource) -> Result<()> {
        let (format, blocks) = self.compressed_format("internalformat", definition.internal_format)?;
        let (named, slot, size) = self.check_definition(definition, true)?;
        let shape = Self::defined_shape(named.target, definition, size, format)?;
        if named.is_proxy {
            self.define_proxy(named, slot, shape);
            return Ok(());
        }
        self.check_limits(named.target, slot.level, &shape)?;
        let data = self.source_bytes(source, 0, check_length(blocks, size, length)?, 1)?;

        let texture = self.current_texture(named.target);
        let contents = &mut *texture.lock();
        contents.check_mutable()?;
        self.define(contents, slot, shape, data.is_some())?;
        if let Some(data) = data {
            self.write_blocks(contents, slot, shape.whole(named.target), &data)?;
        }
        self.follow_base_level(contents, slot)
    }

    pub fn compressed_tex_sub_image(
        &mut self,
        part: SubImage,
        format: Enum,
        length: i32,
        data: ClientPtr,
    ) -> Result<()> {
        let commands =
            [Command::CompressedTexSubImage1D, Command::CompressedTexSubImage2D, Command::CompressedTexSubImage3D];
        self.run_or_record(
            commands[part.dimensions - 1],
            data,
            |context| context.capture_bytes(data, length.max(0) as usize),
            move |context, source| context.update_from_blocks(&part, format, length, source),
        )
    }

    fn update_from_blocks(&mut self, part: &SubImage, name: Enum, length: i32, source: &PixelSource) -> Result<()> {
        let (target, slot, size) = self.check_sub_image(part)?;
        self.refuse_paletted_format(name)?;
        let (_, blocks) = self.compressed_format("format", name)?;
        let length = check_length(blocks, size, length)?;
        let texture = self.current_texture(target);
        let contents = &mut *texture.lock();
        let shape = contents.defined_shape(slot)?;
        if shape.format.internal != name {
            return Err(GlError::invalid_operation(format_args!("the image's format is not {}", Named(name))));
        } else if name == ETC1_RGB8_OES {
            return Err(GlError::invalid_operation("an ETC1 image can only be replaced whole"));
        }
        let interior = changed_interior(target, &shape, part.offset, size)?;
        let Some(data) = self.source_bytes(source, 0, length, 1)? else { return Ok(()) };
        self.write_blocks(contents, slot, interior, &data)?;
        self.follow_base_level(contents, slot)
    }

    /// `blocks` cover `interior` exactly.
    pub(super) fn write_blocks(
        &mut self,
        contents: &mut Contents,
        slot: Slot,
        interior: Interior,
        blocks: &[u8],
    ) -> Result<()> {
        let Shape { format, size, .. } = contents.defined_shape(slot)?;
        let Some(given) = format.blocks().filter(|_| !interior.is_empty()) else { return Ok(()) };
        let home = contents.home(&mut self.recorder, slot)?;
        let region = interior.region(contents.target, &home);
        if format.storage == given {
            return Ok(self.recorder.write_image(&home.image, &region, Aspects::COLOR, blocks)?);
        }
        if !self.is_es() {
            let kept = contents.level_mut(slot)?.kept_blocks(given)?;
            for (index, row) in block_rows(given, size, interior).enumerate() {
                kept[row.clone()].copy_from_slice(&blocks[index * row.len()..][..row.len()]);
            }
        }
        self.debug
            .report_slow_path(SlowPath::Conversion, format_args!("the host decodes {given:?}, which the device lacks"));
        let decode = |texels: &mut [u8]| compressed::decode(given, [region.size[0], region.size[1]], blocks, texels);
        Ok(self.recorder.write_image_with(&home.image, &region, Aspects::COLOR, decode)?)
    }
}
