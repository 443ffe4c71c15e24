//! The cheapest moves that together bring two loads within their room: a subset-sum problem with costs.
//!
//! Real cells have few different sizes, so moves of one size are taken cheapest first, and only their number counts.
//! One table has every sum of the smallest moves, which make the fine adjustment. Another has the cheapest sums of
//! the others. A sum from each has to meet the room.

use hypergraph::Stop;

/// Each attempt has tables of up to this many sums, and lets a sum stray this many times the largest move.
const ATTEMPTS: [(usize, i64); 4] = [(1 << 9, 2), (1 << 12, 4), (1 << 15, 16), (1 << 18, 64)];
/// A sum notes its bundles in the bits of a number.
const MOST_BUNDLES: usize = u128::BITS as usize;
/// A sum is paired with the cheapest of up to this many others that fit it.
const PARTNERS: usize = 32;

/// A move that may be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Move {
    change: [i64; 2],
    cost: i64,
}

impl Move {
    /// A move that adds `change` to two loads, and `cost` to the cut. Either may be negative.
    pub fn new(change: [i64; 2], cost: i64) -> Self {
        Self { change, cost }
    }

    fn size(&self) -> i64 {
        self.change[0].abs().max(self.change[1].abs())
    }

    fn plus(self, other: Self) -> Self {
        let change = [0, 1].map(|load| self.change[load].saturating_add(other.change[load]));
        Self { change, cost: self.cost.saturating_add(other.cost) }
    }
}

/// Some moves of one size that are made together or not at all.
#[derive(Clone, Copy)]
struct Bundle {
    total: Move,
    /// Where the moves of that size start in the sorted list, and how many it has.
    class: usize,
    count: usize,
}

/// The total of some bundles, and a bit for each.
#[derive(Clone, Copy)]
struct Sum {
    total: Move,
    members: u128,
}

/// Sums in the order of their changes, each the cheapest way to its change.
struct Table {
    sums: Vec<Sum>,
    bundles: Vec<Bundle>,
    /// No sum changes a load by more than this.
    ceiling: [i64; 2],
}

/// The indices of moves whose changes add up to at most `room` on both loads, at a low total cost.
///
/// It takes the costs for independent. It may miss a choice that exists, and after `stop` makes one short attempt.
pub fn cheapest_moves(moves: &[Move], room: [i64; 2], stop: &Stop) -> Option<Vec<usize>> {
    let mut order: Vec<usize> = (0..moves.len()).filter(|&at| moves[at].size() > 0).collect();
    order.sort_by_key(|&at| (moves[at].size(), moves[at]));
    let sorted: Vec<Move> = order.iter().map(|&at| moves[at]).collect();
    let (bundles, largest) = (bundles(&sorted), sorted.last()?.size());
    let mut tried = 0;
    for (most_sums, stray) in ATTEMPTS {
        let ceiling = room.map(|room| room.abs().saturating_add(largest.saturating_mul(stray)));
        let [fine, coarse] =
            tables(&bundles, most_sums, ceiling, if tried == 0 { None } else { Some(stop) })?;
        if let Some([first, second]) = cheapest_pair(&fine.sums, &coarse.sums, room) {
            let mut taken = vec![0; sorted.len()];
            for bundle in fine.members(first).chain(coarse.members(second)) {
                taken[bundle.class] += bundle.count;
            }
            return Some(
                (0..sorted.len()).flat_map(|class| &order[class..class + taken[class]]).copied().collect(),
            );
        }
        // Tables that have stopped growing hold all that there is.
        let held = fine.sums.len() + coarse.sums.len();
        if held == tried {
            break;
        }
        tried = held;
    }
    None
}

/// The moves of each size in bundles of 1, 1, 2, 4 and so on, the cheapest first. Those add up to any number.
fn bundles(sorted: &[Move]) -> Vec<Bundle> {
    let (mut bundles, mut class) = (Vec::new(), 0);
    for equal in sorted.chunk_by(|a, b| a.change == b.change) {
        let mut start = 0;
        while start < equal.len() {
            let count = start.clamp(1, equal.len() - start);
            let total =
                equal[start + 1..start + count].iter().fold(equal[start], |total, &next| total.plus(next));
            bundles.push(Bundle { total, class, count });
            start += count;
        }
        class += equal.len();
    }
    bundles
}

/// The table of the smallest bundles, and that of the cheapest others. `None` if it is stopped.
fn tables(
    bundles: &[Bundle],
    most_sums: usize,
    ceiling: [i64; 2],
    stop: Option<&Stop>,
) -> Option<[Table; 2]> {
    let mut waiting: Vec<Bundle> = bundles.to_vec();
    waiting.retain(|bundle| bundle.total.size() <= ceiling[0].max(ceiling[1]));
    waiting.sort_by_key(|bundle| bundle.total.size());
    let [mut fine, mut coarse] = [(); 2].map(|()| Table::new(ceiling));
    // Each table gets at least a third of a short list, so that they meet in the middle.
    let most_fine = MOST_BUNDLES.min(waiting.len() - waiting.len() / 3);
    while fine.bundles.len() < most_fine && 2 * fine.sums.len() <= most_sums {
        fine.add(waiting[fine.bundles.len()]);
    }
    let others = &mut waiting[fine.bundles.len()..];
    others.sort_by_key(|bundle| (bundle.count, bundle.total.cost));
    for &bundle in others.iter().take(MOST_BUNDLES) {
        if stop.is_some_and(Stop::is_due) {
            return None;
        }
        coarse.add(bundle);
        coarse.keep_the_cheapest(most_sums);
    }
    Some([fine, coarse])
}

impl Table {
    fn new(ceiling: [i64; 2]) -> Self {
        Self { sums: vec![Sum { total: Move::new([0; 2], 0), members: 0 }], bundles: Vec::new(), ceiling }
    }

    fn add(&mut self, bundle: Bundle) {
        let bit = 1 << self.bundles.len();
        self.bundles.push(bundle);
        for at in 0..self.sums.len() {
            let Sum { total, members } = self.sums[at];
            let total = total.plus(bundle.total);
            if total.change[0] <= self.ceiling[0] && total.change[1] <= self.ceiling[1] {
                self.sums.push(Sum { total, members: members | bit });
            }
        }
        // Both halves are in order already, so this only merges them.
        self.sums.sort_by_key(|sum| sum.total);
        self.sums.dedup_by_key(|sum| sum.total.change);
    }

    /// Among sums of one cost, those that change least stay.
    fn keep_the_cheapest(&mut self, count: usize) {
        if self.sums.len() > count {
            let rank = |sum: &Sum| (sum.total.cost, sum.total.size());
            let mut ranks: Vec<(i64, i64)> = self.sums.iter().map(rank).collect();
            let last = *ranks.select_nth_unstable(count - 1).1;
            self.sums.retain(|sum| rank(sum) <= last);
        }
    }

    fn members(&self, members: u128) -> impl Iterator<Item = &Bundle> {
        self.bundles
            .iter()
            .enumerate()
            .filter(move |(at, _)| members >> at & 1 == 1)
            .map(|(_, bundle)| bundle)
    }
}

/// The members of a sum from each table that together fit the room, and cost least.
fn cheapest_pair(fine: &[Sum], coarse: &[Sum], room: [i64; 2]) -> Option<[u128; 2]> {
    // For each place in the fine table, the sum up to there that adds least to the second load.
    let mut lowest: Vec<&Sum> = Vec::new();
    for sum in fine {
        let before = lowest.last().copied().filter(|before| before.total.change[1] <= sum.total.change[1]);
        lowest.push(before.unwrap_or(sum));
    }
    let mut best: Option<(i64, [u128; 2])> = None;
    for sum in coarse {
        let left = [0, 1].map(|load| room[load].saturating_sub(sum.total.change[load]));
        let end = fine.partition_point(|partner| partner.total.change[0] <= left[0]);
        let fits = |partner: &&Sum| partner.total.change[1] <= left[1];
        let Some(surest) = lowest[..end].last().copied().filter(fits) else { continue };
        for partner in fine[..end].iter().rev().take(PARTNERS).filter(fits).chain([surest]) {
            let cost = sum.total.cost.saturating_add(partner.total.cost);
            if best.is_none_or(|best| cost < best.0) {
                best = Some((cost, [partner.members, sum.members]));
            }
        }
    }
    best.map(|best| best.1)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    fn total(moves: &[Move], chosen: impl Iterator<Item = usize>) -> Move {
        chosen.fold(Move::new([0; 2], 0), |total, at| total.plus(moves[at]))
    }

    #[test]
    fn the_moves_fit_whenever_some_do_and_mostly_cost_least() {
        let (mut feasible, mut cheapest) = (0, 0);
        for seed in 0..1500 {
            let rng = &mut crate::Random::seed_from_u64(seed);
            let sizes = [1, 1, 32, 96, 224, rng.random_range(1..1 << 40)];
            let random_move = |_| {
                let size = sizes[rng.random_range(0..sizes.len())] * [1, -1][rng.random_range(0..2)];
                Move::new([size, -size * (1 + seed as i64 % 2)], rng.random_range(-1..9))
            };
            let moves: Vec<Move> = (0..10).map(random_move).collect();
            let subset = |bits: usize| total(&moves, (0..10).filter(|at| bits >> at & 1 == 1));
            let room =
                subset(rng.random_range(0..1024)).change.map(|change| change - i64::from(seed % 5 == 0));
            let fits = |total: &Move| total.change[0] <= room[0] && total.change[1] <= room[1];
            let least = (0..1024).map(subset).filter(fits).map(|total| total.cost).min();
            let found =
                cheapest_moves(&moves, room, &Stop::new()).map(|chosen| total(&moves, chosen.into_iter()));
            assert_eq!(found.as_ref().map(fits), least.map(|_| true), "seed {seed}");
            feasible += usize::from(least.is_some());
            cheapest += usize::from(least.is_some() && found.map(|total| total.cost) == least);
        }
        assert!(feasible > 1000 && 100 * cheapest >= 95 * feasible, "{cheapest} of {feasible}");
    }
}
