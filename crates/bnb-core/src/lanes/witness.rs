//! A lane's flow as a certificate has it, with no more digits than its margin needs.

use certificate::Shares;
use hypergraph::Side;

use super::{Lanes, Layout};
use crate::bound::even_out;
use crate::model::state::State;
use crate::model::weight::Amount;

impl Lanes {
    /// Rounding the shares towards 0 costs the bound less than a step for each pin. Rounding the price down
    /// costs it less than a step for each unit of load that has no room at home.
    pub(super) fn shares<'a>(
        &self,
        layout: &Layout,
        lane: usize,
        state: &State,
        amounts: &'a mut Vec<Amount>,
    ) -> Shares<'a> {
        let home = self.tally.home(lane);
        let steps_lost = layout.pins.len() as Amount + layout.overflow[home.index()].max(0);
        let shift = (self.margin(layout, lane) / steps_lost).max(1).ilog2().min(layout.scale.ilog2());
        // A power of two, so the product is exact.
        let factor = if home == Side::Zero { 1.0 } else { -1.0 } / (1u32 << shift) as f32;
        amounts.clear();
        for (id, _) in state.live_nets() {
            let (net, start) = (&layout.nets[layout.place(id)], amounts.len());
            let weight = Amount::from(net.capacity.amount()) >> shift;
            amounts.extend(
                self.flows.shares[net.pins()].iter().map(|shares| (shares.0[lane] * factor) as Amount),
            );
            even_out(&mut amounts[start..], weight);
            amounts.pop();
        }
        Shares {
            side: home,
            scale: layout.scale >> shift,
            load_divisor: layout.load_divisor,
            price: self.tally.price(lane) as u64 >> shift,
            amounts,
        }
    }
}
