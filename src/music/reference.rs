//! The piece as written.

use super::expression::{Expression, Touch};
use super::form::Form;
use super::ids::{NoteId, NoteIds};
use super::original::Original;
use super::part::Part;
use super::pitch::{Key, Pitch, Spelling};
use super::pitch_set::PitchSet;
use super::tempo::TempoMap;
use super::units::Quarters;
use crate::base::Warning;

/// A piece as written: notes in bars and parts, with its tempo and its repeats.
#[derive(Debug, Clone)]
pub struct Reference {
    /// The file's name as given, printable; empty for notes held in memory.
    pub(crate) name: String,
    pub(crate) title: Option<String>,
    /// None for notes held in memory.
    pub(crate) original: Option<Original>,
    pub(crate) parts: Vec<Part>,
    /// In written order. A long run of empty bars may be left out, so `start` can leap.
    pub(crate) bars: Vec<Bar>,
    /// By bar, with ties joined. Unisons are still doubled.
    pub(crate) notes: Vec<ScoreNote>,
    pub(crate) ids: NoteIds,
    /// By bar.
    pub(crate) ornaments: Vec<Ornament>,
    pub(crate) tempo: TempoMap,
    /// Stretches under a written ritardando, accelerando, cadenza or the like.
    pub(crate) free_tempo: Vec<std::ops::Range<Quarters>>,
    /// Where notes, rests and bar lines under a fermata or a breath mark end, in order.
    pub(crate) fermatas: Vec<Quarters>,
    pub(crate) expression: Expression,
    pub(crate) form: Form,
    /// Its notes lie anywhere between the beats, as a player's do.
    pub(crate) looks_played: bool,
    pub(crate) warnings: Vec<Warning>,
}

/// A time signature.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Metre {
    /// The upper number; at least 1.
    pub beats: u32,
    /// The lower number; at least 1.
    pub beat_type: u32,
}

impl Default for Metre {
    fn default() -> Self {
        Self::COMMON
    }
}

impl Metre {
    pub const COMMON: Self = Self { beats: 4, beat_type: 4 };

    /// One beat, which is the note value of the lower number.
    pub fn beat(self) -> Quarters {
        Quarters(4.0 / f64::from(self.beat_type))
    }

    /// Whether the beats are felt in threes, as in 3/8, 6/8 and 6/4, but not in 3/4.
    pub fn is_compound(self) -> bool {
        self.beats.is_multiple_of(3) && (self.beat_type >= 8 || self.beats > 3)
    }

    /// The beat that is felt.
    pub fn pulse(self) -> Quarters {
        Quarters(self.beat().0 * if self.is_compound() { 3.0 } else { 1.0 })
    }

    /// One full bar.
    pub fn bar(self) -> Quarters {
        Quarters(f64::from(self.beats) * self.beat().0)
    }
}

/// One written bar.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Bar {
    /// The printed number. A pickup is 0, and the halves of a split bar share theirs.
    pub number: u32,
    pub start: Quarters,
    pub length: Quarters,
    /// The part of a full bar that is missing before `start`: 3 for a quarter's pickup in 4/4.
    pub lead: Quarters,
    pub metre: Metre,
    pub key: Key,
}

/// One written note.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ScoreNote {
    /// Of tied notes, that of the first.
    pub id: NoteId,
    /// As it sounds.
    pub pitch: Pitch,
    pub spelling: Spelling,
    /// From the start of the piece, repeats not unfolded. A grace note has its main note's.
    pub onset: Quarters,
    /// Zero for a grace note.
    pub duration: Quarters,
    /// Index into the reference's bars.
    pub bar: usize,
    /// Index into the reference's parts.
    pub part: usize,
    pub role: Role,
    pub times: Times,
    /// Part of a chord marked to be rolled.
    pub rolled: bool,
    pub touch: Touch,
}

/// Whether a note must be played, and when.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Main,
    /// Before or on the beat, or left out. `before` is 1 for the last of its group, 2 for the one
    /// before that, and so on.
    Grace {
        before: u16,
    },
    /// A cue note: neither expected nor a mistake if played.
    Cue,
    /// One of the notes that may be played instead of those that its part has there.
    Ossia,
}

/// The times through a repeated bar at which a note is played: a bit for each, from the first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Times(u32);

impl Default for Times {
    fn default() -> Self {
        Self::ALL
    }
}

impl Times {
    pub const ALL: Self = Self(u32::MAX);

    /// These times, counted from 1, or all if none is possible.
    pub fn only(times: &[u16]) -> Self {
        let bits = times.iter().filter_map(|time| 1u32.checked_shl(time.checked_sub(1)?.into()));
        bits.reduce(|a, b| a | b).map_or(Self::ALL, Self)
    }

    pub fn includes(self, time: u32) -> bool {
        self.0 >> (time.clamp(1, 32) - 1) & 1 == 1
    }

    pub fn has_later_than(self, time: u32) -> bool {
        self.0.unbounded_shr(time) != 0
    }
}

/// A trill, turn, mordent, tremolo, glissando or chord symbol: keys that may be struck freely for a while.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Ornament {
    pub keys: PitchSet,
    pub onset: Quarters,
    pub duration: Quarters,
    pub bar: usize,
    /// It goes on throughout, like a trill, and is not a few notes, like a mordent.
    pub sustained: bool,
    /// The keys are those of a chord symbol.
    pub is_accompaniment: bool,
}

impl Reference {
    /// The piece's title, if its file gives one.
    pub fn title(&self) -> Option<&str> {
        self.title.as_deref()
    }

    /// What was repaired or assumed in reading it.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl Bar {
    /// The beat on which `offset` from the bar's start falls, counted from 1.
    pub fn beat_at(&self, offset: Quarters) -> f64 {
        1.0 + (offset + self.lead).0 / self.metre.beat().0
    }
}
