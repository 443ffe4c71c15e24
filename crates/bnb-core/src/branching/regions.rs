//! Groups of the nets that a spreading bound leaves room on.
//!
//! Few of those can be cut, so few groups are enough and each is large. They fall into regions between the
//! bottlenecks, and every group gets a clump in each large region. With one group the regions are contracted.

use certificate::Group;
use hypergraph::{CellId, NetId, PerCell, PerNet};

use super::assignment::{Assigner, Terms};
use super::groups::MAX_CLUMPS;
use crate::model::instance::Instance;
use crate::model::state::{NetState, State};

/// A region needs this many nets for each group, and this share of the largest region's.
const LEAST_NETS: usize = 3;
const LEAST_SHARE: f64 = 0.05;
/// Where there are fewer regions than this, a group may have that many clumps, each at this charge in typical nets.
const SPLIT_CLUMPS: usize = 4;
const CLUMP_CHARGE: f32 = 4.0;

/// `count` groups of the untouched ones of `nets`, none if no region is large enough, and the work that took.
pub(super) fn groups(
    instance: &Instance<'_>,
    state: &State,
    worth: &PerNet<[f32; 2]>,
    nets: impl Iterator<Item = NetId>,
    count: usize,
) -> (Vec<Group>, u64) {
    let mut regions = regions(instance, nets.filter(|&net| state.nets[net] == NetState::Untouched));
    regions.sort_by_key(|region| std::cmp::Reverse(region.len()));
    regions.truncate(MAX_CLUMPS);
    let least = (LEAST_NETS * count)
        .max(regions.first().map_or(0, |largest| (LEAST_SHARE * largest.len() as f64) as usize));
    regions.retain(|region| region.len() >= least);
    let (mut groups, mut work) = (vec![Group::new(); if regions.is_empty() { 0 } else { count }], 0);
    let spare_clumps = SPLIT_CLUMPS.saturating_sub(regions.len());
    let total: usize = regions.iter().map(Vec::len).sum();
    for region in regions {
        let clumps = 1 + spare_clumps * region.len() / total;
        let clump_charge = CLUMP_CHARGE * instance.profile.typical.as_f32();
        let mut assigner = Assigner::new(instance, state, worth, region.into_iter());
        let seeds = assigner.seeds();
        let dealt = assigner.assign(&seeds, Terms { groups: count, clumps, clump_charge, enough: f32::MAX });
        for (group, dealt) in groups.iter_mut().zip(dealt) {
            group.extend(dealt.clumps);
        }
        work += assigner.work;
    }
    (groups, work)
}

/// The connected sets of `nets`.
fn regions(instance: &Instance<'_>, nets: impl Iterator<Item = NetId>) -> Vec<Vec<NetId>> {
    let graph = instance.graph();
    let mut is_left = PerNet::filled(graph, false);
    for net in nets {
        is_left[net] = true;
    }
    let (mut regions, mut is_met) = (Vec::new(), PerCell::filled(graph, false));
    for first in graph.nets() {
        if !std::mem::take(&mut is_left[first]) {
            continue;
        }
        let (mut region, mut next) = (vec![first], 0);
        while let Some(&net) = region.get(next) {
            next += 1;
            let is_new = |cell: &&CellId| !std::mem::replace(&mut is_met[**cell], true);
            for &cell in instance.cells_of(net).iter().filter(is_new) {
                region.extend(
                    instance.nets_of(cell).iter().filter(|&&other| std::mem::take(&mut is_left[other])),
                );
            }
        }
        regions.push(region);
    }
    regions
}
