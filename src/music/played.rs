//! One note of a take.

use super::pitch::Pitch;
use super::units::Seconds;

/// One key press.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct PlayedNote {
    /// The key.
    pub pitch: Pitch,
    /// When it went down, from the start of the recording.
    pub time: Seconds,
    /// How long it was held.
    pub duration: Seconds,
    /// How hard it was struck, from 1 to 127.
    pub velocity: u8,
    /// Taken from the piece, where a recording neither shows the note nor rules it out.
    pub(crate) doubtful: bool,
    /// The key that a wrong note in a recording was meant for, where listening has settled that.
    pub(crate) aim: Option<Pitch>,
    /// Too faint or too far off to be meant, unless it fits the piece. Only MIDI has such notes.
    pub(crate) is_ghost: bool,
    /// Index into the sources of a MIDI take.
    pub(crate) source: u8,
}

impl PlayedNote {
    /// A note struck moderately hard. Set [`velocity`](Self::velocity) if it is known.
    pub fn new(pitch: Pitch, time: Seconds, duration: Seconds) -> Self {
        Self { pitch, time, duration, velocity: 64, doubtful: false, aim: None, is_ghost: false, source: 0 }
    }
}
