//! More than two parts.
//!
//! [`Solver::solve_parts`](crate::Solver::solve_parts) solves a [`Problem`], and a [`Verifier`] checks any result.
//!
//! ```
//! use cutline::parts::{Objective, Problem, Rule};
//! use cutline::{Netlist, Solver, Status};
//!
//! let ring = Netlist::from_nets(12, (0..12).map(|cell| [cell, (cell + 1) % 12]))?;
//! let problem = Problem::new(&ring, 4, &Rule::Even)?.with_objective(Objective::Km1);
//! let outcome = Solver::new().solve_parts(&problem)?;
//! assert_eq!((outcome.status, outcome.cut()), (Status::Optimal, Some(4)));
//! # Ok::<(), cutline::Error>(())
//! ```

mod verify;

pub use hypergraph::parts::{
    Limits, MAX_PARTS, Objective, Obstacle, PartId, Partition, Problem, Rule, Solution,
};

pub use self::verify::Verifier;

/// The result of a run. Its `cut` is the value of the objective, and of its statistics only the nodes are counted.
pub type Outcome = crate::outcome::Outcome<Solution>;
