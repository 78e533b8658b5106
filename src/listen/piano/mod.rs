//! A piano: a small network finds the likely strokes, and the piece says where to look again.

mod candidates;
mod due;
mod features;
mod matrix;
mod network;
mod pitch;
mod second_look;
mod timbre;

pub(super) use candidates::{Candidates, Scanner};
pub(super) use timbre::Timbre;

use super::heard::{Heard, HeardNote};
use crate::align::Aligner;
use crate::music::Instrument;

/// A recording with no sure stroke that sounds for longer than this has no piano in it.
const CLICK_SECONDS: f64 = 0.09;

impl Candidates {
    /// The notes that are likelier than not, by time.
    #[cfg(feature = "app")]
    pub(super) fn likely(&self) -> Vec<crate::music::PlayedNote> {
        self.all.iter().filter(|candidate| candidate.odds > 0.0).map(|candidate| candidate.note).collect()
    }

    pub(super) fn hear(&self, aligner: &Aligner) -> Heard {
        let has_notes = self.all.iter().any(|candidate| {
            candidate.odds > second_look::CERTAIN && candidate.note.duration.0 > CLICK_SECONDS
        });
        let notes = if has_notes { second_look::settle(&self.all, aligner) } else { Vec::new() };
        let notes = notes.into_iter().map(HeardNote::of);
        Heard::new(Instrument::Piano, self.tuning.offset, notes.collect())
    }
}
