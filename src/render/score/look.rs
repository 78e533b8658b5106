//! The kinds of mark on a score. Each has a shape or a word of its own as well as its colour.

use crate::grade::GradedNote;
use crate::music::notation::Ink;
use crate::rules::Op;

/// For a head that is played more than once, the later in this list is the one shown.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Look {
    Plain,
    Unassigned,
    Unplayed,
    Right,
    Doubtful,
    Extra,
    Missed,
    Wrong,
    Timing,
    Tuning,
    Touch,
    Stop,
    Practise,
    /// Of a class: how many missed the note, from few to most.
    Few,
    Some,
    Many,
    Most,
}

const ALL: [Look; 17] = {
    use Look::*;
    [
        Plain, Unassigned, Unplayed, Right, Doubtful, Extra, Missed, Wrong, Timing, Tuning, Touch, Stop,
        Practise, Few, Some, Many, Most,
    ]
};

pub(super) const BLACK: [u8; 3] = [0x14, 0x18, 0x1d];
pub(super) const GREY: [u8; 3] = [0x5b, 0x66, 0x75];

impl Look {
    pub fn ink(self) -> Ink {
        Ink(self as u8)
    }

    pub fn of(ink: Ink) -> Self {
        ALL.get(usize::from(ink.0)).copied().unwrap_or(Self::Plain)
    }

    pub fn of_note(note: &GradedNote) -> Self {
        match note.op {
            Op::Match if note.doubtful => Self::Doubtful,
            Op::Replacement => Self::Wrong,
            Op::Deletion => Self::Missed,
            Op::Insertion => Self::Extra,
            Op::Unplayed => Self::Unplayed,
            Op::Unassigned => Self::Unassigned,
            Op::Match | Op::Retry | Op::Ornament => Self::Right,
        }
    }

    /// Its class in an SVG, which `score.css` colours.
    pub fn class(self) -> Option<&'static str> {
        Some(match self {
            Self::Plain | Self::Right => return None,
            Self::Unassigned => "unassigned",
            Self::Unplayed => "unplayed",
            Self::Doubtful => "doubtful",
            Self::Extra => "extra",
            Self::Missed => "missed",
            Self::Wrong => "wrong",
            Self::Timing => "timing",
            Self::Tuning => "tuning",
            Self::Touch => "touch",
            Self::Stop => "stop",
            Self::Practise => "practise",
            Self::Few => "few",
            Self::Some => "some",
            Self::Many => "many",
            Self::Most => "most",
        })
    }

    /// On white paper. The three mistakes have the hues of the charts.
    pub fn colour(self) -> [u8; 3] {
        match self {
            Self::Plain | Self::Right => BLACK,
            Self::Unassigned => [0x98, 0xa2, 0xb0],
            Self::Unplayed => [0xa0, 0x98, 0x82],
            Self::Doubtful => [0x6b, 0x76, 0x85],
            Self::Extra => [0xa8, 0x45, 0x7f],
            Self::Missed => [0x00, 0x72, 0xb2],
            Self::Wrong => [0xc4, 0x42, 0x00],
            Self::Timing | Self::Tuning | Self::Touch => [0x00, 0x7a, 0x5a],
            Self::Stop => [0x5b, 0x4a, 0xb8],
            Self::Practise => [0x8a, 0x62, 0x00],
            Self::Few => [0xb8, 0x86, 0x00],
            Self::Some => [0xd0, 0x6f, 0x00],
            Self::Many => [0xd5, 0x4e, 0x00],
            Self::Most => [0xa8, 0x1c, 0x10],
        }
    }

    /// The colour of what is shaded behind it.
    pub fn tint(self) -> Option<[u8; 3]> {
        match self {
            Self::Practise => Some([0xff, 0xf6, 0xdd]),
            Self::Few => Some([0xff, 0xf3, 0xcf]),
            Self::Some => Some([0xfd, 0xdc, 0xa0]),
            Self::Many => Some([0xf9, 0xb8, 0x86]),
            Self::Most => Some([0xf2, 0x8f, 0x78]),
            _ => None,
        }
    }

    /// The whole note fades, with its stem and beam.
    pub fn is_pale(self) -> bool {
        matches!(self, Self::Unassigned | Self::Unplayed)
    }
}

pub(crate) fn hex([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02X}{green:02X}{blue:02X}")
}
