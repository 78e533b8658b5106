//! Things that did not stop the grading but may have changed it.

use serde::{Deserialize, Serialize};

use super::remedy::Remedy;
use super::text::printable;

/// Something that was repaired, merged, set aside or assumed.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Warning {
    /// The kind of warning, for programs.
    pub code: WarningCode,
    /// What happened and what to do about it, for people at a terminal. The wording may change.
    pub message: String,
    /// The file that it is about.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) file: Option<String>,
    /// The message without the file and the remedy. Older reports have none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) cause: Option<String>,
    /// What can be done, where that depends on the front end.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) remedy: Option<Remedy>,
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
    /// `cause` may end with advice that holds anywhere.
    pub(crate) fn new(code: WarningCode, cause: impl AsRef<str>) -> Self {
        let cause = printable(cause.as_ref());
        Self { code, message: cause.clone(), file: None, cause: Some(cause), remedy: None }
    }

    pub(crate) fn with_remedy(code: WarningCode, cause: impl AsRef<str>, remedy: Remedy) -> Self {
        Self { remedy: Some(remedy), ..Self::new(code, cause) }.in_file("")
    }

    /// Its file, its cause and the remedy as `word` has it. `None` for one of an older report.
    pub(crate) fn worded(&self, word: impl Fn(&Remedy) -> Option<String>) -> Option<String> {
        let file = self.file.as_ref().map(|file| format!("{file}: ")).unwrap_or_default();
        let remedy =
            self.remedy.as_ref().and_then(word).map(|words| format!("; {words}")).unwrap_or_default();
        Some(format!("{file}{}{remedy}", self.cause.as_ref()?))
    }

    pub(crate) fn hands_guessed() -> Self {
        let message = "it does not say which hand plays what, so that was guessed from the notes; \
            to be sure, use a MusicXML score, or MIDI with a track named for each hand";
        Self::new(WarningCode::HandsGuessed, message)
    }

    /// A report mixes the warnings of two files, so each says which it is about. An empty name says none.
    pub(crate) fn in_file(&self, name: &str) -> Self {
        let named = Self { file: (!name.is_empty()).then(|| printable(name)), ..self.clone() };
        let message = named.worded(|remedy| Some(remedy.for_terminal()));
        Self { message: message.unwrap_or(named.message), ..named }
    }
}
