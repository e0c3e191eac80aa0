//! The pixel transfer modes and their operations (GL 3.3 compatibility §3.7.3, §3.7.6).

use std::sync::Arc;

use tachylite_format::{DEPTH_SLOT, INDEX_SLOT, Pixel};

use super::{PixelClass, PixelMaps};
use crate::enums::*;
use crate::{Context, Enum, GlError, Result, Value};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct TransferModes {
    pub map_color: bool,
    pub map_stencil: bool,
    pub index_shift: i32,
    pub index_offset: i32,
    pub color_scale: [f32; 4],
    pub color_bias: [f32; 4],
    pub depth_scale: f32,
    pub depth_bias: f32,
}

impl Default for TransferModes {
    fn default() -> Self {
        Self {
            map_color: false,
            map_stencil: false,
            index_shift: 0,
            index_offset: 0,
            color_scale: [1.0; 4],
            color_bias: [0.0; 4],
            depth_scale: 1.0,
            depth_bias: 0.0,
        }
    }
}

impl TransferModes {
    fn shifted_index(&self, index: f64) -> i64 {
        // Beyond 32 places, a shift has moved out every bit that a map or a stencil buffer could see.
        let shifted = (index * 2f64.powi(self.index_shift.clamp(-64, 32))).floor();
        (shifted as i128 + i128::from(self.index_offset)) as i64
    }
}

/// The operations in force, apart from the context so that they can run while it records.
#[derive(Clone, Debug)]
pub(crate) struct Transfer {
    modes: TransferModes,
    maps: Arc<PixelMaps>,
}

impl Transfer {
    /// Colour indices come out as colours.
    pub(super) fn apply(&self, class: PixelClass, pixel: &mut Pixel) {
        let Self { modes, maps } = self;
        match class {
            PixelClass::Color => {
                for (component, value) in pixel.iter_mut().enumerate() {
                    *value = *value * f64::from(modes.color_scale[component]) + f64::from(modes.color_bias[component]);
                    if modes.map_color {
                        *value = maps.color(component, *value);
                    }
                }
            }
            PixelClass::ColorIndex => *pixel = maps.index_color(modes.shifted_index(pixel[INDEX_SLOT])),
            PixelClass::Integer => {}
            PixelClass::Depth | PixelClass::Stencil | PixelClass::DepthStencil => {
                pixel[DEPTH_SLOT] = pixel[DEPTH_SLOT] * f64::from(modes.depth_scale) + f64::from(modes.depth_bias);
                let index = modes.shifted_index(pixel[INDEX_SLOT]);
                pixel[INDEX_SLOT] = if modes.map_stencil { maps.stencil(index) } else { f64::from(index as i32) };
            }
        }
    }
}

impl Context {
    pub fn pixel_transfer(&mut self, pname: Enum, value: &Value) -> Result<()> {
        let modes = &mut self.pixel.transfer;
        match pname {
            MAP_COLOR => modes.map_color = value.boolean(),
            MAP_STENCIL => modes.map_stencil = value.boolean(),
            INDEX_SHIFT => modes.index_shift = value.int(),
            INDEX_OFFSET => modes.index_offset = value.int(),
            RED_SCALE => modes.color_scale[0] = value.float(),
            GREEN_SCALE => modes.color_scale[1] = value.float(),
            BLUE_SCALE => modes.color_scale[2] = value.float(),
            ALPHA_SCALE => modes.color_scale[3] = value.float(),
            RED_BIAS => modes.color_bias[0] = value.float(),
            GREEN_BIAS => modes.color_bias[1] = value.float(),
            BLUE_BIAS => modes.color_bias[2] = value.float(),
            ALPHA_BIAS => modes.color_bias[3] = value.float(),
            DEPTH_SCALE => modes.depth_scale = value.float(),
            DEPTH_BIAS => modes.depth_bias = value.float(),
            _ => return Err(GlError::invalid_enum("pname", pname)),
        }
        Ok(())
    }

    /// Whether the transfer operations would change pixels of this class.
    pub(crate) fn transfer_is_active(&self, class: PixelClass) -> bool {
        let modes = &self.pixel.transfer;
        let changes_depth = modes.depth_scale != 1.0 || modes.depth_bias != 0.0;
        let changes_stencil = modes.map_stencil || modes.index_shift != 0 || modes.index_offset != 0;
        match class {
            PixelClass::Color => modes.map_color || modes.color_scale != [1.0; 4] || modes.color_bias != [0.0; 4],
            PixelClass::ColorIndex => true,
            _ => (class.has_depth() && changes_depth) || (class.has_stencil() && changes_stencil),
        }
    }

    pub(crate) fn transfer(&self, class: PixelClass) -> Option<Transfer> {
        let is_active = self.transfer_is_active(class);
        is_active.then(|| Transfer { modes: self.pixel.transfer, maps: Arc::clone(&self.pixel.maps) })
    }
}
