//! A piece's notation, from its MusicXML or notated from its MIDI, with each head's place in the piece.

use crate::grade::Report;
use crate::music::notation::Score;
use crate::music::{Original, Reference};
use crate::notate::notate;
use crate::read::{is_midi, notation};

/// More heads than this would make a page that no phone can show.
const MAX_HEADS: usize = 60_000;

pub(crate) struct Sheet {
    pub(super) score: Score,
    /// The MusicXML that it was read from.
    pub text: String,
    /// By head: where its note starts in the reference, in quarters.
    pub(super) onsets: Vec<f64>,
}

impl Sheet {
    /// The error says, as a sentence, why there is no notation.
    pub fn of_report(report: &Report) -> Result<Self, String> {
        Self::of_original(report.notation.as_ref().ok_or("This report does not hold the piece's notation.")?)
    }

    #[cfg(feature = "serve")]
    pub fn of_reference(reference: &Reference) -> Result<Self, String> {
        match &reference.original {
            Some(original) if !is_midi(original.bytes()) => Self::of_original(original),
            _ => Self::notated(reference),
        }
    }

    pub fn of_original(original: &Original) -> Result<Self, String> {
        let bytes = original.bytes();
        if is_midi(bytes) {
            return Self::notated(&Reference::from_bytes("", bytes).map_err(unreadable)?);
        }
        Self::of_text(notation::text_of(bytes).map_err(unreadable)?)
    }

    fn of_text(text: String) -> Result<Self, String> {
        let score = notation::read(&text).map_err(unreadable)?;
        if score.heads.len() > MAX_HEADS || score.staves.is_empty() {
            return Err(too_long());
        }
        let onset = |event: Option<usize>| event.map_or(0.0, |event| score.quarters(score.events[event].at));
        Ok(Self { onsets: score.heads.iter().map(|head| onset(head.event)).collect(), score, text })
    }

    fn notated(reference: &Reference) -> Result<Self, String> {
        if reference.notes.len() > MAX_HEADS {
            return Err(too_long());
        }
        let notated = notate(reference).ok_or(
            "The piece's MIDI file was played freely, with no beat to write it out by. For notation, use a MusicXML \
             file, or MIDI that was played to a click.",
        )?;
        let mut sheet = Self::of_text(notated.xml)?;
        for (measure, start) in sheet.score.measures.iter_mut().zip(notated.bar_starts) {
            measure.start = start.0;
        }
        for ((head, onset), source) in
            sheet.score.heads.iter_mut().zip(&mut sheet.onsets).zip(notated.sources)
        {
            let note = &reference.notes[source];
            (head.key, *onset) = (Some(note.pitch.number()), note.onset.0);
        }
        Ok(sheet)
    }
}

fn unreadable(error: crate::error::Error) -> String {
    format!("The piece cannot be engraved: {error}.")
}

fn too_long() -> String {
    format!("The piece has more than {MAX_HEADS} notes, which is too many to engrave.")
}
