//! The bound that shares prove.
//!
//! Call the witness's side "home". The amounts of an open net sum to 0, and its positive ones to at
//! most its scaled weight. So the amounts of the cells that are not at home sum to 0 if the net is
//! whole, and to at most its weight if it is cut. Hence the scaled cut of the open nets is at least
//! what the cells away from home receive. Adding price × (load at home − capacity), which is never
//! positive, leaves a sum in which each free cell can be given its cheaper side on its own.

use hypergraph::{CellId, Side};

use super::node::Node;
use crate::Decision;
use crate::error::{Result, require};
use crate::varint::{from_zigzag, take};

/// With the scale and the price below this, and totals below 2^60, no sum leaves an `i128`.
const MAX_FACTOR: u64 = 1 << 62;

pub(super) struct Witness<'a> {
    node: &'a Node<'a>,
    /// For each cell, the sum of its amounts.
    received: Vec<i128>,
    /// For each open net, its scaled weight less its positive amounts.
    spare: Vec<i128>,
    home: Side,
    price: i128,
    divisor: u64,
    /// The scaled budget less the bound.
    gap: i128,
}

impl<'a> Witness<'a> {
    /// Reads a witness, checks it against every open net, and works out its bound.
    pub fn read(bytes: &mut &[u8], node: &'a Node<'a>) -> Result<Self> {
        let (home, scale, divisor, price) = (take(bytes)?, take(bytes)?, take(bytes)?, take(bytes)?);
        require(
            home < 2 && (1..=MAX_FACTOR).contains(&scale) && divisor > 0 && price <= MAX_FACTOR,
            "a factor is out of range",
        )?;
        let (home, scale, price) = (Side::BOTH[home as usize], i128::from(scale), i128::from(price));
        let graph = node.problem.graph();
        let (received, spare) = (vec![0; graph.cell_count()], vec![0; graph.net_count()]);
        let mut witness = Witness { node, received, spare, home, price, divisor, gap: 0 };
        for net in graph.nets().filter(|&net| node.is_open(net)) {
            let (mut sum, mut spare) = (0, scale * i128::from(node.weights[net.index()]));
            for (at, cell) in graph.pins(net).iter().enumerate() {
                let amount =
                    if at + 1 < graph.pins(net).len() { from_zigzag(take(bytes)?).into() } else { -sum };
                witness.received[cell.index()] += amount;
                sum += amount;
                spare -= amount.max(0);
            }
            require(spare >= 0, "a net carries more than its weight")?;
            witness.spare[net.index()] = spare;
        }
        let least: i128 = (graph.cells())
            .map(|cell| match node.sides[cell.index()] {
                Some(side) => witness.cost(cell, side),
                None => witness.cost(cell, Side::Zero).min(witness.cost(cell, Side::One)),
            })
            .sum();
        witness.gap =
            scale * node.budget() - (least - price * i128::from(node.problem.capacity(home) / divisor));
        Ok(witness)
    }

    fn cost(&self, cell: CellId, side: Side) -> i128 {
        if side == self.home {
            self.price * i128::from(self.node.problem.load(cell, side) / self.divisor)
        } else {
            self.received[cell.index()]
        }
    }

    pub fn closes(&self) -> bool {
        self.gap < 0
    }

    /// A free cell on the other side may cost more than the cheaper side that the bound gave it. It
    /// also cuts its nets that touch this side, and the bound has not counted their spare weight.
    pub fn forces(&self, decision: Decision) -> bool {
        let Decision::Cell(cell, side) = decision else { return false };
        let nets =
            self.node.problem.graph().nets_of(cell).iter().filter(|&&net| self.node.touches(net, side));
        let spare: i128 = nets.map(|net| self.spare[net.index()]).sum();
        let dearer = (self.cost(cell, side.other()) - self.cost(cell, side)).max(0);
        self.node.sides[cell.index()].is_none() && dearer + spare > self.gap
    }
}
