//! Another name for [`cutline_hypergraph`], so that a git or path dependency on `hypergraph` gives the
//! same types. New projects should depend on `cutline-hypergraph`.

pub use cutline_hypergraph::*;
