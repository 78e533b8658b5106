//! What the app offers to choose from in a piece.

use serde::Serialize;

use crate::music::{Hand, Movement, Part, Reference};
use crate::render::remedies;

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Outline {
    /// The printed numbers of the first and the last bar.
    bars: [u32; 2],
    /// Empty where the bars' numbers never start again.
    movements: Vec<Movement>,
    parts: Vec<PartChoice>,
    /// Quarters a minute at the first note.
    tempo: f64,
    is_tempo_written: bool,
    warnings: Vec<String>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct PartChoice {
    /// As `--part` takes it.
    part: String,
    name: String,
    is_hand: bool,
}

/// Whether a part ever starts two notes together, as one with two hands in it does.
fn has_chords(reference: &Reference, part: usize) -> bool {
    const TOGETHER: f64 = 0.05;
    let onsets = || reference.notes.iter().filter(|note| note.part == part).map(|note| note.onset.0);
    onsets().zip(onsets().skip(1)).any(|(onset, next)| next - onset < TOGETHER)
}

/// The hands, and each other part. There are none where there is nothing to choose between.
fn choices(reference: &Reference) -> Vec<PartChoice> {
    let parts = reference.parts.iter().enumerate().filter(|(_, part)| !part.percussion && part.notes > 0);
    let is_both = |(index, part): &(usize, &Part)| part.has_both_hands && has_chords(reference, *index);
    let (of_hands, others): (Vec<_>, Vec<_>) = parts.partition(|part| part.1.hand.is_some() || is_both(part));
    let hands = [(Hand::Right, "Right hand"), (Hand::Left, "Left hand")].into_iter();
    let hands = hands
        .filter(|(hand, _)| of_hands.iter().any(|(_, part)| part.hand.is_none_or(|own| own == *hand)))
        .map(|(hand, name)| PartChoice {
            part: hand.name().to_owned(),
            name: name.to_owned(),
            is_hand: true,
        });
    let others = others.into_iter().map(|(index, part)| PartChoice {
        part: (index + 1).to_string(),
        name: part.name.clone(),
        is_hand: false,
    });
    let choices: Vec<PartChoice> = hands.chain(others).collect();
    if choices.len() > 1 { choices } else { Vec::new() }
}

impl Outline {
    pub(super) fn of(reference: &Reference) -> Self {
        let numbers = || reference.bars.iter().map(|bar| bar.number);
        let first_note = reference.notes.first().map(|note| note.onset).unwrap_or_default();
        Self {
            bars: [numbers().min().unwrap_or(1), numbers().max().unwrap_or(1)],
            movements: Movement::all(&reference.bars),
            is_tempo_written: reference.tempo.written,
            parts: choices(reference),
            tempo: reference.tempo.tempo_at(first_note),
            warnings: reference.warnings.iter().map(remedies::warning).collect(),
        }
    }
}
