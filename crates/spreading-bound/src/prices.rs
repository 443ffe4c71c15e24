//! From traffic to lengths.
//!
//! Each split of a net has a *pressure*, which grows while the split carries more than the net's weight and
//! falls while it carries less. The odds that the split is cut are exponential in that pressure plus a
//! multiple of the present overload. The length between two pins is the chance that a cut separates them.
//! So this is an augmented Lagrangian: the lengths tend to the relaxation's fractional cut, and the
//! average flow to one that fits.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use crate::mixture::Favours;
use crate::network::{Net, Network};
use crate::splits::{MAX_PAIRS, MAX_SPLITS, SplitTable, WIDTH, split_vectors};
use crate::sweep::ONE;

/// The odds at a pressure of p are this times eᵖ − 1.
const BASE_ODDS: f32 = 0.01;
/// The highest pressure. A net that is overloaded for good stays there, and is quick to come back.
pub(crate) const MAX_PRESSURE: f32 = 11.0;
const MAX_EXPONENT: f32 = 16.0;
/// The first pressure, and that times the depth on a netlist so deep that it would be out of reach.
const FIRST_PRESSURE: f32 = 0.5;
const FIRST_PRESSURE_DEPTH: f32 = 20.0;
/// One step's overload counts up to this many times the weight. A light net among heavy ones has far more.
const MAX_OVERLOAD: f32 = 30.0;

type Vector = [f32; WIDTH];

/// All that the bound has learnt of a problem apart from its flow. A subproblem's bound rises fastest from
/// the prices of its parent.
#[derive(Clone, Debug)]
pub struct Prices {
    /// A vector for each `WIDTH` simple nets, and then some for each paired net.
    pub(crate) pressures: Vec<Vector>,
    /// The worth to which the flow is scaled, in units of weight.
    pub(crate) strength: f32,
    /// The variance of a step's overload on the nets that matter.
    pub(crate) noise: f32,
    pub(crate) terminals: f32,
    /// The nets on a typical way of a tree.
    pub(crate) hops: f32,
    pub(crate) favours: Favours,
    /// The logarithm of the odds that a unit of worth goes to flow between regions.
    pub(crate) region_odds: f32,
    /// The steps that have gone into them, on this subproblem and its ancestors, and those steps' lanes.
    pub(crate) age: u64,
    pub(crate) lanes: u64,
}

impl Prices {
    pub(crate) fn first(network: &Network, strength: f32, terminals: f32) -> Self {
        let paired = network.nets[network.simple_nets..].iter().map(|net| split_vectors(net.size as usize));
        let pressure = FIRST_PRESSURE.min(FIRST_PRESSURE_DEPTH / network.depth as f32);
        Self {
            pressures: vec![[pressure; WIDTH]; network.simple_nets.div_ceil(WIDTH) + paired.sum::<usize>()],
            strength,
            noise: 1.0,
            terminals,
            hops: network.depth.max(1) as f32,
            region_odds: -1.0,
            favours: Favours::default(),
            age: 0,
            lanes: 0,
        }
    }
}

/// The factors of one repricing.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rates {
    /// From the traffic of the whole flow, and of the last step, to units of weight.
    pub flow_scale: f32,
    pub step_scale: f32,
    /// The pressure that an overload of the whole weight adds for good, and for this step.
    pub lasting: f32,
    pub passing: f32,
    /// The pressure that every split gains besides.
    pub shift: f32,
}

/// Sums over the nets, each with its weight.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sums {
    /// The chances of being cut.
    pub cut: f32,
    /// The variances of those chances, and the same times the square of the step's deviation.
    pub doubt: f32,
    pub noise: f32,
}

impl Sums {
    pub fn join(self, other: Self) -> Self {
        Self { cut: self.cut + other.cut, doubt: self.doubt + other.doubt, noise: self.noise + other.noise }
    }
}

/// The nets that one thread reprices, with their parts of every table.
pub(crate) struct Portion<'a> {
    /// Paired nets, or `None` for simple ones in whole vectors.
    pub nets: Option<&'a [Net]>,
    pub first_slot: usize,
    /// The weight of each net, or 0 if it is not open.
    pub weights: &'a [f32],
    pub chances: &'a mut [f32],
    pub pressures: &'a mut [Vector],
    pub traffic: &'a mut [u64],
    pub lengths: &'a mut [u16],
}

impl Portion<'_> {
    /// Adds the `fresh` traffic of each bundle to the flow, and sets the lengths.
    pub fn reprice(&mut self, fresh: &[&[u64]], rates: Rates) -> Sums {
        dispatch!(Level::new(), simd => match self.nets {
            Some(nets) => self.reprice_paired(simd, nets, fresh, rates),
            None => self.reprice_simple(simd, fresh, rates),
        })
    }

    /// Takes in the fresh traffic of some slots. Gives the flow's traffic there, and the step's less that.
    #[inline(always)]
    fn take_in(
        &mut self,
        first: usize,
        fresh: &[&[u64]],
        rates: Rates,
        flow: &mut [f32],
        deviation: &mut [f32],
    ) {
        let traffic = &mut self.traffic[first..][..flow.len()];
        deviation.fill(0.0);
        for bundle in fresh {
            let added = &bundle[self.first_slot + first..][..flow.len()];
            for ((total, &added), step) in traffic.iter_mut().zip(added).zip(deviation.iter_mut()) {
                *total += added;
                *step += added as i64 as f32;
            }
        }
        for ((flow, step), &total) in flow.iter_mut().zip(deviation).zip(traffic.iter()) {
            *flow = total as i64 as f32 * rates.flow_scale;
            *step = *step * rates.step_scale - *flow;
        }
    }

    #[inline(always)]
    fn reprice_simple<S: Simd>(&mut self, simd: S, fresh: &[&[u64]], rates: Rates) -> Sums {
        let (zero, one) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 1.0));
        let (mut cut, mut doubt, mut noise) = (zero, zero, zero);
        for vector in 0..self.pressures.len() {
            let nets = vector * WIDTH..(vector + 1) * WIDTH;
            let (mut flow, mut deviation) = ([0.0; WIDTH], [0.0; WIDTH]);
            self.take_in(nets.start, fresh, rates, &mut flow, &mut deviation);
            let weights = f32x16::from_slice(simd, &self.weights[nets.clone()]);
            let inverse = one / weights.max(1.0);
            let odds = press(&mut self.pressures[vector], f32x16::load_array(simd, flow) * inverse, rates);
            let uncut = one / (odds + 1.0);
            let chances = odds * uncut;
            let deviation = (f32x16::load_array(simd, deviation) * inverse).abs().min(MAX_OVERLOAD);
            cut += weights * chances;
            doubt += weights * chances * uncut;
            noise += weights * chances * uncut * deviation * deviation;
            chances.store_slice(&mut self.chances[nets.clone()]);
            set_lengths(&mut self.lengths[nets], [chances]);
        }
        Sums { cut: cut.reduce_sum(), doubt: doubt.reduce_sum(), noise: noise.reduce_sum() }
    }

    #[inline(always)]
    fn reprice_paired<S: Simd>(&mut self, simd: S, nets: &[Net], fresh: &[&[u64]], rates: Rates) -> Sums {
        let zero = f32x16::splat(simd, 0.0);
        let (mut sums, mut first_vector) = (Sums::default(), 0);
        let mut odds = [[0.0; WIDTH]; MAX_SPLITS / WIDTH];
        let (mut flow, mut deviation) = ([0.0; MAX_PAIRS], [0.0; MAX_PAIRS]);
        for (index, net) in nets.iter().enumerate() {
            let (table, weight) = (SplitTable::of(net.size as usize), self.weights[index]);
            let (first, pairs) = (net.first_slot as usize - self.first_slot, table.by_pair[0].len());
            let vectors = first_vector..first_vector + table.is_real.len();
            first_vector = vectors.end;
            self.take_in(first, fresh, rates, &mut flow[..pairs], &mut deviation[..pairs]);
            let (flow, lengths) = (&flow[..pairs], &mut self.lengths[first..first + pairs]);
            let pressures = &mut self.pressures[vectors];
            // Most nets have no pressure and are not full. The first split is no real one, and flags that.
            if weight == 0.0 || pressures[0][0] == 0.0 && flow.iter().sum::<f32>() <= weight {
                self.chances[index] = 0.0;
                lengths.fill(1);
                continue;
            }
            let surprise: f32 =
                lengths.iter().zip(&deviation).map(|(&length, step)| f32::from(length) * step).sum();
            let surprise = surprise / (ONE * weight * self.chances[index].max(1.0 / ONE));

            let (mut all_odds, mut highest) = (zero, zero);
            for (vector, pressures) in pressures.iter_mut().enumerate() {
                let mut crossing = zero;
                for (row, &traffic) in table.by_pair[vector].iter().zip(flow) {
                    crossing = f32x16::load_array_ref(simd, row).mul_add(traffic, crossing);
                }
                let is_real = f32x16::load_array_ref(simd, &table.is_real[vector]);
                let own_odds = press(pressures, crossing * (1.0 / weight), rates) * is_real;
                own_odds.store_array(&mut odds[vector]);
                all_odds += own_odds;
                highest = highest.max(f32x16::load_array_ref(simd, pressures) * is_real);
            }
            pressures[0][0] = highest.reduce_max();
            let all_odds = all_odds.reduce_sum();
            let uncut = 1.0 / (1.0 + all_odds);
            let odds = odds.as_flattened();
            match pairs.div_ceil(WIDTH) {
                1 => separate::<S, 1>(simd, table, odds, uncut, lengths),
                2 => separate::<S, 2>(simd, table, odds, uncut, lengths),
                3 => separate::<S, 3>(simd, table, odds, uncut, lengths),
                4 => separate::<S, 4>(simd, table, odds, uncut, lengths),
                _ => separate::<S, { MAX_PAIRS / WIDTH }>(simd, table, odds, uncut, lengths),
            }
            let chance = all_odds * uncut;
            self.chances[index] = chance;
            let doubt = weight * chance * uncut;
            sums = sums.join(Sums {
                cut: weight * chance,
                doubt,
                noise: doubt * surprise.abs().min(MAX_OVERLOAD).powi(2),
            });
        }
        sums
    }
}

/// Sets the length of each pair to the chance of the splits that separate it.
#[inline(always)]
fn separate<S: Simd, const VECTORS: usize>(
    simd: S,
    table: &SplitTable,
    odds: &[f32],
    uncut: f32,
    lengths: &mut [u16],
) {
    let mut separated = [f32x16::splat(simd, 0.0); VECTORS];
    for (rows, &odds) in table.by_split.as_chunks::<VECTORS>().0.iter().zip(odds) {
        for (sum, row) in separated.iter_mut().zip(rows) {
            *sum = f32x16::load_array_ref(simd, row).mul_add(odds * uncut, *sum);
        }
    }
    set_lengths(lengths, separated);
}

/// Updates the pressures of splits whose traffic is `fill` times their weight, and gives their odds.
#[inline(always)]
fn press<S: Simd>(pressures: &mut Vector, fill: f32x16<S>, rates: Rates) -> f32x16<S> {
    let overload = (fill - 1.0).min(MAX_OVERLOAD);
    let lasting = overload
        .mul_add(rates.lasting, f32x16::load_array_ref(fill.simd, pressures) + rates.shift)
        .max(0.0)
        .min(MAX_PRESSURE);
    lasting.store_array(pressures);
    (exp(overload.mul_add(rates.passing, lasting).max(0.0).min(MAX_EXPONENT)) - 1.0) * BASE_ODDS
}

/// Good to three digits from 0 to 16, and exact at 0: a short series at a 64th, squared six times.
#[inline(always)]
fn exp<S: Simd>(exponent: f32x16<S>) -> f32x16<S> {
    let small = exponent * (1.0 / 64.0);
    let mut power = small.mul_add(1.0 / 6.0, 0.5).mul_add(small, 1.0).mul_add(small, 1.0);
    for _ in 0..6 {
        power *= power;
    }
    power
}

/// No length is 0, so that paths have no circles.
#[inline(always)]
fn set_lengths<S: Simd, const VECTORS: usize>(lengths: &mut [u16], chances: [f32x16<S>; VECTORS]) {
    let mut whole = [[0; WIDTH]; VECTORS];
    for (whole, chances) in whole.iter_mut().zip(chances) {
        chances.mul_add(ONE, 1.0).to_int::<fearless_simd::i32x16<S>>().store_array(whole);
    }
    for (length, &whole) in lengths.iter_mut().zip(whole.as_flattened()) {
        *length = (whole as u16).max(1);
    }
}

/// The tables that repricing fills, for all the nets.
pub(crate) struct Tables {
    /// By the net's number, after padding the simple nets to whole vectors.
    pub weights: Vec<f32>,
    pub chances: Vec<f32>,
    pub traffic: Vec<u64>,
    pub lengths: Vec<u16>,
}

impl Tables {
    pub fn new(network: &Network) -> Self {
        let places = Self::place(network, network.nets.len());
        Self {
            weights: vec![0.0; places],
            chances: vec![0.0; places],
            traffic: vec![0; network.slots],
            lengths: vec![1; network.slots],
        }
    }

    /// The place of a net's weight and chance.
    pub fn place(network: &Network, net: usize) -> usize {
        match net.checked_sub(network.simple_nets) {
            Some(paired) => network.simple_nets.next_multiple_of(WIDTH) + paired,
            None => net,
        }
    }

    /// Cuts the tables into up to `count` portions of simple nets, and as many of paired ones.
    pub fn portions<'a>(
        &'a mut self,
        network: &'a Network,
        prices: &'a mut Prices,
        count: usize,
    ) -> Vec<Portion<'a>> {
        let mut rest = Portion {
            nets: None,
            first_slot: 0,
            weights: &self.weights,
            chances: &mut self.chances,
            pressures: &mut prices.pressures,
            traffic: &mut self.traffic,
            lengths: &mut self.lengths,
        };
        let mut portions = Vec::new();
        let simple = network.simple_nets.div_ceil(WIDTH);
        for part in 0..count {
            let vectors = simple * (part + 1) / count - simple * part / count;
            portions.push(rest.split_off(None, vectors * WIDTH, vectors * WIDTH, vectors));
        }
        let paired = &network.nets[network.simple_nets..];
        for nets in paired.chunks(paired.len().div_ceil(count).max(1)) {
            let slots = network.slots_of(&nets[nets.len() - 1]).end - rest.first_slot;
            let vectors = nets.iter().map(|net| split_vectors(net.size as usize)).sum();
            portions.push(rest.split_off(Some(nets), nets.len(), slots, vectors));
        }
        portions
    }
}

impl<'a> Portion<'a> {
    fn split_off(&mut self, nets: Option<&'a [Net]>, places: usize, slots: usize, vectors: usize) -> Self {
        self.first_slot += slots;
        Portion {
            nets,
            first_slot: self.first_slot - slots,
            weights: self.weights.split_off(..places).unwrap_or_default(),
            chances: self.chances.split_off_mut(..places).unwrap_or_default(),
            pressures: self.pressures.split_off_mut(..vectors).unwrap_or_default(),
            traffic: self.traffic.split_off_mut(..slots).unwrap_or_default(),
            lengths: self.lengths.split_off_mut(..slots).unwrap_or_default(),
        }
    }
}
