//! Small statistics.

/// The median, or `None` of nothing. The values are left in order.
#[inline]
pub(crate) fn median(values: &mut [f64]) -> Option<f64> {
    match values {
        [] | [_] => {}
        [low, high] if *low > *high => std::mem::swap(low, high),
        [_, _] => {}
        _ => values.sort_unstable_by(f64::total_cmp),
    }
    Some((values.get(values.len() / 2)? + values[(values.len() - 1) / 2]) / 2.0)
}

/// The same, quicker for hundreds of values, which it leaves in no order.
#[cfg(feature = "app")]
pub(crate) fn median_of_many(values: &mut [f64]) -> Option<f64> {
    let count = Some(values.len()).filter(|&count| count > 0)?;
    let (below, &mut middle, _) = values.select_nth_unstable_by(count / 2, f64::total_cmp);
    Some((middle + if count % 2 == 0 { below.iter().copied().fold(f64::MIN, higher) } else { middle }) / 2.0)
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
    let scaled = value * scale;
    // This is `round`, which most processors would otherwise call a library for.
    let whole = match scaled.abs() < 1e15 {
        true => ((scaled.abs() + 0.5f64.next_down()) as i64 as f64).copysign(scaled),
        false => scaled.round(),
    };
    whole / scale
}

/// The higher and the lower of two numbers. Neither may be NaN, which `f64::max` spends time on.
#[inline]
pub(crate) fn higher<N: PartialOrd>(a: N, b: N) -> N {
    if a > b { a } else { b }
}

#[inline]
pub(crate) fn lower<N: PartialOrd>(a: N, b: N) -> N {
    if a < b { a } else { b }
}

/// The same as [`median`], with no branch for the processor to guess.
#[inline]
pub(crate) fn median_of_six([a, b, c, d, e, f]: [f64; 6]) -> f64 {
    let sorted = |x: f64, y, z| {
        let (low, high) = (lower(x, y), higher(x, y));
        [lower(low, z), higher(low, lower(high, z)), higher(high, z)]
    };
    let ([a, b, c], [d, e, f]) = (sorted(a, b, c), sorted(d, e, f));
    // Pairing one half with the other reversed parts the lower three from the upper.
    (higher(higher(lower(a, f), lower(b, e)), lower(c, d))
        + lower(lower(higher(a, f), higher(b, e)), higher(c, d)))
        / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_ways_agree_with_the_plain_ones() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..1_000 {
            let mut values = [(); 6].map(|()| f64::from(random.i16(-2_000..2_000)) / 200.0);
            assert_eq!(Some(median_of_six(values)), median(&mut values));
            assert_eq!(rounded(values[0], 2).to_bits(), ((values[0] * 100.0).round() / 100.0).to_bits());
        }
    }
}
