//! The visit of one node: bound it, force cells, and prune or branch.

use std::sync::Arc;

use certificate::{Decision, Group, SegmentWriter};
use hypergraph::packing::are_rare;
use hypergraph::{CellId, Side, Stop};

use super::context::Context;
use super::dive::Dive;
use super::handover::Handover;
use super::visit::{Fate, Visit};
use crate::bound::{
    Bounded, Depth, Fit, Packing, Pricing, Question, Rooms, Spreader, SpreadingStart, TieFinder, fit,
};
use crate::branching::Brancher;
use crate::interface::{Bound, BranchOn, Prune};
use crate::lanes::Opening;
use crate::model::instance::Instance;
use crate::model::state::State;
use crate::model::weight::Weight;

/// Groups are looked for only where the bound is this many typical nets short of the target.
const DECOMPOSITION_GAP: f64 = 8.0;
/// With ties, it branches on a cell where the bound is this many short. Nearer, the nets of packing's cut end it sooner.
const ANCHOR_GAP: f64 = 3.0;
/// The work of a visit besides its flows, for each pin and cell.
const VISIT_WORK: u64 = 8;

/// A state, and the buffers to work on it.
pub(crate) struct Visitor {
    pub brancher: Brancher,
    pub handover: Handover,
    /// False while the worker is on a subtree that was left to packing.
    pub may_spread: bool,
    packing: Packing,
    /// These two are set up on first use.
    spreader: Option<Spreader>,
    tie_finder: Option<TieFinder>,
    /// The forced cells, or the children for the proof.
    decisions: Vec<Decision>,
}

impl Visitor {
    pub fn new(instance: &Instance<'_>) -> Self {
        Self {
            brancher: Brancher::new(instance),
            packing: Packing::new(instance),
            handover: Handover::new(),
            may_spread: true,
            spreader: None,
            tie_finder: None,
            decisions: Vec::new(),
        }
    }

    pub fn visit(&mut self, context: &Context<'_>, dive: &mut Dive, stop: &Stop) -> Visit {
        let mut visit = Visit::new(Fate::Branch, Weight::ZERO);
        self.return_to(dive.state.path.len());
        visit.fate = self.decide(context, dive, &mut visit, stop);
        visit.work += VISIT_WORK * (context.instance.size() as u64 + 1)
            + self.packing.take_work()
            + self.brancher.take_work();
        visit
    }

    /// The visit of a node that a lane has found open.
    pub fn open(&mut self, context: &Context<'_>, dive: &mut Dive, opening: &Opening) -> Visit {
        let cost = dive.state.totals.cost;
        let estimate = cost.as_f64() + opening.estimate;
        let gap = context.target().as_f64() - 1.0 - estimate;
        self.brancher.on_candidates(&context.instance, &dive.state, &opening.candidates, gap);
        Visit { estimate, ..Visit::new(self.branch_on_children(dive), cost + opening.bound) }
    }

    /// Forgets what was kept of the nodes with this many decisions or more.
    pub fn return_to(&mut self, decisions: usize) {
        if let Some(spreader) = &mut self.spreader {
            spreader.return_to(decisions);
        }
        if let Some(finder) = &mut self.tie_finder {
            finder.return_to(decisions);
        }
    }

    fn decide(&mut self, context: &Context<'_>, dive: &mut Dive, visit: &mut Visit, stop: &Stop) -> Fate {
        let instance = &context.instance;
        if context.rooms.as_ref().is_some_and(|rooms| self.tie(instance, rooms, dive, visit, stop)) {
            return Fate::Pruned(Prune::Spreading);
        }
        let mut pricing = Pricing::of(context.options.bound);
        // A better solution or a forced cell changes the question, so it is asked again.
        loop {
            let cost = dive.state.totals.cost;
            visit.bound = visit.bound.max(cost);
            visit.estimate = visit.estimate.max(cost.as_f64());
            if dive.state.is_overfull(instance) {
                return prune(dive, Prune::Balance, SegmentWriter::plain_leaf);
            }
            let Some(budget) = cost.budget_below(context.target()) else {
                return prune(dive, Prune::Cut, SegmentWriter::plain_leaf);
            };

            if is_a_question_of_fit(context, &dive.state, budget) {
                match fit(instance, &dive.state, budget, stop) {
                    Fit::Overloaded(overload) => {
                        return prune(dive, Prune::Balance, |proof| overload.write(proof));
                    }
                    Fit::Impossible => return prune(dive, Prune::Balance, SegmentWriter::no_fit_leaf),
                    Fit::Fits(sides) => {
                        if let Some(solution) = instance.solution(sides) {
                            visit.offer(context, &solution);
                        }
                        if context.target() <= cost + budget {
                            continue;
                        }
                    }
                    Fit::Unknown => {}
                }
            }

            if let Some(question) =
                pricing.map(|pricing| Question { budget, pricing, depth: Depth::UntilDecided })
            {
                match self.packing.bound(instance, &dive.state, question, stop) {
                    Bounded::Closed => {
                        visit.bound = cost + budget + Weight::ONE;
                        return self.prune_by_flow(instance, dive);
                    }
                    Bounded::Found(solution) => {
                        visit.offer(context, &solution);
                        continue;
                    }
                    Bounded::Open { bound, estimate } => {
                        debug_assert!(bound <= budget, "a bound past the budget closes the node");
                        visit.bound = cost + bound;
                        visit.estimate = cost.as_f64() + estimate;
                    }
                }
                // Forced cells are where the bound had them anyway, so it is not worked out again.
                pricing = None;
                let forced = self.force(instance, dive, budget);
                visit.forced += forced;
                if forced > 0 {
                    continue;
                }
            }
            if has_rare_splits(context, &dive.state) {
                self.brancher.on_largest_cell(instance, &dive.state);
                return self.branch_on_children(dive);
            }
            let gap = (cost + budget).as_f64() - visit.estimate;
            if let Some(start) = context.spreading.as_ref().filter(|_| self.may_spread) {
                let is_narrow = gap < self.handover.width * instance.profile.typical.as_f64();
                visit.is_for_packing = is_narrow;
                if !is_narrow
                    && let Some(fate) =
                        self.spread(context, dive, start, cost + budget + Weight::ONE, visit, stop)
                {
                    return fate;
                }
            }
            if let Some(anchor) = self.anchor(context, &dive.state, gap) {
                self.brancher.on_cell(instance, &dive.state, Some(anchor));
                return self.branch_on_children(dive);
            }
            return self.branch(context, dive, budget, visit.estimate - cost.as_f64());
        }
    }

    /// Places the cells that the slack ties to a side, or says that it closes the node.
    fn tie(
        &mut self,
        instance: &Instance<'_>,
        rooms: &Arc<Rooms>,
        dive: &mut Dive,
        visit: &mut Visit,
        stop: &Stop,
    ) -> bool {
        self.tie_finder.take_if(|finder| !Arc::ptr_eq(&finder.rooms, rooms));
        let finder = self.tie_finder.get_or_insert_with(|| TieFinder::new(instance, rooms));
        let is_closed = finder.closes(instance, &dive.state, dive.proof.is_some(), stop);
        match &mut dive.proof {
            Some(proof) if is_closed => proof.crossing_leaf(finder.crossing()),
            Some(proof) if !finder.ties.is_empty() => proof.ties(finder.crossing(), &finder.ties),
            _ => {}
        }
        self.decisions.clear();
        self.decisions.extend(finder.ties.iter().map(|tie| Decision::Cell(tie.cell, tie.side)));
        dive.state.apply(instance, &self.decisions);
        visit.forced += self.decisions.len();
        visit.work += finder.take_work();
        is_closed
    }

    /// The cell to branch on in a round with ties, where the bound is `gap` below the budget.
    fn anchor(&mut self, context: &Context<'_>, state: &State, gap: f64) -> Option<CellId> {
        let is_far = gap >= ANCHOR_GAP * context.instance.profile.typical.as_f64();
        let finder = self.tie_finder.as_ref().filter(|_| is_far && context.rooms.is_some())?;
        let sides = self.packing.leanings(state).unwrap_or(&state.sides);
        finder.anchor(state.free_cells().filter(|&cell| sides[cell].is_none()))
    }

    /// Closes the node by the spreading bound, or branches from its lengths if it has any.
    fn spread(
        &mut self,
        context: &Context<'_>,
        dive: &mut Dive,
        start: &SpreadingStart,
        target: Weight,
        visit: &mut Visit,
        stop: &Stop,
    ) -> Option<Fate> {
        let instance = &context.instance;
        let spreader =
            self.spreader.get_or_insert_with(|| Spreader::new(start, context.options.record_proof));
        let work_before = spreader.bound.work();
        let reached = if spreader.passes_over(instance, &dive.state) {
            Weight::ZERO
        } else {
            spreader.raise(instance, start, &dive.state, target, stop)
        };
        visit.bound = visit.bound.max(reached);
        visit.estimate = visit.estimate.max(visit.bound.as_f64());
        visit.work += spreader.bound.work() - work_before;
        if reached >= target {
            if let Some(proof) = &mut dive.proof {
                spreader.bound.write_witness(proof);
            }
            return Some(Fate::Pruned(Prune::Spreading));
        } else if spreader.bound.is_exhausted() {
            return None;
        }
        self.brancher.on_lengths(instance, &dive.state, &spreader.bound, context.options.branch_on);
        (!self.brancher.children.is_empty()).then(|| self.branch_on_children(dive))
    }

    fn prune_by_flow(&mut self, instance: &Instance<'_>, dive: &mut Dive) -> Fate {
        if let Some(proof) = &mut dive.proof {
            proof.shares_leaf(&self.packing.shares(instance, &dive.state));
        }
        Fate::Pruned(if self.packing.was_priced() { Prune::Packing } else { Prune::Flow })
    }

    fn force(&mut self, instance: &Instance<'_>, dive: &mut Dive, budget: Weight) -> usize {
        self.packing.forced(instance, &dive.state, budget, &mut self.decisions);
        if let Some(proof) = &mut dive.proof
            && !self.decisions.is_empty()
        {
            proof.force(&self.packing.shares(instance, &dive.state), &self.decisions);
        }
        dive.state.apply(instance, &self.decisions);
        self.decisions.len()
    }

    fn branch(&mut self, context: &Context<'_>, dive: &mut Dive, budget: Weight, estimate: f64) -> Fate {
        let (instance, state) = (&context.instance, &dive.state);
        let leanings = self.packing.leanings(state);
        match (context.options.branch_on, context.options.bound) {
            _ if !state.has_live_nets() => self.brancher.on_largest_cell(instance, state),
            (BranchOn::Cells, Bound::Cut) => self.brancher.on_next_cell(instance, state),
            (BranchOn::Cells, _) => self.brancher.on_best_cell(instance, state, leanings),
            (BranchOn::Nets, _) => {
                let (candidates, gap) =
                    (self.brancher.candidates(instance, state, leanings), budget.as_f64() - estimate);
                self.brancher.on_candidates(instance, state, &candidates, gap);
                if let Some(groups) = self.groups(context, state, budget, gap) {
                    if let Some(proof) = &mut dive.proof {
                        proof.groups(&groups);
                    }
                    return Fate::Groups(groups);
                }
            }
        }
        self.branch_on_children(dive)
    }

    fn branch_on_children(&mut self, dive: &mut Dive) -> Fate {
        // Closing a node without a reason would be a false proof.
        assert!(!self.brancher.children.is_empty(), "an open node has something to decide");
        if let Some(proof) = &mut dive.proof {
            self.decisions.clear();
            self.decisions.extend(self.brancher.children.iter().map(|child| child.0));
            proof.branch(&self.decisions);
        }
        Fate::Branch
    }

    /// Groups of nets to branch on, where the bound is `gap` below the budget and they promise better.
    fn groups(
        &mut self,
        context: &Context<'_>,
        state: &State,
        budget: Weight,
        gap: f64,
    ) -> Option<Vec<Group>> {
        let instance = &context.instance;
        let is_far = gap >= DECOMPOSITION_GAP * instance.profile.typical.as_f64();
        if !is_far || !state.is_own_mirror_image(instance) {
            return None;
        }
        self.brancher.groups(instance, state, budget, gap, context.growth_rate?.exp())
    }

    /// The bound of an open node in full. The search itself stops as soon as it sees no prune.
    pub fn full_bound(&mut self, context: &Context<'_>, state: &State, stop: &Stop) -> Weight {
        let (cost, target) = (state.totals.cost, context.target());
        let (Some(budget), Some(pricing)) = (cost.budget_below(target), Pricing::of(context.options.bound))
        else {
            return cost;
        };
        let question = Question { budget, pricing, depth: Depth::InFull };
        match self.packing.bound(&context.instance, state, question, stop) {
            Bounded::Open { bound, .. } => cost + bound,
            Bounded::Closed | Bounded::Found(_) => target,
        }
    }
}

/// Whether so few completions fit that subset-sum closes more nodes than any bound, once the large cells are placed.
fn has_rare_splits(context: &Context<'_>, state: &State) -> bool {
    let instance = &context.instance;
    let loads = state.free_cells().map(|cell| instance.load(cell, Side::Zero));
    instance.has_rare_splits
        && context.options.bound.includes_packing()
        && are_rare(loads, &Side::BOTH.map(|side| state.room(instance, side)))
}

/// Whether the loads matter more than the nets: no further net can be cut, or every net can, or few splits fit.
fn is_a_question_of_fit(context: &Context<'_>, state: &State, budget: Weight) -> bool {
    let instance = &context.instance;
    let can_cut_none = budget < instance.profile.lightest && context.options.bound.includes_packing();
    let can_cut_all = state.path.is_empty() && context.target() == instance.beyond_any_cut;
    !state.has_live_nets() || can_cut_none || can_cut_all || has_rare_splits(context, state)
}

fn prune(dive: &mut Dive, reason: Prune, leaf: impl FnOnce(&mut SegmentWriter)) -> Fate {
    if let Some(proof) = &mut dive.proof {
        leaf(proof);
    }
    Fate::Pruned(reason)
}

/// The budget of a node that needs nothing but the packing bound and a net to branch on.
pub(crate) fn plain_budget(context: &Context<'_>, state: &State) -> Option<Weight> {
    let budget = state.totals.cost.budget_below(context.target())?;
    let is_plain = !state.placed.is_empty()
        && !state.is_overfull(&context.instance)
        && !is_a_question_of_fit(context, state, budget);
    is_plain.then_some(budget)
}

#[cfg(test)]
mod tests {
    use hypergraph::testing::{all_solutions, mixed_problem};
    use hypergraph::{CellId, Side, Solution};
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::model::presolve::Folding;

    /// With the budget set to the best completion itself, any prune or forced cell that loses it is wrong.
    #[test]
    fn no_bound_exceeds_the_best_completion() {
        let (mut tight, mut forcings, stop) = (0, 0, Stop::new());
        for seed in 0..3000 {
            let (_, problem) = mixed_problem(seed, 11);
            let (mut instance, rng) =
                (Instance::new(&problem, Folding::Off), &mut Xoshiro256PlusPlus::seed_from_u64(seed));
            // Brute force is too small for the flows of large networks otherwise.
            instance.large_network = 8;
            let (mut visitor, mut state) = (Visitor::new(&instance), State::new(&instance));
            let mut completions: Vec<Solution> = all_solutions(&problem).collect();
            while let Some(best) = completions.iter().map(Solution::cut).min() {
                let budget = instance.rounded_up(best) - state.totals.cost;
                assert!(
                    !matches!(fit(&instance, &state, budget, &stop), Fit::Impossible | Fit::Overloaded(_)),
                    "seed {seed}"
                );
                let depths = |pricing| {
                    [Depth::UntilDecided, Depth::InFull].map(|depth| Question { budget, pricing, depth })
                };
                for question in [Pricing::Zero, Pricing::Best].into_iter().flat_map(depths) {
                    match visitor.packing.bound(&instance, &state, question, &stop) {
                        Bounded::Closed => panic!("seed {seed}: the best completion was pruned"),
                        Bounded::Found(_) => continue,
                        Bounded::Open { bound, .. } => {
                            assert!(bound <= budget, "seed {seed}");
                            tight += usize::from(bound == budget && bound > Weight::ZERO);
                        }
                    }
                    visitor.packing.forced(&instance, &state, budget, &mut visitor.decisions);
                    for &decision in &visitor.decisions {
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
                let free: Vec<CellId> = state.free_cells().collect();
                let Some(&cell) = free.get(rng.random_range(0..free.len().max(1))) else { break };
                let side = Side::BOTH[rng.random_range(0..2)];
                state.apply(&instance, &[Decision::Cell(cell, side)]);
                completions.retain(|solution| solution.partition().side(cell) == side);
            }
        }
        assert!(tight > 2000 && forcings > 2000, "{tight} tight bounds, {forcings} forced cells");
    }
}
