//! `glInterleavedArrays` (GL 2.1 §2.8, table 2.5).

use tachylite_vulkan::VertexConversion::{Normalized, Scaled};

use super::{ArrayFormat, Slot};
use crate::enums::*;
use crate::error::non_negative;
use crate::{ClientPtr, Context, Enum, GlError, Result};

/// The numbers of texture, colour, normal and position components, which lie in that order, and the colour's type.
fn layout(format: Enum) -> Option<([u8; 4], Enum)> {
    Some(match format {
        V2F => ([0, 0, 0, 2], FLOAT),
        V3F => ([0, 0, 0, 3], FLOAT),
        C4UB_V2F => ([0, 4, 0, 2], UNSIGNED_BYTE),
        C4UB_V3F => ([0, 4, 0, 3], UNSIGNED_BYTE),
        C3F_V3F => ([0, 3, 0, 3], FLOAT),
        N3F_V3F => ([0, 0, 3, 3], FLOAT),
        C4F_N3F_V3F => ([0, 4, 3, 3], FLOAT),
        T2F_V3F => ([2, 0, 0, 3], FLOAT),
        T4F_V4F => ([4, 0, 0, 4], FLOAT),
        T2F_C4UB_V3F => ([2, 4, 0, 3], UNSIGNED_BYTE),
        T2F_C3F_V3F => ([2, 3, 0, 3], FLOAT),
        T2F_N3F_V3F => ([2, 0, 3, 3], FLOAT),
        T2F_C4F_N3F_V3F => ([2, 4, 3, 3], FLOAT),
        T4F_C4F_N3F_V4F => ([4, 4, 3, 4], FLOAT),
        _ => return None,
    })
}

impl Context {
    pub fn interleaved_arrays(&mut self, format: Enum, stride: i32, mut pointer: ClientPtr) -> Result<()> {
        non_negative::<u32>("stride", stride)?;
        let ([texture, color, normal, position], color_kind) =
            layout(format).ok_or_else(|| GlError::invalid_enum("format", format))?;
        let fields = [
            (self.client_texture_slot(), ArrayFormat::new(FLOAT, texture, Scaled)),
            (Slot::COLOR, ArrayFormat::new(color_kind, color, Normalized)),
            (Slot::NORMAL, ArrayFormat::new(FLOAT, normal, Normalized)),
            (Slot::POSITION, ArrayFormat::new(FLOAT, position, Scaled)),
        ];
        let stride = if stride == 0 { fields.iter().map(|(_, format)| format.size() as i32).sum() } else { stride };
        for (slot, format) in fields {
            if format.count > 0 {
                self.set_array(slot, format, stride, pointer)?;
            }
            self.enable_array(slot, format.count > 0)?;
            pointer = pointer.offset_by(format.size());
        }
        [Slot::EDGE_FLAG, Slot::COLOR_INDEX, Slot::SECONDARY_COLOR, Slot::FOG_COORD]
            .into_iter()
            .try_for_each(|slot| self.enable_array(slot, false))
    }
}
