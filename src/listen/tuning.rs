//! How a take lies against the keys of A = 440 Hz.

use std::f32::consts::TAU;

/// Where some pitches gather between two keys.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tuning {
    /// Semitones above the nearest key, from -0.5 to 0.5.
    pub offset: f32,
    /// From 0 for pitches that are anywhere, to 1 for pitches that are all exactly there.
    pub agreement: f32,
}

impl Tuning {
    /// From pitches and their weights, as a mean on the circle of one semitone.
    pub fn of(pitches: impl Iterator<Item = (f32, f32)>) -> Self {
        let (mut x, mut y, mut total) = (0.0, 0.0, f32::MIN_POSITIVE);
        for (pitch, weight) in pitches {
            let (sine, cosine) = (TAU * pitch.fract()).sin_cos();
            (x, y, total) = (x + weight * cosine, y + weight * sine, total + weight);
        }
        Self { offset: f32::atan2(y, x) / TAU, agreement: x.hypot(y) / total }
    }
}
