//! Bar-repeat and beat-repeat signs. A file should hold the music under them, but many have a rest.
//!
//! The music is written out, so that it can be both played and marked.

use std::ops::Range;

use crate::base::Error;
use crate::music::Metre;
use crate::music::limits::{MAX_NOTES, too_many_notes};
use crate::music::notation::directions::{Direction, Mark, MarkKind};
use crate::music::notation::events::{Event, EventId, Head};
use crate::music::notation::{Moment, Score, StaffChange};

/// No bar has more beats to fill.
const MAX_BEATS: usize = 64;
/// The events, heads and signs that may be written out in one score.
const MAX_COPIED: usize = 4 * MAX_NOTES;
const HAIR: f64 = 1e-6;

/// A sign that stands for music which has just been played.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Simile {
    /// The bar so many before.
    Bars(usize),
    /// The beat before, which is of so many quarters if the sign says.
    Beat(Option<f64>),
}

/// One measure of the instrument.
#[derive(Clone)]
struct Written {
    events: Range<EventId>,
    reach: f64,
}

#[derive(Default)]
pub(super) struct Similes {
    staves: Range<usize>,
    /// By staff of the instrument: the sign in force.
    signs: Vec<Option<Simile>>,
    /// The instrument's measures before the one in hand.
    earlier: Vec<Written>,
    copied: usize,
}

fn heads_on(score: &Score, events: Range<EventId>, staff: usize) -> impl Iterator<Item = &Head> {
    events.flat_map(|id| score.heads_of(id)).filter(move |head| head.staff == staff)
}

impl Similes {
    pub fn start_instrument(&mut self, staves: Range<usize>) {
        *self = Self { signs: vec![None; staves.len()], staves, earlier: Vec::new(), copied: self.copied };
    }

    /// Fills the measure whose events start at `first`, and gives how far it then reaches.
    pub fn write_out(
        &mut self,
        score: &mut Score,
        first: EventId,
        changes: &[StaffChange<Option<Simile>>],
        mut reach: f64,
        metre: Metre,
    ) -> Result<f64, Error> {
        for (index, staff) in self.staves.clone().enumerate() {
            let own = changes.iter().filter(|change| change.staff.is_none_or(|only| only == staff));
            let own = own.take(MAX_BEATS).map(|change| (change.offset, Some(change.to)));
            let (mut from, end) = (0.0, if reach > 0.0 { reach } else { metre.bar().0 });
            for (to, next) in own.chain([(end, None)]) {
                match self.signs[index].filter(|_| to > from) {
                    Some(Simile::Bars(back))
                        if heads_on(score, first..score.events.len(), staff).next().is_none() =>
                    {
                        reach = reach.max(self.copy_bar(score, first, staff, back)?);
                    }
                    Some(Simile::Bars(_)) => {
                        // Music of its own ends a sign that was never stopped.
                        let last = self.earlier.last().map_or(0..0, |last| last.events.clone());
                        self.signs[index].take_if(|_| heads_on(score, last, staff).any(|head| head.is_copy));
                    }
                    Some(Simile::Beat(beat)) => {
                        self.copy_beats(score, first, staff, from..to, beat.unwrap_or(metre.pulse().0))?;
                    }
                    None => {}
                }
                (from, self.signs[index]) = (to, next.unwrap_or(self.signs[index]));
            }
        }
        self.earlier.push(Written { events: first..score.events.len(), reach });
        Ok(reach)
    }

    /// Fills the staff from the bar so many before, and gives how far that reaches.
    fn copy_bar(
        &mut self,
        score: &mut Score,
        first: EventId,
        staff: usize,
        back: usize,
    ) -> Result<f64, Error> {
        let Some(model) = self.earlier.len().checked_sub(back) else { return Ok(0.0) };
        let Written { events, reach } = self.earlier[model].clone();
        self.copy(score, first, staff, events, 0.0..f64::MAX, 0.0)?;
        self.hold_chords(score, model);
        Ok(reach)
    }

    /// The chord symbols of a repeated bar hold again, unless it has its own.
    fn hold_chords(&self, score: &mut Score, model: usize) {
        let chords_in = |measure: usize| {
            let directions = &score.measures[measure].directions;
            let own = &directions[directions.partition_point(|it| it.staff < self.staves.start)..];
            own.iter().filter(|it| it.marks.iter().any(|mark| matches!(mark.kind, MarkKind::Chord(_))))
        };
        let unprinted = |chord: &Direction| Direction {
            marks: chord.marks.iter().map(|mark| Mark { is_hidden: true, ..mark.clone() }).collect(),
            ..*chord
        };
        if chords_in(self.earlier.len()).next().is_none() {
            let held: Vec<Direction> = chords_in(model).take(MAX_BEATS).map(unprinted).collect();
            score.measures[self.earlier.len()].directions.extend(held);
        }
    }

    /// Fills each empty beat of the staff between two offsets from the beat before it.
    fn copy_beats(
        &mut self,
        score: &mut Score,
        first: EventId,
        staff: usize,
        offsets: Range<f64>,
        beat: f64,
    ) -> Result<(), Error> {
        let starts = (0..MAX_BEATS).map(|count| offsets.start + count as f64 * beat);
        for start in starts.take_while(|start| *start < offsets.end - HAIR) {
            let (own, here) = (first..score.events.len(), start..start + beat);
            let mut in_beat = own.clone().filter(|&id| here.contains(&(score.events[id].at.offset + HAIR)));
            if in_beat.all(|id| heads_on(score, id..id + 1, staff).next().is_none()) {
                match self.earlier.last().filter(|_| start == 0.0).cloned() {
                    Some(last) => self.copy(score, first, staff, last.events, here, beat - last.reach)?,
                    None => self.copy(score, first, staff, own, here, beat)?,
                }
            }
        }
        Ok(())
    }

    /// Copies those of the `models` on a staff that fall within `offsets` when they are moved `by` so much.
    /// They take the place of the rests there.
    fn copy(
        &mut self,
        score: &mut Score,
        first: EventId,
        staff: usize,
        models: Range<EventId>,
        offsets: Range<f64>,
        by: f64,
    ) -> Result<(), Error> {
        let lands =
            |event: &Event, by: f64| event.staff == staff && offsets.contains(&(event.at.offset + by + HAIR));
        let own = first..score.events.len();
        for id in models {
            let model = &score.events[id];
            let is_idle = model.is_rest() && (model.is_hidden || model.fills_measure && by != 0.0);
            if is_idle || !lands(model, by) {
                continue;
            }
            self.copied += 1 + model.heads.len() + model.signs.len();
            if self.copied > MAX_COPIED {
                return Err(too_many_notes());
            }
            let at = Moment { measure: self.earlier.len(), offset: (model.at.offset + by).max(0.0) };
            let (copy, first_head) = (score.events.len(), score.heads.len());
            score.heads.extend_from_within(model.heads.clone());
            score.heads[first_head..]
                .iter_mut()
                .for_each(|head| (head.event, head.is_copy) = (Some(copy), true));
            let heads = first_head..score.heads.len();
            score.events.push(Event { at, heads, lyrics: Vec::new(), ..model.clone() });
        }
        if score.events.len() > own.end {
            let rests = score.events[own].iter_mut().filter(|event| event.is_rest() && lands(event, 0.0));
            rests.for_each(|rest| rest.is_hidden = true);
        }
        Ok(())
    }
}
