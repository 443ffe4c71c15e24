//! Partitions into any number of parts under any number of resources, and proofs about them.
//!
//! - A [`Portfolio`] finds good partitions by multilevel runs, and improves them for as long as it is asked to.
//! - A [`Search`] proves the optimum of a small problem by branch and bound, and records the proof on request.
//!
//! Both work on a [`Problem`](hypergraph::parts::Problem). The crate `cutline` joins them with the spreading bound.
//!
//! ```
//! use cutline_multiway::{Portfolio, Search};
//! use hypergraph::parts::{Problem, Rule};
//! use hypergraph::{Netlist, Stop};
//!
//! let ring = Netlist::from_nets(30, (0..30).map(|cell| [cell, (cell + 1) % 30]))?;
//! let problem = Problem::new(&ring, 3, &Rule::Even)?;
//! let mut portfolio = Portfolio::new(&problem, 0);
//! portfolio.run(&Stop::new());
//!
//! let mut search = Search::new(&problem).expect("the problem is small");
//! search.offer(portfolio.best().expect("thirds exist").partition().clone())?;
//! search.work_on(u64::MAX, &Stop::new());
//! assert_eq!(search.lower_bound(), 3);
//! # Ok::<(), hypergraph::Error>(())
//! ```

mod exact;
mod instance;
mod multilevel;
mod piece;
mod placement;
mod portfolio;
mod refinement;
mod tightness;

pub use bnb_core::ProofPart;
pub use exact::{Search, Snapshot};
pub use portfolio::Portfolio;

/// The same numbers on every platform.
type Random = rand_xoshiro::Xoshiro256PlusPlus;
