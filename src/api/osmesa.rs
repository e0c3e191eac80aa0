//! OSMesa: rendering into the program's own memory, with no window system.
//!
//! The context draws to a single-buffered drawable of 8 bits a channel, which `glFlush` and `glFinish` copy out.

#![allow(non_snake_case)]

use std::ffi::c_int;
use std::sync::Arc;

use parking_lot::Mutex;
use tachylite_format::Format;
use tachylite_gl::enums::{FLOAT, UNSIGNED_BYTE, UNSIGNED_SHORT, UNSIGNED_SHORT_5_6_5};
use tachylite_gl::{Api, ClientMut};
use tachylite_vulkan::Aspects;
use tachylite_wsi::{Drawable, Role};

use crate::window::binding::{self, Binding};
use crate::window::boundary::{self, AttributeList, Output, Procedure, Text, guard, procedure_named};
use crate::window::context::{RenderContext, Request, best_device};
use crate::window::handles::{Handle, Handles, NO_HANDLE};
use crate::window::selection::Wish;

const RGBA: c_int = 0x1908;
const RGB_565: c_int = 5;
const ROW_LENGTH: c_int = 0x10;
const Y_UP: c_int = 0x11;
const WIDTH: c_int = 0x20;
const HEIGHT: c_int = 0x21;
const FORMAT: c_int = 0x22;
const TYPE: c_int = 0x23;
const MAX_WIDTH: c_int = 0x24;
const MAX_HEIGHT: c_int = 0x25;
const DEPTH_BITS: c_int = 0x30;
const STENCIL_BITS: c_int = 0x31;
const ACCUM_BITS: c_int = 0x32;
const PROFILE: c_int = 0x33;
const CORE_PROFILE: c_int = 0x34;
const COMPAT_PROFILE: c_int = 0x35;
const MAJOR_VERSION: c_int = 0x36;
const MINOR_VERSION: c_int = 0x37;

/// For each format, the byte of a BGRA pixel that each of its channels comes from.
const FORMATS: [(c_int, &[usize]); 6] = [
    (RGBA, &[2, 1, 0, 3]),
    (1, &[0, 1, 2, 3]),
    (2, &[3, 2, 1, 0]),
    (0x1907, &[2, 1, 0]),
    (4, &[0, 1, 2]),
    (RGB_565, &[2, 1, 0]),
];

static CONTEXTS: Handles<OsMesaContext> = Handles::new();

struct OsMesaContext {
    context: Arc<RenderContext>,
    buffer: Arc<Mutex<Buffer>>,
    drawable: Mutex<Option<Arc<Drawable>>>,
    /// What `OSMesaGetDepthBuffer` last returned.
    depths: Mutex<Vec<u8>>,
}

/// The program's memory, and its layout.
#[derive(Clone, Copy, Default)]
struct Buffer {
    address: usize,
    format: c_int,
    channels: &'static [usize],
    kind: u32,
    size: [u32; 2],
    /// In pixels; 0 means the width.
    row_length: u32,
    y_up: bool,
    /// Only then may the memory be written.
    is_current: bool,
}

struct Current(Handle, Arc<OsMesaContext>);

impl Buffer {
    fn encode(&self, bgra: &[u8], row: &mut Vec<u8>) {
        let values = self.channels.iter().map(|channel| bgra[*channel]);
        match self.kind {
            UNSIGNED_BYTE => row.extend(values),
            UNSIGNED_SHORT => row.extend(values.flat_map(|value| [value; 2])),
            FLOAT => row.extend(values.flat_map(|value| (f32::from(value) / 255.0).to_ne_bytes())),
            _ => {
                let pack = |packed: u16, (value, bits): (u8, u8)| packed << bits | u16::from(value >> (8 - bits));
                row.extend(values.zip([5, 6, 5]).fold(0, pack).to_ne_bytes());
            }
        }
    }

    fn store(&self, frame: &[u8]) {
        if !self.is_current {
            return;
        }
        let [width, height] = self.size.map(|length| length as usize);
        let row_length = if self.row_length == 0 { width } else { self.row_length as usize };
        // SAFETY: the program gave this memory to `OSMesaMakeCurrent`, with the layout that we follow.
        let memory = unsafe { ClientMut::new(self.address as *mut u8) };
        let mut row = Vec::new();
        for (y, source) in frame.chunks_exact(width * 4).take(height).enumerate() {
            row.clear();
            source.chunks_exact(4).for_each(|pixel| self.encode(pixel, &mut row));
            let y = if self.y_up { y } else { height - 1 - y };
            _ = memory.write((y * row_length).saturating_mul(row.len() / width), &row);
        }
    }
}

fn create(attributes: &[(i32, i32)], share: Handle) -> Option<Handle> {
    let known = [FORMAT, DEPTH_BITS, STENCIL_BITS, ACCUM_BITS, PROFILE, MAJOR_VERSION, MINOR_VERSION];
    attributes.iter().all(|(token, value)| known.contains(token) && *value >= 0).then_some(())?;
    let given = |token, default| Wish(attributes).get(token).unwrap_or(default);
    let (format, channels) = FORMATS.into_iter().find(|(format, _)| *format == given(FORMAT, RGBA))?;
    let api = match given(PROFILE, COMPAT_PROFILE) {
        COMPAT_PROFILE => Api::Compatibility,
        CORE_PROFILE => Api::Core,
        _ => return None,
    };
    let request = Request { major: given(MAJOR_VERSION, 1), minor: given(MINOR_VERSION, 0), ..Request::new(api) };

    let device = best_device().ok()?;
    let alpha_bits = if channels.len() == 4 { 8 } else { 0 };
    let configs = tachylite_wsi::configs(&device, None).into_iter().filter(|config| {
        let has_depth = i32::from(config.depth_bits) >= given(DEPTH_BITS, 0).min(24);
        let has_stencil = i32::from(config.stencil_bits) >= given(STENCIL_BITS, 0).min(8);
        config.color_bits == [8, 8, 8, alpha_bits] && !config.double_buffered && has_depth && has_stencil
    });
    let config = configs.min_by_key(|config| (config.depth_bits, config.stencil_bits, config.id))?;
    let share = if share == NO_HANDLE { None } else { Some(CONTEXTS.get(share)?.context.clone()) };
    let context = RenderContext::new(&device, Some(config), request, share.as_deref());
    let context = Arc::new(context.inspect_err(|refusal| log::warn!("OSMesaCreateContext: {refusal}")).ok()?);
    let buffer = Arc::new(Mutex::new(Buffer { format, channels, y_up: true, ..Buffer::default() }));
    Some(CONTEXTS.add(OsMesaContext { context, buffer, drawable: Mutex::default(), depths: Mutex::default() }))
}

fn make_current(handle: Handle, address: usize, kind: u32, size: [u32; 2]) -> Option<()> {
    let object = CONTEXTS.get(handle)?;
    let old = *object.buffer.lock();
    let kinds: &[u32] =
        if old.format == RGB_565 { &[UNSIGNED_SHORT_5_6_5] } else { &[UNSIGNED_BYTE, UNSIGNED_SHORT, FLOAT] };
    (address != 0 && kinds.contains(&kind) && !size.contains(&0)).then_some(())?;
    let kept = object.drawable.lock().clone().filter(|_| size == old.size);
    let drawable = kept.or_else(|| {
        let buffer = object.buffer.clone();
        let sink = Box::new(move |frame: &[u8]| buffer.lock().store(frame));
        Drawable::in_memory(&object.context.device, object.context.config?, size, sink).ok().map(Arc::new)
    })?;
    // Programs free the old memory before they give the new, so what has not been flushed stays in the image.
    let previous = binding::names::<Current>();
    set_writable(previous.as_deref(), false);
    let names = Arc::new(Current(handle, object.clone()));
    let binding =
        Binding { context: object.context.clone(), drawables: Some([drawable.clone(), drawable.clone()]), names };
    binding.make_current().inspect_err(|_| set_writable(previous.as_deref(), true)).ok()?;
    *object.drawable.lock() = Some(drawable);
    *object.buffer.lock() = Buffer { address, kind, size, is_current: true, ..old };
    Some(())
}

fn set_writable(current: Option<&Current>, is_writable: bool) {
    current.inspect(|current| current.1.buffer.lock().is_current = is_writable);
}

fn succeeds(call: impl FnOnce() -> Option<()>) -> u8 {
    guard(call).flatten().is_some().into()
}

#[unsafe(no_mangle)]
extern "C" fn OSMesaCreateContextAttribs(attributes: AttributeList<c_int>, share: Handle) -> Handle {
    guard(|| create(&attributes.pairs(0), share)).flatten().unwrap_or(NO_HANDLE)
}

#[unsafe(no_mangle)]
extern "C" fn OSMesaCreateContextExt(
    format: c_int,
    depth: c_int,
    stencil: c_int,
    _accumulation: c_int,
    share: Handle,
) -> Handle {
    guard(|| create(&[(FORMAT, format), (DEPTH_BITS, depth), (STENCIL_BITS, stencil)], share))
        .flatten()
        .unwrap_or(NO_HANDLE)
}

#[unsafe(no_mangle)]
extern "C" fn OSMesaCreateContext(format: c_int, share: Handle) -> Handle {
    OSMesaCreateContextExt(format, 24, 8, 0, share)
}

#[unsafe(no_mangle)]
extern "C" fn OSMesaDestroyContext(context: Handle) {
    guard(|| {
        if OSMesaGetCurrentContext() == context {
            OSMesaMakeCurrent(NO_HANDLE, 0, 0, 0, 0);
        }
        CONTEXTS.remove(context);
    });
}

#[unsafe(no_mangle)]
extern "C" fn OSMesaMakeCurrent(context: Handle, address: usize, kind: u32, width: c_int, height: c_int) -> u8 {
    succeeds(|| {
        if (context, address) != (NO_HANDLE, 0) {
            return make_current(context, address, kind, [width.try_into().ok()?, height.try_into().ok()?]);
        }
        let current = binding::names::<Current>();
        set_writable(current.as_deref(), false);
        current.inspect(|_| binding::release());
        Some(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn OSMesaGetCurrentContext() -> Handle {
    guard(binding::names::<Current>).flatten().map_or(NO_HANDLE, |current| current.0)
}

#[unsafe(no_mangle)]
extern "C" fn OSMesaPixelStore(token: c_int, value: c_int) {
    succeeds(|| {
        let current = binding::names::<Current>()?;
        match token {
            ROW_LENGTH => current.1.buffer.lock().row_length = value.try_into().ok()?,
            Y_UP => current.1.buffer.lock().y_up = value != 0,
            _ => log::warn!("OSMesaPixelStore: there is no mode {token:#x}"),
        }
        Some(())
    });
}

#[unsafe(no_mangle)]
extern "C" fn OSMesaGetIntegerv(token: c_int, value: Output<c_int>) {
    succeeds(|| {
        let buffer = || binding::names::<Current>().map(|current| *current.1.buffer.lock());
        value.set(match token {
            MAX_WIDTH | MAX_HEIGHT => Drawable::largest_size(&*best_device().ok()?) as c_int,
            WIDTH => buffer()?.size[0] as c_int,
            HEIGHT => buffer()?.size[1] as c_int,
            FORMAT => buffer()?.format,
            TYPE => buffer()?.kind as c_int,
            ROW_LENGTH => buffer()?.row_length as c_int,
            Y_UP => buffer()?.y_up.into(),
            _ => return None,
        });
        Some(())
    });
}

#[unsafe(no_mangle)]
extern "C" fn OSMesaGetColorBuffer(
    context: Handle,
    width: Output<c_int>,
    height: Output<c_int>,
    format: Output<c_int>,
    address: Output<usize>,
) -> u8 {
    succeeds(|| {
        let buffer = *CONTEXTS.get(context)?.buffer.lock();
        width.set(buffer.size[0] as c_int);
        height.set(buffer.size[1] as c_int);
        format.set(buffer.format);
        address.set(buffer.address);
        (buffer.address != 0).then_some(())
    })
}

/// The depths are a copy, bottom row first: 16 bits, or 24 in the low bits of 32.
#[unsafe(no_mangle)]
extern "C" fn OSMesaGetDepthBuffer(
    context: Handle,
    width: Output<c_int>,
    height: Output<c_int>,
    value_bytes: Output<c_int>,
    address: Output<*const u8>,
) -> u8 {
    succeeds(|| {
        let object = CONTEXTS.get(context)?;
        let drawable = object.drawable.lock().clone()?;
        let read = binding::record(&drawable, |recorder| {
            let image = drawable.image(Role::DepthStencil, recorder)?;
            Ok((*image.description(), recorder.read_image(&image, &image.whole_level(0), Aspects::DEPTH)?.to_vec()))
        });
        let (image, mut depths) = read.ok()?;
        if image.format != Format::D16Unorm {
            let is_float = matches!(image.format, Format::D32Sfloat | Format::D32SfloatS8Uint);
            for depth in depths.as_chunks_mut().0 {
                let bits = u32::from_ne_bytes(*depth);
                let scaled = (f64::from(f32::from_bits(bits)) * f64::from(0xff_ffff)).round() as u32;
                *depth = if is_float { scaled } else { bits & 0xff_ffff }.to_ne_bytes();
            }
        }
        width.set(image.width as c_int);
        height.set(image.height as c_int);
        value_bytes.set(if image.format == Format::D16Unorm { 2 } else { 4 });
        address.set(depths.as_ptr());
        *object.depths.lock() = depths;
        Some(())
    })
}

/// Colours have 8 bits, so they are clamped whatever is asked.
#[unsafe(no_mangle)]
extern "C" fn OSMesaColorClamp(_enable: u8) {}

#[unsafe(no_mangle)]
extern "C" fn OSMesaPostprocess(_context: Handle, _filter: Text, _strength: u32) {
    guard(|| log::warn!("OSMesaPostprocess: there are no filters"));
}

#[unsafe(no_mangle)]
extern "C" fn OSMesaGetProcAddress(name: Text) -> Procedure {
    boundary::procedure(&name)
}

pub fn procedure(name: &str) -> Option<Procedure> {
    procedure_named!(name;
        OSMesaColorClamp, OSMesaCreateContext, OSMesaCreateContextAttribs, OSMesaCreateContextExt, OSMesaDestroyContext,
        OSMesaGetColorBuffer, OSMesaGetCurrentContext, OSMesaGetDepthBuffer, OSMesaGetIntegerv, OSMesaGetProcAddress,
        OSMesaMakeCurrent, OSMesaPixelStore, OSMesaPostprocess,
    )
}
