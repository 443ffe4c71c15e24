//! Problems whose answer is true but says little.

use std::fmt;

use hypergraph::{Balance, CellId, Decimal, Problem, Side};

/// Loose cells are worth a word once they can fill one part in this many of an even side.
const LOOSE_PARTS: u64 = 3;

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
}

impl Caveat {
    /// The caveats of a problem that was made with `balance`.
    pub fn of(problem: &Problem, balance: &Balance) -> Vec<Self> {
        empty_side(problem, balance).into_iter().chain(loose_cells(problem)).collect()
    }
}

fn empty_side(problem: &Problem, balance: &Balance) -> Option<Caveat> {
    let cells = problem.graph().cells();
    let holds_all = |side: Side| {
        problem.capacity(side) == problem.total_load(side)
            && cells.clone().all(|cell| problem.fixed(cell) != Some(side.other()))
    };
    let epsilon = match *balance {
        Balance::Epsilon(epsilon) if epsilon >= Decimal::from(1) => Some(epsilon),
        _ => None,
    };
    (cells.len() > 1 && Side::BOTH.into_iter().any(holds_all)).then_some(Caveat::EmptySide { epsilon })
}

fn loose_cells(problem: &Problem) -> Option<Caveat> {
    let graph = problem.graph();
    let is_loose = |&cell: &CellId| {
        problem.fixed(cell).is_none() && graph.nets_of(cell).iter().all(|&net| graph.pins(net).len() < 2)
    };
    let loose = graph.cells().filter(is_loose);
    let load: u64 = loose.clone().map(|cell| problem.load(cell, Side::Zero)).sum();
    let total = problem.total_load(Side::Zero);
    (graph.cell_count() > 1 && load > 0 && 2 * LOOSE_PARTS * load >= total).then(|| Caveat::LooseCells {
        cells: loose.count(),
        percent: (200 * u128::from(load) / u128::from(total)).min(100) as u64,
    })
}

impl fmt::Display for Caveat {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Caveat::EmptySide { epsilon } => {
                write!(out, "the balance rule allows an empty side, so the least cut is 0")?;
                let Some(epsilon) = epsilon else { return Ok(()) };
                let fraction = epsilon.to_string().parse::<f64>().unwrap_or_default() / 100.0;
                let fraction = format!("{fraction:.9}");
                write!(
                    out,
                    "; epsilon is a fraction, and {epsilon} % is {}",
                    fraction.trim_end_matches('0').trim_end_matches('.')
                )
            }
            Caveat::LooseCells { cells, percent } => {
                let subject = if cells == 1 { "1 cell is".into() } else { format!("{cells} cells are") };
                write!(
                    out,
                    "{subject} on no net and can fill {percent} % of a side, so the cut says little about the rest"
                )
            }
        }
    }
}
