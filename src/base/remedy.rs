//! What can be done about an error or a warning, where that depends on the front end.
//!
//! Advice that holds anywhere, such as to record in a quieter room, is plain text instead.

use serde::{Deserialize, Serialize};

/// What the user can do, for a front end to put in its own words.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(tag = "action", rename_all = "kebab-case")]
pub(crate) enum Remedy {
    /// Assign bars within these.
    ChooseBars { first: u32, last: u32 },
    /// Assign one of so many movements.
    ChooseMovement { count: u32 },
    /// Assign a part that the piece has.
    ChooseListedPart,
    /// Assign another part than the one that was found.
    ChooseOtherPart,
    /// Assign other bars or another part, as these have no notes.
    ChooseOtherBarsOrPart,
    /// Assign other bars, or allow other repeats.
    ChooseOtherBarsOrRepeats,
    /// Set the tempo as a number.
    GiveTempo,
    /// Assign the reference's drums.
    AssignDrums,
    /// Assign every part.
    AssignAllParts,
    /// Have nothing of the take set aside.
    KeepAll,
    /// Have these MIDI channels of the take graded.
    KeepChannels { channels: Vec<u8> },
    /// Allow no transposition.
    ForbidTransposition,
    /// Have the recording heard as a piano.
    HearAsPiano,
    /// Give one file of the folder, or grade it all as a class.
    GradeFolderAsClass,
    /// Unpack the zip, or grade it as a class.
    GradeZipAsClass,
    /// Give a score as the piece, and this recording as its take.
    UseAsTake,
    /// Give this score as the piece, and playing as its take.
    UseAsPiece,
    /// Turn printed music into MusicXML.
    ScanScore,
    /// Save the take or the score in a format that can be read.
    SaveInKnownFormat,
    /// Update the program, or keep the history elsewhere.
    UpdateProgram,
    /// Restore the history, or keep it elsewhere.
    RestoreHistory,
}

impl Remedy {
    /// With the program's flags. A library's errors and a JSON `message` have these words too.
    pub fn for_terminal(&self) -> String {
        let words = match self {
            Self::ChooseBars { first, last } => return format!("choose --bars from {first} to {last}"),
            Self::ChooseMovement { count: 1 } => "leave out --movement",
            Self::ChooseMovement { count } => return format!("choose --movement from 1 to {count}"),
            Self::ChooseListedPart => "give --part one of these names or numbers",
            Self::ChooseOtherPart => "choose another with --part",
            Self::ChooseOtherBarsOrPart => "choose other --bars, or another --part",
            Self::ChooseOtherBarsOrRepeats => "choose other --bars or --repeats, or check the signs",
            Self::GiveTempo => "give --tempo a number of quarter notes a minute",
            Self::AssignDrums => "ask for them with --part",
            Self::AssignAllParts => "ask for everything with --part all",
            Self::KeepAll => "count them with --keep all",
            Self::KeepChannels { channels } => {
                let channels: Vec<String> = channels.iter().map(u8::to_string).collect();
                return format!("grade them with --keep {}", channels.join(","));
            }
            Self::ForbidTransposition => "use --transpose 0 to insist on the written key",
            Self::HearAsPiano => "for a piano, use --instrument piano",
            Self::GradeFolderAsClass => "name one file, or grade a whole folder with `notegrade batch`",
            Self::GradeZipAsClass => {
                "unpack it, or if it holds takes, run `notegrade batch PIECE ZIP`, with the piece first"
            }
            Self::UseAsTake => "give the piece first, as a MusicXML or MIDI file, and the recording after it",
            Self::UseAsPiece => {
                "a score goes first, as the reference, and the take must be MIDI, audio or video"
            }
            Self::ScanScore => {
                "a take must be MIDI, audio or video, and a printed score can be scanned into a notation \
                 program and exported as MusicXML"
            }
            Self::SaveInKnownFormat => {
                "save a take as MIDI, M4A, MP3, WAV or MP4, or export a score as MusicXML"
            }
            Self::UpdateProgram => "update notegrade, or choose another folder with --data",
            Self::RestoreHistory => "restore it from a backup, or choose another folder with --data",
        };
        words.to_owned()
    }
}
