//! Drawing in window coordinates: the raster position, bitmaps, pixel rectangles and the accumulation buffer.
//!
//! Bitmaps and pixel rectangles each have two ways. When the fragment stage would only pass the colour on, a shader of
//! ours stands in for it and draws whole rectangles. Otherwise every fragment goes as a point through the program's own
//! stage, which is slower and serves any texturing, fog or shader. Per-fragment operations are the device's either way.

mod accumulation;
mod bitmap;
mod copy;
mod image;
mod placement;
mod position;
mod primitives;
mod rectangle;
mod shaders;
mod stipple;

use tachylite_vulkan::Image;

use crate::enums::*;
use crate::state::{Variable, saved, stored, switch};
use crate::vertex::Vector;
use crate::{Context, Dirty, Enum, Result, Value};

pub(crate) struct Raster {
    pub position: position::RasterPosition,
    /// IBM_rasterpos_clip lets the position lie beside the viewport.
    is_unclipped: bool,
    zoom: [f32; 2],
    accumulation_clear: [f32; 4],
    /// The vertices of bitmaps that wait to be drawn together.
    bitmaps: Vec<Vector>,
    /// Images that were last used to carry pixels, the most recent last.
    scratch: Vec<Image>,
}

impl Default for Raster {
    fn default() -> Self {
        Self {
            position: Default::default(),
            is_unclipped: false,
            zoom: [1.0; 2],
            accumulation_clear: [0.0; 4],
            bitmaps: Vec::new(),
            scratch: Vec::new(),
        }
    }
}

impl Raster {
    #[inline]
    pub fn has_waiting_bitmaps(&self) -> bool {
        !self.bitmaps.is_empty()
    }
}

impl Context {
    pub fn pixel_zoom(&mut self, x: f32, y: f32) -> Result<()> {
        self.raster.zoom = [x, y];
        Ok(())
    }
}

const fn position_row(name: Enum, read: fn(&Context) -> Value) -> Variable {
    Variable::computed(name, read).legacy()
}

pub(crate) static STATE: &[Variable] = &[
    Variable::unnamed(saved!(raster.position)).group(CURRENT_BIT, Dirty::empty()),
    position_row(CURRENT_RASTER_POSITION, |context| context.raster.position.window.into()),
    position_row(CURRENT_RASTER_POSITION_VALID, |context| context.raster.position.is_valid.into()),
    position_row(CURRENT_RASTER_DISTANCE, |context| context.raster.position.distance.into()),
    position_row(CURRENT_RASTER_COLOR, |context| Value::from(context.raster.position.color).into_normalized()),
    position_row(CURRENT_RASTER_SECONDARY_COLOR, |context| {
        Value::from(context.raster.position.secondary_color).into_normalized()
    }),
    // It follows the current index only in a framebuffer of colour indices, and there is none.
    position_row(CURRENT_RASTER_INDEX, |_| 1.into()),
    Variable::checked(CURRENT_RASTER_TEXTURE_COORDS, Context::raster_texture_coordinates).legacy(),
    switch!(RASTER_POSITION_UNCLIPPED_IBM, raster.is_unclipped).group(TRANSFORM_BIT, Dirty::empty()).legacy(),
    stored!(ZOOM_X, raster.zoom[0]).group(PIXEL_MODE_BIT, Dirty::empty()).legacy(),
    stored!(ZOOM_Y, raster.zoom[1]).group(PIXEL_MODE_BIT, Dirty::empty()).legacy(),
    stored!(ACCUM_CLEAR_VALUE, normalized raster.accumulation_clear).group(ACCUM_BUFFER_BIT, Dirty::empty()).legacy(),
];
