//! Numbers in LEB128: seven bits to a byte, lowest first, with the top bit set on all but the last.

use crate::error::{Error, Result};

#[inline]
pub(crate) fn put(bytes: &mut Vec<u8>, mut value: u64) {
    while value >= 0x80 {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
}

#[inline]
pub(crate) fn read(mut next_byte: impl FnMut() -> Result<u8>) -> Result<u64> {
    let mut value = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let byte = next_byte()?;
        value |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok(value);
        }
    }
    Err(Error::Invalid("a number is too long"))
}

#[inline]
pub(crate) fn take(bytes: &mut &[u8]) -> Result<u64> {
    read(|| match bytes.split_off_first() {
        Some(&byte) => Ok(byte),
        None => Err(Error::Invalid("a segment ends before its tree does")),
    })
}

/// One of `count` cells, nets or pins.
pub(crate) fn take_index(bytes: &mut &[u8], count: usize) -> Result<usize> {
    let index = usize::try_from(take(bytes)?).ok().filter(|&index| index < count);
    index.ok_or(Error::Invalid("no such cell or net"))
}

/// Maps 0, −1, 1, −2 … to 0, 1, 2, 3 …
pub(crate) fn zigzag(value: i64) -> u64 {
    ((value << 1) ^ (value >> 63)) as u64
}

pub(crate) fn from_zigzag(value: u64) -> i64 {
    (value >> 1) as i64 ^ -((value & 1) as i64)
}

/// A length, and that many bytes.
pub(crate) fn take_slice<'a>(bytes: &mut &'a [u8]) -> Result<&'a [u8]> {
    let length = usize::try_from(take(bytes)?).unwrap_or(usize::MAX);
    bytes.split_off(..length).ok_or(Error::Invalid("a segment ends before its tree does"))
}
