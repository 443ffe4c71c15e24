//! What all nodes of a round have in common.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use hypergraph::{Bracket, Solution};

use crate::bound::{Rooms, SpreadingStart};
use crate::interface::Options;
use crate::model::instance::Instance;
use crate::model::weight::Weight;

pub(crate) struct Context<'p> {
    pub instance: Arc<Instance<'p>>,
    pub options: Options,
    pub bracket: Bracket<'p>,
    /// The round looks for a cut below this. It only falls within a round, so every prune stays valid.
    target: AtomicU64,
    /// The logarithm of the factor by which a unit of target multiplies the tree, if the search may decompose.
    pub growth_rate: Option<f64>,
    /// What the spreading bound starts from, if the nodes have it.
    pub spreading: Option<SpreadingStart>,
    /// The slack of a spreading bound, if the nodes tie cells with it.
    pub rooms: Option<Arc<Rooms>>,
}

impl<'p> Context<'p> {
    pub fn new(instance: Arc<Instance<'p>>, options: Options, bracket: Bracket<'p>) -> Self {
        let target = AtomicU64::new(instance.beyond_any_cut.0);
        Self { instance, options, bracket, target, growth_rate: None, spreading: None, rooms: None }
    }

    /// Whether a node does far more than packing. Such nodes are visited one at a time.
    pub fn has_dear_nodes(&self) -> bool {
        self.spreading.is_some() || self.rooms.is_some()
    }

    pub fn target(&self) -> Weight {
        Weight(self.target.load(Relaxed))
    }

    pub fn set_target(&mut self, target: Weight) {
        self.target = AtomicU64::new(target.0);
    }

    /// Looks only for cuts below this one from now on.
    pub fn aim_below(&self, cut: u64) {
        self.target.fetch_min(self.instance.rounded_up(cut).0, Relaxed);
    }

    /// Takes a solution of this problem, and says whether it is the best so far.
    pub fn offer(&self, solution: &Solution) -> bool {
        self.aim_below(solution.cut());
        self.bracket.offer(solution) == Ok(true)
    }
}
