//! A partition under change, with its cut, loads and gains kept current.

use engine::pool;
use hypergraph::{CellId, NetId, Side};

use crate::instance::{Instance, Split};

/// How a net lies across the sides.
#[derive(Clone, Copy, Default)]
struct Spread {
    count: [u32; 2],
    /// The XOR of the cells on each side, which is the cell itself when there is only one.
    mix: [u32; 2],
}

impl Spread {
    #[inline]
    fn of(pins: &[CellId], sides: &[Side]) -> Self {
        let (mut on_one, mut mix_on_one, mut mix) = (0, 0, 0);
        for pin in pins {
            let side = sides[pin.index()].index() as u32;
            on_one += side;
            mix_on_one ^= side * pin.index() as u32;
            mix ^= pin.index() as u32;
        }
        Self { count: [pins.len() as u32 - on_one, on_one], mix: [mix ^ mix_on_one, mix_on_one] }
    }
}

/// What a cell's edges and nets come to.
#[derive(Clone, Copy)]
struct Stake {
    /// By how much the cut falls if the cell changes sides.
    gain: i64,
    weight: i64,
}

/// Overload, then cut: lower is better.
pub(crate) type Quality = (u64, u64);

#[derive(Clone)]
pub(crate) struct Bisection<'p> {
    pub problem: &'p Instance,
    /// The problem's capacities, unless a caller relaxes them.
    pub capacities: [u64; 2],
    sides: Vec<Side>,
    spreads: Vec<Spread>,
    stakes: Vec<Stake>,
    loads: [u64; 2],
    cut: u64,
}

impl<'p> Bisection<'p> {
    pub fn new(problem: &'p Instance, sides: Vec<Side>) -> Self {
        let wiring = problem.wiring();
        let spreads =
            pool::tabulate(wiring.net_count(), |net| Spread::of(wiring.pins(NetId::new(net)), &sides));
        let stakes = pool::tabulate(sides.len(), |cell| {
            let (cell, side, mut stake) = (CellId::new(cell), sides[cell], Stake { gain: 0, weight: 0 });
            for edge in wiring.edges(cell) {
                let weight = i64::from(edge.weight);
                stake.gain += if sides[edge.to.index()] == side { -weight } else { weight };
                stake.weight += weight;
            }
            for &net in wiring.nets_of(cell) {
                let (count, weight) = (spreads[net.index()].count, wiring.weight(net) as i64);
                stake.gain += weight
                    * (i64::from(count[side.index()] == 1) - i64::from(count[side.other().index()] == 0));
                stake.weight += weight;
            }
            stake
        });
        let capacities = Side::BOTH.map(|side| problem.capacity(side));
        let mut state = Self { problem, capacities, sides, spreads, stakes, loads: [0; 2], cut: 0 };
        let mut cut_edge_ends = 0;
        for cell in wiring.cells() {
            let side = state.side(cell);
            let [on_zero, on_one] = Side::BOTH.map(|own| problem.load(cell, own) * u64::from(side == own));
            state.loads = [state.loads[0] + on_zero, state.loads[1] + on_one];
            if state.is_on_boundary(cell) {
                let cut_edges = wiring.edges(cell).filter(|edge| state.side(edge.to) != side);
                cut_edge_ends += cut_edges.map(|edge| u64::from(edge.weight)).sum::<u64>();
            }
        }
        let cut_nets: u64 =
            wiring.nets().filter(|&net| state.is_cut(net)).map(|net| wiring.weight(net)).sum();
        state.cut = cut_edge_ends / 2 + cut_nets;
        state
    }

    #[inline]
    pub fn side(&self, cell: CellId) -> Side {
        self.sides[cell.index()]
    }

    #[inline]
    pub fn gain(&self, cell: CellId) -> i64 {
        self.stakes[cell.index()].gain
    }

    /// Whether the cell is on a cut edge or net, or has none at all.
    #[inline]
    pub fn is_on_boundary(&self, cell: CellId) -> bool {
        let Stake { gain, weight } = self.stakes[cell.index()];
        gain > -weight || weight == 0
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
        let wiring = self.problem.wiring();
        let (side, gain) = (self.side(cell), self.gain(cell));
        debug_assert!(gain <= self.cut as i64, "no move gains more than the cut");
        let (from, to) = (side.index(), side.other().index());
        self.sides[cell.index()] = side.other();
        self.loads[from] -= self.problem.load(cell, side);
        self.loads[to] += self.problem.load(cell, side.other());
        self.cut = self.cut.wrapping_add_signed(-gain);
        let mut add = |other: CellId, amount: i64| {
            let gain = &mut self.stakes[other.index()].gain;
            *gain += amount;
            changed(other, self.sides[other.index()], *gain);
        };
        for edge in wiring.edges(cell) {
            let change = 2 * i64::from(edge.weight);
            add(edge.to, if self.sides[edge.to.index()] == side { change } else { -change });
        }
        for &net in wiring.nets_of(cell) {
            let (spread, weight) = (&mut self.spreads[net.index()], wiring.weight(net) as i64);
            match spread.count[to] {
                0 => {
                    for &other in wiring.pins(net) {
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
                    for &other in wiring.pins(net) {
                        add(other, -weight);
                    }
                }
                1 => add(CellId::new(spread.mix[from] as usize), weight),
                _ => {}
            }
        }
        self.stakes[cell.index()].gain = -gain;
    }

    pub fn into_sides(self) -> Vec<Side> {
        self.sides
    }

    /// `None` unless it fits the problem's own capacities.
    pub fn into_split(self) -> Option<Split> {
        let fits = Side::BOTH.into_iter().all(|side| self.load(side) <= self.problem.capacity(side));
        fits.then_some(Split { sides: self.sides, cut: self.cut })
    }
}

#[cfg(test)]
mod tests {
    use hypergraph::Partition;
    use hypergraph::testing::mixed_problem;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn gains_equal_a_recount_after_any_moves() {
        for seed in 0..300 {
            let (_, problem) = mixed_problem(seed, 12);
            let (graph, mut rng) = (problem.graph(), crate::Random::seed_from_u64(seed));
            let instance = Instance::of(&problem);
            let mut state =
                Bisection::new(&instance, graph.cells().map(|cell| Side::BOTH[cell.index() % 2]).collect());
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
