//! What a program can ask about framebuffers and their attachments (GL 4.6 §9.2.3, §9.8).

use tachylite_format::Kind;

use super::attach::{Attached, Point, color_attachment_index};
use super::{Role, SurfaceBuffer, Visual};
use crate::enums::*;
use crate::state::Variable;
use crate::texture::{BaseFormat, ImageFormat, TextureTarget};
use crate::{Context, Enum, Feature, GlError, Result, Value};

/// The positions of depth and stencil in [`Components::bits`], after red, green, blue and alpha.
const DEPTH_SLOT: usize = 4;
const STENCIL_SLOT: usize = 5;

/// The format of an attachment, as the program is told of it.
#[derive(Default)]
struct Components {
    bits: [u8; 6],
    kind: Enum,
    is_srgb: bool,
}

impl From<ImageFormat> for Components {
    fn from(format: ImageFormat) -> Self {
        let [red, green, blue, alpha] = format.color_bits();
        let bits = [red, green, blue, alpha, format.depth_bits(), format.stencil_bits()];
        Self { bits, kind: format.component_type(), is_srgb: format.is_srgb() }
    }
}

fn visual_bits(visual: &Visual) -> [u8; 6] {
    let [red, green, blue, alpha] = visual.color_bits;
    [red, green, blue, alpha, visual.depth_bits, visual.stencil_bits]
}

impl Context {
    pub fn get_framebuffer_attachment_parameter(
        &mut self,
        target: Enum,
        attachment: Enum,
        pname: Enum,
    ) -> Result<Value> {
        let role = self.framebuffer_role(target)?;
        let answer = if self.framebuffers.bound(role).is_default() {
            self.window_parameter(role, attachment, pname)
        } else {
            self.object_parameter(role, self.attachment_point(attachment)?, pname)
        };
        answer.map(Value::from)
    }

    fn window_parameter(&mut self, role: Role, attachment: Enum, pname: Enum) -> Result<u32> {
        let surface = self.framebuffers.binding(role).surface.clone();
        let visual = surface.as_ref().map(|surface| surface.visual()).unwrap_or_default();
        let (point, exists) = match attachment {
            _ if self.is_es2() => return Err(GlError::invalid_operation("no framebuffer object is bound")),
            DEPTH => (Point::Depth, visual.depth_bits != 0),
            STENCIL => (Point::Stencil, visual.stencil_bits != 0),
            BACK if self.is_es() => (Point::Color(0), true),
            FRONT | FRONT_LEFT if !self.is_es() => (Point::Color(0), true),
            BACK | BACK_LEFT if !self.is_es() => (Point::Color(0), visual.double_buffered),
            FRONT_RIGHT | BACK_RIGHT | AUX0..=AUX3 if !self.is_es() => (Point::Color(0), false),
            _ if self.is_es() => {
                return Err(GlError::invalid_operation("the default framebuffer has no attachments"));
            }
            _ => return Err(GlError::invalid_enum("attachment", attachment)),
        };
        let Some(surface) = surface.filter(|_| exists) else { return self.empty_parameter(pname) };
        if pname == FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE {
            return Ok(FRAMEBUFFER_DEFAULT);
        }
        let mut components = Components { bits: visual_bits(&visual), kind: UNSIGNED_NORMALIZED, is_srgb: false };
        if point == Point::Color(0) {
            let which = if visual.double_buffered { SurfaceBuffer::Back } else { SurfaceBuffer::Front };
            surface.refresh(&mut self.recorder)?;
            components.is_srgb = surface.image(which, &mut self.recorder)?.description().format.is_srgb();
            components.bits[DEPTH_SLOT..].fill(0);
        } else {
            components.bits[..DEPTH_SLOT].fill(0);
        }
        self.component_parameter(point, &components, pname)
    }

    fn object_parameter(&mut self, role: Role, point: Point, pname: Enum) -> Result<u32> {
        let [attached, stencil] = [point, Point::Stencil].map(|point| self.attached(role, point));
        if point == Point::DepthStencil && attached != stencil {
            return Err(GlError::invalid_operation("depth and stencil have different attachments"));
        }
        let Some(attached) = attached else { return self.empty_parameter(pname) };
        match (&attached, pname) {
            (Attached::Renderbuffer(_), FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) => Ok(RENDERBUFFER),
            (Attached::Renderbuffer(renderbuffer), FRAMEBUFFER_ATTACHMENT_OBJECT_NAME) => Ok(renderbuffer.name),
            (Attached::Renderbuffer(_), FRAMEBUFFER_ATTACHMENT_LAYERED) if self.has(Feature::GeometryShaders) => Ok(0),
            (Attached::Texture { .. }, FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) => Ok(TEXTURE),
            (Attached::Texture { texture, .. }, FRAMEBUFFER_ATTACHMENT_OBJECT_NAME) => Ok(texture.name),
            (Attached::Texture { level, .. }, FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL) => Ok(*level),
            (Attached::Texture { texture, layer, .. }, FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE) => {
                let face = layer.filter(|_| texture.target == TextureTarget::Cube);
                Ok(face.map_or(NONE, |face| TEXTURE_CUBE_MAP_POSITIVE_X + face))
            }
            (Attached::Texture { texture, layer, .. }, FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER)
                if self.has(Feature::Texture3D) =>
            {
                Ok(layer.filter(|_| texture.target != TextureTarget::Cube).unwrap_or(0))
            }
            (Attached::Texture { layer, .. }, FRAMEBUFFER_ATTACHMENT_LAYERED) if self.has(Feature::GeometryShaders) => {
                Ok(layer.is_none().into())
            }
            _ => {
                let components = self.attached_components(&attached)?;
                self.component_parameter(point, &components, pname)
            }
        }
    }

    /// For an attachment point with nothing at it.
    fn empty_parameter(&self, pname: Enum) -> Result<u32> {
        match pname {
            FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE => Ok(NONE),
            _ if self.is_es2() => Err(GlError::invalid_enum("pname", pname)),
            FRAMEBUFFER_ATTACHMENT_OBJECT_NAME => Ok(0),
            FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL..=FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER
            | FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING..=FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE
            | FRAMEBUFFER_ATTACHMENT_LAYERED => Err(GlError::invalid_operation("nothing is attached there")),
            _ => Err(GlError::invalid_enum("pname", pname)),
        }
    }

    fn component_parameter(&self, point: Point, components: &Components, pname: Enum) -> Result<u32> {
        match pname {
            FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING if self.has(Feature::SrgbTextures) => {
                Ok(if components.is_srgb { SRGB } else { LINEAR })
            }
            _ if self.is_es2() => Err(GlError::invalid_enum("pname", pname)),
            FRAMEBUFFER_ATTACHMENT_RED_SIZE..=FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE => {
                Ok(components.bits[(pname - FRAMEBUFFER_ATTACHMENT_RED_SIZE) as usize].into())
            }
            FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE => match point {
                Point::DepthStencil => Err(GlError::invalid_operation("depth and stencil have different types")),
                Point::Stencil if components.kind != NONE => {
                    Ok(if self.has(Feature::Legacy) { INDEX } else { UNSIGNED_INT })
                }
                _ => Ok(components.kind),
            },
            _ => Err(GlError::invalid_enum("pname", pname)),
        }
    }

    fn attached(&self, role: Role, point: Point) -> Option<Attached> {
        self.framebuffers.bound(role).state.lock().attached[point.index()].clone()
    }

    fn attached_components(&mut self, attached: &Attached) -> Result<Components> {
        let format = match attached {
            Attached::Renderbuffer(renderbuffer) => renderbuffer.format(),
            Attached::Texture { texture, level, layer } => {
                self.texture_attachment(texture, *level, layer.or(Some(0)))?.map(|image| image.format)
            }
        };
        Ok(format.map(Components::from).unwrap_or_default())
    }

    /// The bits of one component of the draw framebuffer, whether it is complete or not.
    fn framebuffer_bits(&mut self, component: usize) -> Result<Value> {
        if let Some(visual) = self.bound_visual() {
            return Ok(visual_bits(&visual)[component].into());
        }
        let selected = self.framebuffers.bound(Role::Draw).state.lock().draw_buffers[0];
        let point = match component {
            DEPTH_SLOT => Point::Depth,
            STENCIL_SLOT => Point::Stencil,
            _ => Point::Color(color_attachment_index(selected).unwrap_or(0)),
        };
        let components = self.attached(Role::Draw, point).map(|attached| self.attached_components(&attached));
        Ok(components.transpose()?.unwrap_or_default().bits[component].into())
    }

    /// Which components of the first draw buffer can be negative.
    fn signed_components(&mut self) -> Result<Value> {
        let format = self.resolution(Role::Draw)?.ok().and_then(|resolved| Some(resolved.colors[0].as_ref()?.format));
        let signed = format.filter(|format| {
            matches!(format.kind(), Kind::Snorm | Kind::Sint | Kind::Float) && format.sized() != R11F_G11F_B10F
        });
        let components = signed.map_or([false; 4], |format| match format.base {
            BaseFormat::Intensity | BaseFormat::LuminanceAlpha => [true; 4],
            BaseFormat::Luminance => [true, true, true, false],
            _ => format.color_bits().map(|bits| bits != 0),
        });
        Ok(components.into())
    }

    /// The draw surface's visual, unless a framebuffer object is bound instead.
    fn bound_visual(&self) -> Option<Visual> {
        self.framebuffers.visual(Role::Draw).filter(|_| self.framebuffers.bound(Role::Draw).is_default())
    }
}

const fn bits_row<const COMPONENT: usize>(name: Enum) -> Variable {
    Variable::checked(name, |context| context.framebuffer_bits(COMPONENT)).needs(Feature::OutsideCore)
}

const fn accumulation_row<const COMPONENT: usize>(name: Enum) -> Variable {
    Variable::computed(name, |context| context.bound_visual().unwrap_or_default().accumulation_bits[COMPONENT].into())
        .legacy()
}

pub(crate) static STATE: &[Variable] = &[
    Variable::computed(DRAW_FRAMEBUFFER_BINDING, |context| context.framebuffers.bound(Role::Draw).name.into()),
    Variable::computed(READ_FRAMEBUFFER_BINDING, |context| context.framebuffers.bound(Role::Read).name.into())
        .needs(Feature::FramebufferBlit),
    Variable::computed(RENDERBUFFER_BINDING, |context| {
        context.framebuffers.renderbuffer.as_ref().map_or(0, |renderbuffer| renderbuffer.name).into()
    }),
    Variable::computed(MAX_RENDERBUFFER_SIZE, |context| context.max_renderbuffer_size().into()),
    Variable::checked(IMPLEMENTATION_COLOR_READ_FORMAT, |context| Ok(context.implementation_read_format()?.0.into()))
        .needs(Feature::Es2Compatibility),
    Variable::checked(IMPLEMENTATION_COLOR_READ_TYPE, |context| Ok(context.implementation_read_format()?.1.into()))
        .needs(Feature::Es2Compatibility),
    bits_row::<0>(RED_BITS),
    bits_row::<1>(GREEN_BITS),
    bits_row::<2>(BLUE_BITS),
    bits_row::<3>(ALPHA_BITS),
    bits_row::<DEPTH_SLOT>(DEPTH_BITS),
    bits_row::<STENCIL_SLOT>(STENCIL_BITS),
    accumulation_row::<0>(ACCUM_RED_BITS),
    accumulation_row::<1>(ACCUM_GREEN_BITS),
    accumulation_row::<2>(ACCUM_BLUE_BITS),
    accumulation_row::<3>(ACCUM_ALPHA_BITS),
    Variable::computed(DOUBLEBUFFER, |context| context.bound_visual().unwrap_or_default().double_buffered.into())
        .desktop(),
    Variable::computed(STEREO, |_| false.into()).desktop(),
    Variable::computed(RGBA_MODE, |_| true.into()).legacy(),
    Variable::computed(INDEX_MODE, |_| false.into()).legacy(),
    Variable::computed(INDEX_BITS, |_| 0.into()).legacy(),
    Variable::computed(AUX_BUFFERS, |_| 0.into()).legacy(),
    Variable::checked(RGBA_SIGNED_COMPONENTS_EXT, Context::signed_components).desktop(),
    Variable::checked(FRAMEBUFFER_SRGB_CAPABLE_EXT, |context| {
        let resolved = context.resolution(Role::Draw)?;
        Ok(resolved.is_ok_and(|resolved| resolved.colors.iter().flatten().any(|color| color.format.is_srgb())).into())
    })
    .needs(Feature::FramebufferSrgb),
];
