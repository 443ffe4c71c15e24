//! How a bundle's worth is shared out among its trees and paths.
//!
//! A flow's *price* is its length per unit of worth. The cheapest gets the most, but not all, which would
//! overload the nets around its root. Each kind of flow also has a standing favour that follows its prices.

/// Trees from free cells, from side 0 and from side 1, as in a subproblem's plans, and then paths.
pub(crate) const KINDS: usize = 4;
pub(crate) const FREE_TREES: usize = 0;
pub(crate) const PATHS: usize = 3;

/// Prices are compared with this added, so that rounding does not decide between those near 0.
const PRICE_FLOOR: f32 = 0.02;
/// The logarithm of a kind's favour stays in this range of that of free trees, and moves by at most this much.
const FAVOUR_RANGE: (f32, f32) = (-1.0, 2.5);
const FAVOUR_STEP: f32 = 0.3;

/// For each kind, the sum of its shares, and of its shares times their prices.
#[derive(Clone, Copy, Default)]
pub(crate) struct Spending([(f32, f32); KINDS]);

impl Spending {
    /// That of flows, each given by its kind and its price.
    pub fn of(flows: &[(usize, f32)], shares: &[f32]) -> Self {
        let mut spending = Self::default();
        for (&(kind, price), share) in flows.iter().zip(shares) {
            spending.0[kind].0 += share;
            spending.0[kind].1 += share * price;
        }
        spending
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
    /// The shares of flows, each given by its kind and its price. They sum to 1, and fall with this power of the price.
    pub fn share_out(&self, flows: &[(usize, f32)], choosiness: i32) -> Vec<f32> {
        let cheapest = flows.iter().map(|&(_, price)| price).fold(f32::MAX, f32::min);
        let favours = self.0.map(f32::exp);
        let appeal = |&(kind, price): &(usize, f32)| {
            favours[kind] * ((cheapest + PRICE_FLOOR) / (price + PRICE_FLOOR)).powi(choosiness)
        };
        let mut shares: Vec<f32> = flows.iter().map(appeal).collect();
        let total: f32 = shares.iter().sum();
        for share in &mut shares {
            *share /= total;
        }
        shares
    }

    pub fn follow(&mut self, spending: &Spending) {
        let Some(mean_price) = spending.mean_price() else { return };
        for (favour, (shares, cost)) in self.0.iter_mut().zip(spending.0) {
            if shares > 0.0 {
                *favour -= (cost / shares / mean_price - 1.0).clamp(-FAVOUR_STEP, FAVOUR_STEP);
            }
        }
        let free = self.0[FREE_TREES];
        self.0 = self.0.map(|favour| (favour - free).clamp(FAVOUR_RANGE.0, FAVOUR_RANGE.1));
    }
}
