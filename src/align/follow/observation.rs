//! A played note as the model observes it.

use crate::align::model::{BRUSH, EXTRA, TRILL};
use crate::align::note_on::{Gesture, NoteOn};
use crate::music::{PitchSet, Seconds};

/// A played note, with what its neighbours say about it.
pub(super) struct Observation {
    /// Empty if a transposition takes it off the keyboard.
    pub key: PitchSet,
    pub time: Seconds,
    /// Seconds since the note before.
    pub silence: f32,
    /// What it costs as an extra note.
    pub extra: f32,
}

impl Observation {
    pub fn new(note_ons: &[NoteOn], index: usize) -> Self {
        let note_on = note_ons[index];
        let extra = match note_on.gesture {
            Gesture::Plain => EXTRA,
            Gesture::Brush => BRUSH,
            Gesture::Trill => TRILL,
        };
        let silence =
            index.checked_sub(1).map_or(0.0, |before| (note_on.time - note_ons[before].time).0 as f32);
        Self { key: note_on.key.map_or(PitchSet::EMPTY, PitchSet::of), time: note_on.time, silence, extra }
    }
}
