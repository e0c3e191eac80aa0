//! The program's own memory, where only the command knows how much of it is meant.
//!
//! These types have the layout of a C pointer, and come to be only as parameters of an entry point or through an
//! `unsafe` constructor. Whoever makes one vouches for the range that the GL specification lets the command touch;
//! the front end's part is to ask for no more than that range. No alignment is assumed.
#![allow(unsafe_code, reason = "this is the front end's one way to the program's memory")]

use std::borrow::Cow;
use std::ffi::CStr;
use std::marker::PhantomData;
use std::{ptr, slice};

use crate::{GlError, Result};

/// What client memory can hold.
///
/// # Safety
/// The type has no padding, and every bit pattern is a value of it.
pub unsafe trait Plain: Copy + 'static {}

// SAFETY: `Pod` promises the same.
unsafe impl<T: bytemuck::Pod> Plain for T {}
// SAFETY: it is a transparent `usize`, and the program vouches for the pointers in an array as for the array.
unsafe impl<T: Plain> Plain for ClientPtr<T> {}

/// A pointer to read through, or an offset into a bound buffer object.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct ClientPtr<T = u8>(usize, PhantomData<T>);

/// A pointer to write through, or an offset into a bound buffer object.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct ClientMut<T = u8>(usize, PhantomData<T>);

impl<T: Plain> ClientPtr<T> {
    pub const NULL: Self = Self(0, PhantomData);

    /// # Safety
    /// The memory must be readable, and stay unchanged, wherever and whenever the GL specification lets the
    /// command that gets this pointer read it.
    pub unsafe fn new(pointer: *const T) -> Self {
        Self(pointer.expose_provenance(), PhantomData)
    }

    /// The pointer as a number, which is the offset if a buffer object is bound.
    pub fn address(self) -> usize {
        self.0
    }

    pub fn is_null(self) -> bool {
        self.0 == 0
    }

    /// The same pointer, to bytes.
    pub fn untyped(self) -> ClientPtr {
        ClientPtr(self.0, PhantomData)
    }

    /// The pointer `bytes` further on, as for the fields of an interleaved array.
    pub fn offset_by(self, bytes: usize) -> Self {
        Self(self.0.wrapping_add(bytes), PhantomData)
    }

    /// `count` elements, copied only if they are misaligned.
    #[inline]
    pub fn read(&self, count: usize) -> Result<Cow<'_, [T]>> {
        if count == 0 {
            return Ok(Cow::Borrowed(&[]));
        }
        let start: *const T = checked_start(self.0, 0, count)?;
        if start.is_aligned() {
            // SAFETY: the range is aligned, not null and of a legal size, and its maker vouched for it.
            return Ok(Cow::Borrowed(unsafe { slice::from_raw_parts(start, count) }));
        }
        // SAFETY: each element lies in the range that the pointer's maker vouched for.
        Ok((0..count).map(|index| unsafe { start.add(index).read_unaligned() }).collect())
    }
}

impl ClientPtr<u8> {
    /// `length` bytes, from `offset` on.
    #[inline]
    pub fn bytes(&self, offset: usize, length: usize) -> Result<&[u8]> {
        if length == 0 {
            return Ok(&[]);
        }
        let start = checked_start(self.0, offset, length)?;
        // SAFETY: the range is not null and of a legal size, and its maker vouched for it.
        Ok(unsafe { slice::from_raw_parts(start, length) })
    }

    /// A C string, without its NUL.
    pub fn until_nul(&self) -> Result<&[u8]> {
        let start = checked_start(self.0, 0, 1)?;
        // SAFETY: the pointer is not null, and the command's specification says that a NUL ends the string.
        Ok(unsafe { CStr::from_ptr(start) }.to_bytes())
    }

    /// A string of `length` bytes, or up to its NUL if `length` is negative.
    pub fn text(&self, length: i32) -> Result<&[u8]> {
        usize::try_from(length).map_or_else(|_| self.until_nul(), |length| self.bytes(0, length))
    }
}

impl ClientPtr<ClientPtr> {
    /// Copies of `count` strings. Each ends at its NUL if `lengths` is null or its own length is negative.
    pub fn strings(&self, count: i32, lengths: ClientPtr<i32>) -> Result<Vec<Vec<u8>>> {
        let pointers = self.read(crate::error::non_negative("count", count)?)?;
        let lengths = lengths.read(if lengths.is_null() { 0 } else { pointers.len() })?;
        let length = |index: usize| lengths.get(index).copied().unwrap_or(-1);
        pointers.iter().enumerate().map(|(index, pointer)| Ok(pointer.text(length(index))?.to_vec())).collect()
    }
}

impl<T: Plain> ClientMut<T> {
    pub const NULL: Self = Self(0, PhantomData);

    /// # Safety
    /// The memory must be writable, and used by nothing else, wherever and whenever the GL specification lets the
    /// command that gets this pointer write it.
    pub unsafe fn new(pointer: *mut T) -> Self {
        Self(pointer.expose_provenance(), PhantomData)
    }

    /// The pointer as a number, which is the offset if a buffer object is bound.
    pub fn address(self) -> usize {
        self.0
    }

    pub fn is_null(self) -> bool {
        self.0 == 0
    }

    /// The same pointer, to bytes.
    pub fn untyped(self) -> ClientMut {
        ClientMut(self.0, PhantomData)
    }

    /// Writes `values` from element `first` on.
    pub fn write(self, first: usize, values: &[T]) -> Result<()> {
        if !values.is_empty() {
            let start: *mut T = checked_start::<T>(self.0, first, values.len())?.cast_mut();
            // SAFETY: the range is not null and its maker vouched for it; bytes need no alignment.
            unsafe { ptr::copy(values.as_ptr().cast::<u8>(), start.cast(), size_of_val(values)) };
        }
        Ok(())
    }

    /// Writes one value, unless the program passed null to say that it does not want it.
    pub fn write_optional(self, value: T) -> Result<()> {
        if self.is_null() { Ok(()) } else { self.write(0, &[value]) }
    }
}

impl ClientMut<u8> {
    /// `length` bytes, from `offset` on.
    pub fn bytes_mut(&mut self, offset: usize, length: usize) -> Result<&mut [u8]> {
        if length == 0 {
            return Ok(&mut []);
        }
        let start = checked_start::<u8>(self.0, offset, length)?.cast_mut();
        // SAFETY: the range is not null and of a legal size, and its maker vouched that nothing else uses it.
        Ok(unsafe { slice::from_raw_parts_mut(start, length) })
    }

    /// Returns a string as GL does: as much as fits in `capacity` with a NUL, and its length without the NUL.
    pub fn write_text(self, text: &[u8], capacity: i32, length: ClientMut<i32>) -> Result<()> {
        let capacity: usize = crate::error::non_negative("bufSize", capacity)?;
        let kept = text.len().min(capacity.saturating_sub(1));
        if capacity > 0 && !self.is_null() {
            self.write(0, &text[..kept])?;
            self.write(kept, &[0])?;
        }
        length.write_optional(kept as i32)
    }
}

/// Where element `first` is, if `count` elements from there can be memory at all.
#[inline]
fn checked_start<T>(address: usize, first: usize, count: usize) -> Result<*const T> {
    let size = first.checked_add(count).and_then(|elements| elements.checked_mul(size_of::<T>()));
    match size {
        // No program has memory in the first page, so this is an offset into a buffer that is not bound.
        _ if address < 4096 => Err(GlError::invalid_value("a pointer", "is null, or an offset with no buffer bound")),
        Some(size) if isize::try_from(size).is_ok() && address.checked_add(size).is_some() => {
            Ok(ptr::with_exposed_provenance(address + first * size_of::<T>()))
        }
        _ => Err(GlError::invalid_value("a pointer's range", "runs past the end of memory")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn misaligned_numbers_are_read() {
        let words = [0x0200_0000_u32.to_le(), 0];
        // SAFETY: four bytes from the fourth on lie inside `words`.
        let pointer = unsafe { ClientPtr::new(words.as_ptr()) }.offset_by(3);
        assert_eq!(pointer.read(1).unwrap()[0], 2_u32.to_le());
    }

    #[test]
    fn null_and_endless_ranges_are_errors() {
        assert!(ClientPtr::<u8>::NULL.bytes(8, 1).is_err());
        assert!(ClientPtr::<u32>::NULL.offset_by(4).read(usize::MAX / 2).is_err());
    }

    #[test]
    fn text_is_cut_to_fit_with_its_nul() {
        let (mut text, mut length) = ([b'x'; 4], 0);
        // SAFETY: both point to locals of the sizes given.
        let (text_pointer, length_pointer) =
            unsafe { (ClientMut::new(text.as_mut_ptr()), ClientMut::new(&mut length)) };
        text_pointer.write_text(b"hello", 3, length_pointer).unwrap();
        assert_eq!((&text, length), (b"he\0x", 2));
    }
}
