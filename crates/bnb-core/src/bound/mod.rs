//! Lower bounds on the cut of every completion of a partial assignment.

mod fit;
mod flow;
mod forcing;
mod network;
mod packing;
mod price;
mod spreading;
mod subset_sum;
mod ties;

pub(crate) use fit::{Fit, fit};
pub(crate) use flow::Depth;
pub(crate) use network::even_out;
pub(crate) use packing::{Bounded, Line, Packing, Peak, Pricing, Question, WORTHWHILE};
pub(crate) use spreading::{Spreader, SpreadingStart};
pub(crate) use ties::{Rooms, TieFinder};
