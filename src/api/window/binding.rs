//! The calling thread's context and drawables. GLX and EGL share the one binding, so each replaces the other's.

use std::any::Any;
use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::sync::Arc;

use tachylite_gl::{Context, ContextFlags, Surface};
use tachylite_vulkan::Recorder;
use tachylite_wsi::{Drawable, Error, Result};

use super::context::RenderContext;
use super::surface::DrawableSurface;
use crate::current::{self, Busy};

#[derive(Clone)]
pub struct Binding {
    pub context: Arc<RenderContext>,
    /// To draw to, and to read from.
    pub drawables: Option<[Arc<Drawable>; 2]>,
    /// The handles by which GLX or EGL knows these.
    pub names: Arc<dyn Any + Send + Sync>,
}

thread_local! {
    /// It has no destructor, so that it still works under `atexit`. A thread that ends calls `release`.
    static BINDING: ManuallyDrop<RefCell<Option<Binding>>> = const { ManuallyDrop::new(RefCell::new(None)) };
}

pub fn get() -> Option<Binding> {
    BINDING.with(|binding| binding.borrow().clone())
}

/// The current handles, if the API whose type they have made the binding.
pub fn names<T: Any + Send + Sync>() -> Option<Arc<T>> {
    BINDING.with(|binding| binding.borrow().as_ref()?.names.clone().downcast().ok())
}

impl Binding {
    /// Changes nothing if another thread has the context.
    pub fn make_current(self) -> std::result::Result<(), Busy> {
        let previous = get();
        if !previous.as_ref().is_some_and(|previous| previous.is_same_as(&self)) {
            previous.iter().for_each(Self::detach);
            if let Err(busy) = self.context.handle.make_current() {
                previous.iter().for_each(Self::attach);
                return Err(busy);
            }
            self.attach();
        }
        BINDING.with(|binding| binding.replace(Some(self)));
        Ok(())
    }

    fn is_same_as(&self, other: &Self) -> bool {
        let addresses = |binding: &Self| binding.drawables.as_ref().map(|pair| pair.each_ref().map(Arc::as_ptr));
        Arc::ptr_eq(&self.context, &other.context) && addresses(self) == addresses(other)
    }

    fn attach(&self) {
        self.drawables.iter().flatten().for_each(|drawable| drawable.invalidate());
        let surface = |drawable| Arc::new(DrawableSurface(drawable)) as Arc<dyn Surface>;
        let surfaces = self.drawables.clone().map(|[draw, read]| {
            let read = (!Arc::ptr_eq(&draw, &read)).then(|| surface(read));
            let draw = surface(draw);
            [draw.clone(), read.unwrap_or(draw)]
        });
        run("MakeCurrent", |context| context.set_surfaces(surfaces));
    }

    fn detach(&self) {
        if !self.context.request.flags.contains(ContextFlags::NO_FLUSH_ON_RELEASE) {
            run("MakeCurrent", Context::flush);
        }
        run("MakeCurrent", |context| context.set_surfaces(None));
    }

    /// Has GL see what the window system has done to the drawables.
    pub fn catch_up_with_window_system(&self) {
        // A pixmap is about to be read back, so it must hold what we drew.
        run("WaitNative", Context::flush);
        self.drawables.iter().flatten().for_each(|drawable| drawable.invalidate());
    }

    /// Waits until everything drawn so far is in the window system's hands.
    pub fn wait_for_drawing(&self) -> Result<()> {
        run("WaitGL", Context::finish);
        self.drawables.as_ref().map_or(Ok(()), |[draw, _]| draw.finish_showing())
    }
}

/// Leaves the calling thread with no context.
pub fn release() {
    let previous = BINDING.with(|binding| binding.take());
    previous.iter().for_each(Binding::detach);
    current::release();
}

/// Has the current context do something for the window system. A failure is a GL error.
pub fn run(name: &'static str, command: impl FnOnce(&mut Context) -> tachylite_gl::Result<()>) {
    current::with_context(|context| command(context).unwrap_or_else(|error| context.raise(name, &error)));
}

/// Records work on a drawable, after all that this thread has drawn. It needs no current context.
pub fn record<T>(drawable: &Drawable, work: impl FnOnce(&mut Recorder) -> Result<T>) -> Result<T> {
    if !get().is_some_and(|binding| Arc::ptr_eq(&binding.context.device, drawable.device())) {
        return work(&mut Recorder::new(drawable.device())?);
    }
    run("SwapBuffers", Context::before_swap);
    current::with_context(|context| work(context.recorder()))
        .unwrap_or(Err(Error::Device(tachylite_vulkan::Error::DeviceLost)))
}

/// What `glXSwapBuffers` and `eglSwapBuffers` do.
pub fn swap(drawable: &Drawable) -> Result<()> {
    if !drawable.can_swap() {
        run("SwapBuffers", Context::flush);
        return Ok(());
    }
    record(drawable, |recorder| drawable.swap(recorder))
}
