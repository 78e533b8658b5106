//! Passages that have the same notes. Which of them a take was of cannot be told from the playing.

use super::bars::BarResults;
use crate::grade::Report;
use crate::music::{Bar, BarNumber, Hand, Reference};

/// Onsets are compared to this fraction of a quarter.
const STEPS: f64 = 48.0;

/// A bar, with its onsets and keys.
type Content = (BarNumber, Vec<(i64, u8)>);

/// Of one hand, or of all.
fn contents(piece: &Reference, report: &Report, hand: Option<Hand>) -> Vec<Content> {
    let number = |bar: &Bar| BarNumber::of(&report.movements, bar.number, bar.start.0);
    let mut bars: Vec<_> = piece.bars.iter().map(|bar| (number(bar), Vec::new())).collect();
    let is_other_hand = |part: usize| hand.is_some_and(|hand| piece.parts[part].hand == Some(hand.other()));
    for note in piece.notes.iter().filter(|note| !is_other_hand(note.part)) {
        let begun = piece.bars.partition_point(|bar| bar.start.0 <= note.onset.0 + 0.5 / STEPS);
        if let Some(index) = begun.checked_sub(1) {
            let onset = (STEPS * (note.onset - piece.bars[index].start).0).round() as i64;
            bars[index].1.push((onset, note.pitch.number()));
        }
    }
    bars.iter_mut().for_each(|bar| bar.1.sort_unstable());
    bars
}

/// The first and last bar of another passage among those chosen that has the notes of the one that was
/// played. One who begins where the chosen bars do is taken to mean it.
pub(super) fn find(
    piece: &Reference,
    report: &Report,
    hand: Option<Hand>,
    played: &BarResults,
) -> Option<(BarNumber, BarNumber)> {
    let (&first, &last) = played.keys().next().zip(played.keys().next_back())?;
    if report.bars.first()?.number() == first {
        return None;
    }
    let bars = contents(piece, report, hand);
    let own =
        bars.get(bars.iter().position(|bar| bar.0 == first)?..=bars.iter().rposition(|bar| bar.0 == last)?)?;
    let is_twin = |other: &&[Content]| {
        other[0].0 != first
            && other.iter().zip(own).all(|(other, own)| other.1 == own.1 && report.is_assigned(other.0))
    };
    bars.windows(own.len().max(1)).find(is_twin).map(|twin| (twin[0].0, twin[twin.len() - 1].0))
}
