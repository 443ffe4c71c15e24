//! One thread's share of a step: a bundle of 31 trees with a forest in common, and the paths between the sides.
//!
//! Most of a tree is twigs that carry next to nothing, and are much the same from any root. So one lane
//! finds a *forest* that brings every cell's load to a sample of *terminals*, and each tree has only to
//! reach those. That makes a tree a small fraction of the netlist, in time and in the witness.

use std::sync::Arc;

use hypergraph::{CellId, Side, Stop};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::loads::Loads;
use crate::mixture::{Favours, PATHS, Spending};
use crate::network::Network;
use crate::subproblem::Subproblem;
use crate::sweep::{LANES, Map, ONE, Paths, UNREACHED};
use crate::terminals::{Reached, Terminals};
use crate::tree::{Member, Tree};
use crate::witness::{BundleWriter, NO_ARC};

const FOREST_LANE: usize = 0;
const SIDE_ZERO_LANE: usize = 1;

/// A flow with less than this share is not worth following.
const LEAST_SHARE: f32 = 0.003;
/// Rounds of dropping the terminals that are farther than a tree's price, which lowers that price.
const TRIMMINGS: usize = 2;
/// No path is tried that is this long.
const LONGEST_PATH: u32 = 2 * ONE as u32;

/// What a step asks of each thread.
#[derive(Clone, Copy)]
pub(crate) struct Order<'a> {
    pub map: Map<'a>,
    pub subproblem: &'a Subproblem,
    pub favours: Favours,
    pub terminals: f32,
    /// Of so many random cells, the one whose last tree was cheapest becomes a root.
    pub tournament: usize,
    /// The worth that the bundle is to have, in units of traffic.
    pub worth: f64,
    pub is_recorded: bool,
}

impl Order<'_> {
    fn loads(&self) -> &Loads {
        &self.map.network.loads[self.subproblem.mix]
    }
}

/// What a bundle came to. Its traffic is in the [`Bundler`].
#[derive(Default)]
pub(crate) struct Bundle {
    pub worth: u64,
    /// No slot's traffic is far above this.
    pub volume: u64,
    pub spending: Spending,
    /// The mean length of the forest's ways, by load.
    pub detour: f32,
    pub sweeps: usize,
    pub tree_steps: usize,
    pub witness: Option<Arc<[u8]>>,
}

#[derive(Default)]
struct Lane {
    kind: usize,
    roots: Vec<u32>,
    /// The farthest that a terminal may be.
    reach: u16,
    worth: u64,
    price: f32,
    amount: u32,
}

/// A path from side 1 to side 0: its first cell and arc. The lane of side 0 has the rest.
struct Path {
    start: u32,
    arc: u32,
    price: f32,
    amount: u64,
}

pub(crate) struct Bundler {
    pub traffic: Vec<u64>,
    paths: Paths,
    forest: Tree,
    tree: Tree,
    lanes: [Lane; LANES],
    terminals: Terminals,
    crossings: Vec<Path>,
    /// For each cell, how much dearer than the mean its last tree was.
    scores: Vec<f32>,
    shares: Vec<f32>,
    /// For each member of the forest, the amounts of the trees that reach its terminal.
    amounts: Vec<u64>,
    rng: Xoshiro256PlusPlus,
}

impl Bundler {
    pub fn new(network: &Network, seed: u64) -> Self {
        let cells = network.cells.len();
        Self {
            traffic: vec![0; network.slots],
            paths: Paths::new(cells),
            forest: Tree::new(cells),
            tree: Tree::new(cells),
            lanes: Default::default(),
            terminals: Terminals::default(),
            crossings: Vec::new(),
            scores: vec![0.0; cells],
            shares: Vec::new(),
            amounts: vec![0; cells],
            rng: Xoshiro256PlusPlus::seed_from_u64(seed),
        }
    }

    /// `None` if it was stopped.
    pub fn make(&mut self, order: &Order<'_>, stop: &Stop) -> Option<Bundle> {
        let network = order.map.network;
        self.paths.clear();
        self.sample_terminals(order.loads(), order.terminals);
        self.choose_roots(order.subproblem, order.tournament);
        let mut bundle = Bundle { sweeps: self.paths.find(order.map, stop)?, ..Bundle::default() };
        bundle.detour = self.grow_forest(network, order.loads());
        self.price_trees(order.subproblem, bundle.detour);
        self.find_crossings(order);
        self.set_amounts(order, &mut bundle);

        let mut writer = order.is_recorded.then(|| BundleWriter::new(network));
        self.traffic.fill(0);
        self.route_forest(network, &mut writer);
        bundle.tree_steps = self.route_trees(network, &mut writer) + self.forest.steps().len();
        self.route_crossings(order, &mut writer);
        bundle.witness = writer.map(BundleWriter::finish);
        Some(bundle)
    }

    /// The last bundle's length from the placed cells of a side to a cell.
    pub fn distance(&self, side: Side, cell: usize) -> f32 {
        f32::from(self.paths.distances[cell].0[SIDE_ZERO_LANE + side.index()]) / ONE
    }

    /// About `count` terminals, spread evenly over the load. A cell that is heavier than the gaps is one.
    fn sample_terminals(&mut self, loads: &Loads, count: f32) {
        let mean_gap = loads.total as f32 / count;
        let mut gap = mean_gap * self.rng.random::<f32>();
        for (cell, &load) in (0..).zip(&loads.of_cell) {
            gap -= load as f32;
            if gap < 0.0 {
                gap = gap.max(-mean_gap) + mean_gap * (0.5 + self.rng.random::<f32>());
                self.paths.add_root(cell, FOREST_LANE);
            }
        }
    }

    /// The two lanes after the forest's are the sides', if they have cells.
    fn choose_roots(&mut self, subproblem: &Subproblem, tournament: usize) {
        for (index, lane) in self.lanes.iter_mut().enumerate().skip(1) {
            let is_a_side = subproblem.plans.get(index).is_some_and(|plan| plan.placed_root.is_some());
            lane.kind = if is_a_side { index } else { 0 };
            let plan = &subproblem.plans[lane.kind];
            lane.roots.clear();
            lane.roots.extend(plan.placed_root);
            for &component in &plan.components {
                let cells = &subproblem.components[component].roots;
                let entrants = (0..tournament).map(|_| cells[self.rng.random_range(0..cells.len())]);
                lane.roots.extend(
                    entrants.min_by(|&a, &b| self.scores[a as usize].total_cmp(&self.scores[b as usize])),
                );
            }
            for &root in &lane.roots {
                self.paths.add_root(root, index);
            }
        }
    }

    /// Brings the loads to the terminals, of which a cell that is far from them all becomes one. Returns
    /// the mean length of that.
    fn grow_forest(&mut self, network: &Network, loads: &Loads) -> f32 {
        let (distances, total, loads) = (&self.paths.distances, loads.total, &loads.of_cell);
        let cells = &mut self.terminals.cells;
        cells.clear();
        let mut length = 0;
        for (cell, distances) in distances.iter().enumerate() {
            match distances.0[FOREST_LANE] {
                near if near > 0 && near < ONE as u16 => length += u64::from(near) * u64::from(loads[cell]),
                _ => cells.push(network.cells[cell].index() as u32),
            }
        }
        cells.sort_unstable();
        for cell in cells.iter_mut() {
            *cell = network.numbers[CellId::new(*cell as usize)];
        }
        self.forest.plant(cells.iter().copied());
        self.forest.serve(0..loads.len() as u32, loads, std::iter::repeat(true));
        self.forest.climb(network, &self.paths.arcs, FOREST_LANE);
        self.forest.gather(|_, _| {});
        self.terminals.loads.clear();
        self.terminals.loads.extend(&self.forest.loads[..self.terminals.cells.len()]);
        length as f32 / total.max(1) as f32
    }

    /// Decides how far each tree reaches, and works out its worth and its price.
    fn price_trees(&mut self, subproblem: &Subproblem, detour: f32) {
        let mut reach = [UNREACHED - 1; LANES];
        for trimming in 0..=TRIMMINGS {
            let Reached { load: reached, length } = self.terminals.within(&self.paths.distances, &reach);
            for (index, lane) in self.lanes.iter_mut().enumerate().skip(1) {
                let kept = subproblem.plans[lane.kind].kept;
                let worth = kept.map_or(0, |kept| u64::from(reached[index]).saturating_sub(kept));
                if worth > 0 || trimming == 0 {
                    let price = (length[index] + detour * reached[index] as f32) / worth.max(1) as f32;
                    (lane.reach, lane.worth, lane.price) = (reach[index], worth, price / ONE);
                    reach[index] = reach[index].min(price as u16);
                }
            }
        }
    }

    /// From each net on side 1, the shortest way to side 0 that does not come back.
    fn find_crossings(&mut self, order: &Order<'_>) {
        let (Map { network, lengths, .. }, sides) = (order.map, &order.subproblem.sides);
        self.crossings.clear();
        for &gate in &order.subproblem.gates {
            let net = &network.nets[gate as usize];
            let pins = network.pins_of(net);
            let Some(start) = pins.iter().position(|&cell| sides[cell as usize].is_some()) else { continue };
            let way_on = |next: usize| {
                let arc = network.arc_between(net, start, next);
                let rest = self.paths.distances[pins[next] as usize].0[SIDE_ZERO_LANE];
                (u32::from(rest) + u32::from(lengths[network.arcs[arc as usize].slot as usize]), arc)
            };
            let free = (0..pins.len()).filter(|&next| sides[pins[next] as usize].is_none());
            let Some((length, arc)) = free.map(way_on).min().filter(|way| way.0 < LONGEST_PATH) else {
                continue;
            };
            let path = Path { start: pins[start], arc, price: length as f32 / ONE, amount: 0 };
            let end =
                steps_of(&path, order, &self.paths).last().map(|(_, arc)| network.arcs[arc as usize].from);
            if end.is_some_and(|end| sides[end as usize] == Some(Side::Zero)) {
                self.crossings.push(path);
            }
        }
    }

    fn set_amounts(&mut self, order: &Order<'_>, bundle: &mut Bundle) {
        let trees = self.lanes.iter().filter(|lane| lane.worth > 0).map(|lane| (lane.kind, lane.price));
        order
            .favours
            .share_out(trees.chain(self.crossings.iter().map(|path| (PATHS, path.price))), &mut self.shares);
        let mut shares = self.shares.iter().copied();
        for lane in &mut self.lanes {
            lane.amount = 0;
            let Some(share) = (lane.worth > 0).then(|| shares.next()).flatten() else { continue };
            bundle.spending.add(lane.kind, share, lane.price);
            if share >= LEAST_SHARE {
                // A tree of little worth would need an amount that overflows the traffic.
                let limit = (1u64 << 50) / order.loads().total;
                lane.amount =
                    (order.worth * f64::from(share) / lane.worth as f64).round().min(limit as f64) as u32;
                bundle.worth += u64::from(lane.amount) * lane.worth;
                bundle.volume += u64::from(lane.amount) * order.loads().total;
            }
        }
        for (path, share) in self.crossings.iter_mut().zip(shares) {
            bundle.spending.add(PATHS, share, path.price);
            path.amount = (order.worth * f64::from(share)) as u64;
            bundle.worth += path.amount;
            bundle.volume += path.amount;
        }
        self.crossings.retain(|path| path.amount > 0);
        let Some(mean) = bundle.spending.mean_price() else { return };
        for lane in self.lanes.iter().filter(|lane| lane.worth > 0) {
            for &root in &lane.roots {
                self.scores[root as usize] = lane.price / mean - 1.0;
            }
        }
    }

    /// A way of the forest carries the load beneath it, for every tree that reaches its terminal.
    fn route_forest(&mut self, network: &Network, writer: &mut Option<BundleWriter<'_>>) {
        let reach = self.lanes.each_ref().map(|lane| lane.reach);
        self.terminals.assign(&self.paths.distances, &reach, &self.lanes.each_ref().map(|lane| lane.amount));
        self.amounts[..self.terminals.cells.len()].copy_from_slice(&self.terminals.amounts);
        for (at, member) in self.forest.downwards() {
            let amount = self.amounts[member.parent as usize];
            self.amounts[at] = amount;
            self.traffic[member.slot as usize] += amount * u64::from(self.forest.loads[at]);
        }
        if let Some(writer) = writer {
            let terminal = |cell: u32| Member { cell, arc: NO_ARC, ..Member::default() };
            writer.steps(
                network.numbers.iter().map(|&cell| self.forest.step_of(cell).unwrap_or(terminal(cell))),
            );
        }
    }

    /// Returns the steps of all the trees.
    fn route_trees(&mut self, network: &Network, writer: &mut Option<BundleWriter<'_>>) -> usize {
        let mut steps = 0;
        if let Some(writer) = writer {
            writer.count(self.lanes.iter().filter(|lane| lane.amount > 0).count());
        }
        for (index, lane) in self.lanes.iter().enumerate().filter(|(_, lane)| lane.amount > 0) {
            let is_served = self.terminals.lanes.iter().map(|lanes| lanes >> index & 1 == 1);
            self.tree.plant(lane.roots.iter().copied());
            self.tree.serve(self.terminals.cells.iter().copied(), &self.terminals.loads, is_served.clone());
            self.tree.climb(network, &self.paths.arcs, index);
            let traffic = &mut self.traffic[..];
            self.tree.gather(|slot, load| traffic[slot as usize] += u64::from(lane.amount) * u64::from(load));
            steps += self.tree.steps().len();
            if let Some(writer) = writer {
                writer.start_tree(lane.amount, &lane.roots, is_served);
                writer.steps(self.tree.steps().iter().copied());
            }
        }
        steps
    }

    fn route_crossings(&mut self, order: &Order<'_>, writer: &mut Option<BundleWriter<'_>>) {
        if let Some(writer) = writer {
            writer.count(self.crossings.len());
        }
        for path in &self.crossings {
            let steps = || {
                steps_of(path, order, &self.paths).map(|(cell, arc)| Member {
                    cell,
                    arc,
                    parent: 0,
                    slot: order.map.network.arcs[arc as usize].slot,
                })
            };
            for step in steps() {
                self.traffic[step.slot as usize] += path.amount;
            }
            if let Some(writer) = writer {
                writer.start_path(path.amount, path.start);
                writer.steps(steps());
            }
        }
    }
}

/// Each cell of a path with its arc, up to the next cell that is placed or a root.
fn steps_of(path: &Path, order: &Order<'_>, paths: &Paths) -> impl Iterator<Item = (u32, u32)> {
    std::iter::successors(Some((path.start, path.arc)), |&(_, arc)| {
        let next = order.map.network.arcs[arc as usize].from as usize;
        let goes_on = order.subproblem.sides[next].is_none() && paths.distances[next].0[SIDE_ZERO_LANE] > 0;
        goes_on.then(|| (next as u32, paths.arcs[next].of(SIDE_ZERO_LANE)))
    })
}
