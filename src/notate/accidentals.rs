//! Which notes need an accidental: one holds for its line or space until the bar ends.

use std::collections::{HashMap, HashSet};

use super::chord::Note;
use super::measures::Measures;
use super::tree::Ticks;
use super::values::StaffBar;
use crate::music::Reference;

struct Head<'a> {
    /// Grace notes come before their chord, in their order.
    time: (Ticks, usize),
    note: &'a Note,
    is_held_over: bool,
}

/// The heads of both voices, in the order that they are read.
fn heads<'a>(bar: &StaffBar<'a>) -> Vec<Head<'a>> {
    let mut heads = Vec::new();
    for (sign, chord) in bar.iter().flatten().filter_map(|sign| Some((sign, sign.chord()?))) {
        let is_held_over = sign.is_held_over();
        let graces = chord.graces.iter().enumerate().filter(|_| !is_held_over);
        for (rank, notes) in graces.chain([(usize::MAX, &chord.notes)]) {
            heads.extend(notes.iter().map(|note| Head { time: (sign.time.start, rank), note, is_held_over }));
        }
    }
    heads.sort_by_key(|head| head.time);
    heads
}

/// The sources of the notes of one staff that have an accidental where they are struck.
pub(super) fn needed(reference: &Reference, bars: &[StaffBar], measures: &Measures) -> HashSet<usize> {
    let mut needed = HashSet::new();
    for (bar, measure) in bars.iter().zip(measures.iter()) {
        // For each letter and octave, the alteration that a bare head would have, unless that is unclear.
        let mut in_force: HashMap<(char, i32), Option<i8>> = HashMap::new();
        for Head { note, is_held_over, time } in heads(bar) {
            let (pitch, spelling) =
                (reference.notes[note.source].pitch, reference.notes[note.source].spelling);
            let place = (spelling.letter(), pitch.octave(spelling));
            let is_plain = match in_force.get(&place) {
                Some(&alter) => alter == Some(spelling.alter()),
                None => measure.key.contains(spelling),
            };
            if is_plain || is_held_over && time.0 > measure.start {
                continue;
            }
            // A tie carries its accidental over the bar line, but for that note alone.
            in_force.insert(place, (!is_held_over).then_some(spelling.alter()));
            needed.extend((!is_held_over).then_some(note.source));
        }
    }
    needed
}
