//! Words, signs and lines that stand at a place in a measure, and not on a note.

use super::events::NoteValue;
use super::harmony::ChordSymbol;
use super::place::{Edge, Ink, Moment, Side};
use crate::music::{RepeatKind, Swing};

/// Marks that are read together, such as "Allegro" and its metronome mark.
#[derive(Clone)]
pub(crate) struct Direction {
    /// Where it is printed, in quarters from the measure's start.
    pub offset: f64,
    /// Its place among the notes, which a tempo and an octave line go by.
    pub anchor: f64,
    pub staff: usize,
    pub side: Option<Side>,
    pub marks: Vec<Mark>,
}

#[derive(Clone)]
pub(crate) struct Mark {
    pub kind: MarkKind,
    pub is_hidden: bool,
}

#[derive(Clone)]
pub(crate) enum MarkKind {
    Words {
        text: String,
        is_bold: bool,
        is_italic: bool,
    },
    /// Such as `sf` and `p`, or `f con fuoco`.
    Dynamics(Vec<String>),
    Metronome(Metronome),
    Segno,
    Coda,
    Rehearsal(String),
    PedalDown,
    PedalUp,
    /// One end of a line. Its two ends share their number.
    SpanEnd {
        kind: SpanKind,
        number: u8,
        edge: Edge,
    },
    Chord(ChordSymbol),
    /// What the file says is meant, whatever is printed.
    Playback(Playback),
}

/// A note that equals a number, or another note.
#[derive(Clone)]
pub(crate) struct Metronome {
    pub beats: Vec<NoteValue>,
    /// Such as `96` or `c. 80-88`.
    pub per_minute: Option<String>,
}

#[derive(Clone)]
pub(crate) enum Playback {
    /// Quarter notes a minute.
    Tempo(f64),
    /// Swing starts, or with `None` ends.
    Swing(Option<Swing>),
    /// `time` is the first time through at which it holds.
    Landmark { kind: Landmark, name: String, time: Option<u16> },
    /// `segno` is the name of the landmark that it leads to.
    Jump { kind: RepeatKind, segno: String, time: Option<u16> },
    /// A repeat starts in this measure, though no sign is printed.
    RepeatStart,
}

/// A place that a jump leads to, or is left at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Landmark {
    Segno,
    Fine,
    ToCoda,
    /// The bare symbol, which marks both where to leave and where to land.
    CodaSign,
    /// The start of a coda, beyond doubt.
    Coda,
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

impl Mark {
    pub fn playback(playback: Playback) -> Self {
        Self { kind: MarkKind::Playback(playback), is_hidden: true }
    }
}

impl Direction {
    pub fn printed_marks(&self) -> impl Iterator<Item = &MarkKind> {
        self.marks.iter().filter(|mark| !mark.is_hidden).map(|mark| &mark.kind)
    }

    pub fn playback(&self) -> impl Iterator<Item = &Playback> {
        self.marks
            .iter()
            .filter_map(|mark| if let MarkKind::Playback(it) = &mark.kind { Some(it) } else { None })
    }
}
