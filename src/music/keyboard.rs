//! What only a take from a MIDI instrument has: channels, which may not all be the player.

use std::ops::Range;

use super::played::PlayedNote;
use super::units::Seconds;

/// What a channel seems to be, before it is held against the piece.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SourceKind {
    Played,
    /// It has the even touch or the channel of an automatic accompaniment.
    Machine,
    /// It is another channel again, at an interval.
    Layer,
    /// Drums, effects or a metronome.
    Drums,
}

/// One channel of a take.
#[derive(Debug, Clone)]
pub(crate) struct Source {
    /// Counted from 1.
    pub channel: u8,
    pub kind: SourceKind,
    pub notes: Vec<PlayedNote>,
}

#[derive(Debug, Clone)]
pub(crate) struct Keyboard {
    /// Never empty, and few enough to be counted in a byte.
    pub sources: Vec<Source>,
    /// Its notes lie exactly on the beats and their parts, as no player's do.
    pub looks_written: bool,
    /// When a pedal keeps the notes sounding, in order.
    pub pedal: Vec<Range<Seconds>>,
    /// It says when most of its keys came up.
    pub has_releases: bool,
}

impl Keyboard {
    /// For each source, whether it is music until the piece says otherwise.
    pub fn likely_music(&self) -> Vec<bool> {
        self.sources
            .iter()
            .map(|source| matches!(source.kind, SourceKind::Played | SourceKind::Machine))
            .collect()
    }
}
