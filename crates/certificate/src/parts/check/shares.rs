//! The bound of a witness of shares and prices. [`crate::parts::Witness`] says why it holds.

use hypergraph::CellId;

use super::node::Node;
use crate::error::{Error, Result, require};
use crate::varint::{from_zigzag, take};

/// What the shares of one question add up to, and the largest scale.
const WHOLE: i128 = 1 << 10;
const MAX_SCALE: u64 = 1 << 50;
const MISFIT: &str = "shares do not fit their node";

/// All of it is in units of a weight times [`WHOLE`] times the scale.
pub(super) struct Bound {
    /// By how much the bound is over the budget.
    excess: i128,
    /// For each cell and part, what the cell adds there beyond its cheapest part.
    rises: Vec<Vec<i128>>,
}

impl Bound {
    /// Reads a witness. Weights and loads total at most 2⁶⁰ each, so no cell's cost is past 2¹²⁴.
    pub fn read(bytes: &mut &[u8], node: &Node<'_>, budget: i128) -> Result<Self> {
        let (facts, scale) = (node.facts, take(bytes)?);
        require((1..=MAX_SCALE).contains(&scale), MISFIT)?;
        let scale = i128::from(scale);
        let prices: Vec<i128> = facts
            .loads
            .iter()
            .flatten()
            .map(|_| Ok(from_zigzag(take(bytes)?).into()))
            .collect::<Result<_>>()?;
        let (mut rises, constant) = read_shares(bytes, node)?;
        let mut terms = vec![(constant - budget).checked_mul(WHOLE * scale).ok_or(Error::Invalid(MISFIT))?];
        for (&price, loads) in prices.iter().zip(facts.loads.iter().flatten()) {
            terms.push(
                (-price)
                    .checked_mul(*if price > 0 { loads.end() } else { loads.start() })
                    .ok_or(Error::Invalid(MISFIT))?,
            );
        }
        for (cell, costs) in facts.problem.graph().cells().zip(&mut rises) {
            for (cost, prices) in costs.iter_mut().zip(prices.chunks(facts.resources().len())) {
                let priced = facts.resources().map(|resource| prices[resource] * facts.load(cell, resource));
                *cost = *cost * scale + priced.sum::<i128>();
            }
            let cheapest =
                node.choices(cell).iter().map(|&part| costs[part]).min().ok_or(Error::Invalid(MISFIT))?;
            terms.push(cheapest);
            for cost in costs {
                *cost -= cheapest;
            }
        }
        let excess = terms.into_iter().try_fold(0, i128::checked_add).ok_or(Error::Invalid(MISFIT))?;
        Ok(Self { excess, rises })
    }

    pub fn is_over_budget(&self) -> bool {
        self.excess > 0
    }

    /// The same for the solutions that have the cell in the part.
    pub fn rules_out(&self, cell: CellId, part: usize) -> bool {
        self.excess.saturating_add(self.rises[cell.index()][part]) > 0
    }
}

/// What the nets cost at least: a term for each cell in each part, which is not scaled yet, and a constant in weights.
fn read_shares(bytes: &mut &[u8], node: &Node<'_>) -> Result<(Vec<Vec<i128>>, i128)> {
    let (facts, graph, parts) = (node.facts, node.facts.problem.graph(), node.facts.loads.len());
    let (mut costs, mut constant, mut unread) = (vec![vec![0; parts]; graph.cell_count()], 0, take(bytes)?);
    for &(net, weight) in &facts.nets {
        // A net costs this for each yes, less once that.
        let cost_of_yes = if facts.is_km1() { weight } else { -weight };
        constant -= cost_of_yes;
        #[expect(clippy::needless_range_loop, reason = "`costs` goes by cell first")]
        for part in 0..parts {
            if let Some(is_yes) = node.answer(net, part) {
                constant += if is_yes { cost_of_yes } else { 0 };
                continue;
            }
            let is_open =
                |cell: &&CellId| node.choices(**cell).len() > 1 && node.choices(**cell).contains(&part);
            let (mut cells, mut left) = (graph.pins(net).iter().filter(is_open), WHOLE);
            let last = cells.next_back().ok_or(Error::Invalid(MISFIT))?;
            for cell in cells {
                unread = unread.checked_sub(1).ok_or(Error::Invalid(MISFIT))?;
                let share = i128::from(take(bytes)?);
                require(share <= left, MISFIT)?;
                left -= share;
                costs[cell.index()][part] += cost_of_yes * share;
            }
            costs[last.index()][part] += cost_of_yes * left;
        }
    }
    require(unread == 0, MISFIT)?;
    Ok((costs, constant))
}
