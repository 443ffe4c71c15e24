//! A partial assignment, with its costs kept current and a trail to undo it.

#![deny(clippy::disallowed_types, clippy::float_arithmetic)]

use certificate::{Decision, Group, group_cases};
use hypergraph::{CellId, NetId, PerCell, PerNet, Side};

use crate::model::instance::Instance;
use crate::model::weight::Weight;

/// What can still happen to a net.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum NetState {
    /// It has cells on side 0, and free cells.
    OnZero,
    /// It has cells on side 1, and free cells.
    OnOne,
    /// All its cells are free.
    Untouched,
    /// All its cells are on one side, or presolve removed it.
    Whole,
    /// Its weight is in the cost.
    Paid,
}

impl NetState {
    #[inline]
    pub fn on(side: Side) -> Self {
        [NetState::OnZero, NetState::OnOne][side.index()]
    }

    #[inline]
    pub fn is_live(self) -> bool {
        (self as u8) < NetState::Whole as u8
    }

    /// The state once a cell has gone to `side`, leaving `free_pins`.
    #[inline]
    pub fn after_placing(self, side: Side, free_pins: u32) -> Self {
        match self {
            NetState::Paid | NetState::Whole => self,
            _ if self == NetState::on(side.other()) => NetState::Paid,
            _ if free_pins == 0 => NetState::Whole,
            _ => NetState::on(side),
        }
    }

    #[inline]
    pub fn side(self) -> Option<Side> {
        Side::from_index(self as usize)
    }
}

/// The sums over a partial assignment.
#[derive(Clone, Copy, Default)]
pub(crate) struct Totals {
    /// The weight of the paid nets.
    pub cost: Weight,
    pub loads: [u64; 2],
    /// The capacity less the priced loads of the cells on the side.
    pub priced_room: [i64; 2],
    /// The priced load of the free cells, if they all went to the side.
    pub priced_free: [i64; 2],
    /// The weight of the live nets on side 0, on side 1, and untouched.
    pub live: [Weight; 3],
}

/// A point to undo to.
#[derive(Clone, Copy, Default)]
pub(crate) struct Mark {
    totals: Totals,
    placed: usize,
    paid: usize,
    changes: usize,
    decisions: usize,
}

pub(crate) struct State {
    pub sides: PerCell<Option<Side>>,
    pub nets: PerNet<NetState>,
    /// For each net, how many of its cells are free.
    pub free_pins: PerNet<u32>,
    pub totals: Totals,
    /// The cells with a side, oldest first.
    pub placed: Vec<CellId>,
    /// The paid nets, oldest first.
    pub paid: Vec<NetId>,
    /// The decisions so far: the subproblem that this state is.
    pub path: Vec<Decision>,
    /// Each change of a net, with the state that it had.
    changes: Vec<(NetId, NetState)>,
    root: Mark,
}

/// A decision that contradicts those before it.
#[derive(Debug)]
pub(crate) struct Contradiction;

impl State {
    pub fn new(instance: &Instance<'_>) -> Self {
        let graph = instance.graph();
        let net_state =
            |&weight: &Weight| if weight > Weight::ZERO { NetState::Untouched } else { NetState::Whole };
        let mut state = Self {
            sides: PerCell::filled(graph, None),
            nets: instance.weights.iter().map(net_state).collect(),
            free_pins: graph.nets().map(|net| instance.cells_of(net).len() as u32).collect(),
            totals: Totals {
                priced_room: instance.priced_capacities,
                priced_free: instance.priced_loads.each_ref().map(|loads| loads.iter().sum()),
                live: [Weight::ZERO, Weight::ZERO, instance.weights.iter().copied().sum()],
                ..Totals::default()
            },
            placed: Vec::new(),
            paid: Vec::new(),
            path: Vec::new(),
            changes: Vec::new(),
            root: Mark::default(),
        };
        for cell in graph.cells() {
            if let Some(side) = instance.problem.fixed(cell) {
                state.place(instance, cell, side);
            }
        }
        state.root = state.mark();
        state
    }

    pub fn mark(&self) -> Mark {
        Mark {
            totals: self.totals,
            placed: self.placed.len(),
            paid: self.paid.len(),
            changes: self.changes.len(),
            decisions: self.path.len(),
        }
    }

    /// The decisions up to a mark.
    pub fn path_at(&self, mark: &Mark) -> &[Decision] {
        &self.path[..mark.decisions]
    }

    pub fn undo(&mut self, instance: &Instance<'_>, mark: &Mark) {
        debug_assert!(mark.decisions <= self.path.len(), "a mark lies on the trail");
        for cell in self.placed.drain(mark.placed..) {
            self.sides[cell] = None;
            for &net in instance.nets_of(cell) {
                self.free_pins[net] += 1;
            }
        }
        for (net, before) in self.changes.drain(mark.changes..).rev() {
            self.nets[net] = before;
        }
        self.paid.truncate(mark.paid);
        self.path.truncate(mark.decisions);
        self.totals = mark.totals;
    }

    /// Becomes the subproblem with these decisions, which may come from outside.
    pub fn try_go_to(
        &mut self,
        instance: &Instance<'_>,
        decisions: &[Decision],
    ) -> Result<(), Contradiction> {
        self.undo(instance, &self.root.clone());
        for &decision in decisions {
            self.try_apply(instance, decision)?;
        }
        Ok(())
    }

    /// Becomes a subproblem that the search has made or checked.
    pub fn go_to(&mut self, instance: &Instance<'_>, decisions: &[Decision]) {
        self.undo(instance, &self.root.clone());
        self.apply(instance, decisions);
    }

    /// Takes decisions that the search has made for this state.
    pub fn apply(&mut self, instance: &Instance<'_>, decisions: &[Decision]) {
        for &decision in decisions {
            let applied = self.try_apply(instance, decision);
            debug_assert!(applied.is_ok(), "the search never contradicts itself");
        }
    }

    fn try_apply(&mut self, instance: &Instance<'_>, decision: Decision) -> Result<(), Contradiction> {
        self.path.push(decision);
        let (cells, side) = match &decision {
            Decision::Cell(cell, side) => (std::slice::from_ref(cell), *side),
            Decision::Net(net, side) => (instance.cells_of(*net), *side),
            Decision::Cut(net) if self.nets[*net].is_live() => {
                self.change(instance, *net, NetState::Paid);
                return Ok(());
            }
            Decision::Cut(_) => return Err(Contradiction),
        };
        for &cell in cells {
            match self.sides[cell] {
                None => self.place(instance, cell, side),
                Some(placed) if placed == side => {}
                Some(_) => return Err(Contradiction),
            }
        }
        Ok(())
    }

    fn place(&mut self, instance: &Instance<'_>, cell: CellId, side: Side) {
        debug_assert!(self.sides[cell].is_none());
        self.sides[cell] = Some(side);
        self.placed.push(cell);
        self.totals.loads[side.index()] += instance.load(cell, side);
        self.totals.priced_room[side.index()] -= instance.priced_loads[side.index()][cell];
        for (free, loads) in self.totals.priced_free.iter_mut().zip(&instance.priced_loads) {
            *free -= loads[cell];
        }
        for &net in instance.nets_of(cell) {
            self.free_pins[net] -= 1;
            let after = self.nets[net].after_placing(side, self.free_pins[net]);
            if after != self.nets[net] {
                self.change(instance, net, after);
            }
        }
    }

    fn change(&mut self, instance: &Instance<'_>, net: NetId, after: NetState) {
        let before = std::mem::replace(&mut self.nets[net], after);
        debug_assert!(before.is_live(), "a settled net never changes");
        let weight = instance.weights[net];
        self.changes.push((net, before));
        self.totals.live[before as usize] -= weight;
        match after {
            NetState::Paid => {
                self.totals.cost += weight;
                self.paid.push(net);
            }
            NetState::Whole => {}
            _ => self.totals.live[after as usize] += weight,
        }
    }

    #[inline]
    pub fn is_free(&self, cell: CellId) -> bool {
        self.sides[cell].is_none()
    }

    #[inline]
    pub fn free_cells(&self) -> impl Iterator<Item = CellId> + Clone {
        self.sides.entries().filter(|(_, side)| side.is_none()).map(|(cell, _)| cell)
    }

    #[inline]
    pub fn live_nets(&self) -> impl Iterator<Item = (NetId, NetState)> {
        self.nets.entries().filter(|(_, state)| state.is_live()).map(|(net, &state)| (net, state))
    }

    /// The load that a side can still take. No side may be overfull.
    pub fn room(&self, instance: &Instance<'_>, side: Side) -> u64 {
        instance.problem.capacity(side) - self.totals.loads[side.index()]
    }

    /// Whether the mirror image of every completion is a completion too.
    pub fn is_own_mirror_image(&self, instance: &Instance<'_>) -> bool {
        instance.is_symmetric && self.placed.is_empty()
    }

    /// The ways for a group of untouched nets to be uncut, in the order of a proof.
    pub fn cases_of(&self, instance: &Instance<'_>, group: &Group) -> Vec<Vec<Decision>> {
        let mut cases = Vec::new();
        for case in group_cases(group) {
            let mirror_image = (!self.is_own_mirror_image(instance))
                .then(|| case.iter().map(|decision| decision.mirrored()).collect());
            cases.push(case);
            cases.extend(mirror_image);
        }
        cases
    }

    pub fn is_overfull(&self, instance: &Instance<'_>) -> bool {
        Side::BOTH.iter().any(|&side| self.totals.loads[side.index()] > instance.problem.capacity(side))
    }

    pub fn has_live_nets(&self) -> bool {
        self.totals.live != [Weight::ZERO; 3]
    }

    /// Whether the totals that were kept along the trail equal a recount. It costs a pass over the nets.
    pub fn has_true_totals(&self, instance: &Instance<'_>) -> bool {
        let mut by_state = [Weight::ZERO; NetState::Paid as usize + 1];
        for (net, &state) in self.nets.entries() {
            by_state[state as usize] += instance.weights[net];
        }
        by_state[..3] == self.totals.live && by_state[NetState::Paid as usize] == self.totals.cost
    }
}
