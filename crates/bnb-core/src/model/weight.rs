//! The two measures of net weight inside the search.
//!
//! A bare `u64` is a cut as the caller knows it. [`Instance`](crate::model::instance::Instance) converts.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Sub, SubAssign};

/// Flow: net weight scaled up, so that a whole number is a fine enough price on load.
pub(crate) type Amount = i64;

/// Net weight in units of the greatest common divisor of all weights. Every cut is a whole number of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Weight(pub u64);

impl Weight {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);

    /// What a cut may still add to `self` and stay below `target`, or `None` if it is there already.
    pub fn budget_below(self, target: Self) -> Option<Self> {
        target.0.checked_sub(self.0 + 1).map(Self)
    }

    /// It may round up, so it is for guesses only.
    #[inline]
    pub fn as_f32(self) -> f32 {
        self.0 as f32
    }

    /// It may round up, so it is for guesses only.
    #[inline]
    pub fn as_f64(self) -> f64 {
        self.0 as f64
    }
}

impl Add for Weight {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Weight {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl AddAssign for Weight {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl SubAssign for Weight {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        self.0 -= other.0;
    }
}

impl Sum for Weight {
    fn sum<I: Iterator<Item = Self>>(weights: I) -> Self {
        weights.fold(Self::ZERO, Add::add)
    }
}

/// What the weights of a netlist are like, leaving out those of 0.
#[derive(Clone, Debug)]
pub(crate) struct WeightProfile {
    pub lightest: Weight,
    /// The weight of the median net.
    pub typical: Weight,
}

impl WeightProfile {
    pub fn of(weights: &[Weight]) -> Self {
        let mut sorted: Vec<Weight> =
            weights.iter().copied().filter(|&weight| weight > Weight::ZERO).collect();
        if sorted.is_empty() {
            sorted.push(Weight::ONE);
        }
        sorted.sort_unstable();
        Self { lightest: sorted[0], typical: sorted[sorted.len() / 2] }
    }
}
