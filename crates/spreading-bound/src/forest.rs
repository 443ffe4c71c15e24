//! The forest that a bundle's trees have in common.
//!
//! Most of a tree is twigs that carry next to nothing, and are much the same from any root. So one lane
//! finds a *forest* that brings every cell's load to a sample of *terminals*, and each tree has only to
//! reach those. That makes a tree a small fraction of the netlist, in time and in the witness.

use hypergraph::CellId;
use rand::Rng;

use crate::loads::Loads;
use crate::network::Network;
use crate::sweep::{Map, ONE, Paths};
use crate::tree::{Member, Tree};

pub(crate) const FOREST_LANE: usize = 0;
/// A round's terminals become roots, whose own nets must carry their flow. So only this share of them is sampled, each the
/// best connected of this many cells. The others are the cells at which the load of one terminal has come together.
const SAMPLED_FOR_ROUND: f32 = 0.6;
const ENTRANTS_FOR_ROUND: u32 = 12;

/// What a forest is grown on, and about how many terminals it is to have.
pub(crate) struct Sample<'a> {
    pub map: Map<'a>,
    pub loads: &'a Loads,
    pub terminals: f32,
    pub is_for_round: bool,
}

#[derive(Default)]
pub(crate) struct Forest {
    /// In the order of the problem's cells, as a witness has them.
    pub terminals: Vec<u32>,
    /// The load that comes to each.
    pub loads: Vec<u32>,
    /// For each cell, the place among the terminals of the one that its load comes to.
    pub terminal_of: Vec<u32>,
    /// The mean length of the ways, by load.
    pub detour: f32,
    /// The step of each other cell, before that of its parent. Here a parent is a cell.
    pub twigs: Vec<Member>,
}

/// Roots the forest's lane at cells that are spread evenly over the load. A cell that is heavier than the gaps is one.
pub(crate) fn sample_terminals(sample: &Sample<'_>, paths: &mut Paths, rng: &mut impl Rng) {
    let (network, loads) = (sample.map.network, sample.loads);
    let (share, entrants) =
        if sample.is_for_round { (SAMPLED_FOR_ROUND, ENTRANTS_FOR_ROUND) } else { (1.0, 1) };
    let mean_gap = loads.total as f32 / (share * sample.terminals);
    let mut gap = mean_gap * rng.random::<f32>();
    for (cell, &load) in (0..).zip(&loads.of_cell) {
        gap -= load as f32;
        if gap < 0.0 {
            gap = gap.max(-mean_gap) + mean_gap * (0.5 + rng.random::<f32>());
            let mut terminal = cell;
            if entrants > 1 && load as f32 <= mean_gap {
                let near = cell..(cell + entrants).min(network.cells.len() as u32);
                terminal = near.max_by_key(|&other| network.degree(other)).unwrap_or(cell);
            }
            paths.add_root(terminal, FOREST_LANE);
        }
    }
}

impl Forest {
    /// Brings the loads to the sampled terminals. A cell that is far from them all becomes one too.
    pub fn grow(&mut self, sample: &Sample<'_>, paths: &Paths, tree: &mut Tree) {
        let (map, loads) = (sample.map, sample.loads);
        let mean_load = (loads.total as f32 / sample.terminals) as u64;
        let most_load = if sample.is_for_round { mean_load + 1 } else { u64::MAX };
        let distances = paths.distances.iter().map(|distances| distances.0[FOREST_LANE]);
        let sampled = (0..).zip(distances).filter(|(_, distance)| !(1..ONE as u16).contains(distance));
        tree.plant(sampled.map(|(cell, _)| cell));
        tree.serve((0..).zip(&loads.of_cell).map(|(cell, &load)| (cell, load.into(), true)));
        tree.climb(map.network, &paths.arcs, FOREST_LANE);

        let (mut terminals, mut length) = (Vec::new(), 0);
        self.twigs.clear();
        tree.gather(|step, load| {
            if load >= most_load {
                terminals.push((step.cell, load));
                return 0;
            }
            length += load * u64::from(map.lengths[step.slot as usize]);
            self.twigs.push(step);
            load
        });
        terminals.extend(tree.roots());
        self.detour = length as f32 / loads.total.max(1) as f32;
        self.set_terminals(map.network, terminals);
        for twig in self.twigs.iter_mut().rev() {
            twig.parent = tree.parent_of(*twig);
            self.terminal_of[twig.cell as usize] = self.terminal_of[twig.parent as usize];
        }
    }

    fn set_terminals(&mut self, network: &Network, terminals: Vec<(u32, u64)>) {
        let by_id = terminals
            .into_iter()
            .map(|(cell, load)| (network.cells[cell as usize].index() as u64) << 32 | load);
        let mut by_id: Vec<u64> = by_id.collect();
        by_id.sort_unstable();
        self.terminals = by_id.iter().map(|own| network.numbers[CellId::new((own >> 32) as usize)]).collect();
        self.loads = by_id.iter().map(|&own| own as u32).collect();
        self.terminal_of.resize(network.cells.len(), 0);
        for (terminal, &cell) in (0..).zip(&self.terminals) {
            self.terminal_of[cell as usize] = terminal;
        }
    }

    /// Brings what each cell has in `flows` to its terminal.
    pub fn route(&self, flows: &mut [u64], traffic: &mut [u64]) {
        for twig in &self.twigs {
            let flow = flows[twig.cell as usize];
            traffic[twig.slot as usize] += flow;
            flows[twig.parent as usize] += flow;
        }
    }
}
