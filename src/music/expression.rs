//! How a score asks for its notes to be played: how loud, how long, and whether swung.

use super::units::Quarters;

/// A written loudness, from pppp up.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Level(u8);

impl Level {
    const NAMES: [&str; 10] = ["pppp", "ppp", "pp", "p", "mp", "mf", "f", "ff", "fff", "ffff"];

    pub fn named(name: &str) -> Option<Self> {
        let is_all = |letter: u8| name.len() > 4 && name.bytes().all(|byte| byte == letter);
        let name = if is_all(b'p') || is_all(b'f') { &name[..4] } else { name };
        Self::NAMES.iter().zip(0..).find(|(known, _)| **known == name).map(|(_, rank)| Self(rank))
    }

    pub fn name(self) -> &'static str {
        Self::NAMES[usize::from(self.0)]
    }

    pub fn is_soft(self) -> bool {
        self.name().ends_with('p')
    }

    /// Negative if `other` is the louder.
    pub fn steps_above(self, other: Self) -> i32 {
        i32::from(self.0) - i32::from(other.0)
    }
}

/// How a note is to end.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Release {
    #[default]
    Plain,
    Staccato,
    /// Joined to the next note.
    Slurred,
    /// As the player likes: portato, an ornament, or under words such as "leggiero".
    Free,
}

/// What is asked of one note, beyond its key and its place.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Touch {
    pub release: Release,
    pub is_accented: bool,
    /// Its chord has an arpeggio sign.
    pub is_arpeggio: bool,
    /// Indices into the expression's `levels` and `hairpins`: those that hold for it.
    pub level: Option<u16>,
    pub hairpin: Option<u16>,
}

/// Which way a hairpin goes, or the words for one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hairpin {
    Crescendo,
    Diminuendo,
}

/// Pairs of notes that are written even and played long-short.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Swing {
    /// The value of each.
    pub unit: Quarters,
    /// The first note's share of the pair.
    pub share: f64,
    /// False where the words only suggest it, as "blues" does.
    pub is_owed: bool,
}

impl Swing {
    /// Eighths as the first and last of a triplet.
    pub const TRIPLET_EIGHTHS: Self = Self { unit: Quarters(0.5), share: 2.0 / 3.0, is_owed: true };
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Expression {
    /// The lengths are written values. Those of a MIDI file have been shortened for playing.
    pub is_notated: bool,
    /// One for each dynamic mark. `None` where it names no one level, as "p-f" or "più f".
    pub levels: Vec<Option<Level>>,
    pub hairpins: Vec<Hairpin>,
    /// In order: where swing starts, or with `None` ends.
    pub swings: Vec<(Quarters, Option<Swing>)>,
}

impl Expression {
    pub fn swing_at(&self, position: Quarters) -> Option<Swing> {
        self.swings[..self.swings.partition_point(|mark| mark.0 <= position)].last()?.1
    }
}
