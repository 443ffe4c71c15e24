//! The search as its caller sees it.

use std::sync::Arc;

use hypergraph::{Bracket, Error, Partition, Problem, Solution, Stop};

use crate::gait::Gaits;
use crate::instance::Instance;
use crate::method::Method;
use crate::outing::Outings;
use crate::presolve::Folding;
use crate::recorder::Recorder;
use crate::round::Round;
use crate::shared::Shared;
use crate::slice::{Pace, SOLO_WORK};
use crate::spreading_targets::SpreadingRounds;
use crate::targets::Rounds;
use crate::weight::Weight;
use crate::work::Spent;
use crate::worker::Worker;
use crate::{Options, ProofPart, Statistics, Tree};

/// A branch-and-bound search that can be paused, helped and resumed.
///
/// The proven cut never depends on the options. On one thread, and without a deadline, the same calls
/// give the same solution and statistics.
pub struct Search<'p> {
    pub(crate) shared: Shared<'p>,
    pub(crate) workers: Vec<Worker>,
    /// The rounds by packing, and by spreading once that has a start.
    pub(crate) rounds: Rounds,
    pub(crate) spreading_rounds: Option<SpreadingRounds>,
    /// The method that has outpaced the last round, and so takes the next.
    pub(crate) successor: Option<Method>,
    /// A bound that would be enough for the caller.
    aim: Option<Weight>,
    pub(crate) round: Option<Round>,
    /// Whether a round has been opened, here or before a snapshot.
    pub(crate) has_started: bool,
    pub(crate) statistics: Statistics,
    pub(crate) proof: Vec<ProofPart>,
    pub(crate) outings: Outings<'p>,
    /// The work that is left before threads start.
    pub(crate) solo_work: u64,
    pub(crate) pace: Pace,
    pub(crate) gaits: Gaits,
    /// The bracket at the last [`refresh`](Self::refresh), so that it holds still between the caller's calls.
    seen: Seen,
}

#[derive(Default)]
struct Seen {
    best: Option<Arc<Solution>>,
    lower: Weight,
}

impl<'p> Search<'p> {
    /// Presolves the problem, and visits no node yet.
    pub fn new(problem: &'p Problem, options: &Options) -> Self {
        Self::with_bracket(&Bracket::new(problem), options)
    }

    /// A search that shares its best solution and its bound with the other holders of `bracket`.
    pub fn with_bracket(bracket: &Bracket<'p>, options: &Options) -> Self {
        Self::with_folding(bracket, options, if options.record_proof { Folding::Off } else { Folding::On })
    }

    pub(crate) fn with_folding(bracket: &Bracket<'p>, options: &Options, folding: Folding) -> Self {
        let shared = Shared::new(Instance::new(bracket.problem(), folding), options.clone(), bracket.clone());
        let mut search = Self {
            workers: vec![Worker::new(&shared)],
            rounds: Rounds::new(shared.instance.profile.clone()),
            spreading_rounds: None,
            successor: None,
            aim: None,
            round: None,
            has_started: false,
            statistics: Statistics::default(),
            proof: Vec::new(),
            outings: Outings::default(),
            solo_work: SOLO_WORK,
            pace: Pace::default(),
            gaits: Gaits::new(shared.instance.size() + 1),
            seen: Seen::default(),
            shared,
        };
        search.refresh();
        search
    }

    /// Gives the search a partition to beat, and says whether it is the best so far. Fails if the
    /// partition does not fit the problem.
    pub fn offer(&mut self, partition: Partition) -> Result<bool, Error> {
        let solution = self.shared.instance.problem.check(partition)?;
        let is_better = self.shared.offer(&self.with_followers_home(&solution).unwrap_or(solution));
        self.refresh();
        Ok(is_better)
    }

    /// Tells the search that no solution has a cut below `bound`. It skips the rounds up to there, and
    /// ends as soon as it has such a cut. The bound is trusted, and a recorded proof does not cover it.
    pub fn offer_bound(&mut self, bound: u64) {
        self.shared.bracket.raise(bound);
        self.refresh();
    }

    /// Tells the search that this lower bound would be enough. Its rounds and its estimates aim at that
    /// until it is proven, and then at the optimum again.
    pub fn aim_at(&mut self, bound: u64) {
        self.aim = Some(self.shared.instance.rounded_up(bound));
    }

    /// Takes in what others have put into the bracket. Every call that changes the search does so too.
    pub fn refresh(&mut self) {
        self.read_bracket();
        self.settle_round();
    }

    /// Searches until the proof is complete or `stop` is due.
    pub fn run(&mut self, stop: &Stop) {
        self.advance(u64::MAX, stop);
    }

    /// Visits about `nodes` more nodes, or fewer if the proof is complete or `stop` is due.
    pub fn advance(&mut self, nodes: u64, stop: &Stop) {
        self.spend(Spent { nodes, ..Spent::UNLIMITED }, stop);
    }

    /// Does about this much more [`work`](Self::work), or less if the proof is complete or `stop` is due.
    pub fn work_on(&mut self, work: u64, stop: &Stop) {
        self.spend(Spent { work, ..Spent::UNLIMITED }, stop);
    }

    fn spend(&mut self, allowed: Spent, stop: &Stop) {
        let before = self.statistics.spent();
        self.refresh();
        loop {
            let left = allowed - (self.statistics.spent() - before);
            if self.is_finished() || left.is_exhausted() || stop.is_due() {
                return;
            }
            if !self.go_on_outing(left, stop) {
                match &self.round {
                    None => {
                        self.plan_gait(left);
                        self.open_next_round(stop);
                    }
                    Some(round) => {
                        self.run_slice(
                            left.min(self.shared.method.allowance(round.size_left()))
                                .min(self.until_outing()),
                            stop,
                        );
                    }
                }
            }
            self.refresh();
        }
    }

    /// Whether the best solution is proven optimal, or it is proven that there is none.
    pub fn is_finished(&self) -> bool {
        self.lower() >= self.upper()
    }

    /// The best solution so far.
    pub fn best(&self) -> Option<&Solution> {
        self.seen.best.as_deref()
    }

    /// No solution has a smaller cut. While a proof is recorded, this is what the proof shows, unless a
    /// bound from outside is higher.
    pub fn lower_bound(&self) -> u64 {
        let mut lower = self.lower();
        if self.round.is_some() && !self.shared.options.record_proof {
            lower = lower.max(self.least_open_bound());
        }
        self.shared.instance.plain(lower).min(self.best().map_or(u64::MAX, Solution::cut))
    }

    /// The counts so far.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// The work of all threads so far. It is counted and not timed, in units of about a nanosecond.
    pub fn work(&self) -> u64 {
        self.statistics.work
    }

    /// A rough guess at the [`work`](Self::work) that the proof still needs, from the growth of the rounds so far.
    pub fn work_left(&self) -> Option<f64> {
        if self.is_finished() {
            return Some(0.0);
        }
        self.work_to(self.quicker_to(self.goal()), self.goal())
    }

    /// A rough guess at the nodes that the proof still needs.
    pub fn nodes_left(&self) -> Option<f64> {
        let node_work = match (self.quicker_to(self.goal()), &self.shared.spreading) {
            (Method::Spreading, Some(start)) => start.node_work.max(1) as f64,
            _ => self.work_per_size(Method::Packing),
        };
        Some(self.work_left()? / node_work)
    }

    /// [`work_left`](Self::work_left) in seconds, at the speed so far.
    pub fn seconds_left(&self) -> Option<f64> {
        Some((self.work_left()? / self.pace.work_per_second(self.quicker_to(self.goal()))?).min(f64::MAX))
    }

    /// A rough guess at the highest bound that this much more [`work`](Self::work) would prove.
    pub fn bound_within(&self, work: f64) -> Option<u64> {
        self.work_left()?;
        let (mut reached, mut beyond) = (self.lower().min(self.goal()), self.goal() + Weight::ONE);
        while reached + Weight::ONE < beyond {
            let middle = Weight(reached.0.midpoint(beyond.0));
            let is_in_reach =
                self.work_to(self.quicker_to(middle), middle).is_some_and(|needed| needed <= work);
            *(if is_in_reach { &mut reached } else { &mut beyond }) = middle;
        }
        Some(self.shared.instance.plain(reached))
    }

    /// The decision tree of the latest round, if the options ask for it.
    pub fn tree(&self) -> Option<Tree> {
        self.shared.recorder.as_ref().map(Recorder::tree)
    }

    /// The proof that was recorded since the last call. Take it often, as it is large.
    pub fn take_proof(&mut self) -> Vec<ProofPart> {
        std::mem::take(&mut self.proof)
    }

    /// The proven bound.
    pub(crate) fn lower(&self) -> Weight {
        self.seen.lower
    }

    /// The target whose round ends the search.
    pub(crate) fn upper(&self) -> Weight {
        let instance = &self.shared.instance;
        self.best().map_or(instance.beyond_any_cut, |best| instance.rounded_up(best.cut()))
    }

    /// The target that the rounds are heading for.
    pub(crate) fn goal(&self) -> Weight {
        self.aim.filter(|&aim| aim > self.lower()).map_or(self.upper(), |aim| aim.min(self.upper()))
    }

    /// Brings the search up to the bracket, and the bracket up to what presolve knows.
    pub(crate) fn read_bracket(&mut self) {
        let (bracket, instance) = (&self.shared.bracket, &self.shared.instance);
        while let Some(best) = bracket.best()
            && self.best().is_none_or(|seen| best.cut() < seen.cut())
        {
            self.shared.aim_below(best.cut());
            if let Some(better) = self.with_followers_home(&best) {
                self.shared.offer(&better);
            }
            self.seen.best = Some(best);
        }
        self.seen.lower = instance.rounded_up(bracket.lower_bound());
        bracket.raise(instance.plain(self.seen.lower));
        if self.seen.lower == instance.beyond_any_cut {
            bracket.rule_out_all();
        }
    }

    /// A solution from outside may cut a net that presolve has folded away. This is the same without that.
    fn with_followers_home(&self, solution: &Solution) -> Option<Solution> {
        let instance = &self.shared.instance;
        if instance.has_followers() { instance.solution(solution.partition().sides().to_vec()) } else { None }
    }

    /// Every solution below the round's target lies in an open subproblem.
    fn least_open_bound(&self) -> Weight {
        let queued =
            self.shared.read_frontier(|frontier| frontier.iter().map(|open| open.prospect.bound).min());
        let held = self.workers.iter().flat_map(Worker::open_bounds);
        held.chain(queued).fold(self.shared.target(), Weight::min)
    }
}
