//! The one model of the page: what stands on it, but not yet where, and in no file's terms.
//!
//! A reader makes a [`Score`] through [`build`]. What is to be played is derived from it in
//! `music/playback/`, and `engrave/` draws it.

pub(crate) mod barlines;
pub(crate) mod build;
pub(crate) mod directions;
pub(crate) mod events;
pub(crate) mod harmony;
mod place;
pub(crate) mod signatures;
pub(crate) mod signs;
pub(crate) mod wording;
pub(crate) mod written;

use std::ops::{Range, RangeInclusive};

use barlines::Barlines;
use directions::{Direction, Span};
use events::{Event, EventId, Head, HeadId};
pub(crate) use place::{Changes, Edge, Ink, Moment, Side, StaffChange};
use signatures::{Clef, TimeSignature};

use crate::music::{Bar, Key, Metre, NoteIds, Quarters};

/// Offsets that are nearer than this, in quarters, are one. Files round their tuplets.
pub(crate) const SAME_TIME: f64 = 0.012;

#[derive(Clone, Default)]
pub(crate) struct Score {
    /// The title that the file states, which need not be printed.
    pub stated_title: Option<String>,
    pub heading: Heading,
    pub instruments: Vec<Instrument>,
    /// The instruments that a bracket joins.
    pub brackets: Vec<RangeInclusive<usize>>,
    pub staves: Vec<Staff>,
    /// Never empty.
    pub measures: Vec<Measure>,
    /// By instrument, and then by measure.
    pub events: Vec<Event>,
    pub heads: Vec<Head>,
    pub ids: NoteIds,
    /// The events under each beam, in order.
    pub beams: Vec<Vec<EventId>>,
    /// A reader's brackets over passages.
    pub passages: Vec<Span>,
}

/// What is printed over the music.
#[derive(Clone, Default)]
pub(crate) struct Heading {
    pub title: Option<String>,
    pub subtitle: Option<String>,
    pub composer: Option<String>,
}

#[derive(Clone, Default)]
pub(crate) struct Instrument {
    pub name: Option<String>,
    pub is_name_hidden: bool,
    pub abbreviation: Option<String>,
    /// Its General MIDI sound, from 0.
    pub program: Option<u8>,
    pub staves: Range<usize>,
    pub events: Range<EventId>,
    /// Its staves are left out.
    pub is_hidden: bool,
}

#[derive(Clone)]
pub(crate) struct Staff {
    pub instrument: usize,
    pub clefs: Changes<Clef>,
    /// The signatures as written, each at the start of a measure.
    pub keys: Changes<Key>,
    pub has_one_line: bool,
    pub has_lyrics: bool,
}

/// One bar of all the instruments.
#[derive(Clone, Default)]
pub(crate) struct Measure {
    /// The printed number. The halves of a split bar share theirs.
    pub number: u32,
    /// In quarters from the start of the piece, repeats not unfolded.
    pub start: f64,
    pub length: f64,
    /// What an upbeat lacks of a full bar.
    pub lead: f64,
    pub metre: Metre,
    /// As it sounds.
    pub key: Key,
    /// The signature that is printed at its start.
    pub time: Option<TimeSignature>,
    pub barlines: Barlines,
    /// Bar lines inside it, each with its offset.
    pub inner_barlines: Vec<(f64, Barlines)>,
    /// Over its closing bar line.
    pub has_fermata: bool,
    pub events: Vec<EventId>,
    /// By instrument.
    pub directions: Vec<Direction>,
    pub guests: Vec<Guest>,
    pub remarks: Vec<Remark>,
}

/// A head that is not part of the music. It stands after what is written at its place.
#[derive(Clone, Copy)]
pub(crate) struct Guest {
    pub offset: f64,
    /// As for an event, if it stands by a grace note.
    pub grace: Option<u16>,
    pub head: HeadId,
}

/// A reader's words, which are not part of the music.
#[derive(Clone)]
pub(crate) struct Remark {
    pub offset: f64,
    pub staff: usize,
    pub side: Side,
    pub text: String,
    pub ink: Ink,
    /// The head that it is about, if it is about one.
    pub head: Option<HeadId>,
}

impl Instrument {
    pub fn printed_name(&self) -> Option<&str> {
        self.name.as_deref().filter(|_| !self.is_name_hidden)
    }
}

impl Measure {
    pub fn bar(&self) -> Bar {
        let Self { number, metre, key, .. } = *self;
        let [start, length, lead] = [self.start, self.length, self.lead].map(Quarters);
        Bar { number, start, length, lead, metre, key }
    }

    /// Those at its ends, and then those inside it.
    pub fn all_barlines(&self) -> impl Iterator<Item = &Barlines> {
        std::iter::once(&self.barlines).chain(self.inner_barlines.iter().map(|inner| &inner.1))
    }
}

impl Score {
    pub fn printed_instruments(&self) -> impl Iterator<Item = &Instrument> {
        self.instruments.iter().filter(|instrument| !instrument.is_hidden)
    }

    pub fn heads_of(&self, event: EventId) -> &[Head] {
        &self.heads[self.events[event].heads.clone()]
    }

    pub fn quarters(&self, moment: Moment) -> f64 {
        self.measures[moment.measure].start + moment.offset
    }

    /// The place so many quarters from the start, or the nearest that there is.
    pub fn moment_at(&self, quarters: f64) -> Moment {
        let measure = self.measures.partition_point(|measure| measure.start <= quarters + 1e-3).max(1) - 1;
        let Measure { start, length, .. } = self.measures[measure];
        Moment { measure, offset: (quarters - start).min(length).max(0.0) }
    }

    pub fn clef_at(&self, staff: usize, at: Moment) -> Clef {
        self.staves[staff].clefs.at(Moment { offset: (at.offset + SAME_TIME).max(0.0), ..at })
    }

    /// The clefs that come after the start of a measure, each with its offset and its staff.
    pub fn clefs_inside(&self, measure: usize) -> impl Iterator<Item = (f64, usize, Clef)> {
        self.staves.iter().enumerate().flat_map(move |(index, staff)| {
            staff.clefs.inside(measure).iter().map(move |&(at, clef)| (at.offset, index, clef))
        })
    }

    /// The signature as written.
    pub fn key_in(&self, staff: usize, measure: usize) -> Key {
        self.staves[staff].keys.at(Moment::start_of(measure))
    }
}
