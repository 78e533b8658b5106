//! Small statistics.

/// The median, or `None` of nothing. The values are left in order.
#[inline]
pub(crate) fn median(values: &mut [f64]) -> Option<f64> {
    values.sort_unstable_by(f64::total_cmp);
    Some((values.get(values.len() / 2)? + values[(values.len() - 1) / 2]) / 2.0)
}

/// The value at which half the weight is reached, or `None` of nothing. The entries are left in order.
pub(crate) fn weighted_median(entries: &mut [(f64, f64)]) -> Option<f64> {
    entries.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    // The margin settles an exact tie the same way whatever the rounding.
    let mut left = entries.iter().map(|entry| entry.1).sum::<f64>() * 0.499_999;
    let middle = entries.iter().find(|entry| {
        left -= entry.1;
        left <= 0.0
    });
    middle.map(|entry| entry.0)
}

/// `value` to so many decimal places.
#[inline]
pub(crate) fn rounded(value: f64, places: i32) -> f64 {
    let scale = 10f64.powi(places);
    (value * scale).round() / scale
}
