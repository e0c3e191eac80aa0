//! Listing, choosing and describing configs and visuals (GLX 1.4 §3.3.3, §3.4.1).

use std::cmp::Reverse;
use std::ffi::c_int;

use tachylite_wsi::x11::XVisualInfo;
use tachylite_wsi::{Config, Drawable};

use super::END;
use super::display::{FbConfig, GlxDisplay, Screen};
use super::error::{GlxError, Request, Result, call};
use crate::tokens::glx::*;
use crate::window::boundary::{AttributeList, Output, allocate_for_caller, guard};
use crate::window::handles::Handle;
use crate::window::selection::{Attribute, Wish, attribute, value_of};
use crate::window::xlib::XlibDisplay;

const ATTRIBUTES: &[Attribute<Screen>] = &[
    attribute!(FBCONFIG_ID, Exact, DONT_CARE, |config, _| config.id as i32),
    attribute!(RENDER_TYPE, Mask, RGBA_BIT, |_, _| RGBA_BIT),
    attribute!(DRAWABLE_TYPE, Mask, WINDOW_BIT, |config, _| drawable_types(config)),
    attribute!(X_RENDERABLE, Exact, DONT_CARE, |config, _| config.displayable.into()),
    attribute!(X_VISUAL_TYPE, Exact, DONT_CARE, |config, _| visual_type(config)),
    attribute!(LEVEL, Exact, 0, |_, _| 0),
    attribute!(STEREO, Exact, 0, |_, _| 0),
    attribute!(AUX_BUFFERS, AtLeast, 0, |_, _| 0),
    attribute!(DOUBLEBUFFER, Exact, DONT_CARE, |config, _| config.double_buffered.into()),
    attribute!(BUFFER_SIZE, AtLeast, 0, |config, _| config.buffer_bits().into()),
    attribute!(RED_SIZE, AtLeast, 0, |config, _| config.color_bits[0].into()),
    attribute!(GREEN_SIZE, AtLeast, 0, |config, _| config.color_bits[1].into()),
    attribute!(BLUE_SIZE, AtLeast, 0, |config, _| config.color_bits[2].into()),
    attribute!(ALPHA_SIZE, AtLeast, 0, |config, _| config.color_bits[3].into()),
    attribute!(DEPTH_SIZE, AtLeast, 0, |config, _| config.depth_bits.into()),
    attribute!(STENCIL_SIZE, AtLeast, 0, |config, _| config.stencil_bits.into()),
    attribute!(ACCUM_RED_SIZE, AtLeast, 0, |config, _| config.accumulation_bits()[0].into()),
    attribute!(ACCUM_GREEN_SIZE, AtLeast, 0, |config, _| config.accumulation_bits()[1].into()),
    attribute!(ACCUM_BLUE_SIZE, AtLeast, 0, |config, _| config.accumulation_bits()[2].into()),
    attribute!(ACCUM_ALPHA_SIZE, AtLeast, 0, |config, _| config.accumulation_bits()[3].into()),
    attribute!(SAMPLE_BUFFERS, AtLeast, 0, |config, _| (config.samples > 0).into()),
    attribute!(SAMPLES, AtLeast, 0, |config, _| config.samples.into()),
    attribute!(FRAMEBUFFER_SRGB_CAPABLE_ARB, AtLeast, 0, |config, _| config.srgb.into()),
    attribute!(BIND_TO_TEXTURE_RGB_EXT, Exact, DONT_CARE, |config, _| config.displayable.into()),
    attribute!(BIND_TO_TEXTURE_RGBA_EXT, Exact, DONT_CARE, |config, _| (config.displayable && config.has_alpha())
        .into()),
    attribute!(BIND_TO_MIPMAP_TEXTURE_EXT, Exact, DONT_CARE, |config, _| config.displayable.into()),
    attribute!(BIND_TO_TEXTURE_TARGETS_EXT, Mask, 0, |config, _| texture_targets(config)),
    attribute!(Y_INVERTED_EXT, Exact, DONT_CARE, |_, _| 1),
    attribute!(CONFIG_CAVEAT, Exact, DONT_CARE, |_, _| NONE),
    attribute!(TRANSPARENT_TYPE, Exact, NONE, |_, _| NONE),
    attribute!(TRANSPARENT_INDEX_VALUE, Ignore, 0, |_, _| 0),
    attribute!(TRANSPARENT_RED_VALUE, Ignore, 0, |_, _| 0),
    attribute!(TRANSPARENT_GREEN_VALUE, Ignore, 0, |_, _| 0),
    attribute!(TRANSPARENT_BLUE_VALUE, Ignore, 0, |_, _| 0),
    attribute!(TRANSPARENT_ALPHA_VALUE, Ignore, 0, |_, _| 0),
    attribute!(MAX_PBUFFER_WIDTH, Ignore, 0, |_, screen| largest_size(screen)),
    attribute!(MAX_PBUFFER_HEIGHT, Ignore, 0, |_, screen| largest_size(screen)),
    attribute!(MAX_PBUFFER_PIXELS, Ignore, 0, |_, screen| largest_size(screen).pow(2)),
    attribute!(OPTIMAL_PBUFFER_WIDTH_SGIX, Ignore, 0, |_, _| 0),
    attribute!(OPTIMAL_PBUFFER_HEIGHT_SGIX, Ignore, 0, |_, _| 0),
    attribute!(VISUAL_ID, Ignore, 0, |config, _| config.visual.map_or(0, |visual| visual.id as i32)),
    attribute!(SCREEN, Ignore, 0, |_, screen| screen.number as i32),
    attribute!(USE_GL, Ignore, 0, |_, _| 1),
    attribute!(RGBA, Ignore, 0, |_, _| 1),
];

/// The status of a query that worked.
pub const SUCCESS: c_int = 0;

fn drawable_types(config: &Config) -> i32 {
    if config.displayable { WINDOW_BIT | PIXMAP_BIT | PBUFFER_BIT } else { PBUFFER_BIT }
}

fn texture_targets(config: &Config) -> i32 {
    if config.displayable { TEXTURE_2D_BIT_EXT | TEXTURE_RECTANGLE_BIT_EXT } else { 0 }
}

fn visual_type(config: &Config) -> i32 {
    config.visual.map_or(NONE, |visual| if visual.direct_color { DIRECT_COLOR } else { TRUE_COLOR })
}

fn largest_size(screen: &Screen) -> i32 {
    Drawable::largest_size(&screen.device) as i32
}

/// The configs that match, in the order of table 3.4.
fn choose(screen: &Screen, pairs: &[(i32, i32)]) -> Vec<Config> {
    // Programs pass other vendors' attributes without looking for the extension.
    for (token, _) in pairs.iter().filter(|(token, _)| ATTRIBUTES.iter().all(|known| known.token != *token)) {
        log::info!("ignoring the unknown config attribute {token:#x}");
    }
    // §3.3.3: the visual's type counts only for windows.
    let is_for_windows = Wish(pairs).get(DRAWABLE_TYPE).is_none_or(|types| types & WINDOW_BIT != 0);
    let ignored = (!is_for_windows).then_some((X_VISUAL_TYPE, DONT_CARE));
    let pairs = [pairs, ignored.as_slice()].concat();
    let wish = Wish(&pairs);
    let mut configs = wish.select(ATTRIBUTES, FBCONFIG_ID, &screen.configs, screen);
    configs.sort_by_key(|config| {
        let color = (wish.color_rank([RED_SIZE, GREEN_SIZE, BLUE_SIZE, ALPHA_SIZE], config), config.buffer_bits());
        let depth = (!wish.wants(DEPTH_SIZE) && config.depth_bits > 0, Reverse(config.depth_bits));
        (color, config.double_buffered, config.samples, depth, config.stencil_bits, config.id)
    });
    configs
}

fn list(
    display: XlibDisplay,
    screen: c_int,
    count: Output<c_int>,
    pick: impl FnOnce(&Screen) -> Vec<Config>,
) -> *mut Handle {
    let handles: Vec<Handle> = call(display, Request::GetFBConfigs, |display| {
        let screen = display.screen(screen)?;
        Ok(pick(screen).iter().map(|config| screen.handle(config)).collect())
    });
    count.set(handles.len() as c_int);
    allocate_for_caller(&handles)
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetFBConfigs(display: XlibDisplay, screen: c_int, count: Output<c_int>) -> *mut Handle {
    list(display, screen, count, |screen| screen.configs.clone())
}

#[unsafe(no_mangle)]
pub extern "C" fn glXChooseFBConfig(
    display: XlibDisplay,
    screen: c_int,
    attributes: AttributeList<c_int>,
    count: Output<c_int>,
) -> *mut Handle {
    list(display, screen, count, |screen| choose(screen, &attributes.pairs(END)))
}

#[unsafe(no_mangle)]
pub extern "C" fn glXChooseVisual(
    display: XlibDisplay,
    screen: c_int,
    attributes: AttributeList<c_int>,
) -> *mut XVisualInfo {
    call(display, Request::GetFBConfigs, |display| {
        let screen = display.screen(screen)?;
        let given: Vec<_> =
            attributes.each(END, |token| matches!(token, USE_GL | RGBA | DOUBLEBUFFER | STEREO)).collect();
        if !Wish(&given).wants(RGBA) {
            return Err(GlxError::quiet("colour index visuals are not supported"));
        }
        // §3.4.1: without the flag only single-buffered visuals count, and the buffer size is for colour indices.
        let pairs = [&[(DOUBLEBUFFER, 0)], &given[..], &[(BUFFER_SIZE, 0)]].concat();
        let best = choose(screen, &pairs).into_iter().next();
        Ok(best.map_or(std::ptr::null_mut(), |config| display.visual_info(screen, &config)))
    })
}

/// These queries return a status, and raise no X error.
fn describe(config: impl FnOnce() -> Result<FbConfig>, unknown: c_int, token: c_int, value: Output<c_int>) -> c_int {
    let Some(Ok(FbConfig { screen, config })) = guard(config) else { return unknown };
    value_of(ATTRIBUTES, token, &config, &screen).map_or(BAD_ATTRIBUTE, |found| {
        value.set(found);
        SUCCESS
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetFBConfigAttrib(_: XlibDisplay, config: Handle, token: c_int, value: Output<c_int>) -> c_int {
    describe(|| FbConfig::get(config), BAD_VISUAL, token, value)
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetConfig(
    display: XlibDisplay,
    visual: Option<&XVisualInfo>,
    token: c_int,
    value: Output<c_int>,
) -> c_int {
    // Any visual may be asked whether it supports GL.
    let unknown = if token == USE_GL { SUCCESS } else { BAD_VISUAL };
    if token == USE_GL {
        value.set(0);
    }
    describe(|| GlxDisplay::get(display)?.config_of_visual_info(visual), unknown, token, value)
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetVisualFromFBConfig(display: XlibDisplay, config: Handle) -> *mut XVisualInfo {
    call(display, Request::GetFBConfigs, |display| {
        Ok(FbConfig::get(config)
            .map_or(std::ptr::null_mut(), |found| display.visual_info(&found.screen, &found.config)))
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn glXGetFBConfigFromVisualSGIX(display: XlibDisplay, visual: Option<&XVisualInfo>) -> Handle {
    let config = call(display, Request::GetFBConfigs, |display| {
        Ok(display.config_of_visual_info(visual).map_or(0, |found| found.screen.handle(&found.config)))
    });
    crate::glvnd::adopt_config(display, config)
}
