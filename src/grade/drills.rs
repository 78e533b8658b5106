//! Restarts that are practice, and no sign of trouble.

use std::ops::Range;

use super::attempts::stumbles;
use super::scene::Scene;
use crate::align::{Attempt, Expected, Side};
use crate::rules::Op;

const SIDES: [Side; 2] = [Side::First, Side::Second];

/// For each attempt, whether the one after it drills what it has just played cleanly. The player
/// must break off at a bar line, or go over the same stretch more than once.
pub(super) fn find(scene: &Scene) -> Vec<bool> {
    let attempts = &scene.alignment.attempts;
    if attempts.len() < 2 {
        return Vec::new();
    }
    let mut is_graded = vec![true; scene.played.len()];
    let unassigned = scene.alignment.steps.iter().filter(|step| step.op == Op::Unassigned);
    unassigned.filter_map(|step| step.played).for_each(|note| is_graded[note] = false);
    let landing = |index: usize| attempts.get(index.checked_add(1)?).map(|next| next.chords.start);
    let is_drill = |(index, [attempt, next]): (usize, &[Attempt; 2])| {
        let is_again = attempt.chords == next.chords
            || [index.wrapping_sub(1), index + 1].into_iter().any(|other| landing(other) == landing(index));
        Run::clean(scene, attempt, next, &is_graded).is_some_and(|run| run.is_whole_bars(scene, is_again))
    };
    attempts.array_windows().enumerate().map(is_drill).collect()
}

/// What an attempt had of the passage that is played again.
struct Run {
    chords: Range<usize>,
    /// The side that was played alone, if any.
    side: Option<Side>,
}

impl Run {
    /// `None` unless it has all the notes of its chords, or all of one hand's, and nothing else.
    fn clean(scene: &Scene, attempt: &Attempt, next: &Attempt, is_graded: &[bool]) -> Option<Self> {
        let (timeline, alignment) = (scene.timeline, scene.alignment);
        let chords = next.chords.start.max(attempt.chords.start)..attempt.chords.end;
        if chords.is_empty()
            || stumbles(scene, attempt.note_ons.end..next.note_ons.start).any(|note| is_graded[note])
        {
            return None;
        }
        let played = attempt.note_ons.clone();
        let played =
            played.filter(|&note| is_graded[note] && alignment.attempt_notes[note].chord >= chords.start);
        if played.clone().any(|note| alignment.attempt_notes[note].is_mistake) {
            return None;
        }
        let mut right: Vec<usize> = played.filter_map(|note| alignment.attempt_notes[note].note).collect();
        right.sort_unstable();
        let is_alone = |&side: &Side| right.iter().all(|&note| timeline.notes[note].is_on(Some(side)));
        let is_complete = |side: &Option<Side>| {
            let mut owed = timeline.note_range(&chords).filter(|&note| is_owed(&timeline.notes[note], *side));
            owed.all(|note| right.binary_search(&note).is_ok())
        };
        let side = SIDES.into_iter().filter(is_alone).map(Some).chain([None]).find(is_complete)?;
        (!right.is_empty()).then_some(Self { chords, side })
    }

    /// Whether it fills a bar or more and, unless it comes `again`, ends at a bar line.
    fn is_whole_bars(&self, scene: &Scene, again: bool) -> bool {
        let (timeline, notes) = (scene.timeline, scene.timeline.note_range(&self.chords));
        let Some(next) = timeline.notes[notes.end..].iter().find(|note| is_owed(note, self.side)) else {
            return true;
        };
        let (first, last) = (&timeline.chords[self.chords.start], &timeline.chords[self.chords.end - 1]);
        let (bar, ends_bar) = (scene.bar(first.visit), next.visit != last.visit);
        // A hand may enter after the bar line.
        let earlier =
            || timeline.notes[..notes.start].iter().rev().take_while(|note| note.visit == first.visit);
        let enters = |side: Side| {
            timeline.notes_of(self.chords.start).iter().any(|note| is_owed(note, Some(side)))
                && !earlier().any(|note| is_owed(note, Some(side)))
        };
        let is_one_bar = ends_bar && bar.lead.0 == 0.0 && SIDES.into_iter().any(enters);
        is_one_bar || (next.position - first.position).0 >= bar.metre.bar().0 - 1e-6 && (again || ends_bar)
    }
}

fn is_owed(note: &Expected, side: Option<Side>) -> bool {
    note.is_demanded() && note.is_on(side)
}
