//! Branching from the spreading bound's lengths.
//!
//! Placing a cell on a side draws flow through all its nets, for as far as it is from that side. Cutting a
//! net gains what the relaxation has not paid for it yet. The best choice is the one whose children's gains
//! make the tree grow slowest.

use certificate::Decision;
use hypergraph::{NetId, PerCell, PerNet, Side};
use spreading_bound::Spreading;

use super::REPEAT;
use crate::instance::Instance;
use crate::state::{NetState, State};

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

    let mut met = PerNet::filled(graph, None);
    let mut best = Choice::new(LEAST_GAIN * instance.profile.typical.as_f32());
    for cell in state.free_cells().filter(|&cell| open_weights[cell] > 0.0) {
        let gain =
            |side: Side| (Decision::Cell(cell, side), open_weights[cell] * separations[cell][side.index()]);
        best.consider(&Side::BOTH.map(gain));
    }
    for (net, chance) in bound.cut_chances().filter(|&(net, _)| nets_too && state.nets[net].is_live()) {
        let weight = instance.weights[net].as_f32();
        let drawn = drawn_by(instance, state, net, &separations, &mut met);
        let gain = |side: Side| (Decision::Net(net, side), drawn[side.index()]);
        let cut = (Decision::Cut(net), weight * (1.0 - COUNTED * chance));
        match state.nets[net] {
            NetState::Untouched => best.consider(&[gain(Side::Zero), gain(Side::One), cut]),
            touching => best.consider(&[gain(touching.side().unwrap_or(Side::Zero)), cut]),
        }
    }
    best.children
}

/// What placing a net on each side draws through its cells' other nets. `met` has the last net that each was
/// counted for.
fn drawn_by(
    instance: &Instance<'_>,
    state: &State,
    net: NetId,
    separations: &PerCell<[f32; 2]>,
    met: &mut PerNet<Option<NetId>>,
) -> [f32; 2] {
    let mut drawn = [0.0; 2];
    for &cell in instance.cells_of(net).iter().filter(|&&cell| state.is_free(cell)) {
        for &other in
            instance.nets_of(cell).iter().filter(|&&other| other != net && state.nets[other].is_live())
        {
            let times = if met[other].replace(net) == Some(net) { REPEAT } else { 1.0 };
            let weight = times * instance.weights[other].as_f32();
            drawn = [0, 1].map(|side| drawn[side] + weight * separations[cell][side]);
        }
    }
    drawn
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
