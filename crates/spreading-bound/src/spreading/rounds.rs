//! When the steps make rounds of flow between regions, and how much of their worth that flow gets.

use super::Spreading;
use crate::regions::{Round, Wish};

/// Rounds start after this many steps, in a mature flow. Their roots are not the cheapest, and send more for their worth.
pub(super) const FIRST_ROUND: u64 = 40;
/// The terminals of a round's forest. More make its ways shorter, and its regions older by its end.
const ROUND_TERMINALS: f32 = 700.0;
/// What a round's price over that of the lone trees moves the logarithm of its odds by, for each factor of e, and at most.
const ODDS_GAIN: f32 = 10.0;
const MOST_ODDS_STEP: f32 = 1.0;
/// That logarithm stays within this of 0, so that the price of each kind stays known.
const MOST_ODDS: f32 = 2.25;
/// At the least odds, the next round waits for the steps so far over this.
const PAUSE: u64 = 3;

/// A round that is under way, with the share that it has of each step, and the worth and length of the other flows.
pub(super) struct OpenRound {
    pub round: Round,
    pub share: f64,
    pub other_worth: u64,
    pub other_length: f64,
}

impl Spreading {
    /// A round needs two sides, one kind of load, and trees from one root.
    pub(super) fn wants_rounds(&self) -> bool {
        let has_one_root = self.subproblems.len() == 1 && self.subproblem().plans[0].components.len() == 1;
        let is_old_enough = self.steps >= self.next_round && self.maturity() >= 1.0;
        self.network.most_roots > 1 && has_one_root && is_old_enough && !self.is_warm()
    }

    /// The terminals of the next round's forest, if the coming step is to grow that.
    pub(super) fn next_round_terminals(&self) -> Option<f32> {
        let is_last_step = self.round.as_ref().is_none_or(|open| open.round.errand(self.threads).is_none());
        (is_last_step && self.wants_rounds()).then(|| ROUND_TERMINALS.min(self.network.cells.len() as f32))
    }

    /// Opens a round if a step has grown its forest. Each of its bundles is to have this worth in all.
    pub(super) fn open_round(&mut self, bundle_worth: f64) {
        let Some(forest) = self.next_forest.take() else { return };
        let subproblem = &self.subproblems[self.current];
        let share = f64::from(1.0 / (1.0 + (-self.prices.region_odds).exp()));
        let wish = Wish {
            network: &self.network,
            loads: &self.network.loads[subproblem.mix],
            kept: subproblem.kept,
            terminals: ROUND_TERMINALS,
            threads: self.threads,
            worth: share * bundle_worth,
        };
        let round = Round::new(forest, self.survey.take(), &wish, &mut self.rng);
        // A flow cannot end within a round, so one that the witness has no room for is left out.
        let bundles = round.bundles_left();
        if self.flow.bytes + (bundles + 1) * self.largest_bundle > self.witness_limit {
            self.next_round = self.steps + bundles as u64;
        } else {
            self.round = Some(OpenRound { round, share, other_worth: 0, other_length: 0.0 });
        }
    }

    /// Gives up a round that cannot go on. Its traffic stays in the flow, which can only lower the bound.
    pub(super) fn drop_round(&mut self) {
        if let Some(open) = self.round.take() {
            self.flow.worth -= open.other_worth;
            self.flow.likely_worth = self.flow.worth;
        }
    }

    pub(super) fn close_round_if_done(&mut self) {
        let Some(open) = self.round.take_if(|open| open.round.bundles_left() == 0) else { return };
        let (worth, length) = open.round.worth_and_length();
        self.flow.worth += worth;
        self.flow.likely_worth = self.flow.worth;
        if self.is_recorded {
            self.flow.record(self.subproblem().mix, open.round.witness(&self.network));
        }
        let price =
            |length: f64, worth: u64| if worth > 0 { (length / worth as f64).max(1.0) } else { f64::MAX };
        let dearness = (price(length, worth).ln() - price(open.other_length, open.other_worth).ln()) as f32;
        let change = (ODDS_GAIN * dearness).clamp(-MOST_ODDS_STEP, MOST_ODDS_STEP);
        self.prices.region_odds = (self.prices.region_odds - change).clamp(-MOST_ODDS, MOST_ODDS);
        if self.prices.region_odds == -MOST_ODDS {
            self.next_round = self.steps + self.steps / PAUSE;
        }
        self.survey = open.round.into_survey();
    }
}

#[cfg(test)]
mod tests {
    use certificate::{Checker, Claim, SegmentWriter};
    use hypergraph::Stop;
    use hypergraph::testing::{brute_force, mixed_problem};

    use super::*;
    use crate::Network;
    use crate::evaluation::Evaluation;

    /// The best flow may well be one from before the first round. So this looks at a flow of just one round.
    #[test]
    fn a_round_never_exceeds_brute_force_and_its_witness_proves_it() {
        let (mut rounds, mut tight) = (0, 0);
        for seed in 0..1000 {
            let (_, problem) = mixed_problem(seed, 11);
            let Some(optimum) = brute_force(&problem) else { continue };
            let mut bound = Spreading::new(Network::new(&problem)).record_witness(true);
            // The first round has a single region, so most seeds go on to a later one.
            bound.advance(FIRST_ROUND + seed % 60, &Stop::new());
            for _ in 0..100 {
                if bound.round.is_none() && bound.next_forest.is_some() {
                    break;
                }
                bound.advance(1, &Stop::new());
            }
            if bound.round.is_some() || bound.next_forest.is_none() || bound.is_exhausted() {
                continue;
            }
            bound.restart_flow();
            bound.prices.region_odds = 5.0;
            bound.advance(1, &Stop::new());
            while bound.round.is_some() {
                bound.advance(1, &Stop::new());
            }
            let evaluation = Evaluation::of(&bound.network, &bound.tables.traffic, bound.flow.worth, 1.0);
            let claim = (bound.subproblem().cost + evaluation.whole()) * bound.network.unit;
            assert!(claim <= optimum, "seed {seed}");

            let mut segment = SegmentWriter::new(&[]);
            bound.network.write_leaf(evaluation.factor, &bound.flow.bundles, &mut segment);
            let segment = segment.finish();
            let check = |claim: u64| Checker::new(&problem, Claim::AtLeast(claim)).segment(&segment);
            check(claim).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
            assert!(check(optimum + 1).is_err(), "seed {seed}");
            rounds += bound.flow.bundles.len();
            tight += usize::from(optimum > 0 && claim == optimum);
        }
        assert!(rounds > 200 && tight > 30, "{tight} of {rounds} are tight");
    }
}
