//! The model that every Cutline crate shares.
//!
//! - A [`Netlist`] is what a file holds: named cells with sizes, joined by the weighted nets of a
//!   [`Hypergraph`]. A graph's [`Edges`] become nets of two cells.
//! - A [`Balance`] rule turns it into a [`Problem`]: a load for each cell on each [`Side`], a
//!   capacity for each side, and fixed cells. Solvers know nothing else.
//! - A [`Partition`] gives each cell a side. A [`Solution`] is one that a problem has checked.
//! - A [`Bracket`] holds the best solution and the proven bound, for all the solvers of a run.
//! - A [`Stop`] ends a long computation, on request or at a deadline.
//! - [`parts`] has the same for any number of parts and of [`Resources`], and [`packing`] tells whether sizes can fit
//!   them at all.
//!
//! ```
//! use cutline_hypergraph::{Balance, Netlist, Partition, Problem, Side::*};
//!
//! let netlist = Netlist::from_nets(4, [vec![0, 1], vec![1, 2, 3], vec![2, 3]])?;
//! let problem = Problem::new(&netlist, &Balance::Exact)?;
//! let solution = problem.check(Partition::new(vec![Zero, Zero, One, One]))?;
//! assert_eq!(solution.cut(), 1);
//! # Ok::<(), cutline_hypergraph::Error>(())
//! ```

#![deny(clippy::disallowed_types, clippy::float_arithmetic)]

mod balance;
mod bracket;
mod cell_types;
mod components;
mod contract;
mod decimal;
mod edges;
mod error;
mod graph;
mod ids;
mod limits;
mod names;
mod netlist;
pub mod packing;
mod partition;
pub mod parts;
mod problem;
mod resources;
mod shares;
mod stop;
mod tables;
#[cfg(feature = "testing")]
#[allow(clippy::disallowed_types, clippy::float_arithmetic)]
pub mod testing;
mod twins;

pub use balance::Balance;
pub use bracket::{Bracket, Model};
pub use components::Components;
pub use decimal::Decimal;
pub use edges::Edges;
pub use error::Error;
pub use graph::Hypergraph;
pub use ids::{CellId, NetId, Side};
pub use limits::MAX_RESOURCES;
pub use netlist::{NetRole, Netlist, NetlistBuilder};
pub use partition::{Partition, Solution};
pub use problem::Problem;
pub use resources::Resources;
pub use stop::Stop;
pub use tables::{PerCell, PerNet};

/// The most cells, the most nets and the most pins that a netlist may have.
pub const MAX_COUNT: usize = 100_000_000;

/// The largest total of net weights, and of cell sizes or loads on a side. Solvers can add a few
/// such totals in an `i64` without overflow.
pub const MAX_TOTAL: u64 = 1 << 60;
