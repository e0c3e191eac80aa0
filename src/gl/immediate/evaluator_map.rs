//! The maps and grids of evaluators (GL 2.1 §5.1).

use glam::Vec4;

use crate::enums::*;
use crate::state::{Variable, saved, switch};
use crate::value::Queried;
use crate::{ClientMut, ClientPtr, Command, Component, Context, Dirty, Enum, GlError, Result, Value};

pub(super) const MAX_ORDER: usize = 30;

/// The kinds of map, in the order of their enums.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Color,
    Index,
    Normal,
    TexCoord1,
    TexCoord2,
    TexCoord3,
    TexCoord4,
    Vertex3,
    Vertex4,
}

/// The number of components of each kind.
const WIDTHS: [usize; 9] = [4, 1, 3, 1, 2, 3, 4, 3, 4];

/// A curve is a surface of order one in v.
#[derive(Clone)]
pub(super) struct Map {
    pub orders: [usize; 2],
    pub domains: [[f32; 2]; 2],
    /// With v running fastest. Missing components have their usual defaults.
    pub points: Vec<Vec4>,
}

#[derive(Clone, Copy)]
pub(super) struct GridAxis {
    pub segments: i32,
    pub domain: [f32; 2],
}

/// The arrays have curves first, then surfaces.
pub(crate) struct Evaluators {
    pub(super) maps: [[Map; WIDTHS.len()]; 2],
    pub(super) enabled: [[bool; WIDTHS.len()]; 2],
    pub(super) grids: [[GridAxis; 2]; 2],
    pub(super) auto_normal: bool,
}

impl Default for Evaluators {
    fn default() -> Self {
        let initial = |kind: usize| {
            let point = [Vec4::ONE, Vec4::X + Vec4::W, Vec4::Z + Vec4::W].get(kind).copied().unwrap_or(Vec4::W);
            Map { orders: [1; 2], domains: [[0.0, 1.0]; 2], points: vec![point] }
        };
        Self {
            maps: std::array::from_fn(|_| std::array::from_fn(initial)),
            enabled: Default::default(),
            grids: [[GridAxis { segments: 1, domain: [0.0, 1.0] }; 2]; 2],
            auto_normal: false,
        }
    }
}

/// Whether a map is a surface, and its kind, both as indices.
const fn place(target: Enum) -> Option<(usize, usize)> {
    match target {
        MAP1_COLOR_4..=MAP1_VERTEX_4 => Some((0, (target - MAP1_COLOR_4) as usize)),
        MAP2_COLOR_4..=MAP2_VERTEX_4 => Some((1, (target - MAP2_COLOR_4) as usize)),
        _ => None,
    }
}

/// One direction of a map, as the program describes it.
#[derive(Clone, Copy)]
struct Axis {
    domain: [f32; 2],
    stride: i32,
    order: i32,
}

fn read_map<T: Component>(target: Enum, axes: &[Axis], points: ClientPtr<T>) -> Result<(usize, Map)> {
    let place = place(target).filter(|(dimension, _)| dimension + 1 == axes.len());
    let (_, kind) = place.ok_or_else(|| GlError::invalid_enum("target", target))?;
    let width = WIDTHS[kind];
    for axis in axes {
        if axis.domain[0] == axis.domain[1]
            || axis.stride < width as i32
            || !(1..=MAX_ORDER as i32).contains(&axis.order)
        {
            return Err(GlError::invalid_value("a domain, stride or order", "is out of range"));
        }
    }
    let [u, v] = [axes[0], axes.get(1).copied().unwrap_or(Axis { domain: [0.0, 1.0], stride: 0, order: 1 })];
    let orders = [u.order as usize, v.order as usize];
    let read_point = |index: usize| {
        let [along_u, along_v] = [(index / orders[1], u), (index % orders[1], v)]
            .map(|(steps, axis)| steps.saturating_mul(axis.stride as usize));
        let start = points.offset_by(along_u.saturating_add(along_v).saturating_mul(size_of::<T>()));
        Ok(Vec4::from(crate::vertex::floats(crate::vertex::widened(&start.read(width)?, T::to_f32))))
    };
    let points = (0..orders[0] * orders[1]).map(read_point).collect::<Result<_>>()?;
    Ok((kind, Map { orders, domains: [u.domain, v.domain], points }))
}

impl Context {
    pub fn map_1<T: Component>(
        &mut self,
        target: Enum,
        domain: [T; 2],
        stride: i32,
        order: i32,
        points: ClientPtr<T>,
    ) -> Result<()> {
        self.define_map(Command::Map1f, target, &[Axis { domain: domain.map(T::to_f32), stride, order }], points)
    }

    /// The pairs have u first.
    pub fn map_2<T: Component>(
        &mut self,
        target: Enum,
        domains: [[T; 2]; 2],
        strides: [i32; 2],
        orders: [i32; 2],
        points: ClientPtr<T>,
    ) -> Result<()> {
        let axis =
            |index: usize| Axis { domain: domains[index].map(T::to_f32), stride: strides[index], order: orders[index] };
        self.define_map(Command::Map2f, target, &[axis(0), axis(1)], points)
    }

    fn define_map<T: Component>(
        &mut self,
        command: Command,
        target: Enum,
        axes: &[Axis],
        points: ClientPtr<T>,
    ) -> Result<()> {
        let (read, dimension) = (read_map(target, axes, points), axes.len() - 1);
        let define = move |context: &mut Self| {
            let (kind, map) = read.clone()?;
            if context.active_texture_unit() != 0 {
                return Err(GlError::invalid_operation("the active texture unit is not the first"));
            }
            context.evaluators.maps[dimension][kind] = map;
            Ok(())
        };
        if self.is_compiling_list() { self.record(command, Box::new(define)) } else { define(self) }
    }

    /// One segment count and domain for a curve's grid, and two for a surface's.
    pub fn map_grid<T: Component, const N: usize>(&mut self, segments: [i32; N], domains: [[T; 2]; N]) -> Result<()> {
        if segments.iter().any(|count| *count < 1) {
            return Err(GlError::invalid_value("the number of segments", "is not positive"));
        }
        for (index, axis) in self.evaluators.grids[N - 1].iter_mut().take(N).enumerate() {
            *axis = GridAxis { segments: segments[index], domain: domains[index].map(T::to_f32) };
        }
        Ok(())
    }

    /// `capacity` is in bytes.
    pub fn get_map_within<T: Queried>(
        &mut self,
        target: Enum,
        query: Enum,
        capacity: i32,
        values: ClientMut<T>,
    ) -> Result<()> {
        let value = self.get_map(target, query)?;
        if i64::from(capacity) < (value.count() * size_of::<T>()) as i64 {
            return Err(GlError::invalid_operation(format_args!("the map does not fit in {capacity} bytes")));
        }
        value.write_to(values)
    }

    pub fn get_map(&mut self, target: Enum, query: Enum) -> Result<Value> {
        let (dimension, kind) = place(target).ok_or_else(|| GlError::invalid_enum("target", target))?;
        let map = &self.evaluators.maps[dimension][kind];
        Ok(match query {
            ORDER => map.orders[..=dimension].into(),
            DOMAIN => map.domains[..=dimension].as_flattened().into(),
            COEFF => {
                let components = map.points.iter().flat_map(|point| point.to_array().into_iter().take(WIDTHS[kind]));
                components.collect::<Vec<f32>>()[..].into()
            }
            _ => return Err(GlError::invalid_enum("query", query)),
        })
    }
}

const fn map_switch<const TARGET: Enum>() -> Variable {
    Variable::computed(TARGET, |context| {
        place(TARGET).is_some_and(|(dimension, kind)| context.evaluators.enabled[dimension][kind]).into()
    })
    .switched_by(|context, enabled| {
        if let Some((dimension, kind)) = place(TARGET) {
            context.evaluators.enabled[dimension][kind] = enabled;
        }
        Ok(())
    })
    .legacy()
}

pub(crate) static STATE: &[Variable] = &[
    map_switch::<MAP1_COLOR_4>(),
    map_switch::<MAP1_INDEX>(),
    map_switch::<MAP1_NORMAL>(),
    map_switch::<MAP1_TEXTURE_COORD_1>(),
    map_switch::<MAP1_TEXTURE_COORD_2>(),
    map_switch::<MAP1_TEXTURE_COORD_3>(),
    map_switch::<MAP1_TEXTURE_COORD_4>(),
    map_switch::<MAP1_VERTEX_3>(),
    map_switch::<MAP1_VERTEX_4>(),
    map_switch::<MAP2_COLOR_4>(),
    map_switch::<MAP2_INDEX>(),
    map_switch::<MAP2_NORMAL>(),
    map_switch::<MAP2_TEXTURE_COORD_1>(),
    map_switch::<MAP2_TEXTURE_COORD_2>(),
    map_switch::<MAP2_TEXTURE_COORD_3>(),
    map_switch::<MAP2_TEXTURE_COORD_4>(),
    map_switch::<MAP2_VERTEX_3>(),
    map_switch::<MAP2_VERTEX_4>(),
    Variable::unnamed(saved!(evaluators.enabled)).group(EVAL_BIT | ENABLE_BIT, Dirty::empty()),
    Variable::unnamed(saved!(evaluators.grids)).group(EVAL_BIT, Dirty::empty()),
    switch!(AUTO_NORMAL, evaluators.auto_normal).group(EVAL_BIT, Dirty::empty()).legacy(),
    Variable::computed(MAP1_GRID_DOMAIN, |context| context.evaluators.grids[0][0].domain.into()).legacy(),
    Variable::computed(MAP1_GRID_SEGMENTS, |context| context.evaluators.grids[0][0].segments.into()).legacy(),
    Variable::computed(MAP2_GRID_DOMAIN, |context| {
        context.evaluators.grids[1].map(|axis| axis.domain).as_flattened().into()
    })
    .legacy(),
    Variable::computed(MAP2_GRID_SEGMENTS, |context| context.evaluators.grids[1].map(|axis| axis.segments).into())
        .legacy(),
    Variable::computed(MAX_EVAL_ORDER, |_| MAX_ORDER.into()).legacy(),
];
