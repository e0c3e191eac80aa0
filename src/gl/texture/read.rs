//! Reading texture images back (GL 3.3 compatibility §6.1.4).

use std::sync::Arc;

use tachylite_format::{Aspect, compressed};

use super::compressed::block_rows;
use super::object::{Contents, Interior, Slot};
use super::selection::{Extent, Selection};
use super::update::covers_blocks;
use super::{ImageFormat, Texture, TextureTarget};
use crate::enums::*;
use crate::pixel::{Conversion, Packing, PixelClass, PixelFormat, Pixels, plane_layout, zeroed};
use crate::{ClientMut, Context, Enum, GlError, Name, Result};

fn can_give(format: &ImageFormat, class: PixelClass) -> bool {
    match class {
        PixelClass::Color | PixelClass::ColorIndex => format.base.is_color() && !format.is_integer(),
        PixelClass::Integer => format.is_integer(),
        _ => class.has_depth() <= format.base.has_depth() && class.has_stencil() <= format.base.has_stencil(),
    }
}

impl Context {
    fn readable_image(&self, target: Enum, level: i32) -> Result<(TextureTarget, Slot)> {
        let (found, face) = self.image_target(target)?;
        if found == TextureTarget::Buffer || found.is_multisample() {
            return Err(GlError::invalid_enum("target", target));
        }
        Ok((found, Slot { level: self.texture_level(found, level)?, face }))
    }

    fn readable_level(&self, name: Name, level: i32) -> Result<(Arc<Texture>, u32)> {
        let (texture, level) = self.named_level(name, level)?;
        if texture.target.is_multisample() {
            return Err(GlError::invalid_operation("a multisample texture cannot be read back"));
        }
        let contents = texture.lock();
        if texture.target == TextureTarget::Cube && contents.uniform_shape(level).is_none() {
            return Err(GlError::invalid_operation("the cube map's faces do not match"));
        } else if contents.shape(Slot { level, face: 0 }).is_none() {
            return Err(GlError::invalid_value("level", "has no image"));
        }
        drop(contents);
        Ok((texture, level))
    }

    fn readable_format(&self, format: Enum, kind: Enum) -> Result<PixelFormat> {
        let wanted = self.pixel_format(format, kind)?;
        match wanted.class {
            PixelClass::ColorIndex | PixelClass::Stencil => Err(GlError::invalid_enum("format", format)),
            _ => Ok(wanted),
        }
    }

    /// `capacity` is the `bufSize` of the robust form.
    pub fn get_tex_image(
        &mut self,
        target: Enum,
        level: i32,
        format: Enum,
        kind: Enum,
        capacity: Option<i32>,
        destination: ClientMut,
    ) -> Result<()> {
        let (target, slot) = self.readable_image(target, level)?;
        let wanted = self.readable_format(format, kind)?;
        let texture = self.current_texture(target);
        let contents = &mut *texture.lock();
        let Ok(selection) = contents.select_image(slot) else { return Ok(()) };
        let whole = Packing::whole(wanted, destination, capacity, selection.size);
        self.pack_selection(contents, &selection, Packing { volume: target.dimensions() == 3, ..whole })
    }

    pub fn get_texture_sub_image(
        &mut self,
        name: Name,
        level: i32,
        extent: Extent,
        format: Enum,
        kind: Enum,
        capacity: i32,
        destination: ClientMut,
    ) -> Result<()> {
        let (texture, level) = self.readable_level(name, level)?;
        let wanted = self.readable_format(format, kind)?;
        let contents = &mut *texture.lock();
        let selection = contents.select(level, Some(extent))?;
        let volume = texture.target.dimensions() == 3 || texture.target == TextureTarget::Cube;
        let whole = Packing::whole(wanted, destination, Some(capacity), selection.size);
        self.pack_selection(contents, &selection, Packing { volume, ..whole })
    }

    fn pack_selection(&mut self, contents: &mut Contents, selection: &Selection, packing: Packing) -> Result<()> {
        if !can_give(&selection.shape.format, packing.format.class) {
            let (internal, format) = (Named(selection.shape.format.internal), Named(packing.format.format));
            return Err(GlError::invalid_operation(format_args!("a texture of {internal} cannot be read as {format}")));
        }
        self.check_packing(&packing)?;
        for &(slot, part) in &selection.parts {
            if let Some(framed) = contents.with_border(slot, packing.format.class) {
                // The faces of a cube are the slices of the box.
                let face = if contents.target == TextureTarget::Cube { part.skipped[2] } else { 0 };
                let in_face = Interior { skipped: [part.skipped[0], part.skipped[1], part.skipped[2] - face], ..part };
                let framed = framed.crop(in_face.box_corner(selection.shape.borders(contents.target)), selection.size);
                self.pack_through(&framed, &Packing { offset: [0, 0, face], ..packing }, &Conversion::default())?;
            }
            let pixels = self.read_part(contents, slot, part, packing.format.class)?;
            self.pack_through(&pixels, &Packing { offset: part.skipped, ..packing }, &Conversion::default())?;
        }
        Ok(())
    }

    /// Texels of an image that is not empty, decoded, in GL's order of axes.
    pub(super) fn read_part(
        &mut self,
        contents: &mut Contents,
        slot: Slot,
        part: Interior,
        class: PixelClass,
    ) -> Result<Pixels<'static>> {
        let (target, shape) = (contents.target, contents.defined_shape(slot)?);
        let (home, storage) = (contents.home(&mut self.recorder, slot)?, shape.format.storage);
        let Some(decoded) = storage.info().decoded else {
            let pixels = self.fetch_pixels(&home.image, &shape.format, &part.region(target, &home), class)?;
            return Ok(if target == TextureTarget::D1Array { pixels.swap_rows_and_slices() } else { pixels });
        };
        let blocks = self.fetch_bytes(&home.image, &shape.whole(target).region(target, &home), Aspect::Color)?;
        let mut texels = zeroed(decoded.size_in_bytes(shape.size))?;
        compressed::decode(storage, [shape.size[0], shape.size[1]], &blocks, &mut texels);
        let whole = Pixels::from_bytes(texels, plane_layout(decoded, Aspect::Color)?, class, shape.size);
        Ok(whole.crop(part.offset, part.size))
    }

    pub fn get_compressed_tex_image(
        &mut self,
        target: Enum,
        level: i32,
        capacity: Option<i32>,
        pointer: ClientMut,
    ) -> Result<()> {
        let (target, slot) = self.readable_image(target, level)?;
        let texture = self.current_texture(target);
        let contents = &mut *texture.lock();
        let selection = contents.select_image(slot)?;
        self.return_blocks(contents, &selection, capacity, pointer)
    }

    pub fn get_compressed_texture_sub_image(
        &mut self,
        name: Name,
        level: i32,
        extent: Extent,
        capacity: i32,
        pointer: ClientMut,
    ) -> Result<()> {
        let (texture, level) = self.readable_level(name, level)?;
        let contents = &mut *texture.lock();
        let selection = contents.select(level, Some(extent))?;
        if !selection.parts.iter().all(|(_, part)| covers_blocks(&selection.shape, part)) {
            return Err(GlError::invalid_value("the region", "is not aligned to the compressed blocks"));
        }
        self.return_blocks(contents, &selection, Some(capacity), pointer)
    }

    fn return_blocks(
        &mut self,
        contents: &mut Contents,
        selection: &Selection,
        capacity: Option<i32>,
        pointer: ClientMut,
    ) -> Result<()> {
        let Selection { shape, size, parts } = selection;
        let format = shape.format.blocks().ok_or_else(|| GlError::invalid_operation("the image is not compressed"))?;
        let length = format.size_in_bytes(*size).unwrap_or(0);
        let destination = self.destination(pointer, capacity, 0, length, 1)?;
        let mut blocks = Vec::new();
        blocks.try_reserve_exact(length)?;
        for &(slot, part) in parts {
            if shape.format.storage == format {
                let home = contents.home(&mut self.recorder, slot)?;
                blocks.extend(self.fetch_bytes(&home.image, &part.region(contents.target, &home), Aspect::Color)?);
            } else {
                let kept = contents.level_mut(slot)?.kept_blocks(format)?;
                block_rows(format, shape.size, part).for_each(|row| blocks.extend_from_slice(&kept[row]));
            }
        }
        self.write_destination(destination, |bytes| bytes.copy_from_slice(&blocks))
    }
}
