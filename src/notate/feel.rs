//! How the notes were entered: by a program or to a click, and held in full or not.

use super::chord::{Note, Simultaneity};
use super::tree::{QUARTER, SIXTEENTH, Ticks, off_grid};
use crate::base::stats::median;

/// What a file's own ticks may be out by.
pub(super) const HAIR: Ticks = QUARTER / 80;

/// The share of onsets that lie exactly on sixteenths or triplets in any score from a program.
pub(super) const EXACT_SHARE: f64 = 0.35;

/// How far an offset in a bar is from a sixteenth or a triplet eighth.
pub(super) fn off_plain_grid(offset: Ticks) -> Ticks {
    off_grid(offset, SIXTEENTH).min(off_grid(offset, QUARTER / 3))
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Feel {
    /// The onsets are a player's, and not a program's.
    pub is_played: bool,
    /// How far an onset usually is from where it is meant.
    pub spread: Ticks,
    /// The lengths are the written ones.
    pub is_literal: bool,
    /// The share of its written length for which a note is usually held.
    pub gate: f64,
    /// The lengths mean nothing.
    pub is_drums: bool,
}

impl Feel {
    /// Of one staff's notes.
    pub fn of(notes: &[Note], is_drums: bool) -> Self {
        let mut errors: Vec<Ticks> = notes.iter().map(|note| off_plain_grid(note.offset)).collect();
        errors.sort_unstable();
        let usual = errors.get((errors.len() as f64 * EXACT_SHARE) as usize).copied().unwrap_or(0);
        let is_played = usual > HAIR / 3;
        // That share of normal errors is within 0.45 deviations, and the grid hides the largest.
        let spread = if is_played { (usual * 7 / 2).clamp(QUARTER / 40, QUARTER / 12) } else { HAIR };
        Self { is_played, spread, is_literal: false, gate: 1.0, is_drums }
    }

    /// The same, knowing how the notes' ends lie to the strikes after them.
    pub fn with_lengths_of(self, simultaneities: &[Simultaneity]) -> Self {
        let (mut shares, mut joined) = (Vec::new(), 0);
        for (index, simultaneity) in simultaneities.iter().enumerate() {
            let (end, later) = (simultaneity.notes[0].end, &simultaneities[index + 1..]);
            if let Some(next) = later.get(later.partition_point(|next| next.start < end - HAIR)) {
                joined += usize::from(next.start <= end + HAIR);
                shares.push(
                    (end - simultaneity.start) as f64 / (next.start - simultaneity.start).max(1) as f64,
                );
            }
        }
        shares.retain(|&share| share >= 0.7);
        let is_literal = !self.is_played && !self.is_drums && 10 * joined >= 3 * simultaneities.len();
        Self { is_literal, gate: median(&mut shares).map_or(1.0, |share| share.min(1.0)), ..self }
    }

    /// How long a note so long may run on under the next without being held on purpose.
    pub fn overlap(&self, length: Ticks) -> Ticks {
        match self {
            Self { is_drums: true, .. } => length,
            Self { is_played: true, .. } => (length * 9 / 20).min(QUARTER * 3 / 5),
            Self { is_literal: true, .. } => 2 * HAIR,
            _ => (length * 3 / 10).min(QUARTER / 5),
        }
    }
}
