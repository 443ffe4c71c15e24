//! The bound of a flow, in integers.

use crate::network::{Factor, Network};
use crate::splits::worst_split;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Evaluation {
    pub factor: Factor,
    /// The bound on the open nets, times the denominator.
    pub scaled: u128,
}

impl Default for Evaluation {
    fn default() -> Self {
        Self { factor: Factor { numerator: 0, denominator: 1 }, scaled: 0 }
    }
}

impl Evaluation {
    /// Scales the flow as far as that pays. `scale` is a guess at the factor, and only saves time.
    pub fn of(network: &Network, traffic: &[u64], worth: u64, scale: f64) -> Self {
        // Each net's traffic and weight. One that is far from full needs no look at its splits.
        let mut used: Vec<(u64, u64)> = Vec::new();
        for net in &network.nets {
            let slots = &traffic[network.slots_of(net)];
            let all: u64 = slots.iter().sum();
            if slots.len() > 1 && all as f64 * scale > net.weight as f64 / 2.0 {
                used.push((worst_split(net.size as usize, slots), net.weight));
            } else if all > 0 {
                used.push((all, net.weight));
            }
        }
        let factor = best_factor(&mut used, worth, network.total_weight);
        let (numerator, denominator) = (u128::from(factor.numerator), u128::from(factor.denominator));
        let mut scaled = numerator * u128::from(worth);
        for (traffic, weight) in used {
            let overload = (numerator * u128::from(traffic)).saturating_sub(denominator * u128::from(weight));
            scaled = scaled.saturating_sub(overload);
        }
        Self { factor, scaled }
    }

    /// Every cut is a whole number, so the bound rounds up.
    pub fn whole(&self) -> u64 {
        self.scaled.div_ceil(self.factor.denominator.into()).try_into().unwrap_or(u64::MAX)
    }

    pub fn fraction(&self) -> f64 {
        self.scaled as f64 / self.factor.denominator as f64
    }
}

/// Scaling up pays until the overloaded nets carry as much as the flow is worth. That is a weighted
/// median of the nets' fill, found by halving.
fn best_factor(mut used: &mut [(u64, u64)], worth: u64, total_weight: u64) -> Factor {
    let mut left = u128::from(worth);
    while !used.is_empty() {
        let fill = |&(traffic, weight): &(u64, u64)| traffic as f32 / weight as f32;
        let (fuller, &mut (traffic, weight), emptier) =
            used.select_nth_unstable_by(used.len() / 2, |a, b| fill(b).total_cmp(&fill(a)));
        let carried: u128 = fuller.iter().map(|&(traffic, _)| u128::from(traffic)).sum();
        if carried >= left && !fuller.is_empty() {
            used = fuller;
        } else if carried + u128::from(traffic) >= left {
            return Factor { numerator: weight, denominator: traffic };
        } else {
            left -= carried + u128::from(traffic);
            used = emptier;
        }
    }
    // All the nets together carry less than has to be cut off, so there is no solution.
    Factor { numerator: total_weight + 1, denominator: 1 }
}
