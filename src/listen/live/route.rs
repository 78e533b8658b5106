//! The aligner's states, with what each should sound like and where it leads.

use std::ops::Range;

use crate::align::{State, Timeline, Ways, hands_cost};
use crate::listen::salience::{STEPS_PER_KEY, step_of};
use crate::music::{Pitch, Seconds};

/// In steps of the salience.
pub(super) const SEMITONE: f32 = STEPS_PER_KEY as f32;

/// More notes than two hands can hold add nothing to what a chord sounds like.
const MAX_NOTES: usize = 10;

/// A note that goes on no longer than this under the next is only legato.
const OVERLAP: Seconds = Seconds(0.06);

/// Written seconds of rest beyond which few players count, so that the rest is a wait of any length.
const COUNTED_REST: f32 = 2.0;

/// A chord as one row has it.
pub(super) struct Stop {
    /// Into the route's `steps`: the notes that start here, and then those that are held over.
    struck: Range<usize>,
    held: Range<usize>,
    /// Index into the timeline's chords.
    pub chord: usize,
    /// Written seconds until the next, and for how many of them it sounds.
    pub gap: f32,
    pub length: f32,
    /// The next in its row, and where a player may go instead: past a repeat, or to the next bars that were set.
    pub next: Option<usize>,
    pub turn: Option<usize>,
    /// It has only grace notes or cues.
    pub is_optional: bool,
    pub has_ornament: bool,
    pub in_set_bars: bool,
    /// The odds of its row's hands, against those that were set.
    pub hands: f32,
    /// How readily a player picks up here, against 1 for a chord in mid-bar of what was set.
    pub appeal: f32,
}

/// A stop at which the player may begin.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub stop: usize,
    pub odds: f32,
}

#[derive(Default)]
pub(super) struct Route {
    /// Row after row: all the music, and each side of it alone.
    pub stops: Vec<Stop>,
    rows: Vec<Range<usize>>,
    /// Where a take begins.
    pub starts: Vec<Entry>,
    /// Pitches, as steps of the salience.
    steps: Vec<i16>,
}

impl Route {
    pub fn new(ways: &Ways) -> Self {
        let mut route = Self::default();
        ways.space.rows.iter().for_each(|row| route.add_row(ways, row));
        route
    }

    fn add_row(&mut self, ways: &Ways, row: &Range<usize>) {
        let (states, first) = (&ways.space.states, self.stops.len());
        let stop_of = |state: usize| row.contains(&state).then(|| first + state - row.start);
        let starts = ways.starts.iter();
        self.starts.extend(
            starts.filter_map(|start| Some(Entry { stop: stop_of(start.state)?, odds: (-start.cost).exp() })),
        );
        let is_all_set = states[row.clone()].iter().all(|state| state.in_set_bars);
        let mut sounding = Vec::new();
        for index in row.clone() {
            let (state, next) = (&states[index], &states[index + 1]);
            let (struck, held) = self.add_notes(ways.timeline, state, &mut sounding);
            let end = sounding.iter().map(|(_, end)| end.0).fold(f64::MIN, f64::max);
            let length = (end - ways.timeline.chords[state.chord].time.0) as f32;
            let gap = if next.is_border { length } else { next.gap.min(length + COUNTED_REST) };
            let turn = if state.in_set_bars && !next.in_set_bars && !is_all_set {
                let mut onwards = (index + 1..row.end).chain(row.start..index);
                onwards.find(|&other| states[other].in_set_bars && !states[other - 1].in_set_bars)
            } else {
                next.bypass
            };
            let starts_phrase = index == row.start || state.gap > 1.2 * states[index - 1].gap.min(gap);
            let placing = 1.0 + 2.0 * f32::from(state.starts_bar) + 2.0 * f32::from(starts_phrase);
            let hands = (-hands_cost(ways.space, state)).exp();
            self.stops.push(Stop {
                struck,
                held,
                chord: state.chord,
                gap: gap.max(0.01),
                length: length.min(gap),
                next: stop_of(index + 1),
                turn: turn.and_then(stop_of),
                is_optional: state.due == 0,
                has_ornament: !state.ornaments.is_empty(),
                in_set_bars: state.in_set_bars,
                hands,
                appeal: hands * placing * if state.in_set_bars { 1.0 } else { 0.1 },
            });
        }
        self.rows.push(first..self.stops.len());
    }

    /// `sounding` has the row's notes so far, each with its end. Gives the steps that are struck, and those held.
    fn add_notes(
        &mut self,
        timeline: &Timeline,
        state: &State,
        sounding: &mut Vec<(Pitch, Seconds)>,
    ) -> (Range<usize>, Range<usize>) {
        let time = timeline.chords[state.chord].time;
        sounding.retain(|&(pitch, end)| end > time + OVERLAP && !state.keys.contains(pitch));
        let own = timeline.notes_of(state.chord).iter().rev().filter(|note| note.is_on(state.side));
        let (first, older) = (self.steps.len(), sounding.len());
        sounding.splice(..0, own.map(|note| (note.pitch, note.time + note.duration)));
        let struck = first..first + (sounding.len() - older).min(MAX_NOTES);
        sounding.truncate(MAX_NOTES);
        self.steps.extend(sounding.iter().map(|(pitch, _)| step_of(pitch.number().into()) as i16));
        (struck.clone(), struck.end..self.steps.len())
    }

    /// From high to low, and never none.
    pub fn struck(&self, stop: &Stop) -> &[i16] {
        &self.steps[stop.struck.clone()]
    }

    pub fn held(&self, stop: &Stop) -> &[i16] {
        &self.steps[stop.held.clone()]
    }

    /// In each row, so many stops before a chord and so many from it on.
    pub fn around(&self, chord: usize, behind: usize, ahead: usize) -> impl Iterator<Item = Range<usize>> {
        self.rows.iter().map(move |row| {
            let at = row.start + self.stops[row.clone()].partition_point(|stop| stop.chord < chord);
            at.saturating_sub(behind).max(row.start)..row.end.min(at + ahead)
        })
    }
}
