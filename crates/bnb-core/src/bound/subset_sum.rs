//! Dealing blocks of cells to the two sides so that both have room.

#![deny(clippy::disallowed_types, clippy::float_arithmetic)]

use hypergraph::{Side, Stop};

/// Subset-sum is given up past this many sums in a table, or this many in all.
const MAX_SUMS: usize = 1 << 20;
const MAX_WORK: usize = 200_000_000;
/// A table of this many sums takes long enough to be worth a look at the clock.
const CLOCK_SUMS: usize = 1000;

/// A load for each side.
pub(super) type Loads = [u64; 2];

/// Gives each block, largest first, the side that it leaves with more room.
pub(super) fn deal_greedily(blocks: &[Loads], mut room: Loads) -> Option<Vec<Side>> {
    let deal = |loads: &Loads| {
        let left = [0, 1].map(|side| room[side].checked_sub(loads[side]));
        let side = usize::from(left[1] > left[0]);
        room[side] = left[side]?;
        Some(Side::BOTH[side])
    };
    blocks.iter().map(deal).collect()
}

/// Deals the blocks, or returns `None` if no way fits.
pub(super) fn deal_exactly(
    blocks: &[Loads],
    room: Loads,
    stop: &Stop,
) -> Result<Option<Vec<Side>>, TooMuchWork> {
    SubsetSum { work: 0, stop }.deal(blocks, room)
}

pub(super) struct TooMuchWork;

struct SubsetSum<'a> {
    work: usize,
    stop: &'a Stop,
}

impl SubsetSum<'_> {
    /// Meets in the middle to share the room between alternate blocks, and then deals each half.
    fn deal(&mut self, blocks: &[Loads], room: Loads) -> Result<Option<Vec<Side>>, TooMuchWork> {
        if blocks.len() <= 1 {
            return Ok(deal_greedily(blocks, room));
        }
        let halves: [Vec<Loads>; 2] =
            [0, 1].map(|skip| blocks.iter().copied().skip(skip).step_by(2).collect());
        let (left, right) = (self.sums(&halves[0], room)?, self.sums(&halves[1], room)?);
        let partner = |a: &Loads| {
            let fitting = &right[..right.partition_point(|b| a[0] + b[0] <= room[0])];
            fitting.last().filter(|b| a[1] + b[1] <= room[1]).map(|b| (*a, *b))
        };
        let Some((a, b)) = left.iter().find_map(partner) else { return Ok(None) };
        drop((left, right));
        let dealt = self.deal(&halves[0], a)?.zip(self.deal(&halves[1], b)?);
        Ok(dealt.map(|(left, right)| {
            (0..blocks.len()).map(|at| if at % 2 == 0 { left[at / 2] } else { right[at / 2] }).collect()
        }))
    }

    /// The pairs of loads that the blocks can make, less those that another beats on both sides.
    fn sums(&mut self, blocks: &[Loads], room: Loads) -> Result<Vec<Loads>, TooMuchWork> {
        let (mut sums, mut merged) = (vec![[0, 0]], Vec::<Loads>::new());
        for block in bundled(blocks) {
            let mut on_zero = sums.iter().map(|sum| [sum[0] + block[0], sum[1]]).peekable();
            let mut on_one = sums.iter().map(|sum| [sum[0], sum[1] + block[1]]).peekable();
            merged.clear();
            while let Some(sum) =
                on_one.next_if(|one| on_zero.peek().is_none_or(|zero| one <= zero)).or_else(|| on_zero.next())
            {
                if sum[0] <= room[0] && sum[1] <= room[1] && merged.last().is_none_or(|kept| sum[1] < kept[1])
                {
                    merged.push(sum);
                }
            }
            std::mem::swap(&mut sums, &mut merged);
            self.work += sums.len();
            let is_stopped = sums.len() > CLOCK_SUMS && self.stop.is_due();
            if sums.len() > MAX_SUMS || self.work > MAX_WORK || is_stopped {
                return Err(TooMuchWork);
            }
        }
        Ok(sums)
    }
}

/// Equal blocks, which follow each other, in bundles of 1, 2, 4 and so on, and the rest. Those make the same sums.
fn bundled(blocks: &[Loads]) -> Vec<Loads> {
    let mut bundles = Vec::new();
    for equal in blocks.chunk_by(|a, b| a == b) {
        let (mut left, mut count) = (equal.len() as u64, 1);
        while left > 0 {
            bundles.push(equal[0].map(|load| load * count));
            left -= count;
            count = left.min(2 * count);
        }
    }
    bundles
}
