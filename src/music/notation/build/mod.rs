//! The way to a [`Score`] from any file: one instrument after another, and in each one measure after another.
//!
//! A reader says what its file has. The builder does what is the same for all: it writes out repeat
//! signs, counts grace notes, joins beams and ties, lays out and numbers the bars, and gives the ids.

mod bars;
mod groups;
pub(crate) mod similes;
mod ties;

use bars::Stated;
use similes::{Simile, Similes};

use super::events::{Event, EventId, Head};
use super::signatures::{Clef, TimeSignature};
use super::{Changes, Instrument, Measure, Moment, SAME_TIME, Score, Staff, StaffChange};
use crate::base::Error;
use crate::music::limits::{MAX_BARS, MAX_NOTES, too_large, too_many_notes};
use crate::music::{Key, Metre, NoteId, NoteIds};

pub(crate) struct Builder<'a> {
    /// Directions, bar lines and the signs of events are put straight into it.
    pub score: Score,
    /// By measure.
    stated: Vec<Stated<'a>>,
    given_ids: Vec<(NoteId, &'a str)>,
    /// How many heads the file has had, and how many with a pitch there are in all.
    own_heads: u32,
    pitched_heads: usize,
    similes: Similes,
    /// Of the latest instrument, by measure.
    metres: Vec<Metre>,
}

/// What one instrument has in a measure, apart from its events and directions.
#[derive(Default)]
pub(crate) struct MeasureFacts<'a> {
    /// Its printed number, such as `12a`.
    pub label: &'a str,
    /// As far as its notes and rests reach, in quarters.
    pub reach: f64,
    pub metre: Option<Metre>,
    pub time: Option<TimeSignature>,
    /// As it sounds.
    pub concert_key: Option<Key>,
    /// These are in order of time.
    pub clefs: Vec<StaffChange<Clef>>,
    pub keys: Vec<StaffChange<Key>>,
    /// Where repeat signs start, or with `None` stop.
    pub similes: Vec<StaffChange<Option<Simile>>>,
}

impl<'a> Builder<'a> {
    /// `score` has only its titles and brackets.
    pub fn new(score: Score, measures: usize) -> Result<Self, Error> {
        if measures > MAX_BARS {
            return Err(too_large(&format!("past the limit of {MAX_BARS} bars")));
        }
        Ok(Self {
            score: Score { measures: vec![Measure::default(); measures.max(1)], ..score },
            stated: vec![Stated::default(); measures.max(1)],
            given_ids: Vec::new(),
            own_heads: 0,
            pitched_heads: 0,
            similes: Similes::default(),
            metres: Vec::new(),
        })
    }

    /// Its staves and events are filled in here.
    pub fn start_instrument(&mut self, instrument: Instrument, staves: usize) -> Result<(), Error> {
        self.end_instrument();
        let score = &mut self.score;
        let (first_staff, first_event) = (score.staves.len(), score.events.len());
        if first_staff + staves > MAX_NOTES {
            return Err(too_large(&format!("past the limit of {MAX_NOTES} staves")));
        }
        score.staves.extend((0..staves).map(|index| Staff {
            instrument: score.instruments.len(),
            clefs: Changes::new(if index == 0 { Clef::TREBLE } else { Clef::BASS }),
            keys: Changes::new(Key::default()),
            has_one_line: false,
            has_lyrics: false,
        }));
        let (staves, events) = (first_staff..first_staff + staves, first_event..first_event);
        self.similes.start_instrument(staves.clone());
        score.instruments.push(Instrument { staves, events, ..instrument });
        Ok(())
    }

    /// A rest, until it is given heads.
    pub fn add_event(&mut self, event: Event) -> EventId {
        let first_head = self.score.heads.len();
        self.score.events.push(Event { heads: first_head..first_head, ..event });
        self.score.events.len() - 1
    }

    /// Adds a head to the latest event. `id` is the file's own for it.
    pub fn add_head(&mut self, head: Head, id: Option<&'a str>) {
        let (score, number) = (&mut self.score, NoteId(self.own_heads));
        if let Some(event) = score.events.last_mut() {
            event.heads.end += 1;
        }
        self.given_ids.extend(id.map(|id| (number, id)));
        self.own_heads += 1;
        self.pitched_heads += usize::from(head.tone.is_some());
        score.heads.push(Head { id: number, event: score.events.len().checked_sub(1), ..head });
    }

    /// Closes the instrument's next measure, which has the events that were added since its last.
    pub fn end_measure(&mut self, mut facts: MeasureFacts<'a>) -> Result<(), Error> {
        let (score, index) = (&mut self.score, self.metres.len());
        let metre = facts.metre.or(self.metres.last().copied()).unwrap_or_default();
        self.metres.push(metre);
        let first_event = score.instruments.last().map_or(0, |instrument| instrument.events.end);
        groups::number_graces(&mut score.events[first_event..]);

        let first_copy = score.heads.len();
        let reach = self.similes.write_out(score, first_event, &facts.similes, facts.reach, metre)?;
        self.pitched_heads += score.heads[first_copy..].iter().filter(|head| head.tone.is_some()).count();
        if self.pitched_heads > MAX_NOTES {
            return Err(too_many_notes());
        }
        score.measures[index].events.extend(first_event..score.events.len());
        if let Some(instrument) = score.instruments.last_mut() {
            instrument.events.end = score.events.len();
        }

        let (here, next) = (Moment::start_of(index), Moment::start_of(index + 1));
        let all = score.instruments.last().map_or(0..0, |instrument| instrument.staves.clone());
        let staves = |only: Option<usize>| only.map_or(all.clone(), |staff| staff..staff + 1);
        for &StaffChange { offset, staff, to } in &facts.clefs {
            // A clef at the very end is the next bar's, and is drawn before the bar line anyway.
            let is_at_end = offset > 0.0 && offset >= reach - SAME_TIME;
            let at = if is_at_end { next } else { Moment { offset, ..here } };
            score.staves[staves(staff)].iter_mut().for_each(|staff| staff.clefs.set(at, to));
        }
        for &StaffChange { offset, staff, to } in &facts.keys {
            let at = if offset > 0.0 { next } else { here };
            score.staves[staves(staff)].iter_mut().for_each(|staff| staff.keys.set(at, to));
        }
        let measure = &mut score.measures[index];
        measure.time = measure.time.take().or(facts.time.take());
        self.stated[index].add(Stated {
            label: facts.label,
            reach,
            metre: facts.metre,
            key: facts.concert_key,
        });
        Ok(())
    }

    fn end_instrument(&mut self) {
        let score = &mut self.score;
        let Some(events) = score.instruments.last().map(|instrument| instrument.events.clone()) else {
            return;
        };
        groups::beam(score, events.clone(), &std::mem::take(&mut self.metres));
        groups::part_lyrics(&mut score.events[events.clone()]);
        for event in &score.events[events] {
            score.staves[event.staff].has_lyrics |= !event.lyrics.is_empty();
        }
    }

    pub fn finish(mut self) -> Score {
        self.end_instrument();
        let mut score = self.score;
        bars::lay_out(&mut score.measures, &self.stated);
        for instrument in 0..score.instruments.len() {
            let events = score.instruments[instrument].events.clone();
            ties::join(&mut score, events);
        }
        let copies = score.heads.iter_mut().filter(|head| head.is_copy);
        copies.zip(self.own_heads..).for_each(|(head, number)| head.id = NoteId(number));
        Score { ids: NoteIds::new(&self.given_ids), ..score }
    }
}
