//! A piano: a small network finds the likely strokes, and the piece says where to look again.

mod features;
mod matrix;
mod network;
mod second_look;
mod strokes;

pub(super) use strokes::{Scanner, Strokes, Timbre};

use super::heard::{Heard, HeardNote};
use crate::align::Aligner;
use crate::music::{Instrument, PlayedNote};

impl Strokes {
    /// The notes that are likelier than not, by time.
    pub(super) fn likely(&self) -> Vec<PlayedNote> {
        self.all.iter().filter(|stroke| stroke.odds > 0.0).map(|stroke| stroke.note).collect()
    }

    pub(super) fn hear(&self, aligner: &Aligner) -> Heard {
        let notes = second_look::settle(&self.all, aligner).into_iter();
        let notes = notes.map(|note| HeardNote { note, pitch: None, is_excused: false });
        Heard::new(Instrument::Piano, self.tuning.offset, notes.collect())
    }
}
