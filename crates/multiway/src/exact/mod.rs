//! Branch and bound, in rounds that each look for a cut below one target.

mod branching;
mod dive;
mod relaxation;
mod simplex;
mod targets;

use std::sync::atomic::AtomicU64;
use std::sync::{Mutex, PoisonError};

use bnb_core::ProofPart;
use certificate::Claim;
use certificate::parts::{Decision, Node, Reduced};
use hypergraph::parts::{Partition, Problem, Solution};
use hypergraph::{Error, Stop};

use self::dive::{Ground, Report, dive};
use self::targets::Rounds;
use crate::tightness::may_misfit;

/// No search is made past this many pins, nets and cells times the parts. A node would take a good part of a second.
const MAX_ENTRIES: usize = 300_000;
/// A dive hands its open subproblems back after this much work, so that other threads get some. Its first node
/// starts cold, so it has at least the second number for each pin and part: a few dozen nodes.
const DIVE_WORK: (u64, u64) = (10_000_000, 10_000);
/// Threads start after this much work, about a millisecond's.
const SOLO_WORK: u64 = 1_000_000;

struct Round {
    target: u64,
    /// The next is last.
    open: Vec<Vec<Decision>>,
    work: u64,
}

/// A branch-and-bound search that can be paused and helped.
///
/// On one thread, and without a deadline, the same calls give the same solution.
pub struct Search<'p> {
    reduced: Reduced<'p>,
    /// The median reduced weight.
    typical: u64,
    threads: usize,
    is_recorded: bool,
    best: Option<Solution>,
    /// The proven bound, in reduced weights.
    lower: u64,
    round: Option<Round>,
    rounds: Rounds,
    nodes: u64,
    work: u64,
    proof: Vec<ProofPart>,
}

impl<'p> Search<'p> {
    /// A search on one thread that has visited no node, or `None` if the problem is far too large for one.
    pub fn new(problem: &'p Problem) -> Option<Self> {
        let graph = problem.graph();
        if (graph.pin_count() + graph.net_count() + graph.cell_count()).saturating_mul(problem.part_count())
            > MAX_ENTRIES
        {
            return None;
        }
        let reduced = Reduced::new(problem);
        let mut weights: Vec<u64> = reduced.nets().iter().map(|&net| reduced.weight(net)).collect();
        weights.sort_unstable();
        Some(Self {
            typical: weights.get(weights.len() / 2).copied().unwrap_or(1),
            reduced,
            threads: 1,
            is_recorded: false,
            best: None,
            lower: 0,
            round: None,
            rounds: Rounds::default(),
            nodes: 0,
            work: 0,
            proof: Vec::new(),
        })
    }

    /// Uses up to this many threads.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: threads.max(1), ..self }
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
        let end = self.work.saturating_add(work);
        while !self.is_finished() && self.work < end && !stop.is_due() {
            let mut round = self.round.take().unwrap_or_else(|| self.next_round());
            self.run_slice(&mut round, end - self.work, stop);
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
        self.work
    }

    /// A rough guess at the [`work`](Self::work) that the proof still needs, from the growth of the rounds so far.
    pub fn work_left(&self) -> Option<f64> {
        let done = self.round.as_ref().map_or(0.0, |round| round.work as f64);
        Some((self.rounds.predict(self.upper())? - done).max(done / 2.0))
    }

    /// The proof that was recorded since the last call. Take it often, as it is large.
    pub fn take_proof(&mut self) -> Vec<ProofPart> {
        std::mem::take(&mut self.proof)
    }

    /// The reduced target whose round ends the search.
    fn upper(&self) -> u64 {
        self.reduced.target(self.best().map_or(Claim::Infeasible, |best| Claim::AtLeast(best.cut())))
    }

    fn keep(&mut self, solution: Solution) {
        if self.best().is_none_or(|best| solution.cut() < best.cut()) {
            self.best = Some(solution);
        }
    }

    /// Without a solution there is no telling how far the targets would have to rise, so it looks for any.
    fn next_round(&self) -> Round {
        let target = if self.best.is_some() {
            self.rounds.next_target(self.lower, self.upper(), self.typical)
        } else {
            self.upper()
        };
        Round { target, open: vec![Vec::new()], work: 0 }
    }

    /// Ends the round under way if it is complete, or can prove nothing new.
    fn settle_round(&mut self) {
        let Some(mut round) = self.round.take() else { return };
        round.target = round.target.min(self.upper());
        let ending = if round.open.is_empty() {
            tracing::debug!(bound = round.target * self.reduced.unit(), work = round.work, "round proven");
            self.lower = self.lower.max(round.target);
            self.rounds.record(round.target, round.work);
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
        let is_shared = self.work >= SOLO_WORK && round.open.len() > 1;
        let threads = if is_shared { self.threads.min(round.open.len()) } else { 1 };
        let work = work.min(if threads < self.threads {
            SOLO_WORK.max(dive_work / 10)
        } else {
            10 * dive_work * threads as u64
        });
        let ground = Ground {
            root: Node::root(&self.reduced).expect("the problem is small enough"),
            typical: self.typical,
            target: AtomicU64::new(round.target),
            is_recorded: self.is_recorded,
            may_misfit: may_misfit(problem),
            stop,
        };
        let open = Mutex::new(std::mem::take(&mut round.open));
        let lock = || open.lock().unwrap_or_else(PoisonError::into_inner);
        let run_thread = || {
            let (mut reports, mut left): (Vec<Report>, u64) = (Vec::new(), work.div_ceil(threads as u64));
            while left > 0 && !stop.is_due() {
                let Some(subproblem) = lock().pop() else { break };
                let mut report = dive(&ground, &subproblem, left.min(dive_work));
                lock().append(&mut report.left);
                left = left.saturating_sub(report.work);
                reports.push(report);
            }
            reports
        };
        let reports = std::thread::scope(|scope| {
            let others: Vec<_> = (1..threads).map(|_| scope.spawn(run_thread)).collect();
            let mut reports = run_thread();
            for other in others {
                reports.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            reports
        });
        round.open = std::mem::take(&mut lock());
        for report in reports {
            self.nodes += report.nodes;
            self.work += report.work;
            round.work += report.work;
            self.proof.extend(report.segment.map(ProofPart::Segment));
            if let Some(solution) = report.best {
                self.keep(solution);
            }
        }
    }
}
