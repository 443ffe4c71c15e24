//! Filling one part after another, by how many cells of each size it takes.

use num_integer::gcd;
use rustc_hash::FxHashSet;

use super::{Class, grains_of, is_short_in};
use crate::ids::PartId;
use crate::limits::Limits;

/// The search recurses once for each part and size, so it gives up past this many of those.
const MAX_DEPTH: usize = 2_000;

/// A part, with the sums of the limits of the parts that are filled after it.
#[derive(Clone, Copy)]
struct Bin {
    part: PartId,
    limits: Limits,
    later_least: u128,
    later_most: u128,
    /// Whether all later parts have its limits.
    is_like_the_rest: bool,
}

/// What the cells from some class on can add to a part.
#[derive(Clone, Copy, Default)]
struct Supply {
    total: u64,
    divisor: u64,
}

/// `None` in place of an answer means that the steps have run out.
pub(super) struct Search<'a> {
    classes: &'a [Class],
    grains: Vec<u64>,
    /// The smallest comes first, as it has the fewest ways to be filled.
    bins: Vec<Bin>,
    /// For each class, the cells that are in no part yet.
    left: Vec<u64>,
    /// Each bin so far with each class that it has cells of, and their number.
    taken: Vec<(usize, usize, u64)>,
    /// The cells that could not be dealt to the bins from some bin on.
    dead_ends: FxHashSet<(usize, Vec<u64>)>,
    steps_left: u64,
}

impl<'a> Search<'a> {
    pub fn new(classes: &'a [Class], limits: &[Limits], steps: u64) -> Self {
        let mut parts: Vec<usize> = (0..limits.len()).collect();
        parts.sort_by_key(|&part| (limits[part].most, limits[part].least));
        let mut bins: Vec<Bin> = Vec::new();
        for &part in parts.iter().rev() {
            let (next, limits) = (bins.last().copied(), limits[part]);
            bins.push(Bin {
                part: PartId::new(part),
                limits,
                later_least: next.map_or(0, |next| next.later_least + u128::from(next.limits.least)),
                later_most: next.map_or(0, |next| next.later_most + u128::from(next.limits.most)),
                is_like_the_rest: next.is_none_or(|next| next.is_like_the_rest && next.limits == limits),
            });
        }
        bins.reverse();
        Self {
            classes,
            grains: grains_of(classes),
            bins,
            left: classes.iter().map(|class| class.count).collect(),
            taken: Vec::new(),
            dead_ends: FxHashSet::default(),
            steps_left: steps,
        }
    }

    /// Whether the cells fit.
    pub fn run(&mut self) -> Option<bool> {
        if self.is_short_of_room(0) {
            Some(false)
        } else if self.bins.len().saturating_mul(self.classes.len() + 1) > MAX_DEPTH {
            None
        } else {
            self.fill_from(0)
        }
    }

    /// Once they do: for each class, the part of each of its cells.
    pub fn into_places(self) -> Vec<Vec<PartId>> {
        let mut places = vec![Vec::new(); self.classes.len()];
        for (bin, class, count) in self.taken {
            places[class].extend((0..count).map(|_| self.bins[bin].part));
        }
        places
    }

    fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(steps as u64)?;
        Some(())
    }

    /// Whether the cells that are left are more than the bins from `first` on can hold, counted in some grain.
    fn is_short_of_room(&self, first: usize) -> bool {
        let left = self.classes.iter().zip(&self.left).map(|(&class, &count)| Class { count, ..class });
        let rooms = self.bins[first..].iter().map(|bin| bin.limits.most);
        self.grains.iter().any(|&grain| is_short_in(grain, left.clone(), rooms.clone()))
    }

    /// Whether the cells that are left fit the bins from `at` on.
    fn fill_from(&mut self, at: usize) -> Option<bool> {
        let Some(&bin) = self.bins.get(at) else { return Some(self.left.iter().all(|&left| left == 0)) };
        self.spend((self.grains.len() + 1) * (self.classes.len() + self.bins.len() - at))?;
        let state = (at, self.left.clone());
        if self.dead_ends.contains(&state) || self.is_short_of_room(at) {
            return Some(false);
        }
        let supplies = self.supplies();
        // The bin must leave the later ones neither too much nor too little.
        let total = u128::from(supplies[0].total);
        let wanted = Limits {
            least: bin.limits.least.max(total.saturating_sub(bin.later_most) as u64),
            most: bin.limits.most.min(total.saturating_sub(bin.later_least) as u64),
        };
        let fits = wanted.least <= wanted.most && self.choose(at, 0, wanted, &supplies)?;
        if !fits {
            self.dead_ends.insert(state);
        }
        Some(fits)
    }

    /// One for each class, and an empty one after the last.
    fn supplies(&self) -> Vec<Supply> {
        let mut supplies = vec![Supply::default(); self.classes.len() + 1];
        for (at, (class, &left)) in self.classes.iter().zip(&self.left).enumerate().rev() {
            let later = supplies[at + 1];
            let divisor = if left > 0 { gcd(later.divisor, class.size) } else { later.divisor };
            supplies[at] = Supply { total: later.total + class.size * left, divisor };
        }
        supplies
    }

    /// Whether the bin can take a load within `wanted` from this class on, so that the rest fits too.
    fn choose(&mut self, bin: usize, class: usize, wanted: Limits, supplies: &[Supply]) -> Option<bool> {
        self.spend(1)?;
        let Supply { total, divisor } = supplies[class];
        let highest = total.min(wanted.most - wanted.most % divisor.max(1));
        if highest < wanted.least {
            return Some(false);
        } else if class == self.classes.len() {
            return self.fill_from(bin + 1);
        }
        let (size, left) = (self.classes[class].size, self.left[class]);
        // Among parts that are all alike, this one may as well have a cell of the largest size that is left.
        let takes_one = self.bins[bin].is_like_the_rest && left > 0 && total == supplies[0].total;
        let fewest =
            wanted.least.saturating_sub(supplies[class + 1].total).div_ceil(size).max(takes_one.into());
        // Large cells go first, which keeps the small ones for filling gaps.
        for count in (fewest..=left.min(wanted.most / size)).rev() {
            let load = count * size;
            let rest = Limits { least: wanted.least.saturating_sub(load), most: wanted.most - load };
            self.left[class] = left - count;
            self.taken.push((bin, class, count));
            if self.choose(bin, class + 1, rest, supplies)? {
                return Some(true);
            }
            self.taken.pop();
        }
        self.left[class] = left;
        Some(false)
    }
}
