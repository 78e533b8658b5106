//! Notes, chords and rests.

use std::ops::Range;

use super::place::{Edge, Ink, Moment, Side};
use super::signs::{Sign, SignKind};
use super::written::{Tone, Transposition};
use crate::music::{NoteId, Times};

pub(crate) type EventId = usize;
pub(crate) type HeadId = usize;

/// What one voice has at one time: a note, a chord, or with no heads a rest.
#[derive(Clone, Default)]
pub(crate) struct Event {
    pub at: Moment,
    /// In quarters; zero for a grace note.
    pub duration: f64,
    pub staff: usize,
    /// Unique within its instrument, and lower for the upper voices.
    pub voice: u16,
    pub value: Value,
    pub dots: u8,
    /// In a tuplet, its number.
    pub tuplet: Option<u16>,
    pub heads: Range<HeadId>,
    /// It is of one chord with the event before, but has another value and so a stem of its own.
    pub joins_last: bool,
    /// For a grace note, how many steps before its main note it comes.
    pub grace: Option<u16>,
    /// A grace note with a stroke through its stem.
    pub is_acciaccatura: bool,
    /// It stands in slashes, which leave its notes to the player.
    pub is_slash: bool,
    pub is_small: bool,
    pub is_hidden: bool,
    /// A rest that stands in the middle of its bar.
    pub fills_measure: bool,
    /// The way that the file has the stem.
    pub stem: Option<Side>,
    pub is_stemless: bool,
    /// What the file says of its first beam.
    pub beam_edge: Option<Edge>,
    /// Index into the score's beams.
    pub beam: Option<usize>,
    /// How many beams at most go on to the next note.
    pub beams_onward: Option<i8>,
    /// In order of head.
    pub signs: Vec<Sign>,
    pub lyrics: Vec<Syllable>,
}

/// How often a whole note is halved: 2 is a quarter, and -1 a breve.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Value(pub i8);

impl Value {
    pub const LONG: Self = Self(-2);
    pub const WHOLE: Self = Self(0);
    pub const HALF: Self = Self(1);
    pub const QUARTER: Self = Self(2);

    /// Its flags or beams.
    pub fn flags(self) -> i8 {
        (self.0 - 2).max(0)
    }

    pub fn quarters(self, dots: u8) -> f64 {
        4.0 * 0.5f64.powi(self.0.into()) * (2.0 - 0.5f64.powi(dots.into()))
    }
}

/// A value with its dots.
#[derive(Clone, Copy)]
pub(crate) struct NoteValue {
    pub value: Value,
    pub dots: u8,
}

impl NoteValue {
    pub fn quarters(self) -> f64 {
        self.value.quarters(self.dots)
    }
}

/// One note of an event, or a guest.
#[derive(Clone, Default)]
pub(crate) struct Head {
    /// A guest's means nothing.
    pub id: NoteId,
    /// None for a guest.
    pub event: Option<EventId>,
    pub staff: usize,
    /// Lines and spaces above C0, as written but for any octave line.
    pub step: i32,
    /// In quarter tones.
    pub alteration: i8,
    /// What sounds, unless it is a drum.
    pub tone: Option<Tone>,
    pub transposition: Transposition,
    /// In quarters. The notes of a chord may be held for different times.
    pub duration: f64,
    pub standing: Standing,
    pub times: Times,
    /// Written out from a sign that repeats a bar or a beat.
    pub is_copy: bool,
    pub accidental: Option<Accidental>,
    pub shape: HeadShape,
    pub is_small: bool,
    pub tie_onward: Option<Tie>,
    pub tie_back: Option<Tie>,
    /// One of its ties holds only at some times through.
    pub tie_varies: bool,
    pub ink: Ink,
    pub enclosure: Option<Enclosure>,
}

/// Which text a note belongs to. On a staff of one kind, a note of another has the later of the two.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    #[default]
    Main,
    /// Somebody else's, shown for finding one's place.
    Cue,
    /// It may be played instead of the main text.
    Ossia,
}

/// A line around a head.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Enclosure {
    Ring(Ink),
    Box(Ink),
}

/// An accidental that the file prints, whether or not the rules need it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Accidental {
    Plain,
    Bracketed,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum HeadShape {
    #[default]
    Oval,
    Cross,
    Diamond,
    Triangle,
    Slash,
    /// Only its stem shows, as where two voices share a head.
    None,
}

/// The other end of a tie.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tie {
    To(HeadId),
    /// There is none, as at a second ending. A reader gives every tie so, for the builder to join.
    Loose,
}

#[derive(Clone)]
pub(crate) struct Syllable {
    /// From 0.
    pub verse: usize,
    pub text: String,
    pub continuation: Continuation,
}

/// What leads from a syllable to the next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Continuation {
    Nothing,
    Hyphen,
    Extender,
}

impl Head {
    /// The MIDI key that sounds, unless it is a drum.
    pub fn key(&self) -> Option<u8> {
        self.tone.map(|tone| tone.pitch.number())
    }

    /// Whether the key goes down here, and is not held over by a tie.
    pub fn is_struck(&self) -> bool {
        !matches!(self.tie_back, Some(Tie::To(_)))
    }
}

impl Event {
    pub fn is_rest(&self) -> bool {
        self.heads.is_empty()
    }

    pub fn has_stem(&self) -> bool {
        !self.is_rest() && !self.is_stemless && !self.is_hidden && self.value > Value::WHOLE
    }

    pub fn printed_signs(&self) -> impl DoubleEndedIterator<Item = &Sign> {
        self.signs.iter().filter(|sign| !sign.is_hidden)
    }

    pub fn tremolo_strokes(&self) -> u8 {
        let strokes =
            |sign: &Sign| if let SignKind::Tremolo { strokes } = sign.kind { Some(strokes) } else { None };
        self.printed_signs().rev().find_map(strokes).unwrap_or(0)
    }

    pub fn is_rolled(&self) -> bool {
        self.printed_signs().any(|sign| matches!(sign.kind, SignKind::Arpeggio))
    }

    /// For sorting by time, with grace notes before their main note.
    pub fn rank(&self) -> ((usize, i64), i32) {
        (self.at.rank(), -i32::from(self.grace.unwrap_or(0)))
    }
}
