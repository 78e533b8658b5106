//! Faults that the next few notes may explain away. They are held back, so that a right note does
//! not flash up as a wrong one.

use super::marks::{Mark, Paired, Verdict};
use crate::align::follow::Reading;
use crate::align::pair::Pairing;

/// A key that is written within so many chords may be right after all: early, late or after a slip.
const NEARBY: usize = 1;

/// So many more notes show whether it was.
const HINDSIGHT: usize = 2;

/// So many faults among so many of the latest notes suggest a player who has gone elsewhere.
const ASTRAY_FAULTS: usize = 3;
const ASTRAY_NOTES: usize = 6;

/// A stop is a silence of so many seconds, and so many times any of the last few between notes.
const STOP_SECONDS: f64 = 1.0;
const STOP_FACTOR: f64 = 1.5;

/// After a stop, players go back to the start, or to one of the last so many bars.
const BARS_BACK: usize = 8;

/// So many notes show whether they have.
const FRESH: usize = 5;

/// Leaves out the faults of what may be a restart, and says which others are doubtful.
pub(super) fn hold_back(marks: &mut Vec<Mark>, paired: &Paired) {
    let count = paired.note_ons.len();
    let restart = (count.saturating_sub(FRESH - 1).max(2)..count).find(|&note| may_restart(paired, note));
    marks.retain(|mark| mark.verdict == Verdict::Right || restart.is_none_or(|first| mark.note < first));
    let astray = astray_from(paired).unwrap_or(count);
    for mark in marks.iter_mut().filter(|mark| mark.verdict != Verdict::Right) {
        let is_new = mark.verdict != Verdict::Missed && mark.note + HINDSIGHT >= count;
        mark.is_doubtful = mark.note >= astray || is_new && is_nearby(paired, mark.note);
    }
}

fn has_key(paired: &Paired, chord: usize, note: usize) -> bool {
    paired.timeline.notes_of(chord).iter().any(|written| Some(written.pitch) == paired.note_ons[note].key)
}

fn is_nearby(paired: &Paired, note: usize) -> bool {
    let chord = paired.path.placings[note].chord;
    let mut chords = chord.saturating_sub(NEARBY)..paired.timeline.chords.len().min(chord + NEARBY + 1);
    chords.any(|chord| has_key(paired, chord, note))
}

fn astray_from(paired: &Paired) -> Option<usize> {
    let latest = paired.note_ons.len().saturating_sub(ASTRAY_NOTES)..paired.note_ons.len();
    let mut faults =
        latest.filter(|&note| matches!(paired.pairings[note], Pairing::Wrong(_) | Pairing::Extra));
    let first = faults.next()?;
    (1 + faults.count() >= ASTRAY_FAULTS).then_some(first)
}

/// Whether the note follows a stop, and is one that a passage could be taken up with.
fn may_restart(paired: &Paired, note: usize) -> bool {
    let (chords, note_ons, placings) = (&paired.timeline.chords, paired.note_ons, &paired.path.placings);
    let silence = |note: usize| (note_ons[note].time - note_ons[note - 1].time).0;
    let usual = (note.saturating_sub(8).max(1)..note).map(silence).fold(0.0, f64::max);
    if silence(note) <= STOP_SECONDS.max(STOP_FACTOR * usual) {
        return false;
    }
    let left = &placings[note - 1];
    let visit = chords[left.chord].visit;
    let first_assigned = paired.timeline.visits.iter().position(|visit| visit.assigned);
    let bars = (visit.saturating_sub(BARS_BACK)..=visit).chain(first_assigned);
    let mut starts = bars.map(|visit| chords.partition_point(|chord| chord.visit < visit));
    left.reading == Reading::Lost || starts.any(|chord| chord < chords.len() && has_key(paired, chord, note))
}
