//! Shader objects and their commands (GL 4.6 §7.1, §7.2).

use std::sync::Arc;

use parking_lot::Mutex;
use tachylite_glsl::Stage;

use super::compile::{Compilation, Source, Strings};
use super::namespace::{Object, OwnedName};
use super::resource_name::length_with_nul;
use super::types::SHADER_TYPES;
use crate::enums::*;
use crate::error::{non_negative, one_of};
use crate::{ClientMut, ClientPtr, Context, Enum, Feature, GlError, Name, Result, Value};

pub(super) struct Shader {
    pub name: OwnedName,
    pub stage: Stage,
    state: Mutex<ShaderState>,
}

#[derive(Default)]
struct ShaderState {
    strings: Option<Strings>,
    /// A new source does not touch it.
    compilation: Option<Compilation>,
}

impl Shader {
    pub fn compilation(&self) -> Option<Compilation> {
        self.state.lock().compilation.clone()
    }

    pub fn log(&self) -> String {
        self.compilation().map(|compilation| compilation.log().to_owned()).unwrap_or_default()
    }

    fn text(&self) -> Option<Vec<u8>> {
        self.state.lock().strings.as_ref().map(|strings| strings.concat())
    }
}

impl Context {
    pub fn create_shader(&mut self, kind: Enum) -> Result<Name> {
        let stage = self.stage_of_type(kind).ok_or_else(|| GlError::invalid_enum("type", kind))?;
        Ok(self
            .shared
            .programs
            .create(|name| Object::Shader(Arc::new(Shader { name, stage, state: Mutex::default() }))))
    }

    pub fn delete_shader(&mut self, shader: Name) -> Result<()> {
        if shader != 0 {
            self.shared.programs.delete(&self.shared.programs.shader(shader)?.name);
        }
        Ok(())
    }

    pub fn is_shader(&mut self, shader: Name) -> Result<bool> {
        Ok(matches!(self.shared.programs.find(shader), Some(Object::Shader(_))))
    }

    pub fn shader_source(
        &mut self,
        shader: Name,
        count: i32,
        strings: ClientPtr<ClientPtr>,
        lengths: ClientPtr<i32>,
    ) -> Result<()> {
        let shader = self.shared.programs.shader(shader)?;
        shader.state.lock().strings = Some(strings.strings(count, lengths)?.into());
        Ok(())
    }

    pub fn compile_shader(&mut self, shader: Name) -> Result<()> {
        let shader = self.shared.programs.shader(shader)?;
        let mut state = shader.state.lock();
        // A shader that never had a source stays uncompiled, while an empty source is a valid one.
        if let Some(strings) = state.strings.clone() {
            let source = Source { stage: shader.stage, strings, options: self.program.options.clone() };
            let compilation = state.compilation.insert(Compilation::start(source, self.program.compiler_threads));
            if self.debug.is_enabled() {
                self.debug.report_compiler_log(shader.name.number(), compilation.succeeded(), compilation.log());
            }
        }
        Ok(())
    }

    pub fn get_shader(&mut self, shader: Name, pname: Enum) -> Result<Value> {
        let shader = self.shared.programs.shader(shader)?;
        Ok(match pname {
            SHADER_TYPE => SHADER_TYPES[shader.stage as usize].into(),
            DELETE_STATUS => shader.name.is_deleted().into(),
            COMPILE_STATUS => shader.compilation().is_some_and(|compilation| compilation.succeeded()).into(),
            INFO_LOG_LENGTH => length_with_nul(shader.log().len()).into(),
            SHADER_SOURCE_LENGTH => shader.text().map_or(0, |text| text.len() + 1).into(),
            COMPLETION_STATUS_KHR if self.has(Feature::ParallelShaderCompile) => {
                shader.compilation().is_none_or(|compilation| compilation.is_finished()).into()
            }
            _ => return Err(GlError::invalid_enum("pname", pname)),
        })
    }

    pub fn get_shader_info_log(
        &mut self,
        shader: Name,
        capacity: i32,
        length: ClientMut<i32>,
        log: ClientMut,
    ) -> Result<()> {
        log.write_text(self.shared.programs.shader(shader)?.log().as_bytes(), capacity, length)
    }

    pub fn get_shader_source(
        &mut self,
        shader: Name,
        capacity: i32,
        length: ClientMut<i32>,
        source: ClientMut,
    ) -> Result<()> {
        source.write_text(&self.shared.programs.shader(shader)?.text().unwrap_or_default(), capacity, length)
    }

    /// There is no shader binary format, so every call fails.
    pub fn shader_binary(&mut self, shaders: &[Name], format: Enum, length: i32) -> Result<()> {
        non_negative::<usize>("length", length)?;
        shaders.iter().try_for_each(|&shader| self.shared.programs.shader(shader).map(drop))?;
        Err(GlError::invalid_enum("binaryformat", format))
    }

    /// The compiler keeps nothing between shaders that would be worth releasing.
    pub fn release_shader_compiler(&mut self) -> Result<()> {
        Ok(())
    }

    pub fn max_shader_compiler_threads(&mut self, count: u32) -> Result<()> {
        self.program.compiler_threads = count;
        Ok(())
    }

    /// Every precision is computed in 32 bits.
    pub fn get_shader_precision_format(
        &mut self,
        shader_type: Enum,
        precision_type: Enum,
        range: ClientMut<i32>,
        precision: ClientMut<i32>,
    ) -> Result<()> {
        one_of("shadertype", shader_type, &[VERTEX_SHADER, FRAGMENT_SHADER])?;
        let (exponents, bits) = match precision_type {
            LOW_FLOAT | MEDIUM_FLOAT | HIGH_FLOAT => ([127, 127], 23),
            LOW_INT | MEDIUM_INT | HIGH_INT => ([31, 30], 0),
            _ => return Err(GlError::invalid_enum("precisiontype", precision_type)),
        };
        if !range.is_null() {
            range.write(0, &exponents)?;
        }
        precision.write_optional(bits)
    }

    /// The stage of a shader type that this context has.
    pub(super) fn stage_of_type(&self, kind: Enum) -> Option<Stage> {
        Stage::ALL.into_iter().find(|&stage| SHADER_TYPES[stage as usize] == kind && self.has_stage(stage))
    }

    pub(super) fn has_stage(&self, stage: Stage) -> bool {
        match stage {
            Stage::Vertex | Stage::Fragment => true,
            Stage::Geometry => self.has(Feature::GeometryShaders),
            Stage::TessellationControl | Stage::TessellationEvaluation => self.has(Feature::Tessellation),
            Stage::Compute => false,
        }
    }
}
