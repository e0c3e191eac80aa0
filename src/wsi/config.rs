//! The framebuffer configurations that a device offers on a screen.
//!
//! A config is ours alone: the X server sees only finished frames, so any visual can stand for any config. Old GLX
//! calls name a config by its visual, so each gets a visual of its own while the screen has enough of them.

use tachylite_format::Format;
use tachylite_vulkan::{Device, FormatSupport};

use crate::x11::{Screen, Visual};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Config {
    /// Unique in its list, counted from 1.
    pub id: u32,
    /// Red, green, blue and alpha. The images may have an alpha channel although the config has none.
    pub color_bits: [u8; 4],
    pub depth_bits: u8,
    pub stencil_bits: u8,
    /// 0 when not multisampled.
    pub samples: u8,
    pub double_buffered: bool,
    pub srgb: bool,
    pub color_format: Format,
    pub depth_stencil_format: Option<Format>,
    /// `None` away from X, and for configs that serve only pbuffers.
    pub visual: Option<Visual>,
    /// Whether windows and pixmaps can have it.
    pub displayable: bool,
}

/// Depth and stencil bits, with the formats that can hold them, best first.
const DEPTH_STENCIL: [(u8, u8, &[Format]); 4] = [
    (24, 8, &[Format::D24UnormS8Uint, Format::D32SfloatS8Uint]),
    (24, 0, &[Format::X8D24UnormPack32, Format::D32Sfloat]),
    (16, 0, &[Format::D16Unorm]),
    (0, 0, &[]),
];

const SAMPLE_COUNTS: [u8; 4] = [2, 4, 8, 16];
const ACCUMULATION_BITS: u8 = 16;
const TRANSLUCENT_DEPTH: u8 = 32;

impl Config {
    /// The bits of one pixel's colour.
    pub fn buffer_bits(&self) -> u8 {
        self.color_bits.iter().sum()
    }

    pub fn has_alpha(&self) -> bool {
        self.color_bits[3] > 0
    }

    /// Every config has an accumulation buffer, which costs nothing until it is used.
    pub fn accumulation_bits(&self) -> [u8; 4] {
        self.color_bits.map(|bits| if bits == 0 { 0 } else { ACCUMULATION_BITS })
    }

    /// Whether the window system blends the window with what is behind it.
    pub fn is_translucent(&self) -> bool {
        self.visual.is_some_and(|visual| visual.depth == TRANSLUCENT_DEPTH)
    }

    /// The same, with colours that are converted to sRGB when written.
    pub fn with_srgb(self) -> Option<Self> {
        Some(Self { srgb: true, color_format: self.color_format.to_linear().to_srgb()?, ..self })
    }

    /// Whether a context made for one can draw to a drawable made for the other: the buffers that both have agree.
    pub fn is_compatible_with(&self, other: &Self) -> bool {
        let bits = |config: &Self| config.color_bits.into_iter().chain([config.depth_bits, config.stencil_bits]);
        bits(self).zip(bits(other)).all(|(ours, theirs)| ours == theirs || ours == 0 || theirs == 0)
    }
}

/// Every config of a device. The first suits most programs, and has the screen's default visual.
pub fn configs(device: &Device, screen: Option<&Screen>) -> Vec<Config> {
    let basic = basic_configs(device);
    let mut all = basic.clone();
    all.extend(basic.iter().filter(|config| config.displayable).flat_map(|config| multisampled(device, *config)));
    all.extend(all.iter().filter_map(|config| config.with_srgb()).collect::<Vec<_>>());
    if let Some(screen) = screen {
        assign_visuals(&mut all, screen);
    }
    for (config, id) in all.iter_mut().zip(1..) {
        config.id = id;
    }
    all
}

/// Each mix of colour, depth and buffering, with no extras.
fn basic_configs(device: &Device) -> Vec<Config> {
    let renders = |format: &Format| device.format_support(*format).contains(FormatSupport::RENDER);
    let colors = [
        ([8, 8, 8, 8], Format::B8G8R8A8Unorm, true),
        ([8, 8, 8, 0], Format::B8G8R8A8Unorm, true),
        ([5, 6, 5, 0], Format::R5G6B5UnormPack16, false),
    ];
    let mut configs = Vec::new();
    for (color_bits, color_format, displayable) in colors.into_iter().filter(|(_, format, _)| renders(format)) {
        for (depth_bits, stencil_bits, formats) in DEPTH_STENCIL {
            let depth_stencil_format = formats.iter().copied().find(renders);
            if depth_stencil_format.is_none() && depth_bits > 0 {
                continue;
            }
            configs.extend([true, false].map(|double_buffered| Config {
                id: 0,
                color_bits,
                depth_bits,
                stencil_bits,
                samples: 0,
                double_buffered,
                srgb: false,
                color_format,
                depth_stencil_format,
                visual: None,
                displayable,
            }));
        }
    }
    configs
}

fn multisampled(device: &Device, config: Config) -> impl Iterator<Item = Config> {
    let depth_counts = config.depth_stencil_format.map_or(u32::MAX, |format| device.sample_counts(format));
    let counts = device.sample_counts(config.color_format) & depth_counts;
    let offered = SAMPLE_COUNTS.into_iter().filter(move |&samples| counts & u32::from(samples) != 0);
    offered.map(move |samples| Config { samples, ..config })
}

/// Hands out the visuals of the default depth in turn, and adds a translucent twin of each config with alpha.
fn assign_visuals(configs: &mut Vec<Config>, screen: &Screen) {
    // A server with GLX has visuals with red and blue swapped, which would cost a conversion of every frame.
    let true_color = |depth| {
        let usual = screen.visual_of_depth(depth).map(|visual| visual.layout);
        screen
            .visuals
            .iter()
            .filter(move |visual| visual.depth == depth && !visual.direct_color && Some(visual.layout) == usual)
    };
    let default_depth = screen.visuals.first().map_or(0, |visual| visual.depth);
    let mut opaque = true_color(default_depth).cycle();
    for config in configs.iter_mut().filter(|config| config.displayable) {
        config.visual = opaque.next().copied();
        config.displayable = config.visual.is_some();
    }
    if default_depth != TRANSLUCENT_DEPTH {
        let with_alpha = configs.iter().filter(|config| config.has_alpha());
        let twins = with_alpha.zip(true_color(TRANSLUCENT_DEPTH).cycle());
        configs.extend(twins.map(|(config, visual)| Config { visual: Some(*visual), ..*config }).collect::<Vec<_>>());
    }
}
