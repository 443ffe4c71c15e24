//! Branching from the spreading bound's lengths.
//!
//! Placing a cell on a side draws flow through all its nets, for as far as it is from that side. Cutting a
//! net gains what the relaxation has not paid for it yet. The best choice is the one whose children's gains
//! make the tree grow slowest.

use certificate::Decision;
use hypergraph::{CellId, NetId, PerCell, Side};
use spreading_bound::Spreading;

use super::Recounter;
use crate::model::instance::Instance;
use crate::model::state::{NetState, State};

/// The share of a placed cell's open weight that becomes bound, at a length of 1.
const YIELD: f32 = 0.4;
/// The share of its chance of being cut that a net is counted for already, once the flow has adapted.
const COUNTED: f32 = 0.6;
/// No child counts as gaining less than this share of the typical net.
const LEAST_GAIN: f32 = 0.02;

/// The children of the best net, or of the best cell, each with the gain that it promises.
pub(super) fn choose(
    instance: &Instance<'_>,
    state: &State,
    bound: &Spreading,
    nets_too: bool,
) -> Vec<(Decision, f32)> {
    let graph = instance.graph();
    let mut open_weights = PerCell::filled(graph, 0.0);
    for (net, _) in bound.cut_chances().filter(|&(net, _)| state.nets[net].is_live()) {
        for &cell in instance.cells_of(net) {
            open_weights[cell] += instance.weights[net].as_f32();
        }
    }
    let mut separations = PerCell::filled(graph, [0.0; 2]);
    for (cell, lengths) in bound.separations().filter(|&(cell, _)| state.is_free(cell)) {
        separations[cell] = lengths.map(|length| length * YIELD);
    }

    // Placing a net draws flow through its cells' other nets.
    let drawn_through = |cell: CellId, other: NetId| {
        let weight = if state.nets[other].is_live() { instance.weights[other].as_f32() } else { 0.0 };
        separations[cell].map(|separation| weight * separation)
    };
    let mut recounter = Recounter::new(instance);
    let mut best = Choice::new(LEAST_GAIN * instance.profile.typical.as_f32());
    for cell in state.free_cells().filter(|&cell| open_weights[cell] > 0.0) {
        let gain =
            |side: Side| (Decision::Cell(cell, side), open_weights[cell] * separations[cell][side.index()]);
        best.consider(&Side::BOTH.map(gain));
    }
    for (net, chance) in bound.cut_chances().filter(|&(net, _)| nets_too && state.nets[net].is_live()) {
        let weight = instance.weights[net].as_f32();
        let drawn = recounter.gains(instance, net, |cell| state.is_free(cell), drawn_through);
        let gain = |side: Side| (Decision::Net(net, side), drawn[side.index()]);
        let cut = (Decision::Cut(net), weight * (1.0 - COUNTED * chance));
        match state.nets[net] {
            NetState::Untouched => best.consider(&[gain(Side::Zero), gain(Side::One), cut]),
            touching => best.consider(&[gain(touching.side().unwrap_or(Side::Zero)), cut]),
        }
    }
    best.children
}

/// The best children so far. A tree of such nodes grows by e to the `rate` for each unit of gap.
struct Choice {
    children: Vec<(Decision, f32)>,
    rate: f32,
    least_gain: f32,
}

impl Choice {
    fn new(least_gain: f32) -> Self {
        Self { children: Vec::new(), rate: 2.0 / least_gain, least_gain }
    }

    /// The rate of some children is that at which their trees add up to their parent's.
    fn consider(&mut self, children: &[(Decision, f32)]) {
        const HALVINGS: usize = 16;
        let least_gain = self.least_gain;
        let is_enough = |rate: f32| {
            children.iter().map(|child| (-rate * child.1.max(least_gain)).exp()).sum::<f32>() < 1.0
        };
        if !is_enough(self.rate) {
            return;
        }
        let mut too_low = 0.0;
        for _ in 0..HALVINGS {
            let middle = (too_low + self.rate) / 2.0;
            *(if is_enough(middle) { &mut self.rate } else { &mut too_low }) = middle;
        }
        self.children = children.to_vec();
    }
}
