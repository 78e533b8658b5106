//! What happened to each note.

use serde::{Deserialize, Serialize};

use crate::rules::Op;

/// A written note, a played note, or the two together.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct GradedNote {
    /// What the player did.
    pub op: Op,
    /// The sound does not settle the verdict, so the note counts as a match at its likeliest time.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub doubtful: bool,
    /// A missed note in quiet playing, in a take whose misses go with that. The key may have gone
    /// down too gently to register.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub too_soft: bool,
    /// The bar that it is in, or in which it fell.
    pub bar: u32,
    /// Which time through the bar, where the bar is repeated.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pass: Option<u32>,
    /// From 1, in the note value of the time signature's lower number.
    pub beat: f64,
    /// Where it is or fell on the reference's clock, in seconds: one axis for drawing both sides.
    pub position: f64,
    /// Where it is or fell in the piece as written, in quarters from the start, with no repeat unfolded.
    #[serde(default)]
    pub written_at: f64,
    /// The written note.
    pub expected: Option<ExpectedSide>,
    /// The played note.
    pub played: Option<PlayedSide>,
    /// The movement that it is in, where the bars' numbers start again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub movement: Option<u32>,
}

/// A note of the reference.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct ExpectedSide {
    /// The note's `id` in the file, or else one of ours, such as `n7`. It is the same at each time through a
    /// repeat. Tied notes have that of the first, and a unison that of one of its notes. Older reports have none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// The MIDI key, as it sounds. Middle C is 60.
    pub pitch: u8,
    /// Such as `F#4` or `Bb3`. Middle C is `C4`.
    pub name: String,
    /// Seconds at the written tempo: in a score with the repeats that were taken, and in MIDI as the file has it.
    pub time: f64,
    /// In seconds.
    pub duration: f64,
    /// The number of its part, from 1. A unison that two parts share has one of them.
    pub part: usize,
}

/// A note of the take.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct PlayedSide {
    /// The MIDI key in the file, before any transposition.
    pub pitch: u8,
    /// The name of that key.
    pub name: String,
    /// Seconds from the start of the take's file.
    pub time: f64,
    /// In seconds.
    pub duration: f64,
    /// From 1 to 127.
    pub velocity: u8,
    /// In a recording of one line: the note's distance from `pitch` at A = 440 Hz.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cents: Option<f64>,
    /// The same distance at the take's own tuning, which for a singer is the key of the moment.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub deviation: Option<f64>,
    /// The pitch at even steps from the note's start to its end, in the cents of `deviation`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub curve: Vec<i16>,
    /// In a transposed take: its name with the transposition undone, to set beside the written note's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name_in_written_key: Option<String>,
}

/// How many notes there are of each kind.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Counts {
    /// Correct notes.
    pub matches: usize,
    /// Wrong notes.
    pub replacements: usize,
    /// Extra notes.
    pub insertions: usize,
    /// Missed notes.
    pub deletions: usize,
    /// Notes of passages or hands that were left out.
    pub unplayed: usize,
    /// Notes of abandoned attempts.
    pub retries: usize,
    /// Notes of ornaments, and optional notes left out.
    pub ornaments: usize,
    /// Played notes from outside the assignment, and others that were set aside.
    pub unassigned: usize,
    /// How many of the matches the sound does not settle.
    #[serde(default)]
    pub doubtful: usize,
}

/// `part` as a share of `whole`, or zero of nothing.
fn share(part: usize, whole: usize) -> f64 {
    part as f64 / whole.max(1) as f64
}

impl Counts {
    pub(crate) fn add(&mut self, op: Op) {
        *match op {
            Op::Match => &mut self.matches,
            Op::Replacement => &mut self.replacements,
            Op::Insertion => &mut self.insertions,
            Op::Deletion => &mut self.deletions,
            Op::Unplayed => &mut self.unplayed,
            Op::Retry => &mut self.retries,
            Op::Ornament => &mut self.ornaments,
            Op::Unassigned => &mut self.unassigned,
        } += 1;
    }

    pub(crate) fn mistakes(&self) -> usize {
        self.replacements + self.insertions + self.deletions
    }

    pub(crate) fn distance(&self) -> usize {
        self.mistakes() + self.unplayed
    }

    pub(crate) fn accuracy(&self) -> f64 {
        share(self.matches, self.matches + self.distance())
    }

    pub(crate) fn accuracy_where_played(&self) -> f64 {
        share(self.matches, self.matches + self.mistakes())
    }

    pub(crate) fn coverage(&self) -> f64 {
        let reached = self.matches + self.replacements + self.deletions;
        share(reached, reached + self.unplayed)
    }
}
