//! The bound that a spreading witness proves.
//!
//! A tree brings some cells' loads to its roots. Whatever sides the roots take, the load that finds no room
//! there lies across the cut from its root, and so passes between two pins that the cut separates. The same
//! holds for all of a path between the sides. So the traffic that the cut separates is at least the worth
//! of the trees and paths, and the cut is at least that worth less every net's overload.

mod bits;
mod bundle;
mod keep;
mod ways;

use std::thread;

use self::bundle::Tally;
use self::ways::Ways;
use super::node::Node;
use crate::error::{Result, require};
use crate::varint::{take, take_slice};

/// The splits of a net are tried one by one, so it may have no more pins than this.
const MAX_PAIR_LIMIT: u64 = 12;
/// With this, an overload that saturates a `u128` is still more than any worth.
const MAX_NUMERATOR: u64 = 1 << 62;
/// A thread pays for itself, and for its tables, with this many bytes and one more for each slot.
const THREAD_BYTES: usize = 50_000;

/// Reads a witness, and says whether its bound is over the node's budget.
pub(super) fn closes(bytes: &mut &[u8], node: &Node<'_>) -> Result<bool> {
    let (pair_limit, numerator, denominator) = (take(bytes)?, take(bytes)?, take(bytes)?);
    let factors = [take(bytes)?, take(bytes)?];
    let divisor = u128::from(take(bytes)?) | u128::from(take(bytes)?) << u64::BITS;
    let are_in_range = numerator <= MAX_NUMERATOR && denominator > 0 && divisor > 0;
    require(are_in_range && (2..=MAX_PAIR_LIMIT).contains(&pair_limit), "a factor is out of range")?;
    let ways = Ways::new(node.problem.graph(), pair_limit as usize)?;
    let loads = keep::loads(node, factors, divisor)?;
    let bundles: Vec<&[u8]> = (0..take(bytes)?).map(|_| take_slice(bytes)).collect::<Result<_>>()?;
    let tally = sum_up(&bundles, ways.slot_count(), &|| Tally::new(node, &ways, &loads))?;

    let (numerator, denominator) = (u128::from(numerator), u128::from(denominator));
    let mut bound = numerator * u128::from(tally.worth);
    for net in node.problem.graph().nets() {
        let traffic = &tally.traffic[ways.slots_of(net)];
        require(!traffic.contains(&u64::MAX), "a net's traffic is too large")?;
        // A paid net is in the budget already, so it has no weight left to carry anything.
        let room =
            if node.paid[net.index()] { 0 } else { denominator * u128::from(node.weights[net.index()]) };
        let scaled = |traffic: u128| numerator.saturating_mul(traffic);
        if scaled(traffic.iter().copied().map(u128::from).sum()) > room {
            let separated = most_separated(node.problem.graph().pins(net).len(), traffic);
            bound = bound.saturating_sub(scaled(separated).saturating_sub(room));
        }
    }
    Ok(u128::try_from(node.budget()).ok().is_none_or(|budget| bound > denominator * budget))
}

/// The sums over all the bundles, which are dealt out among the cores.
fn sum_up<'a>(
    bundles: &[&[u8]],
    slots: usize,
    new_tally: &(dyn Fn() -> Tally<'a> + Sync),
) -> Result<Tally<'a>> {
    let useful = bundles.iter().map(|bundle| bundle.len()).sum::<usize>() / (THREAD_BYTES + slots);
    let threads =
        if useful < 2 { 1 } else { thread::available_parallelism().map_or(1, usize::from).min(useful) };
    let share = |first: usize| {
        let mut tally = new_tally();
        bundles.iter().skip(first).step_by(threads).try_for_each(|bundle| tally.add(bundle))?;
        Ok(tally)
    };
    thread::scope(|scope| {
        let others: Vec<_> = (1..threads)
            .map(|first| thread::Builder::new().spawn_scoped(scope, move || share(first)))
            .collect();
        let mut tally: Tally<'a> = share(0)?;
        for other in others {
            let other: Result<Tally<'a>> =
                other?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            tally.join(&other?)?;
        }
        Ok(tally)
    })
}

/// The most traffic that one split of a net separates. The splits are walked one moved pin at a time.
fn most_separated(pins: usize, traffic: &[u64]) -> u128 {
    if let [all] = traffic {
        return u128::from(*all);
    }
    let (mut sides, mut separated, mut most) = (0usize, 0u128, 0);
    for split in 1..1usize << (pins - 1) {
        let moved = split.trailing_zeros() as usize;
        sides ^= 1 << moved;
        for other in (0..pins).filter(|&other| other != moved) {
            let between = u128::from(traffic[ways::pair(moved, other)]);
            if (sides >> moved ^ sides >> other) & 1 == 1 {
                separated += between;
            } else {
                separated -= between;
            }
        }
        most = most.max(separated);
    }
    most
}
