//! Fixed-function state, in groups that are set and compared whole. Every default is "off".

/// The most colour attachments of a render pass.
pub const MAX_COLOR_TARGETS: usize = 8;
/// The most viewports, each with its scissor. `Limits::viewports` may be lower.
pub const MAX_VIEWPORTS: usize = 16;
/// The most vertex streams of a geometry stage. `Limits::feedback_streams` may be lower.
pub const MAX_STREAMS: usize = 4;

/// How vertices form primitives.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Topology {
    Points,
    Lines,
    LineStrip,
    #[default]
    Triangles,
    TriangleStrip,
    /// Needs [`Features::TRIANGLE_FANS`](crate::Features::TRIANGLE_FANS).
    TriangleFan,
    LinesAdjacency,
    LineStripAdjacency,
    TrianglesAdjacency,
    TriangleStripAdjacency,
    /// For programs with tessellation stages, which take nothing else.
    Patches,
}

impl Topology {
    /// Whether primitives share no vertices. Restarting these needs `Features::LIST_RESTART` or `PATCH_RESTART`.
    pub fn is_list(self) -> bool {
        use Topology::*;
        matches!(self, Points | Lines | Triangles | LinesAdjacency | TrianglesAdjacency | Patches)
    }
}

/// A comparison. The order is also GL's, from NEVER to ALWAYS.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Compare {
    Never,
    Less,
    Equal,
    LessOrEqual,
    Greater,
    NotEqual,
    GreaterOrEqual,
    #[default]
    Always,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Cull {
    #[default]
    None,
    Front,
    Back,
    Both,
}

/// `Line` and `Point` need `Features::FILL_MODES`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum PolygonMode {
    #[default]
    Fill,
    Line,
    Point,
}

/// How lines are rasterized. A mode that the device lacks falls back to its default lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum LineMode {
    /// GL's aliased lines.
    #[default]
    Bresenham,
    /// GL's multisampled lines.
    Rectangular,
    /// Coverage goes to alpha.
    Smooth,
}

/// Rasterization. A field whose feature the device lacks is ignored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct RasterState {
    pub cull: Cull,
    /// In Vulkan's sense: images are not flipped, so this is true for GL's counter-clockwise.
    pub front_clockwise: bool,
    pub polygon_mode: PolygonMode,
    pub depth_clamp: bool,
    pub discard: bool,
    /// Applies the values of `Recorder::set_depth_bias`.
    pub depth_bias: bool,
    pub line_mode: LineMode,
    /// Applies the pattern of `Recorder::set_line_stipple`.
    pub line_stipple: bool,
    /// Flat values come from the last vertex, as in GL.
    pub provoking_last: bool,
    /// Clip-space depth runs from -w to w, as in GL.
    pub negative_one_to_one: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MultisampleState {
    pub sample_mask: u32,
    pub alpha_to_coverage: bool,
    pub alpha_to_one: bool,
    /// The least number of samples to shade separately; 0 shades once a pixel.
    pub shaded_samples: u8,
}

impl Default for MultisampleState {
    fn default() -> Self {
        Self { sample_mask: !0, alpha_to_coverage: false, alpha_to_one: false, shaded_samples: 0 }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum StencilOp {
    #[default]
    Keep,
    Zero,
    Replace,
    IncrementClamp,
    DecrementClamp,
    Invert,
    IncrementWrap,
    DecrementWrap,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct StencilFace {
    pub fail: StencilOp,
    pub depth_fail: StencilOp,
    pub pass: StencilOp,
    pub compare: Compare,
    pub reference: u8,
    pub compare_mask: u8,
    pub write_mask: u8,
}

/// A test whose aspect the target lacks is off.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct DepthStencilState {
    pub depth_test: bool,
    pub depth_write: bool,
    pub depth_compare: Compare,
    pub stencil_test: bool,
    pub front: StencilFace,
    pub back: StencilFace,
}

/// The `Source1` factors need `Features::DUAL_SOURCE_BLEND`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BlendFactor {
    Zero,
    One,
    SourceColor,
    OneMinusSourceColor,
    DestinationColor,
    OneMinusDestinationColor,
    SourceAlpha,
    OneMinusSourceAlpha,
    DestinationAlpha,
    OneMinusDestinationAlpha,
    ConstantColor,
    OneMinusConstantColor,
    ConstantAlpha,
    OneMinusConstantAlpha,
    SourceAlphaSaturate,
    Source1Color,
    OneMinusSource1Color,
    Source1Alpha,
    OneMinusSource1Alpha,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BlendOp {
    Add,
    Subtract,
    ReverseSubtract,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BlendEquation {
    pub source: BlendFactor,
    pub destination: BlendFactor,
    pub op: BlendOp,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Blend {
    pub color: BlendEquation,
    pub alpha: BlendEquation,
}

/// A write mask with red in bit 0 and alpha in bit 3.
pub const ALL_CHANNELS: u8 = 0b1111;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TargetBlend {
    /// Ignored where the format cannot blend.
    pub blend: Option<Blend>,
    /// Red is bit 0 and alpha bit 3.
    pub write_mask: u8,
}

impl Default for TargetBlend {
    fn default() -> Self {
        Self { blend: None, write_mask: ALL_CHANNELS }
    }
}

/// A logic operation. The order is also GL's, from CLEAR to SET.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LogicOp {
    Clear,
    And,
    AndReverse,
    Copy,
    AndInverted,
    NoOp,
    Xor,
    Or,
    Nor,
    Equivalent,
    Invert,
    OrReverse,
    CopyInverted,
    OrInverted,
    Nand,
    Set,
}

/// Without `Features::INDEPENDENT_BLEND`, every target follows the first one that is attached.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct BlendState {
    pub targets: [TargetBlend; MAX_COLOR_TARGETS],
    /// Needs `Features::LOGIC_OP`.
    pub logic_op: Option<LogicOp>,
}

/// Clamped to the device's limits. A viewport with no area draws nothing, and a negative height flips.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Viewport {
    pub x: f32,
    pub y: f32,
    pub width: f32,
    pub height: f32,
    pub near: f32,
    pub far: f32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DepthBias {
    pub constant: f32,
    pub slope: f32,
    pub clamp: f32,
}

/// A rectangle of pixels, which may reach outside an image.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rect {
    pub x: i32,
    pub y: i32,
    pub width: u32,
    pub height: u32,
}

impl Rect {
    /// The rectangle of this size at the origin.
    pub fn sized(width: u32, height: u32) -> Self {
        Self { x: 0, y: 0, width, height }
    }

    pub fn is_empty(self) -> bool {
        self.width == 0 || self.height == 0
    }

    /// The pixels in both; the default rectangle if there are none.
    pub fn intersect(self, other: Self) -> Self {
        let end = |start: i32, size: u32| i64::from(start) + i64::from(size);
        let (x, y) = (self.x.max(other.x), self.y.max(other.y));
        let width = end(self.x, self.width).min(end(other.x, other.width)) - i64::from(x);
        let height = end(self.y, self.height).min(end(other.y, other.height)) - i64::from(y);
        if width <= 0 || height <= 0 {
            Self::default()
        } else {
            Self { x, y, width: width as u32, height: height as u32 }
        }
    }
}

/// What to clear in the current targets. Anything that is not attached is skipped.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Clear {
    pub colors: [Option<ColorClear>; MAX_COLOR_TARGETS],
    pub depth: Option<f32>,
    pub stencil: Option<StencilClear>,
    /// `None` clears everything. The scissor of draws does not apply.
    pub scissor: Option<Rect>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ColorClear {
    /// The bits of four `f32`, or of `i32` or `u32` for an integer format.
    pub value: [u32; 4],
    pub write_mask: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StencilClear {
    pub value: u8,
    pub write_mask: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum QueryKind {
    /// Exact with `Features::PRECISE_OCCLUSION`.
    SamplesPassed,
    /// Zero or not.
    AnySamplesPassed,
    /// In nanoseconds. Needs `Features::TIMESTAMPS`.
    TimeElapsed,
    /// Needs `Features::TRANSFORM_FEEDBACK`. Streams are below `Limits::feedback_streams`.
    PrimitivesGenerated { stream: u8 },
    /// Needs `Features::TRANSFORM_FEEDBACK`.
    PrimitivesWritten { stream: u8 },
}
