//! One load for each cell, whatever its side, and how much of that load a side can keep.
//!
//! Any loads give a valid bound, as what a side keeps is bounded for the loads in use, by a fractional
//! knapsack. So they may be a mix of the problem's two, and be rounded.

use hypergraph::{CellId, Problem, Side, parts};
use num_integer::gcd;

use crate::mixes::Mix;

/// Loads are divided down to about this total, or this much per cell, so that traffic stays in range.
const TOTAL: u128 = 1 << 24;
const PER_CELL: u128 = 32;
/// The factors of a mix sum to about this.
const MIX: f64 = 65_536.0;

pub(crate) struct Loads {
    pub of_cell: Vec<u32>,
    pub total: u64,
    pub source: Source,
}

pub(crate) enum Source {
    Sides(Knapsack),
    Resources(Mix),
}

pub(crate) struct Knapsack {
    /// A cell's load is the sum of its two times these factors, over the divisor.
    pub factors: [u64; 2],
    pub divisor: u128,
    /// Each cell's own loads, and for each side the cells that bring the most for their room first.
    own: Vec<[u64; 2]>,
    best_first: [Vec<u32>; 2],
    capacities: [u64; 2],
}

impl Loads {
    /// The loads of `cells`, in the mix that leaves the largest share with no room on either side.
    pub fn new(problem: &Problem, cells: &[CellId]) -> Self {
        let own: Vec<[u64; 2]> =
            cells.iter().map(|&cell| Side::BOTH.map(|side| problem.load(cell, side))).collect();
        let capacities = Side::BOTH.map(|side| problem.capacity(side));
        let mut best = Self::mixed([1, 0], &own, capacities);
        if own.iter().any(|load| load[0] != load[1]) {
            let both = (capacities[0] + capacities[1]).max(1) as f64;
            let by_room = [capacities[1], capacities[0]].map(|other| (MIX * other as f64 / both) as u64);
            for factors in [[0, 1], by_room] {
                let other = Self::mixed(factors, &own, capacities);
                if other.kept_share() < best.kept_share() {
                    best = other;
                }
            }
        }
        best
    }

    /// The loads of `cells` in a mix of resources.
    pub fn of_mix(problem: &parts::Problem, cells: &[CellId], mix: Mix) -> Self {
        let of_cell: Vec<u32> = cells.iter().map(|&cell| mix.load(problem, cell)).collect();
        Self { total: of_cell.iter().copied().map(u64::from).sum(), of_cell, source: Source::Resources(mix) }
    }

    fn mixed(factors: [u64; 2], own: &[[u64; 2]], capacities: [u64; 2]) -> Self {
        let mixed = own.iter().map(|load| {
            [0, 1].map(|side| u128::from(factors[side]) * u128::from(load[side])).iter().sum::<u128>()
        });
        let common = mixed.clone().fold(0, gcd).max(1);
        let wanted = TOTAL.max(PER_CELL * own.len() as u128);
        let divisor = common * (mixed.clone().sum::<u128>() / common).div_ceil(wanted).max(1);
        let of_cell: Vec<u32> = mixed.map(|load| (load / divisor) as u32).collect();
        let best_first = [0, 1].map(|side| {
            let worth = |a: u32, b: u32| u128::from(of_cell[a as usize]) * u128::from(own[b as usize][side]);
            let mut cells: Vec<u32> =
                (0..own.len() as u32).filter(|&cell| of_cell[cell as usize] > 0).collect();
            cells.sort_by(|&a, &b| worth(b, a).cmp(&worth(a, b)));
            cells
        });
        let total = of_cell.iter().copied().map(u64::from).sum();
        let knapsack = Knapsack { factors, divisor, own: own.to_vec(), best_first, capacities };
        Self { of_cell, total, source: Source::Sides(knapsack) }
    }

    /// A tree's amount is at most this, and so is that for its piece. More could overflow the traffic.
    pub fn most_amount(&self) -> u32 {
        ((1 << 48) / self.total.max(1)).min(i32::MAX as u64) as u32
    }

    fn kept_share(&self) -> f64 {
        let free = vec![None; self.of_cell.len()];
        let most = self.kept(Side::Zero, &free).max(self.kept(Side::One, &free));
        (most + 1) as f64 / (self.total + 1) as f64
    }

    /// The most load that can be on `side`, once the placed cells are on theirs.
    pub fn kept(&self, side: Side, sides: &[Option<Side>]) -> u64 {
        match &self.source {
            Source::Sides(knapsack) => knapsack.kept(&self.of_cell, side, sides),
            Source::Resources(mix) => mix.kept[side.index()],
        }
    }
}

impl Knapsack {
    fn kept(&self, loads: &[u32], side: Side, sides: &[Option<Side>]) -> u64 {
        let (mut kept, mut room, mut step) = (0, self.capacities[side.index()], 0);
        for (cell, &placed) in sides.iter().enumerate() {
            let own = self.own[cell][side.index()];
            if placed == Some(side) {
                kept += u64::from(loads[cell]);
                room = room.saturating_sub(own);
            } else if placed.is_none() && step != 1 {
                step = gcd(step, own);
            }
        }
        room -= room % step.max(1);
        for &cell in self.best_first[side.index()].iter().filter(|&&cell| sides[cell as usize].is_none()) {
            let (load, own) = (u64::from(loads[cell as usize]), self.own[cell as usize][side.index()]);
            if own > room {
                return kept + (u128::from(load) * u128::from(room) / u128::from(own)) as u64;
            }
            kept += load;
            room -= own;
        }
        kept
    }
}
