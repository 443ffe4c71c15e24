//! Sharing the rest of a proof out into parts of similar work.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use certificate::Decision;
use hypergraph::Stop;

use super::Search;
use super::method::{Method, Purpose};
use super::snapshot::Snapshot;
use crate::interface::Strategy;
use crate::node::Subproblem;
use crate::workers::Frontier;

/// Subproblems per part. Estimates of single subtrees are rough, but their errors even out in a sum.
const PIECES_PER_PART: usize = 64;
/// Spreading makes few nodes, and dear ones.
const SPREADING_PIECES_PER_PART: usize = 8;
/// The growth per net that is assumed without finished rounds.
const DEFAULT_GROWTH: f64 = 1.4;

impl Search<'_> {
    /// Expands the top of the last round's tree, and deals its open subproblems into at most `parts`
    /// snapshots. There are none if that finishes the proof.
    ///
    /// A search resumed from one of them bounds only its own subproblems: the problem's lower bound
    /// is the least over all parts. The proof of the top of the tree is this search's.
    pub fn split(&mut self, parts: usize, stop: &Stop) -> Vec<Snapshot> {
        self.split_observed(parts, stop, |_| {})
    }

    /// [`split`](Self::split), which calls `observer` after each node.
    pub fn split_observed(
        &mut self,
        parts: usize,
        stop: &Stop,
        mut observer: impl FnMut(&Self),
    ) -> Vec<Snapshot> {
        let parts = parts.max(1);
        self.gather_open();
        if self.is_finished() {
            return Vec::new();
        }
        self.enter_last_round();
        let mut pieces = parts.saturating_mul(PIECES_PER_PART);
        let main = self.main;
        if main == Method::Spreading {
            self.prepare_spreading(stop);
            pieces = parts.saturating_mul(SPREADING_PIECES_PER_PART);
        }
        while (1..pieces).contains(&self.by(main).team.shared.queues.len()) && !stop.is_due() {
            self.by_mut(main).team.expand_next(stop);
            self.gather_open();
            observer(self);
        }
        let blank = Snapshot { lower_bound: 0, round_nodes: 0, is_part: true, ..self.borrowed_snapshot().0 };
        self.deal(parts).into_iter().map(|open| Snapshot { open, ..blank.clone() }).collect()
    }

    /// The lowest bound has the largest subtree, so taking it first leaves pieces of similar size.
    fn enter_last_round(&mut self) {
        let (main, upper) = (self.main, self.upper());
        if self.by(main).round.is_none() || self.by(main).target() < upper {
            for method in Method::BOTH {
                self.drop_round(method);
            }
            self.make_main(self.quickest_to(upper));
            self.open_round(self.main, upper, Purpose::Given, vec![Subproblem::root()]);
        }
        let search = self.by_mut(self.main);
        if let Some(round) = &mut search.round {
            round.purpose = Purpose::Given;
        }
        search.team.requeue(Frontier::new(Strategy::BestFirst, usize::MAX));
    }

    /// Gives each piece, largest first, to the part with the least work so far.
    fn deal(&mut self, parts: usize) -> Vec<Vec<Vec<Decision>>> {
        let default_rate = DEFAULT_GROWTH.ln() / self.net();
        let search = self.by_mut(self.main);
        let rate = search.rounds.growth_rate().filter(|&rate| rate > 0.0).unwrap_or(default_rate);
        let mut pieces: Vec<&Subproblem> = search.team.shared.queues.iter().collect();
        pieces.sort_by(|a, b| a.estimate.likely_bound.total_cmp(&b.estimate.likely_bound));
        let lowest = pieces.first().map_or(0.0, |piece| piece.estimate.likely_bound);
        let mut dealt = vec![Vec::new(); parts.min(pieces.len())];
        // Positive floats are in the order of their bits.
        let mut lightest: BinaryHeap<Reverse<(u64, usize)>> =
            (0..dealt.len()).map(|part| Reverse((0, part))).collect();
        for piece in pieces {
            let Some(Reverse((work, part))) = lightest.pop() else { break };
            let added = (rate * f64::from(lowest - piece.estimate.likely_bound)).exp().max(f64::MIN_POSITIVE);
            lightest.push(Reverse(((f64::from_bits(work) + added).to_bits(), part)));
            dealt[part].push(piece.decisions.clone());
        }
        dealt
    }
}
