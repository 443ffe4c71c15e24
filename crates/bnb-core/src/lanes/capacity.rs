//! What a net may carry in the lanes.

/// A net's scaled weight, rounded down to a whole number that an `f32` holds exactly.
///
/// The lanes steer in floats and count in integers, so both must mean the same. An `f32` has 24 binary digits, and
/// a plain conversion may round a larger weight up: the net would then carry more than it weighs, and the bound
/// would be false. Carrying a little less only weakens the bound.
#[derive(Clone, Copy, Debug)]
pub(super) struct Capacity(i32);

impl Capacity {
    /// The largest that is at most `amount`, which is from 0 up.
    pub fn at_most(amount: i32) -> Self {
        let digits = i32::BITS - amount.leading_zeros();
        let dropped = digits.saturating_sub(f32::MANTISSA_DIGITS);
        Self(amount >> dropped << dropped)
    }

    #[inline(always)]
    pub fn amount(self) -> i32 {
        self.0
    }

    /// The same number.
    #[inline(always)]
    pub fn as_f32(self) -> f32 {
        self.0 as f32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_capacity_is_exact_as_a_float_and_never_above_its_weight() {
        for amount in (0..=29).flat_map(|power| (1 << power) - 1..(1 << power) + 70) {
            let capacity = Capacity::at_most(amount);
            assert_eq!(f64::from(capacity.as_f32()), f64::from(capacity.amount()));
            assert!((0..=amount >> 23).contains(&(amount - capacity.amount())), "{amount}");
        }
    }
}
