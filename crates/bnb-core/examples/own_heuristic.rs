//! Hands a heuristic of your own to the exact search, which says how good it was.

use bnb_core::{Options, Search};
use hypergraph::{Balance, Netlist, Partition, Problem, Side, Stop};

const CELLS: usize = 60;

/// Stands for your heuristic: it puts a run of half the cells on side 1.
fn window(first: usize) -> Partition {
    Partition::new(
        (0..CELLS)
            .map(|cell| if (cell + CELLS - first) % CELLS < CELLS / 2 { Side::One } else { Side::Zero })
            .collect(),
    )
}

fn main() -> Result<(), hypergraph::Error> {
    let netlist =
        Netlist::from_nets(CELLS, (0..CELLS).map(|cell| [cell, (cell + 1) % CELLS, cell * 7 % CELLS]))?;
    let problem = Problem::new(&netlist, &Balance::Exact)?;
    let mut search = Search::new(&problem, &Options::new());

    // Take turns: the search recounts each offer, and refuses one that is unbalanced.
    for first in (0..CELLS).cycle() {
        if search.offer(window(first))? {
            println!("the window at cell {first} is the best so far");
        }
        search.advance(20, &Stop::new());
        if search.is_finished() {
            break;
        }
    }
    if let Some(best) = search.best() {
        println!("cut {} is proven optimal, in {} nodes", best.cut(), search.statistics().nodes);
    }
    Ok(())
}
