//! Which hands or parts a take was of.

use crate::grade::Report;
use crate::music::{Hand, Reference};

#[derive(Debug, PartialEq)]
enum Played {
    Hand(Hand),
    Part(String),
    AllBut(String),
}

/// Empty if all was played. A hand is the same whether it was chosen beforehand or found to have been
/// played alone.
#[derive(PartialEq)]
pub(super) struct PartsPlayed(Vec<Played>);

/// A report refers to the piece's parts by their names, and the piece knows whose hand each is.
fn hand_of_part(piece: &Reference, name: &str) -> Option<Hand> {
    piece.parts.iter().find_map(|part| match part.has_both_hands {
        true => Hand::BOTH.into_iter().find(|hand| hand.of_part(&part.name) == name),
        false => part.hand.filter(|_| part.name == name),
    })
}

impl PartsPlayed {
    pub fn of(piece: &Reference, report: &Report) -> Self {
        let chosen = report
            .assigned_parts
            .iter()
            .map(|name| hand_of_part(piece, name).map_or_else(|| Played::Part(name.clone()), Played::Hand));
        let left_out = report.unplayed.iter().filter(|passage| passage.throughout);
        let left_out = left_out.filter_map(|passage| passage.part.as_ref()).map(|name| {
            let hand = Hand::BOTH.into_iter().find(|hand| hand.in_words() == name);
            hand.map_or_else(|| Played::AllBut(name.clone()), |hand| Played::Hand(hand.other()))
        });
        let mut played: Vec<Played> = chosen.chain(left_out).collect();
        played.dedup();
        if matches!(played[..], [Played::Hand(_), Played::Hand(_)]) {
            played.clear();
        }
        Self(played)
    }

    pub fn is_all(&self) -> bool {
        self.0.is_empty()
    }

    /// The hand, if it played alone.
    pub fn hand(&self) -> Option<Hand> {
        match self.0[..] {
            [Played::Hand(hand)] => Some(hand),
            _ => None,
        }
    }

    /// `None` if all was played.
    pub fn in_words(&self) -> Option<String> {
        let words = self.0.iter().map(|played| match played {
            Played::Hand(hand) => hand.in_words().to_owned(),
            Played::Part(name) => name.clone(),
            Played::AllBut(name) => format!("without {name}"),
        });
        (!self.is_all()).then(|| words.collect::<Vec<_>>().join(", "))
    }
}
