//! Music from notes that a program holds, with no file.

use super::doubles;
use super::limits::MAX_POSITION;
use crate::base::{Error, ErrorKind};
use crate::music::limits::{MAX_NOTES, too_many_notes};
use crate::music::{
    LooseNote, Metre, Part, Performance, Pitch, PlayedNote, Quarters, Reference, Signatures, TempoMap,
};

/// One note of a piece, for [`Reference::from_notes`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct WrittenNote {
    /// The key.
    pub pitch: Pitch,
    /// Where it starts, from the beginning of bar 1.
    pub onset: Quarters,
    /// How long it lasts.
    pub duration: Quarters,
    /// Its hand or instrument, counted from 1, for [`Options::parts`](crate::Options::parts).
    /// Where there are just parts 1 and 2, the lower in pitch is also `left`, and the other `right`.
    pub part: u8,
}

impl WrittenNote {
    /// A note of part 1.
    pub fn new(pitch: Pitch, onset: Quarters, duration: Quarters) -> Self {
        Self { pitch, onset, duration, part: 1 }
    }
}

fn impossible(index: usize, what: &str, next_step: &str) -> Error {
    Error::new(ErrorKind::Invalid, format!("the note at index {index} has an impossible {what}"), next_step)
}

/// Refuses too few or too many notes, and a time that is negative, endless or not a number.
fn check(mut times: impl ExactSizeIterator<Item = [f64; 2]>) -> Result<(), Error> {
    match times.len() {
        0 => {
            return Err(Error::new(ErrorKind::NoNotes, "there are no notes", "give at least one"));
        }
        count if count > MAX_NOTES => return Err(too_many_notes()),
        _ => {}
    }
    match times.position(|times| !times.iter().all(|time| (0.0..=MAX_POSITION).contains(time))) {
        Some(index) => {
            Err(impossible(index, "start or duration", &format!("give numbers from 0 to {MAX_POSITION:e}")))
        }
        None => Ok(()),
    }
}

impl Reference {
    /// A piece from its notes, in any order, and its time signature, such as `(3, 4)`.
    ///
    /// # Errors
    /// If there are no notes or too many, or if a time, a part or the signature is impossible.
    pub fn from_notes(
        notes: impl IntoIterator<Item = WrittenNote>,
        (beats, beat_type): (u8, u8),
    ) -> Result<Self, Error> {
        let notes: Vec<_> = notes.into_iter().take(MAX_NOTES + 1).collect();
        check(notes.iter().map(|note| [note.onset.0, note.duration.0]))?;
        if beats == 0 || beat_type == 0 {
            return Err(Error::new(
                ErrorKind::Invalid,
                "the time signature has a zero",
                "give one such as (3, 4)",
            ));
        }
        if let Some(index) = notes.iter().position(|note| note.part == 0) {
            return Err(impossible(index, "part", "count the parts from 1"));
        }
        let last_part = notes.iter().map(|note| note.part).max().unwrap_or(1);
        let mut parts: Vec<_> = (1..=last_part)
            .map(|number| Part { name: format!("Part {number}"), ..Part::default() })
            .collect();
        let loose = notes.iter().map(|&WrittenNote { pitch, onset, duration, part }| {
            let part = usize::from(part - 1);
            parts[part].notes += 1;
            LooseNote { pitch, onset, duration, part }
        });
        let metre = Metre { beats: beats.into(), beat_type: beat_type.into() };
        let signatures = Signatures { metres: vec![(Quarters(0.0), metre)], keys: Vec::new() };
        Ok(Self::barred(loose.collect(), parts, signatures, TempoMap::new(Vec::new())))
    }
}

impl Performance {
    /// A take from its notes, in any order. Doubles are merged as in a file.
    ///
    /// # Errors
    /// If there are no notes or too many, or if a time or a velocity is impossible.
    pub fn from_notes(notes: impl IntoIterator<Item = PlayedNote>) -> Result<Self, Error> {
        let notes: Vec<_> = notes.into_iter().take(MAX_NOTES + 1).collect();
        check(notes.iter().map(|note| [note.time.0, note.duration.0]))?;
        if let Some(index) = notes.iter().position(|note| !(1..=127).contains(&note.velocity)) {
            return Err(impossible(index, "velocity", "give one from 1 to 127"));
        }
        Ok(doubles::merged_take(notes))
    }
}
