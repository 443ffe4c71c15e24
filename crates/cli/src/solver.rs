//! The settings of a run.

use std::path::PathBuf;
use std::time::Duration;

use hypergraph::{Partition, Problem, Stop};

use crate::run::Run;
use crate::{Error, Outcome, Progress};

/// How hard to try for a proof.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Proves what it can within the time limit, or 60 s, and gives up a proof that is plainly out of
    /// reach. Then it ends, or with a time limit spends the rest on a better cut.
    #[default]
    Auto,
    /// Runs until the proof is complete, or until the time limit.
    Exact,
    /// Makes one good run of the heuristics, or with a time limit keeps improving until then.
    Heuristic,
}

/// Where the cut to beat comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// The methods that suit the problem, which go on running beside a long search.
    #[default]
    Mix,
    /// No heuristic: the search finds its own partitions.
    None,
    /// The best of some random partitions.
    Random,
    /// One run of simulated annealing.
    Annealing,
    /// A few Fiduccia–Mattheyses runs.
    Fm,
    /// One multilevel run.
    Multilevel,
}

/// Finds a good cut and proves it. Set what you need, and call [`solve`](Self::solve).
#[derive(Clone, Debug, Default)]
pub struct Solver {
    pub(crate) mode: Mode,
    pub(crate) start: Start,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) threads: Option<usize>,
    pub(crate) seed: u64,
    pub(crate) search: bnb_core::Options,
    pub(crate) initial: Option<Partition>,
    pub(crate) stop: Stop,
    pub(crate) certificate: Option<PathBuf>,
    pub(crate) checkpoint: Option<(PathBuf, Duration)>,
}

impl Solver {
    /// [`Mode::Auto`] on all cores, with seed 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets how hard to try for a proof.
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    /// Sets the heuristic.
    pub fn start(self, start: Start) -> Self {
        Self { start, ..self }
    }

    /// Ends the run after this long, with the best partition and the proven bound.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Uses up to this many threads.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads.max(1)), ..self }
    }

    /// Seeds the heuristics.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the strategy, branching and bound. The solver sets their threads and proof recording itself.
    pub fn search(self, search: bnb_core::Options) -> Self {
        Self { search, ..self }
    }

    /// Starts from a partition. If it does not fit the problem, it is repaired first.
    pub fn initial(self, partition: Partition) -> Self {
        Self { initial: Some(partition), ..self }
    }

    /// Ends the run when this token is due.
    pub fn stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// Writes a certificate of the lower bound to this file.
    pub fn certificate(self, path: impl Into<PathBuf>) -> Self {
        Self { certificate: Some(path.into()), ..self }
    }

    /// Resumes from this file if it exists, and saves the run to it at intervals and at the end. With
    /// a certificate, the proof so far is kept beside it, with `.spool` added to the name.
    pub fn checkpoint(self, path: impl Into<PathBuf>, interval: Duration) -> Self {
        Self { checkpoint: Some((path.into(), interval)), ..self }
    }

    /// Solves a problem. It fails only on an initial partition of the wrong length, or on a file.
    pub fn solve(&self, problem: &Problem) -> Result<Outcome, Error> {
        self.solve_observed(problem, |_| {})
    }

    /// Solves a problem, and calls `observer` on this thread after each step. A step of the search
    /// takes up to about a tenth of a second; one of the heuristics on a large netlist takes longer.
    pub fn solve_observed(
        &self,
        problem: &Problem,
        mut observer: impl FnMut(&Progress),
    ) -> Result<Outcome, Error> {
        Run::new(self, problem, &mut observer)?.solve()
    }
}

/// The threads to use if none are asked for. Asking the system takes longer than a small solve.
pub(crate) fn default_threads(problem: &Problem) -> usize {
    const SMALL_PINS: usize = 150;
    static CORES: std::sync::LazyLock<usize> =
        std::sync::LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
    if problem.graph().pin_count() < SMALL_PINS { 1 } else { *CORES }
}
