//! Forcing: cells that the last flow pins to a side.

use certificate::Decision;
use hypergraph::{CellId, Side};

use super::Packing;
use crate::instance::Instance;
use crate::state::State;

impl Packing {
    /// Lists the free cells that would raise the last bound past `budget` on one side, each with the
    /// other side.
    ///
    /// A cell away from home takes any amount: its own excess, and what its nets from home have left.
    /// A cell at home supplies any amount: its own unmet demand, and that of its nets to the far side.
    pub fn forced(&self, instance: &Instance<'_>, state: &State, budget: u64, forced: &mut Vec<Decision>) {
        forced.clear();
        if !self.is_current {
            return;
        }
        let network = &self.network;
        let gap = (budget * instance.scale) as i64 - (network.ceiling(instance, state) - network.flow.unmet);
        for cell in (0..instance.cell_count()).filter(|&cell| state.sides[cell].is_none()) {
            let excess = network.flow.excess(cell);
            let mut rise = [0; 2];
            rise[if excess > 0 { network.home } else { network.home.other() }.index()] = excess.abs();
            for net in instance.nets_of(cell) {
                if let Some(side) = state.nets[net].side() {
                    rise[side.index()] += network.spare(state, net, side);
                }
            }
            let side = Side::BOTH.into_iter().find(|side| rise[side.index()] > gap);
            forced.extend(side.map(|side| Decision::Cell(CellId::new(cell), side)));
        }
    }
}
