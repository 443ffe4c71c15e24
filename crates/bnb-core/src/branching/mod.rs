//! Choosing what to branch on, and which child to try first.
//!
//! The packing bound is about half the weight of the live nets that touch a side. So the best net or
//! cell to place is the one that brings the most further nets into touch.

mod assignment;
mod choice;
mod groups;
mod lengths;
mod recount;
mod scores;

use certificate::{Decision, Group};
use hypergraph::{CellId, PerCell, PerNet, Side};

use spreading_bound::Spreading;

pub(crate) use self::choice::Candidates;
use self::groups::Decomposer;
pub(crate) use self::recount::Recounter;
use self::scores::Scores;
pub(crate) use self::scores::{CLOSING, CROSSING, DEAD_END, TOUCHING};
use crate::interface::BranchOn;
use crate::model::instance::Instance;
use crate::model::state::{NetState, State};
use crate::model::weight::Weight;

/// Outside the lanes, a cell is a candidate only with this many nets. In small trees, lesser ones add nodes.
const HUB_NETS: f32 = 8.0;

pub(crate) struct Brancher {
    scores: Scores,
    decomposer: Decomposer,
    /// The textbook's fixed order of cells, once it has been asked for.
    order: Vec<CellId>,
    /// The children of the last choice, each with the rise in bound that it promises, lowest first.
    pub children: Vec<(Decision, f32)>,
}

impl Brancher {
    pub fn new(instance: &Instance<'_>) -> Self {
        Self {
            scores: Scores::new(instance),
            decomposer: Decomposer::default(),
            order: Vec::new(),
            children: Vec::new(),
        }
    }

    /// The best live net and free cell. `leanings` has the side of each cell that counts as placed, if more do
    /// than are.
    pub fn candidates(
        &mut self,
        instance: &Instance<'_>,
        state: &State,
        leanings: Option<&PerCell<Option<Side>>>,
    ) -> Candidates {
        self.scores.update(instance, state, leanings);
        let least = HUB_NETS * instance.profile.typical.as_f32();
        Candidates {
            net: self.scores.best_net(instance, state, leanings.unwrap_or(&state.sides)),
            cell: self.scores.best_cell().filter(|(_, gains)| gains[0].min(gains[1]) >= least),
        }
    }

    /// Branches on the candidate that promises the smaller tree, where the bound is `gap` short of closing the node.
    pub fn on_candidates(
        &mut self,
        instance: &Instance<'_>,
        state: &State,
        candidates: &Candidates,
        gap: f64,
    ) {
        self.children.clear();
        if let Some((net, gains)) = candidates.net {
            let sides = Side::BOTH.into_iter().filter(|side| state.nets[net] != NetState::on(side.other()));
            self.children.extend(sides.map(|side| (Decision::Net(net, side), gains[side.index()] / 2.0)));
            // A net that touches a side is half in the bound already.
            let new_share = if state.nets[net] == NetState::Untouched { 1.0 } else { 0.5 };
            self.children.push((Decision::Cut(net), instance.weights[net].as_f32() * new_share));
        }
        if let Some((cell, gains)) = candidates.cell {
            let children = Side::BOTH.map(|side| (Decision::Cell(cell, side), gains[side.index()] / 2.0));
            let size = |children: &[(Decision, f32)]| {
                choice::tree_size(children, gap as f32, instance.profile.typical.as_f32())
            };
            if self.children.is_empty() || size(&children) < size(&self.children) {
                self.children.clear();
                self.children.extend(children);
            }
        }
        self.finish(instance, state);
    }

    /// Branches on a cell, or on a net if that is allowed and better, after a spreading bound of the state.
    pub fn on_lengths(
        &mut self,
        instance: &Instance<'_>,
        state: &State,
        bound: &Spreading,
        branch_on: BranchOn,
    ) {
        self.children = lengths::choose(instance, state, bound, branch_on == BranchOn::Nets);
        self.finish(instance, state);
    }

    /// Branches on the free cell that touches most.
    pub fn on_best_cell(
        &mut self,
        instance: &Instance<'_>,
        state: &State,
        leanings: Option<&PerCell<Option<Side>>>,
    ) {
        self.scores.update(instance, state, leanings);
        let is_useful = |&cell: &CellId| instance.nets_of(cell).iter().any(|&net| state.nets[net].is_live());
        let cell = state
            .free_cells()
            .filter(is_useful)
            .max_by(|&a, &b| self.scores.of_cell(a).total_cmp(&self.scores.of_cell(b)));
        self.on_cell(instance, state, cell);
    }

    /// Branches on the next free cell in breadth-first order, as the textbook does.
    pub fn on_next_cell(&mut self, instance: &Instance<'_>, state: &State) {
        if self.order.is_empty() {
            self.order = breadth_first_order(instance);
        }
        let (before, after) = self.order.split_at(state.path.len().min(self.order.len()));
        let cell = after.iter().chain(before).copied().find(|&cell| state.is_free(cell));
        self.on_cell(instance, state, cell);
    }

    /// Branches on the largest free cell. It is for when only a hard subset-sum is left.
    pub fn on_largest_cell(&mut self, instance: &Instance<'_>, state: &State) {
        let size = |&cell: &CellId| instance.load(cell, Side::Zero) + instance.load(cell, Side::One);
        self.on_cell(instance, state, state.free_cells().max_by_key(size));
    }

    /// Branches on a free cell, if there is one.
    pub fn on_cell(&mut self, instance: &Instance<'_>, state: &State, cell: Option<CellId>) {
        self.children.clear();
        let Some(cell) = cell else { return };
        for side in Side::BOTH {
            let crossing =
                instance.nets_of(cell).iter().filter(|&&net| state.nets[net] == NetState::on(side.other()));
            self.children.push((
                Decision::Cell(cell, side),
                crossing.map(|&net| instance.weights[net].as_f32()).sum(),
            ));
        }
        self.finish(instance, state);
    }

    fn finish(&mut self, instance: &Instance<'_>, state: &State) {
        if state.is_own_mirror_image(instance) {
            self.children.retain(|child| {
                !matches!(child.0, Decision::Net(_, Side::One) | Decision::Cell(_, Side::One))
            });
        }
        self.children.sort_by(|a, b| a.1.total_cmp(&b.1));
    }

    /// After [`candidates`](Self::candidates): groups of nets to branch on in its place, if they promise a
    /// smaller tree where each unit of budget multiplies the tree by `growth`.
    pub fn groups(
        &mut self,
        instance: &Instance<'_>,
        state: &State,
        budget: Weight,
        gap: f64,
        growth: f64,
    ) -> Option<Vec<Group>> {
        self.decomposer.groups(instance, state, &self.scores.worth, budget, gap, growth)
    }

    /// The work of looking for groups since the last call.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.decomposer.work)
    }
}

fn breadth_first_order(instance: &Instance<'_>) -> Vec<CellId> {
    let graph = instance.graph();
    let mut starts: Vec<CellId> = graph.cells().collect();
    starts.sort_by_key(|&cell| std::cmp::Reverse(instance.nets_of(cell).len()));
    let mut is_listed = PerCell::filled(graph, false);
    let mut list = |cell: CellId, order: &mut Vec<CellId>| {
        if !is_listed[cell] {
            is_listed[cell] = true;
            order.push(cell);
        }
    };
    let mut is_followed = PerNet::filled(graph, false);
    let (mut order, mut next) = (Vec::new(), 0);
    for start in starts {
        list(start, &mut order);
        while let Some(&cell) = order.get(next) {
            next += 1;
            for &net in instance.nets_of(cell) {
                if !is_followed[net] {
                    is_followed[net] = true;
                    for &other in instance.cells_of(net) {
                        list(other, &mut order);
                    }
                }
            }
        }
    }
    order
}
