//! What the exact search is for, and when it has had enough.

use std::time::Duration;

use bnb_core::Search;
use hypergraph::Stop;

use super::spreading::RootBound;
use super::{NODE_WORK, OPENING_NODES, Run};
use crate::outcome::Ending;
use crate::outlook::{PATIENCE, is_gap_closing_quickly, is_out_of_reach};
use crate::settings::{AUTO_LIMIT, Mode};

/// A turn passes over about this many pins and cells per thread: a tenth of a second.
const TURN_SIZE: u64 = 2_000_000;
const SHORTEST_TURN_NODES: u64 = 16;
/// In heuristic mode, the lower bound gets this many pins and cells, or this share of a time limit.
const BOUND_SIZE: u64 = 70_000;
const BOUND_SHARE: f64 = 0.02;
/// Per pin and cell: setting the search up.
const SETUP: Duration = Duration::from_nanos(500);

/// What the next turn of the search is for.
pub(super) enum Goal {
    /// The first cut has yet to be looked for.
    Undecided,
    Proof,
    /// Any partition, where the heuristics found none, until this is due.
    Partition(Stop),
    /// A cheap bound for a heuristic result, until this is due.
    TimedBound(Stop),
    /// The same from a single turn of this many nodes.
    QuickBound(u64),
    /// There is no next turn, for this reason.
    None(Ending),
}

impl Run<'_> {
    pub(super) fn is_searching(&self) -> bool {
        !matches!(self.goal, Goal::None(_))
    }

    /// Moves on from a goal that is reached or given up.
    pub(super) fn review_goal(&mut self) {
        let has_cut = self.bracket.cut().is_some();
        self.goal = match &self.goal {
            Goal::Undecided if self.settings.mode.seeks_proof() => Goal::Proof,
            Goal::Undecided if !has_cut => {
                Goal::Partition(self.stop.within(self.settings.time_limit.unwrap_or(AUTO_LIMIT)))
            }
            Goal::Undecided => self.cheap_bound(),
            Goal::Partition(stop) if has_cut || stop.is_due() => self.cheap_bound(),
            Goal::TimedBound(stop) if stop.is_due() => Goal::None(Ending::HeuristicsDone),
            Goal::Proof if self.has_nothing_to_wait_for() => Goal::None(Ending::OutOfReach),
            _ => return,
        };
    }

    fn cheap_bound(&self) -> Goal {
        match self.settings.time_limit {
            _ if self.settings.mode == Mode::Quick => Goal::None(Ending::HeuristicsDone),
            Some(limit) => Goal::TimedBound(self.stop.within(limit.mul_f64(BOUND_SHARE))),
            None if self.size <= BOUND_SIZE => Goal::QuickBound(BOUND_SIZE / self.size),
            None => Goal::None(Ending::HeuristicsDone),
        }
    }

    pub(super) fn is_proof_hopeless(&self) -> bool {
        let is_too_long = is_out_of_reach(self.seconds_needed(), &self.stop);
        self.settings.mode == Mode::Auto
            && self.bracket.cut().is_some()
            && is_too_long
            && !self.may_find_a_shortcut()
    }

    /// The search's guess, unless the size of the gap tells.
    fn seconds_needed(&self) -> f64 {
        if self.is_gap_vast() {
            f64::MAX
        } else {
            self.search.as_ref().and_then(Search::seconds_left).unwrap_or(0.0)
        }
    }

    /// Without a time limit, a hopeless proof goes on only while the gap is closing quickly, or the spreading
    /// bound has yet to show what it can do.
    fn has_nothing_to_wait_for(&self) -> bool {
        self.settings.time_limit.is_none()
            && self.bounding_time() >= PATIENCE
            && self.is_proof_hopeless()
            && !self.owes_spreading_a_trial()
            && !is_gap_closing_quickly(&self.history, &self.progress())
    }

    /// What ends the work on the present goal.
    pub(super) fn goal_stop(&self) -> Stop {
        match &self.goal {
            Goal::Partition(stop) | Goal::TimedBound(stop) => stop.clone(),
            _ => self.stop.clone(),
        }
    }

    pub(super) fn search_turn(&mut self) {
        let is_opening = matches!(self.goal, Goal::Proof) && self.nodes() < OPENING_NODES;
        let nodes = match &self.goal {
            Goal::Proof if is_opening => (self.nodes() / 2).max(SHORTEST_TURN_NODES),
            Goal::Proof | Goal::TimedBound(_) => (self.effort() / 2).max(SHORTEST_TURN_NODES),
            Goal::Partition(_) => SHORTEST_TURN_NODES,
            Goal::QuickBound(nodes) => *nodes,
            Goal::Undecided | Goal::None(_) => return,
        };
        let stop = self.goal_stop();
        if self.is_too_late_to_set_up(&stop) {
            let is_proof = matches!(self.goal, Goal::Proof);
            self.goal = Goal::None(if is_proof { Ending::OutOfReach } else { Ending::HeuristicsDone });
            return;
        }
        let longest_turn = (TURN_SIZE / self.size).max(1).saturating_mul(self.threads as u64);
        let sufficient_bound = self.sufficient_bound();
        let search = self.search.get_or_insert_with(|| Search::with_bracket(&self.bracket, &self.options));
        if let Some(bound) = sufficient_bound {
            search.aim_at(bound);
        }
        if let Some(spreading) = self.root_bound.as_mut().and_then(RootBound::take_news) {
            search.offer_spreading(spreading);
        }
        if let Goal::QuickBound(_) = self.goal {
            search.advance(nodes.min(longest_turn), &stop);
            self.goal = Goal::None(Ending::HeuristicsDone);
        } else if is_opening {
            search.advance(nodes.min(longest_turn), &stop);
        } else {
            search.work_on(nodes.min(longest_turn) * NODE_WORK * self.size, &stop);
        }
    }

    fn is_too_late_to_set_up(&self, stop: &Stop) -> bool {
        self.search.is_none()
            && self.bracket.cut().is_some()
            && stop.remaining().is_some_and(|left| left < SETUP * self.size as u32)
    }
}
