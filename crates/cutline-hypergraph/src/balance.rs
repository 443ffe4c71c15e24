//! Balance rules, each reduced to loads and capacities.

use std::fmt;

use num_integer::gcd;

use crate::{Decimal, Error, MAX_TOTAL, shares};

/// How equal the two sides must be. W is the total size of the cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Balance {
    /// The sizes of the sides differ by at most 1.
    #[default]
    Exact,
    /// hMETIS's rule: each side holds within 50 ± this percent of W.
    UbFactor(Decimal),
    /// KaHyPar's rule: each side holds at most (1 + ε) ⌈W/2⌉.
    Epsilon(Decimal),
    /// The most that side 0 and side 1 may hold.
    Capacity(u64, u64),
    /// NTHU's rule: the areas differ by strictly less than this percent of their sum.
    Area(Decimal),
    /// Each side holds within this percent of W/2. Unlike a UB factor, it is never widened to let halves fit.
    Leeway(Decimal),
    /// Each side has a share of W in this ratio, and holds at most (1 + ε) times that share rounded up.
    Shares([u64; 2], Decimal),
}

type Limits = (Vec<[u64; 2]>, [u64; 2]);

impl Balance {
    /// The load of each cell on each side, and the capacity of each side.
    pub(crate) fn limits(&self, sizes: &[[u64; 2]]) -> Result<Limits, Error> {
        let one = u128::from(Decimal::ONE);
        let total = || match sizes.iter().all(|size| size[0] == size[1]) {
            true => Ok(sizes.iter().map(|size| u128::from(size[0])).sum::<u128>()),
            false => Err(Error::NeedsOneSize),
        };
        let capacity = match *self {
            Balance::Capacity(zero, one) => return Ok((sizes.to_vec(), [zero, one])),
            Balance::Area(percent) => return area_limits(sizes, percent),
            Balance::Shares(ratio, epsilon) => {
                let capacities = shares::capacities(total()?, &ratio, epsilon)?;
                return Ok((sizes.to_vec(), [capacities[0], capacities[1]]));
            }
            Balance::Leeway(percent) => shares::around_even(total()?, 2, percent)?.1,
            Balance::Exact => total()?.div_ceil(2),
            Balance::UbFactor(percent) if percent > Decimal::from(50) => {
                return Err(Error::BadBalance("the UB factor is a percentage from 0 to 50"));
            }
            Balance::UbFactor(percent) => {
                let total = total()?;
                total.div_ceil(2).max(total * (50 * one + u128::from(percent.billionths)) / (100 * one))
            }
            Balance::Epsilon(epsilon) => total()?.div_ceil(2) * (one + u128::from(epsilon.billionths)) / one,
        };
        Ok((sizes.to_vec(), [u64::try_from(capacity).unwrap_or(u64::MAX); 2]))
    }
}

/// With areas A and B, and p the percentage, the rule is (100 − p) A < (100 + p) B and its mirror.
/// B is Σb less the b of the cells on side 0, so the first is a capacity for side 0, on which a cell
/// has the load (100 − p) a + (100 + p) b.
fn area_limits(sizes: &[[u64; 2]], percent: Decimal) -> Result<Limits, Error> {
    if percent.billionths == 0 || percent > Decimal::from(100) {
        return Err(Error::BadBalance("the area percentage is above 0 and at most 100"));
    }
    let (low, high) = (100 * Decimal::ONE - percent.billionths, 100 * Decimal::ONE + percent.billionths);
    let (low, high) = (low / gcd(low, high), high / gcd(low, high));
    let totals = [0, 1].map(|side| sizes.iter().map(|size| size[side]).sum::<u64>());
    if totals.contains(&0) {
        // One area is always 0, so no split meets the strict inequality.
        return Ok((vec![[1, 1]; sizes.len()], [0, 0]));
    }
    if u128::from(low + high) * u128::from(totals[0].max(totals[1])) > u128::from(MAX_TOTAL) {
        return Err(Error::TotalTooLarge("cell sizes, scaled for this area percentage,"));
    }
    let loads = sizes.iter().map(|&[a, b]| [low * a + high * b, low * b + high * a]).collect();
    Ok((loads, [high * totals[1] - 1, high * totals[0] - 1]))
}

impl fmt::Display for Balance {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Balance::Exact => write!(out, "exact halves"),
            Balance::UbFactor(percent) => write!(out, "each side within 50 ± {percent} %"),
            Balance::Epsilon(epsilon) => write!(out, "imbalance at most {epsilon}"),
            Balance::Capacity(zero, one) => write!(out, "capacities {zero} and {one}"),
            Balance::Area(percent) => write!(out, "areas differ by under {percent} %"),
            Balance::Leeway(percent) => write!(out, "each side within {percent} % of an even share"),
            Balance::Shares(ratio, epsilon) => out.write_str(&shares::text(ratio, *epsilon)),
        }
    }
}
