//! Flow within the weight that a spreading witness leaves to spare.

use hypergraph::{CellId, NetId, Side};

/// A cell that has to join a side, as too much could flow from it to the cells that are there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tie {
    /// Where the flow starts.
    pub cell: CellId,
    /// Where it ends.
    pub side: Side,
    /// The flow.
    pub transfers: Vec<Transfer>,
}

/// An amount that passes through a net.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transfer {
    /// The net.
    pub net: NetId,
    /// The places among the net's pins of the cell that sends, and of the one that receives.
    pub pins: [u32; 2],
    /// It is at most [`TOO_MUCH`](Self::TOO_MUCH).
    pub amount: u32,
}

impl Transfer {
    /// No solution below the bound lets this amount cross its cut. The unit of all amounts is the least for which that holds.
    pub const TOO_MUCH: u32 = 1 << 16;
}
