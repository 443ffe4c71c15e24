//! Good cuts without a proof: upper bounds for the exact search, and answers for large netlists.
//!
//! - [`random`], [`anneal`], [`fm`] and [`multilevel`] each run one method, with an effort that
//!   scales with the problem. [`quick`] is the soonest way to a fair cut, and [`refine`] improves a partition of your own.
//! - A [`Portfolio`] measures which method suits the problem, keeps a population, and improves it for
//!   as long as it is asked to, on several threads.
//! - [`steps`] has the pieces of a multilevel run, to build other partitioners from.
//!
//! All are seeded, and return soon after their [`Stop`](hypergraph::Stop) is due. They return `None`
//! if they found no split that fits, which does not prove that there is none.
//!
//! ```
//! use hypergraph::{Balance, Netlist, Problem, Stop};
//!
//! let ring = Netlist::from_nets(100, (0..100).map(|cell| [cell, (cell + 1) % 100]))?;
//! let problem = Problem::new(&ring, &Balance::Exact)?;
//! let solution = bound_heuristics::multilevel(&problem, 7, &Stop::new()).expect("halves exist");
//! assert_eq!(solution.cut(), 2);
//! # Ok::<(), hypergraph::Error>(())
//! ```

mod annealing;
mod bisection;
mod corners;
mod instance;
mod methods;
mod multilevel;
mod population;
mod portfolio;
mod random_split;
mod refinement;
mod replicas;
pub mod steps;

pub use methods::{anneal, fm, multilevel, quick, random, refine};
pub use portfolio::Portfolio;

/// The same numbers on every platform.
type Random = rand_xoshiro::Xoshiro256PlusPlus;
