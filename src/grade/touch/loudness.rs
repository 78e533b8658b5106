//! Each hand's loudness, chord by chord.

use crate::align::{Expected, Side};
use crate::grade::struck::{Struck, chords};
use crate::music::Touch;

/// What one hand strikes at once.
#[derive(Clone, Copy)]
pub(super) struct HandChord<'a> {
    /// Its top note.
    pub note: &'a Expected,
    pub touch: Touch,
    /// The velocity of the first hand's top note, which is the tune, or the mean of the second's.
    pub loudness: f64,
    pub notes: usize,
}

/// The chords of each side, in the order of the piece.
pub(super) struct Lines<'a>(pub [Vec<HandChord<'a>>; 2]);

impl<'a> Lines<'a> {
    pub fn of(struck: &[Struck<'a>]) -> Self {
        let mut lines = [(); 2].map(|()| Vec::with_capacity(struck.len() / 2));
        for chord in chords(struck) {
            for side in [Side::First, Side::Second] {
                let hand_chords = chord.iter().filter(|struck| struck.side == side).map(|struck| HandChord {
                    note: struck.note,
                    touch: struck.touch,
                    loudness: struck.played.velocity.into(),
                    notes: 1,
                });
                lines[side as usize].extend(hand_chords.reduce(|lower, upper| HandChord {
                    touch: Touch {
                        is_accented: lower.touch.is_accented || upper.touch.is_accented,
                        ..upper.touch
                    },
                    loudness: match side {
                        Side::First => upper.loudness,
                        Side::Second => {
                            lower.loudness + (upper.loudness - lower.loudness) / (lower.notes + 1) as f64
                        }
                    },
                    notes: lower.notes + 1,
                    ..upper
                }));
            }
        }
        Self(lines)
    }

    /// The player's own range: from the softest tenth of a hand's chords to its loudest tenth.
    pub fn range(&self) -> f64 {
        let range = |line: &Vec<HandChord>| {
            let mut values: Vec<u8> = line.iter().map(|hand_chord| hand_chord.loudness as u8).collect();
            values.sort_unstable();
            let tenth = values.len() / 10;
            values.get(tenth).map_or(0, |soft| values[values.len() - 1 - tenth] - soft)
        };
        self.0.iter().map(range).max().unwrap_or(0).into()
    }
}

pub(super) fn mean(hand_chords: &[HandChord]) -> f64 {
    hand_chords.iter().map(|hand_chord| hand_chord.loudness).sum::<f64>() / hand_chords.len().max(1) as f64
}
