//! The lengths that a round's trees have met, and the regions that they suggest.

use rand::Rng;

use super::REGIONS;
use super::clusters::{self, Point};
use crate::forest::Forest;
use crate::sweep::ONE;

/// The length between two regions if no tree went from one to the other.
const UNKNOWN: f32 = 2.0;
/// Farther is all the same to a cut.
const FARTHEST: f32 = 1.2;

/// The length from one terminal to each.
pub(super) struct Row {
    pub terminal: usize,
    pub lengths: Vec<u16>,
    /// What the forest of its bundle adds to each.
    pub detour: f32,
}

pub(crate) struct Survey {
    pub(super) forest: Forest,
    /// There is at least one.
    pub(super) rows: Vec<Row>,
}

impl Survey {
    /// The region of each terminal of another forest, and the mean lengths between the regions.
    pub(super) fn regions_of(
        &self,
        forest: &Forest,
        rng: &mut impl Rng,
    ) -> (Vec<u8>, [[f32; REGIONS]; REGIONS]) {
        let own = clusters::find(&self.points(), &self.forest.loads, REGIONS, rng);
        let regions = forest
            .terminals
            .iter()
            .map(|&cell| own[self.forest.terminal_of[cell as usize] as usize])
            .collect();
        (regions, self.mean_lengths(&own, forest.detour / ONE))
    }

    /// Terminals that few cuts separate are about as far from each root.
    fn points(&self) -> Vec<Point> {
        let mut points: Vec<Point> = vec![[0.0; _]; self.forest.terminals.len()];
        for axis in 0..clusters::AXES {
            let row = &self.rows[axis * self.rows.len() / clusters::AXES];
            for (point, &length) in points.iter_mut().zip(&row.lengths) {
                point[axis] = (f32::from(length) / ONE).min(FARTHEST);
            }
        }
        points
    }

    fn mean_lengths(&self, regions: &[u8], detour: f32) -> [[f32; REGIONS]; REGIONS] {
        let (mut sums, mut loads) = ([[0u64; REGIONS]; REGIONS], [[0u64; REGIONS]; REGIONS]);
        for row in &self.rows {
            let from = usize::from(regions[row.terminal]);
            for ((&length, &load), &to) in row.lengths.iter().zip(&self.forest.loads).zip(regions) {
                sums[from][usize::from(to)] += (u64::from(length) + row.detour as u64) * u64::from(load);
                loads[from][usize::from(to)] += u64::from(load);
            }
        }
        let mean = |a: usize, b: usize| match loads[a][b] + loads[b][a] {
            0 => UNKNOWN,
            load => (sums[a][b] + sums[b][a]) as f32 / load as f32 / ONE + detour,
        };
        std::array::from_fn(|a| std::array::from_fn(|b| mean(a, b)))
    }
}
