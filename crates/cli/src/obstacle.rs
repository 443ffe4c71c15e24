//! Why a problem has no solution.

use hypergraph::{CellId, Problem, Side};

/// The plainest reason that no partition fits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// The cells fixed to this side have this load, which is over its capacity.
    FixedCells(Side, u64),
    /// This cell is too large for either side.
    LargeCell(CellId),
    /// The cells together are more than the two sides can hold.
    TotalLoad,
    /// There is room in all, but no subset of the cells has a load that suits both sides.
    NoSubset,
}

impl Obstacle {
    /// The reason for a problem that is known to be infeasible.
    pub fn of(problem: &Problem) -> Self {
        let mut cells = problem.graph().cells();
        for side in Side::BOTH {
            let load = cells
                .clone()
                .filter(|&cell| problem.fixed(cell) == Some(side))
                .map(|cell| problem.load(cell, side))
                .sum();
            if load > problem.capacity(side) {
                return Obstacle::FixedCells(side, load);
            }
        }
        let least: u64 =
            cells.clone().map(|cell| problem.load(cell, Side::Zero).min(problem.load(cell, Side::One))).sum();
        match cells
            .find(|&cell| Side::BOTH.iter().all(|&side| problem.load(cell, side) > problem.capacity(side)))
        {
            Some(cell) => Obstacle::LargeCell(cell),
            None if least > problem.capacity(Side::Zero) + problem.capacity(Side::One) => Obstacle::TotalLoad,
            None => Obstacle::NoSubset,
        }
    }
}
