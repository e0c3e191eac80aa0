//! The default framebuffer: a context's use of the window system's surfaces.

use std::sync::Arc;

use tachylite_vulkan::{Attachment, RenderTargets};

use super::completeness::Checked;
use super::object::FramebufferState;
use super::resolve::{Incomplete, Resolved};
use super::select::window_buffers;
use super::{Binding, LogicalBuffer, Role, Surface, SurfaceBuffer};
use crate::enums::*;
use crate::texture::{BaseFormat, ImageFormat};
use crate::{Context, Dirty, Result};

impl Context {
    /// Makes the default framebuffer mean these surfaces, for drawing and for reading, or nothing.
    pub fn set_surfaces(&mut self, surfaces: Option<[Arc<dyn Surface>; 2]>) -> Result<()> {
        let shown = self.before_swap().and_then(|()| self.show_front(false));
        let surfaces = surfaces.map_or([None, None], |surfaces| surfaces.map(Some));
        for (binding, surface) in self.framebuffers.bindings.iter_mut().zip(surfaces) {
            binding.surface = surface;
        }
        // The images of a window that is gone must not live on here.
        self.framebuffers.forget_resolutions();
        self.recorder.set_targets(&RenderTargets::default());
        self.dirty |= Dirty::FRAMEBUFFER;
        if let Some(surface) = self.framebuffers.binding(Role::Draw).surface.clone()
            && !self.framebuffers.has_had_surface
        {
            self.adopt_first_surface(&*surface)?;
        }
        shown
    }

    /// Tells the draw surface of a new viewport, which may mean that its window was resized.
    pub(crate) fn hint_surface_size(&self, size: [u32; 2]) {
        let binding = self.framebuffers.binding(Role::Draw);
        if let Some(surface) = binding.surface.as_ref().filter(|_| binding.framebuffer.is_default()) {
            surface.viewport_changed(size);
        }
    }

    /// The draw surface's accumulation buffer, if it is bound and has one.
    pub(crate) fn accumulation_buffer(&mut self) -> Result<Option<Attachment>> {
        let binding = self.framebuffers.binding(Role::Draw);
        let surface = binding.surface.as_ref().filter(|_| binding.framebuffer.is_default());
        let Some(surface) = surface.filter(|surface| surface.visual().accumulation_bits[0] != 0) else {
            return Ok(None);
        };
        Ok(Some(Attachment::new(&surface.image(SurfaceBuffer::Accumulation, &mut self.recorder)?, 0, 0)))
    }

    /// Whether both bindings mean the same buffers.
    pub(crate) fn reads_what_it_draws(&self) -> bool {
        let [draw, read] = &self.framebuffers.bindings;
        let surface = |binding: &Binding| binding.surface.as_ref().map(|surface| Arc::as_ptr(surface).addr());
        Arc::ptr_eq(&draw.framebuffer, &read.framebuffer) && surface(draw) == surface(read)
    }

    /// The first surface gives the viewport, the scissor and the selected buffers their initial values.
    fn adopt_first_surface(&mut self, surface: &dyn Surface) -> Result<()> {
        let [width, height] = surface.refresh(&mut self.recorder)?.map(|size| size as i32);
        self.framebuffers.has_had_surface = true;
        self.pipeline.viewport.rectangles.fill([0.0, 0.0, width as f32, height as f32]);
        self.pipeline.scissor.rectangles.fill([0, 0, width, height]);
        self.dirty |= Dirty::VIEWPORT | Dirty::SCISSOR;
        let selected = if surface.visual().double_buffered || self.is_es() { BACK } else { FRONT };
        let mut state = self.framebuffers.default.state.lock();
        (state.draw_buffers[0], state.read_buffer) = (selected, selected);
        drop(state);
        // The first draw will meet any failure again.
        self.expect_draws_to(surface).or(Ok(()))
    }

    /// Tells the back end which formats to compile for when programs are linked before the first draw.
    fn expect_draws_to(&mut self, surface: &dyn Surface) -> Result<()> {
        let visual = surface.visual();
        if visual.double_buffered && self.device.compiles_ahead() {
            let mut fetch = |which| surface.image(which, &mut self.recorder).map(|image| Attachment::new(&image, 0, 0));
            let color = fetch(SurfaceBuffer::Back)?;
            let mut targets = RenderTargets::only(&Attachment { format: color.format.to_linear(), ..color });
            let has_tests = visual.depth_bits != 0 || visual.stencil_bits != 0;
            targets.depth_stencil = has_tests.then(|| fetch(SurfaceBuffer::DepthStencil)).transpose()?;
            self.device.expect_targets(&targets);
        }
        Ok(())
    }

    /// Puts on the screen what was drawn to the front buffer.
    pub(crate) fn show_front(&mut self, wait: bool) -> Result<()> {
        if (wait || !self.recorder.is_exiting())
            && std::mem::take(&mut self.framebuffers.is_front_drawn)
            && let Some(surface) = &self.framebuffers.binding(Role::Draw).surface
        {
            surface.show_front(&mut self.recorder, wait)?;
            // The next draw sets its targets again, and so notes whether the front buffer is among them.
            self.framebuffers.are_targets_set = false;
        }
        Ok(())
    }

    pub(super) fn resolve_surface(&mut self, role: Role, state: &FramebufferState) -> Result<Checked<Resolved>> {
        let binding = &mut self.framebuffers.bindings[role as usize];
        let Some(surface) = &binding.surface else {
            return Ok(Err(Incomplete { status: FRAMEBUFFER_UNDEFINED, reason: "the context has no surface" }));
        };
        let size = surface.refresh(&mut self.recorder)?;
        binding.generation = surface.generation();
        let visual = surface.visual();
        let mut fetch = |which, base| -> Result<LogicalBuffer> {
            let attachment = Attachment::new(&surface.image(which, &mut self.recorder)?, 0, 0);
            Ok(LogicalBuffer { format: ImageFormat::of_storage(attachment.format, base), attachment })
        };

        let (samples, depth_bits) = (visual.samples, visual.depth_bits);
        let mut resolved = Resolved { size, samples, depth_bits, is_default: true, ..Resolved::default() };
        let color_base = if visual.color_bits[3] == 0 { BaseFormat::Rgb } else { BaseFormat::Rgba };
        for (color, which) in resolved.colors.iter_mut().zip(window_buffers(state, role, &visual)) {
            *color = which.map(|which| fetch(which, color_base)).transpose()?;
            resolved.uses_front |= which == Some(SurfaceBuffer::Front);
        }
        let base = match (visual.depth_bits, visual.stencil_bits) {
            (0, 0) => return Ok(Ok(resolved)),
            (_, 0) => BaseFormat::Depth,
            (0, _) => BaseFormat::Stencil,
            _ => BaseFormat::DepthStencil,
        };
        let buffer = fetch(SurfaceBuffer::DepthStencil, base)?;
        resolved.depth = base.has_depth().then(|| buffer.clone());
        resolved.stencil = base.has_stencil().then_some(buffer);
        Ok(Ok(resolved))
    }
}
