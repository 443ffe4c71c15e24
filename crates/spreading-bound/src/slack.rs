//! What a flow leaves of each net's weight.
//!
//! The bound counts a cut net for its traffic only. So a solution's cut is at least the bound plus the weight
//! that its cut nets have to spare, and one that is near the bound can cut few nets that have much.

use std::sync::Arc;

use certificate::{Group, SegmentWriter, Spread, Transfer};
use hypergraph::NetId;

use crate::evaluation::Evaluation;
use crate::network::Network;
use crate::splits::worst_split;
use crate::subproblem::Subproblem;

/// A flow on the whole problem, as a limit on the nets that a good solution cuts.
#[derive(Clone)]
pub struct Slack {
    pub(crate) evaluation: Evaluation,
    /// The weight of the nets that fixed cells cut, and what a weight of 1 is to the caller.
    cost: u64,
    unit: u64,
    /// Each net's spare weight, times the evaluation's denominator. One that fixed cells cut has none, as the cost has it all.
    spare: Vec<(NetId, u128)>,
    witness: Option<(Spread, Vec<Arc<[u8]>>)>,
}

impl Slack {
    pub(crate) fn new(
        network: &Network,
        traffic: &[u64],
        evaluation: Evaluation,
        subproblem: &Subproblem,
        bundles: Option<Vec<Arc<[u8]>>>,
    ) -> Self {
        let factor = evaluation.factor;
        let mut spare = Vec::new();
        for (net, _) in network.nets.iter().zip(&subproblem.is_open).filter(|&(_, &is_open)| is_open) {
            let separated = match &traffic[network.slots_of(net)] {
                &[all] => all,
                pairs => worst_split(net.size as usize, pairs),
            };
            let room = u128::from(factor.denominator) * u128::from(net.weight);
            spare.push((net.id, room.saturating_sub(u128::from(factor.numerator) * u128::from(separated))));
        }
        let witness = bundles.map(|bundles| (network.spread(factor), bundles));
        Self { evaluation, cost: subproblem.cost, unit: network.unit, spare, witness }
    }

    fn scaled_gap(&self, cut: u64) -> u128 {
        let budget = (cut / self.unit).saturating_sub(self.cost);
        (u128::from(self.evaluation.factor.denominator) * u128::from(budget))
            .saturating_sub(self.evaluation.scaled)
    }

    /// How far `cut` is above the flow's bound, before that is rounded up.
    pub fn gap(&self, cut: u64) -> f64 {
        self.scaled_gap(cut) as f64 / self.evaluation.factor.denominator as f64 * self.unit as f64
    }

    /// Nets of which a solution with at most this `cut` cuts fewer than `count`, besides any that fixed cells cut.
    pub fn seldom_cut(&self, cut: u64, count: usize) -> impl Iterator<Item = NetId> {
        let gap = self.scaled_gap(cut);
        self.spare.iter().filter(move |net| net.1.saturating_mul(count as u128) > gap).map(|net| net.0)
    }

    /// What each net has to spare, in the units of a [`Transfer`] where the solutions have at most this `cut`.
    pub fn rooms(&self, cut: u64) -> impl Iterator<Item = (NetId, u32)> {
        let most = u128::from(Transfer::TOO_MUCH);
        let unit = self.scaled_gap(cut) / most + 1;
        self.spare.iter().map(move |&(net, spare)| (net, (spare / unit).min(most) as u32))
    }

    /// Whether the flow's witness was [recorded](crate::Spreading::record_witness).
    pub fn has_witness(&self) -> bool {
        self.witness.is_some()
    }

    /// Adds a root that branches on `groups` of [seldom cut](Self::seldom_cut) nets, if there is a witness.
    pub fn write_groups(&self, segment: &mut SegmentWriter, groups: &[Group]) {
        if let Some((spread, bundles)) = &self.witness {
            segment.spare_groups(spread, bundles, groups);
        }
    }

    /// Lets the steps from the root on use the [rooms](Self::rooms), if there is a witness.
    pub fn write(&self, segment: &mut SegmentWriter) {
        if let Some((spread, bundles)) = &self.witness {
            segment.slack(spread, bundles);
        }
    }
}
