//! Sharing the rest of a proof out into parts of similar work.

use hypergraph::Stop;

use crate::frontier::{Frontier, Subproblem};
use crate::shared::lock;
use crate::{Search, Snapshot, Strategy};

/// Subproblems per part. Estimates of single subtrees are rough, but their errors even out in a sum.
const PIECES_PER_PART: usize = 64;
/// The growth per typical net that is assumed without finished rounds.
const DEFAULT_GROWTH: f64 = 1.4;

impl Search<'_> {
    /// Expands the top of the last round's tree, and deals its open subproblems into at most `parts`
    /// snapshots. There are none if that finishes the proof.
    ///
    /// A search resumed from one of them bounds only its own subproblems: the problem's lower bound
    /// is the least over all parts. The proof of the top of the tree is this search's.
    pub fn split(&mut self, parts: usize, stop: &Stop) -> Vec<Snapshot> {
        let parts = parts.max(1);
        self.snapshot();
        if self.is_finished() {
            return Vec::new();
        }
        if self.round.is_none() || self.shared.target() < self.upper() {
            self.round.iter_mut().for_each(|round| round.patience = 0);
            self.collect();
            self.open_round(self.upper(), u64::MAX);
        }
        self.round.iter_mut().for_each(|round| round.patience = u64::MAX);

        // The lowest bound has the largest subtree, so best-first leaves pieces of similar size.
        let mut old =
            std::mem::replace(&mut lock(&self.shared.pool).frontier, Frontier::new(Strategy::BestFirst));
        self.shared.give(std::iter::from_fn(|| old.pop()));
        self.shared.start_slice(1, 0);
        while lock(&self.shared.pool).frontier.count < parts.saturating_mul(PIECES_PER_PART) && !stop.is_due()
        {
            let Some(subproblem) = self.shared.take() else { break };
            let worker = &mut self.workers[0];
            let prospect = worker.start(&self.shared, subproblem);
            worker.expand(&self.shared, prospect, stop);
            worker.hand_back(&self.shared);
        }
        let whole = Snapshot { lower_bound: 0, round_nodes: 0, open: Vec::new(), ..self.snapshot() };
        if self.round.is_none() {
            return Vec::new();
        }

        let rate =
            self.rounds.growth_rate(None).unwrap_or(DEFAULT_GROWTH.ln() / self.rounds.typical_weight as f64);
        let pool = lock(&self.shared.pool);
        let mut pieces: Vec<&Subproblem> = pool.frontier.iter().collect();
        pieces.sort_by(|a, b| a.prospect.estimate.total_cmp(&b.prospect.estimate));
        let lowest = pieces.first().map_or(0.0, |piece| piece.prospect.estimate);
        let mut dealt = vec![(0.0, whole); parts.min(pieces.len())];
        for piece in pieces {
            if let Some((work, part)) = dealt.iter_mut().min_by(|a, b| f64::total_cmp(&a.0, &b.0)) {
                *work += (rate * f64::from(lowest - piece.prospect.estimate)).exp().max(f64::MIN_POSITIVE);
                part.open.push(piece.decisions.clone());
            }
        }
        dealt.into_iter().map(|(_, part)| part).collect()
    }
}
