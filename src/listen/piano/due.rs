//! When a written note that was not heard would have been played.

use std::ops::Range;

use crate::align::{Alignment, Attack, Expected};
use crate::base::stats::median;
use crate::music::PlayedNote;

/// The seconds within which the keys of a chord land.
pub(super) const WITH_CHORD: f64 = 0.07;

/// The same for a rolled chord, or a grace note.
const LOOSELY: f64 = 0.2;

/// The notes at either end of a take whose pace is carried on beyond it.
const PACE_NOTES: usize = 8;

/// The likeliest time, and the seconds within which it must lie.
pub(super) struct Due {
    pub time: f64,
    pub within: Range<f64>,
}

/// A written note that was played.
#[derive(Clone, Copy)]
struct Anchor<'a> {
    note: &'a Expected,
    time: f64,
    attempt: Option<usize>,
}

/// In the order of the piece.
pub(super) struct Anchors<'a>(Vec<Anchor<'a>>);

impl<'a> Anchors<'a> {
    pub fn of(alignment: &'a Alignment, played: &[PlayedNote]) -> Self {
        let anchors = alignment.steps.iter().filter_map(|step| {
            let (note, time) = (&alignment.timeline.notes[step.expected?], played[step.played?].time.0);
            Some(Anchor { note, time, attempt: step.attempt })
        });
        Self(anchors.collect())
    }

    /// From the rest of the note's chord, or else from the chords on either side.
    pub fn due(&self, note: &Expected) -> Option<Due> {
        let [first, end] =
            [0, 1].map(|on| self.0.partition_point(|anchor| anchor.note.chord < note.chord + on));
        let slack = if note.attack == Attack::OnTime { WITH_CHORD } else { LOOSELY };
        let mut together: Vec<f64> = self.0[first..end].iter().map(|anchor| anchor.time).collect();
        if let Some(time) = median(&mut together) {
            return Some(Due { time, within: together[0] - slack..together[together.len() - 1] + slack });
        }
        let (from, to) = match first.checked_sub(1) {
            Some(before) if end < self.0.len() => (before, end),
            Some(before) => (before.saturating_sub(PACE_NOTES), before),
            None => (0, self.0.len().checked_sub(1)?.min(PACE_NOTES)),
        };
        let (from, to) = (self.0[from], self.0[to]);
        let pace = (to.time - from.time) / (to.note.time - from.note.time).0;
        let time = from.time + pace * (note.time - from.note.time).0;
        let slack = slack + 0.3 * (time - from.time).abs().min((time - to.time).abs()).min(1.0);
        (from.attempt == to.attempt && pace.is_finite() && pace > 0.0)
            .then_some(Due { time, within: time - slack..time + slack })
    }
}
