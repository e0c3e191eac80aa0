//! Texture lookups, with what Vulkan's samplers lack: rectangles, `GL_CLAMP`, border colours and depth modes.

use naga::{BinaryOperator, MathFunction};
use tachylite_glsl::ir::{Expression, Kind, Level, Lookup, Texture};
use tachylite_glsl::{Dimension, Sampler, Scalar, Type};

use super::Lowering;
use super::builder::Value;
use super::expression::Index;
use crate::finish::{ImageCall, ImageOperation, LevelOperands, Placeholder};
use crate::key::{BufferFormat, ShadowComponent, ShadowSwizzle, TextureKey};
use crate::layout::{LayerUniform, TextureBinding};

/// A whole-numbered coordinate of a rectangle must not fall into the texel before it, when it is divided by the size
/// here and multiplied by it in the sampler. This outweighs the rounding of both.
const RECTANGLE_EXCESS: f32 = 1.0 + 4.0 * f32::EPSILON;

/// A lookup whose operands are evaluated, and which can be applied to any element of a sampler array.
struct Request {
    operation: ImageOperation,
    coordinate: Option<Value>,
    reference: Option<Value>,
    /// The bias, the level, the sample, the two gradients, or the offset of a gather if it is not constant.
    level: Vec<Value>,
    /// Which one is gathered.
    component: u8,
    offset: Option<[i32; 3]>,
}

impl Lowering<'_> {
    pub(super) fn texture(&mut self, texture: &Texture, ty: &Type) -> Value {
        let (global, index) = match &texture.sampler.kind {
            Kind::Index(array, index) => (&array.kind, self.index(&array.ty, index)),
            global => (global, Index::Constant(0)),
        };
        let (layout, stage) = (self.layout, self.module.stage);
        let mut elements =
            layout.textures.iter().filter(|binding| binding.stage == stage && Kind::Global(binding.global) == *global);
        let request = self.request(texture);
        match index {
            Index::Dynamic(index) => self.look_up_any(elements.collect(), index, &request, ty),
            Index::Constant(index) => match elements.nth(index as usize) {
                Some(binding) => self.look_up(binding, &request, ty),
                None => self.builder.zero(ty),
            },
        }
    }

    fn request(&mut self, texture: &Texture) -> Request {
        let (operation, coordinate, reference, level): (_, _, _, Vec<&Expression>) = match &texture.lookup {
            Lookup::Sample { coordinate, reference, level } => {
                let (kind, operands) = match level {
                    Level::Automatic => (LevelOperands::None, vec![]),
                    Level::Bias(bias) => (LevelOperands::Bias, vec![bias]),
                    Level::Exact(level) => (LevelOperands::Exact, vec![level]),
                    Level::Gradient(x, y) => (LevelOperands::Gradient, vec![x, y]),
                };
                (ImageOperation::Sample(kind), Some(coordinate), reference.as_ref(), operands)
            }
            Lookup::Fetch { coordinate, level_or_sample } => {
                (ImageOperation::Fetch, Some(coordinate), None, level_or_sample.iter().collect())
            }
            Lookup::Size { level } => (ImageOperation::Size, None, None, level.iter().collect()),
            Lookup::Gather { coordinate, reference, offset, .. } => {
                (ImageOperation::Gather, Some(coordinate), reference.as_ref(), offset.iter().collect())
            }
            Lookup::Lod { coordinate } => (ImageOperation::Lod, Some(coordinate), None, Vec::new()),
        };
        Request {
            operation,
            coordinate: coordinate.map(|coordinate| self.expression(coordinate)),
            reference: reference.map(|reference| self.expression(reference)),
            level: level.into_iter().map(|operand| self.expression(operand)).collect(),
            component: if let Lookup::Gather { component, .. } = texture.lookup { component } else { 0 },
            offset: texture.offset,
        }
    }

    /// A dynamic index chooses among the elements' own bindings.
    fn look_up_any(&mut self, elements: Vec<&TextureBinding>, index: Value, request: &Request, ty: &Type) -> Value {
        let result = self.builder.local(ty, None);
        self.switch(index, elements.len() as u32, |this, number| {
            let value = this.look_up(elements[number as usize], request, ty);
            this.builder.store(result, value);
        });
        self.builder.load(result, ty)
    }

    fn look_up(&mut self, binding: &TextureBinding, request: &Request, ty: &Type) -> Value {
        let key = self.key.texture(binding.binding);
        let declared = binding.sampler.scalar;
        let stored = match declared {
            Scalar::Int if key.other_signedness => Scalar::Uint,
            Scalar::Uint if key.other_signedness => Scalar::Int,
            Scalar::Float if key.unorm16_channels > 0 => Scalar::Uint,
            _ => declared,
        };
        if stored == declared || matches!(request.operation, ImageOperation::Size | ImageOperation::Lod) {
            return self.look_up_as(binding, stored, request, ty);
        }
        let texel = self.look_up_as(binding, stored, request, &Type::vector(stored, 4));
        let texel = self.builder.convert(texel, declared);
        if key.unorm16_channels == 0 {
            return texel;
        }
        let ones = [0, 1, 2, 3].map(|channel| if channel < key.unorm16_channels { u16::MAX.into() } else { 1.0 });
        let ones = ones.map(|one| self.builder.float(one));
        let ones = self.builder.vector(&ones);
        let ones = self.expand_texel(ones, key.buffer_format);
        self.builder.binary(BinaryOperator::Divide, texel, ones)
    }

    fn look_up_as(&mut self, binding: &TextureBinding, scalar: Scalar, request: &Request, ty: &Type) -> Value {
        let key = self.key.texture(binding.binding);
        let sampler = Sampler { scalar, shadow: binding.sampler.shadow && !key.skip_compare, ..binding.sampler };
        let call =
            ImageCall { binding: binding.binding, sampler, operation: request.operation, offset: request.offset };
        if let (ImageOperation::Sample(_) | ImageOperation::Gather, Some(coordinate)) =
            (request.operation, request.coordinate)
        {
            return self.sample(call, key, coordinate, request, ty);
        }
        let mut arguments: Vec<Value> = request.coordinate.iter().chain(&request.level).copied().collect();
        if sampler.dimension == Dimension::Rectangle {
            arguments.push(self.builder.number(Scalar::Int, 0));
        }
        let result = self.builder.call_placeholder(Placeholder::Image(call), &arguments, ty);
        if request.operation == ImageOperation::Fetch { self.expand_texel(result, key.buffer_format) } else { result }
    }

    /// The texel is (r, 0, 0, 1) or (r, g, 0, 1), so it has the constants that the format needs.
    fn expand_texel(&mut self, texel: Value, format: BufferFormat) -> Value {
        let indices = match format {
            BufferFormat::Plain => return texel,
            BufferFormat::Alpha => [2, 2, 2, 0],
            BufferFormat::Luminance => [0, 0, 0, 3],
            BufferFormat::LuminanceAlpha => [0, 0, 0, 1],
            BufferFormat::Intensity => [0; 4],
        };
        self.builder.swizzle(texel, &indices)
    }

    fn sample(
        &mut self,
        call: ImageCall,
        key: TextureKey,
        mut coordinate: Value,
        request: &Request,
        ty: &Type,
    ) -> Value {
        let mut level = request.level.clone();
        if call.sampler.dimension == Dimension::Rectangle {
            let size = self.base_size(call);
            let excess = self.builder.float(RECTANGLE_EXCESS);
            let scale = self.builder.divide(excess, size);
            coordinate = self.builder.multiply(coordinate, scale);
            if call.operation == ImageOperation::Sample(LevelOperands::Gradient) {
                level.iter_mut().for_each(|gradient| *gradient = self.builder.multiply(*gradient, scale));
            }
        }
        for axis in axes(key.clamp) {
            let component = self.builder.component(coordinate, axis);
            let clamped = self.builder.saturate(component);
            coordinate = self.builder.replace(coordinate, axis, clamped);
        }

        let reference = request.reference.filter(|_| call.sampler.shadow);
        let reference = reference.map(|depth| if key.clamp_reference { self.builder.saturate(depth) } else { depth });
        if call.operation == ImageOperation::Gather {
            let selector = reference.unwrap_or_else(|| self.builder.number(Scalar::Int, request.component.into()));
            let arguments: Vec<Value> = [coordinate, selector].into_iter().chain(level).collect();
            return self.builder.call_placeholder(Placeholder::Image(call), &arguments, ty);
        }
        let arguments: Vec<Value> = [coordinate].into_iter().chain(reference).chain(level).collect();
        let result_type = Type::vector(call.sampler.scalar, if call.sampler.shadow { 1 } else { 4 });
        let mut result = self.builder.call_placeholder(Placeholder::Image(call), &arguments, &result_type);
        if key.border != 0 {
            result = self.blend_border(call, key, coordinate, reference, result);
        }
        if request.reference.is_none() {
            return result;
        }
        let depth = self.builder.component(result, 0);
        self.spread_depth(depth, key.shadow_swizzle, ty.rows())
    }

    /// The size of the base level as floats, with the layers last.
    fn base_size(&mut self, call: ImageCall) -> Value {
        let query = Placeholder::Image(ImageCall { operation: ImageOperation::Size, offset: None, ..call });
        let level = self.builder.number(Scalar::Int, 0);
        let size =
            self.builder.call_placeholder(query, &[level], &Type::vector(Scalar::Int, call.sampler.coordinates()));
        self.builder.convert(size, Scalar::Float)
    }

    /// Mixes the border into `edge`, a lookup that clamped to the edge. The weights are those of the base level.
    fn blend_border(
        &mut self,
        call: ImageCall,
        key: TextureKey,
        coordinate: Value,
        reference: Option<Value>,
        edge: Value,
    ) -> Value {
        let size = self.base_size(call);
        let mut border = self.layer_uniform(LayerUniform::BorderColor(call.binding));
        let builder = &mut self.builder;
        if let Some(reference) = reference {
            // The comparison is taken to be the usual one, LEQUAL.
            let depth = builder.component(border, 0);
            let passes = builder.binary(BinaryOperator::LessEqual, reference, depth);
            border = builder.convert(passes, Scalar::Float);
        }
        let mut inside = builder.float(1.0);
        for axis in axes(key.border) {
            let (position, texels) = (builder.component(coordinate, axis), builder.component(size, axis));
            let mirrored = builder.scale(position, -1.0, 1.0);
            let margin = builder.math(MathFunction::Min, [position, mirrored]);
            let weight = if key.border_is_filtered {
                let margin = builder.multiply(margin, texels);
                let weight = builder.scale(margin, 1.0, 0.5);
                builder.saturate(weight)
            } else {
                let is_inside = builder.binary_number(BinaryOperator::GreaterEqual, margin, 0);
                builder.convert(is_inside, Scalar::Float)
            };
            inside = builder.multiply(inside, weight);
        }
        builder.math(MathFunction::Mix, [border, edge, inside])
    }

    fn spread_depth(&mut self, depth: Value, swizzle: ShadowSwizzle, size: u8) -> Value {
        use ShadowComponent::{One, Result, Zero};
        // The lookups of GLSL 1.30, which give one float, take the depth texture mode ALPHA for LUMINANCE.
        if size == 1 && swizzle.0 == [Zero, Zero, Zero, Result] {
            return depth;
        }
        let components: Vec<Value> = (swizzle.0.iter().take(size.into()))
            .map(|component| match component {
                Result => depth,
                Zero => self.builder.float(0.0),
                One => self.builder.float(1.0),
            })
            .collect();
        self.builder.vector(&components)
    }
}

fn axes(mask: u8) -> impl Iterator<Item = u8> {
    (0..3).filter(move |axis| mask & (1 << axis) != 0)
}
