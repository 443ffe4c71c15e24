//! Sharing the rest of a proof out into parts of similar work.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use certificate::Decision;
use hypergraph::Stop;

use crate::frontier::{Frontier, Subproblem};
use crate::method::Method;
use crate::round::Round;
use crate::{Search, Snapshot, Strategy};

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
        if self.shared.method == Method::Spreading {
            self.prepare_spreading(stop);
            pieces = parts.saturating_mul(SPREADING_PIECES_PER_PART);
        }
        while self.round.is_some() && self.shared.frontier_mut().len() < pieces && !stop.is_due() {
            if let Some(subproblem) = self.shared.frontier_mut().pop() {
                let worker = &mut self.workers[0];
                let prospect = worker.start(&self.shared, subproblem);
                worker.expand(&self.shared, 0, prospect, stop);
            }
            self.gather_open();
            observer(self);
        }
        let blank = Snapshot { lower_bound: 0, round_nodes: 0, ..self.borrowed_snapshot().0 };
        self.deal(parts).into_iter().map(|open| Snapshot { open, ..blank.clone() }).collect()
    }

    /// The lowest bound has the largest subtree, so taking it first leaves pieces of similar size.
    fn enter_last_round(&mut self) {
        let is_last = self.shared.target() == self.upper();
        match &mut self.round {
            Some(round) if is_last => *round = Round { patience: None, is_given: true, ..*round },
            _ => {
                self.drop_round();
                let round = Round { is_given: true, ..Round::default() };
                self.open_round(self.quicker_to(self.upper()), self.upper(), round, [Subproblem::root()]);
            }
        }
        let frontier = self.shared.frontier_mut();
        let mut old = std::mem::replace(frontier, Frontier::new(Strategy::BestFirst, usize::MAX));
        while let Some(subproblem) = old.pop() {
            frontier.push(subproblem);
        }
    }

    /// Gives each piece, largest first, to the part with the least work so far.
    fn deal(&mut self, parts: usize) -> Vec<Vec<Vec<Decision>>> {
        let rate = match (self.shared.method, &self.spreading_rounds) {
            (Method::Spreading, Some(rounds)) => rounds.growth_rate(),
            _ => self.rounds.growth_rate().unwrap_or(DEFAULT_GROWTH.ln() / self.rounds.net_weight()),
        };
        let mut pieces: Vec<&Subproblem> = self.shared.frontier_mut().iter().collect();
        pieces.sort_by(|a, b| a.prospect.estimate.total_cmp(&b.prospect.estimate));
        let lowest = pieces.first().map_or(0.0, |piece| piece.prospect.estimate);
        let mut dealt = vec![Vec::new(); parts.min(pieces.len())];
        // Positive floats are in the order of their bits.
        let mut lightest: BinaryHeap<Reverse<(u64, usize)>> =
            (0..dealt.len()).map(|part| Reverse((0, part))).collect();
        for piece in pieces {
            let Some(Reverse((work, part))) = lightest.pop() else { break };
            let added = (rate * f64::from(lowest - piece.prospect.estimate)).exp().max(f64::MIN_POSITIVE);
            lightest.push(Reverse(((f64::from_bits(work) + added).to_bits(), part)));
            dealt[part].push(piece.decisions.clone());
        }
        dealt
    }
}
