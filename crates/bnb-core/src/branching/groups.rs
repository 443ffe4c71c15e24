//! Decomposition, after Delling and others: branching on whole groups of nets.
//!
//! Deal the nets into more groups than the budget can cut a net in. Then some group is uncut, and each
//! connected clump of it lies on one side. In a sparse netlist a group touches many times the nets that
//! any one net does, so its few subproblems start with a far higher bound.

use certificate::Group;
use hypergraph::PerNet;

use super::assignment::{Assigner, Terms};
use crate::model::instance::Instance;
use crate::model::state::State;
use crate::model::weight::Weight;

/// Each clump doubles a group's subproblems, and is charged this share of that. It also lies far from the others,
/// which no score shows.
const CLUMP_CHARGE: f64 = 0.6;
/// With a larger budget no proof is in reach, and the groups are dear to find.
const MAX_GROUPS: u64 = 128;
/// Groups must promise this share of the tree of plain branching, as a score promises too much.
const REQUIRED_SAVING: f64 = 0.5;
/// A group stops growing at this score per unit of the gap. At 2 the bound would close it, if flow spread freely.
const ENOUGH: f32 = 6.0;

/// Looks for groups along the trunk of a tree, where node after node cuts one more net.
#[derive(Default)]
pub(super) struct Decomposer {
    /// The budget at which groups last promised too little, and the tree that they promised.
    refused: Option<(Weight, f64)>,
    pub work: u64,
}

impl Decomposer {
    /// The groups, if they promise a smaller tree where a unit of budget multiplies a tree by `growth`.
    /// `gap` is how far the bound is below the budget.
    pub fn groups(
        &mut self,
        instance: &Instance<'_>,
        state: &State,
        worth: &PerNet<[f32; 2]>,
        budget: Weight,
        gap: f64,
        growth: f64,
    ) -> Option<Vec<Group>> {
        let typical = instance.profile.typical;
        let count = budget.0 / typical.0 + 1;
        if count > MAX_GROUPS {
            return None;
        }
        let nets = instance.graph().nets().filter(|&net| instance.weights[net] >= typical);
        let mut assigner = Assigner::new(instance, state, worth, nets);
        let seeds = assigner.seeds();
        // A subproblem that touches nets of worth w has a tree of about growth^(−w / 2).
        let tree = |worth: f32| growth.powf(-f64::from(worth) / 2.0);
        // Plain branching takes the best net again and again, each time with one net less of budget.
        let plain = tree(seeds.get(..count as usize)?[0].0) / (1.0 - growth.powf(-typical.as_f64()));
        let wanted = REQUIRED_SAVING * plain;
        // The groups change little from one node of the trunk to the next, while the best net gets worse.
        let is_still_refused = self.refused.is_some_and(|(earlier, promised)| {
            budget < earlier && budget.0 > earlier.0 - earlier.0 / 8 && promised > wanted
        });
        let mut groups = None;
        if !is_still_refused {
            let clump_charge = (CLUMP_CHARGE * 2.0 * 2f64.ln() / growth.ln()) as f32;
            let terms = Terms { groups: count as usize, clump_charge, enough: ENOUGH * gap as f32 };
            let dealt = assigner.assign(&seeds, terms);
            let promised: f64 = dealt.iter().map(|group| tree(group.score)).sum();
            self.refused = (promised >= wanted).then_some((budget, promised));
            groups = (promised < wanted).then(|| dealt.into_iter().map(|group| group.clumps).collect());
        }
        self.work += assigner.work;
        groups
    }
}
