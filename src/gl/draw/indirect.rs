//! Draws whose numbers are in memory: indirect draws (GL 4.6 §10.4), and those of what transform feedback recorded.
//!
//! The host reads the numbers if it has them at hand, and the draw is then like any other. If only the device has
//! them, the device draws with them too. Only a draw that needs the host's help as well has to wait for them.

use tachylite_shader::KeyFlags;
use tachylite_vulkan::{self as vulkan, Features, IndirectDraw, Recorder, Topology};

use super::{DrawCall, Elements, Indexed, Run, Source};
use crate::buffer::BufferTarget;
use crate::debug::SlowPath;
use crate::enums::FILL;
use crate::program::Rasterized;
use crate::{ClientPtr, Context, Enum, Feature, GlError, Result};

const WORD: usize = size_of::<u32>();
/// Stands in for a count that the host does not know. It makes whole primitives in every mode.
pub(super) const SOME_VERTICES: u32 = 12;

impl Context {
    pub fn draw_arrays_indirect(&mut self, mode: Enum, indirect: ClientPtr) -> Result<()> {
        let mode = self.mode(mode)?;
        let runs = [Run::new(mode, 0, SOME_VERTICES)];
        let call = DrawCall::of_runs(Source::Arrays, &runs);
        let Some([count, instances, first, base_instance]) = self.draw_or_read(&call, indirect)? else { return Ok(()) };
        let runs = [Run::new(mode, first, count.min(u32::MAX - first))];
        self.draw(&DrawCall { instances, base_instance, ..DrawCall::of_runs(Source::Arrays, &runs) })
    }

    pub fn draw_elements_indirect(&mut self, mode: Enum, kind: Enum, indirect: ClientPtr) -> Result<()> {
        let indexed = self.indexed(mode, SOME_VERTICES as i32, kind, ClientPtr::NULL, 0)?;
        if self.vertex.bound.elements.is_none() {
            return Err(GlError::invalid_operation("no buffer is bound to GL_ELEMENT_ARRAY_BUFFER"));
        }
        let numbers = self.draw_or_read(&DrawCall::of_indices(indexed), indirect)?;
        let Some([count, instances, first, base_vertex, base_instance]) = numbers else { return Ok(()) };
        let pointer = ClientPtr::NULL.offset_by((first as usize).saturating_mul(indexed.kind.size() as usize));
        let indexed = Indexed { count, pointer, base_vertex: base_vertex.cast_signed(), ..indexed };
        self.draw(&DrawCall { instances, base_instance, ..DrawCall::of_indices(indexed) })
    }

    /// The words of a command that is like `call`, or `None` if the device has drawn it.
    fn draw_or_read<const WORDS: usize>(&mut self, call: &DrawCall, place: ClientPtr) -> Result<Option<[u32; WORDS]>> {
        if self.is_compiling_list() {
            return Err(GlError::invalid_operation("a display list cannot hold an indirect draw"));
        }
        let (offset, size) = (place.address(), WORDS * WORD);
        if !offset.is_multiple_of(WORD) {
            return Err(GlError::invalid_value("indirect", "is not a multiple of 4"));
        }
        let buffer = match self.bound_buffer(BufferTarget::DrawIndirect) {
            Some(buffer) => buffer.clone(),
            None if self.has(Feature::Legacy) => return Ok(Some(bytemuck::pod_read_unaligned(place.bytes(0, size)?))),
            None => return Err(GlError::invalid_operation("no buffer is bound to GL_DRAW_INDIRECT_BUFFER")),
        };
        if let Some(storage) = buffer.storage_unknown_to_host(offset, size)? {
            let (indexed, restart) = match call.elements {
                Elements::Indexed(indexed) => (true, indexed.restart.is_some()),
                Elements::Runs(_) => (false, false),
            };
            let record = |recorder: &mut Recorder, topology| {
                recorder.draw_indirect(&IndirectDraw {
                    topology,
                    buffer: &storage,
                    offset: offset as u64,
                    indexed,
                    restart,
                })
            };
            let has_base_instance = self.device.has(Features::INDIRECT_FIRST_INSTANCE | Features::DRAW_PARAMETERS);
            let is_bounded = !indexed || self.device.has(Features::ROBUST_INDICES);
            if has_base_instance && is_bounded && self.draw_with_unknown_count(call, KeyFlags::INDIRECT, record)? {
                return Ok(None);
            }
            self.debug.report_slow_path(SlowPath::Stall, "an indirect draw waits for the device to give its numbers");
        }
        Ok(Some(bytemuck::pod_read_unaligned(&buffer.read(&mut self.recorder, offset, size)?)))
    }

    /// Sets up a draw that is like `call` but for its numbers, and lets `record` add it. False if the host would
    /// need those numbers.
    pub(super) fn draw_with_unknown_count(
        &mut self,
        call: &DrawCall,
        flags: KeyFlags,
        record: impl FnOnce(&mut Recorder, Topology) -> vulkan::Result<()>,
    ) -> Result<bool> {
        if !self.prepare_call(call)? {
            return Ok(true);
        }
        let rasterized = self.produced(call.mode());
        let Some(topology) = self.unaided_topology(call, rasterized) else { return Ok(false) };
        if !self.passes_render_condition()? {
            return Ok(true);
        }
        self.record_uncounted_vertices()?;
        self.apply_state(self.plain_pass(rasterized));
        if let Elements::Indexed(indexed) = call.elements {
            let Some(storage) = &self.draw.index_storage else { return Ok(true) };
            self.recorder.set_index_buffer(storage, 0, indexed.kind);
        }
        self.bind_inputs(call, 0..0)?;
        self.bind_stages(flags, 0)?;
        record(&mut self.recorder, topology)?;
        Ok(true)
    }

    /// The topology, if the device can draw with no help from the host.
    fn unaided_topology(&self, call: &DrawCall, rasterized: Rasterized) -> Option<Topology> {
        let is_unfilled = rasterized == Rasterized::Polygons && self.pipeline.polygon.modes != [FILL; 2];
        let needs_host = is_unfilled
            || !self.render_mode.is_rendering()
            || self.must_expand(call, rasterized)
            || !self.draw.inputs.reads_all_in_place();
        self.native_topology(call.mode(), self.provoking()).filter(|topology| match call.elements {
            _ if needs_host => false,
            Elements::Indexed(indexed) => self.takes_indices(&indexed, *topology),
            Elements::Runs(_) => true,
        })
    }
}
