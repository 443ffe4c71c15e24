//! Adding a bundle's flows to its traffic and to its witness.

use super::terminals::Terminals;
use super::{Bundle, Order};
use crate::forest::Forest;
use crate::regions::{Delivery, Piece};
use crate::sweep::Paths;
use crate::tree::Tree;
use crate::witness::Writer;

pub(super) struct Router<'a> {
    pub order: &'a Order<'a>,
    pub forest: &'a Forest,
    pub paths: &'a Paths,
    pub traffic: &'a mut [u64],
    pub writer: Option<Writer<'a>>,
    pub bundle: Bundle,
    tree: &'a mut Tree,
    /// There is one if the trees have pieces to carry.
    delivery: Option<Delivery<'a>>,
    /// The flow that the trees have brought to their roots, and that times the nets that it passed.
    brought: f64,
    hops: f64,
}

/// A lane's tree, ready to be routed.
pub(super) struct Trunk<'a> {
    pub lane: usize,
    pub roots: &'a [u32],
    pub reach: u16,
    pub amount: u32,
    pub piece: Option<Piece>,
}

impl<'a> Router<'a> {
    pub fn new(
        order: &'a Order<'a>,
        forest: &'a Forest,
        paths: &'a Paths,
        traffic: &'a mut [u64],
        tree: &'a mut Tree,
    ) -> Self {
        traffic.fill(0);
        let mut writer = order.is_recorded.then(|| Writer::new(order.map.network));
        if let Some(writer) = &mut writer {
            writer.forest(forest);
        }
        let delivery = order.errand.map(|errand| Delivery::new(errand.round, forest, order.loads()));
        Self {
            order,
            forest,
            paths,
            traffic,
            writer,
            bundle: Bundle::default(),
            tree,
            delivery,
            brought: 0.0,
            hops: 0.0,
        }
    }

    pub fn add_tree(&mut self, trunk: &Trunk<'_>, terminals: &Terminals) {
        let is_served = terminals.lanes.iter().map(|lanes| lanes >> trunk.lane & 1 == 1);
        if let Some(writer) = &mut self.writer {
            let piece = self.delivery.is_some().then(|| trunk.piece.map_or(0, |piece| piece.load));
            writer.start_tree(trunk.amount, trunk.roots, piece, is_served.clone());
        }
        let mut flows: Vec<u64> =
            self.forest.loads.iter().map(|&load| u64::from(load) * u64::from(trunk.amount)).collect();
        if let Some((delivery, piece)) = self.delivery.as_mut().zip(trunk.piece) {
            delivery.send(piece, |terminal| terminals.lanes[terminal] >> trunk.lane & 1 == 1, &mut flows);
        }
        self.tree.plant(trunk.roots.iter().copied());
        let served = self.forest.terminals.iter().zip(flows).zip(is_served.clone());
        self.tree.serve(served.map(|((&cell, flow), is_served)| (cell, flow, is_served)));
        self.follow_tree(trunk.lane);
        if let Some((delivery, piece)) = self.delivery.as_mut().zip(trunk.piece) {
            self.tree.measure(self.order.map.lengths);
            let length_to = |(&cell, is_served): (&u32, bool)| is_served.then(|| self.tree.length_to(cell));
            let lengths: Vec<Option<u16>> =
                self.forest.terminals.iter().zip(is_served).map(length_to).collect();
            delivery.note_lengths(piece, &lengths, trunk.reach);
        }
    }

    /// Brings the flows of the tree's cells to its roots, along the ways of a lane.
    fn follow_tree(&mut self, lane: usize) {
        let (traffic, lengths) = (&mut *self.traffic, self.order.map.lengths);
        let (mut hops, mut length) = (0.0, 0.0);
        self.tree.climb(self.order.map.network, &self.paths.arcs, lane);
        self.tree.gather(|step, flow| {
            traffic[step.slot as usize] += flow;
            hops += flow as i64 as f64;
            length += flow as i64 as f64 * f64::from(lengths[step.slot as usize]);
            flow
        });
        let brought: u64 = self.tree.roots().map(|(_, flow)| flow).sum();
        self.brought += brought as f64;
        self.hops += hops;
        self.bundle.length += length;
        self.bundle.volume += 2 * brought;
        self.bundle.tree_steps += self.tree.steps().len();
        if let Some(writer) = &mut self.writer {
            writer.steps(self.tree.steps());
        }
    }

    /// Adds the forest, which carries each cell's load times the amount of its terminal, and what the pieces send it.
    pub fn finish(self, amounts: &[u64]) -> Bundle {
        let Self { order, forest, mut bundle, .. } = self;
        let cells = order.loads().of_cell.iter().zip(&forest.terminal_of);
        let flows = &mut self.tree.scratch(cells.len());
        for (flow, (&load, &terminal)) in flows.iter_mut().zip(cells) {
            *flow = u64::from(load) * amounts[terminal as usize];
        }
        if let Some(delivery) = self.delivery {
            bundle.carried = Some(delivery.finish(flows, self.traffic));
        }
        forest.route(flows, self.traffic);
        flows.fill(0);
        bundle.forest_length = self.brought * f64::from(forest.detour);
        bundle.length +=
            bundle.forest_length + bundle.carried.as_ref().map_or(0.0, |own| own.gathering_length);
        bundle.tree_steps += forest.twigs.len();
        bundle.hops = (self.brought > 0.0).then(|| (self.hops / self.brought) as f32);
        bundle.witness = self.writer.map(Writer::finish);
        bundle
    }
}
