//! The spreading bound at a node, from the prices that its nearest ancestor ended with.

use std::sync::Arc;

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
/// It goes on while this many times the gain of its last steps would close it.
const HOPE: f64 = 12.0;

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
}

impl Spreader {
    pub fn new(start: &SpreadingStart, records_proof: bool) -> Self {
        Self {
            bound: Spreading::new(Arc::clone(&start.network)).record_witness(records_proof),
            ancestors: Vec::new(),
        }
    }

    /// Forgets the nodes that are no ancestors of one with this many decisions.
    pub fn return_to(&mut self, decisions: usize) {
        self.ancestors.truncate(self.ancestors.partition_point(|ancestor| ancestor.0 < decisions));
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
        loop {
            let before = bound.fractional_bound();
            bound.advance((bound.steps() / 4).max(4), stop);
            let (reached, now) = (instance.rounded_up(bound.lower_bound()), bound.fractional_bound());
            if reached >= target {
                return reached;
            }
            let has_hope = now + HOPE * (now - before) > needed && bound.ceiling() > needed;
            let has_had_enough = bound.steps() >= if has_hope { most_steps } else { LEAST_STEPS };
            if has_had_enough || bound.is_exhausted() || stop.is_due() {
                self.ancestors.push((state.path.len(), bound.prices().clone()));
                return reached;
            }
        }
    }
}
