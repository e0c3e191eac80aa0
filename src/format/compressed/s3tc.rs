//! S3TC and RGTC blocks, through texpresso.
//!
//! texpresso knows only unsigned RGTC. Flipping the top bit maps signed bytes to unsigned ones in the same order,
//! and a block's two end points are its only values.

use texpresso::{Algorithm, COLOUR_WEIGHTS_UNIFORM, Params};

use super::Block;
use crate::{Format, Kind};

const SIGN: u8 = 0x80;

pub fn codec(format: Format) -> Option<texpresso::Format> {
    Some(match format {
        Format::Bc1RgbUnormBlock | Format::Bc1RgbaUnormBlock => texpresso::Format::Bc1,
        Format::Bc2UnormBlock => texpresso::Format::Bc2,
        Format::Bc3UnormBlock => texpresso::Format::Bc3,
        Format::Bc4UnormBlock | Format::Bc4SnormBlock => texpresso::Format::Bc4,
        Format::Bc5UnormBlock | Format::Bc5SnormBlock => texpresso::Format::Bc5,
        _ => return None,
    })
}

fn flip_end_points(format: Format, bytes: &mut [u8]) {
    if format.kind() == Kind::Snorm {
        bytes.chunks_exact_mut(8).flat_map(|half| &mut half[..2]).for_each(|end_point| *end_point ^= SIGN);
    }
}

/// Maps texels between the format's meaning and texpresso's, in either direction.
fn adapt_texels(format: Format, block: Block) -> Block {
    match format {
        Format::Bc1RgbUnormBlock => block.map(|[red, green, blue, _]| [red, green, blue, u8::MAX]),
        _ if format.kind() == Kind::Snorm => block.map(|texel| texel.map(|value| value ^ SIGN)),
        _ => block,
    }
}

pub fn decode(format: Format, bytes: &[u8]) -> Block {
    let Some(codec) = codec(format) else { return Block::default() };
    let mut copy = [0; 16];
    let copy = &mut copy[..bytes.len()];
    copy.copy_from_slice(bytes);
    flip_end_points(format, copy);
    adapt_texels(format, codec.decompress_block(copy))
}

/// `present` has a bit for each texel that lies inside the image.
pub fn encode(format: Format, block: Block, present: u32, bytes: &mut [u8]) {
    let Some(codec) = codec(format) else { return };
    // Programs compress while they load, so speed counts for more than the last bit of quality.
    let params =
        Params { algorithm: Algorithm::RangeFit, weights: COLOUR_WEIGHTS_UNIFORM, weigh_colour_by_alpha: false };
    let mut result = [0; 16];
    let result = &mut result[..bytes.len()];
    codec.compress_block_masked(adapt_texels(format, block), present, params, result);
    flip_end_points(format, result);
    bytes.copy_from_slice(result);
}
