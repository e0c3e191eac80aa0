//! What GLX keeps for each X display and screen.

use std::collections::BTreeMap;
use std::ffi::c_int;
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;
use tachylite_vulkan::Device;
use tachylite_wsi::Config;
use tachylite_wsi::x11::{self, ExtensionCodes, XVisualInfo};

use super::drawable::GlxDrawable;
use super::error::{Code, GlxError, Result};
use crate::window::context::best_device;
use crate::window::handles::{self, Handle, Handles};
use crate::window::xlib::XlibDisplay;

static DISPLAYS: Handles<GlxDisplay> = Handles::new();
/// The screens whose configs have been listed, by their first config's handle. A config may be used with any
/// connection to its server.
static SCREENS: Mutex<BTreeMap<Handle, Arc<Screen>>> = Mutex::new(BTreeMap::new());

/// For a server without GLX: the last numbers, which no extension is likely to have.
const SPARE_CODES: ExtensionCodes = ExtensionCodes { opcode: 255, first_event: 126, first_error: 242 };

pub struct GlxDisplay {
    pub address: Handle,
    pub x11: Arc<x11::Display>,
    pub codes: ExtensionCodes,
    /// By X resource id.
    pub drawables: Handles<GlxDrawable>,
    screens: Vec<OnceLock<Arc<Screen>>>,
}

pub struct Screen {
    pub number: usize,
    pub device: Arc<Device>,
    pub configs: Vec<Config>,
    first_handle: Handle,
    /// The config that each visual last stood for, which matters where configs have to share visuals.
    meanings: Mutex<BTreeMap<u32, Config>>,
}

/// What a `GLXFBConfig` names.
#[derive(Clone)]
pub struct FbConfig {
    pub screen: Arc<Screen>,
    pub config: Config,
}

impl GlxDisplay {
    pub fn get(display: XlibDisplay) -> tachylite_wsi::Result<Arc<Self>> {
        if let Some(known) = Self::find(display.address()) {
            return Ok(known);
        }
        let x11 = display.connection()?;
        let codes = x11.extension("GLX").unwrap_or(SPARE_CODES);
        let screens = x11.screens().iter().map(|_| OnceLock::new()).collect();
        let new = Self { address: display.address(), x11, codes, drawables: Handles::new(), screens };
        Ok(DISPLAYS.get_or_set(display.address(), new))
    }

    pub fn find(address: Handle) -> Option<Arc<Self>> {
        DISPLAYS.get(address)
    }

    pub fn screen(&self, number: c_int) -> Result<&Arc<Screen>> {
        let number = usize::try_from(number).ok().filter(|number| *number < self.screens.len());
        let number = number.ok_or_else(|| GlxError::quiet("the display has no such screen"))?;
        let device = best_device().map_err(GlxError::quiet)?;
        Ok(self.screens[number].get_or_init(|| {
            let configs = tachylite_wsi::configs(&device, Some(&self.x11.screens()[number]));
            let first_handle = handles::reserve(configs.len());
            let screen = Arc::new(Screen { number, device, configs, first_handle, meanings: Mutex::default() });
            SCREENS.lock().insert(first_handle, screen.clone());
            screen
        }))
    }

    /// The config that a visual stands for. One that has none of its own gets the most general.
    pub fn config_of_visual(&self, screen: c_int, visual: u32) -> Result<FbConfig> {
        let screen = self.screen(screen)?;
        let visual = self.x11.screens()[screen.number].visual(visual);
        let visual = visual.ok_or_else(|| Code::Value.because("the visual is neither TrueColor nor DirectColor"))?;
        let own = screen.configs.iter().find(|config| config.visual == Some(visual)).copied();
        let general = screen.configs.first().map(|config| Config { visual: Some(visual), ..*config });
        let config = screen.meanings.lock().get(&visual.id).copied().or(own).or(general);
        Ok(FbConfig { screen: screen.clone(), config: config.ok_or_else(|| GlxError::quiet("there are no configs"))? })
    }

    pub fn config_of_visual_info(&self, info: Option<&XVisualInfo>) -> Result<FbConfig> {
        let info = info.ok_or_else(|| Code::Value.because("the visual is null"))?;
        self.config_of_visual(info.screen, info.visual_id as u32)
    }

    /// The config's visual for the program to free, or null. From now on the visual stands for this config.
    pub fn visual_info(&self, screen: &Screen, config: &Config) -> *mut XVisualInfo {
        let Some(visual) = config.visual else { return std::ptr::null_mut() };
        screen.meanings.lock().insert(visual.id, *config);
        self.x11.visual_info(screen.number, visual.id)
    }
}

impl Screen {
    pub fn handle(&self, config: &Config) -> Handle {
        self.first_handle + config.id as usize - 1
    }
}

impl FbConfig {
    pub fn get(handle: Handle) -> Result<Self> {
        let screens = SCREENS.lock();
        let found = screens.range(..=handle).next_back().and_then(|(first, screen)| {
            Some(Self { config: *screen.configs.get(handle - first)?, screen: screen.clone() })
        });
        found.ok_or_else(|| Code::GlxFbConfig.because("the config is not one of ours"))
    }
}

/// Called as the program closes a display, whose drawables and configs go with it.
pub fn forget_display(address: Handle) {
    let Some(display) = DISPLAYS.remove(address) else { return };
    for screen in display.screens.iter().filter_map(OnceLock::get) {
        SCREENS.lock().remove(&screen.first_handle);
    }
}
