//! A guess at how many ways there are to deal some cells.
//!
//! Deal them at random. A part's load then has a bell curve, and the chance that it falls within the spare room is
//! that room over the curve's width. All figures are logarithms, in sixteenths of a bit.

use num_integer::gcd;

const BIT: u64 = 16;
/// Packings are rare if there are at most this many, and the rule leaves at most one in the second number.
const FEW: u64 = 16 * BIT;
const ODDS: u64 = 8 * BIT;

/// Whether these cells seem to have so few ways to fit these rooms that a search had best list them, whatever
/// their nets. It is a guess, so it may guide a search and proves nothing.
pub fn are_rare(sizes: impl Iterator<Item = u64>, rooms: &[u64]) -> bool {
    let (mut cells, mut total, mut squares, mut unit) = (0, 0, 0, 0);
    for size in sizes {
        cells += 1;
        total += u128::from(size);
        squares += u128::from(size).pow(2);
        unit = gcd(unit, size);
    }
    let parts = rooms.len().max(1) as u64;
    let spare = rooms.iter().map(|&room| u128::from(room)).sum::<u128>().saturating_sub(total);
    // The curve's width is about 2.5 standard deviations.
    let width = logarithm(squares / u128::from(parts) * 4) / 2;
    let odds = (parts - 1) * width.saturating_sub(logarithm(spare + u128::from(unit)));
    odds >= ODDS && cells * logarithm(parts.into()) <= odds + FEW
}

/// Between two powers of two it is a straight line.
fn logarithm(number: u128) -> u64 {
    let Some(whole) = number.checked_ilog2() else { return 0 };
    let leading = (number << (127 - whole) >> (127 - BIT.ilog2())) as u64;
    u64::from(whole) * BIT + leading - BIT
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_few_odd_sizes_without_spare_room_are_rare() {
        let odd = |cells: u64| (1..=cells).map(|cell| cell * cell * 37 % 1009);
        let halves = |cells, spare: u64| [odd(cells).sum::<u64>().div_ceil(2) + spare; 2];
        assert!(are_rare(odd(16), &halves(16, 0)));
        assert!(!are_rare(odd(16), &halves(16, 100)));
        assert!(!are_rare(odd(60), &halves(60, 0)));
        assert!(!are_rare([1000; 16].into_iter(), &[8000; 2]));
        assert!(!are_rare([0; 4].into_iter(), &[0; 2]));
    }
}
