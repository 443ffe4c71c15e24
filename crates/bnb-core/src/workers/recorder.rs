//! Recording the decision tree in bounded memory.

use std::sync::Mutex;

use hypergraph::{CellId, Stop};

use super::lock::lock;
use crate::interface::{Tree, TreeNode};
use crate::model::state::State;
use crate::node::{Context, Estimate, Fate, Place, Visit, Visitor};

/// Up to here every node is recorded.
const COMPLETE_NODES: usize = 2_000;
/// Up to here the trunk of the tree still is, and the rest only counted.
const MAX_NODES: usize = 20_000;

#[derive(Default)]
pub(crate) struct Recorder {
    tree: Mutex<Tree>,
}

impl Recorder {
    /// Forgets the tree of the round before.
    pub fn start(&self, target: u64) {
        *lock(&self.tree) = Tree { target, nodes: Vec::new() };
    }

    pub fn tree(&self) -> Tree {
        lock(&self.tree).clone()
    }

    /// Records the node that `visitor` has just visited, or counts it. Returns where its children go.
    pub fn record(
        &self,
        context: &Context<'_>,
        visitor: &mut Visitor,
        state: &State,
        estimate: &Estimate,
        visit: &Visit,
        stop: &Stop,
    ) -> Place {
        let parent = match estimate.place {
            Place::CountedIn(index) => return self.count(index, visit),
            Place::Top if lock(&self.tree).nodes.len() >= MAX_NODES => return self.count(0, visit),
            Place::Top => None,
            Place::Under(index) => Some(index as usize),
        };
        let mut bound = visit.bound.max(estimate.bound);
        let mut prune = None;
        match visit.fate {
            Fate::Pruned(reason) => prune = Some(reason),
            Fate::Branch | Fate::Groups(_) => bound = bound.max(visitor.full_bound(context, state, stop)),
        }
        // The path ends with the cells that the visit forced. The node's own decisions come before them.
        let end = state.path.len() - visit.forced;
        let node = TreeNode {
            parent,
            decisions: state.path[end - estimate.own_decisions as usize..end].to_vec(),
            bound: context.instance.plain(bound),
            prune,
            forced: visit.forced,
            improved: visit.improved,
            folded: 0,
        };
        let mut tree = lock(&self.tree);
        let index = tree.nodes.len();
        tree.nodes.push(node);
        if index < COMPLETE_NODES || index < MAX_NODES && is_trunk(context, state) {
            Place::Under(index as u32)
        } else {
            Place::CountedIn(index as u32)
        }
    }

    fn count(&self, index: u32, visit: &Visit) -> Place {
        let ancestor = &mut lock(&self.tree).nodes[index as usize];
        ancestor.folded += 1;
        ancestor.improved = visit.improved.or(ancestor.improved);
        Place::CountedIn(index)
    }
}

/// The trunk is the nodes that agree with the best solution, or with its mirror image.
fn is_trunk(context: &Context<'_>, state: &State) -> bool {
    let Some(best) = context.bracket.best() else { return true };
    let agrees = |&cell: &CellId| state.sides[cell] == Some(best.partition().side(cell));
    state.placed.iter().all(agrees) || !state.placed.iter().any(agrees)
}
