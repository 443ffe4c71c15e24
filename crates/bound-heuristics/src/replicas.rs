//! Sixteen annealings at once, one in each lane of a vector, in about the time of two.
//!
//! A cell's *spin* is 1 on side 0 and −1 on side 1, and a net holds the sum of its spins. Gains are worked out
//! afresh for each move, which needs no branch. Temperatures and prices are those of [`crate::annealing`].

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};
use hypergraph::{CellId, PerCell, Side, Stop};
use rand::seq::SliceRandom;
use rand::{Rng, RngCore};

use crate::Random;
use crate::annealing::{HOT, LEARNING_RATE, NOISE_LEVELS, STIFFNESS, exponential_variates, mean_weight};
use crate::bisection::Bisection;
use crate::instance::{Instance, Split};
use crate::random_split::random_split;
use crate::refinement::{Fm, Reach, refine_and_settle};

const LANES: usize = 16;
/// The first temperature for a mix of good solutions, and the last for all.
const WARM: f64 = 0.3;
const COOL: f64 = 0.1;

type Lanes = [f32; LANES];

/// The best of annealings from random splits.
pub(crate) fn anneal(problem: &Instance, sweeps: usize, rng: &mut Random, stop: &Stop) -> Option<Split> {
    let starts = std::array::from_fn(|_| random_split(problem, rng));
    Replicas::new(problem, starts, rng).cool(HOT, sweeps, rng, stop)
}

/// The best of annealings from mixes of two solutions, at a temperature that keeps most of what they agree on.
pub(crate) fn cross(
    problem: &Instance,
    [first, second]: [&[Side]; 2],
    is_symmetric: bool,
    sweeps: usize,
    rng: &mut Random,
    stop: &Stop,
) -> Option<Split> {
    let agreeing = first.iter().zip(second).filter(|(a, b)| a == b).count();
    let is_mirrored = is_symmetric && 2 * agreeing < first.len();
    let mut inherit = |(&own, &other): (&Side, &Side)| match rng.random_bool(0.5) {
        true => own,
        false if is_mirrored => other.other(),
        false => other,
    };
    let starts = std::array::from_fn(|_| first.iter().zip(second).map(&mut inherit).collect());
    Replicas::new(problem, starts, rng).cool(WARM, sweeps, rng, stop)
}

/// A net as one of its cells sees it. The weight is in units of the mean.
struct Pin {
    net: u32,
    size: f32,
    weight: f32,
}

/// An edge as one of its cells sees it.
struct Tie {
    to: CellId,
    weight: f32,
}

/// A free cell, with its loads in units of the mean, and the number of its pins and ties.
struct Mover {
    cell: CellId,
    loads: [f32; 2],
    pins: usize,
    ties: usize,
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Aligned(Lanes);

struct Replicas<'p> {
    problem: &'p Instance,
    movers: Vec<Mover>,
    pins: Vec<Pin>,
    ties: Vec<Tie>,
    spins: PerCell<Aligned>,
    sums: Vec<Aligned>,
    /// For each side, its load over its capacity, and the lasting part of its price.
    excess: [Lanes; 2],
    lasting: [Lanes; 2],
    /// Each move takes a stretch of these, from a random place.
    noise: Vec<f32>,
}

impl<'p> Replicas<'p> {
    fn new(problem: &'p Instance, starts: [Vec<Side>; LANES], rng: &mut Random) -> Self {
        let wiring = problem.wiring();
        let mean_weight = mean_weight(wiring);
        let total_load = problem.total_load(Side::Zero) + problem.total_load(Side::One);
        let mean_load = total_load.max(1) as f64 / (2 * wiring.cell_count()).max(1) as f64;
        let loads =
            |cell: CellId| Side::BOTH.map(|side| (problem.load(cell, side) as f64 / mean_load) as f32);

        let spin = |side: Side| if side == Side::Zero { 1.0 } else { -1.0 };
        let spins: PerCell<Aligned> = wiring
            .cells()
            .map(|cell| Aligned(starts.each_ref().map(|sides| spin(sides[cell.index()]))))
            .collect();
        let sum = |cells: &[CellId]| {
            std::array::from_fn(|lane| cells.iter().map(|&cell| spins[cell].0[lane]).sum())
        };
        let sums = wiring.nets().map(|net| Aligned(sum(wiring.pins(net)))).collect();
        let excess = Side::BOTH.map(|side| {
            starts.each_ref().map(|sides| {
                let own = wiring.cells().filter(|cell| sides[cell.index()] == side);
                let load: u64 = own.map(|cell| problem.load(cell, side)).sum();
                ((load as f64 - problem.capacity(side) as f64) / mean_load) as f32
            })
        });

        let (mut movers, mut pins, mut ties) = (Vec::new(), Vec::new(), Vec::new());
        for cell in wiring.cells().filter(|&cell| problem.fixed(cell).is_none()) {
            movers.push(Mover {
                cell,
                loads: loads(cell),
                pins: wiring.nets_of(cell).len(),
                ties: wiring.edges(cell).len(),
            });
            ties.extend(
                wiring
                    .edges(cell)
                    .map(|edge| Tie { to: edge.to, weight: (f64::from(edge.weight) / mean_weight) as f32 }),
            );
            pins.extend(wiring.nets_of(cell).iter().map(|&net| Pin {
                net: net.index() as u32,
                size: wiring.pins(net).len() as f32,
                weight: (wiring.weight(net) as f64 / mean_weight) as f32,
            }));
        }
        let mut noise = exponential_variates(NOISE_LEVELS + LANES);
        noise.shuffle(rng);
        Self { problem, movers, pins, ties, spins, sums, excess, lasting: [[0.0; LANES]; 2], noise }
    }

    fn cool(mut self, from: f64, sweeps: usize, rng: &mut Random, stop: &Stop) -> Option<Split> {
        let level = Level::new();
        for sweep in (0..sweeps).take_while(|_| !stop.is_due()) {
            let temperature = (from + (COOL - from) * sweep as f64 / sweeps as f64) as f32;
            dispatch!(level, simd => self.sweep(simd, temperature, rng));
        }
        let mut fm = Fm::new(self.problem);
        let finish = |lane: usize| {
            refine_and_settle(
                Bisection::new(self.problem, self.sides(lane)),
                &mut fm,
                Reach::Boundary,
                rng,
                stop,
            )
        };
        (0..LANES).take_while(|_| !stop.is_due()).filter_map(finish).min_by_key(|split| split.cut)
    }

    fn sides(&self, lane: usize) -> Vec<Side> {
        self.spins.iter().map(|spins| if spins.0[lane] > 0.0 { Side::Zero } else { Side::One }).collect()
    }

    #[inline(always)]
    fn sweep<S: Simd>(&mut self, simd: S, temperature: f32, rng: &mut Random) {
        let vector = |lanes: &Lanes| f32x16::load_array_ref(simd, lanes);
        let zero = f32x16::splat(simd, 0.0);
        let slope = (STIFFNESS / (self.spins.len().max(1) as f64).sqrt()) as f32;
        let lasting = [vector(&self.lasting[0]), vector(&self.lasting[1])];
        let mut excess = [vector(&self.excess[0]), vector(&self.excess[1])];
        let (mut later_pins, mut later_ties) = (&self.pins[..], &self.ties[..]);
        for mover in &self.movers {
            let pins = later_pins.split_off(..mover.pins).unwrap_or_default();
            let spin = vector(&self.spins[mover.cell].0);
            let mut pull = zero;
            for tie in later_ties.split_off(..mover.ties).unwrap_or_default() {
                pull += vector(&self.spins[tie.to].0) * tie.weight;
            }
            let mut cost = pull * spin;
            for pin in pins {
                let (alike, weight) =
                    (vector(&self.sums[pin.net as usize].0) * spin, f32x16::splat(simd, pin.weight));
                let (is_whole, is_alone) = (alike.simd_eq(pin.size), alike.simd_eq(2.0 - pin.size));
                cost += is_whole.select(weight, zero) - is_alone.select(weight, zero);
            }
            let changes = [spin * -mover.loads[0], spin * mover.loads[1]];
            for side in 0..2 {
                cost +=
                    (lasting[side] + (excess[side] + changes[side] * 0.5) * slope).max(0.0) * changes[side];
            }
            let noise =
                f32x16::from_slice(simd, &self.noise[rng.next_u32() as usize % NOISE_LEVELS..][..LANES]);
            let is_taken = cost.simd_lt(noise * temperature);
            let turn = is_taken.select(spin * -2.0, zero);
            (spin + turn).store_array(&mut self.spins[mover.cell].0);
            for pin in pins {
                let sum = &mut self.sums[pin.net as usize].0;
                (vector(sum) + turn).store_array(sum);
            }
            for side in 0..2 {
                excess[side] += is_taken.select(changes[side], zero);
            }
        }
        for side in 0..2 {
            let now = (lasting[side] + excess[side] * slope).max(0.0);
            (lasting[side] + (now - lasting[side]) * LEARNING_RATE as f32)
                .store_array(&mut self.lasting[side]);
            excess[side].store_array(&mut self.excess[side]);
        }
    }
}

#[cfg(test)]
mod tests {
    use hypergraph::testing::{brute_force, mixed_problem};
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn replicas_nearly_always_find_the_optimum() {
        let (mut feasible, mut optimal, stop) = (0, [0; 2], Stop::new());
        for seed in 0..400 {
            let ((_, problem), rng) = (mixed_problem(seed, 12), &mut Random::seed_from_u64(seed));
            let Some(optimum) = brute_force(&problem) else { continue };
            feasible += 1;
            let instance = Instance::of(&problem);
            let Some(first) = anneal(&instance, 20, rng, &stop) else { continue };
            let child = cross(&instance, [&first.sides; 2], problem.is_symmetric(), 20, rng, &stop);
            let first = first.into_solution(&problem).unwrap();
            let child = child.map(|child| child.into_solution(&problem).unwrap());
            optimal[0] += usize::from(first.cut() == optimum);
            optimal[1] += usize::from(child.is_some_and(|child| child.cut() == optimum));
        }
        assert!(optimal.iter().all(|&optimal| 100 * optimal >= 93 * feasible), "{optimal:?} of {feasible}");
    }

    #[test]
    fn a_sweep_keeps_the_sums_and_the_loads() {
        for seed in 0..200 {
            let ((_, problem), rng) = (mixed_problem(seed, 12), &mut Random::seed_from_u64(seed));
            let problem = Instance::of(&problem);
            let mut swept =
                Replicas::new(&problem, std::array::from_fn(|_| random_split(&problem, rng)), rng);
            dispatch!(Level::new(), simd => swept.sweep(simd, 1.0, rng));
            let fresh = Replicas::new(&problem, std::array::from_fn(|lane| swept.sides(lane)), rng);
            assert!(swept.sums.iter().zip(&fresh.sums).all(|(a, b)| a.0 == b.0), "seed {seed}");
            let excesses = swept.excess.as_flattened().iter().zip(fresh.excess.as_flattened());
            assert!(excesses.into_iter().all(|(a, b)| (a - b).abs() < 1e-3), "seed {seed}");
        }
    }
}
