//! Flow within the slack of a spreading witness.
//!
//! A solution's cut is at least the witness's bound plus the weight that its cut nets have to spare. A flow within that
//! weight passes through cut nets to get from one side to the other. So in a solution below the claim, little of it does.

use std::collections::HashMap;

use hypergraph::{CellId, NetId, PerNet, Side};

use super::node::Node;
use super::spread::Flow;
use crate::error::{Error, Result, require};
use crate::varint::{take, take_index};
use crate::{Decision, Transfer};

const TOO_MUCH: i128 = Transfer::TOO_MUCH as i128;

/// What each net can carry, in the units of a [`Transfer`].
pub(super) struct Rooms(PerNet<u128>);

impl Rooms {
    /// Reads a witness of trees. It has to be at the root, so that it holds for every subproblem.
    pub fn read(bytes: &mut &[u8], node: &Node<'_>) -> Result<Self> {
        require(node.path.is_empty(), "slack is stated below the root")?;
        let flow = Flow::read(bytes, node)?;
        // Without a gap, the witness proves the claim by itself.
        let room = |net| flow.gap.map_or(u128::MAX, |gap| flow.spare(net) / (gap / TOO_MUCH as u128 + 1));
        Ok(Self(node.problem.graph().nets().map(room).collect()))
    }

    /// Reads a flow from side 0 to side 1, which must be too much.
    pub fn close(&self, bytes: &mut &[u8], node: &Node<'_>) -> Result<()> {
        let (_, crossed) = self.read_crossing(bytes, node)?;
        require(crossed >= TOO_MUCH, "a crossing is too weak")
    }

    /// Reads a flow from side 0 to side 1, and then ties. With each tie's cell on the wrong side, the two would be too much.
    pub fn tie(&self, bytes: &mut &[u8], node: &mut Node<'_>) -> Result<()> {
        let (crossing, crossed) = self.read_crossing(bytes, node)?;
        for _ in 0..take(bytes)? {
            let Some(Decision::Cell(tied, side)) = Decision::from_code(take(bytes)?, node.problem.graph())
            else {
                return Err(Error::Invalid("a tie has no cell"));
            };
            let side_of =
                |cell: CellId| if cell == tied { Some(side.other()) } else { node.sides[cell.index()] };
            let more = self.read_flow(bytes, node, &crossing)?.least_leaving(side.other(), side_of);
            require(crossed + more >= TOO_MUCH, "a tie is too weak")?;
            node.apply_all(&[Decision::Cell(tied, side)])?;
        }
        Ok(())
    }

    /// Reads a flow, and gives the least of it that leaves side 0.
    fn read_crossing(&self, bytes: &mut &[u8], node: &Node<'_>) -> Result<(Sums, i128)> {
        let crossing = self.read_flow(bytes, node, &Sums::default())?;
        let crossed = crossing.least_leaving(Side::Zero, |cell| node.sides[cell.index()]);
        Ok((crossing, crossed))
    }

    /// Reads transfers that fit into the nets beside an `other` flow.
    fn read_flow(&self, bytes: &mut &[u8], node: &Node<'_>, other: &Sums) -> Result<Sums> {
        let (graph, mut sums) = (node.problem.graph(), Sums::default());
        for _ in 0..take(bytes)? {
            let net = NetId::new(take_index(bytes, graph.net_count())?);
            let pins = graph.pins(net);
            let (from, to) = (pins[take_index(bytes, pins.len())?], pins[take_index(bytes, pins.len())?]);
            let amount = take(bytes)?;
            *sums.sent.entry(from).or_default() += i128::from(amount);
            *sums.sent.entry(to).or_default() -= i128::from(amount);
            let carried = sums.carried.entry(net).or_default();
            *carried += u128::from(amount);
            let all = *carried + other.carried.get(&net).unwrap_or(&0);
            require(amount <= Transfer::TOO_MUCH.into() && all <= self.0[net], "a transfer overloads a net")?;
        }
        Ok(sums)
    }
}

/// What each cell sends beyond what it receives, and what each net carries.
#[derive(Default)]
struct Sums {
    sent: HashMap<CellId, i128>,
    carried: HashMap<NetId, u128>,
}

impl Sums {
    /// The least that leaves a side, wherever the free cells go.
    fn least_leaving(&self, side: Side, side_of: impl Fn(CellId) -> Option<Side>) -> i128 {
        let least = |(&cell, &sent): (&CellId, &i128)| match side_of(cell) {
            Some(own) if own == side => sent,
            Some(_) => 0,
            None => sent.min(0),
        };
        self.sent.iter().map(least).sum()
    }
}
