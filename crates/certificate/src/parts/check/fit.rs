//! Leaves at which the cells cannot be fitted into the parts, by one resource alone. Their loads of it are their sizes here.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};
use std::ops::RangeInclusive;

use num_integer::gcd;

use super::facts::Facts;
use super::node::Node;
use crate::error::{Error, Result, require};

/// This many of the smallest sizes are tried as grains, and as many of the most common.
const SIZES_AS_GRAINS: usize = 8;
/// These keep a forged leaf from taking long, and from overflowing the stack.
const MAX_STEPS: u64 = 100_000_000;
const MAX_SIZES: usize = 2_000;

type Room = RangeInclusive<i128>;

/// Cells by their sizes. Those without a size fit anywhere, and are left out.
struct Stock {
    /// Each size once, the largest first, and how many cells have it.
    sizes: Vec<i128>,
    counts: Vec<i128>,
    /// Numbers to divide sizes and room by. What fits still fits once both are rounded down.
    grains: Vec<i128>,
}

impl Stock {
    fn of(sizes: impl Iterator<Item = i128>) -> Self {
        let mut counted: BTreeMap<i128, i128> = BTreeMap::new();
        for size in sizes.filter(|&size| size > 0) {
            *counted.entry(size).or_default() += 1;
        }
        let (sizes, counts): (Vec<i128>, Vec<i128>) = counted.iter().rev().unzip();
        let mut by_count = sizes.clone();
        by_count.sort_by_key(|size| Reverse(counted[size]));
        let mut grains = vec![1];
        grains.extend(by_count.iter().take(SIZES_AS_GRAINS).chain(counted.keys().take(SIZES_AS_GRAINS)));
        let mut divisor = 0;
        for &size in &sizes {
            divisor = gcd(divisor, size);
            grains.push(divisor);
        }
        grains.sort_unstable();
        grains.dedup();
        Self { sizes, counts, grains }
    }

    /// The load of this many cells of each size, in some grain.
    fn load(&self, counts: &[i128], grain: i128) -> i128 {
        self.sizes.iter().zip(counts).map(|(size, count)| size / grain * count).sum()
    }

    fn overflows(&self, counts: &[i128], rooms: &[Room]) -> bool {
        let room_in = |grain: i128| rooms.iter().map(|room| room.end() / grain).sum();
        rooms.iter().any(Room::is_empty)
            || self.grains.iter().any(|&grain| self.load(counts, grain) > room_in(grain))
    }
}

/// What each part has to take beyond its load, and what it may.
fn rooms(facts: &Facts<'_>, resource: usize, loads: &[i128]) -> Vec<Room> {
    let ranges = facts.loads.iter().map(|own| &own[resource]);
    ranges.zip(loads).map(|(range, load)| (range.start() - load).max(0)..=range.end() - load).collect()
}

/// Whether it takes no search to see that the problem has no solution.
pub(super) fn has_obstacle(facts: &Facts<'_>) -> bool {
    facts.resources().any(|resource| has_obstacle_in(facts, resource))
}

fn has_obstacle_in(facts: &Facts<'_>, resource: usize) -> bool {
    let (problem, mut free) = (facts.problem, Vec::new());
    let (mut loads, mut is_occupied) = (vec![0; problem.part_count()], vec![false; problem.part_count()]);
    for cell in problem.graph().cells() {
        match problem.fixed(cell) {
            Some(part) => {
                (loads[part.index()], is_occupied[part.index()]) =
                    (loads[part.index()] + facts.load(cell, resource), true)
            }
            None => free.push(facts.load(cell, resource)),
        }
    }
    let (stock, rooms) = (Stock::of(free.iter().copied()), rooms(facts, resource, &loads));
    let (smallest, largest_room) = (free.iter().min(), rooms.iter().map(Room::end).max());
    let may_be_occupied =
        |&part: &usize| is_occupied[part] || smallest.is_some_and(|size| size <= rooms[part].end());
    stock.overflows(&stock.counts, &rooms)
        || free.iter().max() > largest_room
        || (0..rooms.len()).filter(may_be_occupied).count() < problem.least_occupied()
}

/// Whether the node's free cells can be dealt to the parts, if each may go anywhere. Part after part, it lists every
/// choice of cells that can be left over.
pub(super) fn free_cells_fit(node: &Node<'_>, resource: usize) -> Result<bool> {
    let (stock, mut rooms) = (
        Stock::of(node.free_cells().map(|cell| node.facts.load(cell, resource))),
        rooms(node.facts, resource, &node.loads(resource)),
    );
    // The smallest has the fewest ways to be filled.
    rooms.sort_by_key(|room| (*room.end(), *room.start()));
    let mut filling =
        Filling { sizes: &stock.sizes, leftovers: HashSet::from([stock.counts.clone()]), steps: 0 };
    for (at, room) in rooms.iter().enumerate() {
        let later = &rooms[at + 1..];
        let [later_least, later_most] =
            [Room::start, Room::end].map(|end| later.iter().map(end).sum::<i128>());
        for mut counts in std::mem::take(&mut filling.leftovers) {
            if stock.overflows(&counts, &rooms[at..]) {
                continue;
            }
            require(counts.len() <= MAX_SIZES, "the cells have too many sizes to pack")?;
            let total = stock.load(&counts, 1);
            let (mut least, mut most) =
                (*room.start().max(&(total - later_most)), *room.end().min(&(total - later_least)));
            // Of parts that are all alike, this one may as well have one of the largest cells.
            if let Some(largest) =
                counts.iter().position(|&count| count > 0).filter(|_| later.iter().all(|other| other == room))
            {
                counts[largest] -= 1;
                (least, most) = (least - stock.sizes[largest], most - stock.sizes[largest]);
            }
            filling.fill(&mut counts, least, most)?;
        }
    }
    Ok(!filling.leftovers.is_empty())
}

struct Filling<'a> {
    sizes: &'a [i128],
    leftovers: HashSet<Vec<i128>>,
    steps: u64,
}

impl Filling<'_> {
    /// Adds what each way to take a load from `least` to `most` leaves of these cells.
    fn fill(&mut self, counts: &mut [i128], least: i128, most: i128) -> Result<()> {
        // For each size, the load of its cells and all smaller ones, and their common divisor.
        let mut supplies = vec![(0, 0); counts.len() + 1];
        for (at, (&size, &count)) in self.sizes.iter().zip(counts.iter()).enumerate().rev() {
            let (load, divisor) = supplies[at + 1];
            supplies[at] = (load + size * count, if count > 0 { gcd(divisor, size) } else { divisor });
        }
        self.take_from(0, counts, &supplies, least.max(0), most)
    }

    fn take_from(
        &mut self,
        at: usize,
        counts: &mut [i128],
        supplies: &[(i128, i128)],
        least: i128,
        most: i128,
    ) -> Result<()> {
        self.steps += 1;
        let (supply, divisor) = supplies[at];
        if self.steps > MAX_STEPS {
            return Err(Error::Invalid("packing the cells takes too long"));
        } else if supply.min(most - most.rem_euclid(divisor.max(1))) < least {
            return Ok(());
        }
        let Some(&size) = self.sizes.get(at) else {
            self.steps += counts.len() as u64;
            self.leftovers.insert(counts.to_vec());
            return Ok(());
        };
        let (all, fewest) = (counts[at], ((least - supplies[at + 1].0).max(0) + size - 1) / size);
        for taken in fewest..=all.min(most / size) {
            counts[at] = all - taken;
            self.take_from(at + 1, counts, supplies, (least - taken * size).max(0), most - taken * size)?;
        }
        counts[at] = all;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use hypergraph::packing::{Packing, pack};
    use hypergraph::testing::{all_parts_solutions, mixed_parts_problem};

    use super::*;

    #[test]
    fn no_problem_with_a_solution_is_a_misfit_and_every_misfit_that_a_solver_sees_is_one() {
        let mut misfits = [0; 2];
        for seed in 0..6000 {
            let (_, problem) = mixed_parts_problem(seed, 6);
            let facts = Facts::of(&problem);
            let (is_plain, fits) =
                (has_obstacle(&facts), free_cells_fit(&Node::new(&facts, &[]).unwrap(), 0).unwrap());
            assert!(!is_plain && fits || all_parts_solutions(&problem).next().is_none(), "seed {seed}");
            assert!(is_plain || problem.obstacle().is_none(), "seed {seed}");
            let sizes: Vec<u64> = problem.graph().cells().map(|cell| problem.size(cell)).collect();
            assert!(
                !fits || pack(&sizes, &problem.tight_limits(), u64::MAX) != Packing::Impossible,
                "seed {seed}"
            );
            misfits[usize::from(is_plain)] += usize::from(!fits);
        }
        assert!(misfits.iter().all(|&count| count > 20), "{misfits:?}");
    }
}
