//! The tune against its accompaniment.

use super::ledger::{Demand, Ledger, Ramp};
use super::loudness::{HandChord, Lines, mean};
use crate::align::Side;
use crate::grade::scene::Scene;

/// The steps of velocity by which the tune stands above the accompaniment, for no marks and for full ones.
const LEAD: Ramp = Ramp { worst: -10.0, best: 2.0 };

/// One bar may be chance, so so many on either side must bear it out.
const NEAR: usize = 2;

/// The semitones within which a hand moves by step.
const STEP: u8 = 2;

pub(super) fn judge(scene: &Scene, Lines([right, left]): &Lines, ledger: &mut Ledger) {
    if !scene.is_right_hand(Side::First) {
        return;
    }
    let in_bars = |a: &HandChord, b: &HandChord| a.note.visit == b.note.visit;
    let mut leads = Vec::new();
    let mut left = left.chunk_by(in_bars).peekable();
    for upper in right.chunk_by(in_bars) {
        let visit = upper[0].note.visit;
        while left.next_if(|lower| lower[0].note.visit < visit).is_some() {}
        let Some(lower) = left.next_if(|lower| lower[0].note.visit == visit) else { continue };
        let level = |hand_chords: &[HandChord]| {
            scene.reference.expression.levels[usize::from(hand_chords[0].touch.level?)]
        };
        let is_brought_out =
            level(lower) > level(upper) || lower.iter().any(|hand_chord| hand_chord.touch.is_accented);
        if !is_brought_out && is_tune(upper) && !is_figuration(upper, lower) && !may_be_tune(lower, upper) {
            leads.push((upper[0].note, mean(upper) - mean(lower)));
        }
    }
    for (index, (note, _)) in leads.iter().enumerate() {
        let near = &leads[index.saturating_sub(NEAR)..leads.len().min(index + NEAR + 1)];
        let usual = near.iter().map(|bar| bar.1).sum::<f64>() / near.len() as f64;
        ledger.add(Demand::Balance, note, LEAD.score(usual.max(leads[index].1)));
    }
}

/// How many of the moves from one chord to the next are by step.
fn steps(hand_chords: &[HandChord]) -> usize {
    let interval = |pair: &[HandChord]| pair[0].note.pitch.number().abs_diff(pair[1].note.pitch.number());
    hand_chords.windows(2).filter(|pair| (1..=STEP).contains(&interval(pair))).count()
}

/// A tune moves, where chords that accompany are struck again.
fn is_tune(hand_chords: &[HandChord]) -> bool {
    let are_chords = hand_chords.iter().all(|hand_chord| hand_chord.notes > 1);
    hand_chords.len() > 1 && (steps(hand_chords) > 0 || !are_chords)
}

/// A line that moves by step as much as the upper one does may well have the tune itself.
fn may_be_tune(lower: &[HandChord], upper: &[HandChord]) -> bool {
    steps(lower) >= steps(upper).max(1) && lower.iter().all(|hand_chord| hand_chord.notes <= 2)
}

/// Running notes above a slow bass are often the decoration of a tune that lies below.
fn is_figuration(upper: &[HandChord], lower: &[HandChord]) -> bool {
    upper.len() > 8 && upper.len() >= 3 * lower.len()
}
