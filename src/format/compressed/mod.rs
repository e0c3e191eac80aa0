//! Decodes and encodes block-compressed images, for devices that cannot sample them and for GL's own conversions.
//!
//! The uncompressed side is tightly packed, in the format's [`decoded`](crate::FormatInfo::decoded) format.

mod eac;
mod etc;
mod s3tc;

use crate::Format;

const BLOCK_EXTENT: usize = 4;

/// The texels of a block, row by row. A texel uses as many leading bytes as its decoded format has.
type Block = [[u8; 4]; BLOCK_EXTENT * BLOCK_EXTENT];

fn decode_block(format: Format, bytes: &[u8]) -> Block {
    match format.to_linear() {
        Format::Etc2R8G8B8UnormBlock => etc::decode(bytes, false),
        Format::Etc2R8G8B8A1UnormBlock => etc::decode(bytes, true),
        Format::Etc2R8G8B8A8UnormBlock => eac::with_alpha(etc::decode(&bytes[8..], false), bytes),
        Format::EacR11UnormBlock | Format::EacR11G11UnormBlock => eac::decode(bytes, false),
        Format::EacR11SnormBlock | Format::EacR11G11SnormBlock => eac::decode(bytes, true),
        format => s3tc::decode(format, bytes),
    }
}

/// The geometry shared by both directions.
struct Grid {
    width: usize,
    height: usize,
    texel_bytes: usize,
}

impl Grid {
    fn new(format: Format, [width, height]: [u32; 2]) -> Option<Self> {
        let texel_bytes = format.info().decoded?.info().block_bytes as usize;
        (width > 0 && height > 0).then_some(Self { width: width as usize, height: height as usize, texel_bytes })
    }

    /// For the block at `index`: each texel inside the image, as its place in the block and its bytes in the image.
    /// Slices of an array follow one another on both sides.
    fn texels(&self, index: usize) -> impl Iterator<Item = (usize, std::ops::Range<usize>)> {
        let (across, down) = (self.width.div_ceil(BLOCK_EXTENT), self.height.div_ceil(BLOCK_EXTENT));
        let (left, top) = (index % across * BLOCK_EXTENT, index / across % down * BLOCK_EXTENT);
        let slice = index / (across * down);
        (0..BLOCK_EXTENT * BLOCK_EXTENT).filter_map(move |place| {
            let (x, y) = (left + place % BLOCK_EXTENT, top + place / BLOCK_EXTENT);
            let start = ((slice * self.height + y) * self.width + x) * self.texel_bytes;
            (x < self.width && y < self.height).then_some((place, start..start + self.texel_bytes))
        })
    }
}

/// Decodes one or more slices of the given size.
pub fn decode(format: Format, size: [u32; 2], blocks: &[u8], texels: &mut [u8]) {
    let Some(grid) = Grid::new(format, size) else { return };
    for (index, bytes) in blocks.chunks_exact(format.info().block_bytes as usize).enumerate() {
        let block = decode_block(format, bytes);
        for (place, range) in grid.texels(index) {
            if let Some(texel) = texels.get_mut(range) {
                texel.copy_from_slice(&block[place][..grid.texel_bytes]);
            }
        }
    }
}

/// Whether [`encode`] can produce this format: S3TC and RGTC, but not ETC.
pub fn can_encode(format: Format) -> bool {
    s3tc::codec(format.to_linear()).is_some()
}

/// Encodes one or more slices of the given size.
pub fn encode(format: Format, size: [u32; 2], texels: &[u8], blocks: &mut [u8]) {
    let Some(grid) = Grid::new(format, size) else { return };
    for (index, bytes) in blocks.chunks_exact_mut(format.info().block_bytes as usize).enumerate() {
        let (mut block, mut present) = (Block::default(), 0);
        for (place, texel) in grid.texels(index).filter_map(|(place, range)| Some((place, texels.get(range)?))) {
            block[place][..grid.texel_bytes].copy_from_slice(texel);
            present |= 1 << place;
        }
        s3tc::encode(format.to_linear(), block, present, bytes);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn round_trip(format: Format, size: [u32; 3], texels: &[u8]) -> Vec<u8> {
        let (mut blocks, mut result) = (vec![0; format.size_in_bytes(size).unwrap()], vec![0; texels.len()]);
        encode(format, [size[0], size[1]], texels, &mut blocks);
        decode(format, [size[0], size[1]], &blocks, &mut result);
        result
    }

    #[test]
    fn slices_of_odd_sizes_keep_their_colours() {
        let texels = [[255, 0, 0, 255].repeat(15), [0, 255, 255, 255].repeat(15)].concat();
        for format in [Format::Bc1RgbUnormBlock, Format::Bc2SrgbBlock, Format::Bc3UnormBlock] {
            assert_eq!(round_trip(format, [5, 3, 2], &texels), texels, "{format:?}");
        }
    }

    #[test]
    fn only_the_alpha_form_of_dxt1_is_transparent() {
        assert_eq!(round_trip(Format::Bc1RgbUnormBlock, [1, 1, 1], &[0, 0, 255, 0]), [0, 0, 255, 255]);
        assert_eq!(round_trip(Format::Bc1RgbaUnormBlock, [1, 1, 1], &[0, 0, 255, 0]), [0, 0, 0, 0]);
    }

    #[test]
    fn signed_rgtc_keeps_its_sign() {
        let texels = [-100i8, 90, 60, -30].map(|value| value as u8);
        assert_eq!(round_trip(Format::Bc5SnormBlock, [2, 1, 1], &texels), texels);
    }
}
