//! The spreading bound: a lower bound on the cut that needs no branching, for netlists of any size.
//!
//! A [`Network`] is a problem laid out for the bound. A [`Spreading`] raises the bound on it for as long
//! as you let it, and on request records a witness for [`certificate::check`].
//!
//! ```
//! use hypergraph::{Balance, Netlist, Problem, Stop};
//! use spreading_bound::{Network, Spreading};
//!
//! let across = (0..100).filter(|cell| cell % 10 < 9).map(|cell| [cell, cell + 1]);
//! let grid = Netlist::from_nets(100, across.chain((0..90).map(|cell| [cell, cell + 10])))?;
//! let mut bound = Spreading::new(Network::new(&Problem::new(&grid, &Balance::Exact)?));
//! bound.advance(300, &Stop::new());
//! assert_eq!(bound.lower_bound(), 10);
//! # Ok::<(), hypergraph::Error>(())
//! ```
//!
//! # Why it is a bound
//!
//! Take a root cell, and a tree of nets from it that reaches cells of total load L. At most the capacity C
//! stays on the root's side, so at least L − C is cut off from it. Call that the tree's *worth*, and the
//! load that passes through a net its *traffic*. All that is cut off passes through a cut net, so in every
//! solution the traffic of the cut nets is at least the worth.
//!
//! Give each of many trees an amount, and add up the worths and the traffics. A cut net's weight is at
//! least its traffic less its overload, so
//!
//! ```text
//! cut ≥ Σ trees amount · worth − Σ nets max(0, traffic − weight).
//! ```
//!
//! This holds for any trees and any amounts. Floating point only chooses them; the sums are in integers.
//!
//! Four things sharpen it. Of the traffic between a small net's pins, only what crosses its worst split
//! counts. A tree with several roots is worth the least that must overflow, whichever sides they take. A
//! path between cells that are placed on opposite sides is worth 1. And a flow between all pairs of cells
//! is worth more as a whole than its trees are one by one.

mod bundle;
mod evaluation;
mod forest;
mod loads;
mod mixes;
mod mixture;
mod network;
mod prices;
mod regions;
mod slack;
mod splits;
mod spreading;
mod subproblem;
mod sweep;
mod tree;
mod witness;

pub use network::Network;
pub use prices::Prices;
pub use slack::Slack;
pub use spreading::Spreading;
