//! Shows frames by copying them to the X server: for CPU devices, pixmaps, and devices that cannot present.
//!
//! The device copies each frame into host memory: where it can, straight into a segment that the server maps. A thread
//! then waits for the copy, flips it unless the device has, and tells the server. So the program records the next
//! frame meanwhile, and its last frame is shown although it makes no further call.

use std::collections::VecDeque;
use std::ptr::NonNull;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;
use std::{mem, ptr, slice, thread};

use tachylite_vulkan::{Buffer, BufferKind, Device, Fence, Image, Recorder, spawn_worker};

use super::Canvas;
use super::exit_guard::{ExitGuard, Ticket};
use super::segment::Segment;
use crate::{Error, Result};

/// One being shown and one being drawn; more would only add latency.
const FRAMES_IN_FLIGHT: usize = 2;
/// A program that has grabbed the server stalls our connection. It loses frames, but does not hang.
const SERVER_PATIENCE: Duration = Duration::from_secs(2);

pub(crate) struct Presenter {
    canvas: Arc<Canvas>,
    share_memory: bool,
    to_show: Sender<(Frame, Fence, Ticket)>,
    shown: Receiver<Frame>,
    /// The copies of the frames that the thread has, oldest first.
    in_flight: VecDeque<Fence>,
    /// Frames that the thread has given back, oldest first.
    idle: VecDeque<Frame>,
}

/// Host memory for one frame's BGRA rows.
struct Frame {
    size: [u16; 2],
    /// The bottom row comes first, until the frame is shown.
    needs_flip: bool,
    buffer: Buffer,
    segment: Option<Arc<Segment>>,
    /// Whether `buffer` is the segment itself.
    imported: bool,
}

impl Presenter {
    pub fn new(canvas: Canvas, share_memory: bool) -> Result<Self> {
        let canvas = Arc::new(canvas);
        let (to_show, queue) = channel();
        let (give_back, shown) = channel();
        let target = canvas.clone();
        let show_all = move || show_frames(&target, &queue, &give_back);
        let spawned = spawn_worker(thread::Builder::new().name("tachylite-show".into()), show_all);
        spawned.map_err(|_| Error::Device(tachylite_vulkan::Error::OutOfMemory))?;
        let share_memory = share_memory && canvas.visual.layout.is_bgra();
        Ok(Self { canvas, share_memory, to_show, shown, in_flight: VecDeque::new(), idle: VecDeque::new() })
    }

    pub fn present(&mut self, recorder: &mut Recorder, image: &Image) -> Result<()> {
        if self.in_flight.len() >= FRAMES_IN_FLIGHT {
            recorder.flush()?;
            if !self.take_back_oldest()? {
                return Ok(());
            }
        }
        let size = [image.description().width as u16, image.description().height as u16];
        let mut frame = match self.idle.pop_front().filter(|frame| frame.size == size) {
            Some(frame) => frame,
            None => self.new_frame(recorder.device(), size)?,
        };
        frame.needs_flip = recorder.leaves_flipping_to_host(image);
        let read = if frame.needs_flip { Recorder::read_frame_as_stored } else { Recorder::read_frame };
        let copied = read(recorder, image, &frame.buffer)?;
        self.to_show.send((frame, copied.clone(), ExitGuard::ticket())).map_err(|_| Error::Closed)?;
        self.in_flight.push_back(copied);
        Ok(())
    }

    /// Waits until the server has every frame.
    pub fn finish(&mut self) -> Result<()> {
        while !self.in_flight.is_empty() && self.take_back_oldest()? {}
        Ok(())
    }

    /// The pixels of the frame that was presented last, if it has this size.
    pub fn last_frame(&mut self, size: [u32; 2]) -> Option<&[u8]> {
        self.finish().ok()?;
        self.idle
            .back()
            .filter(|frame| self.in_flight.is_empty() && frame.size.map(u32::from) == size)
            .map(Frame::pixels)
    }

    fn take_back_oldest(&mut self) -> Result<bool> {
        // The device may take as long as it needs; only the server's time is bounded.
        self.in_flight[0].wait(Duration::MAX)?;
        let Ok(frame) = self.shown.recv_timeout(SERVER_PATIENCE) else {
            log::warn!("the X server is not taking frames");
            return Ok(false);
        };
        self.in_flight.pop_front();
        self.idle.push_back(frame);
        Ok(true)
    }

    fn new_frame(&mut self, device: &Arc<Device>, size: [u16; 2]) -> Result<Frame> {
        let length = Frame::length(size);
        let segment = self.share_memory.then(|| Segment::new(&self.canvas.connection, length)).flatten().map(Arc::new);
        self.share_memory = segment.is_some();
        let import = segment.as_ref().and_then(|segment| {
            // SAFETY: the mapping is page-aligned, and the buffer holds the segment, which keeps it.
            unsafe { Buffer::import(device, segment.address, segment.length, Box::new(segment.clone())) }.ok()
        });
        let imported = import.is_some();
        let buffer = import.map_or_else(|| Buffer::new(device, length as u64, BufferKind::Persistent), Ok)?;
        log::debug!("a {size:?} frame for X: shared memory {}, written by the device {imported}", self.share_memory);
        Ok(Frame { size, needs_flip: false, buffer, segment, imported })
    }
}

impl Drop for Presenter {
    fn drop(&mut self) {
        _ = self.finish();
    }
}

impl Frame {
    fn length([width, height]: [u16; 2]) -> usize {
        usize::from(width) * usize::from(height) * 4
    }

    fn address(&self) -> Option<NonNull<u8>> {
        let shared = self.segment.as_ref().filter(|_| self.imported).map(|segment| segment.address);
        shared.or_else(|| self.buffer.mapping())
    }

    /// Only for a frame whose copy has finished.
    fn pixels(&self) -> &[u8] {
        let Some(address) = self.address() else { return &[] };
        // SAFETY: the mapping has at least this length and lives as long as the frame. The device writes to it only
        // while the frame is on its way to the thread.
        unsafe { slice::from_raw_parts(address.as_ptr(), Self::length(self.size)) }
    }

    /// Likewise.
    fn flip(&mut self) {
        let Some(address) = self.address() else { return };
        // SAFETY: as in `pixels`. The frame is borrowed whole, and the server has finished with what it showed last.
        let pixels = unsafe { slice::from_raw_parts_mut(address.as_ptr(), Self::length(self.size)) };
        let mut rows = pixels.chunks_exact_mut(Self::length([self.size[0].max(1), 1]));
        while let (Some(first), Some(last)) = (rows.next(), rows.next_back()) {
            first.swap_with_slice(last);
        }
    }

    fn show(&mut self, canvas: &Canvas) -> Result<()> {
        if mem::take(&mut self.needs_flip) {
            self.flip();
        }
        let Some(segment) = &self.segment else { return canvas.put(self.pixels(), self.size) };
        if !self.imported {
            let pixels = self.pixels();
            // SAFETY: the segment is a separate mapping, at least as long, and the server is not reading it.
            unsafe { ptr::copy_nonoverlapping(pixels.as_ptr(), segment.address.as_ptr(), pixels.len()) };
        }
        canvas.put_shared(segment, self.size)
    }
}

fn show_frames(canvas: &Canvas, queue: &Receiver<(Frame, Fence, Ticket)>, give_back: &Sender<Frame>) {
    for (mut frame, copied, ticket) in queue {
        if let Err(error) = copied.wait(Duration::MAX).map_err(Error::from).and_then(|_| frame.show(canvas)) {
            log::debug!("a frame was not shown: {error}");
        }
        _ = give_back.send(frame);
        drop((copied, ticket));
    }
}
