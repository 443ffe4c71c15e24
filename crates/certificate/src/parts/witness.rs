//! The bound that shares of the nets' weights and prices on the loads prove.
//!
//! Let y be 1 where the question about a net and a part has the answer yes. Under `km1` a net costs its weight
//! times (Σ y − 1), and under `cut` times (1 − Σ y). Share an open question out among the cells that it hangs on.
//! The shares of those that are in the part are at most y if any of them makes it a yes, and at least y if it takes
//! all. So putting them in y's place lowers the cost. So does adding a price times the amount by which a part's
//! load is past a limit, as that is never above 0. What is left has one term for each cell, which takes its cheapest.

use hypergraph::CellId;
use hypergraph::parts::{Objective, PartId};

use super::Node;

/// A point of the dual of the linear relaxation.
#[derive(Clone, Debug, Default)]
pub struct Witness {
    /// A reduced weight of 1 is [`WHOLE`](Self::WHOLE) times this. It is from 1 to [`MAX_SCALE`](Self::MAX_SCALE).
    pub scale: u64,
    /// For each part and resource, the price of a unit of load. One above 0 is for its most, and one below for its least.
    pub prices: Vec<i64>,
    /// Net after net and part after part where the answer is open, the share of each of its
    /// [open pins](Node::open_pins) but the last, which has the rest of [`WHOLE`](Self::WHOLE).
    pub shares: Vec<u16>,
}

/// What a [`Witness`] proves about a node, in its scaled units.
#[derive(Debug)]
pub struct Bound {
    parts: usize,
    whole: i128,
    total: i128,
    /// For each cell and part, its term there less its cheapest.
    rises: Vec<i128>,
}

impl Witness {
    /// What the shares of one question add up to.
    pub const WHOLE: u16 = 1 << 10;
    /// The largest scale.
    pub const MAX_SCALE: u64 = 1 << 50;

    /// `None` if it does not fit the node, or a sum overflows.
    pub fn bound(&self, node: &Node<'_>) -> Option<Bound> {
        let (reduced, problem) = (node.reduced(), node.reduced().problem());
        let parts = problem.part_count();
        if !(1..=Self::MAX_SCALE).contains(&self.scale) || self.prices.len() != reduced.limits().len() {
            return None;
        }
        let whole = i128::from(Self::WHOLE) * i128::from(self.scale);
        let sign = if problem.objective() == Objective::Km1 { 1 } else { -1 };
        let (mut terms, answered) = self.deal_out(node)?;
        let mut total = (sign * answered).checked_mul(whole)?;
        for (&price, limits) in self.prices.iter().zip(reduced.limits()) {
            let limit = if price > 0 { limits.most } else { limits.least };
            total = total.checked_sub(i128::from(price) * i128::from(limit))?;
        }
        for (cell, terms) in problem.graph().cells().zip(terms.chunks_mut(parts)) {
            // Weights and loads total at most 2⁶⁰ each, so no term is past 2¹²⁴.
            let loads = problem.loads_of(cell);
            for (term, prices) in terms.iter_mut().zip(self.prices.chunks(loads.len())) {
                let priced =
                    prices.iter().zip(loads).map(|(&price, &load)| i128::from(price) * i128::from(load));
                *term = sign * *term * i128::from(self.scale) + priced.sum::<i128>();
            }
            let allowed = problem.parts().filter(|&part| node.allows(cell, part));
            let cheapest = allowed.map(|part| terms[part.index()]).min()?;
            total = total.checked_add(cheapest)?;
            for term in terms {
                *term -= cheapest;
            }
        }
        Some(Bound { parts, whole, total, rises: terms })
    }

    /// For each cell and part the shares times the weights, and Σ weight × (answers of yes − 1).
    fn deal_out(&self, node: &Node<'_>) -> Option<(Vec<i128>, i128)> {
        let (reduced, problem) = (node.reduced(), node.reduced().problem());
        let mut received = vec![0; problem.graph().cell_count() * problem.part_count()];
        let (mut shares, mut answered) = (self.shares.iter().copied(), 0);
        for &net in reduced.nets() {
            let weight = i128::from(reduced.weight(net));
            answered -= weight;
            for part in problem.parts() {
                if let Some(is_yes) = node.answer(net, part) {
                    answered += weight * i128::from(is_yes);
                    continue;
                }
                let (mut pins, mut left) = (node.open_pins(net, part).peekable(), Self::WHOLE);
                while let Some(cell) = pins.next() {
                    let share = if pins.peek().is_some() { shares.next()? } else { left };
                    left = left.checked_sub(share)?;
                    received[cell.index() * problem.part_count() + part.index()] +=
                        weight * i128::from(share);
                }
            }
        }
        shares.next().is_none().then_some((received, answered))
    }
}

impl Bound {
    /// Whether no solution of the node has a reduced cut below `target`.
    pub fn reaches(&self, target: u64) -> bool {
        self.total > (i128::from(target) - 1) * self.whole
    }

    /// The same for the solutions that have this cell in this part.
    pub fn rules_out(&self, cell: CellId, part: PartId, target: u64) -> bool {
        let rise = self.rises[cell.index() * self.parts + part.index()];
        self.total.saturating_add(rise) > (i128::from(target) - 1) * self.whole
    }
}
