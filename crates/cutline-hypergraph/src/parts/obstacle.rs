//! Plain reasons why no partition fits.

use super::{PartId, Problem};
use crate::CellId;
use crate::packing::short_grain;

/// A reason that takes no search to see.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// The cells that are fixed to this part have this load, which is too much.
    FixedCells(PartId, u64),
    /// This cell is larger than any part.
    LargeCell(CellId),
    /// The cells are more than all parts together can hold.
    TotalLoad,
    /// Too many parts have no room even for the smallest free cell, and this is the first.
    SmallPart(PartId),
    /// No loads that the cells can make are within the limits, and add up to the whole.
    Sizes,
    /// Counted in this [grain](crate::packing::grains), the free cells are more than the parts have room for.
    Grain(u64),
}

impl Problem {
    /// A problem may have no solution though it has no obstacle.
    pub fn obstacle(&self) -> Option<Obstacle> {
        (0..self.resource_count()).find_map(|resource| self.obstacle_in(resource))
    }

    /// The same for one resource alone. Panics, like a slice, on one past the end.
    pub fn obstacle_in(&self, resource: usize) -> Option<Obstacle> {
        let (cells, most) = (self.graph().cells(), |part: PartId| self.limits_of(part)[resource].most);
        let size = |cell: CellId| self.loads_of(cell)[resource];
        let mut fixed_loads = vec![None; self.part_count()];
        for cell in cells.clone() {
            if let Some(part) = self.fixed(cell) {
                *fixed_loads[part.index()].get_or_insert(0) += size(cell);
            }
        }
        let fixed_load = |part: PartId| fixed_loads[part.index()].unwrap_or(0);
        if let Some(part) = self.parts().find(|&part| fixed_load(part) > most(part)) {
            return Some(Obstacle::FixedCells(part, fixed_load(part)));
        }
        let largest = self.parts().map(most).fold(0, u64::max);
        if let Some(cell) = cells.clone().find(|&cell| size(cell) > largest) {
            return Some(Obstacle::LargeCell(cell));
        }
        if self.parts().map(|part| u128::from(most(part))).sum::<u128>() < self.total_loads()[resource].into()
        {
            return Some(Obstacle::TotalLoad);
        }
        let free_sizes = cells.filter(|&cell| self.fixed(cell).is_none()).map(size);
        let smallest = free_sizes.clone().min();
        let is_too_small = |&part: &PartId| {
            fixed_loads[part.index()].is_none() && smallest.is_some_and(|size| size > most(part))
        };
        let too_small: Vec<PartId> = self.parts().filter(is_too_small).collect();
        if self.part_count() - too_small.len() < self.least_occupied() {
            return too_small.first().copied().map(Obstacle::SmallPart);
        }
        let limits: Vec<_> =
            self.tight_limits().into_iter().skip(resource).step_by(self.resource_count()).collect();
        if limits.iter().any(|limits| limits.least > limits.most) {
            return Some(Obstacle::Sizes);
        }
        let rooms: Vec<u64> =
            self.parts().map(|part| limits[part.index()].most.saturating_sub(fixed_load(part))).collect();
        short_grain(free_sizes, &rooms).map(Obstacle::Grain)
    }
}
