//! The bytes behind a pixel command's pointer: the program's memory, a pixel buffer, or a display list's copy.

use std::borrow::Cow;
use std::sync::Arc;

use super::PixelSource;
use super::pixels::copied;
use crate::buffer::{BufferObject, BufferTarget};
use crate::{ClientMut, ClientPtr, Command, Context, GlError, Result};

/// A range that has been checked, and can be written.
pub(crate) struct Destination {
    place: Place,
    start: usize,
    length: usize,
}

enum Place {
    Client(ClientMut),
    Buffer(Arc<BufferObject>),
}

impl Destination {
    /// The pixel buffer and the offset in it, unless this is the program's own memory.
    pub(super) fn in_buffer(self) -> Option<(Arc<BufferObject>, usize)> {
        match self.place {
            Place::Buffer(buffer) => Some((buffer, self.start)),
            Place::Client(_) => None,
        }
    }
}

/// Where a range begins in a pixel buffer, if the buffer can be used and holds it.
fn locate(buffer: &BufferObject, offset: usize, start: usize, length: usize, element_bytes: usize) -> Result<usize> {
    buffer.check_unmapped()?;
    if !offset.is_multiple_of(element_bytes) {
        return Err(GlError::invalid_operation(
            "the offset into the pixel buffer is not a multiple of the type's size",
        ));
    }
    match offset.checked_add(start) {
        _ if length == 0 => Ok(0),
        Some(start) if start.checked_add(length).is_some_and(|end| end <= buffer.size()) => Ok(start),
        _ => Err(GlError::invalid_operation("the pixels run past the end of the pixel buffer")),
    }
}

impl Context {
    /// `None` if the program passed no data.
    pub(crate) fn source_bytes<'a>(
        &mut self,
        source: &'a PixelSource,
        start: usize,
        length: usize,
        element_bytes: usize,
    ) -> Result<Option<Cow<'a, [u8]>>> {
        let pointer = match source {
            PixelSource::Captured(bytes) => return Ok(bytes.as_ref().map(|bytes| Cow::Borrowed(&bytes[..]))),
            PixelSource::Client(pointer) => pointer,
        };
        let Some(buffer) = self.bound_buffer(BufferTarget::PixelUnpack).cloned() else {
            return Ok(if pointer.is_null() { None } else { Some(pointer.bytes(start, length)?.into()) });
        };
        let start = locate(&buffer, pointer.address(), start, length, element_bytes)?;
        let bytes = if length == 0 { Vec::new() } else { copied(&buffer.read(&mut self.recorder, start, length)?)? };
        Ok(Some(bytes.into()))
    }

    /// `capacity` is the `bufSize` of a robust command.
    pub(crate) fn destination(
        &self,
        pointer: ClientMut,
        capacity: Option<i32>,
        start: usize,
        length: usize,
        element_bytes: usize,
    ) -> Result<Destination> {
        if let Some(buffer) = self.bound_buffer(BufferTarget::PixelPack) {
            let start = locate(buffer, pointer.address(), start, length, element_bytes)?;
            return Ok(Destination { place: Place::Buffer(buffer.clone()), start, length });
        }
        match capacity {
            Some(capacity) if start + length > capacity.max(0) as usize => Err(GlError::invalid_operation(
                format_args!("bufSize is {capacity}, but {} are needed", start + length),
            )),
            _ => Ok(Destination { place: Place::Client(pointer), start, length }),
        }
    }

    /// Lets `write` change the range. The bytes that it skips keep their values.
    pub(crate) fn write_destination(&mut self, destination: Destination, write: impl FnOnce(&mut [u8])) -> Result<()> {
        let Destination { place, start, length } = destination;
        match place {
            _ if length == 0 => {}
            Place::Client(pointer) if pointer.is_null() => {}
            Place::Client(mut pointer) => write(pointer.bytes_mut(start, length)?),
            Place::Buffer(buffer) => buffer.update(&mut self.recorder, start, length, |bytes| {
                write(bytes);
                Ok(())
            })?,
        }
        Ok(())
    }

    /// Runs a command on the program's data, or gives the open display list a copy from `capture` to run it on.
    pub(crate) fn run_or_record(
        &mut self,
        command: Command,
        pointer: ClientPtr,
        capture: impl FnOnce(&mut Self) -> Result<PixelSource>,
        run: impl Fn(&mut Self, &PixelSource) -> Result<()> + Send + Sync + 'static,
    ) -> Result<()> {
        if !self.is_compiling_list() {
            return run(self, &PixelSource::Client(pointer));
        }
        let source = capture(self)?;
        self.record(command, Box::new(move |context| run(context, &source)))
    }
}
