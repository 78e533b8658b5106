//! The timeline's chords as a report names them, on a clock that leaves out the repeats that were not taken.

use std::ops::Range;

use crate::align::{Aligner, Ways};
use crate::base::stats::rounded;
use crate::music::BarNumber;

/// Where a chord is. The fields are rounded as a report's are.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Place {
    /// Seconds on the reference's clock.
    pub time: f64,
    /// Quarters from the start of the piece as written.
    pub at: f64,
    pub bar: BarNumber,
    pub beat: f64,
}

/// A stretch that may be left out.
struct Repeat {
    visits: Range<usize>,
    seconds: f64,
    /// How many of its visits have chords, and in how many the player has been.
    due: usize,
    played: usize,
}

pub(super) struct Places {
    /// Each chord's place with every repeat taken, and its visit.
    chords: Vec<(Place, usize)>,
    /// By their start. None where the file holds every time through, and so has one time for each note.
    repeats: Vec<Repeat>,
    is_visited: Vec<bool>,
}

impl Places {
    pub fn new(aligner: &Aligner, ways: &Ways) -> Self {
        let (reference, timeline) = (aligner.reference, ways.timeline);
        let chords = timeline.chords.iter().map(|chord| {
            let visit = &timeline.visits[chord.visit];
            let bar = &reference.bars[visit.bar];
            let place = Place {
                time: (if reference.form.is_written_out() { chord.time - visit.shift.1 } else { chord.time })
                    .0,
                at: visit.written_at(bar, chord.position),
                bar: aligner.assignment.bars.number(visit.bar),
                beat: visit.beat_at(bar, chord.position),
            };
            (place, chord.visit)
        });
        let chords: Vec<(Place, usize)> = chords.collect();
        let visit_at = |step: usize| timeline.visits.partition_point(|visit| visit.step < step);
        let chord_at = |visit: usize| chords.partition_point(|chord| chord.1 < visit);
        let repeats = ways.optional.iter().filter(|_| !reference.form.is_written_out()).filter_map(|span| {
            let visits = visit_at(span.start)..visit_at(span.end);
            let seconds = (timeline.visits.get(visits.end)?.time - timeline.visits[visits.start].time).0;
            let due =
                chords[chord_at(visits.start)..chord_at(visits.end)].chunk_by(|a, b| a.1 == b.1).count();
            Some(Repeat { visits, seconds, due, played: 0 })
        });
        Self { repeats: repeats.collect(), chords, is_visited: vec![false; timeline.visits.len()] }
    }

    /// The place of a chord that the player has reached.
    pub fn reach(&mut self, chord: usize) -> Place {
        let (place, visit) = self.chords[chord];
        if !std::mem::replace(&mut self.is_visited[visit], true) {
            let around = self.repeats.iter_mut().filter(|repeat| repeat.visits.contains(&visit));
            around.for_each(|repeat| repeat.played += 1);
        }
        let (mut time, mut resume) = (place.time, 0);
        for repeat in self.repeats.iter().filter(|repeat| repeat.visits.end <= visit) {
            if repeat.visits.start >= resume && 2 * repeat.played <= repeat.due {
                (time, resume) = (time - repeat.seconds, repeat.visits.end);
            }
        }
        Place { time: rounded(time, 4), ..place }
    }

    /// The chord that is nearest to a place as written. Of several times through, the nearest to `from`.
    pub fn nearest(&self, at: f64, from: usize) -> usize {
        let distance = |chord: usize| (self.chords[chord].0.at - at).abs();
        let order = |&a: &usize, &b: &usize| {
            distance(a).total_cmp(&distance(b)).then(a.abs_diff(from).cmp(&b.abs_diff(from)))
        };
        (0..self.chords.len()).min_by(order).unwrap_or(0)
    }
}
