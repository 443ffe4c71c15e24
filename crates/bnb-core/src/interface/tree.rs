//! The decision tree, as callers see it.

use certificate::Decision;
use hypergraph::{CellId, Hypergraph, NetId, Partition, Side};

use super::statistics::Prune;

/// The decision tree of a search's latest round. Large subtrees are only counted.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Tree {
    /// The round looked for a cut below this.
    pub target: u64,
    /// The nodes in the order of their visits, so each comes after its parent.
    pub nodes: Vec<TreeNode>,
}

/// A node of a [`Tree`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TreeNode {
    /// The index of the parent. A resumed search has several nodes without one.
    pub parent: Option<usize>,
    /// What leads here from the parent: one decision, or one for each net of a group.
    pub decisions: Vec<Decision>,
    /// A lower bound on the cuts below this node.
    pub bound: u64,
    /// Why the node has no children, if it was pruned.
    pub prune: Option<Prune>,
    /// How many cells its bound forced.
    pub forced: usize,
    /// The best cut that was found here, or among the nodes that were only counted.
    pub improved: Option<u64>,
    /// How many nodes below it were counted and not recorded.
    pub folded: u64,
}

impl Tree {
    /// The nodes, from the top down, whose subproblems hold `partition` or its mirror image.
    pub fn path_to(&self, graph: &Hypergraph, partition: &Partition) -> Vec<usize> {
        let mirror_image: Vec<Side> = partition.sides().iter().map(|side| side.other()).collect();
        let paths = [&mirror_image, partition.sides()].map(|sides| self.path_holding(graph, sides));
        paths.into_iter().max_by_key(Vec::len).unwrap_or_default()
    }

    fn path_holding(&self, graph: &Hypergraph, sides: &[Side]) -> Vec<usize> {
        let is_on = |cell: CellId, side: Side| sides.get(cell.index()) == Some(&side);
        let is_whole = |net: NetId, side: Side| {
            net.index() < graph.net_count() && graph.pins(net).iter().all(|&cell| is_on(cell, side))
        };
        let holds = |decision: &Decision| match *decision {
            Decision::Net(net, side) => is_whole(net, side),
            Decision::Cut(net) => !is_whole(net, Side::Zero) && !is_whole(net, Side::One),
            Decision::Cell(cell, side) => is_on(cell, side),
        };
        let mut path: Vec<usize> = Vec::new();
        for (index, node) in self.nodes.iter().enumerate() {
            if node.parent == path.last().copied() && node.decisions.iter().all(holds) {
                path.push(index);
            }
        }
        path
    }
}
