//! A bounded record of the decision tree.

use certificate::Decision;
use hypergraph::{Hypergraph, Partition, Side};

use crate::Prune;

/// Up to here every node is recorded.
const COMPLETE_NODES: usize = 2_000;
/// Up to here the trunk of the tree still is, and the rest only counted.
const MAX_NODES: usize = 20_000;

/// The decision tree of a search's latest round. Large subtrees are folded into counts.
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
    /// The best cut that was found here, or among the folded nodes.
    pub improved: Option<u64>,
    /// How many nodes below it were counted and not recorded.
    pub folded: u64,
}

/// Where a node's children are recorded.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Place {
    #[default]
    Top,
    Under(u32),
    FoldedInto(u32),
}

impl Tree {
    /// The nodes, from the top down, whose subproblems hold `partition` or its mirror image.
    pub fn path_to(&self, graph: &Hypergraph, partition: &Partition) -> Vec<usize> {
        let path = |mirror: bool| {
            let is_on = |cell: &hypergraph::CellId, side: Side| {
                partition.sides().get(cell.index()).is_some_and(|&on| (on == side) != mirror)
            };
            let is_whole = |net: hypergraph::NetId, side| {
                net.index() < graph.net_count() && graph.pins(net).iter().all(|cell| is_on(cell, side))
            };
            let holds = |decision: &Decision| match *decision {
                Decision::Net(net, side) => is_whole(net, side),
                Decision::Cut(net) => !is_whole(net, Side::Zero) && !is_whole(net, Side::One),
                Decision::Cell(cell, side) => is_on(&cell, side),
            };
            let mut path: Vec<usize> = Vec::new();
            for (index, node) in self.nodes.iter().enumerate() {
                if node.parent == path.last().copied() && node.decisions.iter().all(holds) {
                    path.push(index);
                }
            }
            path
        };
        [path(true), path(false)].into_iter().max_by_key(Vec::len).unwrap_or_default()
    }

    /// Records a node, or counts it. Returns where its children go.
    pub(crate) fn add(&mut self, place: Place, mut node: TreeNode, is_trunk: impl FnOnce() -> bool) -> Place {
        match place {
            Place::FoldedInto(index) => {
                let fold = &mut self.nodes[index as usize];
                fold.folded += 1;
                fold.improved = node.improved.or(fold.improved);
                return place;
            }
            Place::Top if self.nodes.len() >= MAX_NODES => {
                return self.add(Place::FoldedInto(0), node, is_trunk);
            }
            Place::Top => node.parent = None,
            Place::Under(index) => node.parent = Some(index as usize),
        }
        let index = self.nodes.len();
        self.nodes.push(node);
        if index < COMPLETE_NODES || index < MAX_NODES && is_trunk() {
            Place::Under(index as u32)
        } else {
            Place::FoldedInto(index as u32)
        }
    }
}
