//! The best solution and the proven bound, which bracket the optimum.

use std::fmt::Debug;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::{Error, Hypergraph, Problem, Solution, parts};

/// A problem with two sides, or with any number of parts.
pub trait Model: Debug + Sync {
    /// A partition that it has checked.
    type Solution: Clone + Debug + Send + Sync;

    /// The connections.
    fn connections(&self) -> &Hypergraph;

    /// The solution as it counts for this problem, if it fits.
    fn recount(&self, solution: &Self::Solution) -> Result<Self::Solution, Error>;

    /// A solution's cut.
    fn cut_of(solution: &Self::Solution) -> u64;
}

impl Model for Problem {
    type Solution = Solution;

    fn connections(&self) -> &Hypergraph {
        self.graph()
    }

    fn recount(&self, solution: &Solution) -> Result<Solution, Error> {
        self.check(solution.partition().clone())
    }

    fn cut_of(solution: &Solution) -> u64 {
        solution.cut()
    }
}

impl Model for parts::Problem {
    type Solution = parts::Solution;

    fn connections(&self) -> &Hypergraph {
        self.graph()
    }

    fn recount(&self, solution: &parts::Solution) -> Result<parts::Solution, Error> {
        self.check(solution.partition().clone())
    }

    fn cut_of(solution: &parts::Solution) -> u64 {
        solution.cut()
    }
}

/// What is known of a problem's optimum. Clones share it, so that every heuristic and every bound of
/// a run works on one best solution and one proven bound. Neither end ever moves outwards.
#[derive(Debug)]
pub struct Bracket<'p, M: Model = Problem> {
    problem: &'p M,
    ends: Arc<Mutex<Ends<M>>>,
}

#[derive(Debug)]
struct Ends<M: Model> {
    best: Option<Arc<M::Solution>>,
    lower_bound: u64,
    is_exhausted: bool,
}

impl<M: Model> Ends<M> {
    fn cut(&self) -> Option<u64> {
        self.best.as_deref().map(M::cut_of)
    }

    fn is_beaten_by(&self, solution: &M::Solution) -> bool {
        self.cut().is_none_or(|cut| M::cut_of(solution) < cut)
    }
}

impl<M: Model> Clone for Bracket<'_, M> {
    fn clone(&self) -> Self {
        Self { problem: self.problem, ends: Arc::clone(&self.ends) }
    }
}

impl<'p> Bracket<'p> {
    /// No solution yet, and a bound of 0.
    pub fn new(problem: &'p Problem) -> Self {
        Self::of(problem)
    }
}

impl<'p, M: Model> Bracket<'p, M> {
    /// [`new`](Bracket::new) for a problem with any number of parts.
    pub fn of(problem: &'p M) -> Self {
        Self { problem, ends: Arc::new(Mutex::new(Ends { best: None, lower_bound: 0, is_exhausted: false })) }
    }

    /// The problem whose optimum this is about.
    pub fn problem(&self) -> &'p M {
        self.problem
    }

    /// The best solution so far.
    pub fn best(&self) -> Option<Arc<M::Solution>> {
        self.ends().best.clone()
    }

    /// Its cut.
    pub fn cut(&self) -> Option<u64> {
        self.ends().cut()
    }

    /// No solution has a smaller cut. It is at most the best cut.
    pub fn lower_bound(&self) -> u64 {
        let ends = self.ends();
        ends.lower_bound.min(ends.cut().unwrap_or(u64::MAX))
    }

    /// Whether the best solution is proven optimal, or it is proven that there is none.
    pub fn is_closed(&self) -> bool {
        let ends = self.ends();
        match ends.cut() {
            Some(cut) => cut <= ends.lower_bound,
            None => ends.is_exhausted,
        }
    }

    /// Keeps a solution if it is the best so far, and says whether it is. It is recounted first, and
    /// refused if it was made for another problem and does not fit this one.
    pub fn offer(&self, solution: &M::Solution) -> Result<bool, Error> {
        if !self.ends().is_beaten_by(solution) {
            return Ok(false);
        }
        let recounted = self.problem.recount(solution)?;
        let mut ends = self.ends();
        let is_better = ends.is_beaten_by(&recounted);
        if is_better {
            ends.best = Some(Arc::new(recounted));
        }
        Ok(is_better)
    }

    /// Records that no solution has a cut below `bound`. The caller must have proven it: a false bound
    /// makes a false optimum.
    pub fn raise(&self, bound: u64) {
        let mut ends = self.ends();
        ends.lower_bound = ends.lower_bound.max(bound);
    }

    /// Records that there is no solution at all. The caller must have proven it.
    pub fn rule_out_all(&self) {
        self.ends().is_exhausted = true;
    }

    /// Every change is one assignment, so a panic elsewhere cannot leave the ends half changed.
    fn ends(&self) -> MutexGuard<'_, Ends<M>> {
        self.ends.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
