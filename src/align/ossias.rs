//! In which bars the player chose an ossia over the main text.

use std::collections::{BTreeSet, HashSet};

use super::follow::{Path, Reading};
use super::note_on::NoteOn;
use super::timeline::{Timeline, Version, in_bar, ossia_spans, version_of};
use crate::music::{Quarters, Reference, Role};

/// The steps of the route, each with a part, at which the ossia fits the take better.
pub(super) fn chosen(
    reference: &Reference,
    timeline: &Timeline,
    note_ons: &[NoteOn],
    path: &Path,
) -> BTreeSet<(usize, usize)> {
    let mut chosen = BTreeSet::new();
    if reference.notes.iter().all(|note| note.role != Role::Ossia) {
        return chosen;
    }
    let tick = |position: Quarters| (position.0 * 96.0).round() as i64;
    let right = path.placings.iter().zip(note_ons).filter(|(placing, _)| placing.reading == Reading::Right);
    let struck: HashSet<_> = right
        .map(|(placing, note_on)| (tick(timeline.chords[placing.chord].position), note_on.key))
        .collect();
    for visit in &timeline.visits {
        let notes = in_bar(&reference.notes, visit.bar, |note| note.bar);
        let spans = ossia_spans(notes);
        let mut leads = std::collections::BTreeMap::<usize, i32>::new();
        // A version gains by each of its notes that was struck, and loses by each that was not.
        for note in notes {
            let gain =
                if struck.contains(&(tick(note.onset + visit.shift.0), Some(note.pitch))) { 1 } else { -1 };
            match version_of(note, &spans) {
                Some(Version::Ossia) => *leads.entry(note.part).or_default() += gain,
                Some(Version::Main) => *leads.entry(note.part).or_default() -= gain,
                None => {}
            }
        }
        let was_played = |part: usize| {
            notes.iter().any(|note| {
                note.part == part
                    && note.role == Role::Ossia
                    && struck.contains(&(tick(note.onset + visit.shift.0), Some(note.pitch)))
            })
        };
        chosen.extend(
            leads
                .into_iter()
                .filter(|&(part, lead)| lead > 0 && was_played(part))
                .map(|(part, _)| (visit.step, part)),
        );
    }
    chosen
}
