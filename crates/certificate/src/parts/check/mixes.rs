//! Trees that carry mixes of the resources.
//!
//! A mix gives each resource a weight of 0 or more. No part holds more of a mix than its limits come to in it. So each
//! mix is a load like any other to a tree, and the trees of all mixes add up on the same nets.

use hypergraph::Side;

use super::facts::Facts;
use crate::check::{Loads, mixes_for_parts};
use crate::error::{Error, Result, require};
use crate::file::Claim;
use crate::varint::take;

const TOO_LARGE: &str = "the loads are too large";

/// Reads a witness, and confirms that it proves the claim on the whole problem.
pub(super) fn check(bytes: &mut &[u8], facts: &Facts<'_>, claim: Claim) -> Result<()> {
    let (problem, has_sides) = (facts.problem, facts.problem.part_count() == 2);
    let side = |cell| Side::from_index(problem.fixed(cell).filter(|_| has_sides)?.index());
    let fixed = problem.graph().cells().map(side).collect();
    let sides = problem.two_way().clone().with_fixed(fixed).expect("there is an entry for each cell");
    mixes_for_parts(bytes, &sides, has_sides, claim, &|bytes| read_mix(bytes, facts))
}

/// A weight for each resource, and a divisor. Loads total at most 2⁶⁰, so no sum is past 2¹²⁵.
fn read_mix(bytes: &mut &[u8], facts: &Facts<'_>) -> Result<Loads> {
    let weights: Vec<i128> = facts.resources().map(|_| Ok(take(bytes)?.into())).collect::<Result<_>>()?;
    let divisor = i128::from(take(bytes)?);
    require(divisor > 0, "a factor is out of range")?;
    let mixed = |load_of: &dyn Fn(usize) -> i128| {
        facts.resources().map(|resource| weights[resource] * load_of(resource)).sum::<i128>() / divisor
    };
    let mut of_cell = Vec::new();
    for cell in facts.problem.graph().cells() {
        let load = mixed(&|resource| facts.load(cell, resource));
        of_cell.push(u32::try_from(load).map_err(|_| Error::Invalid(TOO_LARGE))?);
    }
    require(of_cell.iter().copied().map(u64::from).sum::<u64>() <= u32::MAX.into(), TOO_LARGE)?;
    let mut kept = Vec::new();
    for ranges in &facts.loads {
        let most = mixed(&|resource| *ranges[resource].end().max(&0));
        kept.push(u64::try_from(most).map_err(|_| Error::Invalid(TOO_LARGE))?);
    }
    // Among more than two parts, a tree's root may be in the largest.
    let largest = kept.iter().copied().fold(0, u64::max);
    Ok(Loads { of_cell, kept: kept.try_into().unwrap_or([largest; 2]) })
}
