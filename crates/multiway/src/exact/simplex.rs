//! The nearest point with no entry below 0 and a given sum.

/// Lowers all values by one amount, and stops each at 0, so that they add up to `total`. One at least must be finite.
#[inline]
pub(super) fn project(values: &mut [f32], total: f32) {
    if let [first, second] = values {
        *first = ((*first - *second + total) / 2.0).max(0.0).min(total);
        *second = total - *first;
        return;
    }
    let amount = match *values {
        [a, b, c] => amount_for_four([a, b, c, f32::NEG_INFINITY], total),
        [a, b, c, d] => amount_for_four([a, b, c, d], total),
        _ => amount_for_many(values, total),
    };
    for value in values {
        *value = larger(*value - amount, 0.0);
    }
}

/// Unlike `f32::max`, it is one instruction.
#[inline]
fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// The amount is the most that the highest one, two, three or four values would need alone. This has no branch to
/// mispredict.
#[inline]
fn amount_for_four(mut values: [f32; 4], total: f32) -> f32 {
    const SORTING_NETWORK: [(usize, usize); 5] = [(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)];
    for (high, low) in SORTING_NETWORK {
        let (a, b) = (values[high], values[low]);
        (values[high], values[low]) = (larger(a, b), if a < b { a } else { b });
    }
    let (mut excess, mut amount) = (-total, f32::MIN);
    for (value, share) in values.into_iter().zip([1.0, 1.0 / 2.0, 1.0 / 3.0, 1.0 / 4.0]) {
        excess += value;
        amount = larger(excess * share, amount);
    }
    amount
}

/// Newton's method from below. Each step drops a value, or is the last.
#[inline]
fn amount_for_many(values: &[f32], total: f32) -> f32 {
    let mut amount = values.iter().copied().fold(f32::MIN, larger) - total;
    let mut kept = usize::MAX;
    loop {
        let (mut sum, mut count) = (0.0, 0);
        for &value in values {
            sum += if value > amount { value } else { 0.0 };
            count += usize::from(value > amount);
        }
        if count >= kept || count == 0 {
            return amount;
        }
        (amount, kept) = ((sum - total) / count as f32, count);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_highest_values_share_the_total() {
        let mut values = [0.5, 2.0, f32::NEG_INFINITY, 1.5];
        project(&mut values, 1.0);
        assert_eq!(values, [0.0, 0.75, 0.0, 0.25]);
        let mut five = [0.5, 2.0, f32::NEG_INFINITY, 1.5, 0.0];
        project(&mut five, 1.0);
        assert_eq!(five, [0.0, 0.75, 0.0, 0.25, 0.0]);
        let mut pair = [f32::NEG_INFINITY, -3.0];
        project(&mut pair, 2.0);
        assert_eq!(pair, [0.0, 2.0]);
    }
}
