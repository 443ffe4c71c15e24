//! A number for each lane, laid out for vector instructions.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};

/// The nodes that are worked on at once.
pub(crate) const LANES: usize = 16;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Floats(pub [f32; LANES]);

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Integers(pub [i32; LANES]);

impl Floats {
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S) -> f32x16<S> {
        f32x16::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, values: f32x16<S>) {
        values.store_array(&mut self.0);
    }

    /// As many lanes from `first` as one register of the processor holds.
    #[inline(always)]
    pub fn get_from<S: Simd>(&self, simd: S, first: usize) -> S::f32s {
        S::f32s::from_slice(simd, &self.0[first..first + S::f32s::LEN])
    }

    #[inline(always)]
    pub fn set_from<S: Simd>(&mut self, first: usize, values: S::f32s) {
        values.store_slice(&mut self.0[first..first + S::f32s::LEN]);
    }
}

impl Integers {
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S) -> i32x16<S> {
        i32x16::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn set<S: Simd>(&mut self, values: i32x16<S>) {
        values.store_array(&mut self.0);
    }
}

/// The registers that a number for each lane takes: one with AVX-512, two with AVX2, and four with NEON.
#[inline(always)]
pub(super) fn registers<S: Simd>(_: S) -> u64 {
    (LANES / S::f32s::LEN) as u64
}
