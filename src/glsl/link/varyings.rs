//! Connects each module to the next. A user's varying that has no partner becomes a private variable, and so is zero.

use rustc_hash::FxHashSet;

use super::{Result, Rules};
use crate::ir::{BuiltIn, Global, GlobalId, Interface, Module, Storage};
use crate::types::Stage;

pub fn connect(modules: &mut [Module], rules: &Rules) -> Result<()> {
    for index in 1..modules.len() {
        let (earlier, later) = modules.split_at_mut(index);
        let (producer, consumer) = (&mut earlier[index - 1], &mut later[0]);
        let written: FxHashSet<&str> = producer.outputs().map(|(_, global, _)| &*global.name).collect();
        for global in &mut consumer.globals {
            if matches!(global.storage, Storage::Input(Interface { built_in: None, .. }))
                && !written.contains(&*global.name)
            {
                global.storage = Storage::Private;
            }
        }
        drop_outputs(producer, &consumer.inputs().map(|(_, global, _)| &*global.name).collect());
    }
    // Fixed-function fragment processing, and assembly programs, read only built-in varyings.
    if let Some(last) = modules.last_mut().filter(|last| last.stage != Stage::Fragment && !rules.settings.separable) {
        drop_outputs(last, &FxHashSet::default());
    }
    modules.iter().try_for_each(|module| check_limits(module, rules))
}

fn drop_outputs(module: &mut Module, read: &FxHashSet<&str>) {
    // What is left of these outputs is read, if only by the stage's other invocations.
    if module.stage == Stage::TessellationControl {
        return;
    }
    for (index, global) in module.globals.iter_mut().enumerate() {
        if matches!(global.storage, Storage::Output(Interface { built_in: None, .. }))
            && !read.contains(&*global.name)
            && module.captures.iter().all(|capture| capture.output.0 != index)
        {
            global.storage = Storage::Private;
        }
    }
}

/// The components that a varying counts for, in one vertex.
fn components(global: &Global, interface: &Interface) -> u32 {
    let ty = interface.vertex_type(&global.ty);
    match interface.built_in {
        None => ty.words(),
        Some(BuiltIn::TexCoord) => ty.components().min(4 * interface.used_elements.count_ones()),
        Some(_) => 0,
    }
}

fn check_limits(module: &Module, rules: &Rules) -> Result<()> {
    let (stage, limits) = (module.stage, rules.limits);
    let count = |globals: &mut dyn Iterator<Item = (GlobalId, &Global, &Interface)>, patch: bool| {
        let chosen = globals.filter(|(_, _, interface)| interface.patch == patch);
        chosen.map(|(_, global, interface)| components(global, interface)).fold(0, u32::saturating_add)
    };
    let (inputs, outputs) = (count(&mut module.inputs(), false), count(&mut module.outputs(), false));
    let of_patch = count(&mut module.inputs().chain(module.outputs()), true);
    let (vertices, total_limit) = match module.layout.geometry {
        Some(layout) => (layout.max_vertices, limits.geometry_total_output_components),
        None => (module.layout.patch_vertices.unwrap_or(0), limits.control_total_output_components),
    };
    let total = outputs.saturating_mul(vertices).saturating_add(of_patch);
    let checks = [
        (stage != Stage::Vertex, inputs, limits.input_components[stage as usize], "input components"),
        (stage != Stage::Fragment, outputs, limits.output_components[stage as usize], "output components"),
        (true, of_patch, limits.patch_components, "components for each patch"),
        (vertices > 0, total, total_limit, "components in all its vertices"),
    ];
    match checks.into_iter().find(|&(applies, used, limit, _)| applies && used > limit) {
        Some((_, used, limit, what)) => Err(format!("the {stage} shader has {used} {what}, and the limit is {limit}")),
        None => Ok(()),
    }
}
