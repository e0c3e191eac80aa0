//! The pixel state of a context, and its rows of the state table.

use std::sync::Arc;

use super::map::PixelMaps;
use super::store::StoreModes;
use super::transfer::TransferModes;
use crate::enums::*;
use crate::state::{Variable, saved};
use crate::{Dirty, Enum, Feature};

#[derive(Default)]
pub(crate) struct PixelState {
    pub(super) pack: StoreModes,
    pub(super) unpack: StoreModes,
    pub(super) transfer: TransferModes,
    pub(super) maps: Arc<PixelMaps>,
}

/// A field of the pixel state. The attribute stacks save whole structures.
macro_rules! mode {
    ($name:expr, $($field:tt)+) => {
        Variable::computed($name, |context| context.pixel.$($field)+.into())
    };
}

const fn map_size<const MAP: Enum>() -> Variable {
    let name = MAP - PIXEL_MAP_I_TO_I + PIXEL_MAP_I_TO_I_SIZE;
    Variable::computed(name, |context| context.pixel.maps.table(MAP).len().into()).legacy()
}

pub(crate) static STATE: &[Variable] = &[
    Variable::unnamed(saved!(pixel.pack)).client_group(CLIENT_PIXEL_STORE_BIT, Dirty::empty()),
    Variable::unnamed(saved!(pixel.unpack)).client_group(CLIENT_PIXEL_STORE_BIT, Dirty::empty()),
    Variable::unnamed(saved!(pixel.transfer)).group(PIXEL_MODE_BIT, Dirty::empty()),
    mode!(PACK_ALIGNMENT, pack.alignment),
    mode!(PACK_ROW_LENGTH, pack.row_length),
    mode!(PACK_SKIP_PIXELS, pack.skip_pixels),
    mode!(PACK_SKIP_ROWS, pack.skip_rows),
    mode!(PACK_IMAGE_HEIGHT, pack.image_height).desktop(),
    mode!(PACK_SKIP_IMAGES, pack.skip_images).desktop(),
    mode!(PACK_SWAP_BYTES, pack.swap_bytes).desktop(),
    mode!(PACK_LSB_FIRST, pack.lsb_first).desktop(),
    mode!(UNPACK_ALIGNMENT, unpack.alignment),
    mode!(UNPACK_ROW_LENGTH, unpack.row_length),
    mode!(UNPACK_SKIP_PIXELS, unpack.skip_pixels),
    mode!(UNPACK_SKIP_ROWS, unpack.skip_rows),
    mode!(UNPACK_IMAGE_HEIGHT, unpack.image_height).needs(Feature::UnpackVolumes),
    mode!(UNPACK_SKIP_IMAGES, unpack.skip_images).needs(Feature::UnpackVolumes),
    mode!(UNPACK_SWAP_BYTES, unpack.swap_bytes).desktop(),
    mode!(UNPACK_LSB_FIRST, unpack.lsb_first).desktop(),
    mode!(MAP_COLOR, transfer.map_color).legacy(),
    mode!(MAP_STENCIL, transfer.map_stencil).legacy(),
    mode!(INDEX_SHIFT, transfer.index_shift).legacy(),
    mode!(INDEX_OFFSET, transfer.index_offset).legacy(),
    mode!(DEPTH_SCALE, transfer.depth_scale).legacy(),
    mode!(DEPTH_BIAS, transfer.depth_bias).legacy(),
    mode!(RED_SCALE, transfer.color_scale[0]).legacy(),
    mode!(GREEN_SCALE, transfer.color_scale[1]).legacy(),
    mode!(BLUE_SCALE, transfer.color_scale[2]).legacy(),
    mode!(ALPHA_SCALE, transfer.color_scale[3]).legacy(),
    mode!(RED_BIAS, transfer.color_bias[0]).legacy(),
    mode!(GREEN_BIAS, transfer.color_bias[1]).legacy(),
    mode!(BLUE_BIAS, transfer.color_bias[2]).legacy(),
    mode!(ALPHA_BIAS, transfer.color_bias[3]).legacy(),
    map_size::<PIXEL_MAP_I_TO_I>(),
    map_size::<PIXEL_MAP_S_TO_S>(),
    map_size::<PIXEL_MAP_I_TO_R>(),
    map_size::<PIXEL_MAP_I_TO_G>(),
    map_size::<PIXEL_MAP_I_TO_B>(),
    map_size::<PIXEL_MAP_I_TO_A>(),
    map_size::<PIXEL_MAP_R_TO_R>(),
    map_size::<PIXEL_MAP_G_TO_G>(),
    map_size::<PIXEL_MAP_B_TO_B>(),
    map_size::<PIXEL_MAP_A_TO_A>(),
    Variable::computed(MAX_PIXEL_MAP_TABLE, |_| PixelMaps::MAX_ENTRIES.into()).legacy(),
];
