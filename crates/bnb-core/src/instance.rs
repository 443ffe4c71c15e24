//! The problem as the search sees it: presolved, scaled to integers, and laid out flat.
//!
//! Cells and nets keep their numbers, so a decision means the same with any presolve. A net that
//! presolve removes gets weight 0 and is listed at no cell.

use std::ops::Range;

use hypergraph::{CellId, Partition, Problem, Side, Solution};
use num_integer::gcd;

use crate::presolve::Presolved;

/// Priced loads are divided down to about this total, so that prices times loads stay in range.
const PRICED_TOTAL: u64 = 1 << 22;
/// Flow units in a typical net, per unit of priced load. Prices are whole numbers, so rounding one
/// costs the bound about 1 / `RESOLUTION` of a net.
const RESOLUTION: u64 = 16;
/// No sum of flows or of priced loads is above this.
pub(crate) const MAX_AMOUNT: u64 = 1 << 60;

pub(crate) struct Instance<'p> {
    pub problem: &'p Problem,
    /// Net weights, in multiples of `unit`.
    pub weights: Vec<u64>,
    pub unit: u64,
    /// Flow units per unit of weight.
    pub scale: u64,
    net_starts: Vec<u32>,
    /// The cell of each pin, net after net.
    pub pins: Vec<u32>,
    cell_starts: Vec<u32>,
    incident: Vec<u32>,
    /// Loads and capacities divided by `load_divisor`. Rounding both down keeps every solution.
    pub priced_loads: [Vec<i64>; 2],
    pub priced_capacities: [i64; 2],
    pub load_divisor: u64,
    pub max_price: i64,
    pub min_weight: u64,
    /// The weight of the median net.
    pub typical_weight: u64,
    /// A target that every solution is below.
    pub beyond_any_cut: u64,
    pub is_symmetric: bool,
    /// Folded cells, each with the cell whose side it takes. Later entries are resolved first.
    followers: Vec<(CellId, CellId)>,
}

impl<'p> Instance<'p> {
    pub fn new(problem: &'p Problem, fold: bool) -> Self {
        let graph = problem.graph();
        let Presolved { mut weights, followers, is_folded } = Presolved::new(problem, fold);
        let unit = weights.iter().fold(0, |unit, &weight| gcd(unit, weight)).max(1);
        weights.iter_mut().for_each(|weight| *weight /= unit);

        let (mut net_starts, mut pins) = (vec![0], Vec::with_capacity(graph.pin_count()));
        let mut cell_starts = vec![0u32; graph.cell_count() + 1];
        for net in graph.nets() {
            for cell in graph.pins(net).iter().filter(|cell| !is_folded[cell.index()]) {
                pins.push(cell.index() as u32);
                cell_starts[cell.index()] += u32::from(weights[net.index()] > 0);
            }
            net_starts.push(pins.len() as u32);
        }
        (0..graph.cell_count()).for_each(|cell| cell_starts[cell + 1] += cell_starts[cell]);
        let mut incident = vec![0; cell_starts[graph.cell_count()] as usize];
        for net in (0..weights.len()).rev().filter(|&net| weights[net] > 0) {
            for pin in net_starts[net]..net_starts[net + 1] {
                let start = &mut cell_starts[pins[pin as usize] as usize];
                *start -= 1;
                incident[*start as usize] = net as u32;
            }
        }

        let loads = graph.cells().flat_map(|cell| Side::BOTH.map(|side| problem.load(cell, side)));
        let common = loads.fold(0, gcd).max(1);
        let total_load = problem.total_load(Side::Zero).max(problem.total_load(Side::One)) / common;
        let load_divisor =
            common * total_load.div_ceil(PRICED_TOTAL.max(graph.cell_count() as u64 * 16)).max(1);
        let priced_total = (total_load * common / load_divisor).max(1);
        let total_weight = weights.iter().sum::<u64>();
        let mut positive: Vec<u64> = weights.iter().copied().filter(|&weight| weight > 0).collect();
        let (min_weight, middle) = (positive.iter().copied().min().unwrap_or(1), positive.len() / 2);
        let typical_weight = if positive.is_empty() { 1 } else { *positive.select_nth_unstable(middle).1 };
        Self {
            problem,
            unit,
            scale: (RESOLUTION * priced_total)
                .div_ceil(typical_weight)
                .min(MAX_AMOUNT / total_weight.max(1))
                .max(1),
            weights,
            net_starts,
            pins,
            cell_starts,
            incident,
            priced_loads: Side::BOTH.map(|side| {
                graph.cells().map(|cell| (problem.load(cell, side) / load_divisor) as i64).collect()
            }),
            priced_capacities: Side::BOTH.map(|side| (problem.capacity(side) / load_divisor) as i64),
            load_divisor,
            max_price: (MAX_AMOUNT / priced_total) as i64,
            min_weight,
            typical_weight,
            beyond_any_cut: total_weight + 1,
            is_symmetric: problem.is_symmetric(),
            followers,
        }
    }

    pub fn cell_count(&self) -> usize {
        self.cell_starts.len() - 1
    }

    pub fn net_count(&self) -> usize {
        self.weights.len()
    }

    /// A measure of what one pass over the netlist costs.
    pub fn size(&self) -> usize {
        self.pins.len() + self.cell_count()
    }

    #[inline]
    pub fn pin_range(&self, net: usize) -> Range<usize> {
        self.net_starts[net] as usize..self.net_starts[net + 1] as usize
    }

    #[inline]
    pub fn cells_of(&self, net: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.pins[self.pin_range(net)].iter().map(|&cell| cell as usize)
    }

    #[inline]
    pub fn nets_of(&self, cell: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.incident[self.cell_starts[cell] as usize..self.cell_starts[cell + 1] as usize]
            .iter()
            .map(|&net| net as usize)
    }

    #[inline]
    pub fn load(&self, cell: usize, side: Side) -> u64 {
        self.problem.load(CellId::new(cell), side)
    }

    #[inline]
    pub fn scaled_weight(&self, net: usize) -> i64 {
        (self.weights[net] * self.scale) as i64
    }

    /// The checked solution with these sides, once the folded cells have followed their leaders.
    pub fn solution(&self, mut sides: Vec<Side>) -> Option<Solution> {
        self.followers.iter().rev().for_each(|(cell, leader)| sides[cell.index()] = sides[leader.index()]);
        self.problem.check(Partition::new(sides)).ok()
    }

    /// The target for beating a cut. Rounding up matters for a partition that cuts a folded net.
    pub fn target_below(&self, cut: u64) -> u64 {
        cut.div_ceil(self.unit).min(self.beyond_any_cut)
    }
}
