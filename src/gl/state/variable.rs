//! A row of the state table.

use crate::enums::ENABLE_BIT;
use crate::{Bitfield, Context, Dirty, Enum, Feature, Result, Value};

/// Puts saved state back.
pub(crate) type Restore = Box<dyn FnOnce(&mut Context) + Send>;

/// One piece of state: how to query it, switch it and save it.
#[derive(Clone, Copy)]
pub(crate) struct Variable {
    pub(super) name: Enum,
    pub(super) feature: Feature,
    pub(super) read: Option<Read>,
    /// For what `glEnable` sets.
    pub(super) switch: Option<fn(&mut Context, bool) -> Result<()>>,
    /// For `glGetIntegeri_v` and its like.
    pub(super) read_indexed: Option<fn(&Context, u32) -> Result<Value>>,
    pub(super) save: Option<fn(&Context) -> Restore>,
    pub(super) groups: Bitfield,
    pub(super) client_groups: Bitfield,
    /// Marked when the variable is switched or restored.
    pub(super) dirty: Dirty,
}

#[derive(Clone, Copy)]
pub(super) enum Read {
    Plain(fn(&Context) -> Value),
    Fallible(fn(&mut Context) -> Result<Value>),
}

impl Variable {
    const BLANK: Self = Self {
        name: 0,
        feature: Feature::Common,
        read: None,
        switch: None,
        read_indexed: None,
        save: None,
        groups: 0,
        client_groups: 0,
        dirty: Dirty::empty(),
    };

    /// Something that can only be queried, such as a limit or a binding.
    pub const fn computed(name: Enum, read: fn(&Context) -> Value) -> Self {
        Self { name, read: Some(Read::Plain(read)), ..Self::BLANK }
    }

    /// Like `computed`, for a query that can fail or must bring something up to date.
    pub const fn checked(name: Enum, read: fn(&mut Context) -> Result<Value>) -> Self {
        Self { name, read: Some(Read::Fallible(read)), ..Self::BLANK }
    }

    /// State with one value for each index, and none without one.
    pub const fn indexed(name: Enum, read: fn(&Context, u32) -> Result<Value>) -> Self {
        Self { name, ..Self::BLANK }.also_indexed(read)
    }

    /// State that an attribute stack saves and `glGet` does not show, such as whole arrays and bound objects.
    pub const fn unnamed(save: fn(&Context) -> Restore) -> Self {
        Self::BLANK.saved_by(save)
    }

    pub const fn also_indexed(self, read: fn(&Context, u32) -> Result<Value>) -> Self {
        Self { read_indexed: Some(read), ..self }
    }

    /// Makes it a capability of `glEnable`, which also puts it in the enable group if it is saved.
    pub const fn switched_by(self, switch: fn(&mut Context, bool) -> Result<()>) -> Self {
        Self { switch: Some(switch), groups: self.groups | ENABLE_BIT, ..self }
    }

    pub const fn saved_by(self, save: fn(&Context) -> Restore) -> Self {
        Self { save: Some(save), ..self }
    }

    /// For a capability that no group of `glPushAttrib` has.
    pub const fn unsaved(self) -> Self {
        Self { save: None, ..self }
    }

    pub const fn needs(self, feature: Feature) -> Self {
        Self { feature, ..self }
    }

    pub const fn legacy(self) -> Self {
        self.needs(Feature::Legacy)
    }

    pub const fn desktop(self) -> Self {
        self.needs(Feature::Desktop)
    }

    /// The bits of `glPushAttrib` that save it, and what is dirty once it is switched or restored.
    pub const fn group(self, groups: Bitfield, dirty: Dirty) -> Self {
        Self { groups: self.groups | groups, dirty, ..self }
    }

    /// The same for `glPushClientAttrib`.
    pub const fn client_group(self, client_groups: Bitfield, dirty: Dirty) -> Self {
        Self { client_groups, dirty, ..self }
    }
}

/// A field of the context, or anything that can be cloned, for an attribute stack to save.
macro_rules! saved {
    ($($field:tt)+) => {
        |context| {
            let value = Clone::clone(&context.$($field)+);
            Box::new(move |context| context.$($field)+ = value)
        }
    };
}

/// A field of the context that is queried and saved as it is: `stored!(DEPTH_FUNC, pipeline.depth.function)`.
/// With `normalized` before the field, an integer query scales it as a colour.
macro_rules! stored {
    ($name:expr, normalized $($field:tt)+) => {
        $crate::state::Variable::computed($name, |context| $crate::Value::from(context.$($field)+).into_normalized())
            .saved_by($crate::state::saved!($($field)+))
    };
    ($name:expr, $($field:tt)+) => {
        $crate::state::Variable::computed($name, |context| context.$($field)+.into())
            .saved_by($crate::state::saved!($($field)+))
    };
}

/// A `bool` field of the context that `glEnable` sets.
macro_rules! switch {
    ($name:expr, $($field:tt)+) => {
        $crate::state::stored!($name, $($field)+).switched_by(|context, enabled| {
            context.$($field)+ = enabled;
            Ok(())
        })
    };
}

pub(crate) use {saved, stored, switch};
