//! The choices that make up a subproblem.

use hypergraph::{CellId, NetId, Side};

/// A condition on a partition. The three on a net, like the two on a cell, cover every case once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Decision {
    /// Every cell of the net is on this side.
    Net(NetId, Side),
    /// The net has cells on both sides.
    Cut(NetId),
    /// The cell is on this side.
    Cell(CellId, Side),
}

const KINDS: u64 = 5;

impl Decision {
    /// The number that stands for the decision in files: five times the index, plus 0 or 1 for a net's
    /// side, 2 for a cut net, or 3 or 4 for a cell's side.
    pub fn code(self) -> u64 {
        let (index, kind) = match self {
            Decision::Net(net, side) => (net.index(), side.index()),
            Decision::Cut(net) => (net.index(), 2),
            Decision::Cell(cell, side) => (cell.index(), 3 + side.index()),
        };
        KINDS * index as u64 + kind as u64
    }

    /// The same with the sides swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Decision::Net(net, side) => Decision::Net(net, side.other()),
            Decision::Cut(_) => self,
            Decision::Cell(cell, side) => Decision::Cell(cell, side.other()),
        }
    }

    /// The decision with this [`code`](Self::code), if it is about a cell or net of `graph`.
    pub fn from_code(code: u64, graph: &hypergraph::Hypergraph) -> Option<Self> {
        let (index, kind) = (usize::try_from(code / KINDS).ok()?, (code % KINDS) as usize);
        match kind {
            0 | 1 => (index < graph.net_count()).then(|| Decision::Net(NetId::new(index), Side::BOTH[kind])),
            2 => (index < graph.net_count()).then(|| Decision::Cut(NetId::new(index))),
            _ => {
                (index < graph.cell_count()).then(|| Decision::Cell(CellId::new(index), Side::BOTH[kind - 3]))
            }
        }
    }
}

/// A set of nets, as connected clumps that share no cell. Each net of a clump, after the first, shares a
/// cell with one before it.
pub type Group = Vec<Vec<NetId>>;

/// The ways for a group to be uncut with its first clump on side 0, each as a list of decisions. The
/// sides of the other clumps count up in binary, with the second clump as the lowest bit.
pub fn group_cases(group: &Group) -> impl DoubleEndedIterator<Item = Vec<Decision>> + ExactSizeIterator {
    let case = |bits: usize| {
        let side = |clump: usize| Side::BOTH[(2 * bits).checked_shr(clump as u32).unwrap_or(0) & 1];
        group
            .iter()
            .enumerate()
            .flat_map(|(clump, nets)| nets.iter().map(move |&net| (clump, net)))
            .map(|(clump, net)| Decision::Net(net, side(clump)))
            .collect()
    };
    (0..1usize.checked_shl(group.len().saturating_sub(1) as u32).unwrap_or(usize::MAX)).map(case)
}
