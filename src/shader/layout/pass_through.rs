//! The control stage that Vulkan requires and GL does not. It copies each vertex to the evaluation stage.
//!
//! It declares no patch size, which is the key's, and no levels, which its entry point takes from the layer's uniforms.

use std::sync::Arc;

use tachylite_glsl::ir::{BuiltIn, Expression, Function, Global, GlobalId, Kind, Module, Statement, Storage};
use tachylite_glsl::{Stage, Type};

/// `None` unless the modules need one.
pub(super) fn control_stage(modules: &[Arc<Module>]) -> Option<Module> {
    let find = |stage| modules.iter().find(|module| module.stage == stage);
    let evaluation = find(Stage::TessellationEvaluation).filter(|_| find(Stage::TessellationControl).is_none())?;

    let mut module = Module::new(Stage::TessellationControl);
    let storage = Storage::Input(BuiltIn::InvocationId.into());
    let invocation = module.add_global(Global { name: "gl_InvocationID".into(), ty: Type::INT, storage });
    let mut main = Function::new("main", Type::Void);
    for (_, global, interface) in evaluation.inputs().filter(|(.., interface)| interface.per_vertex) {
        let [value, target] = [Storage::Input(*interface), Storage::Output(*interface)].map(|storage| {
            let all_vertices = module.add_global(Global { storage, ..global.clone() });
            own_vertex(&module, all_vertices, invocation)
        });
        main.body.push(Statement::Assign { target, value });
    }
    module.functions.push(main);
    Some(module)
}

fn own_vertex(module: &Module, all_vertices: GlobalId, invocation: GlobalId) -> Expression {
    let [array, index] =
        [all_vertices, invocation].map(|id| Expression::new(module.globals[id.0].ty.clone(), Kind::Global(id)));
    let ty = array.ty.indexed().map_or(Type::Void, |(element, _)| element);
    Expression::new(ty, Kind::Index(array.into(), index.into()))
}
