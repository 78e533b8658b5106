//! A played note as far as alignment cares, which is its note-on: a key and a time.

use std::ops::RangeInclusive;

use crate::music::{Pitch, PlayedNote, Seconds};

/// Notes on either side among which a note's companions are sought. Others may sound in between.
const COMPANIONS: usize = 6;

/// The most seconds from one note of a trill to the next.
const TRILL_STEP: f64 = 0.15;

/// A finger that catches the next key too does so within so many seconds.
const BRUSH_TIME: f64 = 0.06;

/// What a note's neighbours suggest that it is, should it turn out not to be in the piece.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Gesture {
    Plain,
    /// Struck together with a key next to it.
    Brush,
    /// One of two neighbouring keys in quick alternation.
    Trill,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct NoteOn {
    /// With any transposition undone. `None` if that takes it off the keyboard.
    pub key: Option<Pitch>,
    pub time: Seconds,
    pub(super) gesture: Gesture,
}

impl NoteOn {
    pub fn all(played: &[PlayedNote]) -> Vec<Self> {
        let note_on = |(index, note): (usize, &PlayedNote)| Self {
            key: Some(note.aim.unwrap_or(note.pitch)),
            time: note.time,
            gesture: gesture(played, index),
        };
        played.iter().enumerate().map(note_on).collect()
    }

    pub fn lowered(self, semitones: i32) -> Self {
        Self { key: self.key.and_then(|key| key.shifted(-semitones)), ..self }
    }
}

fn gesture(played: &[PlayedNote], index: usize) -> Gesture {
    let note = &played[index];
    let before = || played[..index].iter().rev().take(COMPANIONS);
    let after = || played[index + 1..].iter().take(COMPANIONS);
    fn has<'a>(
        note: &PlayedNote,
        others: impl Iterator<Item = &'a PlayedNote>,
        seconds: f64,
        steps: RangeInclusive<u8>,
    ) -> bool {
        others
            .take_while(|other| (other.time - note.time).0.abs() < seconds)
            .any(|other| steps.contains(&other.pitch.number().abs_diff(note.pitch.number())))
    }
    if has(note, before(), TRILL_STEP, 1..=2) && has(note, before(), 2.0 * TRILL_STEP, 0..=0) {
        Gesture::Trill
    } else if has(note, before(), BRUSH_TIME, 1..=2) || has(note, after(), BRUSH_TIME, 1..=2) {
        Gesture::Brush
    } else {
        Gesture::Plain
    }
}
