//! What was assigned, and how to grade it.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::music::Instrument;

/// How to grade. Start from [`Options::default`] and set what differs.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default)]
#[non_exhaustive]
pub struct Options {
    /// How the notes are aligned.
    pub method: Method,
    /// The printed numbers of the bars that were assigned. Empty means all.
    pub bars: Vec<RangeInclusive<u32>>,
    /// The parts that were assigned: each a name, a number counted from 1, `left`, `right`,
    /// `track N`, `channel N`, `staff N` or `all`. Empty means all but drums, and but any other
    /// instruments that the take has nothing of.
    pub parts: Vec<String>,
    /// Whether the take may be in another octave or key.
    pub transpose: Transpose,
    /// What becomes of abandoned attempts.
    pub retries: Retries,
    /// Which of a score's repeats must be played.
    pub repeats: Repeats,
    /// The take's MIDI channels, counted from 1, that are graded even if they seem not to be the player.
    pub keep_channels: Vec<u8>,
    /// Set nothing of the take aside, and allow for no short keyboard.
    pub keep_all: bool,
    /// How the overall mark is blended.
    pub weights: MarkWeights,
    /// What a recording holds. `None` chooses from the score and the sound. MIDI takes ignore it.
    pub instrument: Option<Instrument>,
    /// Which movement or variation `bars` means, counted from 1, where the bars' numbers start
    /// again. With no `bars` it assigns all of that one. `None` means the one that was played.
    pub movement: Option<u32>,
    /// The tempo that was set. Within a tenth of it is free. With `None`, any tempo is.
    pub tempo: Option<TargetTempo>,
    /// Rests of two bars or more must be counted. Otherwise they may take any time.
    pub count_rests: bool,
}

/// A bar or a range of bars as people write it, such as `12`, `9-16` or `9-`.
#[cfg(feature = "app")]
pub(crate) fn parse_bars(text: &str) -> Result<RangeInclusive<u32>, &'static str> {
    let number = |text: &str| {
        text.trim().parse::<u32>().map_err(|_| "give a bar or a range of bars, such as 12 or 9-16")
    };
    let (first, last) = match text.split_once(['-', '–']) {
        Some((first, last)) if last.trim().is_empty() => (number(first)?, u32::MAX),
        Some((first, last)) => (number(first)?, number(last)?),
        None => (number(text)?, number(text)?),
    };
    if first <= last { Ok(first..=last) } else { Err("the first bar comes after the last; swap them") }
}

/// `written`, or a number of quarters a minute.
#[cfg(feature = "app")]
pub(crate) fn parse_tempo(text: &str) -> Result<TargetTempo, &'static str> {
    let tempo = match text {
        "written" => Some(TargetTempo::Written),
        _ => text.trim().parse().ok().map(TargetTempo::QuartersPerMinute),
    };
    tempo.filter(|tempo| tempo.is_possible()).ok_or("give written, or from 10 to 1000 quarter notes a minute")
}

/// `auto`, `octaves`, or a number of semitones.
#[cfg(feature = "app")]
pub(crate) fn parse_transpose(text: &str) -> Result<Transpose, &'static str> {
    match text {
        "auto" => Ok(Transpose::Auto),
        "octaves" => Ok(Transpose::Octaves),
        _ => text
            .parse()
            .map(Transpose::By)
            .map_err(|_| "give auto, octaves, or semitones such as -12 for a take an octave low"),
    }
}

/// The tempo that a take is held to.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum TargetTempo {
    /// The reference's own, which must give one.
    Written,
    /// From 10 to 1000.
    #[serde(untagged)]
    QuartersPerMinute(f64),
}

impl TargetTempo {
    pub(crate) fn is_possible(self) -> bool {
        match self {
            Self::Written => true,
            Self::QuartersPerMinute(tempo) => (10.0..=1000.0).contains(&tempo),
        }
    }
}

/// How the notes are aligned.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Follows the player through the piece's chords, whatever the order of keys within them.
    #[default]
    Chords,
    /// Plain edit distance on pitches in onset order, ties low to high. It forgives nothing.
    Sequence,
}

/// Whether the take may be in another octave or key.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Transpose {
    /// Find a shift of the whole take, if there is one. [`Method::Sequence`] looks for none.
    #[default]
    Auto,
    /// The written key was set, in any octave. A shift is found as with `Auto`, and one to another
    /// key is a [`Shortfall`](crate::Shortfall).
    Octaves,
    /// The take is so many semitones above the reference. Zero insists on the written key.
    #[serde(untagged)]
    By(i8),
}

/// What becomes of the notes of an attempt that the player abandoned and played again.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Retries {
    /// They are not graded.
    #[default]
    Forgive,
    /// They are extra notes.
    Count,
}

/// Which of a score's repeats must be played.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Repeats {
    /// Whichever the player chose.
    #[default]
    Auto,
    /// Every repeat, da capo and dal segno. A repeat met again after a jump stays a choice.
    All,
    /// No repeat sign. A da capo or dal segno stays a choice, as "no repeats" seldom covers it.
    None,
}

/// How much each figure counts towards the overall mark. Only their proportions matter.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct MarkWeights {
    /// The weight of the right notes.
    pub accuracy: f64,
    /// The weight of the written proportions.
    pub rhythm: f64,
    /// The weight of playing on without restarts or hesitations.
    pub fluency: f64,
}

impl MarkWeights {
    /// These weights, or `None` if one is negative or not finite, or if all are zero.
    pub fn new(accuracy: f64, rhythm: f64, fluency: f64) -> Option<Self> {
        let total = accuracy + rhythm + fluency;
        let is_sound = accuracy.min(rhythm).min(fluency) >= 0.0 && total > 0.0 && total.is_finite();
        is_sound.then_some(Self { accuracy, rhythm, fluency })
    }
}

impl Default for MarkWeights {
    fn default() -> Self {
        Self { accuracy: 50.0, rhythm: 30.0, fluency: 20.0 }
    }
}
