//! Merging cells into clusters.

use std::sync::Arc;

use crate::graph::NetTable;
use crate::{CellId, Error, Hypergraph, Partition, Problem};

impl Problem {
    /// The problem in which each cell is merged into the cell `clusters[cell]`.
    ///
    /// Clusters are numbered from 0, below the number of cells. Loads add up. Nets inside one cluster
    /// and nets of weight 0 are dropped, and nets on the same clusters become one. So a partition of
    /// the result has the same cut and loads as its [projection](Partition::project).
    pub fn contract(&self, clusters: &[CellId]) -> Result<Problem, Error> {
        let cells = self.loads.len();
        Error::unless_length(clusters.len(), cells)?;
        let count = clusters.iter().max().map_or(0, |last| last.index() + 1);
        if count > cells {
            return Err(Error::NoSuchCell { index: count - 1, cells });
        }
        let (mut loads, mut fixed) = (vec![[0; 2]; count], vec![None; count]);
        for (cell, cluster) in clusters.iter().map(|cluster| cluster.index()).enumerate() {
            loads[cluster][0] += self.loads[cell][0];
            loads[cluster][1] += self.loads[cell][1];
            if let Some(side) = self.fixed[cell]
                && fixed[cluster].replace(side) == Some(side.other())
            {
                return Err(Error::FixedCellMoved(CellId::new(cell)));
            }
        }
        let graph = Arc::new(Hypergraph::new(count, contract_nets(&self.graph, clusters)));
        Ok(Problem { graph, loads, capacities: self.capacities, fixed })
    }
}

fn contract_nets(graph: &Hypergraph, clusters: &[CellId]) -> NetTable {
    const EMPTY: u32 = u32::MAX;
    let mut nets = NetTable::default();
    nets.pins.reserve(graph.pin_count());
    // An open-addressed set of the nets kept so far, whose keys are slices of `nets` itself.
    let mut table = vec![(0u32, EMPTY); (graph.net_count() * 3 / 2 + 1).next_power_of_two()];
    let mut pins = Vec::new();
    for net in graph.nets().filter(|&net| graph.weight(net) > 0) {
        pins.clear();
        pins.extend(graph.pins(net).iter().map(|cell| clusters[cell.index()]));
        if pins.iter().all(|&pin| pin == pins[0]) {
            continue;
        }
        pins.sort_unstable();
        pins.dedup();
        let mix = |hash: u64, pin: &CellId| {
            (hash.rotate_left(23) ^ pin.index() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let hash = (pins.iter().fold(1, mix) >> 32) as u32;
        let mut slot = hash as usize & (table.len() - 1);
        while table[slot].1 != EMPTY
            && (table[slot].0 != hash || nets.pins_of(table[slot].1 as usize) != pins)
        {
            slot = (slot + 1) & (table.len() - 1);
        }
        if table[slot].1 == EMPTY {
            table[slot] = (hash, nets.weights.len() as u32);
            nets.pins.extend_from_slice(&pins);
            nets.close_net(0);
        }
        nets.weights[table[slot].1 as usize] += graph.weight(net);
    }
    nets
}

impl Partition {
    /// Undoes [`Problem::contract`]: gives each cell the side of its cluster.
    pub fn project(&self, clusters: &[CellId]) -> Result<Partition, Error> {
        let side = |cluster: &CellId| {
            let missing = || Error::NoSuchCell { index: cluster.index(), cells: self.sides().len() };
            self.sides().get(cluster.index()).copied().ok_or_else(missing)
        };
        clusters.iter().map(side).collect::<Result<_, _>>().map(Partition::new)
    }
}
