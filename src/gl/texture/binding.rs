//! Texture names, units and bindings (GL 3.3 compatibility §3.9.1).

use std::sync::Arc;

use super::parameter::Parameters;
use super::sampled::ResolvedTexture;
use super::target::{ImageTarget, TARGET_COUNT};
use super::{SamplerObject, Texture, TextureTarget};
use crate::enums::*;
use crate::error::numbered;
use crate::limits::TEXTURE_UNITS;
use crate::pipeline::saturate;
use crate::state::Restore;
use crate::{ClientMut, Command, Context, Dirty, Enum, Feature, GlError, Name, Result};

#[derive(Clone, Default)]
pub(super) struct Unit {
    /// `None` is the context's default texture.
    bound: [Option<Arc<Texture>>; TARGET_COUNT],
    pub sampler: Option<Arc<SamplerObject>>,
    pub lod_bias: f32,
}

pub(crate) struct TextureUnits {
    pub(super) active: usize,
    /// Only as many as the program has touched, which keeps `glPushAttrib` and deleting cheap.
    pub(super) units: Vec<Unit>,
    defaults: [Arc<Texture>; TARGET_COUNT],
    proxies: [Arc<Texture>; TARGET_COUNT],
    pub(super) seamless_cube_map: bool,
    /// What incomplete textures sample as.
    pub(super) fallbacks: Vec<(tachylite_glsl::Sampler, ResolvedTexture)>,
}

impl Default for TextureUnits {
    fn default() -> Self {
        let nameless = || TextureTarget::ALL.map(|target| Texture::new(0, target));
        let (defaults, proxies) = (nameless(), nameless());
        Self {
            active: 0,
            units: vec![Unit::default()],
            defaults,
            proxies,
            seamless_cube_map: false,
            fallbacks: Vec::new(),
        }
    }
}

impl TextureUnits {
    pub(super) fn bound(&self, unit: usize, target: TextureTarget) -> &Arc<Texture> {
        let bound = self.units.get(unit).and_then(|unit| unit.bound[target as usize].as_ref());
        bound.unwrap_or(&self.defaults[target as usize])
    }

    pub(super) fn active_unit(&self) -> &Unit {
        &self.units[self.active]
    }

    pub(super) fn unit_mut(&mut self, unit: usize) -> &mut Unit {
        if unit >= self.units.len() {
            self.units.resize_with(unit + 1, Unit::default);
        }
        &mut self.units[unit]
    }
}

impl Context {
    pub fn active_texture(&mut self, texture: Enum) -> Result<()> {
        let unit = numbered("texture", texture, TEXTURE0, TEXTURE_UNITS)?;
        self.textures.unit_mut(unit);
        self.textures.active = unit;
        Ok(())
    }

    pub(crate) fn active_texture_unit(&self) -> usize {
        self.textures.active
    }

    pub(crate) fn unit_lod_bias(&self) -> f32 {
        self.textures.active_unit().lod_bias
    }

    pub(crate) fn set_unit_lod_bias(&mut self, bias: f32) {
        self.dirty.assign(Dirty::TEXTURES, &mut self.textures.units[self.textures.active].lod_bias, bias);
    }

    /// The texture that commands on `target` act on.
    pub(super) fn current_texture(&self, target: TextureTarget) -> Arc<Texture> {
        self.textures.bound(self.textures.active, target).clone()
    }

    pub(super) fn current_or_proxy(&self, target: ImageTarget) -> Arc<Texture> {
        match target.is_proxy {
            true => self.textures.proxies[target.target as usize].clone(),
            false => self.current_texture(target.target),
        }
    }

    pub(crate) fn texture_named(&self, name: Name) -> Option<Arc<Texture>> {
        self.shared.textures.lock().get(name).cloned()
    }

    pub fn gen_textures(&mut self, count: i32, names: ClientMut<Name>) -> Result<()> {
        self.shared.textures.lock().generate(count, names)
    }

    pub fn is_texture(&mut self, name: Name) -> Result<bool> {
        Ok(self.texture_named(name).is_some())
    }

    /// Old programs bind the same texture before every `glBegin`, so only a change ends the batch of vertices.
    pub fn bind_texture(&mut self, target: Enum, name: Name) -> Result<()> {
        let target = self.texture_target(target);
        let current = target.as_ref().map(|target| self.textures.bound(self.textures.active, *target));
        if current.is_ok_and(|current| current.name == name && !current.is_deleted()) && !self.immediate.is_inside() {
            return Ok(());
        }
        self.leave_vertices()?;
        self.flush_bitmaps_before(Command::BindTexture)?;
        let target = target?;
        let texture = (name != 0).then(|| self.texture_to_bind(target, name)).transpose()?;
        self.textures.units[self.textures.active].bound[target as usize] = texture;
        self.dirty |= Dirty::TEXTURES;
        Ok(())
    }

    fn texture_to_bind(&self, target: TextureTarget, name: Name) -> Result<Arc<Texture>> {
        let mut names = self.shared.textures.lock();
        if !self.has(Feature::OutsideCore) {
            names.check_reserved(name, "glGenTextures")?;
        }
        let texture = names.get_or_insert_with(name, || Texture::new(name, target));
        if texture.target != target {
            let first = Named(texture.target.enumerant());
            return Err(GlError::invalid_operation(format_args!("texture {name} was first bound to {first}")));
        }
        Ok(texture.clone())
    }

    pub fn delete_textures(&mut self, names: &[Name]) -> Result<()> {
        for &name in names {
            let Some(texture) = self.shared.textures.lock().remove(name) else { continue };
            texture.mark_deleted();
            for unit in &mut self.textures.units {
                if unit.bound[texture.target as usize].take_if(|bound| Arc::ptr_eq(bound, &texture)).is_some() {
                    self.dirty |= Dirty::TEXTURES;
                }
            }
            self.detach_texture(&texture);
        }
        Ok(())
    }

    pub fn prioritize_textures(&mut self, names: &[Name], priorities: &[f32]) -> Result<()> {
        for (&name, &priority) in names.iter().zip(priorities) {
            if let Some(texture) = self.texture_named(name) {
                texture.lock().parameters.priority = saturate(priority);
            }
        }
        Ok(())
    }

    /// Every texture is resident, and in that case GL leaves the program's array alone.
    pub fn are_textures_resident(&mut self, names: &[Name]) -> Result<bool> {
        match names.iter().find(|&&name| self.texture_named(name).is_none()) {
            Some(name) => Err(GlError::invalid_value("textures", format_args!("holds {name}, which is no texture"))),
            None => Ok(true),
        }
    }

    /// `GL_TEXTURE_BIT`: the active unit, each unit's bindings and bias, and the parameters of what is bound.
    pub(super) fn save_textures(&self) -> Restore {
        let (active, units) = (self.textures.active, self.textures.units.clone());
        let bound = units.iter().flat_map(|unit| unit.bound.iter().flatten()).chain(&self.textures.defaults);
        let parameters: Vec<(Arc<Texture>, Parameters)> =
            bound.map(|texture| (texture.clone(), texture.lock().parameters)).collect();
        Box::new(move |context| {
            let mut saved_units = units.into_iter();
            for unit in &mut context.textures.units {
                let saved = saved_units.next().unwrap_or_default();
                unit.bound = saved.bound.map(|bound| bound.filter(|texture| !texture.is_deleted()));
                unit.lod_bias = saved.lod_bias;
            }
            context.textures.active = active;
            for (texture, parameters) in parameters {
                context.set_parameters(&mut texture.lock(), parameters);
            }
        })
    }
}
