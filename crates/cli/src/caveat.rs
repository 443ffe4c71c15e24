//! Problems whose answer is true but says little.

use std::fmt;

use hypergraph::parts::{self, PartId, Rule};
use hypergraph::{Balance, CellId, Decimal, Problem, Side};

/// Loose cells are worth a word once they can fill one part in this many of an even share.
const LOOSE_PARTS: u128 = 3;

/// A reason why the least cut of a problem may not be the one that its author is after.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Caveat {
    /// One side can hold every cell, so the least cut is 0.
    #[non_exhaustive]
    EmptySide {
        /// The rule's epsilon, if it is so large that a percentage was likely meant.
        epsilon: Option<Decimal>,
    },
    /// Cells that no net ties to another make up much of a side for free.
    #[non_exhaustive]
    LooseCells {
        /// How many there are.
        cells: usize,
        /// How much of an even side they fill, up to 100.
        percent: u64,
    },
    /// One of several parts can hold every cell, so the others need next to nothing.
    #[non_exhaustive]
    PartHoldsAll {
        /// The rule's epsilon, if it is so large that a percentage was likely meant.
        epsilon: Option<Decimal>,
    },
    /// No part can hold every cell, but the epsilon is so large that a percentage was likely meant.
    #[non_exhaustive]
    LargeEpsilon {
        /// The rule's epsilon.
        epsilon: Decimal,
    },
    /// As [`LooseCells`](Self::LooseCells), for more parts.
    #[non_exhaustive]
    LooseCellsInParts {
        /// How many there are.
        cells: usize,
        /// How much of an even part they fill, up to 100.
        percent: u64,
    },
}

impl Caveat {
    /// The caveats of a problem that was made with `balance`.
    pub fn of(problem: &Problem, balance: &Balance) -> Vec<Self> {
        let loose = loose_cells(problem, 2, |cell| problem.fixed(cell).is_none());
        let loose = loose.map(|(cells, percent)| Caveat::LooseCells { cells, percent });
        empty_side(problem, balance).into_iter().chain(loose).collect()
    }

    /// The same for a problem with any number of parts that was made with `rule`.
    pub fn of_parts(problem: &parts::Problem, rule: &Rule) -> Vec<Self> {
        if problem.part_count() == 1 {
            return Vec::new();
        }
        let loose =
            loose_cells(problem.two_way(), problem.part_count(), |cell| problem.fixed(cell).is_none());
        let loose = loose.map(|(cells, percent)| Caveat::LooseCellsInParts { cells, percent });
        loose_rule(problem, rule).into_iter().chain(loose).collect()
    }
}

fn loose_rule(problem: &parts::Problem, rule: &Rule) -> Option<Caveat> {
    let (cells, limits) = (problem.graph().cells(), problem.limits());
    let holds_all = |part: PartId| {
        problem.limits_of(part).iter().zip(problem.total_loads()).all(|(limits, &total)| limits.most == total)
            && cells.clone().all(|cell| problem.fixed(cell).is_none_or(|own| own == part))
    };
    let epsilon = match *rule {
        Rule::Epsilon(epsilon) | Rule::Shares(_, epsilon) if epsilon >= Decimal::from(1) => Some(epsilon),
        _ => None,
    };
    // Only the part that cells are fixed to can take them all.
    let candidate = cells.clone().find_map(|cell| problem.fixed(cell)).or(problem
        .parts()
        .max_by_key(|&part| problem.limits_of(part).iter().map(|own| own.most).sum::<u64>()));
    if cells.len() > 1 && limits.iter().all(|limits| limits.least == 0) && candidate.is_some_and(holds_all) {
        Some(Caveat::PartHoldsAll { epsilon })
    } else {
        epsilon.map(|epsilon| Caveat::LargeEpsilon { epsilon })
    }
}

fn empty_side(problem: &Problem, balance: &Balance) -> Option<Caveat> {
    let cells = problem.graph().cells();
    let holds_all = |side: Side| {
        problem.capacity(side) == problem.total_load(side)
            && cells.clone().all(|cell| problem.fixed(cell) != Some(side.other()))
    };
    let epsilon = match *balance {
        Balance::Epsilon(epsilon) | Balance::Shares(_, epsilon) if epsilon >= Decimal::from(1) => {
            Some(epsilon)
        }
        _ => None,
    };
    (cells.len() > 1 && Side::BOTH.into_iter().any(holds_all)).then_some(Caveat::EmptySide { epsilon })
}

/// How many free cells are on no net, and the percentage of an even part that they fill, if that is worth a word.
fn loose_cells(problem: &Problem, parts: usize, is_free: impl Fn(CellId) -> bool) -> Option<(usize, u64)> {
    let graph = problem.graph();
    let is_loose =
        |&cell: &CellId| is_free(cell) && graph.nets_of(cell).iter().all(|&net| graph.pins(net).len() < 2);
    let loose = graph.cells().filter(is_loose);
    let load: u64 = loose.clone().map(|cell| problem.load(cell, Side::Zero)).sum();
    let (in_all_parts, total) =
        (u128::from(load) * parts as u128, u128::from(problem.total_load(Side::Zero)));
    (graph.cell_count() > 1 && load > 0 && LOOSE_PARTS * in_all_parts >= total)
        .then(|| (loose.count(), (100 * in_all_parts / total).min(100) as u64))
}

impl fmt::Display for Caveat {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Caveat::EmptySide { epsilon } => {
                write!(out, "the balance rule allows an empty side, so the least cut is 0")?;
                write_epsilon_hint(out, epsilon)
            }
            Caveat::PartHoldsAll { epsilon } => {
                write!(
                    out,
                    "the balance rule allows one part to hold every cell, so the others need next to nothing"
                )?;
                write_epsilon_hint(out, epsilon)
            }
            Caveat::LargeEpsilon { epsilon } => {
                write!(out, "the balance rule allows a part at least twice its share")?;
                write_epsilon_hint(out, Some(epsilon))
            }
            Caveat::LooseCells { cells, percent } => write_loose_cells(out, cells, percent, "side"),
            Caveat::LooseCellsInParts { cells, percent } => write_loose_cells(out, cells, percent, "part"),
        }
    }
}

fn write_epsilon_hint(out: &mut fmt::Formatter<'_>, epsilon: Option<Decimal>) -> fmt::Result {
    let Some(epsilon) = epsilon else { return Ok(()) };
    let fraction = epsilon.to_string().parse::<f64>().unwrap_or_default() / 100.0;
    let fraction = format!("{fraction:.9}");
    write!(
        out,
        "; epsilon is a fraction, and {epsilon} % is {}",
        fraction.trim_end_matches('0').trim_end_matches('.')
    )
}

fn write_loose_cells(out: &mut fmt::Formatter<'_>, cells: usize, percent: u64, noun: &str) -> fmt::Result {
    let subject = if cells == 1 { "1 cell is".into() } else { format!("{cells} cells are") };
    write!(
        out,
        "{subject} on no net and can fill {percent} % of a {noun}, so the cut says little about the rest"
    )
}
