//! One vertex array, and reading its elements on the host.

use std::borrow::Cow;
use std::ops::Range;

use tachylite_vulkan::{Recorder, VertexConversion};

use super::format::ArrayFormat;
use super::slot::{Slot, Vector};
use crate::buffer::{BufferBinding, HostBytes};
use crate::enums::*;
use crate::{ClientPtr, Result};

#[derive(Clone)]
pub(crate) struct Array {
    pub format: ArrayFormat,
    /// As the program gave it: zero means that the elements follow each other.
    pub given_stride: u32,
    /// An offset, if there is or was a buffer.
    pub pointer: ClientPtr,
    pub buffer: BufferBinding,
    /// Whether `pointer` is an address.
    pub is_in_client_memory: bool,
    pub divisor: u32,
}

impl Array {
    pub(super) fn initial(slot: Slot) -> Self {
        let (kind, count) = match slot {
            Slot::NORMAL | Slot::SECONDARY_COLOR => (FLOAT, 3),
            Slot::FOG_COORD | Slot::COLOR_INDEX => (FLOAT, 1),
            Slot::EDGE_FLAG => (UNSIGNED_BYTE, 1),
            _ => (FLOAT, 4),
        };
        let format = ArrayFormat::new(kind, count, VertexConversion::Scaled);
        Self { format, given_stride: 0, pointer: ClientPtr::NULL, buffer: None, is_in_client_memory: false, divisor: 0 }
    }

    pub fn stride(&self) -> usize {
        if self.given_stride == 0 { self.format.size() } else { self.given_stride as usize }
    }

    /// False for a null pointer, and after the buffer was deleted.
    pub fn has_data(&self) -> bool {
        self.is_in_client_memory || self.buffer.is_some()
    }

    /// What a slot reads of the array. Doubles that stay doubles travel as words, since few devices can fetch them.
    #[inline]
    pub fn part(&self, slot: Slot) -> Cow<'_, Self> {
        if !self.format.is_long {
            return Cow::Borrowed(self);
        }
        let skipped = if slot.lower_half().is_some() { 2 } else { 0 };
        let words = 2 * self.format.count.saturating_sub(skipped).min(2);
        Cow::Owned(Self {
            format: ArrayFormat::new(UNSIGNED_INT, words, VertexConversion::Integer),
            given_stride: self.stride() as u32,
            pointer: self.pointer.offset_by(usize::from(skipped) * size_of::<f64>()),
            ..self.clone()
        })
    }

    pub fn decoded(&self, recorder: &mut Recorder, index: u32) -> Result<Vector> {
        Ok(self.reader(recorder, index..index.saturating_add(1))?.decoded(index))
    }

    /// Makes the elements in `range` readable. A buffer is locked for as long as the reader lives.
    pub fn reader(&self, recorder: &mut Recorder, range: Range<u32>) -> Result<ArrayReader<'_>> {
        let (stride, size) = (self.stride(), self.format.size());
        let start = stride.saturating_mul(range.start as usize);
        let bytes = match &self.buffer {
            Some(buffer) => {
                let length = stride.saturating_mul(range.len().saturating_sub(1)).saturating_add(size);
                Some(buffer.read_clipped(recorder, self.pointer.address().saturating_add(start), length)?)
            }
            None => None,
        };
        Ok(ArrayReader { array: self, stride, size, start, bytes })
    }
}

pub(crate) struct ArrayReader<'a> {
    array: &'a Array,
    stride: usize,
    size: usize,
    /// Where in the array `bytes` starts.
    start: usize,
    bytes: Option<HostBytes<'a>>,
}

impl ArrayReader<'_> {
    /// The memory from the start of one element to the end of a later one, if it is all there.
    #[inline]
    fn span(&self, first: u32, count: usize) -> Option<&[u8]> {
        let offset = self.stride.checked_mul(first as usize)?;
        let length = self.stride.checked_mul(count.checked_sub(1)?)?.checked_add(self.size)?;
        match &self.bytes {
            Some(bytes) => bytes.get(offset.checked_sub(self.start)?..)?.get(..length),
            None => self.array.pointer.bytes(offset, length).ok(),
        }
    }

    /// Elements outside a buffer are zeros.
    #[inline]
    pub fn element(&self, index: u32) -> &[u8] {
        const LARGEST_ELEMENT: &[u8] = &[0; size_of::<[f64; 4]>()];
        self.span(index, 1).unwrap_or(&LARGEST_ELEMENT[..self.size])
    }

    pub fn decoded(&self, index: u32) -> Vector {
        self.array.format.decode(self.element(index))
    }

    /// Fills `target` with the elements from `first` on, `pitch` bytes apart.
    pub fn copy(&self, first: u32, target: &mut [u8], pitch: usize) {
        match (self.span(first, target.len() / pitch), self.size) {
            (Some(source), _) if self.stride == pitch => target[..source.len()].copy_from_slice(source),
            (Some(source), 4) if pitch == 4 => copy_strided::<4>(source, self.stride, target),
            (Some(source), 8) if pitch == 8 => copy_strided::<8>(source, self.stride, target),
            (Some(source), 12) if pitch == 12 => copy_strided::<12>(source, self.stride, target),
            (Some(source), 16) if pitch == 16 => copy_strided::<16>(source, self.stride, target),
            _ => self.gather(first..=u32::MAX, target, pitch),
        }
    }

    /// Fills `target` with the elements that `indices` names, `pitch` bytes apart.
    pub fn gather(&self, indices: impl Iterator<Item = u32>, target: &mut [u8], pitch: usize) {
        for (place, index) in target.chunks_exact_mut(pitch).zip(indices) {
            place[..self.size].copy_from_slice(self.element(index));
        }
    }
}

/// With the size known, each element is a move or two.
fn copy_strided<const SIZE: usize>(source: &[u8], stride: usize, target: &mut [u8]) {
    for (index, place) in target.as_chunks_mut::<SIZE>().0.iter_mut().enumerate() {
        place.copy_from_slice(&source[index * stride..][..SIZE]);
    }
}
