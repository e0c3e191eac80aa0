//! What the window system gives a context to draw on.
//!
//! A surface is a few ordinary images in GL's orientation. The front end fetches them at its first use of the default
//! framebuffer, and again only when the surface's generation has changed.

use tachylite_vulkan::{Image, Recorder, Result};

/// The buffers of a surface, as the program is told of them. Images may have more bits than this.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Visual {
    /// Red, green, blue and alpha. With no alpha bits, alpha reads as 1 whatever the image holds.
    pub color_bits: [u8; 4],
    pub depth_bits: u8,
    pub stencil_bits: u8,
    /// Red, green, blue and alpha.
    pub accumulation_bits: [u8; 4],
    /// 0 when not multisampled.
    pub samples: u32,
    /// Without this there is only a front buffer, which OpenGL ES calls `GL_BACK`.
    pub double_buffered: bool,
}

/// One of the images of a surface. A colour image has an sRGB format if the surface is sRGB-capable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SurfaceBuffer {
    /// If there is a back buffer, this is made when first asked for, with what the window shows.
    Front,
    Back,
    DepthStencil,
    /// `R32G32B32A32Sfloat` with one sample, made when first asked for.
    Accumulation,
}

/// A window, a pbuffer or a pixmap. Several contexts may use one at once.
pub trait Surface: Send + Sync {
    fn visual(&self) -> Visual;

    /// Changes whenever the size or an image may have. Every draw reads it, so it is an atomic load.
    fn generation(&self) -> u64;

    /// Learns the present size, replaces the images if it has changed, and returns it.
    fn refresh(&self, recorder: &mut Recorder) -> Result<[u32; 2]>;

    /// An image of the size that `refresh` last found. Asked only for buffers that the visual has.
    fn image(&self, buffer: SurfaceBuffer, recorder: &mut Recorder) -> Result<Image>;

    /// Puts the front buffer on the screen, after it was drawn to. With `wait`, returns once it is there.
    fn show_front(&self, recorder: &mut Recorder, wait: bool) -> Result<()>;

    /// The program set a viewport of this size, as it does when it learns that its window was resized.
    fn viewport_changed(&self, size: [u32; 2]);
}
