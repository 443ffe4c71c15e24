//! The packing bound and the choice of a branch, for sixteen nodes at once.
//!
//! Augmenting a flow exactly is all unpredictable branches. [`diffusion`] has none, so each lane of a vector
//! can hold a node of its own, and a few sweeps decide most nodes. A lane keeps its flow from one node to
//! the next. Each step sweeps, takes the [`tally`] in integers, and makes a [`survey`] for the open nodes.

mod capacity;
mod diffusion;
mod layout;
mod survey;
mod tally;
#[cfg(test)]
pub(crate) mod tests;
mod vectors;
mod witness;

use certificate::SegmentWriter;
use fearless_simd::{Level, dispatch};
use hypergraph::{CellId, NetId, Side};

use self::diffusion::Flows;
pub(crate) use self::layout::Layout;
use self::survey::Survey;
use self::tally::Tally;
use self::vectors::Floats;
pub(crate) use self::vectors::LANES;
use crate::bound::{Line, Peak, Pricing, WORTHWHILE};
use crate::branching::Candidates;
use crate::interface::Prune;
use crate::model::instance::Instance;

use crate::model::state::State;
use crate::model::weight::{Amount, Weight};

/// The sweeps of a step. The tally and the survey cost as much as two more.
const SWEEPS: u32 = 4;
/// A node that is undecided after this many sweeps is left to the exact flow.
const MOST_SWEEPS: u32 = 200;
/// Sweep n of a node overshoots by (n + the first) / (n + the second): more as only the slow errors are left.
const OVERSHOOT: (f32, f32) = (2.0, 4.0);
/// A calm sweep overshoots by this share of that, so that the tally finds less noise.
const CALM: f32 = 0.5;
/// About this many of a node's sweeps so far are calm, each at the end of a step.
const CALM_SWEEPS: u32 = 4;
/// A cell leans if its potential is this share of what the budget comes to per cell.
const LEANING: f32 = 0.5;
/// A node seems open if this many times its gain since the last calm sweep would not close it.
const HOPE: f64 = 16.0;
/// The work of a step for each pin and cell, and how much more for each register that the lanes take.
const STEP_WORK: u64 = 6;
const REGISTER_WORK: u64 = 7;

pub(crate) enum Verdict {
    Closed(Prune),
    /// Two cuts show that no flow can close it.
    Open(Opening),
    /// The bound has all but stopped rising.
    SeemsOpen(Opening),
    /// It needs another step.
    Undecided,
    /// The lanes cannot tell.
    Stuck,
}

pub(crate) struct Opening {
    /// Every completion cuts at least this much more, and the best flow would show about `estimate`.
    pub bound: Weight,
    pub estimate: f64,
    pub candidates: Candidates,
}

/// The node in a lane.
#[derive(Default)]
struct Lane {
    placed: Vec<CellId>,
    paid: Vec<NetId>,
    budget: Weight,
    /// The most that the bound can be, by the cuts with all free cells on one side.
    ceiling: f64,
    sweeps: u32,
    last_bound: Option<f64>,
}

impl Lane {
    /// Whether the last sweep was calm. That breaks the flow's momentum, so it gets rarer as a node takes longer.
    fn is_calm(&self) -> bool {
        self.sweeps.is_multiple_of((self.sweeps / CALM_SWEEPS).next_power_of_two().max(SWEEPS))
    }

    fn overshoot(&self) -> f32 {
        let extra = (self.sweeps as f32 + OVERSHOOT.0) / (self.sweeps as f32 + OVERSHOOT.1);
        1.0 + if self.is_calm() { CALM * extra } else { extra }
    }

    /// A node that is plainly open gets a single step, after which only its placed cells can be trusted to lean.
    fn leaning_threshold(&self, layout: &Layout) -> f32 {
        let only_placed = layout.placed_potential / 2.0;
        if self.ceiling <= self.budget.as_f64() {
            return only_placed;
        }
        let per_cell = (self.budget.as_f32() + 1.0) * layout.scale as f32 / layout.loads.len() as f32;
        (LEANING * per_cell).min(only_placed)
    }
}

pub(crate) struct Lanes {
    lanes: [Lane; LANES],
    /// For each cell, 1 on side 0, −1 on side 1, and 0 if it is free.
    sides: Vec<Floats>,
    flows: Flows,
    tally: Tally,
    survey: Survey,
    /// A buffer for witnesses.
    amounts: Vec<Amount>,
}

impl Lanes {
    pub fn new(instance: &Instance<'_>, layout: &Layout) -> Self {
        Self {
            lanes: Default::default(),
            sides: vec![Floats::default(); layout.loads.len()],
            flows: Flows::new(layout),
            tally: Tally::new(layout),
            survey: Survey::new(instance, layout),
            amounts: Vec::new(),
        }
    }

    /// Puts a node into a lane, in place of the one before.
    pub fn load(
        &mut self,
        instance: &Instance<'_>,
        layout: &Layout,
        index: usize,
        state: &State,
        budget: Weight,
    ) {
        let lane = &mut self.lanes[index];
        for &cell in lane.placed.iter().chain(&state.placed) {
            let new = state.sides[cell].map_or(0.0, |side| [1.0, -1.0][side.index()]);
            let old = std::mem::replace(&mut self.sides[cell.index()].0[index], new);
            self.flows.potentials[cell.index()].0[index] += (new - old) * layout.placed_potential;
        }
        lane.placed.clone_from(&state.placed);
        let kept = lane.paid.iter().zip(&state.paid).take_while(|(old, new)| old == new).count();
        for net in lane.paid.drain(kept..) {
            let place = layout.place(net);
            self.flows.capacities[place].0[index] = layout.nets[place].capacity.as_f32();
        }
        for &net in &state.paid[kept..] {
            self.flows.capacities[layout.place(net)].0[index] = 0.0;
            lane.paid.push(net);
        }
        let lines = Side::BOTH.map(|side| Line::all_on(side, instance, state));
        lane.ceiling = Peak::of(&lines, Pricing::Best).height / instance.scale as f64;
        (lane.budget, lane.sweeps, lane.last_bound) = (budget, 0, None);
    }

    /// Works on every lane's node, and returns the work that took.
    pub fn step(&mut self, layout: &Layout) -> u64 {
        let level = Level::new();
        for sweep in 1..=SWEEPS {
            for lane in &mut self.lanes {
                lane.sweeps = lane.sweeps.saturating_add(1);
            }
            let (overshoots, newton_steps) =
                (Floats(self.lanes.each_ref().map(Lane::overshoot)), if sweep == SWEEPS { 3 } else { 2 });
            dispatch!(level, simd => self.flows.sweep(layout, overshoots.get(simd), newton_steps));
        }
        dispatch!(level, simd => self.tally.count(simd, layout, &mut self.flows, &self.sides));
        let thresholds = Floats(self.lanes.each_ref().map(|lane| lane.leaning_threshold(layout)));
        dispatch!(level, simd => self.survey.make(layout, &self.flows, thresholds.get(simd)));
        let registers = dispatch!(level, simd => vectors::registers(simd));
        (STEP_WORK + REGISTER_WORK * registers) * (layout.pins.len() + layout.loads.len()) as u64
    }

    /// What the last step has shown of a lane's node, which `state` is at.
    pub fn verdict(
        &mut self,
        instance: &Instance<'_>,
        layout: &Layout,
        index: usize,
        state: &State,
    ) -> Verdict {
        let scaled = self.tally.bound(layout, index);
        if self.margin(layout, index) > 0 {
            return Verdict::Closed(if self.tally.price(index) > 0 { Prune::Packing } else { Prune::Flow });
        }
        let lane = &mut self.lanes[index];
        if !lane.is_calm() {
            return Verdict::Undecided;
        }
        let (bound, budget) = (scaled as f64 / layout.scale as f64, lane.budget.as_f64());
        let ceiling =
            self.survey.ceiling(layout, index).map_or(lane.ceiling, |ceiling| ceiling.min(lane.ceiling));
        let gain = lane.last_bound.replace(bound).map(|last| bound - last);
        let is_open = ceiling <= budget + WORTHWHILE * instance.profile.lightest.as_f64();
        let estimate = match gain {
            _ if is_open => ceiling.min(budget),
            Some(gain) if gain >= 0.0 && bound + HOPE * gain < budget => (bound + gain).max(0.0),
            _ if lane.sweeps >= MOST_SWEEPS => return Verdict::Stuck,
            _ => return Verdict::Undecided,
        };
        let candidates = self.survey.candidates(instance, layout, index, state);
        if candidates.is_empty() {
            return Verdict::Stuck;
        }
        let opening =
            Opening { bound: Weight((scaled.max(0) as u64).div_ceil(layout.scale)), estimate, candidates };
        if is_open { Verdict::Open(opening) } else { Verdict::SeemsOpen(opening) }
    }

    /// By how much a lane's scaled bound is over its budget.
    fn margin(&self, layout: &Layout, index: usize) -> Amount {
        self.tally.bound(layout, index) - (self.lanes[index].budget.0 * layout.scale) as Amount
    }

    /// Adds the leaf that proves a lane's node closed.
    pub fn write_witness(&mut self, layout: &Layout, index: usize, state: &State, proof: &mut SegmentWriter) {
        let mut amounts = std::mem::take(&mut self.amounts);
        proof.shares_leaf(&self.shares(layout, index, state, &mut amounts));
        self.amounts = amounts;
    }
}
