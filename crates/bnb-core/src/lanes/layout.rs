//! The instance as the lanes see it: nets in runs of one size, and amounts that fit 32 bits.

use std::ops::Range;

use hypergraph::{NetId, PerNet, Side};

use super::capacity::Capacity;
use crate::model::instance::{Instance, load_divisor};

/// No net's pins together, and no cell's nets together, hold more than this. Nor does a cell's demand.
pub(super) const MAX_AMOUNT: i32 = 1 << 29;
/// The amount of a typical net, unless that is too much for the heaviest. Below the least, rounding costs too much.
const TYPICAL_AMOUNT: (u64, u64) = (1 << 14, 1 << 20);
/// Loads are divided down to this total. More would make the steps between whole prices too large.
const TOTAL_LOAD: u64 = 1 << 17;
/// The cells that set the price.
pub(super) const SAMPLE: usize = 128;
/// 2³² over the golden ratio.
const SCATTER: u32 = 2_654_435_769;
/// Nets up to this size are balanced exactly.
pub(super) const SMALL_NET: usize = 10;

#[derive(Clone, Copy)]
pub(super) struct Net {
    pub id: NetId,
    first_pin: u32,
    size: u32,
    pub capacity: Capacity,
    /// Whether two of its cells have another net.
    pub leads_on: bool,
}

impl Net {
    #[inline(always)]
    pub fn pins(&self) -> Range<usize> {
        self.first_pin as usize..(self.first_pin + self.size) as usize
    }

    #[inline(always)]
    pub fn size(&self) -> usize {
        self.size as usize
    }
}

pub(crate) struct Layout {
    /// The nets with a weight, smallest first.
    pub(super) nets: Vec<Net>,
    /// Where each of those is.
    places: PerNet<u32>,
    /// For each size up to [`SMALL_NET`], where the larger nets start.
    pub(super) larger_than: [usize; SMALL_NET + 1],
    /// The cell of each pin.
    pub(super) pins: Vec<u32>,
    /// The amount of a weight of 1. It is a power of two, so a witness can drop digits by a shift.
    pub(super) scale: u64,
    pub(super) load_divisor: u64,
    /// Each cell's divided load on each side.
    pub(super) loads: Vec<[i32; 2]>,
    /// For each side, its divided capacity, and by how much all the loads together are over that.
    pub(super) capacities: [i64; 2],
    pub(super) overflow: [i64; 2],

    pub(super) max_price: i32,
    /// Cells drawn in proportion to their loads, each with the share of each side's load that it stands for.
    pub(super) sample: Vec<(u32, [f32; 2])>,
    /// A potential that no free cell reaches.
    pub(super) placed_potential: f32,
}

impl Layout {
    /// `None` if the weights are too far apart for 32 bits.
    pub fn new(instance: &Instance<'_>) -> Option<Self> {
        let graph = instance.graph();
        let weight = |net: NetId| instance.weights[net].0;
        let of_cells =
            graph.cells().map(|cell| instance.nets_of(cell).iter().map(|&net| weight(net)).sum::<u64>());
        let heaviest_cell = of_cells.max()?;
        let of_nets = graph.nets().map(|net| weight(net).saturating_mul(instance.cells_of(net).len() as u64));
        let most = of_nets.fold(heaviest_cell, u64::max).max(1);
        let typical = instance.profile.typical.0;
        let scale = 1 << (MAX_AMOUNT as u64 / most).min(TYPICAL_AMOUNT.1 / typical).checked_ilog2()?;
        if scale * typical < TYPICAL_AMOUNT.0 {
            return None;
        }

        let mut ids: Vec<NetId> = graph.nets().filter(|&net| weight(net) > 0).collect();
        // Nets that follow each other had best share no cell, so that the processor can overlap them.
        ids.sort_by_key(|&net| (instance.cells_of(net).len(), (net.index() as u32).wrapping_mul(SCATTER)));
        let (mut nets, mut pins, mut places) = (Vec::new(), Vec::new(), PerNet::filled(graph, 0));
        for id in ids {
            let cells = instance.cells_of(id);
            places[id] = nets.len() as u32;
            nets.push(Net {
                id,
                first_pin: pins.len() as u32,
                size: cells.len() as u32,
                capacity: Capacity::at_most(i32::try_from(weight(id) * scale).ok()?),
                leads_on: cells.iter().filter(|&&cell| instance.nets_of(cell).len() > 1).count() >= 2,
            });
            pins.extend(cells.iter().map(|cell| cell.index() as u32));
        }

        let problem = instance.problem;
        let load_divisor = load_divisor(problem, TOTAL_LOAD);
        let loads: Vec<[i32; 2]> = graph
            .cells()
            .map(|cell| Side::BOTH.map(|side| (problem.load(cell, side) / load_divisor) as i32))
            .collect();
        let total_loads = [0, 1].map(|side| loads.iter().map(|load| i64::from(load[side])).sum::<i64>());
        let capacities =
            Side::BOTH.map(|side| (problem.capacity(side) / load_divisor).min(TOTAL_LOAD) as i64);
        Some(Self {
            larger_than: std::array::from_fn(|size| nets.partition_point(|net| net.size() <= size)),
            nets,
            places,
            pins,
            scale,
            load_divisor,
            capacities,
            overflow: [0, 1].map(|side| total_loads[side] - capacities[side]),
            max_price: MAX_AMOUNT / loads.as_flattened().iter().copied().fold(1, i32::max),
            sample: sample(&loads, total_loads),
            loads,
            placed_potential: (4 * heaviest_cell * scale) as f32,
        })
    }

    #[inline]
    pub(super) fn place(&self, net: NetId) -> usize {
        self.places[net] as usize
    }
}

/// Up to [`SAMPLE`] cells at even steps through the loads, each with the loads since the one before.
fn sample(loads: &[[i32; 2]], totals: [i64; 2]) -> Vec<(u32, [f32; 2])> {
    let (total, mut passed) = ((totals[0] + totals[1]).max(1), 0);
    let (mut sample, mut gathered) = (Vec::new(), [0.0; 2]);
    for (cell, load) in (0..).zip(loads) {
        let steps_before = passed * SAMPLE as i64 / total;
        passed += i64::from(load[0] + load[1]);
        gathered = [0, 1].map(|side| gathered[side] + load[side] as f32);
        if passed * SAMPLE as i64 / total > steps_before {
            sample.push((cell, std::mem::take(&mut gathered)));
        }
    }
    sample
}
