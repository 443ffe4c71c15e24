//! Numbers of a few bits each, lowest bit first.

use crate::error::{Result, require};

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

    pub fn check(&self) -> Result<()> {
        require(self.position <= 8 * self.bytes.len(), "a bundle ends too soon")
    }
}

/// A bundle's two lists of numbers. Apart, the place of a way's number does not depend on the way before.
pub(super) struct Streams<'a> {
    pub main: Bits<'a>,
    pub ends: Bits<'a>,
}

impl<'a> Streams<'a> {
    pub fn of(bundle: &'a [u8]) -> Option<Self> {
        let (length, rest) = bundle.split_first_chunk()?;
        let (main, ends) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        Some(Self { main: Bits::new(main), ends: Bits::new(ends) })
    }
}
