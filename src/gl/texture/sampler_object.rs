//! Sampler objects, which override the sampling parameters of a unit's textures (GL 3.3 §3.8.2).

use std::sync::Arc;

use parking_lot::Mutex;

use super::sampler::{BorderType, SamplerState};
use crate::error::index_below;
use crate::limits::TEXTURE_UNITS;
use crate::{ClientMut, Context, Dirty, Enum, GlError, Name, Result, Value};

pub(crate) struct SamplerObject {
    pub name: Name,
    pub(super) state: Mutex<SamplerState>,
}

impl Context {
    /// A generated name is a sampler at once, with no need to bind it.
    pub(crate) fn sampler_named(&self, name: Name) -> Option<Arc<SamplerObject>> {
        let mut names = self.shared.samplers.lock();
        let create = || Arc::new(SamplerObject { name, state: Mutex::default() });
        names.is_reserved(name).then(|| names.get_or_insert_with(name, create).clone())
    }

    fn sampler(&self, name: Name) -> Result<Arc<SamplerObject>> {
        self.sampler_named(name).ok_or_else(|| GlError::invalid_operation(format_args!("{name} is not a sampler")))
    }

    pub fn gen_samplers(&mut self, count: i32, names: ClientMut<Name>) -> Result<()> {
        self.shared.samplers.lock().generate(count, names)
    }

    pub fn is_sampler(&mut self, name: Name) -> Result<bool> {
        Ok(self.shared.samplers.lock().is_reserved(name))
    }

    pub fn delete_samplers(&mut self, names: &[Name]) -> Result<()> {
        for &name in names {
            let Some(sampler) = self.shared.samplers.lock().remove(name) else { continue };
            for unit in &mut self.textures.units {
                if unit.sampler.take_if(|bound| Arc::ptr_eq(bound, &sampler)).is_some() {
                    self.dirty |= Dirty::TEXTURES;
                }
            }
        }
        Ok(())
    }

    pub fn bind_sampler(&mut self, unit: u32, name: Name) -> Result<()> {
        let unit = index_below("unit", unit, TEXTURE_UNITS)?;
        let sampler = (name != 0).then(|| self.sampler(name)).transpose()?;
        let bound = &mut self.textures.unit_mut(unit).sampler;
        if bound.as_ref().map(Arc::as_ptr) != sampler.as_ref().map(Arc::as_ptr) {
            *bound = sampler;
            self.dirty |= Dirty::TEXTURES;
        }
        Ok(())
    }

    pub fn sampler_parameter(&mut self, name: Name, pname: Enum, value: &Value, border: BorderType) -> Result<()> {
        let sampler = self.sampler(name)?;
        let mut state = sampler.state.lock();
        let before = *state;
        self.set_sampler_state(&mut state, pname, value, border)?;
        if *state != before {
            self.object_changed(Dirty::TEXTURES);
        }
        Ok(())
    }

    pub fn get_sampler_parameter(&mut self, name: Name, pname: Enum, border: BorderType) -> Result<Value> {
        let state = *self.sampler(name)?.state.lock();
        self.get_sampler_state(&state, pname, border)
    }
}
