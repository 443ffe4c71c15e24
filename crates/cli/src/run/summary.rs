//! What a run says of itself, on the way and at its end.

use std::time::Duration;

use super::Run;
use super::model::{Search, Solvable};
use crate::error::Finished;
use crate::outcome::{Counted, Ending, Outcome, Progress};
use crate::store::storable::StorableSearch;

/// Until the spreading bound's trial is over, no time left is given past this many times the time so far. More gives an
/// estimate sooner, and more often one that is far too high.
const FORESIGHT: f64 = 5.0;

impl<M: Solvable> Run<'_, M> {
    pub(super) fn progress(&self) -> Progress {
        let search = self.searching.search.as_ref();
        Progress {
            elapsed: self.started.elapsed(),
            cut: self.task.bracket.cut(),
            lower_bound: self.store.certified(self.task.bracket.lower_bound()),
            nodes: self.store.earlier_nodes().saturating_add(search.map_or(0, StorableSearch::nodes)),
            seconds_left: search.and_then(Search::seconds_left).filter(|&left| self.is_credible(left)),
        }
    }

    /// A search that has far to go may yet be overtaken by the spreading bound, as it is on meshes.
    fn is_credible(&self, seconds_left: f64) -> bool {
        !self.root_bound.is_untried() || seconds_left <= FORESIGHT * self.started.elapsed().as_secs_f64()
    }

    /// Writes the last checkpoint and the certificate, and sums the run up.
    pub fn finish(mut self) -> Finished<Outcome<M::Solution>>
    where
        M::Solution: Counted,
    {
        let ending = self.ending();
        self.hand_in_witness();
        let Finished { result: certificate, failures } =
            self.store.finish(&self.task.bracket, self.searching.search.as_mut());
        let last = self.progress();
        self.history.push(last);
        let search = self.searching.search.as_ref();
        let mut statistics = search.map(Search::statistics).unwrap_or_default();
        statistics.nodes = last.nodes;
        let best = self.task.bracket.best().as_deref().cloned();
        let is_exhausted = self.task.bracket.is_closed() && self.store.may_certify_infeasible();
        let ending = if self.store.is_full() { Ending::ProofLimit } else { ending };
        let working_time = last.elapsed.saturating_sub(self.store.time);
        let [heuristic_time, spreading_time] = self.shares_of(working_time);
        let outcome = Outcome {
            statistics,
            heuristic_time,
            search_time: working_time.saturating_sub(heuristic_time),
            spreading_time,
            spreading_bound: self.root_bound.bound(),
            storage_time: self.store.time,
            tree: search.and_then(Search::tree),
            history: self.history,
            certificate,
            ..Outcome::new(best, last.lower_bound, is_exhausted, ending)
        };
        Finished { result: outcome, failures }
    }

    /// The times of the heuristics and of the spreading bound. Where subsolvers ran side by side, they share the time.
    fn shares_of(&self, whole: Duration) -> [Duration; 2] {
        let own = [self.heuristics.clock.time(), self.root_bound.clock.time()];
        let busy = own[0] + own[1] + self.searching.clock.time();
        own.map(|time| if busy > whole { time.mul_f64(whole.div_duration_f64(busy)) } else { time })
    }

    /// Why the run has ended, unless it is by a proof.
    fn ending(&self) -> Ending {
        let settings = self.task.settings;
        if self.task.has_met_goal() {
            Ending::GapReached
        } else if settings.stop.is_cancelled() {
            Ending::Interrupted
        } else if settings.mode.seeks_proof() && (self.is_proof_hopeless() || !self.task.stop.is_due()) {
            Ending::OutOfReach
        } else if self.task.stop.is_due() {
            Ending::TimeLimit
        } else {
            Ending::HeuristicsDone
        }
    }
}
