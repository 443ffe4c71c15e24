//! The problem as the search sees it: presolved, scaled to integers, and laid out flat.
//!
//! Cells and nets keep their numbers, so a decision means the same with any presolve. A net that
//! presolve removes gets weight 0 and is listed at no cell.

#![deny(clippy::disallowed_types, clippy::float_arithmetic)]

use hypergraph::{CellId, Hypergraph, NetId, Partition, PerCell, PerNet, Problem, Side, Solution, packing};
use num_integer::gcd;

use crate::model::presolve::{Folding, Presolved};
use crate::model::weight::{Amount, Weight, WeightProfile};

/// Priced loads are divided down to about this total, so that prices times loads stay in range.
const PRICED_TOTAL: u64 = 1 << 22;
/// Flow units in a typical net, per unit of priced load. Prices are whole numbers, so rounding one
/// costs the bound about 1 / `RESOLUTION` of a net.
const RESOLUTION: u64 = 16;
/// With more cells, subset-sum is too slow to run at every node.
const MOST_CELLS_WITH_RARE_SPLITS: usize = 40;
/// From this many nodes of a flow network, paths are long enough to repay gathering the demands first.
const LARGE_NETWORK: usize = 2_000;
/// No sum of flows or of priced loads is above this.
pub(crate) const MAX_AMOUNT: u64 = 1 << 60;

pub(crate) struct Instance<'p> {
    pub problem: &'p Problem,
    pub folding: Folding,
    pub weights: PerNet<Weight>,
    pub profile: WeightProfile,
    /// What a [`Weight`] of 1 is to the caller.
    unit: u64,
    /// The [`Amount`] of a weight of 1.
    pub scale: u64,
    incidence: Incidence,
    /// Loads and capacities divided by `load_divisor`. Rounding both down keeps every solution.
    pub priced_loads: [PerCell<i64>; 2],
    pub priced_capacities: [i64; 2],
    pub load_divisor: u64,
    pub max_price: Amount,
    /// A target that every solution is below.
    pub beyond_any_cut: Weight,
    pub is_symmetric: bool,
    /// Whether [few splits fit](packing::are_rare) the rule.
    pub has_rare_splits: bool,
    /// A flow network with this many nodes counts as large.
    pub large_network: usize,
    /// Folded cells, each with the cell whose side it takes. Later entries are resolved first.
    followers: Vec<(CellId, CellId)>,
}

/// The pins that presolve leaves, in both directions.
struct Incidence {
    net_starts: Vec<u32>,
    cells: Vec<CellId>,
    cell_starts: Vec<u32>,
    nets: Vec<NetId>,
}

impl Incidence {
    fn new(graph: &Hypergraph, presolved: &Presolved) -> Self {
        let is_kept = |net: NetId| presolved.weights[net] > 0;
        let mut net_starts = vec![0];
        let mut cells = Vec::with_capacity(graph.pin_count());
        for net in graph.nets() {
            cells.extend(graph.pins(net).iter().filter(|&&cell| !presolved.is_folded[cell]));
            net_starts.push(cells.len() as u32);
        }
        let mut cell_starts = vec![0];
        let mut nets = Vec::with_capacity(cells.len());
        for cell in graph.cells() {
            if !presolved.is_folded[cell] {
                nets.extend(graph.nets_of(cell).iter().filter(|&&net| is_kept(net)));
            }
            cell_starts.push(nets.len() as u32);
        }
        Self { net_starts, cells, cell_starts, nets }
    }
}

fn larger_total_load(problem: &Problem) -> u64 {
    problem.total_load(Side::Zero).max(problem.total_load(Side::One))
}

fn has_rare_splits(problem: &Problem) -> bool {
    let loads = |side| problem.graph().cells().map(move |cell| problem.load(cell, side));
    problem.graph().cell_count() <= MOST_CELLS_WITH_RARE_SPLITS
        && loads(Side::Zero).eq(loads(Side::One))
        && packing::are_rare(loads(Side::Zero), &Side::BOTH.map(|side| problem.capacity(side)))
}

/// The least multiple of the loads' common divisor that divides them down to a total of at most `wanted_total`.
pub(crate) fn load_divisor(problem: &Problem, wanted_total: u64) -> u64 {
    let loads = problem.graph().cells().flat_map(|cell| Side::BOTH.map(|side| problem.load(cell, side)));
    let common = loads.fold(0, gcd).max(1);
    common * (larger_total_load(problem) / common).div_ceil(wanted_total).max(1)
}

impl<'p> Instance<'p> {
    pub fn new(problem: &'p Problem, folding: Folding) -> Self {
        let graph = problem.graph();
        let presolved = Presolved::new(problem, folding);
        let unit = presolved.weights.iter().fold(0, |unit, &weight| gcd(unit, weight)).max(1);
        let weights: PerNet<Weight> = presolved.weights.iter().map(|weight| Weight(weight / unit)).collect();
        let total_weight: Weight = weights.iter().copied().sum();
        let profile = WeightProfile::of(&weights);

        let load_divisor = load_divisor(problem, PRICED_TOTAL.max(graph.cell_count() as u64 * 16));
        let priced_total = (larger_total_load(problem) / load_divisor).max(1);
        let priced = |load: u64| (load / load_divisor) as i64;

        let wanted_scale = (RESOLUTION * priced_total).div_ceil(profile.typical.0);
        let largest_scale = MAX_AMOUNT / total_weight.0.max(1);
        Self {
            problem,
            folding,
            weights,
            profile,
            unit,
            scale: wanted_scale.min(largest_scale).max(1),
            incidence: Incidence::new(graph, &presolved),
            priced_loads: Side::BOTH
                .map(|side| graph.cells().map(|cell| priced(problem.load(cell, side))).collect()),
            priced_capacities: Side::BOTH.map(|side| priced(problem.capacity(side))),
            load_divisor,
            max_price: (MAX_AMOUNT / priced_total) as Amount,
            beyond_any_cut: total_weight + Weight::ONE,
            is_symmetric: problem.is_symmetric(),
            has_rare_splits: has_rare_splits(problem),
            large_network: LARGE_NETWORK,
            followers: presolved.followers,
        }
    }

    /// The hypergraph before presolve, for its ids and counts.
    #[inline]
    pub fn graph(&self) -> &'p Hypergraph {
        self.problem.graph()
    }

    /// A measure of what one pass over the netlist costs.
    pub fn size(&self) -> usize {
        self.incidence.cells.len() + self.graph().cell_count()
    }

    #[inline]
    pub fn cells_of(&self, net: NetId) -> &[CellId] {
        let Incidence { net_starts, cells, .. } = &self.incidence;
        &cells[net_starts[net.index()] as usize..net_starts[net.index() + 1] as usize]
    }

    #[inline]
    pub fn nets_of(&self, cell: CellId) -> &[NetId] {
        let Incidence { cell_starts, nets, .. } = &self.incidence;
        &nets[cell_starts[cell.index()] as usize..cell_starts[cell.index() + 1] as usize]
    }

    #[inline]
    pub fn load(&self, cell: CellId, side: Side) -> u64 {
        self.problem.load(cell, side)
    }

    #[inline]
    pub fn scaled(&self, weight: Weight) -> Amount {
        (weight.0 * self.scale) as Amount
    }

    /// The least weight that is at least `amount`.
    pub fn weight_reaching(&self, amount: Amount) -> Weight {
        debug_assert!(amount >= 0);
        Weight((amount as u64).div_ceil(self.scale))
    }

    /// A weight as the caller knows it.
    pub fn plain(&self, weight: Weight) -> u64 {
        weight.0 * self.unit
    }

    /// A caller's cut or bound as a weight. Rounding up is valid, since the least cut is a whole weight.
    pub fn rounded_up(&self, plain: u64) -> Weight {
        Weight(plain.div_ceil(self.unit)).min(self.beyond_any_cut)
    }

    pub fn has_followers(&self) -> bool {
        !self.followers.is_empty()
    }

    /// The checked solution with these sides, once the folded cells have followed their leaders.
    pub fn solution(&self, mut sides: Vec<Side>) -> Option<Solution> {
        for (cell, leader) in self.followers.iter().rev() {
            sides[cell.index()] = sides[leader.index()];
        }
        self.problem.check(Partition::new(sides)).ok()
    }
}
