//! The signs on a note or a rest.

use super::place::{Edge, Side};

#[derive(Clone)]
pub(crate) struct Sign {
    pub kind: SignKind,
    /// Which of its event's heads has it, from 0.
    pub head: usize,
    pub side: Option<Side>,
    pub is_hidden: bool,
}

#[derive(Clone)]
pub(crate) enum SignKind {
    Articulation(Articulation),
    Ornament {
        kind: OrnamentKind,
        /// It comes after its note has sounded.
        is_delayed: bool,
        /// A mordent of more than one turn.
        is_long: bool,
    },
    /// An accidental over or under the ornament before it, in semitones.
    OrnamentAccidental(i8),
    Technique(Technique),
    Fingering(String),
    Fermata {
        is_inverted: bool,
    },
    Breath,
    Caesura,
    Arpeggio,
    LetRing,
    /// On the stem of one note or chord.
    Tremolo {
        strokes: u8,
    },
    /// One end of something that leads to another event. Its two ends share their number.
    LinkEnd {
        kind: LinkKind,
        number: u8,
        edge: Edge,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Articulation {
    Staccato,
    Staccatissimo,
    Tenuto,
    Portato,
    Accent,
    Marcato,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OrnamentKind {
    Trill,
    Shake,
    Turn,
    InvertedTurn,
    VerticalTurn,
    UpperMordent,
    LowerMordent,
    Haydn,
    Schleifer,
    /// One that has no symbol here.
    Other,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Technique {
    UpBow,
    DownBow,
    /// Also an open string, which has the same circle.
    Harmonic,
    Stopped,
    SnapPizzicato,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LinkKind {
    Slur,
    Glissando,
    /// The line after a trill's sign.
    Trill,
    /// Between two notes or chords that alternate.
    Tremolo {
        strokes: u8,
    },
    /// Its bracket is left to the engraver unless the file says.
    Tuplet {
        number: u16,
        bracket: Option<bool>,
    },
}
