//! Debug output and object labels: KHR_debug and ARB_debug_output (GL 4.6 §20).
//!
//! The front end never calls the program's callback. It queues each message as a [`DebugCall`], which the entry point
//! makes once the command has let go of the context. So a callback may call GL, and output is always synchronous.

mod filter;
mod label;

use std::collections::VecDeque;
use std::fmt::Display;
use std::sync::Arc;

use filter::{Filter, SEVERITIES, SOURCES, TYPES};

use crate::enums::*;
use crate::error::{non_negative, one_of};
use crate::state::Variable;
use crate::{ClientMut, ClientPtr, Context, ContextFlags, Enum, Feature, GlError, Result};

/// With the NUL.
const MAX_MESSAGE_LENGTH: usize = 4096;
const MAX_LOGGED_MESSAGES: usize = 128;
/// With the default group.
const MAX_GROUP_DEPTH: usize = 64;
/// A display list can raise errors without end, and the callback hears of them only when it is over.
const MAX_QUEUED_CALLS: usize = 1024;
const EXTERNAL_SOURCES: &[Enum] = &[DEBUG_SOURCE_APPLICATION, DEBUG_SOURCE_THIRD_PARTY];

#[derive(Clone)]
pub struct DebugMessage {
    pub source: Enum,
    pub kind: Enum,
    pub id: u32,
    pub severity: Enum,
    /// Ends in a NUL.
    pub text: Vec<u8>,
}

/// A call of the program's callback that is due.
pub struct DebugCall {
    /// The address of a `GLDEBUGPROC`, which is not null.
    pub callback: usize,
    pub user_parameter: usize,
    pub message: DebugMessage,
}

/// The slow paths that debug output warns of. The number is the message's id.
#[derive(Clone, Copy)]
pub(crate) enum SlowPath {
    ShaderVariant = 1,
    /// The host does part of a draw that the device cannot.
    EmulatedDraw = 2,
    /// A command waits for the device.
    Stall = 3,
    /// The host converts, decodes or encodes pixels one by one.
    Conversion = 4,
    /// A draw waits for the driver's compiler.
    Pipeline = 5,
}

struct Group {
    /// The message of its push, which its pop repeats.
    message: DebugMessage,
    /// The filter to go back to.
    outer_filter: Arc<Filter>,
}

#[derive(Default)]
pub(crate) struct Debug {
    is_enabled: bool,
    /// Only stored.
    is_synchronous: bool,
    callback: usize,
    user_parameter: usize,
    filter: Arc<Filter>,
    groups: Vec<Group>,
    log: VecDeque<DebugMessage>,
    calls: Vec<DebugCall>,
}

impl Debug {
    pub fn new(flags: ContextFlags) -> Self {
        Self { is_enabled: flags.contains(ContextFlags::DEBUG), ..Self::default() }
    }

    pub fn is_enabled(&self) -> bool {
        self.is_enabled
    }

    /// `glGetPointerv` for the callback and its parameter.
    pub fn pointer(&self, pname: Enum) -> Option<usize> {
        match pname {
            DEBUG_CALLBACK_FUNCTION => Some(self.callback),
            DEBUG_CALLBACK_USER_PARAM => Some(self.user_parameter),
            _ => None,
        }
    }

    /// The message's id is the error's code.
    pub fn report_error(&mut self, call: &str, error: &GlError) {
        self.report(
            DEBUG_SOURCE_API,
            DEBUG_TYPE_ERROR,
            error.code(),
            DEBUG_SEVERITY_HIGH,
            format_args!("{call}: {error}"),
        );
    }

    /// The info log of a compile or a link. The message's id is the shader's or program's name.
    pub fn report_compiler_log(&mut self, object: u32, succeeded: bool, log: &str) {
        let (kind, severity) =
            if succeeded { (DEBUG_TYPE_OTHER, DEBUG_SEVERITY_MEDIUM) } else { (DEBUG_TYPE_ERROR, DEBUG_SEVERITY_HIGH) };
        if !log.is_empty() {
            self.report(DEBUG_SOURCE_SHADER_COMPILER, kind, object, severity, log.trim_end());
        }
    }

    #[cold]
    pub fn report_slow_path(&mut self, path: SlowPath, text: impl Display) {
        log::debug!("{text}");
        self.report(DEBUG_SOURCE_API, DEBUG_TYPE_PERFORMANCE, path as u32, DEBUG_SEVERITY_LOW, text);
    }

    fn report(&mut self, source: Enum, kind: Enum, id: u32, severity: Enum, text: impl Display) {
        if self.is_enabled {
            self.emit(DebugMessage::new(source, kind, id, severity, text.to_string().as_bytes()));
        }
    }

    fn emit(&mut self, message: DebugMessage) {
        if !self.is_enabled || !self.filter.passes(message.source, message.kind, message.id, message.severity) {
            return;
        }
        if self.callback == 0 && self.log.len() < MAX_LOGGED_MESSAGES {
            self.log.push_back(message);
        } else if self.callback != 0 && self.calls.len() < MAX_QUEUED_CALLS {
            self.calls.push(DebugCall { callback: self.callback, user_parameter: self.user_parameter, message });
        }
    }
}

impl DebugMessage {
    fn new(source: Enum, kind: Enum, id: u32, severity: Enum, text: &[u8]) -> Self {
        Self { source, kind, id, severity, text: [&text[..text.len().min(MAX_MESSAGE_LENGTH - 1)], &[0]].concat() }
    }
}

impl Context {
    #[inline]
    pub fn has_debug_calls(&self) -> bool {
        !self.debug.calls.is_empty()
    }

    /// Runs a draw, and warns if it had to compile a pipeline.
    #[inline]
    pub(crate) fn watching_pipelines(&mut self, draw: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let before = self.debug.is_enabled.then(|| self.recorder.pipelines_compiled());
        let result = draw(self);
        if before.is_some_and(|before| self.recorder.pipelines_compiled() > before) {
            self.debug.report_slow_path(SlowPath::Pipeline, "a draw compiles a pipeline for its program and state");
        }
        result
    }

    pub fn take_debug_calls(&mut self) -> Vec<DebugCall> {
        std::mem::take(&mut self.debug.calls)
    }

    pub fn debug_message_callback(&mut self, callback: usize, user_parameter: ClientPtr) -> Result<()> {
        (self.debug.callback, self.debug.user_parameter) = (callback, user_parameter.address());
        Ok(())
    }

    pub fn debug_message_control(
        &mut self,
        source: Enum,
        kind: Enum,
        severity: Enum,
        ids: &[u32],
        enabled: bool,
    ) -> Result<()> {
        for (argument, value, allowed) in
            [("source", source, &SOURCES[..]), ("type", kind, &TYPES), ("severity", severity, &SEVERITIES)]
        {
            if value != DONT_CARE {
                one_of(argument, value, allowed)?;
            }
        }
        let filter = Arc::make_mut(&mut self.debug.filter);
        if ids.is_empty() {
            filter.set_matching(source, kind, severity, enabled);
        } else if source != DONT_CARE && kind != DONT_CARE && severity == DONT_CARE {
            filter.set_ids(source, kind, ids, enabled);
        } else {
            return Err(GlError::invalid_operation("ids need a source and a type, and no severity"));
        }
        Ok(())
    }

    pub fn debug_message_insert(
        &mut self,
        source: Enum,
        kind: Enum,
        id: u32,
        severity: Enum,
        length: i32,
        text: ClientPtr,
    ) -> Result<()> {
        one_of("source", source, EXTERNAL_SOURCES)?;
        one_of("type", kind, &TYPES)?;
        one_of("severity", severity, &SEVERITIES)?;
        self.debug.emit(DebugMessage::new(
            source,
            kind,
            id,
            severity,
            bounded_text(&text, length, MAX_MESSAGE_LENGTH)?,
        ));
        Ok(())
    }

    pub fn push_debug_group(&mut self, source: Enum, id: u32, length: i32, text: ClientPtr) -> Result<()> {
        one_of("source", source, EXTERNAL_SOURCES)?;
        let text = bounded_text(&text, length, MAX_MESSAGE_LENGTH)?;
        let debug = &mut self.debug;
        if debug.groups.len() + 1 == MAX_GROUP_DEPTH {
            return Err(GlError::new(STACK_OVERFLOW, "the debug group stack is full"));
        }
        let message = DebugMessage::new(source, DEBUG_TYPE_PUSH_GROUP, id, DEBUG_SEVERITY_NOTIFICATION, text);
        debug.groups.push(Group { message: message.clone(), outer_filter: debug.filter.clone() });
        debug.emit(message);
        Ok(())
    }

    pub fn pop_debug_group(&mut self) -> Result<()> {
        let group = self.debug.groups.pop().ok_or_else(|| GlError::new(STACK_UNDERFLOW, "no debug group is pushed"))?;
        self.debug.filter = group.outer_filter;
        self.debug.emit(DebugMessage { kind: DEBUG_TYPE_POP_GROUP, ..group.message });
        Ok(())
    }

    /// Any of the arrays may be null.
    pub fn get_debug_message_log(
        &mut self,
        count: u32,
        capacity: i32,
        sources: ClientMut<Enum>,
        kinds: ClientMut<Enum>,
        ids: ClientMut<u32>,
        severities: ClientMut<Enum>,
        lengths: ClientMut<i32>,
        texts: ClientMut,
    ) -> Result<u32> {
        let capacity = if texts.is_null() { usize::MAX } else { non_negative("bufSize", capacity)? };
        let (mut fetched, mut text) = (Vec::new(), Vec::new());
        let log = &mut self.debug.log;
        while fetched.len() < count as usize && log.front().is_some_and(|next| text.len() + next.text.len() <= capacity)
        {
            fetched.extend(log.pop_front().inspect(|message| text.extend_from_slice(&message.text)));
        }
        write_unless_null(sources, fetched.iter().map(|message| message.source))?;
        write_unless_null(kinds, fetched.iter().map(|message| message.kind))?;
        write_unless_null(ids, fetched.iter().map(|message| message.id))?;
        write_unless_null(severities, fetched.iter().map(|message| message.severity))?;
        write_unless_null(lengths, fetched.iter().map(|message| message.text.len() as i32))?;
        write_unless_null(texts, text.into_iter())?;
        Ok(fetched.len() as u32)
    }
}

fn write_unless_null<T: crate::Plain>(array: ClientMut<T>, values: impl Iterator<Item = T>) -> Result<()> {
    if array.is_null() { Ok(()) } else { array.write(0, &values.collect::<Vec<_>>()) }
}

/// A string that must leave room for its NUL in `limit` bytes. A length that is too great reads nothing.
fn bounded_text(text: &ClientPtr, length: i32, limit: usize) -> Result<&[u8]> {
    let length = usize::try_from(length).or_else(|_| text.until_nul().map(<[u8]>::len))?;
    if length >= limit {
        return Err(GlError::invalid_value(
            "the string",
            format_args!("has {length} bytes, but must have under {limit}"),
        ));
    }
    text.bytes(0, length)
}

/// The attribute stacks save none of these.
pub(crate) static STATE: &[Variable] = &[
    Variable::computed(DEBUG_OUTPUT, |context| context.debug.is_enabled.into())
        .switched_by(|context, enabled| {
            context.debug.is_enabled = enabled;
            Ok(())
        })
        .needs(Feature::Debug),
    Variable::computed(DEBUG_OUTPUT_SYNCHRONOUS, |context| context.debug.is_synchronous.into())
        .switched_by(|context, enabled| {
            context.debug.is_synchronous = enabled;
            Ok(())
        })
        .needs(Feature::Debug),
    Variable::computed(DEBUG_LOGGED_MESSAGES, |context| context.debug.log.len().into()).needs(Feature::Debug),
    Variable::computed(DEBUG_NEXT_LOGGED_MESSAGE_LENGTH, |context| {
        context.debug.log.front().map_or(0, |message| message.text.len()).into()
    })
    .needs(Feature::Debug),
    Variable::computed(DEBUG_GROUP_STACK_DEPTH, |context| (context.debug.groups.len() + 1).into())
        .needs(Feature::Debug),
    Variable::computed(MAX_DEBUG_MESSAGE_LENGTH, |_| MAX_MESSAGE_LENGTH.into()).needs(Feature::Debug),
    Variable::computed(MAX_DEBUG_LOGGED_MESSAGES, |_| MAX_LOGGED_MESSAGES.into()).needs(Feature::Debug),
    Variable::computed(MAX_DEBUG_GROUP_STACK_DEPTH, |_| MAX_GROUP_DEPTH.into()).needs(Feature::Debug),
    Variable::computed(MAX_LABEL_LENGTH, |_| label::MAX_LENGTH.into()).needs(Feature::Debug),
];
