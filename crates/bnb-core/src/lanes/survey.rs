//! What the potentials say about an open node: how high its bound could go, and what to branch on.
//!
//! A cell whose potential is well off the price *leans* to a side, and counts as placed there. The scores
//! are those of [`crate::branching`], for every lane at once. A flag is a float of 0 or 1.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;
use hypergraph::{CellId, NetId, Side};

use super::diffusion::Flows;
use super::layout::Layout;
use super::vectors::Floats;
use crate::bound::{Line, Peak, Pricing};
use crate::branching::{CLOSING, CROSSING, Candidates, DEAD_END, Recounter, TOUCHING};
use crate::model::instance::Instance;
use crate::model::state::State;

/// The nets are dealt into this many heaps, and the best of each may be recounted.
const HEAPS: usize = 8;

#[derive(Clone, Copy, Default)]
struct NetScores {
    /// What it adds if a cell of it goes to side 0, and to side 1.
    worth: [Floats; 2],
    /// How much what it gains on each side counts in its score.
    factors: [Floats; 2],
    /// Its cells that do not lean.
    free_pins: Floats,
}

/// The highest score so far, and the number of what has it.
#[derive(Clone, Copy, Default)]
struct Best {
    score: Floats,
    number: Floats,
}

impl Best {
    #[inline(always)]
    fn offer<S: Simd>(&mut self, score: f32x16<S>, number: usize) {
        let (simd, best) = (score.simd, self.score.get(score.simd));
        self.number
            .set(score.simd_gt(best).select(f32x16::splat(simd, number as f32), self.number.get(simd)));
        self.score.set(score.max(best));
    }

    fn of(&self, lane: usize) -> (f32, usize) {
        (self.score.0[lane], self.number.0[lane] as usize)
    }
}

pub(super) struct Survey {
    /// For each cell, 1 or −1 if it leans to side 0 or to side 1, and 0 if it does not.
    leanings: Vec<Floats>,
    /// For each side, the cells that lean to it: their loads on either side, and the weight of the nets around them.
    leaning_loads: [[Floats; 2]; 2],
    borders: [Floats; 2],
    nets: Vec<NetScores>,
    /// For each cell, the sum of its nets' worth.
    gains: Vec<[Floats; 2]>,
    best_nets: [Best; HEAPS],
    best_cell: Best,
    recounter: Recounter,
}

impl Survey {
    pub fn new(instance: &Instance<'_>, layout: &Layout) -> Self {
        let (cells, nets) = (layout.loads.len(), layout.nets.len());
        Self {
            leanings: vec![Floats::default(); cells],
            leaning_loads: Default::default(),
            borders: Default::default(),
            nets: vec![NetScores::default(); nets],
            gains: vec![Default::default(); cells],
            best_nets: Default::default(),
            best_cell: Best::default(),
            recounter: Recounter::new(instance),
        }
    }

    /// A cell leans if its potential is beyond `threshold`.
    #[inline(always)]
    pub fn make<S: Simd>(&mut self, layout: &Layout, flows: &Flows, threshold: f32x16<S>) {
        self.find_leanings(layout, flows, threshold);
        self.weigh_nets(threshold.simd, layout, flows);
        self.score_cells(threshold.simd);
        self.score_nets(threshold.simd, layout);
    }

    #[inline(always)]
    fn find_leanings<S: Simd>(&mut self, layout: &Layout, flows: &Flows, threshold: f32x16<S>) {
        let simd = threshold.simd;
        let (zero, one) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 1.0));
        let mut sums = [[zero; 2]; 2];
        for ((leaning, potential), loads) in
            self.leanings.iter_mut().zip(&flows.potentials).zip(&layout.loads)
        {
            let potential = potential.get(simd);
            let leans = [
                potential.simd_gt(threshold).select(one, zero),
                potential.simd_lt(-threshold).select(one, zero),
            ];
            leaning.set(leans[0] - leans[1]);
            for (sums, leans) in sums.iter_mut().zip(leans) {
                *sums = [leans.mul_add(loads[0] as f32, sums[0]), leans.mul_add(loads[1] as f32, sums[1])];
            }
        }
        for (stored, &sum) in self.leaning_loads.as_flattened_mut().iter_mut().zip(sums.as_flattened()) {
            stored.set(sum);
        }
    }

    #[inline(always)]
    fn weigh_nets<S: Simd>(&mut self, simd: S, layout: &Layout, flows: &Flows) {
        let (zero, one) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, 1.0));
        let (leanings, gains, unscale) = (&self.leanings[..], &mut self.gains[..], 1.0 / layout.scale as f32);
        gains.fill(Default::default());
        let mut borders = [zero; 2];
        for ((net, capacity), scores) in layout.nets.iter().zip(&flows.capacities).zip(&mut self.nets) {
            let (cells, weight) = (&layout.pins[net.pins()], capacity.get(simd) * unscale);
            let (mut highest, mut lowest, mut free_pins) = (-one, one, zero + cells.len() as f32);
            for &cell in cells {
                let leaning = leanings[cell as usize].get(simd);
                (highest, lowest) = (highest.max(leaning), lowest.min(leaning));
                free_pins -= leaning * leaning;
            }
            let (touches, is_within) =
                ([highest.max(zero), (-lowest).max(zero)], [lowest.max(zero), (-highest).max(zero)]);
            let live = weight * free_pins.min(one);
            let untouched = live * (one - touches[0]) * (one - touches[1]);
            let on_side = [live * touches[0] * (one - touches[1]), live * touches[1] * (one - touches[0])];
            let fresh = untouched * if net.leads_on { 1.0 } else { DEAD_END };
            let own = free_pins.simd_eq(one).select(zero + CLOSING, zero);
            let mut worth = [zero; 2];
            for side in 0..2 {
                borders[side] += weight * (touches[side] - is_within[side]);
                worth[side] = fresh + on_side[side] * own + on_side[1 - side] * CROSSING;
                scores.worth[side].set(worth[side]);
                scores.factors[side].set(untouched * 0.5 + on_side[side] * TOUCHING);
            }
            scores.free_pins.set(free_pins);
            for &cell in cells {
                for (gain, worth) in gains[cell as usize].iter_mut().zip(worth) {
                    gain.set(gain.get(simd) + worth);
                }
            }
        }
        for (stored, border) in self.borders.iter_mut().zip(borders) {
            stored.set(border);
        }
    }

    #[inline(always)]
    fn score_cells<S: Simd>(&mut self, simd: S) {
        let (zero, mut best) = (f32x16::splat(simd, 0.0), Best::default());
        for (cell, (gains, leaning)) in self.gains.iter_mut().zip(&self.leanings).enumerate() {
            let is_free = leaning.get(simd).simd_eq(zero);
            for gain in gains.iter_mut() {
                gain.set(is_free.select(gain.get(simd), zero));
            }
            best.offer(gains[0].get(simd).max(zero) * gains[1].get(simd), cell);
        }
        self.best_cell = best;
    }

    #[inline(always)]
    fn score_nets<S: Simd>(&mut self, simd: S, layout: &Layout) {
        self.best_nets = Default::default();
        for (place, (net, NetScores { worth, factors, free_pins })) in
            layout.nets.iter().zip(&self.nets).enumerate()
        {
            let free_pins = free_pins.get(simd);
            let mut gains = [-worth[0].get(simd) * free_pins, -worth[1].get(simd) * free_pins];
            for &cell in &layout.pins[net.pins()] {
                let own = &self.gains[cell as usize];
                gains = [gains[0] + own[0].get(simd), gains[1] + own[1].get(simd)];
            }
            let score = gains[0].mul_add(factors[0].get(simd), gains[1] * factors[1].get(simd));
            self.best_nets[place % HEAPS].offer(score, place);
        }
    }

    /// The most that a lane's bound can be, by the cuts around the cells that lean to each side.
    pub fn ceiling(&self, layout: &Layout, lane: usize) -> Option<f64> {
        let lines = Side::BOTH.map(|full| {
            let (full, empty) = (full.index(), full.other().index());
            let loads = self.leaning_loads[empty].map(|loads| f64::from(loads.0[lane]));
            let mut excess = [0.0; 2];
            excess[full] = layout.overflow[full] as f64 - loads[full];
            excess[empty] = loads[empty] - layout.capacities[empty] as f64;
            Line { weight: self.borders[empty].0[lane].into(), excess }
        });
        let do_fit = lines[0].excess[1] <= 0.0 && lines[1].excess[0] <= 0.0;
        do_fit.then(|| Peak::of(&lines, Pricing::Best).height)
    }

    /// The best net and the best cell of a lane, whose node `state` is at.
    pub fn candidates(
        &mut self,
        instance: &Instance<'_>,
        layout: &Layout,
        lane: usize,
        state: &State,
    ) -> Candidates {
        let mut candidates = Candidates::default();
        let (score, cell) = self.best_cell.of(lane);
        if score > 0.0 && state.is_free(CellId::new(cell)) {
            candidates.cell = Some((CellId::new(cell), self.gains[cell].each_ref().map(|gain| gain.0[lane])));
        }
        let mut nets = self.best_nets.each_ref().map(|best| best.of(lane));
        nets.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let mut best_score = 0.0;
        for (quick_score, place) in nets {
            if quick_score > best_score
                && let net = layout.nets[place].id
                && state.nets[net].is_live()
            {
                let (gains, factors) =
                    (self.recount(instance, layout, lane, place), &self.nets[place].factors);
                let score = gains[0] * factors[0].0[lane] + gains[1] * factors[1].0[lane];
                if score > best_score {
                    (candidates.net, best_score) = (Some((net, gains)), score);
                }
            }
        }
        candidates
    }

    fn recount(&mut self, instance: &Instance<'_>, layout: &Layout, lane: usize, place: usize) -> [f32; 2] {
        let is_free = |cell: CellId| self.leanings[cell.index()].0[lane] == 0.0;
        let worth = |_, other: NetId| self.nets[layout.place(other)].worth.map(|worth| worth.0[lane]);
        self.recounter.gains(instance, layout.nets[place].id, is_free, worth)
    }
}
