//! The spreading bound at a node, from the prices that its nearest ancestor ended with.
//!
//! A node gets steps for as long as they may close it. If it is far short, a row of nets is cut before any further step
//! is made. That is how a round gets past the hub nets, which every good split cuts and the bound counts for little.

use std::sync::Arc;

use certificate::Decision;
use hypergraph::Stop;
use spreading_bound::{Network, Prices, Spreading};

use crate::model::instance::Instance;
use crate::model::state::{NetState, State};
use crate::model::weight::Weight;

/// A node gets at least this many steps unless it closes. More make fewer nodes.
const LEAST_STEPS: u64 = 40;
/// It gets at most this many for each net of the target, within this range: a higher one takes more precision.
const STEPS_PER_NET: u64 = 5;
const MOST_STEPS: (u64, u64) = (200, 1_000);
/// The bound's limit is this many times the gain of its last doubling away, or this share of the way to its ceiling.
const HOPE: (f64, f64) = (2.0, 0.4);
/// The way to that limit shrinks with this power of the steps.
const CONVERGENCE: f64 = 0.7;
/// Cutting a net lifts the bound by at most about this share of its weight.
const CUT_GAIN: f64 = 0.5;

/// What every worker's spreading starts from.
#[derive(Clone)]
pub(crate) struct SpreadingStart {
    pub network: Arc<Network>,
    pub prices: Prices,
    /// The work of a typical node.
    pub node_work: u64,
}

pub(crate) struct Spreader {
    pub bound: Spreading,
    /// The prices of the ancestors that spread, each with its number of decisions.
    ancestors: Vec<(usize, Prices)>,
    /// That of the last node, if it is an ancestor.
    shortfall: Option<Shortfall>,
}

/// How far a node with this many decisions would be from closing, even with all its steps.
#[derive(Clone, Copy)]
struct Shortfall {
    decisions: usize,
    weight: f64,
}

impl Spreader {
    pub fn new(start: &SpreadingStart, records_proof: bool) -> Self {
        Self {
            bound: Spreading::new(Arc::clone(&start.network)).record_witness(records_proof),
            ancestors: Vec::new(),
            shortfall: None,
        }
    }

    /// Forgets the nodes that are no ancestors of one with this many decisions.
    pub fn return_to(&mut self, decisions: usize) {
        self.ancestors.truncate(self.ancestors.partition_point(|ancestor| ancestor.0 < decisions));
        self.shortfall = self.shortfall.filter(|parent| parent.decisions < decisions);
    }

    /// Whether the node only cuts one more net than the last, which cannot make up what that was short by. It then keeps
    /// the last one's lengths.
    pub fn passes_over(&mut self, instance: &Instance<'_>, state: &State) -> bool {
        let Some(parent) = self.shortfall.take() else { return false };
        let [Decision::Cut(net)] = state.path[parent.decisions..] else { return false };
        let weight = parent.weight - CUT_GAIN * instance.plain(instance.weights[net]) as f64;
        self.shortfall = (weight > 0.0).then_some(Shortfall { decisions: state.path.len(), weight });
        self.shortfall.is_some()
    }

    /// A bound on the state's cuts, raised until it reaches `target` or is unlikely to.
    pub fn raise(
        &mut self,
        instance: &Instance<'_>,
        start: &SpreadingStart,
        state: &State,
        target: Weight,
        stop: &Stop,
    ) -> Weight {
        let bound = &mut self.bound;
        bound.confine(|cell| state.sides[cell], |net| state.nets[net] == NetState::Paid);
        bound.set_prices(self.ancestors.last().map_or(&start.prices, |ancestor| &ancestor.1));
        let needed = instance.plain(target - Weight::ONE) as f64;
        let most_steps = (target.0 / instance.profile.typical.0)
            .saturating_mul(STEPS_PER_NET)
            .clamp(MOST_STEPS.0, MOST_STEPS.1);
        let mut values = Vec::new();
        loop {
            bound.advance((bound.steps() / 4).max(4), stop);
            let reached = instance.rounded_up(bound.lower_bound());
            if reached >= target {
                return reached;
            }
            // Each pass adds a quarter to the steps, so three double them.
            let halfway = values.iter().rev().nth(2).copied().unwrap_or(0.0);
            values.push(bound.fractional_bound());
            let reach = likely_bound(bound, halfway, most_steps);
            let has_had_enough = bound.steps() >= if reach > needed { most_steps } else { LEAST_STEPS };
            if has_had_enough || bound.is_exhausted() || stop.is_due() {
                self.ancestors.push((state.path.len(), bound.prices().clone()));
                self.shortfall = Some(Shortfall { decisions: state.path.len(), weight: needed - reach });
                return reached;
            }
        }
    }
}

/// Where a bound is likely to be after `steps`, if it was at `halfway` after half of those that it has had.
fn likely_bound(bound: &Spreading, halfway: f64, steps: u64) -> f64 {
    let (now, ceiling) = (bound.fractional_bound(), bound.ceiling());
    let to_limit = f64::max(HOPE.0 * (now - halfway), HOPE.1 * (ceiling - now));
    let left_over = (bound.steps() as f64 / steps as f64).powf(CONVERGENCE).min(1.0);
    (now + to_limit * (1.0 - left_over)).min(ceiling)
}

#[cfg(test)]
mod tests {
    use hypergraph::{Balance, NetId, Netlist, Problem, Side};

    use super::*;
    use crate::model::presolve::Folding;

    /// A ring of 40 cells has a bound of 2, which is 3 short of closing a target of 6.
    #[test]
    fn only_a_row_of_cut_nets_is_passed_over_and_only_while_it_falls_short() {
        let ring = Netlist::from_nets(40, (0..40).map(|cell| [cell, (cell + 1) % 40])).unwrap();
        let problem = Problem::new(&ring, &Balance::Exact).unwrap();
        let (instance, root) =
            (Instance::new(&problem, Folding::Off), Spreading::new(Network::new(&problem)));
        let start = SpreadingStart {
            network: Arc::clone(root.network()),
            prices: root.prices().clone(),
            node_work: 1,
        };
        let passed_over = |decision: fn(NetId) -> Decision, returns: bool| {
            let (mut spreader, mut state) = (Spreader::new(&start, false), State::new(&instance));
            assert_eq!(spreader.raise(&instance, &start, &state, Weight(6), &Stop::new()), Weight(2));
            let is_passed_over = |net: &NetId| {
                state.apply(&instance, &[decision(*net)]);
                spreader.return_to(if returns { 0 } else { state.path.len() });
                spreader.passes_over(&instance, &state)
            };
            problem.graph().nets().take_while(is_passed_over).count()
        };
        assert!((4..=6).contains(&passed_over(Decision::Cut, false)));
        assert_eq!(passed_over(Decision::Cut, true), 0);
        assert_eq!(passed_over(|net| Decision::Net(net, Side::Zero), false), 0);
    }
}
