//! The states of the model: rows of chords that a player may be following, for all the music or for
//! one side of it alone.

use std::ops::Range;

use crate::align::assignment::Side;
use crate::align::model::{ASTRAY, MISS, RUN_ON, SKIP};
use crate::align::timeline::{Attack, Timeline};
use crate::music::{Pitch, PitchSet, Role, Seconds};

/// A note that goes no further than this past a bar line is legato, and not tied.
const OVERLAP: Seconds = Seconds(0.1);

/// More notes than two hands can hold.
const MAX_TIES: usize = 32;

/// A chord as one row has it.
#[derive(Clone, Default)]
pub(crate) struct State {
    pub keys: PitchSet,
    /// The keys that must be played.
    pub demanded: PitchSet,
    /// The keys of the bars and parts that were set.
    pub assigned_keys: PitchSet,
    /// At the start of a bar, the keys that are tied over into it. One who begins there may strike them.
    pub tied: PitchSet,
    /// The keys that a slip of the finger from one of `keys` would hit.
    pub slips: PitchSet,
    /// The keys of the ornaments that sound from here to the next state.
    pub ornaments: PitchSet,
    pub due: u8,
    /// The cost of passing over it.
    pub skip_cost: f32,
    /// Written seconds since the state before.
    pub gap: f32,
    /// Written seconds for which it sounds, or until the next state if that is sooner.
    pub length: f32,
    /// Its row has been silent for a bar or more before it.
    pub ends_long_rest: bool,
    pub loose: bool,
    pub starts_bar: bool,
    pub in_set_bars: bool,
    /// It is the last that need be played of a stretch of those bars, or of the piece.
    pub ends_stretch: bool,
    /// The cost of playing it, which is none in the bars that were set.
    pub off_task_cost: f32,
    /// The empty state at either end of a row.
    pub is_border: bool,
    pub side: Option<Side>,
    pub chord: usize,
    pub visit: usize,
    /// Where the player is instead if the repeat that begins here is not taken.
    pub bypass: Option<usize>,
    /// The first state from here on that costs something to pass.
    pub next_owed: usize,
    /// The fewest assigned states that must still be played after it.
    pub chords_left: u32,
}

pub(crate) struct StateSpace {
    pub states: Vec<State>,
    /// The states of each row, without its borders.
    pub rows: Vec<Range<usize>>,
    /// The side that was set alone, if one was.
    pub set_side: Option<Side>,
    /// The states that start a bar, in order.
    bar_starts: Vec<usize>,
}

impl State {
    pub fn is_assigned(&self) -> bool {
        !self.assigned_keys.is_empty()
    }
}

impl StateSpace {
    /// `optional` are the stretches of the route that the player may leave out.
    pub fn new(timeline: &Timeline, optional: &[Range<usize>]) -> Self {
        let has = |side: Side| timeline.notes.iter().any(|note| note.side == side);
        let sides = if has(Side::First) && has(Side::Second) {
            &[None, Some(Side::First), Some(Side::Second)][..]
        } else {
            &[None]
        };
        let is_second_set = timeline.notes.iter().any(|note| note.side == Side::Second && note.assigned);
        let mut space = Self {
            states: Vec::with_capacity(sides.len() * (timeline.chords.len() + 2)),
            rows: Vec::new(),
            set_side: (sides.len() > 1 && !is_second_set).then_some(Side::First),
            bar_starts: Vec::new(),
        };
        for &side in sides {
            let row = space.add_row(timeline, side);
            space.add_ornaments(timeline, row.clone());
            space.add_bypasses(timeline, row.clone(), optional);
            let mut next_owed = row.end;
            for index in row.clone().rev() {
                let state = &mut space.states[index];
                next_owed = if state.due > 0 || state.bypass.is_some() { index } else { next_owed };
                state.next_owed = next_owed;
            }
            space.count_chords_left(row.clone());
            space.mark_stretches(row.clone());
            space.bar_starts.extend(row.clone().filter(|&state| space.states[state].starts_bar));
            space.rows.push(row);
        }
        space
    }

    /// The states of a row that start a bar and are not after `chord`, the latest first.
    pub fn bar_starts(&self, row: &Range<usize>, chord: usize) -> impl Iterator<Item = usize> {
        let own = &self.bar_starts[self.bar_starts.partition_point(|&state| state < row.start)..];
        let behind = own.partition_point(|&state| state < row.end && self.states[state].chord <= chord);
        own[..behind].iter().rev().copied()
    }

    /// In each row, so many states on either side of the chord of `state`.
    pub fn around(&self, state: usize, reach: usize) -> impl Iterator<Item = Range<usize>> + Clone {
        self.rows.iter().map(move |row| {
            let at = row.start
                + self.states[row.clone()].partition_point(|other| other.chord < self.states[state].chord);
            at.saturating_sub(reach).max(row.start)..row.end.min(at + reach)
        })
    }

    fn add_row(&mut self, timeline: &Timeline, side: Option<Side>) -> Range<usize> {
        let border = State { is_border: true, side, ..State::default() };
        self.states.push(border.clone());
        let first = self.states.len();
        let (mut last, mut silent_from): (Option<usize>, f64) = (None, 0.0);
        // The keys that go on past their bar, each with its end.
        let mut ties: Vec<(Pitch, Seconds)> = Vec::new();
        for (index, chord) in timeline.chords.iter().enumerate() {
            let (visit, in_set_bars) = (chord.visit, timeline.visits[chord.visit].assigned);
            let mut state = State { side, chord: index, visit, in_set_bars, ..State::default() };
            let mut floats = true;
            for note in timeline.notes_of(index).iter().filter(|note| note.is_on(side)) {
                state.keys |= PitchSet::of(note.pitch);
                state.slips |= PitchSet::slips_from(note.pitch);
                if note.role == Role::Main {
                    state.demanded |= PitchSet::of(note.pitch);
                    state.due += 1;
                }
                state.loose |= note.attack != Attack::OnTime;
                floats &= note.attack == Attack::Floating;
                if note.assigned {
                    state.assigned_keys |= PitchSet::of(note.pitch);
                }
                state.length = state.length.max(note.duration.0 as f32);
            }
            if !state.keys.is_empty() {
                let before = last.replace(index).map(|last| &timeline.chords[last]);
                state.gap = before.map_or(0.0, |before| (chord.time - before.time).0 as f32);
                state.starts_bar = before.is_none_or(|before| before.visit != chord.visit);
                if state.starts_bar {
                    ties.retain(|&(_, end)| end > timeline.visits[visit].time + OVERLAP);
                    state.tied = ties.iter().map(|&(key, _)| key).collect::<PitchSet>().without(state.keys);
                }
                let bar_end = timeline.visits.get(visit + 1).map(|next| next.time + OVERLAP);
                let own = timeline.notes_of(index).iter().filter(|note| note.is_on(side));
                let ends = own.map(|note| (note.pitch, note.time + note.duration));
                ties.extend(
                    ends.filter(|&(_, end)| bar_end.is_some_and(|bar_end| end > bar_end))
                        .take(MAX_TIES - ties.len()),
                );
                state.skip_cost =
                    MISS * f32::from(state.due) + if state.due > 0 && !floats { SKIP } else { 0.0 };
                let bar_before = visit.checked_sub(1).map(|before| &timeline.visits[before]);
                let bar = bar_before.map(|before| (timeline.visits[visit].time - before.time).0);
                state.ends_long_rest = bar.is_some_and(|bar| chord.time.0 - silent_from >= bar - 1e-6);
                silent_from = silent_from.max(chord.time.0 + f64::from(state.length));
                if let Some(before) = self.states.last_mut() {
                    before.length = before.length.min(state.gap);
                }
                self.states.push(state);
            }
        }
        self.states.push(border);
        first..self.states.len() - 1
    }

    fn count_chords_left(&mut self, row: Range<usize>) {
        let owed = |state: &State| u32::from(state.is_assigned() && state.due > 0);
        // The end of a part that was not assigned is not the end of the piece.
        let last = if self.states[row.clone()].iter().any(State::is_assigned) { 0 } else { u32::MAX / 2 };
        self.states[row.end - 1].chords_left = last;
        for index in (row.start..row.end).rev() {
            let state = &self.states[index];
            let by_bypass = state.bypass.map_or(u32::MAX, |to| self.states[to - 1].chords_left);
            self.states[index - 1].chords_left = by_bypass.min(state.chords_left + owed(state));
        }
    }

    fn mark_stretches(&mut self, row: Range<usize>) {
        let mut is_more_owed = false;
        for index in row.rev() {
            let was_set = self.states[index - 1].in_set_bars;
            let state = &mut self.states[index];
            is_more_owed &= state.in_set_bars;
            state.ends_stretch = state.in_set_bars && (!is_more_owed || state.chords_left == 0);
            is_more_owed |= state.in_set_bars && state.due > 0;
            state.off_task_cost = match (state.in_set_bars, was_set) {
                (true, _) => 0.0,
                (false, true) => RUN_ON,
                (false, false) => ASTRAY,
            };
            state.skip_cost += state.off_task_cost;
        }
    }

    fn add_ornaments(&mut self, timeline: &Timeline, row: Range<usize>) {
        /// A trill over more of the other hand's chords than this is followed no further.
        const MAX_STATES: usize = 256;
        let states = &mut self.states[row];
        for zone in &timeline.zones {
            let first = states
                .partition_point(|state| timeline.chords[state.chord].time.0 <= zone.time.start.0 + 1e-6)
                .saturating_sub(1);
            let end = states
                .partition_point(|state| timeline.chords[state.chord].time.0 < zone.time.end.0 - 1e-6)
                .max(first + 1);
            states[first..end].iter_mut().take(MAX_STATES).for_each(|state| state.ornaments |= zone.keys);
        }
    }

    fn add_bypasses(&mut self, timeline: &Timeline, row: Range<usize>, optional: &[Range<usize>]) {
        let state_at = |states: &[State], step: usize| {
            row.start
                + states[row.clone()]
                    .partition_point(|state| timeline.visits[timeline.chords[state.chord].visit].step < step)
        };
        for span in optional {
            let (from, to) = (state_at(&self.states, span.start), state_at(&self.states, span.end));
            if from < to {
                self.states[from].bypass.get_or_insert(to);
            }
        }
    }
}
