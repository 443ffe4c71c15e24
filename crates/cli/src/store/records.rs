//! Problems, solutions and snapshots as they stand in files.

use bnb_core::{Decision, Snapshot};
use hypergraph::{Balance, CellId, NetlistBuilder, Partition, Problem, Side, Solution};
use serde::{Deserialize, Serialize};

/// A `0` or `1` for each cell.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Sides(String);

impl Sides {
    pub fn of(solution: &Solution) -> Self {
        Self(solution.partition().sides().iter().map(|side| ['0', '1'][side.index()]).collect())
    }

    /// The solution, recounted: a stored cut is never trusted.
    pub fn restore(&self, problem: &Problem) -> Result<Solution, hypergraph::Error> {
        problem
            .check(Partition::new(self.0.bytes().map(|byte| Side::BOTH[usize::from(byte == b'1')]).collect()))
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct SavedSearch {
    pub lower_bound: u64,
    pub target: Option<u64>,
    /// Each subproblem as the codes of its decisions.
    pub open: Vec<Vec<u64>>,
    pub rounds: Vec<(u64, u64)>,
    pub round_nodes: u64,
    pub folded: bool,
}

impl SavedSearch {
    pub fn of(snapshot: Snapshot) -> Self {
        Self {
            lower_bound: snapshot.lower_bound,
            target: snapshot.target,
            open: snapshot
                .open
                .iter()
                .map(|decisions| decisions.iter().map(|decision| decision.code()).collect())
                .collect(),
            rounds: snapshot.rounds,
            round_nodes: snapshot.round_nodes,
            folded: snapshot.is_folded,
        }
    }

    /// The search as it was, with `best` to beat, or why it does not fit.
    pub fn resume<'p>(
        &self,
        problem: &'p Problem,
        options: &bnb_core::Options,
        best: Option<&Sides>,
    ) -> Result<bnb_core::Search<'p>, String> {
        let decisions = |codes: &Vec<u64>| {
            codes.iter().map(|&code| Decision::from_code(code, problem.graph())).collect::<Option<_>>()
        };
        let mut snapshot = Snapshot::default();
        snapshot.open = self
            .open
            .iter()
            .map(decisions)
            .collect::<Option<_>>()
            .ok_or("it names a cell or net that does not exist")?;
        (snapshot.lower_bound, snapshot.target, snapshot.rounds) =
            (self.lower_bound, self.target, self.rounds.clone());
        (snapshot.round_nodes, snapshot.is_folded) = (self.round_nodes, self.folded);
        let mut search =
            bnb_core::Search::resume(problem, options, &snapshot).map_err(|error| error.to_string())?;
        if let Some(best) = best {
            best.restore(problem)
                .and_then(|best| search.offer(best.into_partition()))
                .map_err(|error| format!("its partition does not fit: {error}"))?;
        }
        Ok(search)
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct SavedProblem {
    capacities: [u64; 2],
    loads: Vec<[u64; 2]>,
    /// -1, 0 or 1 for each cell.
    fixed: Vec<i8>,
    /// Each net's weight and cells.
    nets: Vec<(u64, Vec<usize>)>,
}

impl SavedProblem {
    pub fn of(problem: &Problem) -> Self {
        let graph = problem.graph();
        Self {
            capacities: Side::BOTH.map(|side| problem.capacity(side)),
            loads: graph.cells().map(|cell| Side::BOTH.map(|side| problem.load(cell, side))).collect(),
            fixed: graph
                .cells()
                .map(|cell| problem.fixed(cell).map_or(-1, |side| side.index() as i8))
                .collect(),
            nets: graph
                .nets()
                .map(|net| (graph.weight(net), graph.pins(net).iter().map(|cell| cell.index()).collect()))
                .collect(),
        }
    }

    pub fn restore(&self) -> Result<Problem, hypergraph::Error> {
        let mut builder = NetlistBuilder::new();
        self.loads.iter().try_for_each(|&loads| builder.add_cell("", loads).map(drop))?;
        self.nets.iter().try_for_each(|(weight, cells)| {
            builder.add_net("", *weight, cells.iter().map(|&cell| CellId::new(cell))).map(drop)
        })?;
        let fixed =
            self.fixed.iter().map(|&side| usize::try_from(side).ok().and_then(Side::from_index)).collect();
        Problem::new(&builder.build(), &Balance::Capacity(self.capacities[0], self.capacities[1]))?
            .with_fixed(fixed)
    }
}
