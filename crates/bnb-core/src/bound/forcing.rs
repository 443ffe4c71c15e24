//! Forcing: cells that the last flow pins to a side.

#![deny(clippy::disallowed_types, clippy::float_arithmetic)]

use certificate::Decision;
use hypergraph::Side;

use super::Packing;
use crate::model::instance::Instance;
use crate::model::state::State;
use crate::model::weight::Weight;

impl Packing {
    /// Lists the free cells that would raise the last bound past `budget` on one side, each with the
    /// other side.
    ///
    /// A cell away from home takes any amount: its own excess, and what its nets from home have left.
    /// A cell at home supplies any amount: its own unmet demand, and that of its nets to the far side.
    pub fn forced(&self, instance: &Instance<'_>, state: &State, budget: Weight, forced: &mut Vec<Decision>) {
        forced.clear();
        if !self.is_current {
            return;
        }
        let network = &self.network;
        let bound = network.ceiling(instance, state) - network.flow.unmet;
        let gap = instance.scaled(budget) - bound;
        debug_assert!(gap >= 0, "the node is open");
        for cell in state.free_cells() {
            let excess = network.flow.excess(cell.index());
            let cheaper = if excess > 0 { network.home } else { network.home.other() };
            // By how much the bound rises if the cell is not on a side.
            let mut rise = [0; 2];
            rise[cheaper.index()] = excess.abs();
            for &net in instance.nets_of(cell) {
                if let Some(side) = state.nets[net].side() {
                    rise[side.index()] += network.spare(state, net, side);
                }
            }
            if let Some(side) = Side::BOTH.into_iter().find(|side| rise[side.index()] > gap) {
                forced.push(Decision::Cell(cell, side));
            }
        }
    }
}
