//! The arithmetic of the rules that mean the same for two sides and for more parts.

use num_integer::gcd;

use crate::{Decimal, Error};

/// A rule's words list this many numbers.
const LISTED: usize = 8;

/// The least and the most that are within `percent` of an even share of `total`. The least may be above the most.
pub(crate) fn around_even(total: u128, parts: usize, percent: Decimal) -> Result<(u128, u128), Error> {
    if percent > Decimal::from(100) {
        return Err(Error::BadBalance("the leeway is a percentage from 0 to 100"));
    }
    let (hundred, leeway) = (100 * u128::from(Decimal::ONE), u128::from(percent.billionths));
    let whole = hundred * parts as u128;
    Ok(((total * (hundred - leeway)).div_ceil(whole), total * (hundred + leeway) / whole))
}

/// For each part, 1 + `epsilon` times its share of `total` rounded up. None is above `total`.
pub(crate) fn capacities(total: u128, shares: &[u64], epsilon: Decimal) -> Result<Vec<u64>, Error> {
    if shares.contains(&0) {
        return Err(Error::BadBalance("each share must be above 0"));
    }
    let (one, all) = (u128::from(Decimal::ONE), shares.iter().copied().map(u128::from).sum::<u128>());
    let capacity = |&share: &u64| {
        let target = (total * u128::from(share)).div_ceil(all);
        (target * (one + u128::from(epsilon.billionths)) / one).min(total) as u64
    };
    Ok(shares.iter().map(capacity).collect())
}

/// The rule in words, with the shares in lowest terms.
pub(crate) fn text(shares: &[u64], epsilon: Decimal) -> String {
    let unit = shares.iter().fold(0, |unit, &share| gcd(unit, share)).max(1);
    let ratio = list(shares.iter().map(|share| share / unit), " : ");
    if epsilon.billionths == 0 {
        format!("shares of {ratio}")
    } else {
        format!("shares of {ratio}, with imbalance at most {epsilon}")
    }
}

/// The first few of some numbers.
pub(crate) fn list(numbers: impl ExactSizeIterator<Item = u64>, separator: &str) -> String {
    let has_more = numbers.len() > LISTED;
    let mut words: Vec<String> = numbers.take(LISTED).map(|number| number.to_string()).collect();
    words.extend(has_more.then(|| "…".into()));
    words.join(separator)
}
