//! What a picture shows: boxes and wires, which stand for cells and nets or for many of them.

use std::collections::BTreeMap;

use hypergraph::{CellId, NetId, Side};

use super::PartitionPicture;
use super::clusters::clusters;
use crate::text::{counted, grouped, shorten};

const CELL_COLUMNS: usize = 10;
const NET_COLUMNS: usize = 14;
/// Each cluster shows this many of its strongest ties within its side.
const BUNDLES_PER_CLUSTER: usize = 2;
/// A cut bundle shows its ends on side 1 that have at least one in this many of its nets.
const BRANCH_SHARE: u64 = 5;

pub(crate) struct Block {
    pub side: Side,
    pub label: String,
    /// A second line, such as the size.
    pub detail: Option<String>,
    pub tooltip: String,
    pub is_fixed: bool,
}

pub(crate) struct Wire {
    pub blocks: Vec<usize>,
    pub is_cut: bool,
    /// Whether the first block drives the others.
    pub is_driven: bool,
    pub label: String,
    pub tooltip: String,
    /// The nets that it stands for. Bundles within a side do not list theirs.
    pub nets: Vec<NetId>,
    pub thickness: f64,
}

pub(crate) struct Scene {
    pub blocks: Vec<Block>,
    pub wires: Vec<Wire>,
    /// The block of each cell.
    pub block_of: Vec<usize>,
    pub is_clustered: bool,
}

impl Scene {
    pub(super) fn of_cells(picture: &PartitionPicture<'_>) -> Self {
        let (netlist, graph) = (picture.netlist, picture.netlist.graph());
        let (has_sizes, has_weights) = (netlist.has_sizes(), netlist.has_weights());
        let block = |cell: CellId| {
            let (name, side) = (netlist.cell_name(cell), picture.partition.side(cell));
            let size = grouped(netlist.size(cell, side));
            Block {
                side,
                label: shorten(&name, CELL_COLUMNS),
                tooltip: format!("cell {name}, size {size}"),
                detail: has_sizes.then_some(size),
                is_fixed: picture.fixed[cell.index()],
            }
        };
        let wire = |net: NetId| {
            let (name, is_cut) = (netlist.net_name(net), picture.cut_nets.binary_search(&net).is_ok());
            let weight = if has_weights { format!(" ×{}", graph.weight(net)) } else { String::new() };
            Wire {
                blocks: graph.pins(net).iter().map(|cell| cell.index()).collect(),
                is_cut,
                is_driven: netlist.driver(net).is_some(),
                label: format!(
                    "{}{}{weight}",
                    if netlist.has_names() { "" } else { "net " },
                    shorten(&name, NET_COLUMNS)
                ),
                tooltip: format!("net {name}{weight}, {}", counted(graph.pins(net).len() as u64, "cell")),
                nets: vec![net],
                thickness: if is_cut { 1.8 } else { 1.0 },
            }
        };
        let wires = graph.nets().filter(|&net| graph.pins(net).len() > 1).map(wire).collect();
        Self {
            blocks: graph.cells().map(block).collect(),
            wires,
            block_of: (0..graph.cell_count()).collect(),
            is_clustered: false,
        }
    }

    pub(super) fn of_clusters(picture: &PartitionPicture<'_>) -> Self {
        let (netlist, graph) = (picture.netlist, picture.netlist.graph());
        let block_of = clusters(netlist, picture.partition);
        let count = block_of.iter().max().map_or(0, |last| last + 1);
        // Of each cluster: its cells, its size, whether a cell is fixed, and one of its cells.
        let mut contents = vec![(0, 0, false, CellId::new(0)); count];
        for cell in graph.cells().rev() {
            let (cells, size, is_fixed, _) = contents[block_of[cell.index()]];
            contents[block_of[cell.index()]] = (
                cells + 1,
                size + netlist.size(cell, picture.partition.side(cell)),
                is_fixed | picture.fixed[cell.index()],
                cell,
            );
        }
        let block = |&(cells, size, is_fixed, first): &(u64, u64, bool, CellId)| Block {
            side: picture.partition.side(first),
            label: grouped(cells),
            detail: Some(if cells == 1 { "cell" } else { "cells" }.into()),
            tooltip: format!(
                "{} with {}, size {}",
                counted(cells, "cell"),
                shorten(&netlist.cell_name(first), 40),
                grouped(size)
            ),
            is_fixed,
        };
        let blocks: Vec<Block> = contents.iter().map(block).collect();

        let mut ties = vec![vec![0u64; count]; count];
        let mut crossing: BTreeMap<usize, (Vec<NetId>, Vec<u64>)> = BTreeMap::new();
        for net in graph.nets() {
            let mut ends = graph.pins(net).iter().map(|cell| block_of[cell.index()]);
            match Side::BOTH.map(|side| ends.clone().find(|&block| blocks[block].side == side)) {
                [Some(left), Some(right)] => {
                    let bundle = crossing.entry(left).or_insert_with(|| (Vec::new(), vec![0; count]));
                    bundle.0.push(net);
                    bundle.1[right] += 1;
                }
                [Some(first), None] | [None, Some(first)] => {
                    if let Some(other) = ends.find(|&block| block != first) {
                        ties[first][other] += 1;
                        ties[other][first] += 1;
                    }
                }
                [None, None] => {}
            }
        }
        let mut inner = BTreeMap::new();
        for (block, ties) in ties.iter().enumerate() {
            let mut others: Vec<usize> = (0..count).filter(|&other| ties[other] > 0).collect();
            others.sort_by_key(|&other| std::cmp::Reverse(ties[other]));
            inner.extend(
                others
                    .into_iter()
                    .take(BUNDLES_PER_CLUSTER)
                    .map(|other| ([block.min(other), block.max(other)], ties[other])),
            );
        }
        let thickest = inner
            .values()
            .copied()
            .chain(crossing.values().map(|bundle| bundle.0.len() as u64))
            .max()
            .unwrap_or(1);
        let bundle = |blocks: Vec<usize>, size: u64, nets: Vec<NetId>| Wire {
            blocks,
            is_cut: !nets.is_empty(),
            is_driven: false,
            label: counted(size, "net"),
            tooltip: format!("a bundle of {}", counted(size, "net")),
            nets,
            thickness: 1.0 + 6.0 * (size as f64 / thickest as f64).sqrt(),
        };
        let mut wires: Vec<Wire> =
            inner.into_iter().map(|(ends, size)| bundle(ends.to_vec(), size, Vec::new())).collect();
        for (left, (nets, rights)) in crossing {
            let least =
                (nets.len() as u64).div_ceil(BRANCH_SHARE).min(rights.iter().copied().max().unwrap_or(1));
            let ends = [left]
                .into_iter()
                .chain((0..count).filter(|&right| rights[right] >= least).take(BRANCH_SHARE as usize));
            wires.push(bundle(ends.collect(), nets.len() as u64, nets));
        }
        Self { blocks, wires, block_of, is_clustered: true }
    }
}
