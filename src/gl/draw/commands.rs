//! The commands that draw from arrays (GL 4.6 §10.4).

use tachylite_vulkan::IndexType;

use super::indices::largest_index;
use super::{DrawCall, Indexed, Mode, Run, Source};
use crate::enums::*;
use crate::error::non_negative;
use crate::state::Variable;
use crate::{ClientPtr, Command, Context, Enum, Feature, GlError, Result};

impl Context {
    #[inline(always)]
    pub(crate) fn mode(&self, mode: Enum) -> Result<Mode> {
        let is_offered = |mode: &Mode| match mode {
            Mode::Patches => self.has(Feature::Tessellation),
            _ if mode.has_diagonals() => self.has(Feature::Legacy),
            _ => !mode.has_adjacency() || self.has(Feature::GeometryShaders),
        };
        Mode::named(mode).filter(is_offered).ok_or_else(|| GlError::invalid_enum("mode", mode))
    }

    pub fn draw_arrays(&mut self, mode: Enum, first: i32, count: i32) -> Result<()> {
        match self.mode(mode).and_then(|mode| run(mode, first, count)) {
            Ok(run) => self.draw_or_compile_call(&DrawCall::of_runs(Source::Arrays, &[run])),
            Err(error) => self.fail_now_or_in_list(Command::DrawArrays, error),
        }
    }

    pub fn multi_draw_arrays(&mut self, mode: Enum, firsts: &[i32], counts: &[i32]) -> Result<()> {
        let runs =
            self.mode(mode).map(|mode| firsts.iter().zip(counts).map(move |(first, count)| run(mode, *first, *count)));
        let checked = runs.and_then(|runs| runs.clone().try_for_each(|run| run.map(drop)).map(|()| runs.flatten()));
        self.draw_or_compile(Command::DrawArrays, checked, |context, run| {
            context.draw_or_compile_call(&DrawCall::of_runs(Source::Arrays, &[run]))
        })
    }

    pub fn draw_arrays_instanced(
        &mut self,
        mode: Enum,
        first: i32,
        count: i32,
        instances: i32,
        base_instance: u32,
    ) -> Result<()> {
        let (runs, instances) = ([run(self.mode(mode)?, first, count)?], self.instance_count(instances)?);
        self.draw(&DrawCall { instances, base_instance, ..DrawCall::of_runs(Source::Arrays, &runs) })
    }

    pub fn draw_elements(
        &mut self,
        mode: Enum,
        count: i32,
        kind: Enum,
        indices: ClientPtr,
        base_vertex: i32,
    ) -> Result<()> {
        self.draw_indexed(self.indexed(mode, count, kind, indices, base_vertex).map(Some))
    }

    /// The range is not trusted: programs get it wrong, and other drivers let them.
    pub fn draw_range_elements(
        &mut self,
        mode: Enum,
        start: u32,
        end: u32,
        count: i32,
        kind: Enum,
        indices: ClientPtr,
        base_vertex: i32,
    ) -> Result<()> {
        self.draw_indexed(match end < start {
            true => Err(GlError::invalid_value("end", "is less than start")),
            false => self.indexed(mode, count, kind, indices, base_vertex).map(Some),
        })
    }

    /// With no `base_vertices` they are all zero.
    pub fn multi_draw_elements(
        &mut self,
        mode: Enum,
        counts: &[i32],
        kind: Enum,
        indices: ClientPtr<ClientPtr>,
        base_vertices: &[i32],
    ) -> Result<()> {
        let pointers = indices.read(counts.len())?;
        let checked = self.indexed(mode, counts.iter().copied().min().unwrap_or(0), kind, ClientPtr::NULL, 0);
        self.draw_indexed(checked.map(|common| {
            counts.iter().zip(pointers.iter()).enumerate().map(move |(index, (&count, &pointer))| {
                let base_vertex = base_vertices.get(index).copied().unwrap_or(0);
                Indexed { count: count as u32, pointer, base_vertex, ..common }
            })
        }))
    }

    pub fn draw_elements_instanced(
        &mut self,
        mode: Enum,
        count: i32,
        kind: Enum,
        indices: ClientPtr,
        instances: i32,
        base_vertex: i32,
        base_instance: u32,
    ) -> Result<()> {
        let call = DrawCall::of_indices(self.indexed(mode, count, kind, indices, base_vertex)?);
        self.draw(&DrawCall { instances: self.instance_count(instances)?, base_instance, ..call })
    }

    pub(super) fn instance_count(&self, instances: i32) -> Result<u32> {
        if self.is_compiling_list() {
            return Err(GlError::invalid_operation("a display list cannot hold an instanced draw"));
        }
        non_negative("instancecount", instances)
    }

    #[inline]
    pub(super) fn indexed(
        &self,
        mode: Enum,
        count: i32,
        kind: Enum,
        pointer: ClientPtr,
        base_vertex: i32,
    ) -> Result<Indexed> {
        let (mode, count) = (self.mode(mode)?, non_negative("count", count)?);
        let kind = match kind {
            UNSIGNED_BYTE => IndexType::U8,
            UNSIGNED_SHORT => IndexType::U16,
            UNSIGNED_INT if self.has(Feature::ElementIndexUint) => IndexType::U32,
            _ => return Err(GlError::invalid_enum("type", kind)),
        };
        let (restart, largest) = (self.vertex.restart, largest_index(kind));
        let restart = match restart.fixed_index {
            true => Some(largest),
            false => Some(restart.index).filter(|index| restart.enabled && *index <= largest),
        };
        Ok(Indexed { mode, count, kind, pointer, base_vertex, restart })
    }

    #[inline]
    fn draw_indexed(&mut self, draws: Result<impl IntoIterator<Item = Indexed>>) -> Result<()> {
        self.draw_or_compile(Command::DrawElements, draws, |context, indexed| {
            context.draw_or_compile_call(&DrawCall::of_indices(indexed))
        })
    }

    /// A display list keeps the error of bad arguments for when it is called.
    #[inline]
    fn draw_or_compile<T>(
        &mut self,
        command: Command,
        draws: Result<impl IntoIterator<Item = T>>,
        draw: impl Fn(&mut Self, T) -> Result<()>,
    ) -> Result<()> {
        match draws {
            Ok(draws) => draws.into_iter().try_for_each(|one| draw(self, one)),
            Err(error) => self.fail_now_or_in_list(command, error),
        }
    }

    #[inline]
    fn draw_or_compile_call(&mut self, call: &DrawCall) -> Result<()> {
        if self.is_compiling_list() { self.compile_draw(call) } else { self.draw(call) }
    }
}

#[inline]
fn run(mode: Mode, first: i32, count: i32) -> Result<Run> {
    Ok(Run::new(mode, non_negative("first", first)?, non_negative("count", count)?))
}

/// No size of draw is slower than another, so any large number will do.
const ADVISED_ELEMENTS: u32 = 1 << 20;

pub(crate) static STATE: &[Variable] = &[
    Variable::computed(MAX_ELEMENTS_VERTICES, |_| ADVISED_ELEMENTS.into()).needs(Feature::DrawRangeElements),
    Variable::computed(MAX_ELEMENTS_INDICES, |_| ADVISED_ELEMENTS.into()).needs(Feature::DrawRangeElements),
    // As a float, so that a query of 32 bits saturates where a mask would keep its bits.
    Variable::computed(MAX_ELEMENT_INDEX, |context| f64::from(context.device.limits().index_value).into())
        .needs(Feature::Es3Compatibility),
    Variable::computed(QUADS_FOLLOW_PROVOKING_VERTEX_CONVENTION, |_| true.into()).legacy(),
];
