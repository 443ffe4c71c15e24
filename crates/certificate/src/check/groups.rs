//! A branch on groups of nets.
//!
//! If cutting a net in every group is over the budget, some group has no cut net. Each of its clumps is
//! connected, and so lies on one side. In the partition or in its mirror image, the first is on side 0.

use std::collections::HashSet;

use hypergraph::NetId;

use super::node::Node;
use crate::Group;
use crate::error::{Result, require};
use crate::varint::take;

/// Keeps the list of a group's cases short.
const MAX_CLUMPS: u64 = 8;

/// Reads the groups, and checks that one of them must be uncut.
pub(super) fn read(bytes: &mut &[u8], node: &Node<'_>) -> Result<Vec<Group>> {
    require(node.is_own_mirror_image(), "groups need a symmetric node")?;
    let (mut groups, mut used, mut cost) = (Vec::new(), HashSet::new(), 0);
    for _ in 0..take(bytes)? {
        let clumps = take(bytes)?;
        require(clumps <= MAX_CLUMPS, "a group has too many clumps")?;
        let group: Group = (0..clumps).map(|_| read_clump(bytes, node, &mut used)).collect::<Result<_>>()?;
        let lightest = group.iter().flatten().map(|net| node.weights[net.index()]).min();
        require(lightest.is_some(), "a group is empty")?;
        cost += i128::from(lightest.unwrap_or(0));
        groups.push(group);
    }
    require(cost > node.budget(), "there are too few groups")?;
    Ok(groups)
}

fn read_clump(bytes: &mut &[u8], node: &Node<'_>, used: &mut HashSet<NetId>) -> Result<Vec<NetId>> {
    let graph = node.problem.graph();
    let (mut nets, mut cells) = (Vec::new(), HashSet::new());
    for _ in 0..take(bytes)? {
        let net = NetId::new(usize::try_from(take(bytes)?).unwrap_or(usize::MAX));
        require(net.index() < graph.net_count(), "no such net")?;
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
