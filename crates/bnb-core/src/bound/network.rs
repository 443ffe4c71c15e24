//! The flow network of a partial assignment.
//!
//! Flow starts at the nets that touch the *home* side, each supplying its weight. A net that touches
//! the other side demands its weight, and a free cell demands a price times its load. A live net
//! carries at most its weight.
//!
//! Why the flow is a bound: whatever the cells away from home take has crossed a cut net. The cells
//! that stay at home take at most the price times the room there. So the cut is at least the flow
//! less that. At price 0 this is the classic bound of net-disjoint paths between the sides.

use certificate::Shares;
use hypergraph::Side;

use super::flow::Flow;
use crate::instance::{Instance, MAX_AMOUNT};
use crate::state::State;

const UNLIMITED: i64 = 2 * MAX_AMOUNT as i64;

/// The cells are the first nodes.
pub(super) struct Network {
    pub flow: Flow,
    pub home: Side,
    pub price: i64,
    /// For each live net, its first node, or its arc if it needs no node.
    parts: Vec<u32>,
    amounts: Vec<i64>,
}

impl Network {
    pub fn new(instance: &Instance<'_>) -> Self {
        let mut flow = Flow::default();
        for cell in 0..instance.cell_count() {
            flow.add_node(
                instance.nets_of(cell).map(|net| if instance.pin_range(net).len() > 3 { 2 } else { 1 }).sum(),
                0,
            );
        }
        Self { flow, home: Side::Zero, price: 0, parts: vec![0; instance.net_count()], amounts: Vec::new() }
    }

    /// Builds the network afresh, of live nets and free cells only. That is faster than repairing the
    /// parent's flow, since a new price changes every demand.
    pub fn build(&mut self, instance: &Instance<'_>, state: &State, home: Side) {
        (self.home, self.price) = (home, 0);
        let flow = &mut self.flow;
        flow.reset(instance.cell_count());
        for (net, net_state) in state.nets.iter().enumerate().filter(|(_, net)| net.is_live()) {
            let (weight, count) = (instance.scaled_weight(net), state.free_pins[net]);
            let cells = instance.cells_of(net);
            let free = cells.clone().filter(|&cell| state.sides[cell].is_none());
            let part = match (net_state.side(), &instance.pins[instance.pin_range(net)]) {
                (None, &[a, b]) => flow.join(a as usize, b as usize, weight, weight),
                // A cut of three cells always leaves just one alone, so a star is exact.
                (None, [_, _, _]) => {
                    let centre = flow.add_node(3, 0);
                    cells.for_each(|cell| _ = flow.join(centre, cell, weight, weight));
                    centre
                }
                // Lawler's gadget: flow enters the net at one node and leaves it at another.
                (None, _) => {
                    let (entry, exit) = (flow.add_node(count + 1, 0), flow.add_node(count + 1, 0));
                    flow.join(entry, exit, weight, 0);
                    for cell in cells {
                        flow.join(entry, cell, 0, UNLIMITED);
                        flow.join(exit, cell, UNLIMITED, 0);
                    }
                    entry
                }
                (Some(side), _) => {
                    let (outwards, inwards) = if side == home { (weight, 0) } else { (0, weight) };
                    if count == 1 {
                        free.for_each(|cell| flow.supply(cell, outwards - inwards));
                        continue;
                    }
                    let end = flow.add_node(count, outwards - inwards);
                    free.for_each(|cell| _ = flow.join(end, cell, outwards, inwards));
                    end
                }
            };
            self.parts[net] = part as u32;
        }
        flow.peel();
    }

    pub fn set_price(&mut self, instance: &Instance<'_>, state: &State, price: i64) {
        let rise = price - std::mem::replace(&mut self.price, price);
        for (cell, (side, load)) in
            state.sides.iter().zip(&instance.priced_loads[self.home.index()]).enumerate()
        {
            self.flow.supply(cell, if side.is_none() { -rise * load } else { 0 });
        }
    }

    /// The scaled bound on the live nets, if every demand were met.
    pub fn ceiling(&self, instance: &Instance<'_>, state: &State) -> i64 {
        let (totals, home) = (&state.totals, self.home.index());
        (totals.live[1 - home] * instance.scale) as i64
            + self.price * (totals.priced_free[home] - totals.priced_room[home])
    }

    /// For a net that touches a side: how much of its supply or demand it has left.
    pub fn spare(&self, state: &State, net: usize, side: Side) -> i64 {
        let excess = if state.free_pins[net] > 1 { self.flow.excess(self.parts[net] as usize) } else { 0 };
        if side == self.home { excess.max(0) } else { (-excess).max(0) }
    }

    /// The flow as a certificate's witness.
    pub fn shares(&mut self, instance: &Instance<'_>, state: &State) -> Shares<'_> {
        self.amounts.clear();
        for (net, net_state) in state.nets.iter().enumerate().filter(|(_, net)| net.is_live()) {
            let (weight, part, start) =
                (instance.scaled_weight(net), self.parts[net] as usize, self.amounts.len());
            let residuals = |node: usize| self.flow.arcs_of(node).map(|(_, residual)| residual);
            match (net_state.side(), instance.pin_range(net).len()) {
                (None, 2) => {
                    self.amounts.push(self.flow.residual(part) - weight);
                    continue;
                }
                (None, 3) => self.amounts.extend(residuals(part).map(|residual| weight - residual)),
                (None, _) => self.amounts.extend(
                    residuals(part)
                        .zip(residuals(part + 1))
                        .skip(1)
                        .map(|(sent, left)| UNLIMITED - left - sent),
                ),
                (Some(side), _) => {
                    // One of the placed cells stands for the net's own supply or demand.
                    let (full, whole) = if side == self.home { (weight, weight) } else { (0, -weight) };
                    let mut arcs = (state.free_pins[net] > 1).then(|| residuals(part));
                    let mut own = -whole;
                    self.amounts.extend(instance.cells_of(net).map(|cell| match state.sides[cell] {
                        Some(_) => std::mem::take(&mut own),
                        None => {
                            arcs.as_mut().and_then(Iterator::next).map_or(whole, |residual| full - residual)
                        }
                    }));
                }
            }
            even_out(&mut self.amounts[start..], weight);
            self.amounts.pop();
        }
        Shares {
            side: self.home,
            scale: instance.scale,
            load_divisor: instance.load_divisor,
            price: self.price as u64,
            amounts: &self.amounts,
        }
    }
}

/// Trims a net's amounts so that it hands out just what it takes in, and no more than its weight. The
/// cells lose at most the demand that was unmet inside the net, so the bound does not fall.
fn even_out(amounts: &mut [i64], weight: i64) {
    let mut totals = [1, -1].map(|sign| amounts.iter().map(|amount| (sign * amount).max(0)).sum::<i64>());
    let kept = weight.min(totals[0]).min(totals[1]);
    if totals == [kept; 2] {
        return;
    }
    for amount in amounts {
        let total = &mut totals[usize::from(*amount < 0)];
        let trim = amount.abs().min(*total - kept);
        *total -= trim;
        *amount -= trim * amount.signum();
    }
}
