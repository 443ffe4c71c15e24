//! The feedback after a step: how far it moves the prices, how strong the flow is, and how many terminals it has.

use super::Spreading;
use crate::prices::Rates;

/// How hard a step pulls on the prices.
struct Gains {
    /// After t steps, one moves a pressure by about this over √t. More is quicker, and noisier.
    step: f32,
    /// What each step adds to t late in a run.
    ageing: f32,
    /// A mean price that is e times too low adds this to every pressure, and this by a stronger flow.
    shift: f32,
    strength: f32,
    /// The terminals are as few as keeps the forest to this share of a tree's length. The share falls with the
    /// root of the steps, to a sixth.
    detour: f32,
    /// The cells that each root is the cheapest of. More finds good roots sooner, and overloads their nets.
    tournament: usize,
}

/// The first prices have far to go, and a stronger flow would overshoot. From a parent's, it is the gentler way.
const COLD: Gains =
    Gains { step: 1.0, ageing: 0.4, shift: 0.08, strength: 0.03, detour: 0.06, tournament: 5 };
const WARM: Gains = Gains { step: 0.6, ageing: 1.0, shift: 0.0, strength: 0.2, detour: 0.02, tournament: 2 };
/// The first step is as small as if it came after this many.
const FIRST_AGE: f32 = 10.0;
/// The age that the slower ageing counts from.
const LATE_AGE: f32 = 150.0;
const MAX_STEP: f32 = 0.6;
const MAX_STRIDE: usize = 3;
const STRIDING_STEPS: u64 = 60;
/// The share of a step's change of pressure that lasts.
const LASTING: f32 = 0.8;
/// The flow grows no stronger than this many times the bound. Far ahead of the lengths, it only adds noise.
const MAX_LEAD: f32 = 5.0;
const FEWEST_TERMINALS: f32 = 32.0;

impl Spreading {
    fn gains(&self) -> Gains {
        if self.prices.age > self.steps { WARM } else { COLD }
    }

    pub(super) fn tournament(&self) -> usize {
        self.gains().tournament
    }

    /// While the prices are far off, a step of several bundles goes further. Later that would only add noise.
    fn stride(&self) -> f32 {
        if self.prices.age < STRIDING_STEPS { self.threads.min(MAX_STRIDE) as f32 } else { 1.0 }
    }

    /// No flow was within reach, so the lengths may be too long for their sums.
    pub(super) fn shorten_lengths(&mut self) {
        self.misses += 1;
        self.prices.strength /= 2.0;
        for pressure in self.prices.pressures.as_flattened_mut() {
            *pressure /= 2.0;
        }
        self.reprice(0, Rates::default());
    }

    pub(super) fn adapt_terminals(&mut self, detour: f32, price: f32) {
        let (total, full_worth) =
            (self.network.loads[self.subproblem().mix].total, self.subproblem().full_worth);
        let share = detour * total as f32 / full_worth as f32 / price.max(1.0);
        let allowed = self.gains().detour / (1.0 + self.prices.age as f32 / 100.0).sqrt().min(6.0);
        let growth: f32 = if share > allowed { 1.1 } else { 0.95 };
        self.prices.terminals = (self.prices.terminals * growth.powf(self.stride()))
            .min(self.network.cells.len() as f32)
            .max(FEWEST_TERMINALS);
    }

    /// Reprices after a step of this `worth`. The flow is made stronger while its `price` is below 1, where
    /// more of it would be worth more than the overload costs.
    pub(super) fn follow_flow(&mut self, worth: u64, price: f32) {
        let gains = self.gains();
        let age = (self.steps as f32).min(gains.ageing * self.steps as f32 + LATE_AGE) + FIRST_AGE;
        let step = (gains.step / (self.prices.noise.max(0.05) * age).sqrt()).min(MAX_STEP);
        // The last step is this share of the flow, so an overload of it moves the pressures by `step`.
        let passing = step / (worth as f32 / self.flow.worth as f32);
        let correction = (gains.strength * self.stride() * price.ln()).clamp(-0.5, 0.5);
        let strength = self.prices.strength * (-correction / passing.max(2.0)).exp();
        let proven = self.best.evaluation.fraction() as f32;
        self.prices.strength = strength.min(self.prices.strength.max(MAX_LEAD * proven)).max(0.1);
        let rates = Rates {
            flow_scale: self.prices.strength / self.flow.worth as f32,
            step_scale: self.prices.strength / worth as f32,
            lasting: LASTING * step,
            passing,
            shift: -gains.shift * self.stride().powf(0.8) * price.ln().clamp(-2.0, 2.0),
        };
        let sums = self.reprice(self.threads, rates);
        let memory = (1.0 / self.steps as f32).clamp(0.05, 0.3);
        if sums.doubt > 0.0 {
            self.prices.noise += memory * (sums.noise / sums.doubt - self.prices.noise);
        }
        self.ceiling +=
            (2.0 / (self.steps + 1) as f32).max(0.05) * (sums.cut / price.min(1.0) - self.ceiling);
    }
}
