//! Paths from the cells that are placed on side 1 to those on side 0. Each is worth 1.

use hypergraph::Side;

use super::Order;
use super::lanes::SIDE_ZERO_LANE;
use super::router::Router;
use crate::sweep::{Map, ONE, Paths};
use crate::tree::Member;

/// No path is tried that is this long.
const LONGEST_PATH: u32 = 2 * ONE as u32;

/// A path's first cell and arc. The lane of side 0 has the rest.
struct Path {
    start: u32,
    arc: u32,
    price: f32,
    amount: u64,
}

#[derive(Default)]
pub(super) struct Crossings(Vec<Path>);

impl Crossings {
    /// From each net on side 1, the shortest way to side 0 that does not come back.
    pub fn find(&mut self, order: &Order<'_>, paths: &Paths) {
        let (Map { network, lengths, .. }, sides) = (order.map, &order.subproblem.sides);
        self.0.clear();
        for &gate in &order.subproblem.gates {
            let net = &network.nets[gate as usize];
            let pins = network.pins_of(net);
            let Some(start) = pins.iter().position(|&cell| sides[cell as usize].is_some()) else { continue };
            let way_on = |next: usize| {
                let arc = network.arc_between(net, start, next);
                let rest = paths.distances[pins[next] as usize].0[SIDE_ZERO_LANE];
                (u32::from(rest) + u32::from(lengths[network.arcs[arc as usize].slot as usize]), arc)
            };
            let free = (0..pins.len()).filter(|&next| sides[pins[next] as usize].is_none());
            let Some((length, arc)) = free.map(way_on).min().filter(|way| way.0 < LONGEST_PATH) else {
                continue;
            };
            let path = Path { start: pins[start], arc, price: length as f32 / ONE, amount: 0 };
            let end = path.steps(order, paths).last().map(|(_, arc)| network.arcs[arc as usize].from);
            if end.is_some_and(|end| sides[end as usize] == Some(Side::Zero)) {
                self.0.push(path);
            }
        }
    }

    pub fn prices(&self) -> impl Iterator<Item = f32> {
        self.0.iter().map(|path| path.price)
    }

    /// Takes a share for each of the [prices](Self::prices).
    pub fn set_amounts(&mut self, order: &Order<'_>, shares: &mut impl Iterator<Item = f32>) {
        for (path, share) in self.0.iter_mut().zip(shares) {
            path.amount = (order.worth * f64::from(share)) as u64;
        }
        self.0.retain(|path| path.amount > 0);
    }

    pub fn route(&self, router: &mut Router<'_>) {
        let Router { order, paths, traffic, writer, bundle, .. } = router;
        if let Some(writer) = writer {
            writer.count(self.0.len());
        }
        let slot_of = |arc: u32| order.map.network.arcs[arc as usize].slot;
        let mut steps = Vec::new();
        for path in &self.0 {
            steps.clear();
            steps.extend(path.steps(order, paths).map(|(cell, arc)| Member {
                cell,
                arc,
                parent: 0,
                slot: slot_of(arc),
            }));
            for step in &steps {
                traffic[step.slot as usize] += path.amount;
            }
            bundle.worth += path.amount;
            bundle.volume += path.amount;
            bundle.length += path.amount as f64 * f64::from(path.price * ONE);
            if let Some(writer) = writer {
                writer.start_path(path.amount, path.start);
                writer.steps(&steps);
            }
        }
    }
}

impl Path {
    /// Each cell with its arc, up to the next cell that is placed or a root.
    fn steps(&self, order: &Order<'_>, paths: &Paths) -> impl Iterator<Item = (u32, u32)> {
        std::iter::successors(Some((self.start, self.arc)), |&(_, arc)| {
            let next = order.map.network.arcs[arc as usize].from as usize;
            let is_free = order.subproblem.sides[next].is_none();
            let goes_on = is_free && paths.distances[next].0[SIDE_ZERO_LANE] > 0;
            goes_on.then(|| (next as u32, paths.arcs[next].of(SIDE_ZERO_LANE)))
        })
    }
}
