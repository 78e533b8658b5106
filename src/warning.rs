//! Things that did not stop the grading but may have changed it.

use serde::{Deserialize, Serialize};

use crate::text::{counted, printable};

/// Something that was repaired, merged, set aside or assumed.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Warning {
    /// The kind of warning, for programs.
    pub code: WarningCode,
    /// What happened and what to do about it, for people. The wording may change.
    pub message: String,
}

/// The kinds of warning.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum WarningCode {
    /// The file ends too soon and was read as far as it goes.
    Truncated,
    /// Part of the file could not be read as it stood, so notes may be lost or misplaced.
    Damaged,
    /// The file holds several pieces or patterns.
    SeveralSequences,
    /// The score's repeat signs do not add up, and were read in the likeliest way.
    UnclearRepeats,
    /// Notes that were recorded twice, by layered voices or MIDI echo, were merged.
    DoubledNotes,
    /// Drums or a metronome beside the music were set aside.
    DrumsSetAside,

    /// The recording is so overloaded that its notes are hard to trust.
    Clipped,
    /// The recording has so much noise that soft notes may be lost.
    Noisy,
    /// Other music sounds beside the take, or the take seems to be an ensemble.
    OtherMusic,
    /// The recording seems to hold an instrument that is not listened to well, such as a guitar.
    OtherInstrument,
    /// The sound leaves many notes doubtful.
    ManyDoubtful,
    /// The score has several parts, and only the one that was heard is graded.
    PartChosen,

    /// The take is in another octave or key and was graded shifted.
    Transposed,
    /// The take does not look like the piece.
    WrongPiece,
}

impl Warning {
    pub(crate) fn new(code: WarningCode, message: impl AsRef<str>) -> Self {
        Self { code, message: printable(message.as_ref()) }
    }

    pub(crate) fn drums_set_aside(notes: usize) -> Self {
        let message =
            format!("set aside {} of drums or a metronome; ask for them with --part", counted(notes, "note"));
        Self::new(WarningCode::DrumsSetAside, message)
    }

    /// A report mixes the warnings of two files, so each says which it is about.
    pub(crate) fn in_file(&self, name: &str) -> Self {
        if name.is_empty() { self.clone() } else { Self::new(self.code, format!("{name}: {}", self.message)) }
    }
}
