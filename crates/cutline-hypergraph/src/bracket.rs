//! The best solution and the proven bound, which bracket the optimum.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::{Error, Problem, Solution};

/// What is known of a problem's optimum. Clones share it, so that every heuristic and every bound of
/// a run works on one best solution and one proven bound. Neither end ever moves outwards.
#[derive(Clone, Debug)]
pub struct Bracket<'p> {
    problem: &'p Problem,
    ends: Arc<Mutex<Ends>>,
}

#[derive(Debug, Default)]
struct Ends {
    best: Option<Arc<Solution>>,
    lower_bound: u64,
    is_exhausted: bool,
}

impl Ends {
    fn cut(&self) -> Option<u64> {
        self.best.as_ref().map(|best| best.cut())
    }

    fn is_beaten_by(&self, solution: &Solution) -> bool {
        self.cut().is_none_or(|cut| solution.cut() < cut)
    }
}

impl<'p> Bracket<'p> {
    /// No solution yet, and a bound of 0.
    pub fn new(problem: &'p Problem) -> Self {
        Self { problem, ends: Arc::default() }
    }

    /// The problem whose optimum this is about.
    pub fn problem(&self) -> &'p Problem {
        self.problem
    }

    /// The best solution so far.
    pub fn best(&self) -> Option<Arc<Solution>> {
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
    pub fn offer(&self, solution: &Solution) -> Result<bool, Error> {
        if !self.ends().is_beaten_by(solution) {
            return Ok(false);
        }
        let recounted = self.problem.check(solution.partition().clone())?;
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
    fn ends(&self) -> MutexGuard<'_, Ends> {
        self.ends.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
