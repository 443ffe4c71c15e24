//! A branch on groups of nets.
//!
//! If cutting a net in every group is over the budget, some group has no cut net. Each of its clumps is
//! connected, and so lies on one side. In the partition or in its mirror image, the first is on side 0.

use std::collections::HashSet;

use hypergraph::NetId;

use super::node::Node;
use super::spread::Flow;
use crate::error::{Error, Result, require};
use crate::varint::{take, take_index};
use crate::{Decision, Group, group_cases};

/// Keeps the list of a group's cases short.
const MAX_CLUMPS: u64 = 8;

/// Reads groups whose lightest nets are over the budget together, and gives their cases.
pub(super) fn by_weight(bytes: &mut &[u8], node: &Node<'_>) -> Result<Vec<Vec<Decision>>> {
    require(node.is_own_mirror_image(), "groups need a symmetric node")?;
    read(bytes, node, u128::try_from(node.budget()).ok(), |net| node.weights[net.index()].into())
}

/// The same where a net costs what the flow leaves of its weight, and the budget is what it leaves of that.
pub(super) fn by_spare_weight(
    bytes: &mut &[u8],
    node: &Node<'_>,
    flow: &Flow<'_>,
) -> Result<Vec<Vec<Decision>>> {
    read(bytes, node, flow.gap, |net| flow.spare(net))
}

/// A `budget` of `None` is below 0.
fn read(
    bytes: &mut &[u8],
    node: &Node<'_>,
    budget: Option<u128>,
    cost_of: impl Fn(NetId) -> u128,
) -> Result<Vec<Vec<Decision>>> {
    let (mut cases, mut used, mut cost) = (Vec::new(), HashSet::new(), 0u128);
    let is_symmetric = node.is_own_mirror_image();
    for _ in 0..take(bytes)? {
        let clumps = take(bytes)?;
        require(clumps <= MAX_CLUMPS, "a group has too many clumps")?;
        let group: Group = (0..clumps).map(|_| read_clump(bytes, node, &mut used)).collect::<Result<_>>()?;
        let cheapest = group.iter().flatten().map(|&net| cost_of(net)).min();
        cost = cost.saturating_add(cheapest.ok_or(Error::Invalid("a group is empty"))?);
        for case in group_cases(&group) {
            let mirror_image =
                (!is_symmetric).then(|| case.iter().map(|decision| decision.mirrored()).collect());
            cases.push(case);
            cases.extend(mirror_image);
        }
    }
    require(Some(cost) > budget, "there are too few groups")?;
    Ok(cases)
}

fn read_clump(bytes: &mut &[u8], node: &Node<'_>, used: &mut HashSet<NetId>) -> Result<Vec<NetId>> {
    let graph = node.problem.graph();
    let (mut nets, mut cells) = (Vec::new(), HashSet::new());
    for _ in 0..take(bytes)? {
        let net = NetId::new(take_index(bytes, graph.net_count())?);
        require(node.is_open(net) && used.insert(net), "a net is used twice")?;
        require(
            nets.is_empty() || graph.pins(net).iter().any(|cell| cells.contains(cell)),
            "a clump is not connected",
        )?;
        cells.extend(graph.pins(net).iter().copied());
        nets.push(net);
    }
    Ok(nets)
}
