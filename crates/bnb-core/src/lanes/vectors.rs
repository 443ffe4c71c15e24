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
