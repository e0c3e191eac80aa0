//! Makes one variant of one stage.
//!
//! The shader's inputs and outputs become private variables. A new entry point fills the inputs, calls the shader's
//! own, and delivers the outputs; most of a key's work happens there, and leaves the shader's functions alone.

mod builder;
mod expression;
mod fragment;
mod in_place;
mod interface;
mod intrinsic;
mod operations;
mod primitive;
mod statement;
mod texture;
mod uniform;
mod vertex;

use naga::back::spv;
use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{AddressSpace, Handle};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use tachylite_glsl::Stage;
use tachylite_glsl::ir::{self, Literal, Module, Storage};

use crate::finish::{self, Plan, RESOURCE_SET};
use crate::layout::{Area, Layout, StageLayout};
use crate::{Error, Key};
use builder::{Builder, Pointer, Value, Variable};
use uniform::UniformAreas;

/// One stage, ready for a pipeline.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Variant {
    /// Valid for Vulkan 1.1. The entry point is `main`.
    pub spirv: Vec<u32>,
    pub push: Area,
    /// The uniform buffer in set 0 whose binding is `stage as u32`.
    pub buffer: Area,
}

/// Translates `stage` of `layout`, for a key from [`Layout::normalize`].
pub fn lower(layout: &Layout, stage: Stage, key: &Key) -> Result<Variant, Error> {
    let stage_layout = layout.stage(stage).ok_or_else(|| Error::Internal(format!("there is no {stage} stage")))?;
    let run = || Lowering::new(layout, stage_layout, key).run();
    if stage_layout.module.nests_deeply() {
        tachylite_glsl::on_large_stack(run).unwrap_or_else(|| Err(Error::Internal("its thread failed".into())))
    } else {
        run()
    }
}

struct Lowering<'a> {
    layout: &'a Layout,
    stage: &'a StageLayout,
    module: &'a Module,
    key: &'a Key,
    builder: Builder,
    uniforms: UniformAreas,
    /// Indexed by global. Uniforms, samplers and the varyings of `in_place` have none.
    variables: Vec<Option<Variable>>,
    functions: Vec<Handle<naga::Function>>,
    /// For each stream, the function that delivers one vertex's outputs.
    deliver_vertex: Vec<(u8, Handle<naga::Function>)>,
    /// Of the current function.
    locals: Vec<Pointer>,
    /// The current function's copies of constant arrays, by the address of their components.
    tables: FxHashMap<*const Literal, Pointer>,
}

impl<'a> Lowering<'a> {
    fn new(layout: &'a Layout, stage: &'a StageLayout, key: &'a Key) -> Lowering<'a> {
        let module = &*stage.module;
        let mut builder = Builder::default();
        let mut variables: Vec<_> = (module.globals.iter())
            .map(|global| match global.storage {
                Storage::Uniform(_) | Storage::UniformBlock(_) => None,
                _ if in_place::in_place(global).is_some() => None,
                _ => Some(match primitive::level_port(global) {
                    Some(port) => builder.port_variable(port, &global.ty),
                    None => builder.global(&global.ty, AddressSpace::Private, None),
                }),
            })
            .collect();
        for block in layout.blocks.iter().filter(|block| block.stage == module.stage) {
            let binding = naga::ResourceBinding { group: RESOURCE_SET, binding: block.binding };
            let ty = &module.globals[block.global.0].ty;
            variables[block.global.0] = Some(builder.global(ty, AddressSpace::Uniform, Some(binding)));
        }
        Lowering {
            layout,
            stage,
            module,
            key,
            builder,
            uniforms: UniformAreas::new(stage.uniforms.clone()),
            variables,
            functions: Vec::new(),
            deliver_vertex: Vec::new(),
            locals: Vec::new(),
            tables: FxHashMap::default(),
        }
    }

    fn run(mut self) -> Result<Variant, Error> {
        let module = self.module;
        let streams = self.streams();
        for stream in (0..u32::BITS as u8).filter(|stream| streams >> stream & 1 != 0) {
            self.write_vertex_outputs(stream);
            self.deliver_vertex.push((stream, self.builder.end_function()));
        }
        for function in &module.functions {
            let handle = self.function(function);
            self.functions.push(handle);
        }
        self.entry_point();

        let layout = ir::StageLayout { patch_vertices: self.output_patch_vertices(), ..module.layout };
        let (push, buffer) = self.uniforms.finish(&mut self.builder);
        let Builder { module: naga_module, ports, placeholders, .. } = self.builder;
        let ports = ports.into_iter().map(|(variable, port)| (variable.index(), port)).collect();
        let plan = Plan { stage: module.stage, layout, ports, placeholders, push_offset: push.offset };
        let spirv = finish::finish(&write_spirv(&naga_module)?, &plan)?;
        Ok(Variant { spirv, push, buffer })
    }

    fn entry_point(&mut self) {
        self.initialize_tex_coords();
        match self.module.stage {
            Stage::Fragment => self.fragment_entry_point(),
            Stage::Vertex => {
                self.read_attributes();
                self.call_main();
                self.call_deliver_vertex(0);
            }
            _ => self.primitive_entry_point(),
        }
        self.builder.end_function();
    }

    fn call_main(&mut self) {
        if let Some(&main) = self.functions.last() {
            self.builder.call(main, Vec::new());
        }
    }

    fn call_deliver_vertex(&mut self, stream: u8) {
        if let Some(&(_, function)) = self.deliver_vertex.iter().find(|(other, _)| *other == stream) {
            self.builder.call(function, Vec::new());
        }
    }

    /// Collects the statements that `build` adds in a block of their own.
    fn nested(&mut self, build: impl FnOnce(&mut Self)) -> naga::Block {
        let outer = self.builder.swap_block(naga::Block::new());
        build(self);
        self.builder.swap_block(outer)
    }

    /// Runs what `build` adds for the value of `selector`, an unsigned index below `count`.
    fn switch(&mut self, selector: Value, count: u32, mut build: impl FnMut(&mut Self, u32)) {
        let cases = (0..count).map(|number| {
            let value = if number == 0 { naga::SwitchValue::Default } else { naga::SwitchValue::U32(number) };
            naga::SwitchCase { value, body: self.nested(|this| build(this, number)), fall_through: false }
        });
        let switch = naga::Statement::Switch { selector: selector.handle, cases: cases.collect() };
        self.builder.push(switch);
    }
}

fn write_spirv(module: &naga::Module) -> Result<Vec<u32>, Error> {
    // The writer needs the validator's types. Its checks are WebGPU's, and would refuse much that GLSL allows.
    let mut validator = Validator::new(ValidationFlags::empty(), Capabilities::all());
    let info = validator.validate(module).map_err(Error::internal)?;
    let options = spv::Options {
        lang_version: (1, 3),
        flags: spv::WriterFlags::empty(),
        force_loop_bounding: false,
        emit_int_div_checks: false,
        ..spv::Options::default()
    };
    spv::write_vec(module, &info, &options, None).map_err(Error::internal)
}
