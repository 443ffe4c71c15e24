//! How a bundle's worth is shared out among its trees and paths.
//!
//! A flow's *price* is its length per unit of worth. The cheapest gets the most, but not all, which would
//! overload the nets around its root. Each kind of flow also has a standing favour that follows its prices.

/// Trees from free cells, from side 0 and from side 1, as in a subproblem's plans, and then paths.
pub(crate) const KINDS: usize = 4;
pub(crate) const PATHS: usize = 3;

/// A share falls with this power of the price.
const CHOOSINESS: i32 = 10;
/// Prices are compared with this added, so that rounding does not decide between those near 0.
const PRICE_FLOOR: f32 = 0.02;
/// The logarithm of a kind's favour stays in this range of that of free trees, and moves by at most this much.
const FAVOUR_RANGE: (f32, f32) = (-1.0, 2.5);
const FAVOUR_STEP: f32 = 0.3;

/// For each kind, the sum of its shares, and of its shares times their prices.
#[derive(Clone, Copy, Default)]
pub(crate) struct Spending([(f32, f32); KINDS]);

impl Spending {
    pub fn add(&mut self, kind: usize, share: f32, price: f32) {
        self.0[kind].0 += share;
        self.0[kind].1 += share * price;
    }

    pub fn join(mut self, other: Self) -> Self {
        for (own, other) in self.0.iter_mut().zip(other.0) {
            *own = (own.0 + other.0, own.1 + other.1);
        }
        self
    }

    /// `None` if nothing was spent.
    pub fn mean_price(&self) -> Option<f32> {
        let (shares, cost) = self.0.iter().fold((0.0, 0.0), |sum, kind| (sum.0 + kind.0, sum.1 + kind.1));
        (shares > 0.0).then(|| (cost / shares).max(f32::MIN_POSITIVE))
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Favours([f32; KINDS]);

impl Favours {
    /// The shares of flows, each given by its kind and its price. They sum to 1.
    pub fn share_out(&self, flows: impl Iterator<Item = (usize, f32)> + Clone, shares: &mut Vec<f32>) {
        let cheapest = flows.clone().map(|(_, price)| price).fold(f32::MAX, f32::min);
        let favours = self.0.map(f32::exp);
        shares.clear();
        shares.extend(flows.map(|(kind, price)| {
            favours[kind] * ((cheapest + PRICE_FLOOR) / (price + PRICE_FLOOR)).powi(CHOOSINESS)
        }));
        let total: f32 = shares.iter().sum();
        for share in shares {
            *share /= total;
        }
    }

    pub fn follow(&mut self, spending: &Spending, mean_price: f32) {
        for (favour, (shares, cost)) in self.0.iter_mut().zip(spending.0) {
            if shares > 0.0 {
                *favour -= (cost / shares / mean_price - 1.0).clamp(-FAVOUR_STEP, FAVOUR_STEP);
            }
        }
        let free = self.0[0];
        self.0 = self.0.map(|favour| (favour - free).clamp(FAVOUR_RANGE.0, FAVOUR_RANGE.1));
    }
}
