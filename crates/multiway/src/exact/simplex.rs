//! The nearest point with no entry below 0 and a given sum.

/// Lowers all values by one amount, and stops each at 0, so that they add up to `total`. One at least must be finite.
#[inline]
pub(super) fn project(values: &mut [f32], total: f32) {
    if let [first, second] = values {
        *first = ((*first - *second + total) / 2.0).max(0.0).min(total);
        *second = total - *first;
        return;
    }
    // Newton's method from below. Each step drops a value, or is the last.
    let mut amount = values.iter().copied().fold(f32::MIN, f32::max) - total;
    let mut kept = usize::MAX;
    loop {
        let (mut sum, mut count) = (0.0, 0);
        for &value in values.iter() {
            sum += if value > amount { value } else { 0.0 };
            count += usize::from(value > amount);
        }
        if count >= kept || count == 0 {
            break;
        }
        (amount, kept) = ((sum - total) / count as f32, count);
    }
    for value in values {
        *value = (*value - amount).max(0.0);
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
        let mut pair = [f32::NEG_INFINITY, -3.0];
        project(&mut pair, 2.0);
        assert_eq!(pair, [0.0, 2.0]);
    }
}
