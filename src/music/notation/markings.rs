//! Words, signs and lines beside the notes.

use super::events::{EventId, HeadId};
use super::glyphs::Glyph;
use super::place::{Ink, Moment, Side};

/// Words or a sign at one place in a measure.
#[derive(Clone)]
pub(crate) struct Direction {
    pub offset: f64,
    pub staff: usize,
    pub side: Option<Side>,
    pub kind: DirectionKind,
    pub pieces: Vec<Piece>,
}

/// In the order in which they stand off from the staff.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum DirectionKind {
    /// A reader's note, over the head that it is about if it is about one.
    Remark(Ink, Option<HeadId>),
    Dynamic,
    /// Such as "dolce" or "cresc.".
    Expression,
    Pedal,
    ChordSymbol,
    Tempo,
    /// Where to go, such as "D.C. al Fine". It ends at its place.
    Jump,
    /// A segno, a coda sign or a rehearsal letter.
    Landmark,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Piece {
    Text(String, Face),
    /// With its size, where 1 is that on the staff.
    Glyph(Glyph, f64),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Face {
    Roman,
    Italic,
    Bold,
    Sans,
}

/// Something drawn from one event to another.
#[derive(Clone)]
pub(crate) struct Link {
    pub from: EventId,
    pub to: EventId,
    pub side: Option<Side>,
    pub kind: LinkKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LinkKind {
    Slur,
    Glissando,
    /// The line after a trill's sign.
    Trill,
    Tremolo {
        strokes: u8,
    },
    /// Its bracket is left to the engraver unless the file says.
    Tuplet {
        number: u16,
        bracket: Option<bool>,
    },
}

/// A line along a staff.
#[derive(Clone)]
pub(crate) struct Span {
    pub from: Moment,
    /// The first moment that it does not cover.
    pub to: Moment,
    pub staff: usize,
    pub side: Option<Side>,
    pub kind: SpanKind,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum SpanKind {
    Crescendo,
    Diminuendo,
    Dashes,
    /// The notes sound so many octaves higher than they stand.
    Octave(i32),
    Pedal,
    Ending {
        label: String,
        is_closed: bool,
    },
    /// A reader's bracket over a passage, which may be shaded too.
    Remark {
        label: String,
        ink: Ink,
        is_shaded: bool,
    },
}

impl Piece {
    /// Text from a file, made fit to print. `None` if it is blank.
    pub fn words(text: &str, face: Face) -> Option<Self> {
        crate::base::text::tidy_name(text).map(|text| Self::Text(text, face))
    }
}
