//! Whether the free cells can be fitted into the sides at all: connected components and subset-sum.
//!
//! A live net that weighs more than the budget stays whole, so such nets join cells into groups that
//! move as one. If no way to deal the groups fits, the node has no solution. If every live net is that
//! heavy, any way that fits is a solution within the budget.

use hypergraph::{Side, Stop};
use num_integer::gcd;

use crate::instance::Instance;
use crate::state::State;

/// Subset-sum is given up past this many sums in a table, or this many in all.
const MAX_SUMS: usize = 1 << 20;
const MAX_WORK: usize = 200_000_000;

type Loads = [u64; 2];

pub(crate) enum Fit {
    Fits(Vec<Side>),
    /// Not even fractions of cells fit, as these prices on the two loads show.
    Overloaded([u64; 2]),
    Impossible,
    Unknown,
}

pub(crate) fn fit(instance: &Instance<'_>, state: &State, budget: u64, stop: &Stop) -> Fit {
    let mut joins: Vec<bool> = state
        .nets
        .iter()
        .zip(&instance.weights)
        .map(|(net, &weight)| net.is_live() && weight > budget)
        .collect();
    let mut room = Side::BOTH.map(|side| instance.problem.capacity(side) - state.totals.loads[side.index()]);
    let mut sides: Vec<Side> = state.sides.iter().map(|side| side.unwrap_or(Side::Zero)).collect();
    let mut seen: Vec<bool> = state.sides.iter().map(Option::is_some).collect();
    // The free cells group by group, and for each group without a side, its loads and its range.
    let (mut members, mut groups) = (Vec::new(), Vec::new());
    for first in 0..instance.cell_count() {
        let (start, mut loads, mut held) = (members.len(), [0; 2], [false; 2]);
        members.extend((!std::mem::replace(&mut seen[first], true)).then_some(first));
        let mut next = start;
        while let Some(&cell) = members.get(next) {
            next += 1;
            Side::BOTH.iter().for_each(|&side| loads[side.index()] += instance.load(cell, side));
            for net in instance.nets_of(cell).filter(|&net| std::mem::take(&mut joins[net])) {
                state.nets[net].side().into_iter().for_each(|side| held[side.index()] = true);
                members
                    .extend(instance.cells_of(net).filter(|&cell| !std::mem::replace(&mut seen[cell], true)));
            }
        }
        match held.iter().position(|&held| held) {
            Some(side) if held == [true; 2] || loads[side] > room[side] => return Fit::Impossible,
            Some(side) => {
                room[side] -= loads[side];
                members[start..].iter().for_each(|&cell| sides[cell] = Side::BOTH[side]);
            }
            None => groups.extend((loads != [0; 2]).then_some((loads, start..next))),
        }
    }
    groups.sort_unstable_by_key(|group| std::cmp::Reverse(group.0));
    let loads: Vec<Loads> = groups.iter().map(|group| group.0).collect();
    let dealt = match deal_greedily(&loads, room) {
        Some(dealt) => dealt,
        None => {
            if let Some(prices) = overload(instance, state) {
                return Fit::Overloaded(prices);
            }
            match (SubsetSum { work: 0, stop }).deal(&loads, room) {
                Ok(Some(dealt)) => dealt,
                Ok(None) => return Fit::Impossible,
                Err(TooMuchWork) => return Fit::Unknown,
            }
        }
    };
    for ((_, range), side) in groups.into_iter().zip(dealt) {
        members[range].iter().for_each(|&cell| sides[cell] = side);
    }
    Fit::Fits(sides)
}

/// Gives each group, largest first, the side that it leaves with more room.
fn deal_greedily(groups: &[Loads], mut room: Loads) -> Option<Vec<Side>> {
    let deal = |loads: &Loads| {
        let left = [0, 1].map(|side| room[side].checked_sub(loads[side]));
        let side = usize::from(left[1] > left[0]);
        room[side] = left[side]?;
        Some(Side::BOTH[side])
    };
    groups.iter().map(deal).collect()
}

/// Fills side 0 with the cells that relieve side 1 most for their load. The first that does not fit
/// sets the rate of exchange at which an overload shows, if there is one.
fn overload(instance: &Instance<'_>, state: &State) -> Option<[u64; 2]> {
    let free = (0..instance.cell_count()).filter(|&cell| state.sides[cell].is_none());
    let mut cells: Vec<[u128; 2]> = free
        .map(|cell| Side::BOTH.map(|side| instance.load(cell, side).into()))
        .filter(|&loads| loads != [0; 2])
        .collect();
    cells.sort_unstable_by(|a, b| (a[0] * b[1]).cmp(&(b[0] * a[1])));
    let room = Side::BOTH.map(|side| {
        let room = u128::from(instance.problem.capacity(side) - state.totals.loads[side.index()]);
        room - room % cells.iter().fold(0, |step, loads| gcd(step, loads[side.index()] as u64)).max(1) as u128
    });
    let mut filled = 0;
    let critical = cells.iter().find(|loads| {
        filled += loads[0];
        filled > room[0]
    })?;
    let prices = [critical[1], critical[0]];
    let least: u128 = cells.iter().map(|loads| (prices[0] * loads[0]).min(prices[1] * loads[1])).sum();
    (least > prices[0] * room[0] + prices[1] * room[1]).then(|| prices.map(|price| price as u64))
}

struct TooMuchWork;

struct SubsetSum<'a> {
    work: usize,
    stop: &'a Stop,
}

impl SubsetSum<'_> {
    /// Meets in the middle to share the room between alternate groups, and then deals each half.
    fn deal(&mut self, groups: &[Loads], room: Loads) -> Result<Option<Vec<Side>>, TooMuchWork> {
        if groups.len() <= 1 {
            return Ok(deal_greedily(groups, room));
        }
        let halves: [Vec<Loads>; 2] =
            [0, 1].map(|skip| groups.iter().copied().skip(skip).step_by(2).collect());
        let (left, right) = (self.sums(&halves[0], room)?, self.sums(&halves[1], room)?);
        let partner = |a: &Loads| {
            let fitting = &right[..right.partition_point(|b| a[0] + b[0] <= room[0])];
            fitting.last().filter(|b| a[1] + b[1] <= room[1]).map(|b| (*a, *b))
        };
        let Some((a, b)) = left.iter().find_map(partner) else { return Ok(None) };
        drop((left, right));
        let dealt = self.deal(&halves[0], a)?.zip(self.deal(&halves[1], b)?);
        Ok(dealt.map(|(left, right)| {
            (0..groups.len()).map(|at| if at % 2 == 0 { left[at / 2] } else { right[at / 2] }).collect()
        }))
    }

    /// The pairs of loads that the groups can make, less those that another beats on both sides.
    fn sums(&mut self, groups: &[Loads], room: Loads) -> Result<Vec<Loads>, TooMuchWork> {
        let (mut sums, mut merged) = (vec![[0, 0]], Vec::<Loads>::new());
        for group in groups {
            let mut on_zero = sums.iter().map(|sum| [sum[0] + group[0], sum[1]]).peekable();
            let mut on_one = sums.iter().map(|sum| [sum[0], sum[1] + group[1]]).peekable();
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
            if sums.len() > MAX_SUMS || self.work > MAX_WORK || sums.len() > 1000 && self.stop.is_due() {
                return Err(TooMuchWork);
            }
        }
        Ok(sums)
    }
}
