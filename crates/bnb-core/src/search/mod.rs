//! The search as its caller sees it.

mod choice;
mod method;
mod rounds;
mod shortcut;
mod snapshot;
mod split;
mod spreading;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use engine::tuning::{FLOW_GROWTH, SPREADING_GROWTH};
use engine::{Pool, Rounds};
use hypergraph::{Bracket, Error, Partition, Problem, Solution, Stop};

use self::choice::Task;
use self::method::{Method, MethodSearch};
use self::shortcut::Shortcuts;
pub use self::snapshot::{InvalidSnapshot, Snapshot};
use crate::interface::{Bound, Options, ProofPart, Spent, Statistics, Strategy, Tree};
use crate::model::instance::Instance;
use crate::model::presolve::Folding;
use crate::model::weight::Weight;
use crate::node::Context;
use crate::workers::Team;

/// A branch-and-bound search that can be paused, helped and resumed.
///
/// The proven cut never depends on the options. On one thread, and without a deadline, the same calls
/// give the same solution and statistics.
pub struct Search<'p> {
    instance: Arc<Instance<'p>>,
    options: Options,
    bracket: Bracket<'p>,
    pool: Pool,
    /// One for each [`Method`]. They and the shortcuts are large, and a tiny proof would notice moving them.
    methods: Box<[MethodSearch<'p>; 2]>,
    /// The one whose round is recorded, saved and split.
    main: Method,
    shortcuts: Box<Shortcuts<'p>>,
    /// A bound that would be enough for the caller.
    aim: Option<Weight>,
    /// Whether a round has been opened, here or before a snapshot.
    has_started: bool,
    /// Whether its round holds only a part of the problem.
    is_part: bool,
    /// The work that packing had time for at the last slice, if there was a deadline.
    work_in_time: Option<f64>,
    statistics: Statistics,
    proof: Vec<ProofPart>,
    /// The bracket at the last [`refresh`](Self::refresh), so that it holds still between the caller's calls.
    seen: Seen,
}

#[derive(Default)]
struct Seen {
    best: Option<Arc<Solution>>,
    lower: Weight,
}

impl<'p> Search<'p> {
    /// The [`work`](Self::work) of a typical node, for each pin and cell.
    pub const NODE_WORK: u64 = method::NODE_WORK;

    /// Presolves the problem, and visits no node yet.
    pub fn new(problem: &'p Problem, options: &Options) -> Self {
        Self::with_bracket(&Bracket::new(problem), options)
    }

    /// A search that shares its best solution and its bound with the other holders of `bracket`.
    pub fn with_bracket(bracket: &Bracket<'p>, options: &Options) -> Self {
        Self::with_folding(bracket, options, if options.record_proof { Folding::Off } else { Folding::On })
    }

    fn with_folding(bracket: &Bracket<'p>, options: &Options, folding: Folding) -> Self {
        let instance = Arc::new(Instance::new(bracket.problem(), folding));
        let pool = options.pool.clone().unwrap_or_else(|| Pool::new(options.threads));
        let main = if options.bound == Bound::Spreading { Method::Spreading } else { Method::Packing };
        let rounds = Rounds::new(instance.weights.iter().map(|weight| weight.0), FLOW_GROWTH);
        let search_by = |method: Method| {
            let options = options.clone().record_proof(options.record_proof && method == main);
            let team = Team::new(Context::new(Arc::clone(&instance), options, bracket.clone()), pool.clone());
            let growth = if method == Method::Packing { FLOW_GROWTH } else { SPREADING_GROWTH };
            MethodSearch::new(method, team, rounds.with_growth(growth))
        };
        let mut search = Self {
            methods: Box::new(Method::BOTH.map(search_by)),
            main,
            shortcuts: Box::default(),
            aim: None,
            has_started: false,
            is_part: false,
            work_in_time: None,
            statistics: Statistics::default(),
            proof: Vec::new(),
            seen: Seen::default(),
            options: options.clone(),
            bracket: bracket.clone(),
            instance,
            pool,
        };
        search.refresh();
        search
    }

    /// Gives the search a partition to beat, and says whether it is the best so far. Fails if the
    /// partition does not fit the problem.
    pub fn offer(&mut self, partition: Partition) -> Result<bool, Error> {
        let solution = self.instance.problem.check(partition)?;
        let is_better = self.bracket.offer(&self.with_followers_home(&solution).unwrap_or(solution))?;
        self.refresh();
        Ok(is_better)
    }

    /// Tells the search that no solution has a cut below `bound`. It skips the rounds up to there, and
    /// ends as soon as it has such a cut. The bound is trusted, and a recorded proof does not cover it.
    pub fn offer_bound(&mut self, bound: u64) {
        self.bracket.raise(bound);
        self.refresh();
    }

    /// Tells the search that this lower bound would be enough. Its rounds and its estimates aim at that
    /// until it is proven, and then at the optimum again.
    pub fn aim_at(&mut self, bound: u64) {
        self.aim = Some(self.instance.rounded_up(bound));
    }

    /// Takes in what others have put into the bracket. Every call that changes the search does so too.
    pub fn refresh(&mut self) {
        self.read_bracket();
        for method in Method::BOTH {
            self.settle_round(method);
        }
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
            self.work_in_time = self.by(Method::Packing).work_in_time(stop);
            self.review_main_method();
            let Some((task, report)) = self.next_task() else { return };
            // The caller may have better use for the work than a task that takes more than is left.
            if self.has_rivals() && left.work < allowed.work && report.step > left.work {
                return;
            }
            // Among rivals, the choice is made again well before a task has doubled its work.
            let most_work = if self.has_rivals() { (report.work / 4).max(report.step) } else { u64::MAX };
            let least_work = if self.has_rivals() { report.step } else { 0 };
            let slice = Spent { work: left.work.clamp(least_work, most_work), ..left };
            match task {
                Task::Rounds(method) => self.work_on_round(method, slice, stop),
                Task::Shortcut => self.work_on_shortcut(slice, stop),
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
        for search in
            self.methods.iter().filter(|search| search.round.is_some() && !self.options.record_proof)
        {
            lower = lower.max(search.team.least_open_bound());
        }
        self.instance.plain(lower).min(self.best().map_or(u64::MAX, Solution::cut))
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
        self.work_to(self.goal())
    }

    /// A rough guess at the nodes that the proof still needs.
    pub fn nodes_left(&self) -> Option<f64> {
        Some(self.work_left()? / self.by(self.quickest_to(self.goal())).node_work())
    }

    /// [`work_left`](Self::work_left) in seconds, at the speed so far. There is none where a shortcut may end the proof
    /// at any time.
    pub fn seconds_left(&self) -> Option<f64> {
        let work = self.work_left().filter(|_| !self.may_end_by_a_shortcut())?;
        self.by(self.quickest_to(self.goal())).clock.seconds_for(work)
    }

    /// A rough guess at the highest bound that this much more [`work`](Self::work) would prove.
    pub fn bound_within(&self, work: f64) -> Option<u64> {
        self.work_left()?;
        let (mut reached, mut beyond) = (self.lower().min(self.goal()), self.goal() + Weight::ONE);
        while reached + Weight::ONE < beyond {
            let middle = Weight(reached.0.midpoint(beyond.0));
            if self.work_to(middle).is_some_and(|needed| needed <= work) {
                reached = middle;
            } else {
                beyond = middle;
            }
        }
        Some(self.instance.plain(reached))
    }

    /// The decision tree of the latest round, if the options ask for it.
    pub fn tree(&self) -> Option<Tree> {
        self.by(self.main).team.tree()
    }

    /// The proof that was recorded since the last call. Take it often, as it is large.
    pub fn take_proof(&mut self) -> Vec<ProofPart> {
        std::mem::take(&mut self.proof)
    }

    fn by(&self, method: Method) -> &MethodSearch<'p> {
        &self.methods[method as usize]
    }

    fn by_mut(&mut self, method: Method) -> &mut MethodSearch<'p> {
        &mut self.methods[method as usize]
    }

    fn work_to(&self, target: Weight) -> Option<f64> {
        self.by(self.quickest_to(target)).work_to(target)
    }

    /// Workers that record nothing, and have the threads that the run has earned.
    fn team_for_trials(&self) -> Team<'p> {
        let options =
            self.options.clone().strategy(Strategy::DepthFirst).record_proof(false).record_tree(false);
        let mut team = Team::new(
            Context::new(Arc::clone(&self.instance), options, self.bracket.clone()),
            self.pool.clone(),
        );
        team.work = self.work_with_root() as u64;
        team
    }

    /// The proven bound.
    fn lower(&self) -> Weight {
        self.seen.lower
    }

    /// The target whose round ends the search.
    fn upper(&self) -> Weight {
        let instance = &self.instance;
        self.best().map_or(instance.beyond_any_cut, |best| instance.rounded_up(best.cut()))
    }

    /// The target that the rounds are heading for.
    fn goal(&self) -> Weight {
        self.aim.filter(|&aim| aim > self.lower()).map_or(self.upper(), |aim| aim.min(self.upper()))
    }

    /// Brings the search up to the bracket, and the bracket up to what presolve knows.
    fn read_bracket(&mut self) {
        let (bracket, instance) = (&self.bracket, &self.instance);
        while let Some(best) = bracket.best()
            && self.best().is_none_or(|seen| best.cut() < seen.cut())
        {
            for search in self.methods.iter() {
                search.team.context().aim_below(best.cut());
            }
            if let Some(better) = self.with_followers_home(&best) {
                self.by(self.main).team.context().offer(&better);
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
        let instance = &self.instance;
        if instance.has_followers() { instance.solution(solution.partition().sides().to_vec()) } else { None }
    }
}
