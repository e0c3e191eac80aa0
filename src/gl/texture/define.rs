//! Defining a texture image: `glTexImage*`, and the checks that every such command shares (GL 3.3 §3.8.3).

use tachylite_format::compressed::can_encode;

use super::object::{Contents, Level, Shape, Slot};
use super::storage::describe;
use super::target::ImageTarget;
use super::{ImageFormat, TextureTarget};
use crate::enums::*;
use crate::error::non_negative;
use crate::pixel::PixelSource;
use crate::{ClientPtr, Command, Context, Enum, Feature, GlError, Result};

/// The arguments that say which image a command defines, and as what.
#[derive(Clone, Copy, Debug)]
pub struct Definition {
    /// The number in the command's name.
    pub dimensions: usize,
    pub target: Enum,
    pub level: i32,
    pub internal_format: Enum,
    /// With the border; 1 on the axes that the command lacks.
    pub size: [i32; 3],
    pub border: i32,
}

impl Definition {
    pub fn new<const N: usize>(target: Enum, level: i32, internal_format: Enum, size: [i32; N], border: i32) -> Self {
        Self { dimensions: N, target, level, internal_format, size: padded(size, 1), border }
    }
}

pub(super) fn padded<const N: usize>(numbers: [i32; N], rest: i32) -> [i32; 3] {
    std::array::from_fn(|axis| numbers.get(axis).copied().unwrap_or(rest))
}

pub(super) fn unsigned_size([width, height, depth]: [i32; 3]) -> Result<[u32; 3]> {
    Ok([non_negative("width", width)?, non_negative("height", height)?, non_negative("depth", depth)?])
}

/// Which targets can hold depth, and which compressed blocks.
pub(super) fn check_target_holds(target: TextureTarget, format: &ImageFormat) -> Result<()> {
    use TextureTarget::{Cube, CubeArray, D2, D2Array, D3};
    let name = Named(format.internal);
    if target == D3 && (format.is_compressed() || !format.base.is_color()) {
        Err(GlError::invalid_operation(format_args!("a 3D texture cannot be {name}")))
    } else if format.is_compressed() && !matches!(target, D2 | Cube | D2Array | CubeArray) {
        Err(GlError::invalid_enum("internalformat", format.internal))
    } else if format.internal == ETC1_RGB8_OES && target.is_array() {
        Err(GlError::invalid_operation(format_args!("an array texture cannot be {name}")))
    } else {
        Ok(())
    }
}

/// Pixels can go into a compressed image only if we can encode them.
pub(super) fn check_takes_pixels(format: &ImageFormat) -> Result<()> {
    match format.blocks() {
        Some(blocks) if !can_encode(blocks) => {
            Err(GlError::invalid_operation(format_args!("{} takes only compressed data", Named(format.internal))))
        }
        _ => Ok(()),
    }
}

impl Context {
    /// Checks all of a definition but its format and its limits. Gives the size without the border.
    pub(super) fn check_definition(
        &self,
        definition: &Definition,
        allows_proxy: bool,
    ) -> Result<(ImageTarget, Slot, [u32; 3])> {
        let named = self.pixel_target(definition.dimensions, definition.target, allows_proxy)?;
        let target = named.target;
        let slot = Slot { level: self.texture_level(target, definition.level)?, face: named.face };
        let widest_border =
            i32::from(self.has(Feature::Legacy) && !self.has(Feature::Es1) && target != TextureTarget::Rectangle);
        if !(0..=widest_border).contains(&definition.border) {
            return Err(GlError::invalid_value("border", format_args!("cannot be {}", definition.border)));
        }
        let border = |axis| if axis < target.spatial_axes() { 2 * definition.border } else { 0 };
        let size = unsigned_size(std::array::from_fn(|axis| definition.size[axis].saturating_sub(border(axis))))?;
        Ok((named, slot, size))
    }

    pub(super) fn defined_shape(
        target: TextureTarget,
        definition: &Definition,
        size: [u32; 3],
        format: ImageFormat,
    ) -> Result<Shape> {
        check_target_holds(target, &format)?;
        if format.is_compressed() && definition.border != 0 {
            return Err(GlError::invalid_operation("a compressed image cannot have a border"));
        }
        Ok(Shape { border: definition.border as u32, ..Shape::new(size, format) })
    }

    /// The errors that a proxy answers with an empty image.
    pub(super) fn check_limits(&self, target: TextureTarget, level: u32, shape: &Shape) -> Result<()> {
        let [width, height, depth] = shape.size;
        let largest = self.max_texture_size(target) >> level;
        let (extents, layers) = shape.size.split_at(target.spatial_axes());
        if extents.iter().any(|&extent| extent > largest) {
            return Err(GlError::invalid_value("the size", format_args!("is over {largest} at level {level}")));
        } else if layers.iter().any(|&layers| layers > self.device.limits().image_layers) {
            return Err(GlError::invalid_value("the number of layers", "is over the limit"));
        } else if matches!(target, TextureTarget::Cube | TextureTarget::CubeArray) && width != height {
            return Err(GlError::invalid_value("a cube map's face", "is not square"));
        } else if target == TextureTarget::CubeArray && depth % 6 != 0 {
            return Err(GlError::invalid_value("depth", "is not a multiple of six"));
        }
        let description = describe(target, shape, 1);
        let bytes = description.format.size_in_bytes(description.level_size(0));
        let has_room = bytes
            .is_some_and(|bytes| bytes as u64 <= self.device.limits().memory_size / u64::from(description.samples));
        if shape.is_empty() || (has_room && self.device.supports_image(&description)) {
            Ok(())
        } else {
            Err(GlError::out_of_memory(format_args!("a texture of {width} by {height} by {depth}")))
        }
    }

    pub(super) fn define_proxy(&self, named: ImageTarget, slot: Slot, shape: Shape) {
        let fits = self.check_limits(named.target, slot.level, &shape).is_ok();
        self.current_or_proxy(named).lock().replace(slot, fits.then(|| shape.into()));
    }

    /// Gives an image a new shape. With `is_filled` it gets its home now, so that failing changes nothing.
    pub(super) fn define(&mut self, contents: &mut Contents, slot: Slot, shape: Shape, is_filled: bool) -> Result<()> {
        if !self.orphan(contents, slot)? && contents.shape(slot) == Some(shape) {
            // Programs that stream video redefine an image as it is, every frame.
            return Ok(());
        }
        let previous = contents.replace(slot, Some(Level::from(shape)));
        if is_filled && !shape.is_empty() {
            contents.home(&mut self.recorder, slot).inspect_err(|_| drop(contents.replace(slot, previous)))?;
        }
        contents.release_unused_chain();
        self.images_changed();
        Ok(())
    }

    pub fn tex_image(&mut self, definition: Definition, format: Enum, kind: Enum, pixels: ClientPtr) -> Result<()> {
        let Definition { dimensions, target, size, .. } = definition;
        let run = move |context: &mut Self, source: &PixelSource| {
            context.define_from_pixels(&definition, format, kind, source)
        };
        // Display lists do not record proxy commands.
        if self.proxy_target(target).is_some() {
            return run(self, &PixelSource::Client(pixels));
        }
        let command = [Command::TexImage1D, Command::TexImage2D, Command::TexImage3D][dimensions - 1];
        self.run_or_record(
            command,
            pixels,
            |context| context.capture_pixels(pixels, format, kind, size, dimensions == 3),
            run,
        )
    }

    pub(crate) fn define_from_pixels(
        &mut self,
        definition: &Definition,
        format: Enum,
        kind: Enum,
        source: &PixelSource,
    ) -> Result<()> {
        let (named, slot, size) = self.check_definition(definition, true)?;
        self.refuse_paletted_format(definition.internal_format)?;
        let (target, given) = (named.target, self.pixel_format(format, kind)?);
        let format = self.texture_format(definition.internal_format, &given)?;
        let shape = Self::defined_shape(target, definition, size, format)?;
        check_takes_pixels(&format)?;
        if named.is_proxy {
            self.define_proxy(named, slot, shape);
            return Ok(());
        }
        self.check_limits(target, slot.level, &shape)?;
        let pixels = self.unpack(source, given, shape.size_with_border(target), definition.dimensions == 3)?;

        let texture = self.current_texture(target);
        let contents = &mut *texture.lock();
        contents.check_mutable()?;
        self.define(contents, slot, shape, pixels.is_some())?;
        if let Some(pixels) = pixels {
            let conversion = self.conversion_to(&format, pixels.class);
            self.write_pixels(contents, slot, shape.whole(target), pixels, &conversion)?;
        }
        self.follow_base_level(contents, slot)
    }
}
