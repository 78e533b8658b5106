//! Restarts that are practice, and no sign of trouble.

use super::scene::Scene;
use crate::align::{Attempt, Fit, Side};

/// For each attempt, whether the one after it drills what it has just played cleanly. The player
/// must break off at a bar line, or go back to the same place more than once.
pub(super) fn find(scene: &Scene) -> Vec<bool> {
    let attempts = &scene.alignment.attempts;
    let landing = |index: usize| attempts.get(index + 1).map(|next| next.chords.start);
    let mut played = vec![Played::default(); attempts.len()];
    for step in scene.alignment.steps.iter().take(if attempts.len() > 1 { usize::MAX } else { 0 }) {
        let (Some(attempt), Some(note)) = (step.attempt, step.played) else { continue };
        if landing(attempt).is_some_and(|chord| step.position >= scene.timeline.chords[chord].position) {
            match scene.alignment.fits[note] {
                Fit::Right => played[attempt].right += 1,
                Fit::Loose | Fit::Extra => played[attempt].has_slip = true,
            }
        }
    }
    let is_drill = |(index, attempt): (usize, &Attempt)| {
        landing(index).is_some_and(|start| {
            let is_again = [index.wrapping_sub(1), index + 1]
                .into_iter()
                .any(|other| other < attempts.len() && landing(other) == Some(start));
            let passage = start.max(attempt.chords.start)..attempt.chords.end;
            start < attempt.chords.end
                && is_whole_bars(scene, start, attempt.chords.end, is_again)
                && played[index].is_clean(scene, passage)
        })
    };
    attempts.iter().enumerate().map(is_drill).collect()
}

/// Whether the chords fill a bar or more and, unless they come `again`, end at a bar line.
fn is_whole_bars(scene: &Scene, start: usize, end: usize, again: bool) -> bool {
    let chords = &scene.timeline.chords;
    let Some(next) = chords.get(end) else { return true };
    let has_bar =
        (next.position - chords[start].position).0 >= scene.bar(chords[start].visit).metre.bar().0 - 1e-6;
    has_bar && (again || next.visit != chords[end - 1].visit)
}

/// What an attempt had of the passage that is played again.
#[derive(Clone, Copy, Default)]
struct Played {
    right: usize,
    has_slip: bool,
}

impl Played {
    /// Whether it is all the notes of these chords, or all of one hand's, and nothing else.
    fn is_clean(self, scene: &Scene, chords: std::ops::Range<usize>) -> bool {
        let notes = &scene.timeline.notes[scene.timeline.note_range(&chords)];
        let owed = |side| notes.iter().filter(|note| note.is_demanded() && note.is_on(side)).count();
        let is_one_hand = [Side::First, Side::Second].into_iter().any(|side| self.right == owed(Some(side)));
        !self.has_slip && self.right > 0 && (self.right >= owed(None) || is_one_hand)
    }
}
