//! Feeds the vertex stage's inputs.
//!
//! A plan says where each input comes from, and lasts until the program, the arrays or the kind of source changes.
//! Arrays in buffers are read in place where the device can. All others are copied, but only those that the program
//! reads and only for the vertices drawn. Current values share one binding with a stride of zero.

use std::ops::Range;

use smallvec::SmallVec;
use tachylite_glsl::Scalar;
use tachylite_shader::Attribute;
use tachylite_vulkan::{
    Buffer, BufferSlice, Device, Recorder, VertexAttribute, VertexBinding, VertexConversion, VertexFormat, VertexType,
};

use super::{DrawCall, Source};
use crate::immediate::Immediate;
use crate::program::Combination;
use crate::vertex::{Array, Slot, Slots, Vector, Vertices};
use crate::{Context, Dirty, GlError, Result, limits};

const VECTOR_SIZE: usize = size_of::<Vector>();
/// Enough for any component that a device reads.
const COPY_ALIGNMENT: usize = 4;

#[derive(Default)]
pub(super) struct Inputs {
    key: Option<PlanKey>,
    /// What the plan feeds. It serves any program that wants the same.
    wanted: Vec<(Slot, Scalar)>,
    attributes: Vec<VertexAttribute>,
    bindings: Vec<VertexBinding>,
    /// For arrays: what feeds each binding.
    feeds: Vec<Feed>,
    /// The slots of the one binding that has whole vectors: constants, or all inputs for copied vertices.
    vector_slots: Vec<Slot>,
    /// The same, for copied vertices.
    copied_slots: Slots,
    copies_vertices: bool,
    /// The base instance for which the back end has the bindings, if they can serve again.
    bound_for: Option<u32>,
    /// The last constants that were copied to the device.
    constants: Option<BufferSlice>,
    constant_values: Vec<Vector>,
}

#[derive(Clone, Copy, PartialEq)]
struct PlanKey {
    program: u64,
    source: SourceKind,
}

#[derive(Clone, Copy, PartialEq)]
enum SourceKind {
    Arrays,
    Copied { has_marks: bool },
    Stored(Slots),
}

enum Feed {
    InPlace { storage: Buffer, offset: u64 },
    Copied { slot: Slot, converts: bool },
}

enum VectorSource {
    Vertex(usize),
    Constant(Vector),
}

/// The slot that feeds an input. The fixed vertex stage takes materials as generic attributes.
pub(crate) fn slot_of(attribute: Attribute, program: &Combination) -> Slot {
    match attribute {
        Attribute::Position | Attribute::Generic(0) => Slot::POSITION,
        Attribute::Generic(index) if program.has_fixed_vertex_stage => Slot::material(index as usize - 1),
        Attribute::Generic(index) => Slot::generic(index as usize),
        Attribute::Normal => Slot::NORMAL,
        Attribute::Color => Slot::COLOR,
        Attribute::SecondaryColor => Slot::SECONDARY_COLOR,
        Attribute::FogCoord => Slot::FOG_COORD,
        Attribute::TexCoord(unit) => Slot::texture_coord(unit.into()),
    }
}

/// The slot of each input, and the kind of number that it reads. Doubles come as words.
fn wanted_inputs(program: &Combination) -> impl Iterator<Item = (Slot, Scalar)> + Clone {
    program.layout.vertex_inputs.iter().map(|input| {
        let slot = match input.attribute {
            Attribute::Generic(index) if input.is_upper => Slot::upper_half(index as usize),
            attribute => slot_of(attribute, program),
        };
        (slot, if input.scalar == Scalar::Double { Scalar::Uint } else { input.scalar })
    })
}

/// Four words, as an input of this kind reads them.
fn vector_format(scalar: Scalar) -> VertexFormat {
    let integers =
        |component| VertexFormat { component, conversion: VertexConversion::Integer, ..VertexFormat::floats(4) };
    match scalar {
        Scalar::Int => integers(VertexType::I32),
        Scalar::Uint => integers(VertexType::U32),
        _ => VertexFormat::floats(4),
    }
}

/// The array's own format, if the device has it and it suits the input.
fn native_format(array: &Array, scalar: Scalar, device: &Device) -> Option<VertexFormat> {
    array.format.on_device().filter(|format| {
        let kind = match (format.conversion, format.component) {
            (VertexConversion::Integer, VertexType::I8 | VertexType::I16 | VertexType::I32) => Scalar::Int,
            (VertexConversion::Integer, _) => Scalar::Uint,
            _ => Scalar::Float,
        };
        kind == scalar && device.supports_vertex_format(*format)
    })
}

impl Inputs {
    /// Whether the host copies vertices, and so must know which are drawn.
    pub fn copies_vertices(&self) -> bool {
        self.copies_vertices
    }

    pub fn reads_all_in_place(&self) -> bool {
        self.feeds.iter().all(|feed| matches!(feed, Feed::InPlace { .. }))
    }

    /// For when the back end's vertex input was set by other means.
    pub fn forget(&mut self) {
        self.key = None;
    }

    fn start_plan(&mut self, wanted: impl Iterator<Item = (Slot, Scalar)>) {
        self.wanted.clear();
        self.wanted.extend(wanted);
        (self.key, self.bound_for, self.copies_vertices) = (None, None, false);
        self.attributes.clear();
        self.bindings.clear();
        self.feeds.clear();
        self.vector_slots.clear();
    }

    fn add_attribute(&mut self, binding: usize, offset: usize, format: VertexFormat) {
        let (location, binding, offset) = (self.attributes.len() as u8, binding as u8, offset as u16);
        self.attributes.push(VertexAttribute { location, binding, offset, format });
    }

    fn add_vector(&mut self, binding: usize, slot: Slot, scalar: Scalar) {
        self.add_attribute(binding, self.vector_slots.len() * VECTOR_SIZE, vector_format(scalar));
        self.vector_slots.push(slot);
    }

    fn add_array(&mut self, slot: Slot, array: &Array, scalar: Scalar, device: &Device) -> Result<()> {
        let (limits, format) = (device.limits(), native_format(array, scalar, device));
        let (offset, stride, divides) =
            (array.pointer.address(), array.stride(), array.divisor <= limits.vertex_divisor.max(1));
        let is_readable = format.is_some()
            && divides
            && (offset | stride).is_multiple_of(array.format.alignment())
            && stride <= limits.vertex_stride as usize;
        let storage =
            array.buffer.as_ref().map(|buffer| buffer.storage_for(Dirty::VERTEX_ARRAYS)).transpose()?.flatten();
        let (feed, stride) = match (storage, format) {
            (Some(storage), _) if is_readable => (Feed::InPlace { storage, offset: offset as u64 }, stride),
            (_, Some(_)) => {
                (Feed::Copied { slot, converts: false }, array.format.size().next_multiple_of(COPY_ALIGNMENT))
            }
            (_, None) => (Feed::Copied { slot, converts: true }, VECTOR_SIZE),
        };
        self.copies_vertices |= array.divisor == 0 && matches!(feed, Feed::Copied { .. });
        self.add_attribute(self.bindings.len(), 0, format.unwrap_or(vector_format(scalar)));
        self.bindings.push(VertexBinding { stride: stride as u32, divisor: if divides { array.divisor } else { 1 } });
        self.feeds.push(feed);
        Ok(())
    }
}

impl Context {
    /// The slots that the selected program reads.
    pub(crate) fn read_slots(&self) -> Slots {
        wanted_inputs(self.selected_program()).map(|(slot, _)| slot).fold(Slots::POSITION, Slots::with)
    }

    #[inline(always)]
    pub(super) fn plan_inputs(&mut self, source: Source, has_marks: bool) -> Result<()> {
        let source = match source {
            Source::Arrays => SourceKind::Arrays,
            Source::Vertices(_) => SourceKind::Copied { has_marks },
            Source::Stored(vertices, _) => SourceKind::Stored(vertices.slots),
        };
        let key = PlanKey { program: self.selected_program().serial, source };
        let arrays_changed = source == SourceKind::Arrays && self.draw.pending.contains(Dirty::VERTEX_ARRAYS);
        if arrays_changed || self.draw.inputs.key != Some(key) { self.plan_again(key, arrays_changed) } else { Ok(()) }
    }

    #[inline(never)]
    fn plan_again(&mut self, key: PlanKey, arrays_changed: bool) -> Result<()> {
        let inputs = &self.draw.inputs;
        if !arrays_changed
            && inputs.key.is_some_and(|last| last.source == key.source)
            && wanted_inputs(self.selected_program()).eq(inputs.wanted.iter().copied())
        {
            self.draw.inputs.key = Some(key);
            return Ok(());
        }
        self.make_plan(key)
    }

    fn make_plan(&mut self, key: PlanKey) -> Result<()> {
        let program = self.selected_program().clone();
        let wanted = wanted_inputs(&program);
        let (inputs, vertex_array) = (&mut self.draw.inputs, &self.vertex.bound);
        inputs.start_plan(wanted.clone());
        let mut vector_stride = 0;
        match key.source {
            SourceKind::Arrays => {
                for buffer in vertex_array.enabled_arrays().filter_map(|array| array.buffer.as_ref()) {
                    buffer.check_usable(Dirty::VERTEX_ARRAYS)?;
                }
                let arrays = wanted.clone().filter(|(slot, _)| vertex_array.array_for(*slot).is_some()).count();
                for (slot, scalar) in wanted {
                    match vertex_array.array_for(slot) {
                        Some(array) => inputs.add_array(slot, &array.part(slot), scalar, &self.device)?,
                        None => inputs.add_vector(arrays, slot, scalar),
                    }
                }
                self.draw.pending -= Dirty::VERTEX_ARRAYS;
            }
            SourceKind::Copied { has_marks } => {
                let marks = has_marks.then_some((Slot::EDGE_FLAG, Scalar::Float));
                let wanted = wanted.chain(marks);
                let slots = wanted.clone().map(|(slot, _)| slot).fold(Slots::default(), Slots::with);
                for (slot, scalar) in wanted {
                    inputs.add_attribute(0, slots.rank(slot) * VECTOR_SIZE, vector_format(scalar));
                }
                inputs.vector_slots.extend(slots);
                inputs.copied_slots = slots;
                vector_stride = (inputs.vector_slots.len() * VECTOR_SIZE) as u32;
            }
            SourceKind::Stored(slots) => {
                inputs.bindings.push(VertexBinding { stride: (slots.width() * VECTOR_SIZE) as u32, divisor: 0 });
                for (slot, scalar) in wanted {
                    match slots.contains(slot) {
                        true => inputs.add_attribute(0, slots.rank(slot) * VECTOR_SIZE, vector_format(scalar)),
                        false => inputs.add_vector(1, slot, scalar),
                    }
                }
            }
        }
        if !inputs.vector_slots.is_empty() {
            inputs.bindings.push(VertexBinding { stride: vector_stride, divisor: 0 });
        }
        if inputs.attributes.len() > self.device.limits().vertex_attributes as usize {
            return Err(GlError::invalid_operation("the draw needs more vertex inputs than the device has"));
        }
        self.recorder.set_vertex_layout(&inputs.attributes, &inputs.bindings);
        inputs.key = Some(key);
        Ok(())
    }

    /// Makes the vertices in `range` readable, and returns what to add to a vertex's number to find it.
    #[inline(always)]
    pub(super) fn bind_inputs(&mut self, call: &DrawCall, range: Range<u32>) -> Result<i32> {
        // Arrays were planned with the draw's errors.
        let is_settled = matches!(call.source, Source::Arrays)
            && self.draw.inputs.bound_for == Some(call.base_instance)
            && !self.draw.pending.contains(Dirty::CURRENT_VALUES)
            && self.draw.inputs.key.is_some_and(|key| key.source == SourceKind::Arrays);
        if is_settled { Ok(0) } else { self.bind_inputs_again(call, range) }
    }

    #[inline(never)]
    fn bind_inputs_again(&mut self, call: &DrawCall, range: Range<u32>) -> Result<i32> {
        self.plan_inputs(call.source, self.draw.pass.is_some_and(|pass| !pass.marks.is_empty()))?;
        let is_bound = self.draw.inputs.bound_for == Some(call.base_instance);
        let mut shift = 0;
        match call.source {
            Source::Vertices(vertices) => return self.copy_vertices(vertices, range),
            Source::Stored(_, stored) => self.recorder.set_vertex_buffer(0, &stored.buffer, stored.vertex_offset),
            Source::Arrays if is_bound => {}
            Source::Arrays => shift = self.bind_arrays(call, range)?,
        }
        if !is_bound || self.draw.pending.contains(Dirty::CURRENT_VALUES) {
            self.bind_constants()?;
        }
        let inputs = &mut self.draw.inputs;
        if !is_bound && inputs.reads_all_in_place() {
            inputs.bound_for = Some(call.base_instance);
        }
        Ok(shift)
    }

    #[inline(never)]
    fn bind_arrays(&mut self, call: &DrawCall, range: Range<u32>) -> Result<i32> {
        let inputs = &self.draw.inputs;
        let first_vertex = if inputs.copies_vertices { range.start } else { 0 };
        for (index, (feed, binding)) in inputs.feeds.iter().zip(&inputs.bindings).enumerate() {
            match feed {
                Feed::InPlace { storage, offset } => {
                    let first = if binding.divisor == 0 { first_vertex } else { call.base_instance };
                    let offset = offset.saturating_add(u64::from(first) * u64::from(binding.stride));
                    self.recorder.set_vertex_buffer(index as u32, storage, offset);
                }
                &Feed::Copied { slot, converts } => {
                    let Some(array) = self.vertex.bound.array_for(slot) else { continue };
                    let (elements, repeats) = match array.divisor {
                        0 => (range.clone(), 1),
                        divisor => {
                            let end = call.base_instance.saturating_add(call.instances.div_ceil(divisor));
                            (call.base_instance..end, (divisor / binding.divisor).min(call.instances))
                        }
                    };
                    let slice = copy_array(
                        &mut self.recorder,
                        &array.part(slot),
                        elements,
                        repeats,
                        binding.stride as usize,
                        converts,
                    )?;
                    self.recorder.set_vertex_buffer(index as u32, &slice.buffer, slice.offset);
                }
            }
        }
        Ok(first_vertex.cast_signed().wrapping_neg())
    }

    #[inline(never)]
    fn bind_constants(&mut self) -> Result<()> {
        let inputs = &mut self.draw.inputs;
        if !inputs.vector_slots.is_empty() {
            let values = inputs.vector_slots.iter().map(|slot| self.immediate.constant(*slot));
            let slice =
                match inputs.constants.take().filter(|_| values.clone().eq(inputs.constant_values.iter().copied())) {
                    Some(slice) => slice,
                    None => {
                        inputs.constant_values.clear();
                        inputs.constant_values.extend(values);
                        self.recorder.stream(bytemuck::cast_slice(&inputs.constant_values), VECTOR_SIZE as u32)?
                    }
                };
            self.recorder.set_vertex_buffer(inputs.bindings.len() as u32 - 1, &slice.buffer, slice.offset);
            inputs.constants = Some(slice);
        }
        self.draw.pending -= Dirty::CURRENT_VALUES;
        Ok(())
    }

    /// Every input goes into every vertex, so that successive draws share their layout and their binding.
    #[inline(never)]
    fn copy_vertices(&mut self, vertices: &Vertices, range: Range<u32>) -> Result<i32> {
        let (slots, width) = (self.draw.inputs.copied_slots, self.draw.inputs.vector_slots.len());
        if width == 0 {
            return Ok(0);
        }
        let stride = width * VECTOR_SIZE;
        let slice = self.recorder.stream_with(range.len().saturating_mul(stride), stride as u32, |target| {
            if slots == vertices.slots {
                target.copy_from_slice(bytemuck::cast_slice(
                    &vertices.vectors[range.start as usize * width..][..range.len() * width],
                ));
            } else {
                repack(vertices, range.start, slots, &self.immediate, target);
            }
        })?;
        self.recorder.set_vertex_buffer(0, &slice.buffer, 0);
        Ok(((slice.offset / stride as u64) as u32).wrapping_sub(range.start).cast_signed())
    }
}

/// Fills `target` with the vertices from `first` on, each with these slots. Those that they lack have current values.
fn repack(vertices: &Vertices, first: u32, slots: Slots, current: &Immediate, target: &mut [u8]) {
    let mut sources = SmallVec::<[VectorSource; limits::VERTEX_ATTRIBUTES]>::new();
    for slot in slots {
        sources.push(match vertices.slots.contains(slot) {
            true => VectorSource::Vertex(vertices.slots.rank(slot)),
            false => VectorSource::Constant(current.constant(slot)),
        });
    }
    let width = vertices.slots.width();
    let (mut vertex, mut places) = (&vertices.vectors[first as usize * width..], target.as_chunks_mut().0);
    while let Some((these, later)) = places.split_at_mut_checked(sources.len()) {
        for (place, source) in these.iter_mut().zip(&sources) {
            *place = bytemuck::cast::<Vector, [u8; VECTOR_SIZE]>(match *source {
                VectorSource::Vertex(rank) => vertex[rank],
                VectorSource::Constant(value) => value,
            });
        }
        (vertex, places) = (&vertex[width..], later);
    }
}

/// Copies each of `elements` to the device `repeats` times, `pitch` bytes apart.
fn copy_array(
    recorder: &mut Recorder,
    array: &Array,
    elements: Range<u32>,
    repeats: u32,
    pitch: usize,
    converts: bool,
) -> Result<BufferSlice> {
    let reader = array.reader(recorder, elements.clone())?;
    let size = elements.len().saturating_mul(repeats as usize).saturating_mul(pitch);
    let indices = elements.clone().flat_map(|index| std::iter::repeat_n(index, repeats as usize));
    Ok(recorder.stream_with(size, COPY_ALIGNMENT as u32, |target| match (converts, repeats) {
        (false, 1) => reader.copy(elements.start, target, pitch),
        (false, _) => reader.gather(indices, target, pitch),
        (true, _) => {
            for (place, index) in target.as_chunks_mut::<VECTOR_SIZE>().0.iter_mut().zip(indices) {
                *place = bytemuck::cast(reader.decoded(index));
            }
        }
    })?)
}
