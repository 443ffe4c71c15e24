//! The worth of a flow between regions.
//!
//! A round has a forest. Each of its terminals, with the cells that come to it, is in one region. The flow goes from every cell to every cell, as
//! much as their loads times the density between their regions. If X of each region's load W is on side 1, the cut
//! separates the sum, over all regions a and b, of density(a, b) · 2 · X(a) · (W(b) − X(b)).
//!
//! No density may be above the mean of those within its two regions. The sum is then concave where one X grows and another
//! falls as much, and also in any one X. So it is least where each X is 0 or W, but perhaps one that fills a side up.
//!
//! The forest brings each cell's flow to its terminal. From there a tree of one of the round's bundles carries the flow of
//! a *piece* of the terminal's load to the cells that it reaches. What no tree carries is taken off.

use super::bits::{Bits, width};
use super::branches::Forest;
use crate::error::{Error, Result, require};

/// The sides of the regions are tried one by one.
const MAX_REGIONS: usize = 12;
/// Densities are whole multiples of 2 to the minus this.
const DENSITY_BITS: u32 = 24;

/// A flow that is too large stays at `u64::MAX`.
fn rounded_up(flow: u128) -> u64 {
    flow.div_ceil(1 << DENSITY_BITS).try_into().unwrap_or(u64::MAX)
}

/// All loads together are below 2³², so no sum of densities times two loads overflows.
pub(super) struct Regions {
    terminals: Vec<u32>,
    pub of_cell: Vec<usize>,
    loads: Vec<u64>,
    densities: Vec<Vec<u64>>,
    /// For each terminal, its load that has not been a piece yet.
    left: Vec<u64>,
    /// The flow that trees have carried.
    carried: u128,
}

impl Regions {
    pub fn read(bits: &mut Bits<'_>, forest: &Forest) -> Result<Self> {
        let count = bits.take(4) as usize + 1;
        require(count <= MAX_REGIONS, "a round has too many regions")?;
        let lower: Vec<Vec<u64>> = (0..count).map(|a| (0..=a).map(|_| bits.take_long()).collect()).collect();
        let densities: Vec<Vec<u64>> =
            (0..count).map(|a| (0..count).map(|b| lower[a.max(b)][a.min(b)]).collect()).collect();
        for (a, row) in densities.iter().enumerate() {
            let is_concave = |b: usize| row[b] <= row[a].midpoint(densities[b][b]);
            require((0..count).all(is_concave), "two regions have more flow between them than within")?;
        }
        let (mut of_terminal, mut loads) = (Vec::new(), vec![0; count]);
        for load in &forest.gathered {
            let region = bits.take(width(count - 1)) as usize;
            *loads.get_mut(region).ok_or(Error::Invalid("a terminal has no such region"))? += load;
            of_terminal.push(region);
        }
        let of_cell = forest.terminal_of.iter().map(|&terminal| of_terminal[terminal as usize]).collect();
        let (terminals, left) = (forest.terminals.clone(), forest.gathered.clone());
        Ok(Self { terminals, of_cell, loads, densities, left, carried: 0 })
    }

    pub fn count(&self) -> usize {
        self.loads.len()
    }

    /// What a unit of load in each region sends in all.
    pub fn per_load(&self) -> Vec<u64> {
        (0..self.count()).map(|region| rounded_up(self.flow(region, 1, &self.loads))).collect()
    }

    /// Counts that a piece of a terminal's load is carried to this much load of each region. Gives what it sends to a
    /// unit of load in each.
    pub fn carry(&mut self, root: u32, piece: u64, reached: &[u64]) -> Result<Vec<u64>> {
        let terminal = self
            .terminals
            .binary_search(&root)
            .map_err(|_| Error::Invalid("a piece's root is no terminal"))?;
        require(piece <= self.left[terminal], "a terminal's pieces are more than its load")?;
        self.left[terminal] -= piece;
        let region = self.of_cell[root as usize];
        self.carried += self.flow(region, piece, reached);
        Ok(self.densities[region]
            .iter()
            .map(|&density| rounded_up(u128::from(density) * u128::from(piece)))
            .collect())
    }

    /// The least that a solution cuts off of what has been carried, if each side holds at most what it can keep.
    pub fn worth(&self, kept: [u64; 2]) -> Option<u64> {
        let count = self.loads.len();
        let flow = |from: &[u64], to: &[u64]| (0..count).map(|a| self.flow(a, from[a], to)).sum::<u128>();
        let cut_off = |ones: &[u64]| {
            let zeros: Vec<u64> = self.loads.iter().zip(ones).map(|(load, one)| load - one).collect();
            2 * flow(ones, &zeros)
        };
        let (fewest, most) = (self.loads.iter().sum::<u64>().saturating_sub(kept[0]), kept[1]);
        let mut least: Option<u128> = None;
        let mut consider = |ones: &[u64]| least = Some(cut_off(ones).min(least.unwrap_or(u128::MAX)));
        for set in 0..1usize << count {
            let mut ones: Vec<u64> =
                (0..count).map(|a| if set >> a & 1 == 1 { self.loads[a] } else { 0 }).collect();
            let whole: u64 = ones.iter().sum();
            if (fewest..=most).contains(&whole) {
                consider(&ones);
            }
            for split in (0..count).filter(|a| set >> a & 1 == 0) {
                for limit in [fewest, most] {
                    if whole < limit && limit - whole < self.loads[split] {
                        ones[split] = limit - whole;
                        consider(&ones);
                    }
                }
                ones[split] = 0;
            }
        }
        let missing = flow(&self.loads, &self.loads) - self.carried;
        (least.unwrap_or(0).saturating_sub(missing) >> DENSITY_BITS).try_into().ok()
    }

    /// The flow from some load of one region to some of each.
    fn flow(&self, region: usize, load: u64, to: &[u64]) -> u128 {
        let each = self.densities[region].iter().zip(to);
        each.map(|(&density, &other)| u128::from(density) * u128::from(load * other)).sum()
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn the_worth_is_the_least_over_all_sides_of_the_cells() {
        for seed in 0..1000 {
            let rng = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
            let (count, cells) = (rng.random_range(1..=4), rng.random_range(2..=8u64));
            let of_cell: Vec<usize> = (0..cells).map(|_| rng.random_range(0..count)).collect();
            let within: Vec<u64> = (0..count).map(|_| rng.random_range(0..20)).collect();
            let mut densities = vec![vec![0; count]; count];
            for (a, b) in (0..count).flat_map(|a| (0..=a).map(move |b| (a, b))) {
                let most = within[a].midpoint(within[b]);
                let density = if a == b { most } else { rng.random_range(0..=2 * most).min(most) };
                (densities[a][b], densities[b][a]) = (density << DENSITY_BITS, density << DENSITY_BITS);
            }
            let first = rng.random_range(0..=cells);
            let kept = [first, rng.random_range(cells - first..=cells)];

            let pairs = || (0..of_cell.len()).flat_map(|u| (0..of_cell.len()).map(move |v| (u, v)));
            let flow = |(u, v): (usize, usize)| densities[of_cell[u]][of_cell[v]];
            let fits = |sides: &u32| (cells - kept[0]..=kept[1]).contains(&sides.count_ones().into());
            let cut_off =
                |sides: u32| pairs().filter(|(u, v)| (sides >> u ^ sides >> v) & 1 == 1).map(flow).sum();
            let least: u64 = (0..1 << cells).filter(fits).map(cut_off).min().unwrap();

            let loads = (0..count).map(|a| of_cell.iter().filter(|&&own| own == a).count() as u64).collect();
            let carried = pairs().map(flow).sum::<u64>().into();
            let regions =
                Regions { terminals: Vec::new(), of_cell, loads, densities, left: Vec::new(), carried };
            assert_eq!(regions.worth(kept), Some(least >> DENSITY_BITS), "seed {seed}");
        }
    }
}
