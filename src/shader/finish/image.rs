//! Declares textures, and writes the instructions that read them.

use rspirv::dr::{Instruction, Operand};
use rspirv::spirv::{Capability, Decoration, Dim, ImageFormat, ImageOperands, Op, StorageClass, Word};
use tachylite_glsl::{Dimension, Sampler, Scalar};

use super::Editor;

/// The descriptor set of textures and uniform blocks.
pub(crate) const RESOURCE_SET: u32 = 1;

/// One use of a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ImageCall {
    pub binding: u32,
    /// `shadow` tells whether sampling compares, and must be the same for every use of a binding.
    pub sampler: Sampler,
    pub operation: ImageOperation,
    pub offset: Option<[i32; 3]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ImageOperation {
    /// Takes the coordinate, the reference if it compares, and the level's operands.
    Sample(LevelOperands),
    /// Takes the coordinate and, but for a buffer, the level or the sample.
    Fetch,
    /// Takes the level, but for a buffer or a multisample texture.
    Size,
    /// Takes the coordinate, the reference or else the component, and perhaps an offset.
    Gather,
    /// Takes the coordinate.
    Lod,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum LevelOperands {
    None,
    Bias,
    Exact,
    Gradient,
}

#[derive(Clone, Copy)]
pub(super) struct Texture {
    variable: Word,
    image_type: Word,
    /// The combined image and sampler, or the image itself for a buffer.
    variable_type: Word,
}

impl Editor {
    /// Writes the instructions for `call`, in place of the function call `placeholder`.
    pub(super) fn write_image_call(
        &mut self,
        call: &ImageCall,
        placeholder: Instruction,
        output: &mut Vec<Instruction>,
    ) {
        let texture = self.texture(call);
        let mut derive = |op, ty, operand| {
            let id = self.builder.id();
            output.push(Instruction::new(op, Some(ty), Some(id), vec![Operand::IdRef(operand)]));
            id
        };
        let mut image = derive(Op::Load, texture.variable_type, texture.variable);
        if matches!(call.operation, ImageOperation::Fetch | ImageOperation::Size)
            && texture.variable_type != texture.image_type
        {
            image = derive(Op::Image, texture.image_type, image);
        }

        let mut operands = placeholder.operands;
        operands[0] = Operand::IdRef(image);
        let (op, required, mut mask) = instruction_for(call, operands.len() - 1);
        if matches!(call.operation, ImageOperation::Size | ImageOperation::Lod) {
            self.require(Capability::ImageQuery);
        }
        if mask.contains(ImageOperands::OFFSET) {
            self.require(Capability::ImageGatherExtended);
        }
        if let Some(offset) = call.offset {
            mask |= ImageOperands::CONST_OFFSET;
            operands.push(Operand::IdRef(self.offset_constant(&offset[..call.sampler.axes().into()])));
        }
        if !mask.is_empty() {
            operands.insert(1 + required, Operand::ImageOperands(mask));
        }
        output.push(Instruction::new(op, placeholder.result_type, placeholder.result_id, operands));
    }

    fn offset_constant(&mut self, offset: &[i32]) -> Word {
        let int = self.builder.type_int(32, 1);
        let components: Vec<Word> = offset.iter().map(|&axis| self.builder.constant_bit32(int, axis as u32)).collect();
        if let [scalar] = components[..] {
            return scalar;
        }
        let vector = self.builder.type_vector(int, components.len() as u32);
        self.builder.constant_composite(vector, components)
    }

    fn texture(&mut self, call: &ImageCall) -> Texture {
        if let Some(&texture) = self.textures.get(&call.binding) {
            return texture;
        }
        let image_type = self.image_type(call.sampler);
        let is_buffer = call.sampler.dimension == Dimension::Buffer;
        let variable_type = if is_buffer { image_type } else { self.builder.type_sampled_image(image_type) };
        let pointer = self.builder.type_pointer(None, StorageClass::UniformConstant, variable_type);
        let variable = self.builder.variable(pointer, None, StorageClass::UniformConstant, None);
        self.decorate_number(variable, Decoration::DescriptorSet, RESOURCE_SET);
        self.decorate_number(variable, Decoration::Binding, call.binding);
        let texture = Texture { variable, image_type, variable_type };
        self.textures.insert(call.binding, texture);
        texture
    }

    fn image_type(&mut self, sampler: Sampler) -> Word {
        let scalar = match sampler.scalar {
            Scalar::Int => self.builder.type_int(32, 1),
            Scalar::Uint => self.builder.type_int(32, 0),
            _ => self.builder.type_float(32, None),
        };
        let (dimension, capability) = match sampler.dimension {
            Dimension::One => (Dim::Dim1D, Capability::Sampled1D),
            Dimension::Two | Dimension::Rectangle => (Dim::Dim2D, Capability::Shader),
            Dimension::Three => (Dim::Dim3D, Capability::Shader),
            Dimension::Cube if sampler.arrayed => (Dim::DimCube, Capability::SampledCubeArray),
            Dimension::Cube => (Dim::DimCube, Capability::Shader),
            Dimension::Buffer => (Dim::DimBuffer, Capability::SampledBuffer),
        };
        self.require(capability);
        let [depth, arrayed, multisampled] = [sampler.shadow, sampler.arrayed, sampler.multisampled].map(u32::from);
        self.builder.type_image(scalar, dimension, depth, arrayed, multisampled, 1, ImageFormat::Unknown, None)
    }
}

/// The instruction, how many of the `arguments` it requires, and the meaning of the others.
fn instruction_for(call: &ImageCall, arguments: usize) -> (Op, usize, ImageOperands) {
    match call.operation {
        ImageOperation::Size if arguments == 0 => (Op::ImageQuerySize, 0, ImageOperands::NONE),
        ImageOperation::Size => (Op::ImageQuerySizeLod, 1, ImageOperands::NONE),
        ImageOperation::Fetch if arguments == 1 => (Op::ImageFetch, 1, ImageOperands::NONE),
        ImageOperation::Fetch if call.sampler.multisampled => (Op::ImageFetch, 1, ImageOperands::SAMPLE),
        ImageOperation::Fetch => (Op::ImageFetch, 1, ImageOperands::LOD),
        ImageOperation::Lod => (Op::ImageQueryLod, 1, ImageOperands::NONE),
        ImageOperation::Gather => {
            let op = if call.sampler.shadow { Op::ImageDrefGather } else { Op::ImageGather };
            (op, 2, if arguments == 2 { ImageOperands::NONE } else { ImageOperands::OFFSET })
        }
        ImageOperation::Sample(level) => {
            let (is_explicit, mask) = match level {
                LevelOperands::None => (false, ImageOperands::NONE),
                LevelOperands::Bias => (false, ImageOperands::BIAS),
                LevelOperands::Exact => (true, ImageOperands::LOD),
                LevelOperands::Gradient => (true, ImageOperands::GRAD),
            };
            match (call.sampler.shadow, is_explicit) {
                (false, false) => (Op::ImageSampleImplicitLod, 1, mask),
                (false, true) => (Op::ImageSampleExplicitLod, 1, mask),
                (true, false) => (Op::ImageSampleDrefImplicitLod, 2, mask),
                (true, true) => (Op::ImageSampleDrefExplicitLod, 2, mask),
            }
        }
    }
}
