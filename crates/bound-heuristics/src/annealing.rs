//! Simulated annealing by single moves, with the balance kept by prices.
//!
//! Gains are kept current, so a rejected move costs one comparison. Each side charges a price per unit
//! of load. It rises with the side's excess at once, as a quadratic penalty would, and slowly from
//! sweep to sweep, so that the load settles at the capacity and not beyond it.

use std::time::{Duration, Instant};

use hypergraph::{CellId, Side, Stop};
use levels::Wiring;
use rand::RngCore;

use crate::Random;
use crate::bisection::Bisection;
use crate::instance::{Instance, Split};
use crate::random_split::random_split;
use crate::refinement::{Fm, Reach, refine_and_settle};

/// Temperatures, in units of the mean net weight. Above the first nothing takes shape, and below the
/// last nothing moves.
pub(crate) const HOT: f64 = 0.62;
const COLD: f64 = 0.12;
/// The price of an excess of one mean cell, times the square root of the number of cells.
pub(crate) const STIFFNESS: f64 = 0.5;
/// The share of the momentary price that becomes lasting after each sweep.
pub(crate) const LEARNING_RATE: f64 = 0.1;
pub(crate) const NOISE_LEVELS: usize = 4096;
/// Proposals between looks at the clock.
const CLOCK_INTERVAL: usize = 1 << 15;

/// How long the cooling takes.
#[derive(Clone, Copy)]
pub(crate) enum Length {
    Sweeps(usize),
    Time(Duration),
}

struct Prices {
    lasting: [f64; 2],
    /// The rise in price per unit of excess.
    slope: f64,
}

impl Prices {
    #[inline]
    fn at(&self, side: Side, excess: i64) -> f64 {
        (self.lasting[side.index()] + self.slope * excess as f64).max(0.0)
    }

    fn now(&self, state: &Bisection<'_>) -> [f64; 2] {
        Side::BOTH.map(|side| self.at(side, state.excess(side)))
    }

    /// The cost of a change in a side's load, at the price halfway through it.
    #[inline]
    fn cost(&self, state: &Bisection<'_>, side: Side, change: i64) -> f64 {
        (self.lasting[side.index()] + self.slope * (state.excess(side) as f64 + change as f64 / 2.0)).max(0.0)
            * change as f64
    }
}

/// That of the edges and nets, which is above 0.
pub(crate) fn mean_weight(wiring: &Wiring) -> f64 {
    let edges = wiring.cells().flat_map(|cell| wiring.edges(cell)).map(|edge| (0.5, f64::from(edge.weight)));
    let nets = wiring.nets().map(|net| (1.0, wiring.weight(net) as f64));
    let (count, total) = edges
        .chain(nets)
        .fold((0.0, 0.0), |(count, total), (share, weight)| (count + share, total + share * weight));
    if count > 0.0 { total / count } else { 1.0 }
}

/// Evenly spread quantiles of the exponential distribution.
pub(crate) fn exponential_variates(count: usize) -> Vec<f32> {
    (0..count).map(|level| -((level as f32 + 0.5) / count as f32).ln()).collect()
}

pub(crate) fn anneal(problem: &Instance, length: Length, rng: &mut Random, stop: &Stop) -> Option<Split> {
    let wiring = problem.wiring();
    let mut state = Bisection::new(problem, random_split(problem, rng));
    let cells = wiring.cell_count().max(1);
    let mean_weight = mean_weight(wiring);
    let mean_load =
        (problem.total_load(Side::Zero) + problem.total_load(Side::One)).max(1) as f64 / (2 * cells) as f64;
    let slope = STIFFNESS * mean_weight / (mean_load * mean_load * (cells as f64).sqrt());
    let mut prices = Prices { lasting: [0.0; 2], slope };
    let free: Vec<(CellId, [f32; 2])> = (wiring.cells().filter(|&cell| problem.fixed(cell).is_none()))
        .map(|cell| (cell, Side::BOTH.map(|side| problem.load(cell, side) as f32)))
        .collect();
    // A move is taken if it costs less than the temperature times an exponential variate.
    let levels = (4 * cells).next_power_of_two().min(NOISE_LEVELS);
    let noise = exponential_variates(levels);

    let (started, mut unclocked, mut elapsed) = (Instant::now(), 0, Duration::ZERO);
    'cooling: for sweep in 0.. {
        let progress = match length {
            Length::Sweeps(sweeps) => f64::from(sweep) / sweeps as f64,
            Length::Time(time) => elapsed.as_secs_f64() / time.as_secs_f64().max(1e-9),
        };
        if progress >= 1.0 || free.is_empty() {
            break;
        }
        let temperature = (mean_weight * (HOT + (COLD - HOT) * progress)) as f32;
        for block in free.chunks(CLOCK_INTERVAL) {
            let mut price = prices.now(&state).map(|price| price as f32);
            for &(cell, loads) in block {
                let (from, to) = (state.side(cell), state.side(cell).other());
                let allowed =
                    temperature * noise[rng.next_u32() as usize & (levels - 1)] + state.gain(cell) as f32;
                // Prices only rise against a move, so most moves fail on the present ones.
                let least = price[to.index()] * loads[to.index()] - price[from.index()] * loads[from.index()];
                if least < allowed {
                    let cost = prices.cost(&state, to, loads[to.index()] as i64)
                        + prices.cost(&state, from, -loads[from.index()] as i64);
                    if cost < f64::from(allowed) {
                        state.flip(cell);
                        price = prices.now(&state).map(|price| price as f32);
                    }
                }
            }
            unclocked += block.len();
            if unclocked >= CLOCK_INTERVAL {
                unclocked = 0;
                elapsed = started.elapsed();
                if stop.is_due() {
                    break 'cooling;
                }
            }
        }
        let now = prices.now(&state);
        for (lasting, now) in prices.lasting.iter_mut().zip(now) {
            *lasting += LEARNING_RATE * (now - *lasting);
        }
    }
    refine_and_settle(state, &mut Fm::new(problem), Reach::Boundary, rng, stop)
}
