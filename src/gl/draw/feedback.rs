//! Transform feedback and its objects (GL 4.6 §13.3).

use std::mem;
use std::sync::Arc;

use tachylite_shader::KeyFlags;
use tachylite_vulkan::{Features, Feedback, Recorder};

use super::indirect::SOME_VERTICES;
use super::{DrawCall, Elements, Mode, Run, Source};
use crate::buffer::{BufferObject, BufferRange};
use crate::debug::SlowPath;
use crate::enums::*;
use crate::error::{index_below, one_of};
use crate::names::NameTable;
use crate::program::FeedbackHold;
use crate::state::Variable;
use crate::{ClientMut, Context, Dirty, Enum, Feature, GlError, Name, Result};

const BUFFERS: usize = 4;

#[derive(Default)]
pub(crate) struct FeedbackObject {
    pub name: Name,
    pub ranges: [BufferRange; BUFFERS],
    capture: Option<Capture>,
    /// From the last `glEndTransformFeedback`.
    recorded: Option<Recorded>,
}

/// How many vertices were recorded.
struct Recorded {
    /// For the first stream, if the host could count them.
    count: Option<u32>,
    /// The device knows in any case, by the bytes in the buffers.
    feedback: Feedback,
    gauges: Gauges,
}

/// For each vertex stream that is recorded: one of its bindings, and that binding's stride.
type Gauges = [Option<(usize, u32)>; BUFFERS];

/// From `glBeginTransformFeedback` to `glEndTransformFeedback`.
struct Capture {
    mode: Mode,
    is_paused: bool,
    feedback: Feedback,
    program: FeedbackHold,
    buffers: Vec<Arc<BufferObject>>,
    /// How many vertices fit.
    capacity: u64,
    /// How many were given, unless a shader, a restart or an indirect draw has hidden that from the host.
    count: Option<u64>,
    gauges: Gauges,
}

impl Drop for Capture {
    fn drop(&mut self) {
        self.buffers.iter().for_each(|buffer| buffer.set_captured(false));
    }
}

impl FeedbackObject {
    pub fn check_inactive(&self) -> Result<()> {
        if self.capture.is_some() { Err(GlError::invalid_operation("transform feedback is active")) } else { Ok(()) }
    }
}

#[derive(Default)]
pub(crate) struct FeedbackState {
    pub bound: FeedbackObject,
    /// The objects that are not bound. The bound one's place holds an empty object meanwhile.
    pub objects: NameTable<FeedbackObject>,
    default_object: FeedbackObject,
}

impl FeedbackState {
    #[inline]
    fn unpaused(&self) -> Option<&Capture> {
        self.bound.capture.as_ref().filter(|capture| !capture.is_paused)
    }

    /// What draws write to now.
    pub(super) fn running(&self) -> Option<&Feedback> {
        self.unpaused().map(|capture| &capture.feedback)
    }

    fn place(&mut self, name: Name) -> &mut FeedbackObject {
        if name == 0 {
            &mut self.default_object
        } else {
            self.objects.get_or_insert_with(name, FeedbackObject::default)
        }
    }

    /// The default object, or that of a name that has been bound before.
    fn object(&self, name: Name) -> Option<&FeedbackObject> {
        match name {
            _ if name == self.bound.name => Some(&self.bound),
            0 => Some(&self.default_object),
            _ => self.objects.get(name),
        }
    }

    fn bind(&mut self, name: Name) {
        let previous = mem::take(&mut self.bound);
        let previous_name = previous.name;
        *self.place(previous_name) = previous;
        self.bound = FeedbackObject { name, ..mem::take(self.place(name)) };
    }
}

impl Context {
    pub fn gen_transform_feedbacks(&mut self, count: i32, names: ClientMut<Name>) -> Result<()> {
        self.feedback.objects.generate(count, names)
    }

    pub fn is_transform_feedback(&mut self, name: Name) -> Result<bool> {
        Ok(self.feedback.objects.get(name).is_some())
    }

    pub fn bind_transform_feedback(&mut self, target: Enum, name: Name) -> Result<()> {
        one_of("target", target, &[TRANSFORM_FEEDBACK])?;
        if self.feedback_is_active_and_unpaused() {
            return Err(GlError::invalid_operation("transform feedback is active and not paused"));
        }
        if name != 0 {
            self.feedback.objects.check_reserved(name, "glGenTransformFeedbacks")?;
        }
        self.feedback.bind(name);
        Ok(())
    }

    pub fn delete_transform_feedbacks(&mut self, names: &[Name]) -> Result<()> {
        names.iter().try_for_each(|name| {
            self.feedback.object(*name).filter(|_| *name != 0).map_or(Ok(()), FeedbackObject::check_inactive)
        })?;
        for &name in names.iter().filter(|name| **name != 0) {
            if name == self.feedback.bound.name {
                self.feedback.bind(0);
            }
            self.feedback.objects.remove(name);
        }
        Ok(())
    }

    pub fn begin_transform_feedback(&mut self, primitive_mode: Enum) -> Result<()> {
        let mode = self.mode(one_of("primitiveMode", primitive_mode, &[POINTS, LINES, TRIANGLES])?)?;
        self.feedback.bound.check_inactive()?;
        let executable = self.feedback_executable().filter(|executable| !executable.feedback_strides().is_empty());
        let executable = executable.ok_or_else(|| GlError::invalid_operation("no program has outputs to record"))?;
        let (mut targets, mut buffers, mut capacity) = (Vec::new(), Vec::new(), u64::MAX);
        for (range, &stride) in self.feedback.bound.ranges.iter().zip(executable.feedback_strides()) {
            let mut target = None;
            if stride > 0 {
                buffers
                    .push(range.buffer.clone().ok_or_else(|| GlError::invalid_operation("an output has no buffer"))?);
                target = range.resolve(Dirty::empty())?.map(|(storage, offset, size)| (storage, offset, size / 4 * 4));
                capacity = capacity.min(target.as_ref().map_or(0, |(_, _, size)| size / u64::from(stride)));
            }
            targets.push(target);
        }
        let (feedback, program) = (Feedback::new(&self.device, &targets)?, executable.hold_for_feedback());
        let layouts = || executable.feedback_strides().iter().zip(executable.feedback_streams()).enumerate();
        let gauges = std::array::from_fn(|wanted| {
            let found = layouts().find(|(_, (stride, stream))| **stride > 0 && **stream as usize == wanted);
            found.map(|(binding, (stride, _))| (binding, *stride))
        });
        buffers.iter().for_each(|buffer| buffer.set_captured(true));
        self.feedback.bound.capture =
            Some(Capture { mode, is_paused: false, feedback, program, buffers, capacity, count: Some(0), gauges });
        self.dirty |= Dirty::TRANSFORM_FEEDBACK;
        Ok(())
    }

    pub fn end_transform_feedback(&mut self) -> Result<()> {
        let capture = self.feedback.bound.capture.take();
        let capture = capture.ok_or_else(|| GlError::invalid_operation("transform feedback is not active"))?;
        let whole_capacity = capture.capacity - capture.capacity % u64::from(capture.mode.dimension());
        let count = capture.count.map(|count| u32::try_from(count.min(whole_capacity)).unwrap_or(u32::MAX));
        self.feedback.bound.recorded =
            Some(Recorded { count, feedback: capture.feedback.clone(), gauges: capture.gauges });
        self.recorder.set_feedback(None);
        Ok(())
    }

    pub fn draw_transform_feedback(&mut self, mode: Enum, name: Name, stream: u32, instances: i32) -> Result<()> {
        let (mode, instances) = (self.mode(mode)?, self.instance_count(instances)?);
        let object = self.feedback.object(name).ok_or_else(|| GlError::invalid_value("id", "names no object"))?;
        let stream = index_below("stream", stream, self.vertex_stream_count())?;
        let recorded = object.recorded.as_ref();
        let recorded =
            recorded.ok_or_else(|| GlError::invalid_operation("transform feedback has never ended on this object"))?;
        let count = match (recorded.gauges[stream], recorded.count) {
            (None, _) => 0,
            (Some(_), Some(count)) => count,
            (Some((binding, stride)), None) => {
                let (feedback, runs) = (recorded.feedback.clone(), [Run::new(mode, 0, SOME_VERTICES)]);
                let call = DrawCall { instances, ..DrawCall::of_runs(Source::Arrays, &runs) };
                let record = |recorder: &mut Recorder, topology| {
                    recorder.draw_feedback(topology, &feedback, binding, stride, instances)
                };
                if self.device.has(Features::FEEDBACK_DRAW)
                    && self.draw_with_unknown_count(&call, KeyFlags::empty(), record)?
                {
                    return Ok(());
                }
                self.debug.report_slow_path(SlowPath::Stall, "a draw waits for the count of recorded vertices");
                self.recorder.feedback_bytes(&feedback, binding)? / stride
            }
        };
        self.draw(&DrawCall { instances, ..DrawCall::of_runs(Source::Arrays, &[Run::new(mode, 0, count)]) })
    }

    pub fn pause_transform_feedback(&mut self) -> Result<()> {
        let capture = self.feedback.bound.capture.as_mut().filter(|capture| !capture.is_paused);
        capture
            .ok_or_else(|| GlError::invalid_operation("transform feedback is not active, or is paused"))?
            .is_paused = true;
        self.recorder.set_feedback(None);
        Ok(())
    }

    pub fn resume_transform_feedback(&mut self) -> Result<()> {
        let executable = self.feedback_executable();
        let capture = self.feedback.bound.capture.as_mut().filter(|capture| capture.is_paused);
        let capture = capture.ok_or_else(|| GlError::invalid_operation("transform feedback is not paused"))?;
        if !executable.is_some_and(|executable| capture.program.is_of(&executable)) {
            return Err(GlError::invalid_operation("transform feedback began with another program"));
        }
        capture.is_paused = false;
        self.dirty |= Dirty::TRANSFORM_FEEDBACK;
        Ok(())
    }

    #[inline]
    pub(crate) fn feedback_is_active_and_unpaused(&self) -> bool {
        self.feedback.unpaused().is_some()
    }

    /// Draws primitives that transform feedback and the queries of primitives have seen already.
    pub(super) fn draw_again(&mut self, draw: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let was_paused = !self.feedback_is_active_and_unpaused();
        self.feedback.bound.capture.iter_mut().for_each(|capture| capture.is_paused = true);
        self.recorder.set_feedback(None);
        self.recorder.skip_primitives(true);
        let result = draw(self);
        self.recorder.skip_primitives(false);
        self.feedback.bound.capture.iter_mut().for_each(|capture| capture.is_paused = was_paused);
        self.draw.pending |= Dirty::TRANSFORM_FEEDBACK;
        result
    }

    pub(crate) fn feedback_buffer_count(&self) -> usize {
        BUFFERS.min(self.device.limits().feedback_buffers as usize)
    }

    /// One where there is nothing to write to others.
    pub(crate) fn vertex_stream_count(&self) -> usize {
        if self.device.has(Features::GEOMETRY_STREAMS) {
            BUFFERS.min(self.device.limits().feedback_streams as usize)
        } else {
            1
        }
    }

    /// ES 3.0 records only what it can count beforehand (§2.15.2).
    fn feedback_is_counted(&self) -> bool {
        self.is_es() && !self.has(Feature::GeometryShaders)
    }

    #[inline]
    pub(super) fn check_feedback_mode(&self, mode: Mode) -> Result<()> {
        let Some(capture) = self.feedback.unpaused() else { return Ok(()) };
        if self.produced(mode) != capture.mode.rasterized() || self.feedback_is_counted() && mode != capture.mode {
            return Err(GlError::invalid_operation("transform feedback records another kind of primitive"));
        }
        Ok(())
    }

    #[inline]
    pub(super) fn prepare_feedback(&mut self, call: &DrawCall) -> Result<()> {
        if self.feedback_is_active_and_unpaused() { self.count_recorded_vertices(call) } else { Ok(()) }
    }

    #[inline(never)]
    fn count_recorded_vertices(&mut self, call: &DrawCall) -> Result<()> {
        let added = match call.elements {
            Elements::Indexed(_) if self.feedback_is_counted() => {
                return Err(GlError::invalid_operation("indexed draws cannot be recorded"));
            }
            _ if self.remakes_primitives() => None,
            Elements::Indexed(indexed) => {
                indexed.restart.is_none().then(|| Run::new(indexed.mode, 0, indexed.count).separated_count())
            }
            Elements::Runs(runs) => Some(runs.iter().map(|run| run.separated_count()).sum()),
        };
        self.add_recorded_vertices(added.map(|added| added.saturating_mul(call.instances.into())))
    }

    pub(super) fn record_uncounted_vertices(&mut self) -> Result<()> {
        if self.feedback_is_active_and_unpaused() { self.add_recorded_vertices(None) } else { Ok(()) }
    }

    fn add_recorded_vertices(&mut self, added: Option<u64>) -> Result<()> {
        let must_count = self.feedback_is_counted();
        let Some(capture) = &mut self.feedback.bound.capture else { return Ok(()) };
        capture.buffers.iter().try_for_each(|buffer| buffer.check_unmapped())?;
        let count = capture.count.zip(added).map(|(count, added)| count.saturating_add(added));
        if must_count && count > Some(capture.capacity) {
            return Err(GlError::invalid_operation("the transform feedback buffers are too small"));
        }
        capture.count = count;
        capture.buffers.iter().for_each(|buffer| buffer.written_by_device());
        Ok(())
    }
}

pub(crate) static STATE: &[Variable] = &[
    Variable::computed(MAX_TRANSFORM_FEEDBACK_BUFFERS, |context| context.feedback_buffer_count().into())
        .needs(Feature::FeedbackStreams),
    Variable::computed(MAX_VERTEX_STREAMS, |context| context.vertex_stream_count().into())
        .needs(Feature::FeedbackStreams),
    Variable::computed(TRANSFORM_FEEDBACK_BINDING, |context| context.feedback.bound.name.into())
        .needs(Feature::FeedbackObjects),
    Variable::computed(TRANSFORM_FEEDBACK_ACTIVE, |context| context.feedback.bound.capture.is_some().into())
        .needs(Feature::FeedbackObjects),
    Variable::computed(TRANSFORM_FEEDBACK_PAUSED, |context| {
        context.feedback.bound.capture.as_ref().is_some_and(|capture| capture.is_paused).into()
    })
    .needs(Feature::FeedbackObjects),
];
