//! The problem as the bound sees it: renumbered for the cache, and laid out for sweeps over its nets.
//!
//! Traffic and lengths live in *slots*. A net of two pins, or of many, has one. A net in between is
//! *paired*: it has a slot for each pair of pins, as a cut separates only some of them.

pub(crate) mod codes;

use std::ops::Range;
use std::sync::OnceLock;

use certificate::{SegmentWriter, Spread};
use hypergraph::{CellId, Hypergraph, NetId, PerCell, PerNet, Problem, Side, Stop, parts};
use num_integer::gcd;

use self::codes::Codes;
use crate::loads::{Loads, Source};
use crate::mixes::Mix;
use crate::splits::{MAX_PAIRED_PINS, WIDTH, pair_count, pair_index};

/// A tree has at most this many roots. Its worth is found by trying their sides.
const MAX_ROOTS: usize = 8;
/// Nets are paired up to the size at which that costs this many splits per pin of the netlist, or this
/// many in all. Larger paired nets make a stronger bound, and each step slower.
const SPLITS_PER_PIN: usize = 1;
const FREE_SPLITS: usize = 120_000;
/// Within a level of the search from the centre, this many nets at a time are sorted by size. More makes
/// longer runs, and less use of the cache.
const BLOCK_NETS: usize = 1024;
const NEVER_STOPPED: &str = "no one else holds the stop";

/// A bundle as a certificate has it.
pub(crate) type Witness = std::sync::Arc<[u8]>;

/// Nets of one size that follow each other in a sweep, and in every table.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    pub size: usize,
    pub count: usize,
    pub first_pin: usize,
    pub first_slot: usize,
    pub first_arc: usize,
}

/// A way into a cell: the cell at its other end, and the slot that it loads.
#[derive(Clone, Copy, Default)]
pub(crate) struct Arc {
    pub from: u32,
    pub slot: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Net {
    pub id: NetId,
    /// In units of all weights' greatest common divisor.
    pub weight: u64,
    pub size: u32,
    pub first_pin: u32,
    pub first_slot: u32,
    pub first_arc: u32,
}

/// A problem, laid out for the bound. Any number of [`Spreading`](crate::Spreading)s can share one.
pub struct Network {
    pub(crate) problem: Problem,
    /// The problem's cell for each of ours, and ours for each of the problem's.
    pub(crate) cells: Vec<CellId>,
    pub(crate) numbers: PerCell<u32>,
    /// The loads that trees can carry. A problem of two sides has one.
    pub(crate) loads: Vec<Loads>,
    /// The nets of one slot come first, and each has the slot of its own number.
    pub(crate) nets: Vec<Net>,
    pub(crate) simple_nets: usize,
    pub(crate) pair_limit: usize,
    pub(crate) most_roots: usize,
    /// Whether the problem is to split in two.
    pub(crate) has_sides: bool,
    pub(crate) pins: Vec<u32>,
    pub(crate) runs: Vec<Run>,
    /// The last are the hops, one from each cell: placed cells of one side reach each other for free.
    pub(crate) arcs: Vec<Arc>,
    /// The last slot takes the traffic of the hops, and belongs to no net.
    pub(crate) slots: usize,
    /// What a weight of 1 is to the caller.
    pub(crate) unit: u64,
    pub(crate) total_weight: u64,
    /// The most nets between the centre and a cell.
    pub(crate) depth: u32,
    codes: OnceLock<Codes>,
}

/// A flow's traffic and worth times `numerator / denominator` are in units of weight.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Factor {
    pub numerator: u64,
    pub denominator: u64,
}

impl Network {
    /// Lays the problem out, in time and memory linear in its pins.
    pub fn new(problem: &Problem) -> Self {
        Self::with_weights(problem, &merged_weights(problem.graph()))
    }

    /// The same, unless `stop` is due before it is done. A million cells take about a second.
    pub fn new_until(problem: &Problem, stop: &Stop) -> Option<Self> {
        Self::laid_out(problem, &merged_weights(problem.graph()), MAX_PAIRED_PINS, stop)
    }

    /// For any number of parts. The bound is on the weight of the cut nets, and so holds for either objective. In
    /// more than two parts, it knows only the largest capacity, and no fixed cell.
    pub fn for_parts(problem: &parts::Problem) -> Self {
        Self::for_parts_until(problem, &Stop::new()).expect(NEVER_STOPPED)
    }

    /// The same, unless `stop` is due before it is done.
    pub fn for_parts_until(problem: &parts::Problem, stop: &Stop) -> Option<Self> {
        let weights = merged_weights(problem.graph());
        let mut network = if problem.part_count() == 2 {
            let side = |cell| Side::from_index(problem.fixed(cell)?.index());
            let sides = problem.two_way().clone().with_fixed(problem.graph().cells().map(side).collect());
            Self::laid_out(&sides.expect("there is an entry for each cell"), &weights, MAX_PAIRED_PINS, stop)?
        } else {
            // A net's worst split, and the overflow of several roots, both count on two sides.
            Self { most_roots: 1, ..Self::laid_out(problem.two_way(), &weights, 2, stop)? }
        };
        if problem.part_count() == 2 || problem.resource_count() > 1 {
            let mixes = Mix::all_of(problem).into_iter();
            network.loads = mixes.map(|mix| Loads::of_mix(problem, &network.cells, mix)).collect();
        }
        Some(Self { has_sides: false, ..network })
    }

    /// As [`new`](Self::new), with other net weights, such as a presolve's. A net of weight 0 is left out.
    pub fn with_weights(problem: &Problem, weights: &PerNet<u64>) -> Self {
        Self::laid_out(problem, weights, MAX_PAIRED_PINS, &Stop::new()).expect(NEVER_STOPPED)
    }

    fn laid_out(
        problem: &Problem,
        weights: &PerNet<u64>,
        most_paired_pins: usize,
        stop: &Stop,
    ) -> Option<Self> {
        if stop.is_due() {
            return None;
        }
        let graph = problem.graph();
        let is_kept = |net: NetId| weights[net] > 0 && graph.pins(net).len() > 1;
        let kept = graph.nets().filter(|&net| is_kept(net));
        let unit = kept.clone().fold(0, |unit, net| gcd(unit, weights[net])).max(1);
        let order = Order::of(graph, is_kept);
        if stop.is_due() {
            return None;
        }
        let pair_limit = pair_limit(kept.clone().map(|net| graph.pins(net).len())).min(most_paired_pins);
        let is_simple = |net: NetId| !(3..=pair_limit).contains(&graph.pins(net).len());
        let simple_nets = kept.clone().filter(|&net| is_simple(net)).count();
        let mut network = Self {
            problem: problem.clone(),
            loads: vec![Loads::new(problem, &order.cells)],
            cells: order.cells,
            numbers: order.numbers,
            nets: Vec::new(),
            simple_nets,
            pair_limit,
            most_roots: MAX_ROOTS,
            has_sides: true,
            pins: Vec::new(),
            runs: Vec::new(),
            arcs: Vec::new(),
            slots: simple_nets.next_multiple_of(WIDTH),
            unit,
            total_weight: kept.map(|net| weights[net] / unit).sum(),
            depth: order.depth,
            codes: OnceLock::new(),
        };
        let mut paired = Vec::new();
        for &id in &order.nets {
            let size = graph.pins(id).len();
            let first_slot = if is_simple(id) { network.nets.len() } else { network.slots };
            let net = network.lay_out(id, weights[id] / unit, first_slot);
            if is_simple(id) {
                network.nets.push(net);
            } else {
                network.slots += pair_count(size);
                paired.push(net);
            }
        }
        network.nets.append(&mut paired);
        let spare_slot = network.slots as u32;
        network.arcs.extend((0..network.cells.len() as u32).map(|from| Arc { from, slot: spare_slot }));
        network.slots += 1;
        (!stop.is_due()).then_some(network)
    }

    /// Whether it was made for this problem.
    pub fn is_of(&self, problem: &Problem) -> bool {
        self.problem == *problem && matches!(self.loads[0].source, Source::Sides(_))
    }

    /// Adds a net's pins and arcs at the end of the sweep.
    fn lay_out(&mut self, id: NetId, weight: u64, first_slot: usize) -> Net {
        let (first_pin, first_arc) = (self.pins.len(), self.arcs.len());
        self.pins.extend(self.problem.graph().pins(id).iter().map(|&cell| self.numbers[cell]));
        let pins = &self.pins[first_pin..];
        let size = pins.len();
        if size <= self.pair_limit {
            for to in 0..size {
                let arc =
                    |from: usize| Arc { from: pins[from], slot: (first_slot + pair_index(to, from)) as u32 };
                self.arcs.extend((0..size).filter(|&from| from != to).map(arc));
            }
        } else {
            self.arcs.extend(pins.iter().map(|&from| Arc { from, slot: first_slot as u32 }));
        }
        match self.runs.last_mut() {
            Some(run) if run.size == size => run.count += 1,
            _ => self.runs.push(Run { size, count: 1, first_pin, first_slot, first_arc }),
        }
        let [size, first_pin, first_slot, first_arc] =
            [size, first_pin, first_slot, first_arc].map(|value| value as u32);
        Net { id, weight, size, first_pin, first_slot, first_arc }
    }

    pub(crate) fn degree(&self, cell: u32) -> usize {
        self.problem.graph().nets_of(self.cells[cell as usize]).len()
    }

    pub(crate) fn pins_of(&self, net: &Net) -> &[u32] {
        &self.pins[net.first_pin as usize..][..net.size as usize]
    }

    pub(crate) fn slots_of(&self, net: &Net) -> Range<usize> {
        let (first, size) = (net.first_slot as usize, net.size as usize);
        first..first + if size <= self.pair_limit { pair_count(size) } else { 1 }
    }

    /// The arc of a net into its pin at `to`, from that at `from`.
    pub(crate) fn arc_between(&self, net: &Net, to: usize, from: usize) -> u32 {
        let size = net.size as usize;
        net.first_arc + if size <= self.pair_limit { paired_arc(size, to, from) } else { from as u32 }
    }

    /// How a checker is to read a flow's bundles.
    pub(crate) fn spread(&self, factor: Factor) -> Spread {
        let spread = Spread::new(self.pair_limit, [factor.numerator, factor.denominator]);
        match &self.loads[0].source {
            Source::Sides(knapsack) => spread.loads(knapsack.factors, knapsack.divisor),
            Source::Resources(_) => spread,
        }
    }

    /// Adds the leaf for a flow's bundles, each with the number of the loads that it carries.
    pub(crate) fn write_leaf(
        &self,
        factor: Factor,
        bundles: &[(usize, Witness)],
        segment: &mut SegmentWriter,
    ) {
        let mut mixes = Vec::new();
        for (number, loads) in self.loads.iter().enumerate() {
            let own: Vec<&[u8]> =
                bundles.iter().filter(|bundle| bundle.0 == number).map(|bundle| &bundle.1[..]).collect();
            match &loads.source {
                Source::Sides(_) => return segment.spread_leaf(&self.spread(factor), &own),
                Source::Resources(Mix { weights, divisor, .. }) => {
                    mixes.push(certificate::Mix { weights, divisor: *divisor, bundles: own });
                }
            }
        }
        segment.mixes_leaf(&self.spread(factor), &mixes);
    }

    pub(crate) fn first_hop(&self) -> u32 {
        (self.arcs.len() - self.cells.len()) as u32
    }

    pub(crate) fn codes(&self) -> &Codes {
        self.codes.get_or_init(|| Codes::new(self))
    }
}

/// The place of an arc among those of a net that has one for each ordered pair of pins.
#[inline(always)]
pub(crate) fn paired_arc(size: usize, to: usize, from: usize) -> u32 {
    (to * (size - 1) + from - usize::from(from > to)) as u32
}

fn merged_weights(graph: &Hypergraph) -> PerNet<u64> {
    let mut weights: PerNet<u64> = graph.nets().map(|net| graph.weight(net)).collect();
    graph.merge_twins(&mut weights, |_| true);
    weights
}

fn pair_limit(sizes: impl Iterator<Item = usize>) -> usize {
    let (mut counts, mut pins) = ([0; MAX_PAIRED_PINS + 1], 0);
    for size in sizes {
        pins += size;
        if let Some(count) = counts.get_mut(size) {
            *count += 1;
        }
    }
    let splits =
        |limit: usize| (3..=limit).map(|size| counts[size] * WIDTH.max(1 << (size - 1))).sum::<usize>();
    (4..=MAX_PAIRED_PINS).rfind(|&limit| splits(limit) <= FREE_SPLITS.max(SPLITS_PER_PIN * pins)).unwrap_or(3)
}

/// Cells and nets as a breadth-first search from the best connected cell meets them. A shortest path
/// mostly runs towards that centre and then away from it, so few sweeps in this order find it.
struct Order {
    cells: Vec<CellId>,
    numbers: PerCell<u32>,
    nets: Vec<NetId>,
    depth: u32,
}

impl Order {
    fn of(graph: &Hypergraph, is_kept: impl Fn(NetId) -> bool) -> Self {
        const UNSEEN: u32 = u32::MAX;
        let mut numbers = PerCell::filled(graph, UNSEEN);
        let mut is_open: PerNet<bool> = graph.nets().map(is_kept).collect();
        let (mut cells, mut levels) = (Vec::new(), Vec::new());
        let mut keyed_nets = Vec::new();
        let centre = graph.cells().max_by_key(|&cell| graph.nets_of(cell).len());
        for start in centre.into_iter().chain(graph.cells()) {
            if numbers[start] != UNSEEN {
                continue;
            }
            let mut next = cells.len();
            numbers[start] = next as u32;
            cells.push(start);
            levels.push(0);
            while let Some(&cell) = cells.get(next) {
                for &net in graph.nets_of(cell) {
                    if !std::mem::take(&mut is_open[net]) {
                        continue;
                    }
                    keyed_nets
                        .push(((levels[next], keyed_nets.len() / BLOCK_NETS, graph.pins(net).len()), net));
                    for &other in graph.pins(net) {
                        if numbers[other] == UNSEEN {
                            numbers[other] = cells.len() as u32;
                            cells.push(other);
                            levels.push(levels[next] + 1);
                        }
                    }
                }
                next += 1;
            }
        }
        keyed_nets.sort_by_key(|&(key, _)| key);
        let nets = keyed_nets.into_iter().map(|(_, net)| net).collect();
        Self { cells, numbers, nets, depth: levels.into_iter().max().unwrap_or(0) }
    }
}
