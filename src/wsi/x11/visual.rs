//! The screens and visuals of a server, and how each lays out its pixels.

use x11rb::protocol::xproto::{ImageOrder, Setup, VisualClass};

pub struct Screen {
    pub root: u32,
    /// The visuals that we can draw to: the screen's default first, then the other TrueColor ones, then DirectColor.
    pub visuals: Vec<Visual>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Visual {
    pub id: u32,
    pub depth: u8,
    pub direct_color: bool,
    pub(crate) layout: PixelLayout,
}

/// How the server wants the pixels of an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PixelLayout {
    /// Blue, green, red and alpha, which is the order of the bytes in our images.
    masks: [u32; 4],
    bytes_per_pixel: usize,
    row_alignment: usize,
    big_endian: bool,
}

impl Screen {
    pub fn visual(&self, id: u32) -> Option<Visual> {
        self.visuals.iter().copied().find(|visual| visual.id == id)
    }

    /// The visual that gives a pixmap's pixels their meaning.
    pub fn visual_of_depth(&self, depth: u8) -> Option<Visual> {
        self.visuals.iter().copied().find(|visual| visual.depth == depth)
    }
}

pub(super) fn screens(setup: &Setup) -> Vec<Screen> {
    let describe = |screen: &x11rb::protocol::xproto::Screen| {
        let mut visuals = Vec::new();
        for depth in &screen.allowed_depths {
            let format = setup.pixmap_formats.iter().find(|format| format.depth == depth.depth);
            let Some(format) = format.filter(|format| matches!(format.bits_per_pixel, 8 | 16 | 24 | 32)) else {
                continue;
            };
            for visual in &depth.visuals {
                let colors = visual.red_mask | visual.green_mask | visual.blue_mask;
                let layout = PixelLayout {
                    masks: [
                        visual.blue_mask,
                        visual.green_mask,
                        visual.red_mask,
                        if depth.depth == 32 { !colors } else { 0 },
                    ],
                    bytes_per_pixel: usize::from(format.bits_per_pixel / 8),
                    row_alignment: usize::from(format.scanline_pad / 8).max(1),
                    big_endian: setup.image_byte_order == ImageOrder::MSB_FIRST,
                };
                let direct_color = visual.class == VisualClass::DIRECT_COLOR;
                if direct_color || visual.class == VisualClass::TRUE_COLOR {
                    visuals.push(Visual { id: visual.visual_id, depth: depth.depth, direct_color, layout });
                }
            }
        }
        visuals.sort_by_key(|visual| (visual.id != screen.root_visual, visual.direct_color, !visual.layout.is_bgra()));
        Screen { root: screen.root, visuals }
    };
    setup.roots.iter().map(describe).collect()
}

impl PixelLayout {
    /// Whether rows of BGRA bytes are already what the server wants.
    pub fn is_bgra(&self) -> bool {
        self.masks[..3] == [0xff, 0xff00, 0xff_0000]
            && self.bytes_per_pixel == 4
            && self.row_alignment <= 4
            && !self.big_endian
    }

    pub fn row_bytes(&self, width: usize) -> usize {
        (width * self.bytes_per_pixel).next_multiple_of(self.row_alignment)
    }

    /// Converts one row of BGRA bytes to the server's pixels.
    pub fn encode_row(&self, bgra: &[u8], row: &mut [u8]) {
        for (source, target) in bgra.chunks_exact(4).zip(row.chunks_exact_mut(self.bytes_per_pixel)) {
            let channels = self.masks.iter().zip(source).filter(|(mask, _)| **mask != 0);
            let pixel = channels.fold(0, |pixel, (mask, &value)| {
                let shift = mask.trailing_zeros();
                pixel | rescale(value.into(), 0xff, mask >> shift) << shift
            });
            target.copy_from_slice(&pixel.to_le_bytes()[..self.bytes_per_pixel]);
            if self.big_endian {
                target.reverse();
            }
        }
    }

    /// Converts one row of the server's pixels to BGRA bytes.
    pub fn decode_row(&self, row: &[u8], bgra: &mut [u8]) {
        for (source, target) in row.chunks_exact(self.bytes_per_pixel).zip(bgra.chunks_exact_mut(4)) {
            let append = |pixel: u32, byte: &u8| pixel << 8 | u32::from(*byte);
            let pixel = if self.big_endian { source.iter().fold(0, append) } else { source.iter().rfold(0, append) };
            for (&mask, value) in self.masks.iter().zip(target) {
                let shift = mask.trailing_zeros();
                *value = if mask == 0 { 0xff } else { rescale((pixel & mask) >> shift, mask >> shift, 0xff) as u8 };
            }
        }
    }
}

fn rescale(value: u32, from_maximum: u32, to_maximum: u32) -> u32 {
    ((u64::from(value) * u64::from(to_maximum) + u64::from(from_maximum / 2)) / u64::from(from_maximum)) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    const RGB565: PixelLayout =
        PixelLayout { masks: [0x1f, 0x7e0, 0xf800, 0], bytes_per_pixel: 2, row_alignment: 4, big_endian: false };

    #[test]
    fn sixteen_bit_pixels_round_trip() {
        let magenta = [0xff, 0, 0xff, 0xff];
        let (mut row, mut back) = ([0; 2], [0; 4]);
        RGB565.encode_row(&magenta, &mut row);
        assert_eq!(row, [0x1f, 0xf8]);
        RGB565.decode_row(&row, &mut back);
        assert_eq!(back, magenta);
        assert_eq!(RGB565.row_bytes(3), 8);
    }

    #[test]
    fn thirty_bit_pixels_reach_full_scale_in_the_servers_byte_order() {
        let layout =
            PixelLayout { masks: [0x3ff, 0xf_fc00, 0x3ff0_0000, 0], bytes_per_pixel: 4, big_endian: true, ..RGB565 };
        let mut row = [0; 4];
        layout.encode_row(&[0, 0, 0xff, 0xff], &mut row);
        assert_eq!(row, [0x3f, 0xf0, 0, 0]);
        assert!(!layout.is_bgra());
    }
}
