//! A partial assignment, with its costs kept current and a trail to undo it.

use certificate::Decision;
use hypergraph::{CellId, Side};

use crate::instance::Instance;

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
    pub cost: u64,
    pub loads: [u64; 2],
    /// The capacity less the priced loads of the cells on the side.
    pub priced_room: [i64; 2],
    /// The priced load of the free cells, if they all went to the side.
    pub priced_free: [i64; 2],
    /// The weight of the live nets on side 0, on side 1, and untouched.
    pub live: [u64; 3],
}

/// A point to undo to.
#[derive(Clone, Copy, Default)]
pub(crate) struct Mark {
    totals: Totals,
    placed: usize,
    changes: usize,
    decisions: usize,
}

pub(crate) struct State {
    pub sides: Vec<Option<Side>>,
    pub nets: Vec<NetState>,
    /// For each net, how many of its cells are free.
    pub free_pins: Vec<u32>,
    pub totals: Totals,
    /// The cells with a side, oldest first.
    pub placed: Vec<u32>,
    /// The decisions so far: the subproblem that this state is.
    pub path: Vec<Decision>,
    /// Each change of a net, with the state that it had.
    changes: Vec<(u32, NetState)>,
    root: Mark,
}

impl State {
    pub fn new(instance: &Instance<'_>) -> Self {
        let net_state = |&weight: &u64| if weight > 0 { NetState::Untouched } else { NetState::Whole };
        let mut state = Self {
            sides: vec![None; instance.cell_count()],
            nets: instance.weights.iter().map(net_state).collect(),
            free_pins: (0..instance.net_count()).map(|net| instance.pin_range(net).len() as u32).collect(),
            totals: Totals {
                priced_room: instance.priced_capacities,
                priced_free: instance.priced_loads.each_ref().map(|loads| loads.iter().sum()),
                live: [0, 0, instance.weights.iter().sum()],
                ..Totals::default()
            },
            placed: Vec::new(),
            path: Vec::new(),
            changes: Vec::new(),
            root: Mark::default(),
        };
        for cell in 0..instance.cell_count() {
            if let Some(side) = instance.problem.fixed(CellId::new(cell)) {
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
            changes: self.changes.len(),
            decisions: self.path.len(),
        }
    }

    /// The decisions up to a mark.
    pub fn path_at(&self, mark: &Mark) -> &[Decision] {
        &self.path[..mark.decisions]
    }

    pub fn undo(&mut self, instance: &Instance<'_>, mark: &Mark) {
        for cell in self.placed.drain(mark.placed..) {
            self.sides[cell as usize] = None;
            instance.nets_of(cell as usize).for_each(|net| self.free_pins[net] += 1);
        }
        for (net, before) in self.changes.drain(mark.changes..).rev() {
            self.nets[net as usize] = before;
        }
        self.path.truncate(mark.decisions);
        self.totals = mark.totals;
    }

    /// Becomes the subproblem with these decisions. Returns whether they agree with each other.
    pub fn go_to(&mut self, instance: &Instance<'_>, decisions: &[Decision]) -> bool {
        self.undo(instance, &self.root.clone());
        decisions.iter().all(|&decision| self.apply(instance, decision))
    }

    /// Returns whether the decision agrees with those before it.
    pub fn apply(&mut self, instance: &Instance<'_>, decision: Decision) -> bool {
        self.path.push(decision);
        let mut place = |cell: usize, side: Side| match self.sides[cell] {
            Some(placed) => placed == side,
            None => {
                self.place(instance, cell, side);
                true
            }
        };
        match decision {
            Decision::Cell(cell, side) => place(cell.index(), side),
            Decision::Net(net, side) => instance.cells_of(net.index()).all(|cell| place(cell, side)),
            Decision::Cut(net) => {
                let is_live = self.nets[net.index()].is_live();
                if is_live {
                    self.change(instance, net.index(), NetState::Paid);
                }
                is_live
            }
        }
    }

    fn place(&mut self, instance: &Instance<'_>, cell: usize, side: Side) {
        self.sides[cell] = Some(side);
        self.placed.push(cell as u32);
        self.totals.loads[side.index()] += instance.load(cell, side);
        self.totals.priced_room[side.index()] -= instance.priced_loads[side.index()][cell];
        (0..2).for_each(|side| self.totals.priced_free[side] -= instance.priced_loads[side][cell]);
        for net in instance.nets_of(cell) {
            self.free_pins[net] -= 1;
            let after = self.nets[net].after_placing(side, self.free_pins[net]);
            if after != self.nets[net] {
                self.change(instance, net, after);
            }
        }
    }

    fn change(&mut self, instance: &Instance<'_>, net: usize, after: NetState) {
        let (before, weight) = (std::mem::replace(&mut self.nets[net], after), instance.weights[net]);
        self.changes.push((net as u32, before));
        self.totals.live[before as usize] -= weight;
        match after {
            NetState::Paid => self.totals.cost += weight,
            NetState::Whole => {}
            _ => self.totals.live[after as usize] += weight,
        }
    }

    /// Whether the mirror image of every completion is a completion too.
    pub fn is_own_mirror_image(&self, instance: &Instance<'_>) -> bool {
        instance.is_symmetric && self.placed.is_empty()
    }

    pub fn is_overfull(&self, instance: &Instance<'_>) -> bool {
        Side::BOTH.iter().any(|&side| self.totals.loads[side.index()] > instance.problem.capacity(side))
    }

    pub fn has_live_nets(&self) -> bool {
        self.totals.live != [0; 3]
    }
}
