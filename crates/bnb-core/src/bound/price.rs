//! The one place where a float of the packing bound becomes an integer.

use crate::model::instance::Instance;
use crate::model::weight::Amount;

/// A price on load. The bound holds at every one, so a float may choose it.
#[derive(Clone, Copy)]
pub(super) struct Price(Amount);

impl Price {
    /// Any float gives a valid price, even one that is negative or no number.
    pub fn near(guess: f64, instance: &Instance<'_>) -> Self {
        Self((guess.round() as Amount).clamp(0, instance.max_price))
    }

    pub fn amount(self) -> Amount {
        self.0
    }
}
