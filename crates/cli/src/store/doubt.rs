//! The stored searches of Cutline 0.2.0 that cannot be trusted.
//!
//! Its lanes held each net's weight in an `f32`, which rounds some weights over 2²⁴ up. On such a problem they
//! could close a subproblem that held a better cut. So its partitions are kept, and its bounds are proven again.

use hypergraph::{CellId, PerNet, Problem, Side};
use num_integer::gcd;

/// The format version of the files that it wrote. Version 1 is from before the lanes.
const VERSION: u32 = 2;
/// An `f32` holds every weight up to this.
const EXACT_WEIGHT: u64 = 1 << 24;

/// Which of one problem's files are in doubt.
#[derive(Clone, Copy)]
pub(crate) struct Doubt {
    has_heavy_nets: bool,
}

impl Doubt {
    pub fn of(problem: &Problem) -> Self {
        let may_be_heavy = problem.graph().total_weight() > EXACT_WEIGHT;
        Self { has_heavy_nets: may_be_heavy && heaviest_searched_net(problem) > EXACT_WEIGHT }
    }

    /// Whether the search in a file of this format version may have proven too much.
    pub fn covers(self, version: u32) -> bool {
        self.has_heavy_nets && version == VERSION
    }
}

/// No net is heavier after presolve, which merges twins, may fold cells without a load, and divides the weights by
/// their common divisor.
fn heaviest_searched_net(problem: &Problem) -> u64 {
    let graph = problem.graph();
    let has_load = |cell: CellId| Side::BOTH.iter().any(|&side| problem.load(cell, side) > 0);
    let mut weights: PerNet<u64> =
        graph.nets().map(|net| if graph.pins(net).len() > 1 { graph.weight(net) } else { 0 }).collect();
    let unit = weights.iter().fold(0, |unit, &weight| gcd(unit, weight)).max(1);
    graph.merge_twins(&mut weights, has_load);
    weights.iter().max().map_or(0, |heaviest| heaviest / unit)
}

#[cfg(test)]
mod tests {
    use hypergraph::{Balance, NetlistBuilder};

    use super::*;

    fn problem(nets: &[(u64, [usize; 2])]) -> Problem {
        let mut builder = NetlistBuilder::new();
        builder.add_unit_cells(3).unwrap();
        for &(weight, cells) in nets {
            builder.add_net("", weight, cells.map(CellId::new)).unwrap();
        }
        Problem::new(&builder.build(), &Balance::Exact).unwrap()
    }

    #[test]
    fn only_weights_that_a_float_rounds_are_in_doubt() {
        let heavy = problem(&[(EXACT_WEIGHT + 3, [0, 1]), (2, [1, 2])]);
        assert_eq!([1, 2, 3].map(|version| Doubt::of(&heavy).covers(version)), [false, true, false]);
        assert!(Doubt::of(&problem(&[(EXACT_WEIGHT, [0, 1]), (3, [1, 0]), (1, [1, 2])])).covers(2));
        assert!(!Doubt::of(&problem(&[(EXACT_WEIGHT, [0, 1]), (3, [1, 2])])).covers(2));
        assert!(!Doubt::of(&problem(&[(3 << 40, [0, 1]), (5 << 40, [1, 2])])).covers(2));
    }
}
