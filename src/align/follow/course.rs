//! The rows of chords that a player may be following: all the music, or one side of it alone.

use std::ops::Range;

use crate::align::assignment::Side;
use crate::align::model::{MISS, SKIP};
use crate::align::timeline::{Attack, Timeline};
use crate::music::{PitchSet, Role};

/// A chord as one row has it.
#[derive(Clone, Default)]
pub(super) struct Stop {
    pub keys: PitchSet,
    /// The keys that must be played.
    pub demanded: PitchSet,
    /// The keys that a slip of the finger from one of `keys` would hit.
    pub slips: PitchSet,
    /// The keys of the ornaments that sound from here to the next stop.
    pub ornaments: PitchSet,
    pub due: u8,
    /// The cost of passing over it.
    pub toll: f32,
    /// Written seconds since the stop before.
    pub gap: f32,
    pub loose: bool,
    pub starts_bar: bool,
    pub assigned: bool,
    /// The empty stop at either end of a row.
    pub is_border: bool,
    pub side: Option<Side>,
    pub chord: usize,
    /// Where the player is instead if the repeat that begins here is not taken.
    pub bypass: Option<usize>,
    /// The first stop from here on that costs something to pass.
    pub next_toll: usize,
    /// The fewest assigned stops that must still be played after it.
    pub chords_left: u32,
}

pub(super) struct Course {
    pub stops: Vec<Stop>,
    /// The stops of each row, without its borders.
    pub rows: Vec<Range<usize>>,
}

impl Course {
    /// `optional` are the stretches of the route that the player may leave out.
    pub fn new(timeline: &Timeline, optional: &[Range<usize>]) -> Self {
        let has = |side: Side| timeline.notes.iter().any(|note| note.side == side);
        let sides = if has(Side::First) && has(Side::Second) {
            &[None, Some(Side::First), Some(Side::Second)][..]
        } else {
            &[None]
        };
        let mut course =
            Self { stops: Vec::with_capacity(sides.len() * (timeline.chords.len() + 2)), rows: Vec::new() };
        for &side in sides {
            let row = course.add_row(timeline, side);
            course.add_ornaments(timeline, row.clone());
            course.add_bypasses(timeline, row.clone(), optional);
            let mut next_toll = row.end;
            for index in row.clone().rev() {
                let stop = &mut course.stops[index];
                next_toll = if stop.due > 0 || stop.bypass.is_some() { index } else { next_toll };
                stop.next_toll = next_toll;
            }
            course.count_chords_left(row.clone());
            course.rows.push(row);
        }
        course
    }

    /// In each row, so many stops on either side of the chord of `stop`.
    pub fn around(&self, stop: usize, reach: usize) -> impl Iterator<Item = Range<usize>> + Clone {
        self.rows.iter().map(move |row| {
            let at = row.start
                + self.stops[row.clone()].partition_point(|other| other.chord < self.stops[stop].chord);
            at.saturating_sub(reach).max(row.start)..row.end.min(at + reach)
        })
    }

    fn add_row(&mut self, timeline: &Timeline, side: Option<Side>) -> Range<usize> {
        let border = Stop { is_border: true, side, ..Stop::default() };
        self.stops.push(border.clone());
        let first = self.stops.len();
        let mut last: Option<usize> = None;
        for (index, chord) in timeline.chords.iter().enumerate() {
            let mut stop = Stop { side, chord: index, ..Stop::default() };
            let mut floats = true;
            for note in timeline.notes_of(index).iter().filter(|note| note.is_on(side)) {
                stop.keys |= PitchSet::of(note.pitch);
                stop.slips |= PitchSet::slips_from(note.pitch);
                if note.role == Role::Main {
                    stop.demanded |= PitchSet::of(note.pitch);
                    stop.due += 1;
                }
                stop.loose |= note.attack != Attack::OnTime;
                floats &= note.attack == Attack::Floating;
                stop.assigned |= note.assigned;
            }
            if !stop.keys.is_empty() {
                let before = last.replace(index).map(|last| &timeline.chords[last]);
                stop.gap = before.map_or(0.0, |before| (chord.time - before.time).0 as f32);
                stop.starts_bar = before.is_none_or(|before| before.visit != chord.visit);
                stop.toll = MISS * f32::from(stop.due) + if stop.due > 0 && !floats { SKIP } else { 0.0 };
                self.stops.push(stop);
            }
        }
        self.stops.push(border);
        first..self.stops.len() - 1
    }

    fn count_chords_left(&mut self, row: Range<usize>) {
        let owed = |stop: &Stop| u32::from(stop.assigned && stop.due > 0);
        // The end of a part that was not assigned is not the end of the piece.
        let last = if self.stops[row.clone()].iter().any(|stop| stop.assigned) { 0 } else { u32::MAX / 2 };
        self.stops[row.end - 1].chords_left = last;
        for index in (row.start..row.end).rev() {
            let stop = &self.stops[index];
            let by_bypass = stop.bypass.map_or(u32::MAX, |to| self.stops[to - 1].chords_left);
            self.stops[index - 1].chords_left = by_bypass.min(stop.chords_left + owed(stop));
        }
    }

    fn add_ornaments(&mut self, timeline: &Timeline, row: Range<usize>) {
        /// A trill over more of the other hand's chords than this is followed no further.
        const MAX_STOPS: usize = 256;
        let stops = &mut self.stops[row];
        for zone in &timeline.zones {
            let first = stops
                .partition_point(|stop| timeline.chords[stop.chord].time.0 <= zone.time.start.0 + 1e-6)
                .saturating_sub(1);
            let end = stops
                .partition_point(|stop| timeline.chords[stop.chord].time.0 < zone.time.end.0 - 1e-6)
                .max(first + 1);
            stops[first..end].iter_mut().take(MAX_STOPS).for_each(|stop| stop.ornaments |= zone.keys);
        }
    }

    fn add_bypasses(&mut self, timeline: &Timeline, row: Range<usize>, optional: &[Range<usize>]) {
        let stop_at = |stops: &[Stop], step: usize| {
            row.start
                + stops[row.clone()]
                    .partition_point(|stop| timeline.visits[timeline.chords[stop.chord].visit].step < step)
        };
        for span in optional {
            let (from, to) = (stop_at(&self.stops, span.start), stop_at(&self.stops, span.end));
            if from < to {
                self.stops[from].bypass.get_or_insert(to);
            }
        }
    }
}
