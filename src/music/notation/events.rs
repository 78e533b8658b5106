//! Notes, chords and rests.

use std::ops::Range;

use super::glyphs::Glyph;
use super::place::{Ink, Moment, Side};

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
    pub heads: Range<HeadId>,
    /// For a grace note, how many steps before its main note it comes.
    pub grace: Option<u16>,
    pub is_slashed: bool,
    pub is_small: bool,
    pub is_hidden: bool,
    /// A rest that stands in the middle of its bar.
    pub fills_measure: bool,
    /// The way that the file has the stem.
    pub stem: Option<Side>,
    pub is_stemless: bool,
    /// Index into the score's beams.
    pub beam: Option<usize>,
    /// How many beams at most go on to the next note.
    pub beams_onward: Option<i8>,
    pub tremolo_strokes: u8,
    pub is_rolled: bool,
    pub signs: Vec<Sign>,
    pub lyrics: Vec<Syllable>,
}

/// How often a whole note is halved: 2 is a quarter, and -1 a breve.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Value(pub i8);

impl Value {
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

#[derive(Clone, Default)]
pub(crate) struct Head {
    /// None for a guest.
    pub event: Option<EventId>,
    pub staff: usize,
    /// Lines and spaces above C0, as written but for any octave line.
    pub step: i32,
    /// In quarter tones.
    pub alteration: i8,
    /// The MIDI key that sounds, unless it is a drum.
    pub key: Option<u8>,
    /// Semitones by which the instrument sounds above what is written.
    pub transposition: i32,
    pub reminder: Option<Reminder>,
    pub shape: HeadShape,
    pub is_small: bool,
    pub tie_onward: Option<Tie>,
    pub tie_back: Option<Tie>,
    /// The bytes of its `<note>` in the document.
    pub source: Range<usize>,
    pub ink: Ink,
    pub surround: Option<Surround>,
}

/// A line around a head.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Surround {
    Ring(Ink),
    Box(Ink),
}

/// An accidental that the file prints, whether or not the rules need it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reminder {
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
    /// There is none, as at a second ending.
    Loose,
}

/// Something printed over or under one event.
#[derive(Clone)]
pub(crate) enum Sign {
    /// Its forms above and below, and whether it may stand inside the staff.
    Articulation {
        above: Glyph,
        below: Glyph,
        hugs: bool,
    },
    /// With any accidentals over and under it.
    Ornament {
        glyph: Glyph,
        upper: Option<Glyph>,
        lower: Option<Glyph>,
        is_delayed: bool,
    },
    Fingering(String, Option<Side>),
    Fermata(Side),
    /// A breath or a break, after the note.
    Breath(Glyph),
}

#[derive(Clone)]
pub(crate) struct Syllable {
    /// From 0.
    pub verse: usize,
    pub text: String,
    pub onward: Onward,
}

/// What leads from a syllable to the next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Onward {
    Nothing,
    Hyphen,
    Extender,
}

impl Event {
    pub fn is_rest(&self) -> bool {
        self.heads.is_empty()
    }

    pub fn has_stem(&self) -> bool {
        !self.is_rest() && !self.is_stemless && !self.is_hidden && self.value > Value::WHOLE
    }

    /// For sorting by time, with grace notes before their main note.
    pub fn rank(&self) -> ((usize, i64), i32) {
        (self.at.rank(), -i32::from(self.grace.unwrap_or(0)))
    }
}
