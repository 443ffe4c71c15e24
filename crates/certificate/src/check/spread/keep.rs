//! The loads of a witness, and how much of them each side can keep.

use hypergraph::{CellId, Side};
use num_integer::gcd;

use crate::check::node::Node;
use crate::error::{Error, Result, require};

pub(crate) struct Loads {
    /// They sum to less than 2³².
    pub of_cell: Vec<u32>,
    /// The most of them that each side can hold.
    pub kept: [u64; 2],
}

pub(super) fn loads(node: &Node<'_>, factors: [u64; 2], divisor: u128) -> Result<Loads> {
    const TOO_LARGE: &str = "the loads are too large";
    let mut of_cell = Vec::new();
    for cell in node.problem.graph().cells() {
        let [a, b] = Side::BOTH
            .map(|side| u128::from(factors[side.index()]) * u128::from(node.problem.load(cell, side)));
        of_cell.push(u32::try_from((a + b) / divisor).map_err(|_| Error::Invalid(TOO_LARGE))?);
    }
    require(of_cell.iter().copied().map(u64::from).sum::<u64>() <= u32::MAX.into(), TOO_LARGE)?;
    Ok(Loads { kept: Side::BOTH.map(|side| kept(node, &of_cell, side)), of_cell })
}

/// A side keeps its placed cells, and no more than the best fractional filling of its room.
fn kept(node: &Node<'_>, loads: &[u32], side: Side) -> u64 {
    let load = |cell: CellId| u128::from(loads[cell.index()]);
    let size = |cell: CellId| u128::from(node.problem.load(cell, side));
    let cells_on = |side: Option<Side>| {
        node.problem.graph().cells().filter(move |cell| node.sides[cell.index()] == side)
    };
    let mut kept: u128 = cells_on(Some(side)).map(load).sum();
    let step = cells_on(None).fold(0, |step, cell| gcd(step, node.problem.load(cell, side))).max(1);
    let mut room = node.room(side).max(0) as u128;
    room -= room % u128::from(step);
    let mut free: Vec<CellId> = cells_on(None).filter(|&cell| load(cell) > 0).collect();
    free.sort_by(|&a, &b| (load(b) * size(a)).cmp(&(load(a) * size(b))));
    for cell in free {
        if size(cell) > room {
            kept += load(cell) * room / size(cell);
            break;
        }
        kept += load(cell);
        room -= size(cell);
    }
    kept as u64
}

impl Loads {
    /// The least load that is cut off from roots that gather these loads, whichever sides the free ones take.
    pub fn cut_off(&self, roots: &[(Option<Side>, u64)]) -> u64 {
        let overflow = |choice: usize| {
            let mut gathered = [0u64; 2];
            for (at, &(side, load)) in roots.iter().enumerate() {
                gathered[side.map_or(choice >> at & 1, Side::index)] += load;
            }
            gathered[0].saturating_sub(self.kept[0]) + gathered[1].saturating_sub(self.kept[1])
        };
        (0..1 << roots.len()).map(overflow).min().unwrap_or(0)
    }
}
