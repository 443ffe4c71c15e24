//! The limits of all parts on all resources, as one list that goes part by part.

use num_integer::gcd;

use super::{Limits, Rule};
use crate::{Error, MAX_RESOURCES, MAX_TOTAL};

/// All the room for a resource adds up to about this size.
const ROOM_AS_SIZE: u64 = 1 << 48;

/// The limits as a rule states them, for resources with these `totals`.
pub(super) fn limit_table(rule: &Rule, totals: &[u64], parts: usize) -> Result<Vec<Limits>, Error> {
    let mut table = vec![Limits::NONE; parts * totals.len()];
    for (resource, &total) in totals.iter().enumerate() {
        let column = rule.for_resource(resource, totals.len())?.limits(total, parts)?;
        for (entry, limits) in table.iter_mut().skip(resource).step_by(totals.len()).zip(column) {
            *entry = limits;
        }
    }
    Ok(table)
}

/// A limit far past the load of all cells changes nothing, and would be a risk in every sum.
pub(super) fn capped(table: &[Limits], totals: &[u64]) -> Vec<Limits> {
    let cap = |(limits, &total): (&Limits, &u64)| Limits {
        least: limits.least.min(total + 1),
        most: limits.most.min(total),
    };
    table.iter().zip(totals.iter().cycle()).map(cap).collect()
}

/// A weight for each resource, by which their totals add up to at most [`MAX_TOTAL`]. That of an only resource is 1.
pub(super) fn weights_by_room(table: &[Limits], totals: &[u64]) -> Vec<u64> {
    if totals.len() == 1 {
        return vec![1];
    }
    let whole = ROOM_AS_SIZE.min((MAX_TOTAL - totals.iter().sum::<u64>()) / MAX_RESOURCES as u64);
    let weight = |(resource, &total): (usize, &u64)| {
        let column = table.iter().skip(resource).step_by(totals.len());
        let room = column.fold(0, |room: u64, limits| room.saturating_add(limits.most));
        (whole / room.max(total).max(1)).max(1)
    };
    totals.iter().enumerate().map(weight).collect()
}

/// Drops the loads that no solution can have from each part's limits on one resource, of which the cells have `loads`.
pub(super) fn tighten(mut column: Vec<&mut Limits>, loads: impl Iterator<Item = u64> + Clone) {
    let divisor = loads.clone().fold(0, |divisor, load| if divisor == 1 { 1 } else { gcd(divisor, load) });
    let (step, total) = (divisor.max(1), u128::from(loads.sum::<u64>()));
    let (mut all_least, mut all_most) = (0, 0);
    for limits in &mut column {
        **limits = Limits { least: limits.least.next_multiple_of(step), most: limits.most / step * step };
        all_least += u128::from(limits.least);
        all_most += u128::from(limits.most);
    }
    for limits in column {
        let (others_least, others_most) =
            (all_least - u128::from(limits.least), all_most - u128::from(limits.most));
        limits.least = limits.least.max(total.saturating_sub(others_most) as u64);
        limits.most = limits.most.min(total.saturating_sub(others_least) as u64);
    }
}
