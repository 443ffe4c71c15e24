//! A subproblem: the parts that each cell may still take, and what that says about the nets.

use hypergraph::packing::{Packing, pack};
use hypergraph::parts::{Limits, Objective, PartId};
use hypergraph::{CellId, NetId};

use super::{Decision, Reduced, Subject};

/// A node has tables of at most this many entries.
const MAX_ENTRIES: usize = 1 << 22;

/// The solutions that agree with some decisions.
#[derive(Clone, Debug)]
pub struct Node<'a> {
    reduced: &'a Reduced<'a>,
    parts: usize,
    /// For each cell and part, whether the cell may be there, and for each cell in how many it may.
    allowed: Vec<bool>,
    choices: Vec<u32>,
    /// For each net and part, the answer to [`Subject::Net`], if it is known.
    answers: Vec<Option<bool>>,
    /// Swapping two parts of one class turns each of the node's solutions into another of them.
    classes: Vec<usize>,
    class_count: usize,
    loads: Vec<u64>,
    cost: u64,
    is_empty: bool,
}

impl<'a> Node<'a> {
    /// All solutions, or `None` if the cells and nets times the parts are too many to branch on.
    pub fn root(reduced: &'a Reduced<'a>) -> Option<Self> {
        let problem = reduced.problem();
        let limits = reduced.limits().chunks(problem.resource_count());
        let (graph, parts) = (problem.graph(), problem.part_count());
        if (graph.cell_count() + graph.net_count()).saturating_mul(parts) > MAX_ENTRIES {
            return None;
        }
        let mut kinds: Vec<&[Limits]> = limits.clone().collect();
        kinds.sort_unstable();
        let mut node = Self {
            reduced,
            parts,
            allowed: vec![true; graph.cell_count() * parts],
            choices: vec![parts as u32; graph.cell_count()],
            answers: vec![None; graph.net_count() * parts],
            classes: limits.map(|own| kinds.partition_point(|&other| other < own)).collect(),
            class_count: parts,
            loads: vec![0; reduced.limits().len()],
            cost: 0,
            is_empty: false,
        };
        let fix =
            |cell| Some(Decision { subject: Subject::Cell(cell), part: problem.fixed(cell)?, holds: true });
        node.apply(&graph.cells().filter_map(fix).collect::<Vec<_>>());
        Some(node)
    }

    /// The problem.
    #[inline]
    pub fn reduced(&self) -> &'a Reduced<'a> {
        self.reduced
    }

    /// Whether the cell may be in the part.
    #[inline]
    pub fn allows(&self, cell: CellId, part: PartId) -> bool {
        self.allowed[cell.index() * self.parts + part.index()]
    }

    /// Whether the cell has several parts to choose from.
    #[inline]
    pub fn is_free(&self, cell: CellId) -> bool {
        self.choices[cell.index()] > 1
    }

    /// The answer to [`Subject::Net`], if it is known. It is kept only for the nets that have a weight left.
    #[inline]
    pub fn answer(&self, net: NetId, part: PartId) -> Option<bool> {
        self.answers[net.index() * self.parts + part.index()]
    }

    /// The cells that an unanswered question about a net and a part hangs on.
    #[inline]
    pub fn open_pins(&self, net: NetId, part: PartId) -> impl Iterator<Item = CellId> {
        let pins = self.reduced.problem().graph().pins(net).iter().copied();
        pins.filter(move |&cell| self.is_open(cell, part))
    }

    /// Whether a cell may be in a part, but need not be.
    #[inline]
    pub fn is_open(&self, cell: CellId, part: PartId) -> bool {
        self.is_free(cell) && self.allows(cell, part)
    }

    /// Whether two parts have the same limits, and no fixed cell or yes has told them apart.
    #[inline]
    pub fn are_alike(&self, part: PartId, other: PartId) -> bool {
        self.classes[part.index()] == self.classes[other.index()]
    }

    /// For each part and resource, the load of the cells that can be nowhere else.
    #[inline]
    pub fn loads(&self) -> &[u64] {
        &self.loads
    }

    /// Whether the cell is free, and would overfill the part.
    #[inline]
    pub fn has_no_room(&self, cell: CellId, part: PartId) -> bool {
        let own = self.reduced.problem().loads_of(cell);
        let mut entries = (part.index() * own.len()..).zip(own);
        self.is_free(cell) && entries.any(|(at, load)| self.loads[at] + load > self.reduced.limits()[at].most)
    }

    /// The most steps of a [packing](Self::packing) that a proof may rely on.
    pub const PACKING_STEPS: u64 = 30_000_000;

    /// Whether the free cells can be dealt to the parts by one resource alone, as far as this many steps tell. The
    /// parts of a packing are those of the free cells, in order. Any of them may go anywhere there, so it need not
    /// be a solution of the node.
    pub fn packing(&self, resource: usize, steps: u64) -> Packing {
        let problem = self.reduced.problem();
        let free = problem.graph().cells().filter(|&cell| self.is_free(cell));
        let sizes: Vec<u64> = free.map(|cell| problem.loads_of(cell)[resource]).collect();
        let room = |(limits, &load): (&Limits, &u64)| {
            Some(Limits { least: limits.least.saturating_sub(load), most: limits.most.checked_sub(load)? })
        };
        let entries = self.reduced.limits().iter().zip(&self.loads).skip(resource);
        let rooms: Option<Vec<Limits>> = entries.step_by(problem.resource_count()).map(room).collect();
        rooms.map_or(Packing::Impossible, |rooms| pack(&sizes, &rooms, steps.min(Self::PACKING_STEPS)))
    }

    /// Whether it is plain that no solution has a reduced cut below `target`.
    pub fn is_closed(&self, target: u64) -> bool {
        self.is_empty || self.cost >= target
    }

    /// Keeps the solutions that agree with these decisions too.
    pub fn apply(&mut self, decisions: &[Decision]) {
        for &decision in decisions {
            self.decide(decision);
        }
        self.count_loads();
        self.answer_nets();
    }

    fn decide(&mut self, Decision { subject, part, holds }: Decision) {
        let problem = self.reduced.problem();
        if holds {
            self.classes[part.index()] = self.class_count;
            self.class_count += 1;
        }
        // A decision either rules parts out for some cells, or is an answer that places no cell.
        let cells = match (&subject, problem.objective() == Objective::Km1) {
            (Subject::Cell(cell), _) => std::slice::from_ref(cell),
            (&Subject::Net(net), is_about_any) if is_about_any != holds => problem.graph().pins(net),
            (&Subject::Net(net), _) => {
                for other in problem.parts() {
                    if self.are_alike(part, other) {
                        self.answers[net.index() * self.parts + other.index()] = Some(holds);
                    }
                }
                return;
            }
        };
        for other in problem.parts() {
            if self.are_alike(part, other) == holds {
                continue;
            }
            for cell in cells {
                let was_allowed =
                    std::mem::take(&mut self.allowed[cell.index() * self.parts + other.index()]);
                self.choices[cell.index()] -= u32::from(was_allowed);
            }
        }
    }

    fn count_loads(&mut self) {
        let problem = self.reduced.problem();
        self.loads.fill(0);
        let (mut within_reach, mut is_occupied) = (vec![0; self.loads.len()], vec![false; self.parts]);
        for (cell, allowed) in problem.graph().cells().zip(self.allowed.chunks(self.parts)) {
            let (own, is_placed) = (problem.loads_of(cell), self.choices[cell.index()] == 1);
            for part in (0..self.parts).filter(|&part| allowed[part]) {
                is_occupied[part] |= is_placed;
                for (at, &load) in (part * own.len()..).zip(own) {
                    within_reach[at] += load;
                    self.loads[at] += if is_placed { load } else { 0 };
                }
            }
        }
        let is_unbalanced = |at: usize| {
            let limits = self.reduced.limits()[at];
            self.loads[at] > limits.most || within_reach[at] < limits.least
        };
        let free = self.choices.iter().filter(|&&choices| choices > 1).count();
        let occupied = is_occupied.into_iter().filter(|&is_occupied| is_occupied).count();
        self.is_empty = self.choices.contains(&0)
            || (0..self.loads.len()).any(is_unbalanced)
            || occupied + free < problem.least_occupied();
    }

    fn answer_nets(&mut self) {
        let (reduced, problem) = (self.reduced, self.reduced.problem());
        let is_about_any = problem.objective() == Objective::Km1;
        self.cost = 0;
        for &net in reduced.nets() {
            let (pins, first) = (problem.graph().pins(net), net.index() * self.parts);
            for part in problem.parts() {
                if self.answers[first + part.index()].is_some() {
                    continue;
                }
                let possible = pins.iter().filter(|&&cell| self.allows(cell, part));
                let certain = possible.clone().filter(|&&cell| !self.is_free(cell));
                let needed = if is_about_any { 1 } else { pins.len() };
                self.answers[first + part.index()] = if certain.count() >= needed {
                    Some(true)
                } else {
                    (possible.count() < needed).then_some(false)
                };
            }
            let answers = &self.answers[first..first + self.parts];
            let times = if is_about_any {
                Objective::Km1.times(answers.iter().filter(|&&answer| answer == Some(true)).count())
            } else {
                u64::from(answers.iter().all(|&answer| answer == Some(false)))
            };
            self.cost = self.cost.saturating_add(reduced.weight(net).saturating_mul(times));
        }
    }
}
