//! Proofs about a problem with any number of parts.
//!
//! They have the frame of a two-way proof, and steps of their own. A [`Node`] is a subproblem of a [`Reduced`]
//! problem, and a [`Witness`] bounds one. A solver writes segments with a [`SegmentWriter`], and joins them with a
//! [`Writer`](crate::Writer) that has this module's [`header`]. [`check`] replays them, and uses none of those three types.
//!
//! ```
//! use certificate::parts::{Decision, SegmentWriter, Subject, check, header};
//! use certificate::{Claim, Writer};
//! use hypergraph::parts::{PartId, Problem, Rule};
//! use hypergraph::{NetId, Netlist};
//!
//! // One net on all of three cells has to be cut.
//! let problem = Problem::new(&Netlist::from_nets(3, [[0, 1, 2]])?, 3, &Rule::Even)?;
//! let mut segment = SegmentWriter::new(&[]);
//! segment.branch(Decision { subject: Subject::Net(NetId::new(0)), part: PartId::new(0), holds: true });
//! segment.plain_leaf(); // whole in part 0, it overfills that
//! segment.plain_leaf(); // nor is it whole in a part like it, so it is cut
//!
//! let mut writer = Writer::new(Vec::new(), &header(&problem, Claim::AtLeast(1)))?;
//! writer.segment(&segment.finish())?;
//! assert_eq!(check(&problem, &writer.finish()?[..])?, Claim::AtLeast(1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
mod decision;
mod node;
mod reduced;
mod step;
mod witness;

pub use self::check::{check, header};
pub use self::decision::{Decision, Subject};
pub use self::node::Node;
pub use self::reduced::Reduced;
pub use self::step::SegmentWriter;
pub use self::witness::{Bound, Witness};
