//! Problems, solutions and snapshots as they stand in files.

use bnb_core::{Decision, Options, Search, Snapshot};
use hypergraph::{Balance, Bracket, CellId, MAX_COUNT, NetlistBuilder, Partition, Problem, Side, Solution};
use serde::{Deserialize, Serialize, Serializer};

/// A `0` or `1` for each cell, or with more parts their numbers, with spaces between.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct SavedPartition(pub(super) String);

impl SavedPartition {
    pub fn of(solution: &Solution) -> Self {
        Self(solution.partition().sides().iter().map(|side| ['0', '1'][side.index()]).collect())
    }

    /// The solution, recounted: a stored cut is never trusted.
    pub fn restore(&self, problem: &Problem) -> Result<Solution, hypergraph::Error> {
        problem
            .check(Partition::new(self.0.bytes().map(|byte| Side::BOTH[usize::from(byte == b'1')]).collect()))
    }

    /// Offers the solution to a bracket, or says why it does not fit.
    pub fn offer_to(&self, bracket: &Bracket<'_>) -> Result<(), String> {
        match self.restore(bracket.problem()).and_then(|solution| bracket.offer(&solution)) {
            Ok(_) => Ok(()),
            Err(error) => Err(format!("its partition does not fit: {error}")),
        }
    }
}

/// A subproblem as the codes of its decisions. A checkpoint may hold millions, so they are kept small.
pub(crate) type Codes = Box<[u32]>;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct SavedSearch<Open = Vec<Codes>> {
    pub lower_bound: u64,
    pub target: Option<u64>,
    pub open: Open,
    pub rounds: Vec<(u64, u64)>,
    pub round_nodes: u64,
    pub folded: bool,
    #[serde(default)]
    pub spreading: bool,
}

impl<Open> SavedSearch<Open> {
    /// A snapshot with `open` in place of its own subproblems.
    pub fn with_open(snapshot: Snapshot, open: Open) -> Self {
        Self {
            lower_bound: snapshot.lower_bound,
            target: snapshot.target,
            open,
            rounds: snapshot.rounds,
            round_nodes: snapshot.round_nodes,
            folded: snapshot.is_folded,
            spreading: snapshot.is_spreading,
        }
    }
}

impl SavedSearch {
    pub fn of(snapshot: Snapshot) -> Self {
        let open = snapshot.open.iter().map(|decisions| codes(decisions)).collect();
        Self::with_open(snapshot, open)
    }

    /// The search as it was, or why it does not fit.
    pub fn resume<'p>(self, bracket: &Bracket<'p>, options: &Options) -> Result<Search<'p>, String> {
        let snapshot = self.restore(bracket.problem())?;
        Search::resume_with_bracket(bracket, options, snapshot).map_err(|error| error.to_string())
    }

    /// The snapshot that was saved, or why it does not fit.
    pub fn restore(self, problem: &Problem) -> Result<Snapshot, String> {
        let graph = problem.graph();
        let mut snapshot = Snapshot::default();
        for codes in self.open {
            let mut decisions = Vec::with_capacity(codes.len());
            for code in codes {
                decisions.push(
                    Decision::from_code(code.into(), graph)
                        .ok_or("it names a cell or net that does not exist")?,
                );
            }
            snapshot.open.push(decisions);
        }
        snapshot.lower_bound = self.lower_bound;
        snapshot.target = self.target;
        snapshot.rounds = self.rounds;
        snapshot.round_nodes = self.round_nodes;
        snapshot.is_folded = self.folded;
        snapshot.is_spreading = self.spreading;
        Ok(snapshot)
    }
}

pub(super) fn codes(decisions: &[Decision]) -> Codes {
    const { assert!(5 * MAX_COUNT <= u32::MAX as usize, "every code fits") };
    decisions.iter().map(|decision| decision.code() as u32).collect()
}

/// Subproblems that are written straight from the search's queue, which may fill much of the memory.
pub(crate) struct BorrowedOpen<Subproblems>(pub Subproblems);

impl<'a, Subproblems: Iterator<Item = &'a [Decision]> + Clone> Serialize for BorrowedOpen<Subproblems> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone().map(codes))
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
        for &loads in &self.loads {
            builder.add_cell("", loads)?;
        }
        for (weight, cells) in &self.nets {
            builder.add_net("", *weight, cells.iter().map(|&cell| CellId::new(cell)))?;
        }
        let fixed =
            self.fixed.iter().map(|&side| usize::try_from(side).ok().and_then(Side::from_index)).collect();
        Problem::new(&builder.build(), &Balance::Capacity(self.capacities[0], self.capacities[1]))?
            .with_fixed(fixed)
    }
}
