//! A partition under change, with its cut, loads and gains kept current.

use hypergraph::{CellId, NetId, Partition, Problem, Side, Solution};

/// How a net lies across the sides.
#[derive(Clone, Copy, Default)]
struct Spread {
    count: [u32; 2],
    /// The XOR of the cells on each side, which is the cell itself when there is only one.
    mix: [u32; 2],
}

/// Overload, then cut: lower is better.
pub(crate) type Quality = (u64, u64);

#[derive(Clone)]
pub(crate) struct Bisection<'p> {
    pub problem: &'p Problem,
    /// The problem's capacities, unless a caller relaxes them.
    pub capacities: [u64; 2],
    sides: Vec<Side>,
    spreads: Vec<Spread>,
    /// By how much the cut falls if the cell changes sides.
    gains: Vec<i64>,
    loads: [u64; 2],
    cut: u64,
}

impl<'p> Bisection<'p> {
    pub fn new(problem: &'p Problem, sides: Vec<Side>) -> Self {
        let graph = problem.graph();
        let (mut gains, mut loads, mut cut) = (vec![0; sides.len()], [0; 2], 0);
        for (cell, &side) in graph.cells().zip(&sides) {
            loads[side.index()] += problem.load(cell, side);
        }
        let spread = |net: NetId| {
            let (mut spread, weight) = (Spread::default(), graph.weight(net));
            for cell in graph.pins(net) {
                let side = sides[cell.index()].index();
                spread.count[side] += 1;
                spread.mix[side] ^= cell.index() as u32;
            }
            if spread.count.contains(&0) {
                for cell in graph.pins(net) {
                    gains[cell.index()] -= weight as i64;
                }
            } else {
                cut += weight;
            }
            for side in (0..2).filter(|&side| spread.count[side] == 1) {
                gains[spread.mix[side] as usize] += weight as i64;
            }
            spread
        };
        let spreads = graph.nets().map(spread).collect();
        Self {
            problem,
            capacities: Side::BOTH.map(|side| problem.capacity(side)),
            sides,
            spreads,
            gains,
            loads,
            cut,
        }
    }

    #[inline]
    pub fn side(&self, cell: CellId) -> Side {
        self.sides[cell.index()]
    }

    #[inline]
    pub fn gain(&self, cell: CellId) -> i64 {
        self.gains[cell.index()]
    }

    #[inline]
    pub fn is_cut(&self, net: NetId) -> bool {
        let count = self.spreads[net.index()].count;
        count[0] > 0 && count[1] > 0
    }

    pub fn load(&self, side: Side) -> u64 {
        self.loads[side.index()]
    }

    /// The load past a side's capacity, which is negative where there is room.
    #[inline]
    pub fn excess(&self, side: Side) -> i64 {
        self.loads[side.index()] as i64 - self.capacities[side.index()] as i64
    }

    #[inline]
    pub fn overload(&self) -> u64 {
        (self.excess(Side::Zero).max(0) + self.excess(Side::One).max(0)) as u64
    }

    /// The overload that moving `cell` would leave.
    #[inline]
    pub fn overload_after(&self, cell: CellId) -> u64 {
        let (from, to) = (self.side(cell), self.side(cell).other());
        let left = self.excess(from) - self.problem.load(cell, from) as i64;
        (left.max(0) + (self.excess(to) + self.problem.load(cell, to) as i64).max(0)) as u64
    }

    /// The side with less room.
    pub fn fuller_side(&self) -> Side {
        if self.excess(Side::Zero) >= self.excess(Side::One) { Side::Zero } else { Side::One }
    }

    pub fn quality(&self) -> Quality {
        (self.overload(), self.cut)
    }

    #[inline]
    pub fn flip(&mut self, cell: CellId) {
        self.flip_and_tell(cell, |_, _, _| {});
    }

    /// Moves a cell across, and tells `changed` each cell whose gain changes, with its side and gain.
    /// The gain that it is told for the moved cell itself is not final.
    #[inline]
    pub fn flip_and_tell(&mut self, cell: CellId, mut changed: impl FnMut(CellId, Side, i64)) {
        let graph = self.problem.graph();
        let (side, gain) = (self.side(cell), self.gain(cell));
        debug_assert!(gain <= self.cut as i64, "no move gains more than the cut");
        let (from, to) = (side.index(), side.other().index());
        self.sides[cell.index()] = side.other();
        self.loads[from] -= self.problem.load(cell, side);
        self.loads[to] += self.problem.load(cell, side.other());
        self.cut = self.cut.wrapping_add_signed(-gain);
        let mut add = |other: CellId, amount: i64| {
            self.gains[other.index()] += amount;
            changed(other, self.sides[other.index()], self.gains[other.index()]);
        };
        for &net in graph.nets_of(cell) {
            let (spread, weight) = (&mut self.spreads[net.index()], graph.weight(net) as i64);
            match spread.count[to] {
                0 => {
                    for &other in graph.pins(net) {
                        add(other, weight);
                    }
                }
                1 => add(CellId::new(spread.mix[to] as usize), -weight),
                _ => {}
            }
            spread.count[from] -= 1;
            spread.count[to] += 1;
            spread.mix[from] ^= cell.index() as u32;
            spread.mix[to] ^= cell.index() as u32;
            match spread.count[from] {
                0 => {
                    for &other in graph.pins(net) {
                        add(other, -weight);
                    }
                }
                1 => add(CellId::new(spread.mix[from] as usize), weight),
                _ => {}
            }
        }
        self.gains[cell.index()] = -gain;
    }

    pub fn into_sides(self) -> Vec<Side> {
        self.sides
    }

    pub fn into_solution(self) -> Option<Solution> {
        let solution = self.problem.check(Partition::new(self.sides)).ok()?;
        debug_assert_eq!(solution.cut(), self.cut);
        Some(solution)
    }
}

#[cfg(test)]
mod tests {
    use hypergraph::testing::mixed_problem;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn gains_equal_a_recount_after_any_moves() {
        for seed in 0..300 {
            let (_, problem) = mixed_problem(seed, 12);
            let (graph, mut rng) = (problem.graph(), crate::Random::seed_from_u64(seed));
            let mut state =
                Bisection::new(&problem, graph.cells().map(|cell| Side::BOTH[cell.index() % 2]).collect());
            for _ in 0..3 * graph.cell_count() {
                let cell = CellId::new(rng.random_range(0..graph.cell_count()));
                let (expected, overload) = (state.cut as i64 - state.gain(cell), state.overload_after(cell));
                state.flip(cell);
                assert_eq!(Partition::new(state.sides.clone()).cut(graph), Ok(expected as u64));
                assert_eq!(state.quality(), (overload, expected as u64));
            }
        }
    }
}
