//! The programs behind masked clears and blits.
//!
//! They are a few instructions each and lie below the GLSL compiler, so they are assembled here. The vertex stage makes
//! one triangle that covers the viewport. The fragment stage's push constants are two vectors of four words.

use std::sync::Arc;

use rspirv::binary::Assemble;
use rspirv::dr::{self, Builder, Operand};
use rspirv::spirv::{self, BuiltIn, Decoration, ExecutionMode, ExecutionModel, ImageOperands, StorageClass, Word};
use tachylite_format::{Format, Kind};

use crate::{
    Device, Error, Program, ProgramDescription, ResourceBinding, ResourceKind, Result, Stage, StageDescription,
};

type Built<T> = std::result::Result<T, dr::Error>;

/// The type in which a shader sees a colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Scalar {
    Float,
    Int,
    Uint,
}

impl Scalar {
    pub fn of(format: Format) -> Self {
        match format.kind() {
            Kind::Sint => Self::Int,
            Kind::Uint => Self::Uint,
            _ => Self::Float,
        }
    }
}

/// A blit reads binding 0 at `position * first.xy + first.zw`, where `first` is the first pushed vector. That is a
/// normalized coordinate or, if the source is multisampled, the texel whose first sample is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Helper {
    /// Writes the first pushed vector to one target.
    ClearColor {
        scalar: Scalar,
        location: u8,
    },
    /// Writes no colour.
    ClearStencil,
    BlitColor {
        scalar: Scalar,
        multisampled: bool,
    },
    BlitDepth {
        multisampled: bool,
    },
    /// Discards unless the source has the bit that is pushed after the first vector.
    BlitStencilBit {
        multisampled: bool,
    },
}

impl Device {
    pub(crate) fn helper(self: &Arc<Self>, helper: Helper) -> Result<Program> {
        if let Some(program) = self.caches.helpers.lock().get(&helper) {
            return Ok(program.clone());
        }
        let malformed = |_| Error::Invalid("a helper shader is malformed");
        let (vertex, fragment) = (vertex_stage().map_err(malformed)?, fragment_stage(helper).map_err(malformed)?);
        let stage =
            |stage, spirv, push_size| StageDescription { stage, spirv, push_offset: 0, push_size, buffer_size: 0 };
        let source =
            [ResourceBinding { binding: 0, kind: ResourceKind::Texture, count: 1, stages: 1 << Stage::Fragment as u8 }];
        let (resources, color_outputs): (&[_], _) = match helper {
            Helper::ClearColor { location, .. } => (&[], 1 << location),
            Helper::ClearStencil => (&[], 0),
            Helper::BlitColor { .. } => (&source, 1),
            Helper::BlitDepth { .. } | Helper::BlitStencilBit { .. } => (&source, 0),
        };
        let stages = &[stage(Stage::Vertex, &vertex, 0), stage(Stage::Fragment, &fragment, 32)];
        let program = Program::create(self, &ProgramDescription { stages, resources, color_outputs }, true)?;
        Ok(self.caches.helpers.lock().entry(helper).or_insert(program).clone())
    }
}

fn vertex_stage() -> Built<Vec<u32>> {
    let mut module = Module::new()?;
    let (int, float, vec4) =
        (module.scalar(Scalar::Int), module.scalar(Scalar::Float), module.vector(Scalar::Float, 4));
    let index = module.built_in(int, StorageClass::Input, BuiltIn::VertexIndex);
    let index = module.builder.load(int, None, index, None, [])?;
    // Bit 0 of the index makes x 3 rather than -1, and bit 1 does so for y.
    let [x, y] = [(1, 4.0), (2, 2.0)].map(|(bit, scale)| {
        let (bit, scale, one) = (module.builder.constant_bit32(int, bit), module.float(scale), module.float(1.0));
        let masked = module.builder.bitwise_and(int, None, index, bit)?;
        let converted = module.builder.convert_s_to_f(float, None, masked)?;
        let scaled = module.builder.f_mul(float, None, converted, scale)?;
        module.builder.f_sub(float, None, scaled, one)
    });
    let components = [x?, y?, module.float(0.0), module.float(1.0)];
    let position = module.builder.composite_construct(vec4, None, components)?;
    let output = module.built_in(vec4, StorageClass::Output, BuiltIn::Position);
    module.builder.store(output, position, None, [])?;
    module.finish(ExecutionModel::Vertex, &[])
}

fn fragment_stage(helper: Helper) -> Built<Vec<u32>> {
    let mut module = Module::new()?;
    let mut modes = vec![ExecutionMode::OriginUpperLeft];
    match helper {
        Helper::ClearColor { scalar, location } => {
            let [color, _] = module.pushed(scalar)?;
            module.write_color(scalar, location, color)?;
        }
        Helper::ClearStencil => {}
        Helper::BlitColor { scalar, multisampled } => {
            let pushed = module.pushed(Scalar::Float)?;
            let texel = module.read_source(scalar, multisampled, pushed)?;
            module.write_color(scalar, 0, texel)?;
        }
        Helper::BlitDepth { multisampled } => {
            let (pushed, float) = (module.pushed(Scalar::Float)?, module.scalar(Scalar::Float));
            let texel = module.read_source(Scalar::Float, multisampled, pushed)?;
            let depth = module.builder.composite_extract(float, None, texel, [0])?;
            let output = module.built_in(float, StorageClass::Output, BuiltIn::FragDepth);
            module.builder.store(output, depth, None, [])?;
            modes.push(ExecutionMode::DepthReplacing);
        }
        Helper::BlitStencilBit { multisampled } => {
            let pushed = module.pushed(Scalar::Float)?;
            let texel = module.read_source(Scalar::Uint, multisampled, pushed)?;
            module.discard_unless_shared_bit(texel, pushed[1])?;
        }
    }
    module.finish(ExecutionModel::Fragment, &modes)
}

/// A module whose one function is being written.
struct Module {
    builder: Builder,
    main: Word,
    interface: Vec<Word>,
}

impl Module {
    fn new() -> Built<Self> {
        let mut builder = Builder::new();
        builder.set_version(1, 0);
        builder.capability(spirv::Capability::Shader);
        builder.memory_model(spirv::AddressingModel::Logical, spirv::MemoryModel::GLSL450);
        let void = builder.type_void();
        let signature = builder.type_function(void, []);
        let main = builder.begin_function(void, None, spirv::FunctionControl::NONE, signature)?;
        builder.begin_block(None)?;
        Ok(Self { builder, main, interface: Vec::new() })
    }

    fn finish(mut self, model: ExecutionModel, modes: &[ExecutionMode]) -> Built<Vec<u32>> {
        self.builder.ret()?;
        self.builder.end_function()?;
        self.builder.entry_point(model, self.main, "main", &self.interface);
        for &mode in modes {
            self.builder.execution_mode(self.main, mode, []);
        }
        Ok(self.builder.module().assemble())
    }

    fn scalar(&mut self, scalar: Scalar) -> Word {
        match scalar {
            Scalar::Float => self.builder.type_float(32, None),
            Scalar::Int => self.builder.type_int(32, 1),
            Scalar::Uint => self.builder.type_int(32, 0),
        }
    }

    fn vector(&mut self, scalar: Scalar, size: u32) -> Word {
        let scalar = self.scalar(scalar);
        self.builder.type_vector(scalar, size)
    }

    fn constant(&mut self, scalar: Scalar, bits: u32) -> Word {
        let scalar = self.scalar(scalar);
        self.builder.constant_bit32(scalar, bits)
    }

    fn float(&mut self, value: f32) -> Word {
        self.constant(Scalar::Float, value.to_bits())
    }

    fn global(&mut self, value_type: Word, class: StorageClass) -> Word {
        let (pointer, id) = (self.builder.type_pointer(None, class, value_type), self.builder.id());
        let variable = dr::Instruction::new(spirv::Op::Variable, Some(pointer), Some(id), vec![class.into()]);
        self.builder.module_mut().types_global_values.push(variable);
        if matches!(class, StorageClass::Input | StorageClass::Output) {
            self.interface.push(id);
        }
        id
    }

    fn built_in(&mut self, value_type: Word, class: StorageClass, built_in: BuiltIn) -> Word {
        let variable = self.global(value_type, class);
        self.builder.decorate(variable, Decoration::BuiltIn, [built_in.into()]);
        variable
    }

    /// Loads the push constants: a vector of `first`, and one of unsigned integers.
    fn pushed(&mut self, first: Scalar) -> Built<[Word; 2]> {
        let members = [self.vector(first, 4), self.vector(Scalar::Uint, 4)];
        let block = self.builder.type_struct(members);
        self.builder.decorate(block, Decoration::Block, []);
        let variable = self.global(block, StorageClass::PushConstant);
        let [first, second] = [0, 1].map(|index: u32| {
            self.builder.member_decorate(block, index, Decoration::Offset, [Operand::LiteralBit32(16 * index)]);
            let member = members[index as usize];
            let pointer = self.builder.type_pointer(None, StorageClass::PushConstant, member);
            let index = self.constant(Scalar::Int, index);
            let place = self.builder.access_chain(pointer, None, variable, [index])?;
            self.builder.load(member, None, place, None, [])
        });
        Ok([first?, second?])
    }

    fn write_color(&mut self, scalar: Scalar, location: u8, color: Word) -> Built<()> {
        let color_type = self.vector(scalar, 4);
        let output = self.global(color_type, StorageClass::Output);
        self.builder.decorate(output, Decoration::Location, [Operand::LiteralBit32(location.into())]);
        self.builder.store(output, color, None, [])
    }

    fn source_coordinate(&mut self, transform: Word) -> Built<Word> {
        let (vec2, vec4) = (self.vector(Scalar::Float, 2), self.vector(Scalar::Float, 4));
        let position = self.built_in(vec4, StorageClass::Input, BuiltIn::FragCoord);
        let position = self.builder.load(vec4, None, position, None, [])?;
        let position = self.builder.vector_shuffle(vec2, None, position, position, [0, 1])?;
        let scale = self.builder.vector_shuffle(vec2, None, transform, transform, [0, 1])?;
        let offset = self.builder.vector_shuffle(vec2, None, transform, transform, [2, 3])?;
        let scaled = self.builder.f_mul(vec2, None, position, scale)?;
        self.builder.f_add(vec2, None, scaled, offset)
    }

    /// The second of `numbers` is the sample to read.
    fn read_source(&mut self, scalar: Scalar, multisampled: bool, [transform, numbers]: [Word; 2]) -> Built<Word> {
        let coordinate = self.source_coordinate(transform)?;
        let (component, texel) = (self.scalar(scalar), self.vector(scalar, 4));
        let (dimension, format) = (spirv::Dim::Dim2D, spirv::ImageFormat::Unknown);
        let image_type = self.builder.type_image(component, dimension, 0, 0, multisampled.into(), 1, format, None);
        let combined_type = self.builder.type_sampled_image(image_type);
        let source = self.global(combined_type, StorageClass::UniformConstant);
        self.builder.decorate(source, Decoration::DescriptorSet, [Operand::LiteralBit32(1)]);
        self.builder.decorate(source, Decoration::Binding, [Operand::LiteralBit32(0)]);
        let source = self.builder.load(combined_type, None, source, None, [])?;
        if !multisampled {
            let level = [Operand::IdRef(self.float(0.0))];
            return self.builder.image_sample_explicit_lod(texel, None, source, coordinate, ImageOperands::LOD, level);
        }
        let (ivec2, uint) = (self.vector(Scalar::Int, 2), self.scalar(Scalar::Uint));
        let sample = [Operand::IdRef(self.builder.composite_extract(uint, None, numbers, [1])?)];
        let coordinate = self.builder.convert_f_to_s(ivec2, None, coordinate)?;
        let image = self.builder.image(image_type, None, source)?;
        self.builder.image_fetch(texel, None, image, coordinate, Some(ImageOperands::SAMPLE), sample)
    }

    /// Takes two vectors of unsigned integers, and looks at their first components.
    fn discard_unless_shared_bit(&mut self, left: Word, right: Word) -> Built<()> {
        let (uint, uvec4, zero) =
            (self.scalar(Scalar::Uint), self.vector(Scalar::Uint, 4), self.constant(Scalar::Uint, 0));
        let boolean = self.builder.type_bool();
        let shared = self.builder.bitwise_and(uvec4, None, left, right)?;
        let shared = self.builder.composite_extract(uint, None, shared, [0])?;
        let none = self.builder.i_equal(boolean, None, shared, zero)?;
        let (discard, keep) = (self.builder.id(), self.builder.id());
        self.builder.selection_merge(keep, spirv::SelectionControl::NONE)?;
        self.builder.branch_conditional(none, discard, keep, [])?;
        self.builder.begin_block(Some(discard))?;
        self.builder.kill()?;
        self.builder.begin_block(Some(keep)).map(drop)
    }
}
