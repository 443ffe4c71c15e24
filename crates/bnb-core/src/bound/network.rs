//! The flow network of a partial assignment.
//!
//! Flow starts at the nets that touch the *home* side, each supplying its weight. A net that touches
//! the other side demands its weight, and a free cell demands a price times its load. A live net
//! carries at most its weight.
//!
//! Why the flow is a bound: whatever the cells away from home take has crossed a cut net. The cells
//! that stay at home take at most the price times the room there. So the cut is at least the flow
//! less that. At price 0 this is the classic bound of net-disjoint paths between the sides.

#![deny(clippy::disallowed_types, clippy::float_arithmetic)]

use certificate::Shares;
use hypergraph::{CellId, NetId, PerNet, Side};

use super::flow::Flow;
use super::price::Price;
use crate::model::instance::{Instance, MAX_AMOUNT};
use crate::model::state::{NetState, State};
use crate::model::weight::Amount;

const UNLIMITED: Amount = 2 * MAX_AMOUNT as Amount;

/// The cells are the first nodes.
pub(super) struct Network {
    pub flow: Flow,
    pub home: Side,
    pub price: Amount,
    /// For each live net, its first node, or its arc if it needs no node.
    parts: PerNet<u32>,
    amounts: Vec<Amount>,
}

impl Network {
    pub fn new(instance: &Instance<'_>) -> Self {
        let graph = instance.graph();
        let arcs = |&net: &NetId| if instance.cells_of(net).len() > 3 { 2 } else { 1 };
        let mut flow = Flow::default();
        flow.large_core = instance.large_network;
        for cell in graph.cells() {
            flow.add_node(instance.nets_of(cell).iter().map(arcs).sum(), 0);
        }
        Self { flow, home: Side::Zero, price: 0, parts: PerNet::filled(graph, 0), amounts: Vec::new() }
    }

    /// Builds the network afresh, of live nets and free cells only. That is faster than repairing the
    /// parent's flow, since a new price changes every demand.
    pub fn build(&mut self, instance: &Instance<'_>, state: &State, home: Side) {
        debug_assert!(state.has_true_totals(instance));
        self.home = home;
        self.price = 0;
        self.flow.reset(instance.graph().cell_count());
        for (net, net_state) in state.live_nets() {
            let (cells, weight) = (instance.cells_of(net), instance.scaled(instance.weights[net]));
            let part = match net_state.side() {
                None => self.add_untouched_net(cells, weight),
                Some(side) => {
                    self.add_touching_net(state, net, cells, if side == home { weight } else { -weight })
                }
            };
            self.parts[net] = part as u32;
        }
        self.flow.peel();
    }

    #[inline]
    fn add_untouched_net(&mut self, cells: &[CellId], weight: Amount) -> usize {
        let flow = &mut self.flow;
        match cells {
            [a, b] => flow.join(a.index(), b.index(), weight, weight),
            // A cut of three cells always leaves just one alone, so a star is exact.
            [_, _, _] => {
                let centre = flow.add_node(3, 0);
                for cell in cells {
                    flow.join(centre, cell.index(), weight, weight);
                }
                centre
            }
            // Lawler's gadget: flow enters the net at one node and leaves it at another.
            _ => {
                let degree = cells.len() as u32 + 1;
                let (entry, exit) = (flow.add_node(degree, 0), flow.add_node(degree, 0));
                flow.join(entry, exit, weight, 0);
                for cell in cells {
                    flow.join(entry, cell.index(), 0, UNLIMITED);
                    flow.join(exit, cell.index(), UNLIMITED, 0);
                }
                entry
            }
        }
    }

    /// A negative `supply` is a demand. A net with one free cell needs no node: the cell takes its place.
    #[inline]
    fn add_touching_net(&mut self, state: &State, net: NetId, cells: &[CellId], supply: Amount) -> usize {
        let free = cells.iter().filter(|&&cell| state.is_free(cell));
        if state.free_pins[net] == 1 {
            for cell in free {
                self.flow.supply(cell.index(), supply);
            }
            return 0;
        }
        let end = self.flow.add_node(state.free_pins[net], supply);
        for cell in free {
            self.flow.join(end, cell.index(), supply.max(0), (-supply).max(0));
        }
        end
    }

    pub fn set_price(&mut self, instance: &Instance<'_>, state: &State, price: Price) {
        let rise = price.amount() - self.price;
        self.price = price.amount();
        for ((cell, side), load) in state.sides.entries().zip(instance.priced_loads[self.home.index()].iter())
        {
            self.flow.supply(cell.index(), if side.is_none() { -rise * load } else { 0 });
        }
    }

    /// The bound on the live nets, if every demand were met.
    pub fn ceiling(&self, instance: &Instance<'_>, state: &State) -> Amount {
        let (totals, home) = (&state.totals, self.home.index());
        instance.scaled(totals.live[1 - home])
            + self.price * (totals.priced_free[home] - totals.priced_room[home])
    }

    /// For a net that touches a side: how much of its supply or demand it has left.
    pub fn spare(&self, state: &State, net: NetId, side: Side) -> Amount {
        let excess = if state.free_pins[net] > 1 { self.flow.excess(self.parts[net] as usize) } else { 0 };
        if side == self.home { excess.max(0) } else { (-excess).max(0) }
    }

    /// The flow as a certificate's witness.
    pub fn shares(&mut self, instance: &Instance<'_>, state: &State) -> Shares<'_> {
        self.amounts.clear();
        for (net, net_state) in state.live_nets() {
            self.push_amounts(instance, state, net, net_state);
        }
        Shares {
            side: self.home,
            scale: instance.scale,
            load_divisor: instance.load_divisor,
            price: self.price as u64,
            amounts: &self.amounts,
        }
    }

    /// Adds what each pin of a net but the last receives.
    #[inline]
    fn push_amounts(&mut self, instance: &Instance<'_>, state: &State, net: NetId, net_state: NetState) {
        let (cells, weight) = (instance.cells_of(net), instance.scaled(instance.weights[net]));
        let (part, start) = (self.parts[net] as usize, self.amounts.len());
        let residuals = |node: usize| self.flow.arcs_of(node).map(|(_, residual)| residual);
        match (net_state.side(), cells.len()) {
            (None, 2) => {
                self.amounts.push(self.flow.residual(part) - weight);
                return;
            }
            (None, 3) => self.amounts.extend(residuals(part).map(|residual| weight - residual)),
            (None, _) => {
                let pins = residuals(part).zip(residuals(part + 1)).skip(1);
                self.amounts.extend(pins.map(|(sent, left)| UNLIMITED - left - sent));
            }
            (Some(side), _) => {
                // One of the placed cells stands for the net's own supply or demand.
                let (full, whole) = if side == self.home { (weight, weight) } else { (0, -weight) };
                let mut arcs = (state.free_pins[net] > 1).then(|| residuals(part));
                let mut own = -whole;
                self.amounts.extend(cells.iter().map(|&cell| match state.sides[cell] {
                    Some(_) => std::mem::take(&mut own),
                    None => arcs.as_mut().and_then(Iterator::next).map_or(whole, |residual| full - residual),
                }));
            }
        }
        even_out(&mut self.amounts[start..], weight);
        self.amounts.pop();
    }
}

/// Trims a net's amounts so that it hands out just what it takes in, and no more than its weight. The
/// cells lose at most the demand that was unmet inside the net, so the bound does not fall.
pub(crate) fn even_out(amounts: &mut [Amount], weight: Amount) {
    let mut totals = [1, -1].map(|sign| amounts.iter().map(|amount| (sign * amount).max(0)).sum::<Amount>());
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
