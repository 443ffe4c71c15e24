//! The visit of one node: bound it, force cells, and prune or branch.

use certificate::{Decision, Group, SegmentWriter};
use hypergraph::{Solution, Stop};

use crate::bound::{Fit, Packing, Verdict, fit};
use crate::branching::Brancher;
use crate::instance::Instance;
use crate::shared::Shared;
use crate::state::State;
use crate::{Bound, BranchOn, Prune};

/// Groups are looked for only where the bound is this many typical nets short of the target.
const DECOMPOSITION_GAP: f64 = 8.0;

pub(crate) enum Outcome {
    Pruned(Prune),
    /// The children are the brancher's.
    Branch,
    Groups(Vec<Group>),
}

pub(crate) struct Visit {
    pub outcome: Outcome,
    /// A lower bound on the node's cuts, and a guess at the best such bound.
    pub bound: u64,
    pub estimate: f64,
    pub forced: usize,
    /// The best cut so far, if it was found here.
    pub improved: Option<u64>,
}

/// A state, and the buffers to work on it.
pub(crate) struct Visitor {
    pub state: State,
    pub brancher: Brancher,
    pub proof: Option<SegmentWriter>,
    packing: Packing,
    forced: Vec<Decision>,
}

impl Visitor {
    pub fn new(instance: &Instance<'_>) -> Self {
        Self {
            state: State::new(instance),
            brancher: Brancher::new(instance),
            proof: None,
            packing: Packing::new(instance),
            forced: Vec::new(),
        }
    }

    pub fn visit(&mut self, shared: &Shared<'_>, stop: &Stop) -> Visit {
        let mut visit =
            Visit { outcome: Outcome::Branch, bound: 0, estimate: 0.0, forced: 0, improved: None };
        let mut is_bounded = shared.options.bound == Bound::Cut;
        // A better solution or a forced cell changes the question, so it is asked again.
        visit.outcome = loop {
            let (instance, cost) = (&shared.instance, self.state.totals.cost);
            visit.bound = visit.bound.max(cost);
            visit.estimate = visit.estimate.max(cost as f64);
            if self.state.is_overfull(instance) {
                break self.prune(Prune::Balance, SegmentWriter::plain_leaf);
            }
            let Some(budget) = shared.target().checked_sub(cost + 1) else {
                break self.prune(Prune::Cut, SegmentWriter::plain_leaf);
            };

            let is_settled = !self.state.has_live_nets()
                || budget < instance.min_weight && shared.options.bound == Bound::Packing;
            if is_settled || self.state.path.is_empty() && shared.target() == instance.beyond_any_cut {
                match fit(instance, &self.state, budget, stop) {
                    Fit::Overloaded(prices) => {
                        break self.prune(Prune::Balance, |proof| proof.overload_leaf(prices));
                    }
                    Fit::Impossible => break self.prune(Prune::Balance, SegmentWriter::no_fit_leaf),
                    Fit::Fits(sides) => {
                        offer(shared, instance.solution(sides), &mut visit);
                        if shared.target() <= cost + budget {
                            continue;
                        }
                    }
                    Fit::Unknown => {}
                }
            }

            if !is_bounded {
                let priced = shared.options.bound == Bound::Packing;
                match self.packing.bound(instance, &self.state, budget, priced, false, stop) {
                    Verdict::Closed => {
                        visit.bound = cost + budget + 1;
                        self.proof
                            .iter_mut()
                            .for_each(|proof| proof.shares_leaf(&self.packing.shares(instance, &self.state)));
                        break Outcome::Pruned(if self.packing.was_priced() {
                            Prune::Packing
                        } else {
                            Prune::Flow
                        });
                    }
                    Verdict::Found(solution) => {
                        offer(shared, Some(solution), &mut visit);
                        continue;
                    }
                    Verdict::Open { bound, estimate } => {
                        (visit.bound, visit.estimate) = (cost + bound, cost as f64 + estimate)
                    }
                }
                // Forced cells are where the bound had them anyway, so it is not worked out again.
                is_bounded = true;
                visit.forced = self.force(instance, budget);
                if visit.forced > 0 {
                    continue;
                }
            }
            break self.branch(shared, budget, visit.estimate - cost as f64);
        };
        visit
    }

    fn prune(&mut self, reason: Prune, leaf: impl FnOnce(&mut SegmentWriter)) -> Outcome {
        self.proof.as_mut().map(leaf);
        Outcome::Pruned(reason)
    }

    fn force(&mut self, instance: &Instance<'_>, budget: u64) -> usize {
        self.packing.forced(instance, &self.state, budget, &mut self.forced);
        if let Some(proof) = self.proof.as_mut().filter(|_| !self.forced.is_empty()) {
            proof.force(&self.packing.shares(instance, &self.state), &self.forced);
        }
        self.forced.iter().for_each(|&decision| _ = self.state.apply(instance, decision));
        self.forced.len()
    }

    fn branch(&mut self, shared: &Shared<'_>, budget: u64, estimate: f64) -> Outcome {
        let (instance, state) = (&shared.instance, &self.state);
        let leanings = self.packing.leanings(state);
        match (shared.options.branch_on, shared.options.bound) {
            _ if !state.has_live_nets() => self.brancher.on_largest_cell(instance, state),
            (BranchOn::Cells, Bound::Cut) => self.brancher.on_next_cell(instance, state),
            (BranchOn::Cells, _) => self.brancher.on_best_cell(instance, state, leanings),
            (BranchOn::Nets, _) => {
                self.brancher.on_net(instance, state, leanings);
                let gap = budget as f64 - estimate;
                let is_far = gap >= DECOMPOSITION_GAP * instance.typical_weight as f64;
                if let Some(growth) = shared.growth.filter(|_| is_far && state.is_own_mirror_image(instance))
                    && let Some(groups) = self.brancher.groups(instance, state, budget, gap, growth)
                {
                    self.proof.iter_mut().for_each(|proof| proof.groups(&groups));
                    return Outcome::Groups(groups);
                }
            }
        }
        // Closing a node without a reason would be a false proof.
        assert!(!self.brancher.children.is_empty(), "an open node has something to decide");
        if let Some(proof) = &mut self.proof {
            self.forced.clear();
            self.forced.extend(self.brancher.children.iter().map(|child| child.0));
            proof.branch(&self.forced);
        }
        Outcome::Branch
    }

    /// The bound of an open node in full. The search itself stops as soon as it sees no prune.
    pub fn full_bound(&mut self, shared: &Shared<'_>, stop: &Stop) -> u64 {
        let (cost, target) = (self.state.totals.cost, shared.target());
        let Some(budget) = target.checked_sub(cost + 1).filter(|_| shared.options.bound != Bound::Cut) else {
            return cost;
        };
        match self.packing.bound(
            &shared.instance,
            &self.state,
            budget,
            shared.options.bound == Bound::Packing,
            true,
            stop,
        ) {
            Verdict::Open { bound, .. } => cost + bound,
            _ => target,
        }
    }
}

fn offer(shared: &Shared<'_>, solution: Option<Solution>, visit: &mut Visit) {
    if let Some(solution) = solution {
        let cut = solution.cut();
        visit.improved = shared.offer(solution).then_some(cut).or(visit.improved);
    }
}

#[cfg(test)]
mod tests {
    use hypergraph::testing::{all_solutions, random_problem};
    use hypergraph::{CellId, Side};
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    /// With the budget set to the best completion itself, any prune or forced cell that loses it is wrong.
    #[test]
    fn no_bound_exceeds_the_best_completion() {
        let (mut tight, mut forcings, stop) = (0, 0, Stop::new());
        for seed in 0..3000 {
            let (_, problem) = random_problem(seed, 11);
            let (instance, rng) =
                (Instance::new(&problem, false), &mut Xoshiro256PlusPlus::seed_from_u64(seed));
            let mut visitor = Visitor::new(&instance);
            let mut completions: Vec<Solution> = all_solutions(&problem).collect();
            while let Some(best) = completions.iter().map(Solution::cut).min() {
                let budget = best / instance.unit - visitor.state.totals.cost;
                assert!(
                    !matches!(
                        fit(&instance, &visitor.state, budget, &stop),
                        Fit::Impossible | Fit::Overloaded(_)
                    ),
                    "seed {seed}"
                );
                for (priced, to_the_end) in [(false, false), (false, true), (true, false), (true, true)] {
                    match visitor.packing.bound(&instance, &visitor.state, budget, priced, to_the_end, &stop)
                    {
                        Verdict::Closed => panic!("seed {seed}: the best completion was pruned"),
                        Verdict::Found(_) => continue,
                        Verdict::Open { bound, .. } => {
                            assert!(bound <= budget, "seed {seed}");
                            tight += usize::from(bound == budget && bound > 0);
                        }
                    }
                    visitor.packing.forced(&instance, &visitor.state, budget, &mut visitor.forced);
                    for &decision in &visitor.forced {
                        let Decision::Cell(cell, side) = decision else { unreachable!() };
                        assert!(
                            completions
                                .iter()
                                .all(|other| other.cut() > best || other.partition().side(cell) == side),
                            "seed {seed}"
                        );
                        forcings += 1;
                    }
                }
                let free: Vec<usize> =
                    (0..instance.cell_count()).filter(|&cell| visitor.state.sides[cell].is_none()).collect();
                let Some(&cell) = free.get(rng.random_range(0..free.len().max(1))) else { break };
                let (cell, side) = (CellId::new(cell), Side::BOTH[rng.random_range(0..2)]);
                visitor.state.apply(&instance, Decision::Cell(cell, side));
                completions.retain(|solution| solution.partition().side(cell) == side);
            }
        }
        assert!(tight > 2000 && forcings > 2000, "{tight} tight bounds, {forcings} forced cells");
    }
}
