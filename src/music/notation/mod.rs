//! A piece as it is printed: what stands on the page, but not yet where.

pub(crate) mod events;
pub(crate) mod glyphs;
pub(crate) mod markings;
mod place;
pub(crate) mod signatures;

use std::ops::{Range, RangeInclusive};

use events::{Event, EventId, Head, HeadId};
use markings::{Direction, Link, Span};
pub(crate) use place::{Ink, Moment, Side};
use signatures::{Barline, Clef, TimeSignature};

/// Offsets that are nearer than this, in quarters, are one. Files round their tuplets.
pub(crate) const SAME_TIME: f64 = 0.012;

#[derive(Clone, Default)]
pub(crate) struct Score {
    pub title: Option<String>,
    pub subtitle: Option<String>,
    pub composer: Option<String>,
    pub instruments: Vec<Instrument>,
    /// The instruments that a bracket joins.
    pub brackets: Vec<RangeInclusive<usize>>,
    pub staves: Vec<Staff>,
    pub measures: Vec<Measure>,
    pub events: Vec<Event>,
    pub heads: Vec<Head>,
    /// The events under each beam, in order.
    pub beams: Vec<Vec<EventId>>,
    pub links: Vec<Link>,
    pub spans: Vec<Span>,
}

#[derive(Clone)]
pub(crate) struct Instrument {
    pub name: Option<String>,
    pub abbreviation: Option<String>,
    pub staves: Range<usize>,
    /// Its staves are left out.
    pub is_hidden: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Staff {
    pub instrument: usize,
    pub has_one_line: bool,
    pub has_lyrics: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Measure {
    /// The printed number. The halves of a split bar share theirs.
    pub number: u32,
    /// In quarters from the start of the piece, repeats not unfolded.
    pub start: f64,
    pub length: f64,
    pub starts_repeat: bool,
    pub barline: Barline,
    /// The signature that is printed at its start.
    pub time: Option<TimeSignature>,
    /// Each staff's clef and key at its start.
    pub settings: Vec<Setting>,
    /// Changes of clef after its start: the offset, the staff and the clef.
    pub clefs: Vec<(f64, usize, Clef)>,
    pub events: Vec<EventId>,
    pub guests: Vec<Guest>,
    pub directions: Vec<Direction>,
}

/// A head that is not part of the music. It stands after what is written at its place.
#[derive(Clone, Copy)]
pub(crate) struct Guest {
    pub offset: f64,
    /// As for an event, if it stands by a grace note.
    pub grace: Option<u16>,
    pub head: HeadId,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Setting {
    pub clef: Clef,
    /// Sharps if positive, flats if negative.
    pub fifths: i8,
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
        let measure = &self.measures[at.measure];
        let change =
            measure.clefs.iter().rfind(|change| change.1 == staff && change.0 <= at.offset + SAME_TIME);
        change.map_or(measure.settings[staff].clef, |change| change.2)
    }
}
