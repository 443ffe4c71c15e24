//! The model for any number of parts.
//!
//! A [`Rule`] turns a netlist into a [`Problem`], with [`Limits`] on each part's load of each
//! [resource](crate::Resources). A [`Partition`] gives each cell a part, and a [`Solution`] is one that a problem has checked. An [`Obstacle`] is a plain reason why there
//! is none.
//!
//! ```
//! use cutline_hypergraph::Netlist;
//! use cutline_hypergraph::parts::{Objective, PartId, Problem, Rule};
//!
//! let netlist = Netlist::from_nets(6, [vec![0, 1], vec![1, 2, 4], vec![4, 5]])?;
//! let problem = Problem::new(&netlist, 3, &Rule::Even)?.with_objective(Objective::Km1);
//! let solution = problem.check([0, 0, 1, 1, 2, 2].map(PartId::new).into_iter().collect())?;
//! assert_eq!(solution.cut(), 2);
//! # Ok::<(), cutline_hypergraph::Error>(())
//! ```

mod limit_table;
mod obstacle;
mod partition;
mod problem;
mod rule;

pub use self::obstacle::Obstacle;
pub use self::partition::{Objective, Partition, Solution};
pub use self::problem::Problem;
pub use self::rule::Rule;
pub use crate::ids::PartId;
pub use crate::limits::{Limits, MAX_PARTS};
