//! Things that did not stop the grading but may have changed it.

use serde::{Deserialize, Serialize};

use super::text::printable;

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
// A program may have cast these to numbers, so a new one goes at the end.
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
    /// The take is in another octave or key and was graded shifted.
    Transposed,
    /// The take does not look like the piece.
    WrongPiece,

    /// Channels of the take that do not fit the piece, such as an automatic accompaniment, were set aside.
    ChannelsSetAside,
    /// Other instruments of the reference, of which the take has nothing, were set aside.
    PartsSetAside,
    /// Notes too faint to hear, or beyond any keyboard, were set aside.
    GhostNotes,
    /// Notes beyond the ends of a short keyboard were not owed.
    ShortKeyboard,
    /// The missed notes go with quiet playing, so the keyboard may not have registered them.
    SoftNotesMissed,
    /// The score has dynamics, and the keyboard sends one velocity for every key.
    FixedVelocity,
    /// What was played after the end of the piece was set aside.
    PlayedOn,
    /// The reference does not say which hand plays what, so that was guessed.
    HandsGuessed,
    /// One hand is in the wrong octave throughout.
    WrongOctave,
    /// The reference looks like a take, and the take like a reference.
    FilesSwapped,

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

    /// A zip does not say how its names are written, so a student's name may be garbled.
    GuessedName,
}

impl Warning {
    pub(crate) fn new(code: WarningCode, message: impl AsRef<str>) -> Self {
        Self { code, message: printable(message.as_ref()) }
    }

    pub(crate) fn hands_guessed() -> Self {
        let message = "it does not say which hand plays what, so that was guessed from the notes; \
            to be sure, use a MusicXML score, or MIDI with a track named for each hand";
        Self::new(WarningCode::HandsGuessed, message)
    }

    /// A report mixes the warnings of two files, so each says which it is about.
    pub(crate) fn in_file(&self, name: &str) -> Self {
        if name.is_empty() { self.clone() } else { Self::new(self.code, format!("{name}: {}", self.message)) }
    }
}
