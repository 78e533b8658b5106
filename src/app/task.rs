//! What a take was meant to be.

use serde::{Deserialize, Serialize};

use crate::music::Instrument;
use crate::rules::{Options, TargetTempo, Transpose};

/// The options that the app offers. It is stored as JSON, so a new field needs a default.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default)]
pub struct Task {
    /// The first and last bar of each stretch. Empty means all.
    pub bars: Vec<[u32; 2]>,
    /// As `--part` names them. Empty means all.
    pub parts: Vec<String>,
    pub instrument: Option<Instrument>,
    pub movement: Option<u32>,
    pub tempo: Option<TargetTempo>,
    pub transpose: Transpose,
    pub count_rests: bool,
}

impl Task {
    pub fn options(&self) -> Options {
        Options {
            bars: self.bars.iter().map(|&[first, last]| first..=last).collect(),
            parts: self.parts.clone(),
            instrument: self.instrument,
            movement: self.movement,
            tempo: self.tempo,
            transpose: self.transpose,
            count_rests: self.count_rests,
            ..Options::default()
        }
    }
}
