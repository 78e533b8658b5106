//! What only a recording has: its instrument, its tuning, and how well it is in tune.

use serde::{Deserialize, Serialize};

use crate::music::Instrument;

/// The recording that a take was heard from.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Recording {
    /// What it was heard as.
    pub instrument: Instrument,
    /// Its length.
    pub seconds: f64,
    /// The take's own A4 in hertz, within half a semitone of 440. Whole semitones are in the
    /// transposition.
    pub tuning: f64,
}

/// Something that a teacher would say about the intonation of a voice or a line.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct TuningFault {
    /// What is out of tune.
    pub kind: TuningFaultKind,
    /// By how much: sharp or rising if positive, flat or sinking if negative.
    pub cents: f64,
    /// The bars of the notes that were out, or the first and last bar of a drift.
    pub bars: Vec<u32>,
    /// The written note that was out, such as `F#5`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// How many times that note was out in this direction.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub times: Option<usize>,
    /// How many times it was played.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub out_of: Option<usize>,
    /// The movement of each of `bars`, where the numbers start again.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub movements: Vec<u32>,
}

/// The kinds of fault in tuning.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum TuningFaultKind {
    /// One written note is sharp or flat.
    Note,
    /// The whole key rises or sinks.
    Drift,
}
