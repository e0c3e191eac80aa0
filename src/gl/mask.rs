//! Small sets as the bits of a number.

/// A bit for each true flag, the first in bit 0.
#[inline]
pub(crate) fn mask(flags: impl IntoIterator<Item = bool>) -> u8 {
    flags.into_iter().enumerate().fold(0, |mask, (index, flag)| mask | u8::from(flag) << index)
}

/// The numbers of a mask's set bits.
#[inline]
pub(crate) fn members(mask: impl Into<u16>) -> impl Iterator<Item = usize> {
    let mask = mask.into();
    (0..(u16::BITS - mask.leading_zeros()) as usize).filter(move |index| mask >> index & 1 != 0)
}
