//! What can be wrong with a netlist, a balance rule or a partition.

use crate::ids::PartId;
use crate::limits::{Limits, MAX_PARTS, MAX_RESOURCES};
use crate::{CellId, MAX_COUNT, Side};

/// A rejected argument.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A net or a fixed cell names a cell that does not exist.
    #[error("there is no cell {index}: the netlist has {cells} cells, counted from 0")]
    NoSuchCell {
        /// The index that was given.
        index: usize,
        /// How many cells there are.
        cells: usize,
    },
    /// More cells, nets or pins than [`MAX_COUNT`].
    #[error("more than {MAX_COUNT} {0}, which is the limit")]
    TooMany(&'static str),
    /// A sum is past [`MAX_TOTAL`](crate::MAX_TOTAL).
    #[error("the {0} add up to more than 2^60, which is the limit")]
    TotalTooLarge(&'static str),
    /// A list that needs one entry for each cell has another length.
    #[error("{found} entries for {cells} cells")]
    WrongLength {
        /// The length of the list.
        found: usize,
        /// How many cells there are.
        cells: usize,
    },
    /// Text that is not a plain decimal number.
    #[error("`{0}` is not a decimal such as 2 or 0.03, with at most 9 digits on each side of the point")]
    BadDecimal(String),
    /// A balance parameter is outside its range.
    #[error("{0}")]
    BadBalance(&'static str),
    /// A rule that compares sizes was applied to cells whose size depends on the side.
    #[error("this balance rule needs one size per cell, but some cells have a size for each side")]
    NeedsOneSize,
    /// A side holds more than it may.
    #[error("side {} holds a load of {load}, over its capacity of {capacity}", side.index())]
    Overfull {
        /// The side.
        side: Side,
        /// What it holds.
        load: u64,
        /// What it may hold.
        capacity: u64,
    },
    /// A fixed cell is on the wrong side, or was merged with one fixed to the other side.
    #[error("cell {} is not on the side that it is fixed to", .0.index())]
    FixedCellMoved(CellId),
    /// The number of parts is outside its range.
    #[error("{0} parts are asked for, but there must be from 1 to {MAX_PARTS}")]
    BadPartCount(usize),
    /// A partition or a fixed cell names a part that does not exist.
    #[error("there is no part {index}: there are {parts} parts, counted from 0")]
    NoSuchPart {
        /// The index that was given.
        index: usize,
        /// How many parts there are.
        parts: usize,
    },
    /// A part holds more or less than it may.
    #[error("part {} holds {load}, but must hold from {} to {}", part.index(), limits.least, limits.most)]
    Unbalanced {
        /// The part.
        part: PartId,
        /// What it holds.
        load: u64,
        /// What it may hold.
        limits: Limits,
    },
    /// A part is empty though there are cells enough.
    #[error("only {occupied} of the parts have a cell, but {wanted} must")]
    EmptyParts {
        /// How many parts have a cell.
        occupied: usize,
        /// How many must.
        wanted: usize,
    },
    /// A fixed cell is in the wrong part, or was merged with one fixed to another.
    #[error("cell {} is not in part {}, which it is fixed to", cell.index(), part.index())]
    LeftItsPart {
        /// The cell.
        cell: CellId,
        /// The part that it is fixed to.
        part: PartId,
    },
    /// The number of resources is outside its range.
    #[error("there are {0} resources, but there must be from 1 to {MAX_RESOURCES}")]
    BadResourceCount(usize),
    /// The names or the loads of some resources do not agree.
    #[error("{0}")]
    BadResources(&'static str),
    /// A problem of two sides was asked for cells with several resources.
    #[error("the cells have several resources, which takes a `parts::Problem`, for two parts too")]
    SeveralResources,
    /// A part holds more or less of a named resource than it may.
    #[error("part {} holds {load} of `{resource}`, but must hold from {} to {}", part.index(), limits.least, limits.most)]
    UnbalancedResource {
        /// The part.
        part: PartId,
        /// The resource's name.
        resource: String,
        /// What the part holds of it.
        load: u64,
        /// What it may hold.
        limits: Limits,
    },
}

impl Error {
    pub(crate) fn unless_length(found: usize, cells: usize) -> Result<(), Error> {
        if found == cells { Ok(()) } else { Err(Error::WrongLength { found, cells }) }
    }
}
