//! Branch and bound, in rounds that each look for a cut below one target.

mod branching;
mod dive;
mod relaxation;
mod simplex;
mod snapshot;

use std::sync::atomic::AtomicU64;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use bnb_core::ProofPart;
use certificate::Claim;
use certificate::parts::{Node, Reduced};
use engine::tuning::{FIRST_TARGET, FLOW_GROWTH, LEAST_SEARCH_GAIN, WORK_PER_THREAD};
use engine::{Clock, Effort, Pool, Report, Rounds, pool, promise};
use hypergraph::parts::{Partition, Problem, Solution};
use hypergraph::{Error, Stop};

use self::dive::{Done, Ground, Subproblem, dive};
pub use self::snapshot::Snapshot;
use crate::tightness::awkward_resources;

/// No search is made past this many pins, nets and cells times the parts. A node would take a good part of a second.
const MAX_ENTRIES: usize = 300_000;
/// A dive hands its open subproblems back after this much work, so that other threads get some. Taking one up costs a
/// few nodes, so a dive has at least the second number for each pin and part: a few dozen nodes.
const DIVE_WORK: (u64, u64) = (10_000_000, 10_000);
/// The least work of a slice, which pays for taking up a subproblem.
const SHORTEST_SLICE: u64 = 200_000;

struct Round {
    target: u64,
    /// The next is last.
    open: Vec<Subproblem>,
    nodes: u64,
}

/// A branch-and-bound search that can be paused and helped.
///
/// On one thread, and without a deadline, the same calls give the same solution.
pub struct Search<'p> {
    reduced: Reduced<'p>,
    pool: Pool,
    is_recorded: bool,
    best: Option<Solution>,
    /// The proven bound, in reduced weights.
    lower: u64,
    round: Option<Round>,
    rounds: Rounds,
    nodes: u64,
    clock: Clock,
    proof: Vec<ProofPart>,
}

impl<'p> Search<'p> {
    /// A search on one thread that has visited no node, or `None` if the problem is far too large for one.
    pub fn new(problem: &'p Problem) -> Option<Self> {
        let reduced = Self::takes(problem).then(|| Reduced::new(problem))?;
        Some(Self {
            rounds: Rounds::new(reduced.nets().iter().map(|&net| reduced.weight(net)), FLOW_GROWTH),
            reduced,
            pool: Pool::new(1),
            is_recorded: false,
            best: None,
            lower: 0,
            round: None,
            nodes: 0,
            clock: Clock::default(),
            proof: Vec::new(),
        })
    }

    /// Whether a problem is small enough for one.
    pub fn takes(problem: &Problem) -> bool {
        let graph = problem.graph();
        (graph.pin_count() + graph.net_count() + graph.cell_count()).saturating_mul(problem.part_count())
            <= MAX_ENTRIES
    }

    /// Uses up to this many threads.
    pub fn threads(self, threads: usize) -> Self {
        self.pool(Pool::new(threads))
    }

    /// Takes its threads from a pool that others use too.
    pub fn pool(self, pool: Pool) -> Self {
        Self { pool, ..self }
    }

    /// Whether to record the [proof](Self::take_proof). Set it before any work.
    pub fn record_proof(self, is_recorded: bool) -> Self {
        Self { is_recorded, ..self }
    }

    /// Gives the search a partition to beat. Fails if it does not fit the problem.
    pub fn offer(&mut self, partition: Partition) -> Result<(), Error> {
        self.keep(self.reduced.problem().check(partition)?);
        self.settle_round();
        Ok(())
    }

    /// Tells the search that no solution has a cut below `bound`. It is trusted, and a recorded proof does not cover it.
    pub fn offer_bound(&mut self, bound: u64) {
        self.lower = self.lower.max(self.reduced.target(Claim::AtLeast(bound)));
        self.settle_round();
    }

    /// Does about this much more [`work`](Self::work), or less if the proof is complete or `stop` is due.
    pub fn work_on(&mut self, work: u64, stop: &Stop) {
        let end = self.work().saturating_add(work);
        while !self.is_finished() && self.work() < end && !stop.is_due() {
            let mut round = self.round.take().unwrap_or_else(|| self.next_round());
            self.run_slice(&mut round, end - self.work(), stop);
            self.round = Some(round);
            self.settle_round();
        }
    }

    /// Whether the best solution is proven optimal, or it is proven that there is none.
    pub fn is_finished(&self) -> bool {
        self.lower >= self.upper()
    }

    /// The best solution so far.
    pub fn best(&self) -> Option<&Solution> {
        self.best.as_ref()
    }

    /// No solution has a smaller cut.
    pub fn lower_bound(&self) -> u64 {
        self.lower.min(self.upper()) * self.reduced.unit()
    }

    /// The nodes visited so far.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// The work of all threads so far. It is counted and not timed, in units of about a nanosecond.
    pub fn work(&self) -> u64 {
        self.clock.work()
    }

    /// A rough guess at the [`work`](Self::work) that the proof still needs, from the growth of the rounds so far.
    pub fn work_left(&self) -> Option<f64> {
        Some((self.rounds.size_left(self.upper(), self.running())? * self.node_work()).min(f64::MAX))
    }

    /// The same in seconds, at the speed so far.
    pub fn seconds_left(&self) -> Option<f64> {
        self.clock.seconds_for(self.work_left()?)
    }

    /// What more work promises, as a [subsolver](engine::Subsolver) reports it. It is `None` once the search is finished.
    pub fn report(&self) -> Option<Report> {
        let first = self.round.as_ref().map_or(self.upper(), |round| round.target);
        let reach = self.rounds.reach(2.0 * self.nodes as f64, self.running()).unwrap_or(first as f64);
        let gain = (reach - self.lower as f64).max(LEAST_SEARCH_GAIN * self.rounds.typical() as f64);
        let step = SHORTEST_SLICE.max(8 * self.node_work() as u64);
        let report = Report::new(self.work(), step, promise(gain, self.lower, self.upper()));
        (!self.is_finished()).then(|| report.ending_within(self.work_left().unwrap_or(0.0)))
    }

    /// The proof that was recorded since the last call. Take it often, as it is large.
    pub fn take_proof(&mut self) -> Vec<ProofPart> {
        std::mem::take(&mut self.proof)
    }

    /// The reduced target whose round ends the search.
    fn upper(&self) -> u64 {
        self.reduced.target(self.best().map_or(Claim::Infeasible, |best| Claim::AtLeast(best.cut())))
    }

    fn running(&self) -> Option<Effort> {
        self.round.as_ref().map(|round| Effort { target: round.target, size: round.nodes })
    }

    fn node_work(&self) -> f64 {
        self.work() as f64 / self.nodes.max(1) as f64
    }

    fn keep(&mut self, solution: Solution) {
        if self.best().is_none_or(|best| solution.cut() < best.cut()) {
            self.best = Some(solution);
        }
    }

    /// Without a solution there is no telling how far the targets would have to rise, so it looks for any.
    fn next_round(&self) -> Round {
        let (first, upper) = (FIRST_TARGET.saturating_mul(self.rounds.typical()), self.upper());
        // A round just short of the last would cost nearly as much.
        let is_last = self.best.is_none() || upper <= first.saturating_add(first / 2);
        let target = if is_last { upper } else { self.rounds.next_target(self.lower, upper, first, None) };
        Round { target, open: vec![Subproblem::cold(Vec::new())], nodes: 0 }
    }

    /// Ends the round under way if it is complete, or can prove nothing new.
    fn settle_round(&mut self) {
        let Some(mut round) = self.round.take() else { return };
        round.target = round.target.min(self.upper());
        let ending = if round.open.is_empty() {
            tracing::debug!(bound = round.target * self.reduced.unit(), round.nodes, "round proven");
            self.lower = self.lower.max(round.target);
            self.rounds.record(Effort { target: round.target, size: round.nodes });
            let is_infeasible = round.target == self.reduced.target(Claim::Infeasible);
            ProofPart::Proven(if is_infeasible {
                Claim::Infeasible
            } else {
                Claim::AtLeast(round.target * self.reduced.unit())
            })
        } else if self.lower >= round.target {
            ProofPart::Dropped
        } else {
            self.round = Some(round);
            return;
        };
        self.proof.extend(self.is_recorded.then_some(ending));
    }

    /// The threads take subproblems until they have done about this much work, or one finds none.
    fn run_slice(&mut self, round: &mut Round, work: u64, stop: &Stop) {
        let problem = self.reduced.problem();
        let dive_work =
            DIVE_WORK.0.max(DIVE_WORK.1 * (problem.graph().pin_count() * problem.part_count()) as u64);
        let most_threads = self.pool.threads_after(self.work());
        let threads = most_threads.min(round.open.len());
        // A short slice soon leaves subproblems for more threads.
        let is_short = threads < most_threads || self.work() < WORK_PER_THREAD;
        let work = work.min(if is_short { dive_work / 10 } else { 10 * dive_work * threads as u64 });
        let started = Instant::now();
        let ground = Ground {
            root: Node::root(&self.reduced).expect("the problem is small enough"),
            typical: self.rounds.typical(),
            target: AtomicU64::new(round.target),
            is_recorded: self.is_recorded,
            awkward_resources: awkward_resources(problem),
            stop,
        };
        let open = Mutex::new(std::mem::take(&mut round.open));
        let lock = || open.lock().unwrap_or_else(PoisonError::into_inner);
        let run_thread = |&(mut left): &u64| {
            let mut dives: Vec<Done> = Vec::new();
            while left > 0 && !stop.is_due() {
                let Some(subproblem) = lock().pop() else { break };
                let mut done = dive(&ground, subproblem, left.min(dive_work));
                lock().append(&mut done.left);
                left = left.saturating_sub(done.work);
                dives.push(done);
            }
            dives
        };
        let dives = match &vec![work.div_ceil(threads as u64); threads][..] {
            [only] => vec![run_thread(only)],
            shares => self.pool.run(|| pool::map(shares, run_thread)),
        };
        round.open = std::mem::take(&mut lock());
        self.clock.add(dives.iter().flatten().map(|done| done.work).sum(), started);
        for done in dives.into_iter().flatten() {
            self.nodes += done.nodes;
            round.nodes += done.nodes;
            self.proof.extend(done.segment.map(ProofPart::Segment));
            if let Some(solution) = done.best {
                self.keep(solution);
            }
        }
    }
}
