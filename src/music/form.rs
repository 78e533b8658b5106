//! The order in which the bars are played.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// The longest way through a piece, and the stretches of it that a player may leave out.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Form {
    /// Indices into the reference's bars, with every repeat taken.
    pub route: Vec<usize>,
    /// By the start of `span`. Two spans are apart, or one holds the other.
    pub repeats: Vec<Repeat>,
    /// Where repeats are written out: for each bar, the one that it repeats, or else itself.
    pub originals: Vec<usize>,
}

/// One more time through a passage.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Repeat {
    pub kind: RepeatKind,
    /// The stretch of the route that falls away if the repeat is not taken. With endings, that is
    /// the first ending and the second time through, so that the last ending remains.
    pub span: Range<usize>,
    /// The printed numbers of the first and last bar of the passage.
    pub first_bar: u32,
    pub last_bar: u32,
    /// False for a repeat met again after a da capo or dal segno: a player may take it, but
    /// nobody insists.
    pub customary: bool,
    pub source: RepeatSource,
}

/// Why a stretch may be left out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum RepeatSource {
    Sign,
    /// A MIDI file has the bars from `first` on twice.
    WrittenOut {
        first: usize,
    },
    /// It is no repeat: a Fine or a coda sign could mean the bar line before it or the one after.
    UnclearSign,
}

/// The sign that asks for a repeat.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum RepeatKind {
    /// A bar line with dots, with or without endings, or a section that a MIDI file has twice.
    RepeatSign,
    /// Back to the beginning.
    DaCapo,
    /// Back to the segno.
    DalSegno,
}

impl Form {
    /// Each of so many bars once, in order.
    pub fn straight(bars: usize) -> Self {
        Self { route: (0..bars).collect(), repeats: Vec::new(), originals: Vec::new() }
    }

    /// The bar whose music is played at this step of the route.
    pub fn music_at(&self, step: usize) -> usize {
        let bar = self.route[step];
        self.originals.get(bar).copied().unwrap_or(bar)
    }

    /// Whether the file holds every time through, so that each note has one time in it.
    pub fn is_written_out(&self) -> bool {
        !self.originals.is_empty()
    }
}
