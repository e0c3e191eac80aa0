//! The commands whose effect waits for a program's next link.

use tachylite_glsl::FeedbackMode;

use crate::enums::*;
use crate::error::{index_below, non_negative};
use crate::{ClientPtr, Context, Enum, Feature, GlError, Name, Result};

impl Context {
    pub fn program_parameter(&mut self, program: Name, pname: Enum, value: i32) -> Result<()> {
        let program = self.shared.programs.program(program)?;
        let state = &mut *program.state.lock();
        let setting = match pname {
            PROGRAM_BINARY_RETRIEVABLE_HINT if self.has(Feature::ProgramBinaryHint) => &mut state.retrievable,
            PROGRAM_SEPARABLE if self.has(Feature::SeparateShaders) => &mut state.settings.separable,
            _ => return Err(GlError::invalid_enum("pname", pname)),
        };
        if !matches!(value, 0 | 1) {
            return Err(GlError::invalid_value("value", "is neither GL_TRUE nor GL_FALSE"));
        }
        *setting = value == 1;
        state.has_new_separable |= pname == PROGRAM_SEPARABLE;
        Ok(())
    }

    pub fn bind_attrib_location(&mut self, program: Name, index: u32, name: &[u8]) -> Result<()> {
        let program = self.shared.programs.program(program)?;
        let name = user_name(name)?;
        index_below("index", index, self.shader_limits().vertex_attribs as usize)?;
        let bindings = &mut program.state.lock().settings.attribute_bindings;
        bindings.retain(|(other, _)| *other != name);
        bindings.push((name, index));
        Ok(())
    }

    pub fn bind_frag_data_location(&mut self, program: Name, color: u32, index: u32, name: &[u8]) -> Result<()> {
        let program = self.shared.programs.program(program)?;
        let name = user_name(name)?;
        let limits = self.shader_limits();
        let buffers = [limits.draw_buffers, limits.dual_source_draw_buffers][index_below("index", index, 2)?];
        index_below("colorNumber", color, buffers as usize)?;
        let bindings = &mut program.state.lock().settings.output_bindings;
        bindings.retain(|(other, ..)| *other != name);
        bindings.push((name, color, index));
        Ok(())
    }

    pub fn transform_feedback_varyings(
        &mut self,
        program: Name,
        count: i32,
        names: ClientPtr<ClientPtr>,
        buffer_mode: Enum,
    ) -> Result<()> {
        let program = self.shared.programs.program(program)?;
        let (mode, limit) = match buffer_mode {
            INTERLEAVED_ATTRIBS => (FeedbackMode::Interleaved, u32::MAX),
            SEPARATE_ATTRIBS => (FeedbackMode::Separate, self.shader_limits().feedback_separate_attribs),
            _ => return Err(GlError::invalid_enum("bufferMode", buffer_mode)),
        };
        if non_negative::<u32>("count", count)? > limit {
            return Err(GlError::invalid_value("count", format_args!("is more than the {limit} buffers")));
        }
        let names = names.strings(count, ClientPtr::NULL)?;
        self.check_buffer_marks(&names, mode)?;
        let settings = &mut program.state.lock().settings;
        settings.feedback_varyings = names.iter().map(|name| String::from_utf8_lossy(name).into_owned()).collect();
        settings.feedback_mode = mode;
        Ok(())
    }

    /// The names of ARB_transform_feedback3 that stand for no varying.
    fn check_buffer_marks(&self, names: &[Vec<u8>], mode: FeedbackMode) -> Result<()> {
        if !self.has(Feature::FeedbackStreams) {
            return Ok(());
        }
        let breaks = names.iter().filter(|name| *name == b"gl_NextBuffer").count();
        let is_gap = |name: &Vec<u8>| matches!(name.strip_prefix(b"gl_SkipComponents"), Some([b'1'..=b'4']));
        if mode == FeedbackMode::Separate && (breaks > 0 || names.iter().any(is_gap)) {
            return Err(GlError::invalid_operation("gl_NextBuffer and gl_SkipComponents need GL_INTERLEAVED_ATTRIBS"));
        }
        let buffers = self.shader_limits().feedback_buffers;
        if breaks >= buffers as usize {
            return Err(GlError::invalid_operation(format_args!("transform feedback has only {buffers} buffers")));
        }
        Ok(())
    }
}

fn user_name(name: &[u8]) -> Result<String> {
    if name.starts_with(b"gl_") {
        return Err(GlError::invalid_operation("names that start with gl_ are reserved"));
    }
    Ok(String::from_utf8_lossy(name).into_owned())
}
