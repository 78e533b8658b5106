//! How darkly an accuracy is shaded, on every page.

/// The shade of a bar, from 0 for faultless to 4.
pub(crate) fn level(accuracy: f64) -> usize {
    [1.0, 0.9, 0.75, 0.5].into_iter().take_while(|&least| accuracy < least).count()
}
