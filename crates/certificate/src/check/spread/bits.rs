//! Numbers of a few bits each, lowest bit first.

use crate::error::{Error, Result, require};

const TOO_SHORT: &str = "a bundle ends too soon";

#[derive(Clone, Copy)]
pub(super) struct Bits<'a> {
    bytes: &'a [u8],
    position: usize,
}

/// The bits that hold any number up to `largest`.
pub(super) fn width(largest: usize) -> u32 {
    usize::BITS - largest.leading_zeros()
}

impl<'a> Bits<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    /// The next number of up to 32 bits. Past the end all bits are 0; [`check`](Self::check) tells.
    #[inline(always)]
    pub fn take(&mut self, width: u32) -> u32 {
        let at = self.position / 8;
        let word = match self.bytes.get(at..at + 8).and_then(<[u8]>::first_chunk) {
            Some(&word) => u64::from_le_bytes(word),
            None => self.bytes.iter().skip(at).rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        let value = word >> (self.position % 8) & ((1 << width) - 1);
        self.position += width as usize;
        value as u32
    }

    pub fn take_long(&mut self) -> u64 {
        u64::from(self.take(32)) | u64::from(self.take(32)) << 32
    }

    pub fn check(&self) -> Result<()> {
        require(self.position <= 8 * self.bytes.len(), TOO_SHORT)
    }
}

/// A bundle's two lists of numbers. Apart, the place of a way's number does not depend on the way before.
pub(super) struct Streams<'a> {
    pub main: Bits<'a>,
    pub ends: Bits<'a>,
}

impl<'a> Streams<'a> {
    pub fn of(mut bytes: &'a [u8]) -> Result<Self> {
        let main = take_part(&mut bytes)?;
        Ok(Self { main: Bits::new(main), ends: Bits::new(bytes) })
    }

    pub fn check(&self) -> Result<()> {
        self.main.check().and(self.ends.check())
    }
}

/// The next bytes, which follow their count in 32 bits.
pub(super) fn take_part<'a>(bytes: &mut &'a [u8]) -> Result<&'a [u8]> {
    let (length, mut rest) = bytes.split_first_chunk().ok_or(Error::Invalid(TOO_SHORT))?;
    let part = rest.split_off(..u32::from_le_bytes(*length) as usize).ok_or(Error::Invalid(TOO_SHORT))?;
    *bytes = rest;
    Ok(part)
}
