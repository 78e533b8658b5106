//! The lines of a score that one voice or instrument might have played.

use crate::align::Aligner;
use crate::music::{Reference, Role, ScoreNote};

/// More than an orchestra has. Beyond them, the parts with the fewest notes are not tried.
const MAX_PARTS: usize = 48;

/// Which of the notes that sound together are meant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Strand {
    All,
    Top,
    Bottom,
}

/// The assigned parts that have something to play, by their indexes.
pub(super) fn assigned(aligner: &Aligner) -> Vec<usize> {
    let Aligner { reference, assignment, .. } = aligner;
    let mut notes = vec![0; reference.parts.len()];
    let due = reference.notes.iter().filter(|note| note.role == Role::Main);
    due.filter(|note| assignment.has_bar(note.bar)).for_each(|note| notes[note.part] += 1);
    let is_assigned =
        |&part: &usize| notes[part] > 0 && assignment.parts[part].is_some_and(|used| used.assigned);
    let mut parts: Vec<usize> = (0..notes.len()).filter(is_assigned).collect();
    parts.sort_by_key(|&part| std::cmp::Reverse(notes[part]));
    parts.truncate(MAX_PARTS);
    parts.sort_unstable();
    parts
}

/// The reference with only one strand of one part.
pub(super) fn alone(reference: &Reference, part: usize, strand: Strand) -> Reference {
    let mut notes: Vec<ScoreNote> =
        reference.notes.iter().filter(|note| note.part == part).copied().collect();
    if strand != Strand::All {
        notes = outermost(&notes, strand);
    }
    // Chord symbols are for whoever accompanies.
    let ornaments =
        reference.ornaments.iter().filter(|ornament| !ornament.is_accompaniment).copied().collect();
    Reference { notes, ornaments, ..reference.clone() }
}

/// The notes that nothing covers as they start, in their old order.
fn outermost(notes: &[ScoreNote], strand: Strand) -> Vec<ScoreNote> {
    let height = |note: &ScoreNote| {
        usize::from(if strand == Strand::Top { note.pitch.number() } else { 127 - note.pitch.number() })
    };
    let mut order: Vec<usize> = (0..notes.len()).collect();
    order.sort_by(|&a, &b| {
        notes[a].onset.0.total_cmp(&notes[b].onset.0).then(height(&notes[b]).cmp(&height(&notes[a])))
    });
    // A MIDI file's legato overlaps a little, so a note covers others for only most of its length.
    let (mut covered_until, mut is_kept) = ([f64::MIN; 128], vec![false; notes.len()]);
    for index in order {
        let note = &notes[index];
        is_kept[index] = covered_until[height(note) + 1..].iter().all(|&until| until <= note.onset.0);
        if note.role == Role::Main {
            covered_until[height(note)] = note.onset.0 + 0.8 * note.duration.0;
        }
    }
    notes.iter().zip(is_kept).filter(|(_, is_kept)| *is_kept).map(|(note, _)| *note).collect()
}
