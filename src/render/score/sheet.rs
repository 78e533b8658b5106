//! A piece's notation, from its MusicXML or notated from its MIDI, and the head of each of its notes.

use std::collections::HashMap;
use std::ops::Range;

use crate::grade::Report;
use crate::music::limits::too_large;
use crate::music::notation::directions::MarkKind;
use crate::music::notation::events::HeadId;
use crate::music::notation::signs::SignKind;
use crate::music::notation::written::Tone;
use crate::music::notation::{Measure, Score};
use crate::music::{Original, Reference, ScoreNote, playback};
use crate::notate::notate;
use crate::read::is_midi;
use crate::read::musicxml::{self, Sourced};

/// More heads than this would make a page that no phone can show.
const MAX_HEADS: usize = 60_000;
/// Bars times staves: several symphonies.
const MAX_CELLS: usize = 200_000;

pub(crate) struct Sheet {
    pub(super) score: Score,
    /// The MusicXML that it was read from.
    pub text: String,
    /// By head: the bytes of its `<note>` in the text, if it has one.
    pub sources: Vec<Range<usize>>,
    /// What is to be played.
    pub(super) reference: Reference,
    /// By note of the reference: the head on which it is struck.
    pub(super) head_of: Vec<Option<HeadId>>,
    /// By head: where its note starts in the reference, in quarters.
    pub(super) onsets: Vec<f64>,
}

impl Sheet {
    /// The error says, as a sentence, why there is no notation.
    pub fn of_report(report: &Report) -> Result<Self, String> {
        Self::of_original(report.notation.as_ref().ok_or("This report does not hold the piece's notation.")?)
    }

    #[cfg(feature = "app")]
    pub fn of_reference(reference: &Reference) -> Result<Self, String> {
        match &reference.original {
            Some(original) if !is_midi(original.bytes()) => Self::of_original(original),
            _ => Self::notated(reference.clone()),
        }
    }

    pub fn of_original(original: &Original) -> Result<Self, String> {
        let bytes = original.bytes();
        if is_midi(bytes) {
            return Self::notated(Reference::from_bytes("", bytes).map_err(unreadable)?);
        }
        let text = musicxml::text_of(bytes).map_err(unreadable)?;
        let Sourced { score, sources } = engravable(&text)?;
        let reference = playback::reference(&score).map_err(unreadable)?;
        let mut head_by_id = vec![None; score.heads.len()];
        score.heads.iter().enumerate().for_each(|(index, head)| head_by_id[head.id.0 as usize] = Some(index));
        let head_of = reference.notes.iter().map(|note| head_by_id[note.id.0 as usize]).collect();
        let onset = |event: Option<usize>| event.map_or(0.0, |event| score.quarters(score.events[event].at));
        let onsets = score.heads.iter().map(|head| onset(head.event)).collect();
        Ok(Self { score, text, sources, reference, head_of, onsets })
    }

    fn notated(reference: Reference) -> Result<Self, String> {
        if reference.notes.len() > MAX_HEADS {
            return Err(too_long());
        }
        let notated = notate(&reference).ok_or(
            "The piece's MIDI file was played freely, with no beat to write it out by. For notation, use a MusicXML \
             file, or MIDI that was played to a click.",
        )?;
        let Sourced { mut score, sources } = engravable(&notated.xml)?;
        for (measure, start) in score.measures.iter_mut().zip(notated.bar_starts) {
            measure.start = start.0;
        }
        let (mut head_of, mut onsets) = (vec![None; reference.notes.len()], vec![0.0; score.heads.len()]);
        for (index, (head, source)) in score.heads.iter_mut().zip(notated.sources).enumerate() {
            let note = &reference.notes[source];
            (head.tone, onsets[index]) =
                (Some(Tone { pitch: note.pitch, spelling: note.spelling }), note.onset.0);
            head_of[source].get_or_insert(index);
        }
        // A key that a staff has twice at once is written once.
        let stroke = |note: &ScoreNote| (note.pitch, note.onset.0.to_bits());
        let written =
            reference.notes.iter().zip(&head_of).filter_map(|(note, head)| Some((stroke(note), (*head)?)));
        let written: HashMap<_, HeadId> = written.collect();
        for (note, head) in reference.notes.iter().zip(&mut head_of) {
            *head = head.or_else(|| written.get(&stroke(note)).copied());
        }
        Ok(Self { score, text: notated.xml, sources, reference, head_of, onsets })
    }
}

fn engravable(text: &str) -> Result<Sourced, String> {
    let Sourced { score, sources } = musicxml::read_score(text).map_err(unreadable)?;
    if score.measures.len().saturating_mul(score.staves.len()) > MAX_CELLS {
        return Err(unreadable(too_large("it has too many bars and staves to engrave")));
    }
    if score.heads.len() > MAX_HEADS || score.staves.is_empty() {
        return Err(too_long());
    }
    if is_too_dense(&score) {
        return Err("The piece has more notes or signs in one place than a page can hold.".to_owned());
    }
    Ok(Sourced { score, sources })
}

/// Setting things clear of each other takes time by the square of their number, so no real score is near these.
fn is_too_dense(score: &Score) -> bool {
    const MAX_AT_ONCE: usize = 100;
    const MAX_IN_BAR: usize = 5_000;
    let is_crowded = |(index, measure): (usize, &Measure)| {
        let mut at_once: HashMap<_, usize> = HashMap::new();
        for event in measure.events.iter().map(|&id| &score.events[id]) {
            *at_once.entry((event.staff, event.rank())).or_default() += event.heads.len().max(1);
        }
        let printed = measure.directions.iter().flat_map(|it| it.printed_marks()).count();
        at_once.values().any(|&count| count > MAX_AT_ONCE)
            || measure.events.len() + 10 * (printed + score.clefs_inside(index).count()) > MAX_IN_BAR
    };
    let signs = score.events.iter().flat_map(|event| event.printed_signs());
    let link_ends = signs.filter(|sign| matches!(sign.kind, SignKind::LinkEnd { .. })).count();
    let marks =
        score.measures.iter().flat_map(|measure| &measure.directions).flat_map(|it| it.printed_marks());
    let span_ends = marks.filter(|mark| matches!(mark, MarkKind::SpanEnd { .. })).count();
    link_ends / 2 + 2 * span_ends > MAX_HEADS || score.measures.iter().enumerate().any(is_crowded)
}

fn unreadable(error: crate::base::Error) -> String {
    format!("The piece cannot be engraved: {error}.")
}

fn too_long() -> String {
    format!("The piece has more than {MAX_HEADS} notes, which is too many to engrave.")
}
