//! Bar-repeat and beat-repeat signs. A file should hold the music under them, but many have a rest.

use std::collections::BTreeSet;

use super::measure::Measure;
use super::note::Note;
use super::staves::Simile;
use crate::base::Error;
use crate::music::{Metre, Quarters};
use crate::read::limits::{MAX_NOTES, too_many_notes};

/// No bar has more beats to fill.
const MAX_BEATS: usize = 64;

/// Writes out the music of the signs that have none. `notes` counts the notes of the score so far.
pub(super) fn write_out(measures: &mut [Measure], notes: &mut usize) -> Result<(), Error> {
    if measures.iter().all(|measure| measure.similes.is_empty()) {
        return Ok(());
    }
    let staves: BTreeSet<u32> =
        measures.iter().flat_map(|measure| &measure.notes).map(|note| note.staff).collect();
    for staff in staves {
        let (mut simile, mut metre) = (None, Metre::COMMON);
        for index in 0..measures.len() {
            let (earlier, [measure, ..]) = measures.split_at_mut(index) else { break };
            metre = measure.metre.unwrap_or(metre);
            let changes =
                measure.similes.iter().filter(|change| change.staff.is_none_or(|only| only == staff));
            let changes: Vec<_> =
                changes.map(|change| (change.offset, change.simile)).take(MAX_BEATS).collect();
            let (before, end) =
                (measure.notes.len(), if measure.length.0 > 0.0 { measure.length } else { metre.bar() });
            let mut from = Quarters(0.0);
            for (to, next) in changes.into_iter().map(|(at, next)| (at, Some(next))).chain([(end, None)]) {
                match simile.filter(|_| to > from) {
                    Some(Simile::Bars(back)) if !copy_bar(earlier, back, measure, staff) => {
                        // Music of its own ends a sign that was never stopped.
                        simile =
                            simile.filter(|_| !earlier.last().is_some_and(|last| has_copies(last, staff)));
                    }
                    Some(Simile::Beat(length)) => {
                        copy_beats(
                            earlier.last(),
                            measure,
                            staff,
                            (from, to),
                            length.unwrap_or(felt_beat(metre)),
                        );
                    }
                    _ => {}
                }
                (from, simile) = (to, next.unwrap_or(simile));
            }
            *notes += measure.notes.len() - before;
            if *notes > MAX_NOTES {
                return Err(too_many_notes());
            }
        }
    }
    Ok(())
}

/// Compound time is felt in threes.
fn felt_beat(metre: Metre) -> Quarters {
    Quarters(metre.beat().0 * if metre.beat_type >= 8 && metre.beats.is_multiple_of(3) { 3.0 } else { 1.0 })
}

fn has_copies(measure: &Measure, staff: u32) -> bool {
    measure.notes.iter().any(|note| note.staff == staff && note.is_copy)
}

fn copy_of<'a>(note: &Note<'a>, by: Quarters) -> Note<'a> {
    Note { offset: Quarters((note.offset + by).0.max(0.0)), is_copy: true, ..note.clone() }
}

/// Fills the staff from the bar so many before, and says whether it was empty.
fn copy_bar<'a>(earlier: &[Measure<'a>], back: usize, measure: &mut Measure<'a>, staff: u32) -> bool {
    let is_empty = measure.notes.iter().all(|note| note.staff != staff);
    if let Some(model) = earlier.len().checked_sub(back).map(|index| &earlier[index]).filter(|_| is_empty) {
        let notes = model.notes.iter().filter(|note| note.staff == staff);
        measure.notes.extend(notes.map(|note| copy_of(note, Quarters(0.0))));
        measure.length = Quarters(measure.length.0.max(model.length.0));
        measure.has_slashes |= model.has_slashes;
        if measure.chords.is_empty() {
            measure.chords.extend(model.chords.iter().take(MAX_BEATS));
        }
    }
    is_empty
}

/// Fills each empty beat of the staff between two offsets from the beat before it.
fn copy_beats<'a>(
    previous: Option<&Measure<'a>>,
    measure: &mut Measure<'a>,
    staff: u32,
    (from, to): (Quarters, Quarters),
    beat: Quarters,
) {
    let in_beat = |measure: &Measure<'a>, start: f64, by: f64| -> Vec<Note<'a>> {
        let inside =
            |note: &&Note| note.staff == staff && (start..start + beat.0).contains(&(note.offset.0 + 1e-6));
        measure.notes.iter().filter(inside).map(|note| copy_of(note, Quarters(by))).collect()
    };
    let starts = (0..MAX_BEATS).map(|count| from.0 + count as f64 * beat.0);
    for start in starts.take_while(|start| *start < to.0 - 1e-6) {
        if measure.notes.len() <= MAX_NOTES && in_beat(measure, start, 0.0).is_empty() {
            let copies = match previous.filter(|_| start == 0.0) {
                Some(previous) => in_beat(previous, (previous.length - beat).0, (beat - previous.length).0),
                None => in_beat(measure, start - beat.0, beat.0),
            };
            measure.notes.extend(copies);
        }
    }
}
