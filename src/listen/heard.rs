//! What listening finds.

use crate::base::Warning;
use crate::music::{Instrument, PlayedNote, Reference};

/// A recording as notes.
pub(crate) struct Heard {
    pub instrument: Instrument,
    /// Semitones above A = 440 Hz, from -0.5 to 0.5.
    pub tuning: f32,
    /// By time.
    pub notes: Vec<HeardNote>,
    /// Semitones above the reference, where listening has settled that.
    pub transposition: Option<i8>,
    /// What was played from, where that is not all of the reference.
    pub part: Option<PlayedPart>,
    pub warnings: Vec<Warning>,
}

#[derive(Clone)]
pub(crate) struct HeardNote {
    pub note: PlayedNote,
    /// `None` for a piano, and where the pitch could not be measured.
    pub pitch: Option<FinePitch>,
    /// It is left out, should it prove to be an extra note: it is a fumble between two attempts, or
    /// comes before or after the piece.
    pub is_excused: bool,
}

/// A note's exact pitch, in semitones from its key at A = 440 Hz.
#[derive(Clone)]
pub(crate) struct FinePitch {
    pub centre: f32,
    /// Where the key lies in the take's own tuning at that moment.
    pub in_tune: f32,
    /// At even steps from the note's start to its end.
    pub curve: Vec<f32>,
}

pub(crate) struct PlayedPart {
    /// With the other parts' notes taken out.
    pub reference: Reference,
    /// As `--part` would name it.
    pub names: Vec<String>,
}

impl Heard {
    pub(super) fn new(instrument: Instrument, tuning: f32, notes: Vec<HeardNote>) -> Self {
        Self { instrument, tuning, notes, transposition: None, part: None, warnings: Vec::new() }
    }
}

impl HeardNote {
    pub(super) fn of(note: PlayedNote) -> Self {
        Self { note, pitch: None, is_excused: false }
    }
}
