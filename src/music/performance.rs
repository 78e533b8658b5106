//! What was played.

use super::{Pitch, Seconds};
#[cfg(feature = "audio")]
use crate::sound::{Sound, file::SoundFile};
use crate::warning::Warning;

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
}

impl PlayedNote {
    /// A note struck moderately hard. Set [`velocity`](Self::velocity) if it is known.
    pub fn new(pitch: Pitch, time: Seconds, duration: Seconds) -> Self {
        Self { pitch, time, duration, velocity: 64, doubtful: false }
    }
}

/// A take: the notes that someone played, in seconds, or a recording of them.
#[derive(Debug, Clone)]
pub struct Performance {
    /// The file's name as given, printable; empty for notes held in memory.
    pub(crate) name: String,
    /// The music, doubles merged, by time and then pitch. Empty only for a recording.
    pub(crate) notes: Vec<PlayedNote>,
    /// Drums or a metronome that sounded beside the music, in the same order.
    pub(crate) percussion: Vec<PlayedNote>,
    pub(crate) warnings: Vec<Warning>,
    #[cfg(feature = "audio")]
    pub(crate) recording: Option<SoundFile>,
}

impl Performance {
    /// A take of these notes, which are in order, and nothing else.
    pub(crate) fn of(notes: Vec<PlayedNote>, warnings: Vec<Warning>) -> Self {
        Self {
            name: String::new(),
            notes,
            percussion: Vec::new(),
            warnings,
            #[cfg(feature = "audio")]
            recording: None,
        }
    }

    /// The sound, if the take is a recording.
    #[cfg(feature = "audio")]
    pub(crate) fn sound(&self) -> Option<&Sound> {
        self.recording.as_ref().map(|file| &file.sound)
    }

    /// The notes that will be graded, by time and then pitch. A recording has none, as its notes are
    /// only heard against a piece: they are in the report.
    pub fn notes(&self) -> &[PlayedNote] {
        &self.notes
    }

    /// What was repaired, merged or set aside in reading it.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
