//! Choosing what to branch on, and which child to try first.
//!
//! The packing bound is about half the weight of the live nets that touch a side. So the best net or
//! cell to place is the one that brings the most further nets into touch.

mod groups;
mod scores;

use certificate::{Decision, Group};
use hypergraph::{CellId, NetId, Side};

use self::scores::Scores;
use crate::instance::Instance;
use crate::state::{NetState, State};

pub(crate) struct Brancher {
    scores: Scores,
    /// The textbook's fixed order of cells, once it has been asked for.
    order: Vec<u32>,
    /// The children of the last choice, each with the rise in bound that it promises, lowest first.
    pub children: Vec<(Decision, f32)>,
}

impl Brancher {
    pub fn new(instance: &Instance<'_>) -> Self {
        Self { scores: Scores::new(instance), order: Vec::new(), children: Vec::new() }
    }

    /// Branches on a live net. `leanings` has the side of each cell that counts as placed, if more do
    /// than are.
    pub fn on_net(&mut self, instance: &Instance<'_>, state: &State, leanings: Option<&[Option<Side>]>) {
        self.scores.update(instance, state, leanings);
        self.children.clear();
        let Some((net, gains)) = self.scores.best_net(instance, state, leanings.unwrap_or(&state.sides))
        else {
            return;
        };
        let sides = Side::BOTH.into_iter().filter(|side| state.nets[net] != NetState::on(side.other()));
        self.children
            .extend(sides.map(|side| (Decision::Net(NetId::new(net), side), gains[side.index()] / 2.0)));
        let lost_touch = if state.nets[net] == NetState::Untouched { 0.0 } else { 0.5 };
        self.children
            .push((Decision::Cut(NetId::new(net)), instance.weights[net] as f32 * (1.0 - lost_touch)));
        self.finish(instance, state);
    }

    /// Branches on the free cell that touches most.
    pub fn on_best_cell(
        &mut self,
        instance: &Instance<'_>,
        state: &State,
        leanings: Option<&[Option<Side>]>,
    ) {
        self.scores.update(instance, state, leanings);
        let is_useful = |&cell: &usize| {
            state.sides[cell].is_none() && instance.nets_of(cell).any(|net| state.nets[net].is_live())
        };
        let cell = (0..instance.cell_count())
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
        let cell =
            after.iter().chain(before).map(|&cell| cell as usize).find(|&cell| state.sides[cell].is_none());
        self.on_cell(instance, state, cell);
    }

    /// Branches on the largest free cell. It is for when only a hard subset-sum is left.
    pub fn on_largest_cell(&mut self, instance: &Instance<'_>, state: &State) {
        let free = (0..instance.cell_count()).filter(|&cell| state.sides[cell].is_none());
        self.on_cell(
            instance,
            state,
            free.max_by_key(|&cell| instance.load(cell, Side::Zero) + instance.load(cell, Side::One)),
        );
    }

    fn on_cell(&mut self, instance: &Instance<'_>, state: &State, cell: Option<usize>) {
        self.children.clear();
        let Some(cell) = cell else { return };
        for side in Side::BOTH {
            let crossing =
                instance.nets_of(cell).filter(|&net| state.nets[net] == NetState::on(side.other()));
            self.children.push((
                Decision::Cell(CellId::new(cell), side),
                crossing.map(|net| instance.weights[net] as f32).sum(),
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

    /// After [`on_net`](Self::on_net): groups of nets to branch on in its place, if they promise a
    /// smaller tree where each unit of budget multiplies the tree by `growth`.
    pub fn groups(
        &self,
        instance: &Instance<'_>,
        state: &State,
        budget: u64,
        gap: f64,
        growth: f64,
    ) -> Option<Vec<Group>> {
        groups::decompose(instance, state, &self.scores.worth, budget, gap, growth)
    }
}

fn breadth_first_order(instance: &Instance<'_>) -> Vec<u32> {
    let mut starts: Vec<usize> = (0..instance.cell_count()).collect();
    starts.sort_by_key(|&cell| std::cmp::Reverse(instance.nets_of(cell).len()));
    let (mut listed, mut followed) = (vec![false; starts.len()], vec![false; instance.net_count()]);
    let (mut order, mut next) = (Vec::new(), 0);
    for start in starts {
        order.extend((!std::mem::replace(&mut listed[start], true)).then_some(start as u32));
        while let Some(&cell) = order.get(next) {
            next += 1;
            for net in
                instance.nets_of(cell as usize).filter(|&net| !std::mem::replace(&mut followed[net], true))
            {
                order.extend(
                    instance
                        .cells_of(net)
                        .filter(|&cell| !std::mem::replace(&mut listed[cell], true))
                        .map(|cell| cell as u32),
                );
            }
        }
    }
    order
}
