//! The solutions that agree with a list of decisions, worked out afresh from the definitions.

use std::collections::HashMap;

use hypergraph::{CellId, NetId};

use super::facts::Facts;
use crate::error::{Result, require};
use crate::parts::decision::{Decision, Subject};

/// Keeps the tables in memory.
const MAX_ENTRIES: usize = 1 << 22;

pub(super) struct Node<'a> {
    pub facts: &'a Facts<'a>,
    /// The parts that each cell may be in.
    choices: Vec<Vec<usize>>,
    /// The answers about a net and a part that place no cell.
    stated: HashMap<(NetId, usize), bool>,
}

impl<'a> Node<'a> {
    pub fn new(facts: &'a Facts<'a>, path: &[Decision]) -> Result<Self> {
        let (problem, graph) = (facts.problem, facts.problem.graph());
        let entries = (graph.cell_count() + graph.net_count()).saturating_mul(problem.part_count());
        require(entries <= MAX_ENTRIES, "the problem is too large to branch on")?;
        let parts = 0..problem.part_count();
        let mut node = Self {
            facts,
            choices: vec![parts.clone().collect(); graph.cell_count()],
            stated: HashMap::new(),
        };
        let fix =
            |cell| Some(Decision { subject: Subject::Cell(cell), part: problem.fixed(cell)?, holds: true });
        let mut has_had_yes = vec![false; problem.part_count()];
        for Decision { subject, part, holds } in graph.cells().filter_map(fix).chain(path.iter().copied()) {
            let part = part.index();
            has_had_yes[part] |= holds;
            // A no holds for every part that nothing has told from this one.
            let is_meant = |other: usize| {
                other == part
                    || !has_had_yes[part] && !has_had_yes[other] && facts.loads[other] == facts.loads[part]
            };
            let cells = match &subject {
                Subject::Cell(cell) => std::slice::from_ref(cell),
                // All its cells are in the part, or none is.
                &Subject::Net(net) if holds != facts.is_km1() => graph.pins(net),
                &Subject::Net(net) => {
                    node.stated.extend(
                        parts.clone().filter(|&other| is_meant(other)).map(|other| ((net, other), holds)),
                    );
                    continue;
                }
            };
            for cell in cells {
                node.choices[cell.index()].retain(|&other| is_meant(other) == holds);
            }
        }
        Ok(node)
    }

    pub fn choices(&self, cell: CellId) -> &[usize] {
        &self.choices[cell.index()]
    }

    /// The cells that have several parts to choose from.
    pub fn free_cells(&self) -> impl Iterator<Item = CellId> {
        self.facts.problem.graph().cells().filter(|&cell| self.choices(cell).len() > 1)
    }

    /// Whether any cell of the net is in the part under `km1`, and whether all are under `cut`, if that is known.
    pub fn answer(&self, net: NetId, part: usize) -> Option<bool> {
        if let Some(&stated) = self.stated.get(&(net, part)) {
            return Some(stated);
        }
        let mut cells = self.facts.problem.graph().pins(net).iter().map(|&cell| self.choices(cell));
        let (is_inside, is_outside) = (|own: &[usize]| own == [part], |own: &[usize]| !own.contains(&part));
        let (is_yes, is_no) = if self.facts.is_km1() {
            (cells.clone().any(is_inside), cells.all(is_outside))
        } else {
            (cells.clone().all(is_inside), cells.any(is_outside))
        };
        (is_yes || is_no).then_some(is_yes)
    }

    /// For each part, the load of a resource in the cells that can be nowhere else.
    pub fn loads(&self, resource: usize) -> Vec<i128> {
        let mut loads = vec![0; self.facts.loads.len()];
        for cell in self.facts.problem.graph().cells() {
            if let &[part] = self.choices(cell) {
                loads[part] += self.facts.load(cell, resource);
            }
        }
        loads
    }

    /// Whether it is plain that it has no solution within the budget.
    pub fn is_closed(&self, budget: i128) -> bool {
        self.choices.iter().any(Vec::is_empty)
            || self.facts.resources().any(|resource| self.is_unbalanced(resource))
            || self.fills_too_few()
            || self.cost() > budget
    }

    fn is_unbalanced(&self, resource: usize) -> bool {
        let loads = self.loads(resource);
        let mut most_loads = loads.clone();
        for cell in self.free_cells() {
            for &part in self.choices(cell) {
                most_loads[part] += self.facts.load(cell, resource);
            }
        }
        let mut ranges = self.facts.loads.iter().map(|own| &own[resource]).enumerate();
        ranges.any(|(part, range)| loads[part] > *range.end() || most_loads[part] < *range.start())
    }

    fn fills_too_few(&self) -> bool {
        let occupied =
            (0..self.facts.loads.len()).filter(|&part| self.choices.iter().any(|own| own[..] == [part]));
        occupied.count() + self.free_cells().count() < self.facts.problem.least_occupied()
    }

    /// What the answers so far cost.
    fn cost(&self) -> i128 {
        let times = |net: NetId| {
            let mut answers = (0..self.facts.loads.len()).map(|part| self.answer(net, part));
            if self.facts.is_km1() {
                answers.filter(|&answer| answer == Some(true)).count().saturating_sub(1)
            } else {
                usize::from(answers.all(|answer| answer == Some(false)))
            }
        };
        self.facts.nets.iter().map(|&(net, weight)| weight * times(net) as i128).sum()
    }
}
