//! Balance rules for any number of parts, each reduced to limits on the loads.

use std::fmt;

use super::Limits;
use crate::{Decimal, Error, shares};

const ONE_FOR_EACH: &str = "there must be one rule for each resource";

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
    /// Each part holds within this percent of W/K. It is never widened to let even parts fit.
    Leeway(Decimal),
    /// Each part has a share of W in this ratio, and holds at most (1 + ε) times that share rounded up.
    Shares(Vec<u64>, Decimal),
    /// The least and the most that each part may hold.
    Limits(Vec<Limits>),
    /// One of the other rules for each resource. By itself, any of those holds for every resource.
    ForEach(Vec<Rule>),
}

impl Rule {
    /// Its rule for one of `count` resources.
    pub(super) fn for_resource(&self, resource: usize, count: usize) -> Result<&Rule, Error> {
        match self {
            Rule::ForEach(rules) if rules.len() == count => Ok(&rules[resource]),
            Rule::ForEach(_) => Err(Error::BadBalance(ONE_FOR_EACH)),
            _ => Ok(self),
        }
    }

    /// Whether it gives amounts, and does not compare the parts with each other.
    pub(super) fn is_absolute(&self) -> bool {
        match self {
            Rule::ForEach(rules) => rules.iter().all(Rule::is_absolute),
            _ => matches!(self, Rule::Capacities(_) | Rule::Limits(_)),
        }
    }

    /// Each part's limits on one resource.
    pub(super) fn limits(&self, total: u64, parts: usize) -> Result<Vec<Limits>, Error> {
        let (whole, count, one) = (u128::from(total), parts as u128, u128::from(Decimal::ONE));
        let (least, most) = match self {
            Rule::Capacities(capacities) if capacities.len() == parts => {
                return Ok(capacities.iter().map(|&most| Limits { least: 0, most }).collect());
            }
            Rule::Limits(limits) if limits.len() == parts => return Ok(limits.clone()),
            Rule::Limits(_) => return Err(Error::BadBalance("there must be limits for each part")),
            Rule::ForEach(_) => return Err(Error::BadBalance(ONE_FOR_EACH)),
            Rule::Capacities(_) => return Err(Error::BadBalance("there must be one capacity for each part")),
            Rule::Shares(ratio, epsilon) if ratio.len() == parts => {
                return Rule::Capacities(shares::capacities(whole, ratio, *epsilon)?).limits(total, parts);
            }
            Rule::Shares(..) => return Err(Error::BadBalance("there must be one share for each part")),
            Rule::Leeway(percent) => shares::around_even(whole, parts, *percent)?,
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
        match self {
            Rule::Even => write!(out, "even parts"),
            Rule::UbFactor(percent) => {
                write!(out, "each part within ± {percent} % of the whole from an even share")
            }
            Rule::Epsilon(epsilon) => write!(out, "imbalance at most {epsilon}"),
            Rule::Capacities(capacities) => {
                write!(out, "capacities {}", shares::list(capacities.iter().copied(), ", "))
            }
            Rule::Leeway(percent) => write!(out, "each part within {percent} % of an even share"),
            Rule::Shares(ratio, epsilon) => out.write_str(&shares::text(ratio, *epsilon)),
            Rule::Limits(_) => write!(out, "each with its own limits"),
            Rule::ForEach(rules) => {
                let mut texts: Vec<String> = rules.iter().map(Rule::to_string).collect();
                if texts.iter().all(|text| *text == texts[0]) {
                    texts.truncate(1);
                }
                out.write_str(&texts.join(" / "))
            }
        }
    }
}
