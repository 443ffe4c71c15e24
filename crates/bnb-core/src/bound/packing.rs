//! The packing bound: the flow of a [`Network`], at the price that makes it largest.
//!
//! Balance forces load away from home, and flow that has spread over the free cells must be cut to
//! let them go. This is the best fractional packing of trees grown from home, found exactly.
//!
//! Every cut of the network limits the bound by a line in the price. Two cuts are kept: one that
//! leaves side 0 too full, and one that leaves side 1 too full. Where their lines cross is both the
//! next price to try and a limit on what any price can give, so many nodes need no flow at all.

use certificate::Shares;
use hypergraph::{PerCell, Side, Solution, Stop};

use super::flow::{Depth, FlowEnd};
use super::network::Network;
use super::price::Price;
use crate::interface::Bound;
use crate::model::instance::Instance;
use crate::model::state::State;
use crate::model::weight::{Amount, Weight};

/// Prices tried at one node. Two are nearly always enough.
const MAX_PRICES: usize = 8;
/// A further price must promise to pass the budget by this share of a net.
pub(crate) const WORTHWHILE: f64 = 0.03;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pricing {
    /// Load is free, which gives the flow bound.
    Zero,
    Best,
}

impl Pricing {
    /// `None` for the bound that needs no flow.
    pub fn of(bound: Bound) -> Option<Self> {
        match bound {
            Bound::Cut => None,
            Bound::Flow => Some(Self::Zero),
            Bound::Packing | Bound::Spreading | Bound::Auto => Some(Self::Best),
        }
    }
}

/// Whether the live nets must cost more than the budget.
#[derive(Clone, Copy)]
pub(crate) struct Question {
    pub budget: Weight,
    pub pricing: Pricing,
    pub depth: Depth,
}

/// A way to place all free cells, as a line in the price. Floating point is safe: it only chooses prices.
#[derive(Clone, Copy)]
pub(crate) struct Line {
    /// The scaled weight of the live nets that it cuts.
    pub weight: f64,
    /// The priced load past each side's capacity.
    pub excess: [f64; 2],
}

impl Line {
    /// Every free cell on one side.
    pub fn all_on(side: Side, instance: &Instance<'_>, state: &State) -> Self {
        let totals = &state.totals;
        let mut excess = totals.priced_room.map(|room| -room as f64);
        excess[side.index()] += totals.priced_free[side.index()] as f64;
        Self { weight: totals.live[side.other().index()].as_f64() * instance.scale as f64, excess }
    }
}

/// Where two lines cross.
pub(crate) struct Peak {
    home: Side,
    price: f64,
    pub height: f64,
}

impl Peak {
    /// `lines` has the one that leaves side 0 too full first.
    pub fn of(lines: &[Line; 2], pricing: Pricing) -> Self {
        let home = usize::from(lines[0].weight > lines[1].weight);
        let (full, empty) = (lines[home], lines[1 - home]);
        let mut price = 0.0;
        if pricing == Pricing::Best && full.excess[home] > empty.excess[home].max(0.0) {
            price = (empty.weight - full.weight) / (full.excess[home] - empty.excess[home]);
        }
        Self { home: Side::BOTH[home], price, height: full.weight + price * full.excess[home] }
    }
}

pub(crate) enum Bounded {
    /// Every completion is over the budget.
    Closed,
    /// A cut of the network is balanced and within the budget.
    Found(Solution),
    Open {
        /// Every completion cuts at least this much more.
        bound: Weight,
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
    leanings: PerCell<Option<Side>>,
    /// Whether some free cell has a leaning.
    has_leanings: bool,
}

impl Packing {
    pub fn new(instance: &Instance<'_>) -> Self {
        Self {
            network: Network::new(instance),
            is_current: false,
            leanings: PerCell::filled(instance.graph(), None),
            has_leanings: false,
        }
    }

    pub fn bound(
        &mut self,
        instance: &Instance<'_>,
        state: &State,
        question: Question,
        stop: &Stop,
    ) -> Bounded {
        let Question { budget, pricing, depth } = question;
        let scaled_budget = instance.scaled(budget);
        let scale = instance.scale as f64;
        self.is_current = false;
        self.has_leanings = false;
        let mut lines = Side::BOTH.map(|side| Line::all_on(side, instance, state));
        let (mut bound, mut estimate) = (0, 0.0);
        let prices = if pricing == Pricing::Best { MAX_PRICES } else { 1 };
        for _ in 0..prices {
            let Peak { home, price, height } = Peak::of(&lines, pricing);
            estimate = height;
            let to_beat = if depth == Depth::InFull { bound } else { scaled_budget };
            let margin =
                if self.is_current { WORTHWHILE * scale * instance.profile.lightest.as_f64() } else { 0.0 };
            if height <= to_beat as f64 + margin {
                break;
            }

            if !self.is_current || self.network.home != home {
                self.network.build(instance, state, home);
                self.is_current = true;
            }
            self.network.set_price(instance, state, Price::near(price, instance));
            let ceiling = self.network.ceiling(instance, state);
            let end = self.network.flow.run(ceiling - scaled_budget, depth, stop);
            bound = bound.max(ceiling - self.network.flow.unmet);
            let line = match end {
                FlowEnd::Reached => return Bounded::Closed,
                FlowEnd::Stopped => break,
                FlowEnd::Blocked(unmet) => self.read_line(instance, state, ceiling - unmet),
            };
            let looks_better =
                line.excess.iter().all(|&excess| excess <= 0.0) && line.weight <= scaled_budget as f64;
            if looks_better
                && depth == Depth::UntilDecided
                && let Some(solution) = instance.solution(self.sides(state).collect())
                && instance.rounded_up(solution.cut()) <= state.totals.cost + budget
            {
                return Bounded::Found(solution);
            }
            let fuller = if line.excess[home.index()] > 0.0 { home } else { home.other() };
            lines[fuller.index()] = line;
            self.lean(state, fuller.other());
        }
        Bounded::Open { bound: instance.weight_reaching(bound), estimate: estimate / scale }
    }

    /// The side of each cell in the network's last cut.
    fn sides(&self, state: &State) -> impl Iterator<Item = Side> {
        let Network { flow, home, .. } = &self.network;
        state.sides.entries().map(|(cell, placed)| {
            placed.unwrap_or(if flow.is_stranded(cell.index()) { *home } else { home.other() })
        })
    }

    /// The network's last cut, given the height of its line at the present price.
    fn read_line(&self, instance: &Instance<'_>, state: &State, height: Amount) -> Line {
        let mut excess = instance.priced_capacities.map(|capacity| -capacity);
        for (cell, side) in instance.graph().cells().zip(self.sides(state)) {
            excess[side.index()] += instance.priced_loads[side.index()][cell];
        }
        Line {
            weight: (height - self.network.price * excess[self.network.home.index()]) as f64,
            excess: excess.map(|excess| excess as f64),
        }
    }

    /// Notes which cells the last cut leaves on its `emptier` side.
    fn lean(&mut self, state: &State, emptier: Side) {
        let mut leanings = std::mem::take(&mut self.leanings);
        if !self.has_leanings {
            leanings.copy_from_slice(&state.sides);
            self.has_leanings = true;
        }
        for (leaning, side) in leanings.iter_mut().zip(self.sides(state)) {
            *leaning = if side == emptier { Some(side) } else { leaning.filter(|&old| old != emptier) };
        }
        self.leanings = leanings;
    }

    /// The cells that count as placed after the last bound, if more do than are.
    pub fn leanings(&mut self, state: &State) -> Option<&PerCell<Option<Side>>> {
        if !self.has_leanings {
            return None;
        }
        for &cell in &state.placed {
            self.leanings[cell] = state.sides[cell];
        }
        Some(&self.leanings)
    }

    /// The witness of the last bound.
    pub fn shares(&mut self, instance: &Instance<'_>, state: &State) -> Shares<'_> {
        self.network.shares(instance, state)
    }

    /// The work of the flows since the last call.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.network.flow.work)
    }

    /// Whether the last bound put a price on load.
    pub fn was_priced(&self) -> bool {
        self.network.price > 0
    }
}
