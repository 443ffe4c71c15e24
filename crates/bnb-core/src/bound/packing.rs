//! The packing bound: the flow of a [`Network`], at the price that makes it largest.
//!
//! Balance forces load away from home, and flow that has spread over the free cells must be cut to
//! let them go. This is the best fractional packing of trees grown from home, found exactly.
//!
//! Every cut of the network limits the bound by a line in the price. Two cuts are kept: one that
//! leaves side 0 too full, and one that leaves side 1 too full. Where their lines cross is both the
//! next price to try and a limit on what any price can give, so many nodes need no flow at all.

use certificate::Shares;
use hypergraph::{Side, Solution, Stop};

use super::flow::Run;
use super::network::Network;
use crate::instance::Instance;
use crate::state::State;

/// Prices tried at one node. Two are nearly always enough.
const MAX_PRICES: usize = 8;
/// A further price must promise to pass the budget by this share of a net.
const WORTHWHILE: f64 = 0.03;

/// A way to place all free cells. Floating point is safe here: it only chooses prices.
#[derive(Clone, Copy)]
struct Cut {
    /// The scaled weight of the live nets that it cuts.
    weight: f64,
    /// The priced load past each side's capacity.
    excess: [f64; 2],
}

pub(crate) enum Verdict {
    /// Every completion is over the budget.
    Closed,
    /// A cut of the network is balanced and within the budget.
    Found(Solution),
    Open {
        /// Every completion cuts at least this much more.
        bound: u64,
        /// What the best price could give at most.
        estimate: f64,
    },
}

pub(crate) struct Packing {
    pub(super) network: Network,
    /// Whether the network belongs to the state that was last bounded.
    pub(super) is_current: bool,
    /// The side of each cell that is placed, or that the kept cuts leave with a side's placed cells.
    /// The bound counts such cells as good as placed, so branching on them would gain nothing.
    leanings: Vec<Option<Side>>,
    /// Whether some free cell has a leaning.
    has_leanings: bool,
}

impl Packing {
    pub fn new(instance: &Instance<'_>) -> Self {
        Self {
            network: Network::new(instance),
            is_current: false,
            leanings: vec![None; instance.cell_count()],
            has_leanings: false,
        }
    }

    /// Whether the live nets must cost more than `budget`. Unless `priced`, this is the flow bound.
    /// With `to_the_end`, an open node's bound is worked out in full.
    pub fn bound(
        &mut self,
        instance: &Instance<'_>,
        state: &State,
        budget: u64,
        priced: bool,
        to_the_end: bool,
        stop: &Stop,
    ) -> Verdict {
        let (totals, scale) = (&state.totals, instance.scale as f64);
        let budget = (budget * instance.scale) as i64;
        (self.is_current, self.has_leanings) = (false, false);
        let mut cuts = [0, 1].map(|side| {
            let mut excess = totals.priced_room.map(|room| -room as f64);
            excess[side] += totals.priced_free[side] as f64;
            Cut { weight: totals.live[1 - side] as f64 * scale, excess }
        });
        let (mut bound, mut estimate) = (0, 0.0);
        for _ in 0..if priced { MAX_PRICES } else { 1 } {
            let home = usize::from(cuts[0].weight > cuts[1].weight);
            let (full, empty) = (cuts[home], cuts[1 - home]);
            let can_rise = priced && full.excess[home] > empty.excess[home].max(0.0);
            let price = if can_rise {
                (empty.weight - full.weight) / (full.excess[home] - empty.excess[home])
            } else {
                0.0
            };
            estimate = full.weight + price * full.excess[home];
            let margin = if self.is_current { WORTHWHILE * scale * instance.min_weight as f64 } else { 0.0 };
            if estimate <= if to_the_end { bound } else { budget } as f64 + margin {
                break;
            }

            if !std::mem::replace(&mut self.is_current, true) || self.network.home.index() != home {
                self.network.build(instance, state, Side::BOTH[home]);
            }
            self.network.set_price(instance, state, (price.round() as i64).min(instance.max_price));
            let ceiling = self.network.ceiling(instance, state);
            let run = self.network.flow.run(ceiling - budget, to_the_end, stop);
            bound = bound.max(ceiling - self.network.flow.unmet);
            let cut = match run {
                Run::Reached => return Verdict::Closed,
                Run::Stopped => break,
                Run::Blocked(unmet) => self.read_cut(instance, state, ceiling - unmet),
            };
            if cut.excess.iter().all(|&excess| excess <= 0.0)
                && cut.weight <= budget as f64
                && !to_the_end
                && let Some(solution) = instance.solution(self.sides(state).collect())
                && instance.target_below(solution.cut()) <= totals.cost + budget as u64 / instance.scale
            {
                return Verdict::Found(solution);
            }
            let fuller = if cut.excess[home] > 0.0 { home } else { 1 - home };
            cuts[fuller] = cut;
            self.lean(state, Side::BOTH[1 - fuller]);
        }
        Verdict::Open { bound: (bound as u64).div_ceil(instance.scale), estimate: estimate / scale }
    }

    /// The side of each cell in the network's last cut.
    fn sides(&self, state: &State) -> impl Iterator<Item = Side> {
        let Network { flow, home, .. } = &self.network;
        state
            .sides
            .iter()
            .enumerate()
            .map(|(cell, side)| side.unwrap_or(if flow.is_stranded(cell) { *home } else { home.other() }))
    }

    /// The network's last cut, given the height of its line at the present price.
    fn read_cut(&self, instance: &Instance<'_>, state: &State, height: i64) -> Cut {
        let mut excess = instance.priced_capacities.map(|capacity| -capacity);
        for (cell, side) in self.sides(state).enumerate() {
            excess[side.index()] += instance.priced_loads[side.index()][cell];
        }
        Cut {
            weight: (height - self.network.price * excess[self.network.home.index()]) as f64,
            excess: excess.map(|excess| excess as f64),
        }
    }

    /// Notes which cells the last cut leaves on its `emptier` side.
    fn lean(&mut self, state: &State, emptier: Side) {
        let mut leanings = std::mem::take(&mut self.leanings);
        if !std::mem::replace(&mut self.has_leanings, true) {
            leanings.copy_from_slice(&state.sides);
        }
        for (leaning, side) in leanings.iter_mut().zip(self.sides(state)) {
            *leaning = if side == emptier { Some(side) } else { leaning.filter(|&old| old != emptier) };
        }
        self.leanings = leanings;
    }

    /// The cells that count as placed after the last bound, if more do than are.
    pub fn leanings(&mut self, state: &State) -> Option<&[Option<Side>]> {
        if !self.has_leanings {
            return None;
        }
        state.placed.iter().for_each(|&cell| self.leanings[cell as usize] = state.sides[cell as usize]);
        Some(&self.leanings)
    }

    /// The witness of the last bound.
    pub fn shares(&mut self, instance: &Instance<'_>, state: &State) -> Shares<'_> {
        self.network.shares(instance, state)
    }

    /// Whether the last bound put a price on load.
    pub fn was_priced(&self) -> bool {
        self.network.price > 0
    }
}
