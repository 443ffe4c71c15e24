//! The rising target: which cut to rule out next, and how much work is left.

/// Each round aims at this many times the work of the one before.
const ROUND_FACTOR: f64 = 10.0;
/// The work goes with at least this power of the target, whatever small rounds show.
const LEAST_EXPONENT: f64 = 5.0;
/// A best known cut of up to this many typical nets is tried at once. It is also the first target otherwise.
const FIRST_NETS: u64 = 12;

/// The rounds so far: each one's reduced target, and its work.
#[derive(Default)]
pub(super) struct Rounds(Vec<(u64, u64)>);

impl Rounds {
    pub fn record(&mut self, target: u64, work: u64) {
        if self.0.last().is_none_or(|last| last.0 < target) {
            self.0.push((target, work.max(1)));
        }
    }

    /// The logarithm of the factor by which a unit of target multiplies the work.
    fn growth_rate(&self, lower: u64) -> f64 {
        let measured = match self.0[..] {
            [.., before, last] => (last.1 as f64 / before.1 as f64).ln() / (last.0 - before.0) as f64,
            _ => 0.0,
        };
        measured.max(LEAST_EXPONENT / lower.max(1) as f64)
    }

    /// A target above `lower` and at most `upper`.
    pub fn next_target(&self, lower: u64, upper: u64, typical: u64) -> u64 {
        let rise = ((ROUND_FACTOR.ln() / self.growth_rate(lower)) as u64).max(1);
        let target = (lower + rise).max(FIRST_NETS.saturating_mul(typical));
        // A round just short of the last would cost nearly as much.
        if target.saturating_add(rise.div_ceil(2)) >= upper { upper } else { target }
    }

    /// The work that a round with this target is likely to take.
    pub fn predict(&self, target: u64) -> Option<f64> {
        let [.., _, (last, work)] = self.0[..] else { return None };
        let growth = self.growth_rate(last) * (target as f64 - last as f64);
        Some((work as f64 * growth.exp()).min(f64::MAX))
    }
}
