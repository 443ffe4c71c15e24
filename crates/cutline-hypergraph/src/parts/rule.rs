//! Balance rules for any number of parts, each reduced to limits on the loads.

use std::fmt;

use crate::{Decimal, Error};

/// How equal the parts must be. W is the total size of the cells, and K the number of parts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// Each part holds from ⌊W/K⌋ to ⌈W/K⌉.
    #[default]
    Even,
    /// Each part holds within W (100/K ± this) / 100, or as for [`Even`](Self::Even) where that is wider.
    UbFactor(Decimal),
    /// KaHyPar's rule: each part holds at most (1 + ε) ⌈W/K⌉.
    Epsilon(Decimal),
    /// The most that each part may hold.
    Capacities(Vec<u64>),
}

/// The loads that a part may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Limits {
    /// The least.
    pub least: u64,
    /// The most.
    pub most: u64,
}

impl Limits {
    /// How far a load is outside.
    #[inline]
    pub fn violation(self, load: u64) -> u64 {
        load.saturating_sub(self.most) + self.least.saturating_sub(load)
    }
}

impl Rule {
    /// No limit is above `total`.
    pub(super) fn limits(&self, total: u64, parts: usize) -> Result<Vec<Limits>, Error> {
        let (whole, count, one) = (u128::from(total), parts as u128, u128::from(Decimal::ONE));
        let (least, most) = match self {
            Rule::Capacities(capacities) if capacities.len() == parts => {
                return Ok(capacities
                    .iter()
                    .map(|&most| Limits { least: 0, most: most.min(total) })
                    .collect());
            }
            Rule::Capacities(_) => return Err(Error::BadBalance("there must be one capacity for each part")),
            Rule::Even => (whole / count, whole.div_ceil(count)),
            Rule::Epsilon(epsilon) => {
                (0, whole.div_ceil(count) * (one + u128::from(epsilon.billionths)) / one)
            }
            Rule::UbFactor(percent) if *percent > Decimal::from(100) => {
                return Err(Error::BadBalance("the UB factor is a percentage from 0 to 100"));
            }
            Rule::UbFactor(percent) => {
                let (share, leeway) = (100 * one, count * u128::from(percent.billionths));
                let least = (whole * share.saturating_sub(leeway)).div_ceil(share * count);
                let most = whole * (share + leeway) / (share * count);
                (least.min(whole / count), most.max(whole.div_ceil(count)))
            }
        };
        Ok(vec![Limits { least: least as u64, most: most.min(whole) as u64 }; parts])
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LISTED: usize = 8;
        match self {
            Rule::Even => write!(out, "even parts"),
            Rule::UbFactor(percent) => {
                write!(out, "each part within ± {percent} % of the whole from an even share")
            }
            Rule::Epsilon(epsilon) => write!(out, "imbalance at most {epsilon}"),
            Rule::Capacities(capacities) => {
                let listed: Vec<String> = capacities.iter().take(LISTED).map(u64::to_string).collect();
                write!(
                    out,
                    "capacities {}{}",
                    listed.join(", "),
                    if capacities.len() > LISTED { ", …" } else { "" }
                )
            }
        }
    }
}
