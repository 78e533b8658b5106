//! What was played.

use super::instrument::Instrument;
use super::keyboard::Keyboard;
use super::played::PlayedNote;
use crate::base::Warning;
#[cfg(feature = "audio")]
use crate::sound::{Sound, file::SoundFile};

/// A take: the notes that someone played, in seconds, or a recording of them.
#[derive(Debug, Clone)]
pub struct Performance {
    /// The file's name as given, printable; empty for notes held in memory.
    pub(crate) name: String,
    /// The music, doubles merged, by time and then pitch. Empty only for a recording.
    pub(crate) notes: Vec<PlayedNote>,
    /// Everything that a MIDI file holds, of which `notes` is the likeliest choice.
    pub(crate) keyboard: Option<Keyboard>,
    /// What the notes were heard as, if they come from a recording.
    pub(crate) heard_as: Option<Instrument>,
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
            keyboard: None,
            heard_as: None,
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

    /// The notes by time and then pitch, without drums and doubles. Grading may set aside more, such
    /// as a keyboard's accompaniment. A recording has none, as its notes are only heard against a
    /// piece: they are in the report.
    pub fn notes(&self) -> &[PlayedNote] {
        &self.notes
    }

    /// What was repaired, merged or set aside in reading it.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
