//! The questions that a proof branches on.

use hypergraph::parts::{PartId, Problem};
use hypergraph::{CellId, NetId};

use crate::error::{Result, require};
use crate::varint::{put, take};

/// What a question is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    /// Is the cell in the part?
    Cell(CellId),
    /// Under the objective `cut`, are all the net's cells in the part? Under `km1`, is any?
    Net(NetId),
}

/// A question about a part, and its answer.
///
/// A yes is about that part alone. A no is about every part that is [like it](super::Node::are_alike): a solution
/// with a yes for one of those can have the two parts swapped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Decision {
    /// The question.
    pub subject: Subject,
    /// The part.
    pub part: PartId,
    /// The answer.
    pub holds: bool,
}

impl Decision {
    /// The other answer. The two leave no case out.
    pub fn opposite(self) -> Self {
        Self { holds: !self.holds, ..self }
    }

    pub(super) fn write(self, bytes: &mut Vec<u8>) {
        let (index, kind) = match self.subject {
            Subject::Cell(cell) => (cell.index(), 0),
            Subject::Net(net) => (net.index(), 2),
        };
        put(bytes, 4 * index as u64 + kind + u64::from(self.holds));
        put(bytes, self.part.index() as u64);
    }

    pub(super) fn read(bytes: &mut &[u8], problem: &Problem) -> Result<Self> {
        let (code, part) = (take(bytes)?, take(bytes)?);
        let (index, is_net) = (code / 4, code & 2 != 0);
        let count = if is_net { problem.graph().net_count() } else { problem.graph().cell_count() };
        require(index < count as u64 && part < problem.part_count() as u64, "no such cell, net or part")?;
        let subject = if is_net {
            Subject::Net(NetId::new(index as usize))
        } else {
            Subject::Cell(CellId::new(index as usize))
        };
        Ok(Self { subject, part: PartId::new(part as usize), holds: code & 1 == 1 })
    }
}
