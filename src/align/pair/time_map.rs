//! When each chord of an attempt was played.

use std::ops::Range;

use crate::Seconds;
use crate::align::timeline::{Attack, Timeline};
use crate::stats::median;

/// Gaps on either side of a chord from which the pace there is taken.
const PACE_WINDOW: usize = 3;

/// When each note of some chords was played, if it was.
pub(super) struct Heard {
    pub chords: Range<usize>,
    /// The timeline's index of the first note.
    pub first: usize,
    pub times: Vec<Option<f64>>,
}

impl Heard {
    pub fn new(timeline: &Timeline, chords: Range<usize>) -> Self {
        let notes = timeline.note_range(&chords);
        Self { chords, first: notes.start, times: vec![None; notes.len()] }
    }

    #[inline]
    pub fn time(&self, note: usize) -> Option<f64> {
        self.times[note - self.first]
    }

    #[inline]
    pub fn set(&mut self, note: usize, time: Option<f64>) {
        self.times[note - self.first] = time;
    }

    /// The middle time of these notes, leaving out any that float.
    #[inline]
    pub fn firm_time(
        &self,
        timeline: &Timeline,
        notes: impl Iterator<Item = usize>,
        scratch: &mut Vec<f64>,
    ) -> Option<f64> {
        scratch.clear();
        scratch.extend(
            notes
                .filter(|&note| timeline.notes[note].attack != Attack::Floating)
                .filter_map(|note| self.time(note)),
        );
        median(scratch)
    }
}

/// A chord that was heard.
#[derive(Debug, Clone, Copy)]
pub(super) struct Anchor {
    pub chord: usize,
    pub written: f64,
    pub played: f64,
    /// Played seconds to a written second around here.
    pace: f64,
}

impl Anchor {
    /// When a written time would be played, going on from here at this pace.
    pub fn project(&self, written: f64) -> f64 {
        self.played + (written - self.written) * self.pace
    }

    /// When it would be played, going evenly from here to `next`.
    pub fn towards(&self, next: &Self, written: f64) -> f64 {
        self.played
            + (next.played - self.played) * (written - self.written) / (next.written - self.written).max(1e-9)
    }
}

/// The heard chords of an attempt, rising in both written and played time.
pub(in crate::align) struct TimeMap {
    pub(super) anchors: Vec<Anchor>,
}

impl TimeMap {
    pub(super) fn new(timeline: &Timeline, heard: &Heard) -> Self {
        let (mut anchors, mut scratch) = (Vec::<Anchor>::with_capacity(heard.chords.len()), Vec::new());
        for chord in heard.chords.clone() {
            if let Some(played) =
                heard.firm_time(timeline, timeline.chords[chord].notes.clone(), &mut scratch)
            {
                let played = anchors.last().map_or(played, |last| played.max(last.played));
                anchors.push(Anchor { chord, written: timeline.chords[chord].time.0, played, pace: 1.0 });
            }
        }
        let paces: Vec<f64> = anchors
            .windows(2)
            .map(|pair| (pair[1].played - pair[0].played) / (pair[1].written - pair[0].written).max(1e-6))
            .collect();
        for (index, anchor) in anchors.iter_mut().enumerate() {
            scratch.clear();
            scratch.extend_from_slice(
                &paces[index.saturating_sub(PACE_WINDOW)..paces.len().min(index + PACE_WINDOW)],
            );
            anchor.pace = median(&mut scratch).unwrap_or(1.0).max(1e-6);
        }
        Self { anchors }
    }

    /// When the written time was played.
    pub fn played(&self, written: Seconds) -> f64 {
        let after = self.anchors.partition_point(|anchor| anchor.written <= written.0);
        match (self.anchors[..after].last(), self.anchors.get(after)) {
            (Some(before), Some(after)) => before.towards(after, written.0),
            (before, after) => before.or(after).map_or(written.0, |only| only.project(written.0)),
        }
    }

    /// The written time that was being played, kept within the attempt.
    pub fn written(&self, played: Seconds) -> Option<Seconds> {
        let after = self.anchors.partition_point(|anchor| anchor.played <= played.0);
        Some(Seconds(match (self.anchors[..after].last(), self.anchors.get(after)) {
            (Some(a), Some(b)) => {
                a.written + (b.written - a.written) * (played.0 - a.played) / (b.played - a.played)
            }
            (before, after) => before.or(after)?.written,
        }))
    }
}
