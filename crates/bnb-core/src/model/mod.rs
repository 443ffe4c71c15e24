//! The problem as the search sees it, and a partial assignment of it.

pub mod instance;
pub mod presolve;
pub mod state;
pub mod weight;
