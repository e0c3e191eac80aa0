//! Listing, choosing and describing configs (EGL 1.5 §3.4).

use tachylite_wsi::{Config, Drawable};

use super::Boolean;
use super::display::Session;
use super::error::{Result, answer, attempt, bad_attribute, error, fail, unknown_attribute};
use super::platform::Connection;
use crate::tokens::egl::*;
use crate::window::boundary::{AttributeList, Output};
use crate::window::handles::Handle;
use crate::window::selection::{Attribute, Match, Wish, attribute, value_of};

/// X's number for the class of all our visuals.
const TRUE_COLOR: i32 = 4;

const ATTRIBUTES: &[Attribute<Session>] = &[
    attribute!(CONFIG_ID, Exact, DONT_CARE, |config, _| config.id as i32),
    attribute!(SURFACE_TYPE, Mask, WINDOW_BIT, surface_types),
    attribute!(RENDERABLE_TYPE, Mask, OPENGL_ES_BIT, |_, session| session.renderable_types),
    attribute!(CONFORMANT, Mask, 0, |_, session| session.renderable_types),
    attribute!(COLOR_BUFFER_TYPE, Exact, RGB_BUFFER, |_, _| RGB_BUFFER),
    attribute!(LEVEL, Exact, 0, |_, _| 0),
    attribute!(BUFFER_SIZE, AtLeast, 0, |config, _| config.buffer_bits().into()),
    attribute!(RED_SIZE, AtLeast, 0, |config, _| config.color_bits[0].into()),
    attribute!(GREEN_SIZE, AtLeast, 0, |config, _| config.color_bits[1].into()),
    attribute!(BLUE_SIZE, AtLeast, 0, |config, _| config.color_bits[2].into()),
    attribute!(ALPHA_SIZE, AtLeast, 0, |config, _| config.color_bits[3].into()),
    attribute!(LUMINANCE_SIZE, AtLeast, 0, |_, _| 0),
    attribute!(ALPHA_MASK_SIZE, AtLeast, 0, |_, _| 0),
    attribute!(DEPTH_SIZE, AtLeast, 0, |config, _| config.depth_bits.into()),
    attribute!(STENCIL_SIZE, AtLeast, 0, |config, _| config.stencil_bits.into()),
    attribute!(SAMPLE_BUFFERS, AtLeast, 0, |config, _| (config.samples > 0).into()),
    attribute!(SAMPLES, AtLeast, 0, |config, _| config.samples.into()),
    attribute!(BIND_TO_TEXTURE_RGB, Exact, DONT_CARE, |_, _| TRUE),
    attribute!(BIND_TO_TEXTURE_RGBA, Exact, DONT_CARE, |config, _| config.has_alpha().into()),
    attribute!(CONFIG_CAVEAT, Exact, DONT_CARE, |_, _| NONE),
    attribute!(MIN_SWAP_INTERVAL, Exact, DONT_CARE, |_, _| 0),
    attribute!(MAX_SWAP_INTERVAL, Exact, DONT_CARE, |_, _| 1),
    attribute!(NATIVE_RENDERABLE, Exact, DONT_CARE, |config, _| config.visual.is_some().into()),
    attribute!(NATIVE_VISUAL_TYPE, Exact, DONT_CARE, |config, _| config.visual.map_or(NONE, |_| TRUE_COLOR)),
    attribute!(NATIVE_VISUAL_ID, Ignore, 0, |config, _| config.visual.map_or(0, |visual| visual.id as i32)),
    attribute!(TRANSPARENT_TYPE, Exact, NONE, |_, _| NONE),
    attribute!(TRANSPARENT_RED_VALUE, Ignore, 0, |_, _| 0),
    attribute!(TRANSPARENT_GREEN_VALUE, Ignore, 0, |_, _| 0),
    attribute!(TRANSPARENT_BLUE_VALUE, Ignore, 0, |_, _| 0),
    attribute!(MAX_PBUFFER_WIDTH, Ignore, 0, |_, session| largest_size(session)),
    attribute!(MAX_PBUFFER_HEIGHT, Ignore, 0, |_, session| largest_size(session)),
    attribute!(MAX_PBUFFER_PIXELS, Ignore, 0, |_, session| largest_size(session).pow(2)),
];

pub fn surface_types(config: &Config, session: &Session) -> i32 {
    let native = match session.connection {
        Connection::X11 { .. } if config.displayable => WINDOW_BIT | PIXMAP_BIT,
        Connection::Wayland(_) if config.displayable => WINDOW_BIT,
        _ => 0,
    };
    native | PBUFFER_BIT | SWAP_BEHAVIOR_PRESERVED_BIT
}

fn largest_size(session: &Session) -> i32 {
    Drawable::largest_size(&session.device) as i32
}

fn check(token: i32, value: i32) -> Result<()> {
    let rule = ATTRIBUTES.iter().find(|attribute| attribute.token == token).map(|attribute| attribute.rule);
    let is_valid = match token {
        LEVEL | MATCH_NATIVE_PIXMAP => value != DONT_CARE,
        _ if rule.is_none() => return unknown_attribute(token),
        _ if value == DONT_CARE => true,
        COLOR_BUFFER_TYPE => matches!(value, RGB_BUFFER | LUMINANCE_BUFFER),
        CONFIG_CAVEAT => matches!(value, NONE | SLOW_CONFIG | NON_CONFORMANT_CONFIG),
        TRANSPARENT_TYPE => matches!(value, NONE | TRANSPARENT_RGB),
        BIND_TO_TEXTURE_RGB | BIND_TO_TEXTURE_RGBA | NATIVE_RENDERABLE => matches!(value, TRUE | FALSE),
        _ => value >= 0 || rule == Some(Match::Ignore),
    };
    if is_valid { Ok(()) } else { bad_attribute(token, value) }
}

/// The configs that match, in the order of §3.4.1.2.
fn choose(session: &Session, pairs: &[(i32, i32)]) -> Result<Vec<Config>> {
    // §3.4.1: the visual's type counts only for windows, and only where there are visuals.
    let has_visuals = matches!(session.connection, Connection::X11 { .. });
    let is_for_windows = Wish(pairs).get(SURFACE_TYPE).is_none_or(|types| types & WINDOW_BIT != 0);
    let ignored = (!has_visuals || !is_for_windows).then_some((NATIVE_VISUAL_TYPE, DONT_CARE));
    let pairs = [pairs, ignored.as_slice()].concat();
    let wish = Wish(&pairs);
    let mut configs = wish.select(ATTRIBUTES, CONFIG_ID, &session.configs, session);
    if let Some(pixmap) = wish.get(MATCH_NATIVE_PIXMAP).filter(|pixmap| *pixmap != NONE) {
        let depth = match &session.connection {
            Connection::X11 { display, .. } => display.geometry(pixmap as u32).ok().map(|geometry| geometry.depth),
            _ => None,
        };
        let depth = depth.ok_or_else(|| error(BAD_NATIVE_PIXMAP, "there is no such pixmap"))?;
        configs.retain(|config| config.visual.is_some_and(|visual| visual.depth == depth));
    }
    configs.sort_by_key(|config| {
        let color = (wish.color_rank([RED_SIZE, GREEN_SIZE, BLUE_SIZE, ALPHA_SIZE], config), config.buffer_bits());
        (color, config.samples, config.depth_bits, config.stencil_bits, config.id)
    });
    Ok(configs)
}

fn give(configs: &[Config], found: Output<Handle>, room: i32, count: Output<i32>) -> Result<()> {
    if count.is_null() {
        return fail(BAD_PARAMETER, "num_config is null");
    }
    let handles: Vec<Handle> = configs.iter().map(|config| config.id as Handle).collect();
    count.set(found.fill_up_to(room, &handles));
    Ok(())
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetConfigs(display: Handle, found: Output<Handle>, room: i32, count: Output<i32>) -> Boolean {
    attempt("eglGetConfigs", || give(&Session::get(display)?.configs, found, room, count))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglChooseConfig(
    display: Handle,
    attributes: AttributeList<i32>,
    found: Output<Handle>,
    room: i32,
    count: Output<i32>,
) -> Boolean {
    attempt("eglChooseConfig", || {
        let session = Session::get(display)?;
        give(&choose(&session, &attributes.checked_pairs(NONE, check)?)?, found, room, count)
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetConfigAttrib(display: Handle, config: Handle, token: i32, value: Output<i32>) -> Boolean {
    attempt("eglGetConfigAttrib", || {
        let session = Session::get(display)?;
        let found = value_of(ATTRIBUTES, token, &session.config(config)?, &session);
        found.map_or_else(|| unknown_attribute(token), |found| answer(value, found))
    })
}
