//! Missed notes that are really a passage or a hand left out altogether.

use std::ops::Range;

use super::assignment::Side;
use super::step::Step;
use super::timeline::{Expected, Timeline};
use crate::music::Reference;
use crate::rules::Op;

/// A passage is at least a bar and so many chords. Fewer are slips, however long they last.
const PASSAGE_CHORDS: usize = 3;

/// One hand is out if it misses at least two bars and so many notes, or all that it has.
const HAND_NOTES: usize = 4;

/// A stretch that was left out.
#[derive(Debug, Clone)]
pub(crate) struct Gap {
    /// The side that was left out, or `None` for all the music.
    pub side: Option<Side>,
    /// Whether nothing of that side was played anywhere.
    pub throughout: bool,
    /// From its first step to its last.
    pub steps: Range<usize>,
    pub notes: usize,
}

/// A written note with its step.
#[derive(Clone, Copy)]
struct OwedNote<'a> {
    step: usize,
    note: &'a Expected,
    op: Op,
}

/// Turns the deletions in such stretches into unplayed notes, and returns the stretches.
pub(super) fn mark_unplayed(reference: &Reference, timeline: &Timeline, steps: &mut [Step]) -> Vec<Gap> {
    let bars_long = |run: &[OwedNote], next: Option<&OwedNote>| {
        let (first, last) = (run[0].note, run[run.len() - 1].note);
        let end = next.map_or(last.position + last.length, |next| next.note.position);
        (end - first.position).0 / reference.bars[timeline.visits[first.visit].bar].metre.bar().0 + 1e-6
    };
    let mut gaps = Vec::new();
    for side in sides_in_doubt(timeline, steps) {
        let notes_owed = steps.iter().enumerate().filter(|(_, step)| step.op.is_graded());
        let notes_owed = notes_owed.filter_map(|(index, step)| {
            Some(OwedNote { step: index, note: &timeline.notes[step.expected?], op: step.op })
        });
        let notes_owed: Vec<OwedNote> = notes_owed
            .filter(|owed| side.is_none_or(|side| owed.note.side == side && !owed.note.shared))
            .collect();
        let throughout = notes_owed.iter().all(|owed| matches!(owed.op, Op::Deletion | Op::Unplayed));
        for range in silent_runs(&notes_owed, throughout) {
            let run = &notes_owed[range.clone()];
            let (bars, chords) = (
                bars_long(run, notes_owed.get(range.end)),
                run.chunk_by(|a, b| a.note.chord == b.note.chord).count(),
            );
            let missed: Vec<usize> =
                run.iter().filter(|owed| owed.op == Op::Deletion).map(|owed| owed.step).collect();
            let is_gap = match side {
                None => bars >= 1.0 && chords >= PASSAGE_CHORDS,
                Some(_) => {
                    (bars >= 2.0 && chords >= 2 && missed.len() >= HAND_NOTES)
                        || (throughout
                            && (missed.len() > 1 || is_passage_for_one_hand(timeline, steps, side)))
                }
            };
            if let (true, Some(&first), Some(&last)) = (is_gap, missed.first(), missed.last()) {
                missed.iter().for_each(|&step| steps[step].op = Op::Unplayed);
                gaps.push(Gap { side, throughout, steps: first..last + 1, notes: missed.len() });
            }
        }
    }
    gaps.sort_by_key(|gap| gap.steps.start);
    gaps
}

/// Whether a side that lacks its one note in what was played is a hand, beside another that played a fair passage.
fn is_passage_for_one_hand(timeline: &Timeline, steps: &[Step], side: Option<Side>) -> bool {
    let is_hand = timeline.notes.iter().filter(|note| Some(note.side) == side).count() >= 2 * HAND_NOTES;
    is_hand
        && steps.iter().filter(|step| matches!(step.op, Op::Match | Op::Replacement)).count()
            >= PASSAGE_CHORDS
}

/// The runs of whole chords in which nothing was played. A gap that is already known ends a run,
/// unless nothing was played `throughout`.
fn silent_runs(notes_owed: &[OwedNote], throughout: bool) -> Vec<Range<usize>> {
    let (mut runs, mut start) = (Vec::<Range<usize>>::new(), 0);
    for chord in notes_owed.chunk_by(|a, b| a.note.chord == b.note.chord) {
        let end = start + chord.len();
        if throughout || chord.iter().all(|owed| owed.op == Op::Deletion) {
            match runs.last_mut().filter(|run| run.end == start) {
                Some(run) => run.end = end,
                None => runs.push(start..end),
            }
        }
        start = end;
    }
    runs
}

/// All the music, as `None`, and each side: those that miss enough notes in a row to have a gap.
fn sides_in_doubt(timeline: &Timeline, steps: &[Step]) -> Vec<Option<Side>> {
    const ROWS: [(Option<Side>, usize); 3] =
        [(None, PASSAGE_CHORDS), (Some(Side::First), HAND_NOTES), (Some(Side::Second), HAND_NOTES)];
    let (mut run, mut longest, mut is_played) = ([0; 3], [0; 3], [false; 3]);
    for step in steps.iter().filter(|step| step.op.is_graded()) {
        let Some(note) = step.expected.map(|note| &timeline.notes[note]) else { continue };
        for row in [0, 1 + note.side as usize].into_iter().take(2 - usize::from(note.shared)) {
            is_played[row] |= step.op != Op::Deletion;
            run[row] = if step.op == Op::Deletion { run[row] + 1 } else { 0 };
            longest[row] = run[row].max(longest[row]);
        }
    }
    (0..3).filter(|&row| longest[row] >= ROWS[row].1 || !is_played[row]).map(|row| ROWS[row].0).collect()
}
