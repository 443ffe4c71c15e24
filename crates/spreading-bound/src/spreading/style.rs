//! How the bundles choose their trees as a flow grows up.
//!
//! A root's own nets carry all of its tree. So a young flow, with few roots for its strength, is held back by those nets
//! and not by any cut. It does best with well connected roots, and with all its trees alike in amount. A mature flow does
//! best with the cheapest roots, and with most weight on its late steps.

use super::Spreading;
use crate::bundle::Style;
use crate::sweep::ONE;

/// A flow is mature with this many lanes for each typical net of its strength.
const MATURE: f32 = 20.0;
/// Step t weighs t to this power in a young flow, and to this in a mature one.
const FIRST_POWER: f32 = 0.3;
const LAST_POWER: f32 = 0.8;
/// A mature flow's tournament, and what a young one's has besides. More finds good roots sooner, and overloads their nets.
const ENTRANTS: usize = 5;
const YOUNG_ENTRANTS: f32 = 25.0;
const YOUNG_NOVELTY: f32 = 0.01;
/// With more, all the roots crowd into one place, and then into another.
const FOLLOWERS: usize = 14;
/// What a mature flow adds to the power of the price that shares fall with.
const CHOOSINESS: f32 = 17.0;
/// The tolls of a typical way go with the noise in the lengths, up to this share of a net that is sure to be cut. More
/// makes straighter paths, which settle sooner and end lower.
const TOLLS_PER_NOISE: f32 = 0.7;
const MOST_TOLLS: f32 = 0.12;
/// From a parent's prices there are few steps, and each has to count. So its weights and shares are those of this maturity.
const WARM_MATURITY: f32 = 0.45;

impl Spreading {
    /// From 0 before the first step to 1.
    pub(super) fn maturity(&self) -> f32 {
        let lanes_per_net = self.prices.lanes as f32 * self.typical_weight / self.prices.strength;
        (lanes_per_net / MATURE).min(1.0)
    }

    /// How much the flow favours its late steps and its cheap trees, from 0 to 1.
    fn keenness(&self) -> f32 {
        if self.is_warm() { WARM_MATURITY } else { self.maturity() }
    }

    pub(super) fn next_weight(&self) -> f64 {
        let power = f64::from(FIRST_POWER + (LAST_POWER - FIRST_POWER) * self.keenness());
        if self.flow.steps == 0 { 1.0 } else { self.flow.weight * (1.0 + power / self.flow.steps as f64) }
    }

    pub(super) fn style(&self) -> Style {
        let (maturity, hops) = (self.maturity(), self.prices.hops.max(1.0));
        let tolls =
            (TOLLS_PER_NOISE * (self.prices.noise / (self.flow.steps + 1) as f32).sqrt()).min(MOST_TOLLS);
        let toll = (tolls * ONE / hops) as u16;
        Style {
            tournament: ENTRANTS + (YOUNG_ENTRANTS * (1.0 - maturity)) as usize,
            novelty: YOUNG_NOVELTY * (1.0 - maturity),
            followers: FOLLOWERS,
            choosiness: 1 + (CHOOSINESS * self.keenness()) as i32,
            toll,
            tolls: (f32::from(toll) * hops) as u16,
        }
    }

    /// Follows the nets on a typical way of the last bundle.
    pub(super) fn adapt_toll(&mut self, hops: Option<f32>) {
        self.prices.hops += hops.map_or(0.0, |hops| 0.2 * (hops - self.prices.hops));
    }
}
