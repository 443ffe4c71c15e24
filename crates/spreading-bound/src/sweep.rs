//! Shortest paths from many roots at once, one in each lane of a vector.
//!
//! A priority queue cannot be shared between lanes, so this is Bellman–Ford: sweeps over the nets, back
//! and forth. About six get close enough. The paths need not be shortest, only free of circles, and they
//! are: every length is above 0, so a cell's way back always leads to a cell that is nearer.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u16x32, u32x16};
use hypergraph::Stop;
use prefetch_index::prefetch_index;

use crate::network::{Network, Run, paired_arc};
use crate::splits::{pair_count, pair_index};

pub(crate) const LANES: usize = 32;
/// The length of a net that is sure to be cut. Eight of them are out of reach.
pub(crate) const ONE: f32 = 8192.0;
pub(crate) const UNREACHED: u16 = u16::MAX;
/// Sweeps end when one shortens the average path by less than this. Less costs sweeps, and more detours.
const SETTLED: f32 = 0.05 * ONE;
const MAX_SWEEPS: usize = 100;
/// The cells whose distances tell whether the sweeps have settled.
const PROBES: usize = 64;
/// From this many cells, the tables outgrow the cache. Those of the pin this far ahead are then asked for early.
const UNCACHED_CELLS: usize = 16_000;
const AHEAD: usize = 128;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Distances(pub [u16; LANES]);

/// For each lane, the arc by which a cell was reached.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Arcs([[u32; LANES / 2]; 2]);

impl Arcs {
    #[inline(always)]
    pub fn of(&self, lane: usize) -> u32 {
        self.0.as_flattened()[lane % LANES]
    }
}

/// What the sweeps run on.
#[derive(Clone, Copy)]
pub(crate) struct Map<'a> {
    pub network: &'a Network,
    pub lengths: &'a [u16],
    pub placed: &'a [Vec<u32>; 2],
}

pub(crate) struct Paths {
    pub distances: Vec<Distances>,
    pub arcs: Vec<Arcs>,
    /// What each lane pays for a net besides its length. Without that, a path makes any detour to save a little,
    /// and all the paths crowd onto the same few nets.
    pub tolls: Distances,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Outwards,
    Inwards,
}

impl Direction {
    #[inline(always)]
    fn nth(self, step: usize, count: usize) -> usize {
        if self == Direction::Outwards { step } else { count - 1 - step }
    }
}

impl Paths {
    pub fn new(cells: usize) -> Self {
        Self {
            distances: vec![Distances([UNREACHED; LANES]); cells],
            arcs: vec![Arcs::default(); cells],
            tolls: Distances([0; LANES]),
        }
    }

    pub fn clear(&mut self) {
        self.distances.fill(Distances([UNREACHED; LANES]));
    }

    pub fn add_root(&mut self, cell: u32, lane: usize) {
        self.distances[cell as usize].0[lane] = 0;
    }

    /// Finds the paths from the roots, and returns the sweeps that took, or `None` if it was stopped.
    pub fn find(&mut self, map: Map<'_>, stop: &Stop) -> Option<usize> {
        let level = Level::new();
        let direction =
            |sweeps: usize| if sweeps.is_multiple_of(2) { Direction::Inwards } else { Direction::Outwards };
        let (mut sweeps, mut before) = (0, f32::MAX);
        loop {
            dispatch!(level, simd => Sweep::<_, false>::new(simd, map, self).run(direction(sweeps)));
            sweeps += 1;
            let now = self.mean_distance();
            if stop.is_due() {
                return None;
            } else if sweeps > 1 && before - now <= SETTLED || sweeps == MAX_SWEEPS {
                break;
            }
            before = now;
        }
        dispatch!(level, simd => Sweep::<_, true>::new(simd, map, self).run(direction(sweeps)));
        Some(sweeps + 1)
    }

    fn mean_distance(&self) -> f32 {
        let probes = self.distances.iter().step_by(self.distances.len().div_ceil(PROBES).max(1));
        let sum: u32 = probes.clone().flat_map(|cell| cell.0).map(u32::from).sum();
        sum as f32 / (probes.count() * LANES).max(1) as f32
    }
}

/// One pass over the nets. Only the last `TRACKS` the arcs, which triples the memory that a pass touches.
struct Sweep<'a, S: Simd, const TRACKS: bool> {
    simd: S,
    map: Map<'a>,
    distances: &'a mut [Distances],
    arcs: &'a mut [Arcs],
    tolls: u16x32<S>,
}

impl<'a, S: Simd, const TRACKS: bool> Sweep<'a, S, TRACKS> {
    #[inline(always)]
    fn new(simd: S, map: Map<'a>, paths: &'a mut Paths) -> Self {
        let tolls = u16x32::load_array_ref(simd, &paths.tolls.0);
        Self { simd, map, distances: &mut paths.distances, arcs: &mut paths.arcs, tolls }
    }

    #[inline(always)]
    fn run(mut self, direction: Direction) {
        let network = self.map.network;
        self.hop();
        for step in 0..network.runs.len() {
            let run = &network.runs[direction.nth(step, network.runs.len())];
            match if run.size <= network.pair_limit { run.size } else { 0 } {
                2 => self.small_nets::<2>(run, direction),
                3 => self.small_nets::<3>(run, direction),
                4 => self.small_nets::<4>(run, direction),
                5 => self.small_nets::<5>(run, direction),
                6 => self.small_nets::<6>(run, direction),
                7 => self.small_nets::<7>(run, direction),
                8 => self.small_nets::<8>(run, direction),
                9 => self.small_nets::<9>(run, direction),
                10 => self.small_nets::<10>(run, direction),
                11 => self.small_nets::<11>(run, direction),
                12 => self.small_nets::<12>(run, direction),
                _ => self.large_nets(run, direction),
            }
        }
    }

    /// Nets with a length for each pair of pins. Plain ranges unroll where iterator adapters do not.
    #[allow(clippy::needless_range_loop)]
    #[inline(always)]
    fn small_nets<const SIZE: usize>(&mut self, run: &Run, direction: Direction) {
        let (simd, pairs) = (self.simd, pair_count(SIZE));
        let nets = &self.map.network.pins[run.first_pin..].as_chunks::<SIZE>().0[..run.count];
        for step in 0..run.count {
            let net = direction.nth(step, run.count);
            self.fetch_ahead(run.first_pin + net * SIZE, SIZE, direction);
            let lengths = &self.map.lengths[run.first_slot + net * pairs..][..pairs];
            let first_arc = (run.first_arc + net * 2 * pairs) as u32;
            let mut before = [u16x32::splat(simd, 0); SIZE];
            for pin in 0..SIZE {
                before[pin] = self.load(nets[net][pin]);
            }
            for to in 0..SIZE {
                let cell = nets[net][to];
                let mut best = before[to];
                let mut arcs = self.load_arcs(cell);
                for from in 0..SIZE {
                    if from != to {
                        let offer = before[from]
                            .saturating_add(self.tolls)
                            .saturating_add(lengths[pair_index(to, from)]);
                        let arc = u32x16::splat(simd, first_arc + paired_arc(SIZE, to, from));
                        Self::keep_nearer(&mut best, &mut arcs, offer, [arc; 2]);
                    }
                }
                self.store(cell, best, arcs);
            }
        }
    }

    #[inline(always)]
    fn large_nets(&mut self, run: &Run, direction: Direction) {
        for step in 0..run.count {
            let net = direction.nth(step, run.count);
            self.fetch_ahead(run.first_pin + net * run.size, run.size, direction);
            let pins = &self.map.network.pins[run.first_pin + net * run.size..][..run.size];
            let first_arc = (run.first_arc + net * run.size) as u32;
            let length = self.tolls.saturating_add(self.map.lengths[run.first_slot + net]);
            self.join(pins, length, |at, _| first_arc + at);
        }
    }

    /// Asks memory for the cells of as many pins as a net has, a little further along the sweep.
    #[inline(always)]
    fn fetch_ahead(&self, first_pin: usize, size: usize, direction: Direction) {
        if self.distances.len() < UNCACHED_CELLS {
            return;
        }
        let first = if direction == Direction::Outwards {
            first_pin + AHEAD
        } else {
            first_pin.saturating_sub(AHEAD)
        };
        let Some(cells) = self.map.network.pins.get(first..first + size) else { return };
        for &cell in cells {
            prefetch_index(&*self.distances, cell as usize);
            if TRACKS {
                let Arcs(halves) = &self.arcs[cell as usize];
                prefetch_index(halves, 0);
                prefetch_index(halves, 1);
            }
        }
    }

    #[inline(always)]
    fn hop(&mut self) {
        let first_hop = self.map.network.first_hop();
        for cells in self.map.placed {
            self.join(cells, u16x32::splat(self.simd, 1), |_, cell| first_hop + cell);
        }
    }

    /// Offers each of `cells` the way from the nearest of them. `arc_from` takes its place and its number.
    #[inline(always)]
    fn join(&mut self, cells: &[u32], length: u16x32<S>, arc_from: impl Fn(u32, u32) -> u32) {
        let mut nearest = u16x32::splat(self.simd, UNREACHED);
        let mut entry = [u32x16::splat(self.simd, 0); 2];
        for (at, &cell) in cells.iter().enumerate() {
            let arc = u32x16::splat(self.simd, arc_from(at as u32, cell));
            Self::keep_nearer(&mut nearest, &mut entry, self.load(cell), [arc; 2]);
        }
        let offer = nearest.saturating_add(length);
        for &cell in cells {
            let (mut best, mut arcs) = (self.load(cell), self.load_arcs(cell));
            Self::keep_nearer(&mut best, &mut arcs, offer, entry);
            self.store(cell, best, arcs);
        }
    }

    /// A tie takes the new arc, so that the tracking sweep gives one to every cell that earlier ones reached.
    #[inline(always)]
    fn keep_nearer(
        best: &mut u16x32<S>,
        arcs: &mut [u32x16<S>; 2],
        offer: u16x32<S>,
        offered: [u32x16<S>; 2],
    ) {
        if TRACKS {
            let (low, high) = offer.simd_le(*best).widen();
            *arcs = [low.select(offered[0], arcs[0]), high.select(offered[1], arcs[1])];
        }
        *best = best.min(offer);
    }

    #[inline(always)]
    fn load(&self, cell: u32) -> u16x32<S> {
        u16x32::load_array_ref(self.simd, &self.distances[cell as usize].0)
    }

    #[inline(always)]
    fn load_arcs(&self, cell: u32) -> [u32x16<S>; 2] {
        if !TRACKS {
            return [u32x16::splat(self.simd, 0); 2];
        }
        let Arcs([low, high]) = &self.arcs[cell as usize];
        [u32x16::load_array_ref(self.simd, low), u32x16::load_array_ref(self.simd, high)]
    }

    #[inline(always)]
    fn store(&mut self, cell: u32, distances: u16x32<S>, arcs: [u32x16<S>; 2]) {
        self.distances[cell as usize].0 = distances.to_array();
        if TRACKS {
            self.arcs[cell as usize] = Arcs([arcs[0].to_array(), arcs[1].to_array()]);
        }
    }
}
