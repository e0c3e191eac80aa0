//! Matches configs against a program's attributes, by a table of rules (GLX 1.4 table 3.4, EGL 1.5 table 3.4).

use std::cmp::Reverse;

use tachylite_wsi::Config;

/// The same in GLX and EGL.
pub const DONT_CARE: i32 = -1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Match {
    AtLeast,
    Exact,
    /// Every bit that is asked for is set.
    Mask,
    /// The attribute may be given, but selects nothing.
    Ignore,
}

/// One attribute of a config. `Place` is whatever else its value depends on, such as the screen.
pub struct Attribute<Place> {
    pub token: i32,
    pub name: &'static str,
    pub rule: Match,
    /// What is asked for when the program says nothing.
    pub default: i32,
    pub value: fn(&Config, &Place) -> i32,
}

/// A row of a table of [`Attribute`]s: the token, the rule, the default and the value.
macro_rules! attribute {
    ($token:ident, $rule:ident, $default:expr, $value:expr) => {
        $crate::window::selection::Attribute {
            token: $token,
            name: stringify!($token),
            rule: $crate::window::selection::Match::$rule,
            default: $default,
            value: $value,
        }
    };
}
pub(crate) use attribute;

pub fn value_of<Place>(table: &[Attribute<Place>], token: i32, config: &Config, place: &Place) -> Option<i32> {
    table.iter().find(|attribute| attribute.token == token).map(|attribute| (attribute.value)(config, place))
}

/// The attributes that a program gave. Of two with one name, the later counts.
pub struct Wish<'a>(pub &'a [(i32, i32)]);

impl Wish<'_> {
    pub fn get(&self, token: i32) -> Option<i32> {
        self.0.iter().rev().find(|(name, _)| *name == token).map(|(_, value)| *value)
    }

    pub fn wants(&self, token: i32) -> bool {
        self.get(token).is_some_and(|value| value > 0)
    }

    /// Sorts deeper colour first, counting only the channels that were asked for.
    pub fn color_rank(&self, channels: [i32; 4], config: &Config) -> Reverse<u8> {
        Reverse(
            channels.iter().zip(config.color_bits).filter(|(token, _)| self.wants(**token)).map(|(_, bits)| bits).sum(),
        )
    }

    /// The configs that match. If one is asked for by `id_token`, nothing else counts.
    pub fn select<Place>(
        &self,
        table: &[Attribute<Place>],
        id_token: i32,
        configs: &[Config],
        place: &Place,
    ) -> Vec<Config> {
        let by_id = self.get(id_token).is_some_and(|id| id != DONT_CARE);
        let mut left = configs.to_vec();
        for attribute in table.iter().filter(|attribute| !by_id || attribute.token == id_token) {
            let wanted = self.get(attribute.token).unwrap_or(attribute.default);
            left.retain(|config| {
                let value = (attribute.value)(config, place);
                match attribute.rule {
                    _ if wanted == DONT_CARE => true,
                    Match::AtLeast => value >= wanted,
                    Match::Exact => value == wanted,
                    Match::Mask => value & wanted == wanted,
                    Match::Ignore => true,
                }
            });
            if left.is_empty() {
                log::warn!("no config matches: {} = {wanted} ({wanted:#x}) ruled out the last of them", attribute.name);
                break;
            }
        }
        left
    }
}
