//! Finding the flow: each net in turn evens out the potentials of its cells, as far as its weight allows.
//!
//! A cell's potential is what it receives less what it demands. Placed cells are held far above or below
//! all others, so they give or take without limit. Left to run, this ends at a maximum flow for every price
//! at once. Overshooting each step makes it several times faster, as in successive over-relaxation.
//!
//! Nothing here needs to be exact, or even a flow: the [tally](super::tally) charges for every error.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::layout::{Layout, SMALL_NET};
use super::vectors::{Floats, LANES};

pub(super) struct Flows {
    /// For each pin, what its cell receives from its net.
    pub shares: Vec<Floats>,
    pub potentials: Vec<Floats>,
    /// For each net, its capacity, or 0 if it is paid.
    pub capacities: Vec<Floats>,
    /// For each large net, the levels that it last took its cells down to, and brought them up to.
    levels: Vec<[Floats; 2]>,
    /// A buffer for one large net.
    heights: Vec<Floats>,
}

impl Flows {
    pub fn new(layout: &Layout) -> Self {
        Self {
            shares: vec![Floats::default(); layout.pins.len()],
            potentials: vec![Floats::default(); layout.loads.len()],
            capacities: layout.nets.iter().map(|net| Floats([net.capacity.as_f32(); _])).collect(),
            heights: vec![Floats::default(); layout.nets.last().map_or(0, |net| net.size())],
            levels: vec![Default::default(); layout.nets.len() - layout.larger_than[SMALL_NET]],
        }
    }

    /// One pass over the nets. An `overshoot` of 1 is none, and one of 2 would never settle.
    #[inline(always)]
    pub fn sweep<S: Simd>(&mut self, layout: &Layout, overshoot: f32x16<S>, newton_steps: usize) {
        self.pairs(layout, overshoot);
        self.small_nets::<S, 3>(layout, overshoot);
        self.small_nets::<S, 4>(layout, overshoot);
        self.small_nets::<S, 5>(layout, overshoot);
        self.small_nets::<S, 6>(layout, overshoot);
        self.small_nets::<S, 7>(layout, overshoot);
        self.small_nets::<S, 8>(layout, overshoot);
        self.small_nets::<S, 9>(layout, overshoot);
        self.small_nets::<S, SMALL_NET>(layout, overshoot);
        self.large_nets(layout, overshoot, newton_steps);
    }

    #[inline(always)]
    fn pairs<S: Simd>(&mut self, layout: &Layout, overshoot: f32x16<S>) {
        let (simd, half) = (overshoot.simd, overshoot * 0.5);
        let count = layout.larger_than[2];
        let (pins, shares) = (layout.pins.as_chunks::<2>().0, self.shares.as_chunks_mut::<2>().0);
        let potentials = &mut self.potentials[..];
        for ((&[a, b], shares), capacity) in pins.iter().zip(shares).zip(&self.capacities[..count]) {
            let (a, b, capacity) = (a as usize, b as usize, capacity.get(simd));
            let (at_a, at_b, old) = (potentials[a].get(simd), potentials[b].get(simd), shares[0].get(simd));
            let share = (at_b - at_a).mul_add(half, old).min(capacity).max(-capacity);
            potentials[a].set(at_a + (share - old));
            potentials[b].set(at_b - (share - old));
            shares[0].set(share);
            shares[1].set(-share);
        }
    }

    /// The k highest cells give up the net's weight if they all come down to (their sum − weight) / k. The
    /// true level is the highest of those, or the mean. Plain ranges unroll where iterator adapters do not.
    #[allow(clippy::needless_range_loop)]
    #[inline(always)]
    fn small_nets<S: Simd, const SIZE: usize>(&mut self, layout: &Layout, overshoot: f32x16<S>) {
        let (simd, overshoots) = (overshoot.simd, Floats(overshoot.into()));
        let nets = layout.larger_than[SIZE - 1]..layout.larger_than[SIZE];
        let Some(first) = layout.nets.get(nets.start).map(|net| net.pins().start) else { return };
        let pins = layout.pins[first..].as_chunks::<SIZE>().0;
        let shares = self.shares[first..].as_chunks_mut::<SIZE>().0;
        let potentials = &mut self.potentials[..];
        for ((cells, shares), capacity) in pins.iter().zip(shares).zip(&self.capacities[nets]) {
            // A register at a time, as narrow registers are too few for all lanes of a net.
            for lane in (0..LANES).step_by(S::f32s::LEN) {
                let overshoot = overshoots.get_from(simd, lane);
                let capacity = capacity.get_from(simd, lane);
                let mut heights = [capacity; SIZE];
                for pin in 0..SIZE {
                    heights[pin] = potentials[cells[pin] as usize]
                        .get_from(simd, lane)
                        .mul_sub(overshoot, shares[pin].get_from(simd, lane));
                }
                let mut sorted = heights;
                for round in 0..SIZE {
                    for pair in 0..(SIZE - round % 2) / 2 {
                        let at = 2 * pair + round % 2;
                        (sorted[at], sorted[at + 1]) =
                            (sorted[at].min(sorted[at + 1]), sorted[at].max(sorted[at + 1]));
                    }
                }
                let (mut lowest, mut highest) = (sorted[0] + capacity, sorted[SIZE - 1] - capacity);
                let (mut floor, mut ceiling) = (lowest, highest);
                for count in 2..SIZE {
                    lowest += sorted[count - 1];
                    highest += sorted[SIZE - count];
                    floor = floor.min(lowest * (1.0 / count as f32));
                    ceiling = ceiling.max(highest * (1.0 / count as f32));
                }
                let mean = (lowest - capacity + sorted[SIZE - 1]) * (1.0 / SIZE as f32);
                let (floor, ceiling) = (floor.min(mean), ceiling.max(mean));
                for pin in 0..SIZE {
                    let share = heights[pin].min(ceiling).max(floor) - heights[pin];
                    let potential = &mut potentials[cells[pin] as usize];
                    potential.set_from::<S>(
                        lane,
                        potential.get_from(simd, lane) + (share - shares[pin].get_from(simd, lane)),
                    );
                    shares[pin].set_from::<S>(lane, share);
                }
            }
        }
    }

    /// Sorting would be too slow here, so the levels take a few Newton steps from where they were. One step
    /// may overshoot so far that the flow never settles.
    #[inline(always)]
    fn large_nets<S: Simd>(&mut self, layout: &Layout, overshoot: f32x16<S>, newton_steps: usize) {
        let simd = overshoot.simd;
        let first = layout.larger_than[SMALL_NET];
        let potentials = &mut self.potentials[..];
        let nets = layout.nets[first..].iter().zip(&self.capacities[first..]);
        for ((net, capacity), stored) in nets.zip(&mut self.levels) {
            let (cells, shares) = (&layout.pins[net.pins()], &mut self.shares[net.pins()]);
            let (capacity, heights) = (capacity.get(simd), &mut self.heights[..cells.len()]);
            let mut step = NewtonStep::from([stored[0].get(simd), stored[1].get(simd)], capacity);
            let [mut sum, mut lowest, mut highest] =
                [0.0, f32::MAX, f32::MIN].map(|value| f32x16::splat(simd, value));
            for ((&cell, share), kept) in cells.iter().zip(shares.iter()).zip(heights.iter_mut()) {
                let height = potentials[cell as usize].get(simd).mul_sub(overshoot, share.get(simd));
                (sum, lowest, highest) = (sum + height, lowest.min(height), highest.max(height));
                step.add(height);
                kept.set(height);
            }
            let mean = sum * (1.0 / cells.len() as f32);
            let limits = [mean.min(lowest + capacity), mean.max(highest - capacity)];
            for _ in 1..newton_steps {
                step = NewtonStep::from(step.levels(limits), capacity);
                for height in heights.iter() {
                    step.add(height.get(simd));
                }
            }
            let [floor, ceiling] = step.levels(limits);
            stored[0].set(floor);
            stored[1].set(ceiling);
            for ((&cell, share), height) in cells.iter().zip(shares).zip(heights.iter()) {
                let (potential, height) = (&mut potentials[cell as usize], height.get(simd));
                let new = height.min(ceiling).max(floor) - height;
                potential.set(potential.get(simd) + (new - share.get(simd)));
                share.set(new);
            }
        }
    }
}

/// From a floor and a ceiling to those at which the cells beyond them would move just the net's weight.
struct NewtonStep<S: Simd> {
    from: [f32x16<S>; 2],
    sums: [f32x16<S>; 2],
    counts: [f32x16<S>; 2],
}

impl<S: Simd> NewtonStep<S> {
    #[inline(always)]
    fn from(levels: [f32x16<S>; 2], capacity: f32x16<S>) -> Self {
        Self { from: levels, sums: [capacity, -capacity], counts: [f32x16::splat(capacity.simd, 0.0); 2] }
    }

    #[inline(always)]
    fn add(&mut self, height: f32x16<S>) {
        for (end, is_beyond) in
            [height.simd_le(self.from[0]), height.simd_ge(self.from[1])].into_iter().enumerate()
        {
            self.sums[end] = is_beyond.select(self.sums[end] + height, self.sums[end]);
            self.counts[end] = is_beyond.select(self.counts[end] + 1.0, self.counts[end]);
        }
    }

    /// The floor is at most the first of `limits`, and the ceiling at least the second.
    #[inline(always)]
    fn levels(&self, limits: [f32x16<S>; 2]) -> [f32x16<S>; 2] {
        let floor = (self.sums[0] / self.counts[0]).min(limits[0]);
        let ceiling = (self.sums[1] / self.counts[1]).max(limits[1]);
        [
            self.counts[0].simd_gt(0.0).select(floor, limits[0]),
            self.counts[1].simd_gt(0.0).select(ceiling, limits[1]),
        ]
    }
}
