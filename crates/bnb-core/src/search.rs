//! The search as its caller sees it: rounds with a rising target, run in slices.

use std::time::{Duration, Instant};

use certificate::Claim;
use hypergraph::{Error, Partition, Problem, Solution, Stop};

use crate::bound::{Fit, fit};
use crate::frontier::{Prospect, Subproblem};
use crate::instance::Instance;
use crate::shared::{Shared, lock};
use crate::targets::Rounds;
use crate::worker::Worker;
use crate::{Bound, Options, Statistics, Tree};

/// A best known cut of up to this many typical nets is tried at once, for up to `DASH_NODES` nodes.
const DASH_NETS: u64 = 20;
const DASH_NODES: u64 = 1_000;
/// The first target otherwise, in typical nets. On a large netlist, where nodes are dear, it is one.
const FIRST_TARGET: u64 = 10;
const LARGE_PINS: usize = 20_000;
/// Threads start after passing over this many pins, about a millisecond's work.
const SOLO_PINS: u64 = 50_000;
/// All workers together may hold networks of this many pins.
const WORKER_PINS: usize = 4_000_000;

/// A piece of a certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProofPart {
    /// A segment of the round under way.
    Segment(Vec<u8>),
    /// The round is over: its segments prove this, and replace those of earlier rounds.
    Proven(Claim),
    /// The round was given up, and its segments are of no use.
    Dropped,
}

pub(crate) struct Round {
    pub nodes: u64,
    /// The round is given up at this many nodes.
    pub patience: u64,
}

/// A branch-and-bound search that can be paused, helped and resumed.
///
/// The proven cut never depends on the options. On one thread, and without a deadline, the same calls
/// give the same solution and statistics.
pub struct Search<'p> {
    pub(crate) shared: Shared<'p>,
    pub(crate) workers: Vec<Worker>,
    pub(crate) rounds: Rounds,
    pub(crate) round: Option<Round>,
    /// What the finished rounds have proven, in the instance's units.
    pub(crate) lower: u64,
    pub(crate) is_folded: bool,
    pub(crate) statistics: Statistics,
    best: Option<Solution>,
    has_started: bool,
    proof: Vec<ProofPart>,
    /// The nodes and time of this process, for its speed.
    pace: (u64, Duration),
}

impl<'p> Search<'p> {
    /// Presolves the problem, and visits no node yet.
    pub fn new(problem: &'p Problem, options: &Options) -> Self {
        // The checker knows every reduction but folding.
        Self::with_folding(problem, options, !options.record_proof)
    }

    pub(crate) fn with_folding(problem: &'p Problem, options: &Options, is_folded: bool) -> Self {
        let shared = Shared::new(Instance::new(problem, is_folded), options.clone());
        Self {
            workers: vec![Worker::new(&shared)],
            rounds: Rounds { finished: Vec::new(), typical_weight: shared.instance.typical_weight },
            round: None,
            lower: 0,
            is_folded,
            statistics: Statistics::default(),
            best: None,
            has_started: false,
            proof: Vec::new(),
            pace: (0, Duration::ZERO),
            shared,
        }
    }

    /// Gives the search a partition to beat, and says whether it is the best so far. Fails if the
    /// partition does not fit the problem.
    pub fn offer(&mut self, partition: Partition) -> Result<bool, Error> {
        let instance = &self.shared.instance;
        let offered = instance.problem.check(partition)?;
        // Folded cells follow their leaders in the search's own solutions, so they do in this one.
        let solution = instance.solution(offered.partition().sides().to_vec()).unwrap_or(offered);
        let is_better = self.shared.offer(solution);
        self.collect();
        Ok(is_better)
    }

    /// Searches until the proof is complete or `stop` is due.
    pub fn run(&mut self, stop: &Stop) {
        self.advance(u64::MAX, stop);
    }

    /// Visits about `nodes` more nodes, or fewer if the proof is complete or `stop` is due.
    pub fn advance(&mut self, nodes: u64, stop: &Stop) {
        let end = self.statistics.nodes.saturating_add(nodes);
        while !self.is_finished() && self.statistics.nodes < end && !stop.is_due() {
            match &self.round {
                None => self.start_round(stop),
                Some(round) => {
                    self.run_slice((end - self.statistics.nodes).min(round.patience - round.nodes), stop)
                }
            }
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

    /// No solution has a smaller cut. While a proof is recorded, this is what the proof shows.
    pub fn lower_bound(&self) -> u64 {
        let mut lower = self.lower;
        if self.round.is_some() && !self.shared.options.record_proof {
            let queued = lock(&self.shared.pool).frontier.iter().map(|open| open.prospect.bound).min();
            let held = self.workers.iter().flat_map(Worker::open_bounds);
            lower = lower.max(held.chain(queued).fold(self.shared.target(), u64::min));
        }
        (lower * self.shared.instance.unit).min(self.best.as_ref().map_or(u64::MAX, Solution::cut))
    }

    /// The counts so far.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// A rough guess at the nodes that the proof still needs, from the growth of the rounds so far.
    pub fn nodes_left(&self) -> Option<f64> {
        if self.is_finished() {
            return Some(0.0);
        }
        let running = self.round.as_ref().map(|round| (self.shared.target(), round.nodes));
        let last = self.rounds.predict(self.upper(), running).filter(|_| self.rounds.finished.len() > 1)?;
        let done = running.map_or(0.0, |(_, nodes)| nodes as f64);
        Some((last - done).max(done / 10.0))
    }

    /// [`nodes_left`](Self::nodes_left) in seconds, at the speed so far.
    pub fn seconds_left(&self) -> Option<f64> {
        Some((self.nodes_left()? / self.nodes_per_second()?).min(f64::MAX))
    }

    /// The decision tree of the latest round, if the options ask for it.
    pub fn tree(&self) -> Option<Tree> {
        self.shared.tree.as_ref().map(|tree| lock(tree).clone())
    }

    /// The proof that was recorded since the last call. Take it often, as it is large.
    pub fn take_proof(&mut self) -> Vec<ProofPart> {
        std::mem::take(&mut self.proof)
    }

    fn nodes_per_second(&self) -> Option<f64> {
        (self.pace.0 > 0).then(|| self.pace.0 as f64 / self.pace.1.as_secs_f64())
    }

    /// The target whose round ends the search.
    pub(crate) fn upper(&self) -> u64 {
        let instance = &self.shared.instance;
        self.best.as_ref().map_or(instance.beyond_any_cut, |best| instance.target_below(best.cut()))
    }

    fn start_round(&mut self, stop: &Stop) {
        let is_first = !std::mem::replace(&mut self.has_started, true) && self.rounds.finished.is_empty();
        let is_rising = self.shared.options.rising_target.unwrap_or(self.shared.options.bound != Bound::Cut);
        if !is_rising || self.best.is_none() && is_first && self.seems_infeasible(stop) {
            return self.open_round(self.upper(), u64::MAX);
        }
        let (upper, instance) = (self.upper(), &self.shared.instance);
        let is_large = instance.size() > LARGE_PINS;
        if is_first && !is_large && upper / DASH_NETS <= instance.typical_weight {
            return self.open_round(upper, DASH_NODES);
        }
        let first = instance
            .typical_weight
            .saturating_mul(if is_large { 1 } else { FIRST_TARGET })
            .min(upper.div_ceil(2));
        let affordable =
            stop.remaining().zip(self.nodes_per_second()).map(|(time, speed)| time.as_secs_f64() * speed);
        self.open_round(self.rounds.next_target(self.lower, upper, first, affordable), u64::MAX);
    }

    /// Whether the cells cannot be fitted even if every net may be cut. Then rising targets are a waste.
    fn seems_infeasible(&mut self, stop: &Stop) -> bool {
        let (instance, state) = (&self.shared.instance, &mut self.workers[0].visitor.state);
        state.go_to(instance, &[]);
        state.is_overfull(instance)
            || matches!(fit(instance, state, u64::MAX, stop), Fit::Impossible | Fit::Overloaded(_))
    }

    pub(crate) fn open_round(&mut self, target: u64, patience: u64) {
        let root =
            Subproblem { decisions: Vec::new(), prospect: Prospect { share: 1.0, ..Prospect::default() } };
        self.open_round_with(target, patience, vec![root]);
    }

    pub(crate) fn open_round_with(&mut self, target: u64, patience: u64, open: Vec<Subproblem>) {
        self.shared.start_round(target);
        self.shared.growth =
            self.rounds.steepest_growth().filter(|_| self.shared.options.bound == Bound::Packing);
        self.statistics.ruled_out = (1.0 - open.iter().map(|open| open.prospect.share).sum::<f64>()).max(0.0);
        self.shared.give(open.into_iter());
        self.round = Some(Round { nodes: 0, patience });
    }

    fn run_slice(&mut self, mut nodes: u64, stop: &Stop) {
        let size = self.shared.instance.size() + 1;
        let mut threads = self.shared.options.threads.min(WORKER_PINS / size).max(1);
        if let solo @ 1.. = (SOLO_PINS / size as u64).saturating_sub(self.statistics.nodes) {
            (threads, nodes) = (1, nodes.min(solo));
        }
        while self.workers.len() < threads {
            self.workers.push(Worker::new(&self.shared));
        }
        let (started, before) = (Instant::now(), self.statistics.nodes);
        let shared = &self.shared;
        shared.start_slice(self.workers.len(), nodes);
        std::thread::scope(|scope| {
            let (own, others) = self.workers.split_at_mut(1);
            others.iter_mut().for_each(|worker| _ = scope.spawn(|| worker.run(shared, stop)));
            own[0].run(shared, stop);
        });
        self.collect();
        self.pace = (self.pace.0 + self.statistics.nodes - before, self.pace.1 + started.elapsed());
    }

    /// Takes in what the workers have found, and ends the round if it is over.
    pub(crate) fn collect(&mut self) {
        let cut = |best: &Option<Solution>| best.as_ref().map(Solution::cut);
        if cut(&lock(&self.shared.best)) != cut(&self.best) {
            self.best = lock(&self.shared.best).clone();
        }
        let is_finished = self.is_finished();
        let Some(round) = &mut self.round else { return };
        for worker in &mut self.workers {
            round.nodes += worker.statistics.nodes;
            self.statistics.absorb(std::mem::take(&mut worker.statistics));
            self.proof.extend(worker.segments.drain(..).map(ProofPart::Segment));
        }
        let (target, instance) = (self.shared.target(), &self.shared.instance);
        let ending =
            if self.workers.iter().all(Worker::is_idle) && lock(&self.shared.pool).frontier.count == 0 {
                tracing::debug!(bound = target * instance.unit, nodes = round.nodes, "round proven");
                self.rounds.finished.push((target, round.nodes));
                self.lower = self.lower.max(target);
                self.statistics.rounds += 1;
                self.statistics.ruled_out = 1.0;
                ProofPart::Proven(if target == instance.beyond_any_cut {
                    Claim::Infeasible
                } else {
                    Claim::AtLeast(target * instance.unit)
                })
            } else if round.nodes >= round.patience || is_finished {
                self.workers.iter_mut().for_each(Worker::drop_work);
                self.statistics.ruled_out = f64::from(is_finished);
                ProofPart::Dropped
            } else {
                return;
            };
        self.proof.extend(self.shared.options.record_proof.then_some(ending));
        self.round = None;
    }
}
