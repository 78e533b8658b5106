//! What the app offers to choose from in a piece.

use serde::Serialize;

use crate::music::{Hand, Reference};

#[derive(Serialize)]
pub(super) struct Outline {
    /// The printed numbers of the first and the last bar.
    bars: [u32; 2],
    parts: Vec<Choice>,
    /// Quarters a minute at the first note.
    tempo: f64,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Choice {
    /// As `--part` takes it.
    part: String,
    name: String,
    is_hand: bool,
}

/// The hands, and each other part. There are none where there is nothing to choose between.
fn choices(reference: &Reference) -> Vec<Choice> {
    let parts = || reference.parts.iter().zip(1..).filter(|(part, _)| !part.percussion && part.notes > 0);
    let has = |hand: Hand| parts().any(|(part, _)| part.has_both_hands || part.hand == Some(hand));
    let hands =
        [(Hand::Right, "Right hand"), (Hand::Left, "Left hand")].into_iter().filter(|hand| has(hand.0));
    let hands = hands.map(|(hand, name)| Choice {
        part: hand.name().to_owned(),
        name: name.to_owned(),
        is_hand: true,
    });
    let others =
        parts().filter(|(part, _)| part.hand.is_none() && !(part.has_both_hands && parts().count() == 1));
    let others = others.map(|(part, number): (_, usize)| Choice {
        part: number.to_string(),
        name: part.name.clone(),
        is_hand: false,
    });
    Some(hands.chain(others).collect::<Vec<_>>()).filter(|choices| choices.len() > 1).unwrap_or_default()
}

impl Outline {
    pub fn of(reference: &Reference) -> Self {
        let numbers = || reference.bars.iter().map(|bar| bar.number);
        let first_note = reference.notes.first().map(|note| note.onset).unwrap_or_default();
        Self {
            bars: [numbers().min().unwrap_or(1), numbers().max().unwrap_or(1)],
            parts: choices(reference),
            tempo: reference.tempo.tempo_at(first_note),
            warnings: reference.warnings.iter().map(|warning| warning.message.clone()).collect(),
        }
    }
}
