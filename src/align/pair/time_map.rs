//! When each chord of an attempt was played.

use std::ops::Range;

use crate::align::timeline::Timeline;
use crate::base::stats::{higher, median, median_of_six};
use crate::music::Seconds;

/// Gaps on either side of a chord from which the pace there is taken.
const PACE_WINDOW: usize = 3;

/// When each note of some chords was played, if it was.
pub(super) struct PlayedTimes {
    pub chords: Range<usize>,
    /// The timeline's index of the first note.
    pub first: usize,
    /// NaN for a note that was not.
    pub times: Vec<f64>,
}

impl PlayedTimes {
    pub fn new(timeline: &Timeline, chords: Range<usize>) -> Self {
        let notes = timeline.note_range(&chords);
        Self { chords, first: notes.start, times: vec![f64::NAN; notes.len()] }
    }

    #[inline]
    pub fn time(&self, note: usize) -> Option<f64> {
        Some(self.times[note - self.first]).filter(|time| !time.is_nan())
    }

    #[inline]
    pub fn set(&mut self, note: usize, time: Option<f64>) {
        self.times[note - self.first] = time.unwrap_or(f64::NAN);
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
#[derive(Default)]
pub(in crate::align) struct TimeMap {
    pub(super) anchors: Vec<Anchor>,
}

impl TimeMap {
    /// `times` has the time of each chord from `first` on, or NaN.
    pub(super) fn new(timeline: &Timeline, first: usize, times: impl ExactSizeIterator<Item = f64>) -> Self {
        let (mut anchors, mut latest) = (Vec::<Anchor>::with_capacity(times.len()), f64::NEG_INFINITY);
        for (played, chord) in times.zip(first..).filter(|(time, _)| !time.is_nan()) {
            latest = higher(latest, played);
            anchors.push(Anchor { chord, written: timeline.chords[chord].time.0, played: latest, pace: 1.0 });
        }
        let paces: Vec<f64> = anchors
            .windows(2)
            .map(|pair| (pair[1].played - pair[0].played) / higher(pair[1].written - pair[0].written, 1e-6))
            .collect();
        for (index, anchor) in anchors.iter_mut().enumerate() {
            let near = &paces[index.saturating_sub(PACE_WINDOW)..paces.len().min(index + PACE_WINDOW)];
            let pace =
                near.try_into().map_or_else(|_| median(&mut near.to_vec()).unwrap_or(1.0), median_of_six);
            anchor.pace = higher(pace, 1e-6);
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
