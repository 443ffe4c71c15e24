//! The bound of each lane's flow, in integers.
//!
//! With shares that sum to 0 on each net and hand out at most its weight, the bound is what the cells away
//! from home receive, less the price of the room at home. The lanes' shares are only
//! near that. Trimming a net until it holds costs the bound no more than is trimmed, so that is charged.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};
use hypergraph::Side;

use super::diffusion::Flows;
use super::layout::{Layout, MAX_AMOUNT, SAMPLE};
use super::vectors::{Floats, Integers};

use crate::model::weight::Amount;

/// Sums stop here, so that adding one more term cannot overflow.
const SATURATED: i32 = 2 * MAX_AMOUNT - 1;
/// The bits of a float that are tried for a price: five of its exponent, and nine after the point.
const PRICE_BITS: std::ops::Range<u32> = 14..28;

pub(super) struct Tally {
    /// For each cell, the sum of its whole shares. It is 0 between counts.
    received: Vec<Integers>,
    /// 1 where side 0 is home, and −1 where side 1 is, and the flow runs the other way.
    signs: Integers,
    prices: Integers,
    /// The demand that is not met, and what is trimmed.
    losses: Integers,
    /// What the placed cells away from home receive beyond their price.
    gains: Integers,
}

/// A share as it counts. Whatever the float is, this is within the net's weight.
#[inline(always)]
fn whole<S: Simd>(share: f32x16<S>, capacity: i32x16<S>) -> i32x16<S> {
    share.to_int::<i32x16<S>>().min(capacity).max(-capacity)
}

impl Tally {
    pub fn new(layout: &Layout) -> Self {
        let none = Integers::default();
        Self {
            received: vec![none; layout.loads.len()],
            signs: none,
            prices: none,
            losses: none,
            gains: none,
        }
    }

    pub fn home(&self, lane: usize) -> Side {
        if self.signs.0[lane] > 0 { Side::Zero } else { Side::One }
    }

    pub fn price(&self, lane: usize) -> Amount {
        self.prices.0[lane].into()
    }

    /// The scaled bound on the lane's live nets.
    pub fn bound(&self, layout: &Layout, lane: usize) -> Amount {
        let [price, loss, gain] =
            [self.prices, self.losses, self.gains].map(|sums| Amount::from(sums.0[lane]));
        if loss >= SATURATED.into() {
            return 0;
        }
        price * layout.overflow[self.home(lane).index()] + gain - loss
    }

    /// Chooses the prices, works out the bounds, and sets the potentials afresh. `sides` has 1 for a cell on
    /// side 0, −1 for one on side 1, and 0 for a free one.
    #[inline(always)]
    pub fn count<S: Simd>(&mut self, simd: S, layout: &Layout, flows: &mut Flows, sides: &[Floats]) {
        self.add_up_shares(simd, layout, flows);
        self.choose_prices(simd, layout, sides);
        let (zero, signs, prices) = (i32x16::splat(simd, 0), self.signs.get(simd), self.prices.get(simd));
        let (is_home_zero, direction) = (signs.simd_gt(zero), signs.to_float::<f32x16<S>>());
        let (mut losses, mut gains) = (self.losses.get(simd), zero);
        let cells = self.received.iter_mut().zip(&mut flows.potentials).zip(sides.iter().zip(&layout.loads));
        for ((received, potential), (side, loads)) in cells {
            let (own, side) = (received.get(simd), side.get(simd));
            let load = is_home_zero.select(i32x16::splat(simd, loads[0]), i32x16::splat(simd, loads[1]));
            let surplus = is_home_zero.select(own, -own) - prices * load;
            let at_home = side * direction;
            losses = at_home.simd_le(0.0).select(losses - surplus.min(zero), losses).min(SATURATED);
            gains = at_home.simd_lt(0.0).select(gains + surplus.max(zero), gains).min(SATURATED);
            potential.set(side.mul_add(layout.placed_potential, surplus.to_float::<f32x16<S>>() * direction));
            received.set(zero);
        }
        self.losses.set(losses);
        self.gains.set(gains);
    }

    /// It also makes the floats whole, so that a witness has just what was counted.
    #[inline(always)]
    fn add_up_shares<S: Simd>(&mut self, simd: S, layout: &Layout, flows: &mut Flows) {
        let zero = i32x16::splat(simd, 0);
        let (mut trimmed, received) = (zero, &mut self.received[..]);
        for (net, open) in layout.nets.iter().zip(&flows.capacities) {
            // The float only tells whether the net is paid. What it may carry comes from the integer.
            let capacity =
                open.get(simd).simd_gt(0.0).select(i32x16::splat(simd, net.capacity.amount()), zero);
            let (mut handed_out, mut sum) = (zero, zero);
            for (&cell, stored) in layout.pins[net.pins()].iter().zip(&mut flows.shares[net.pins()]) {
                let (share, total) = (whole(stored.get(simd), capacity), &mut received[cell as usize]);
                stored.set(share.to_float::<f32x16<S>>());
                total.set(total.get(simd) + share);
                handed_out += share.max(zero);
                sum += share;
            }
            let taken_in = handed_out - sum;
            let kept = handed_out.min(taken_in).min(capacity);
            trimmed = (trimmed + (handed_out.max(taken_in) - kept)).min(SATURATED);
        }
        self.losses.set(trimmed);
    }

    /// The best price is the least at which the cells that receive more than it would fit at home.
    #[inline(always)]
    fn choose_prices<S: Simd>(&mut self, simd: S, layout: &Layout, sides: &[Floats]) {
        let zero = f32x16::splat(simd, 0.0);
        let rooms = layout.capacities.map(|capacity| capacity as f32);
        let mut amounts = [(zero, zero); SAMPLE];
        let amounts = &mut amounts[..layout.sample.len()];
        let mut above = zero;
        for ((amount, _), &(cell, stands_for)) in amounts.iter_mut().zip(&layout.sample) {
            let received = self.received[cell as usize].get(simd).to_float::<f32x16<S>>();
            *amount = sides[cell as usize].get(simd).mul_add(f32::MAX / 4.0, received);
            above = amount.simd_gt(zero).select(above + stands_for[0], above);
        }
        let is_home_zero = above.simd_gt(rooms[0]);
        let of_home = |values: [f32; 2]| {
            is_home_zero.select(f32x16::splat(simd, values[0]), f32x16::splat(simd, values[1]))
        };
        for ((amount, weight), &(cell, stands_for)) in amounts.iter_mut().zip(&layout.sample) {
            let loads = layout.loads[cell as usize].map(|load| load.max(1) as f32);
            (*amount, *weight) = (*amount * of_home([1.0 / loads[0], -1.0 / loads[1]]), of_home(stands_for));
        }
        // Positive floats are in the order of their bits, so halving those finds a price of any size.
        let mut bits = i32x16::splat(simd, 1f32.to_bits() as i32);
        let room = of_home(rooms);
        for bit in (PRICE_BITS).rev() {
            let trial = bits + (1 << bit);
            let price: f32x16<S> = trial.bitcast();
            let mut above = [zero; 2];
            for (at, &(amount, weight)) in amounts.iter().enumerate() {
                above[at % 2] = amount.simd_gt(price).select(above[at % 2] + weight, above[at % 2]);
            }
            bits = (above[0] + above[1]).simd_gt(room).select(trial, bits);
        }
        let price: f32x16<S> = bits.bitcast();
        let price = price.simd_gt(1.0).select(price + 0.5, zero).min(MAX_AMOUNT as f32);
        self.prices.set(price.to_int::<i32x16<S>>().min(layout.max_price).max(0));
        self.signs.set(is_home_zero.select(i32x16::splat(simd, 1), i32x16::splat(simd, -1)));
    }
}
