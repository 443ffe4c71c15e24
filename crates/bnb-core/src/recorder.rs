//! Recording the decision tree in bounded memory.

use std::sync::Mutex;

use hypergraph::{CellId, Stop};

use crate::frontier::Prospect;
use crate::node::{Fate, Visit, Visitor};
use crate::shared::{Shared, lock};
use crate::state::State;
use crate::{Tree, TreeNode};

/// Up to here every node is recorded.
const COMPLETE_NODES: usize = 2_000;
/// Up to here the trunk of the tree still is, and the rest only counted.
const MAX_NODES: usize = 20_000;

/// Where a node's children are recorded.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Place {
    #[default]
    Top,
    Under(u32),
    CountedIn(u32),
}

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
        shared: &Shared<'_>,
        visitor: &mut Visitor,
        state: &State,
        prospect: &Prospect,
        visit: &Visit,
        stop: &Stop,
    ) -> Place {
        let parent = match prospect.place {
            Place::CountedIn(index) => return self.count(index, visit),
            Place::Top if lock(&self.tree).nodes.len() >= MAX_NODES => return self.count(0, visit),
            Place::Top => None,
            Place::Under(index) => Some(index as usize),
        };
        let mut bound = visit.bound.max(prospect.bound);
        let mut prune = None;
        match visit.fate {
            Fate::Pruned(reason) => prune = Some(reason),
            Fate::Branch | Fate::Groups(_) => bound = bound.max(visitor.full_bound(shared, state, stop)),
        }
        // The path ends with the cells that the visit forced. The node's own decisions come before them.
        let end = state.path.len() - visit.forced;
        let node = TreeNode {
            parent,
            decisions: state.path[end - prospect.own_decisions as usize..end].to_vec(),
            bound: shared.instance.plain(bound),
            prune,
            forced: visit.forced,
            improved: visit.improved,
            folded: 0,
        };
        let mut tree = lock(&self.tree);
        let index = tree.nodes.len();
        tree.nodes.push(node);
        if index < COMPLETE_NODES || index < MAX_NODES && is_trunk(shared, state) {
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
fn is_trunk(shared: &Shared<'_>, state: &State) -> bool {
    let Some(best) = shared.bracket.best() else { return true };
    let agrees = |&cell: &CellId| state.sides[cell] == Some(best.partition().side(cell));
    state.placed.iter().all(agrees) || !state.placed.iter().any(agrees)
}
