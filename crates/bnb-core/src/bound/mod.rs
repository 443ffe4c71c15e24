//! Lower bounds on the cut of every completion of a partial assignment.

mod fit;
mod flow;
mod forcing;
mod network;
mod packing;

pub(crate) use fit::{Fit, fit};
pub(crate) use packing::{Packing, Verdict};
