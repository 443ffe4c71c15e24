//! Some of the cells as a two-way problem, whose cut is what splitting them adds to the whole.

use std::sync::Arc;

use bound_heuristics::steps;
use hypergraph::parts::{Limits, Objective, PartId, Problem, Rule};
use hypergraph::{CellId, NetlistBuilder, Resources, Side};
use levels::{Leaving, Wiring};

use crate::instance::Instance;

const WITHIN_LIMITS: &str = "a piece is no larger than its problem";

/// Some cells of a problem, and the connections among them.
pub(crate) struct Piece<'a> {
    pub problem: &'a Instance,
    pub cells: Vec<CellId>,
    /// Under `km1` it has their part of every net. Under `cut` it has only the nets that lie wholly among them, as the
    /// others are cut anyway.
    wiring: Arc<Wiring>,
}

fn leaving(problem: &Instance) -> Leaving {
    if problem.objective() == Objective::Km1 { Leaving::Trimmed } else { Leaving::Dropped }
}

impl<'a> Piece<'a> {
    pub fn whole(problem: &'a Instance) -> Self {
        Self { problem, cells: problem.wiring().cells().collect(), wiring: Arc::clone(problem.wiring()) }
    }

    /// `place_of` gives a cell's position among the `cells`, if it is one.
    pub fn new(
        problem: &'a Instance,
        cells: Vec<CellId>,
        place_of: impl Fn(CellId) -> Option<CellId>,
    ) -> Self {
        Self { problem, wiring: Arc::new(problem.wiring().piece(&cells, place_of, leaving(problem))), cells }
    }

    /// Its cells on one side of a split.
    pub fn half(&self, sides: &[Side], side: Side) -> Self {
        let own: Vec<CellId> = self.wiring.cells().filter(|cell| sides[cell.index()] == side).collect();
        let mut places = vec![None; sides.len()];
        for (place, cell) in own.iter().enumerate() {
            places[cell.index()] = Some(CellId::new(place));
        }
        Self {
            problem: self.problem,
            cells: own.iter().map(|cell| self.cells[cell.index()]).collect(),
            wiring: Arc::new(self.wiring.piece(&own, |cell| places[cell.index()], leaving(self.problem))),
        }
    }

    /// The two-way problem of its cells' sizes. `side_of` has the side for each part that a cell may be fixed to.
    pub fn with_capacities(&self, capacities: [u64; 2], side_of: impl Fn(PartId) -> Side) -> steps::Instance {
        let size_and_side = |place: CellId| {
            let cell = self.cells[place.index()];
            (self.problem.size(cell), self.problem.fixed(cell).map(&side_of))
        };
        steps::Instance::new(Arc::clone(&self.wiring), size_and_side).with_capacities(capacities)
    }

    /// The same with their loads, and both sides' `limits` on each resource.
    pub fn with_limits(
        &self,
        limits: impl Iterator<Item = [Limits; 2]>,
        side_of: impl Fn(PartId) -> Side,
    ) -> Instance {
        let (problem, cells, mut builder) = (self.problem, self.cells.iter().copied(), NetlistBuilder::new());
        builder.add_unit_cells(cells.len()).expect(WITHIN_LIMITS);
        let loads = cells.clone().flat_map(|cell| problem.loads_of(cell)).copied().collect();
        let rule = Rule::ForEach(limits.map(|limits| Rule::Limits(limits.into())).collect());
        let fixed = cells.map(|cell| Some(PartId::new(side_of(problem.fixed(cell)?).index()))).collect();
        let without_nets = Resources::numbered(problem.resource_count(), loads)
            .and_then(|resources| Problem::with_resources(&builder.build(), &resources, 2, &rule))
            .and_then(|piece| piece.with_empty_parts_allowed().with_fixed(fixed))
            .expect(WITHIN_LIMITS);
        Instance::with_wiring(&without_nets, Arc::clone(&self.wiring))
    }
}
