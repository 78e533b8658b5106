//! Which note of its piece each note of a report is.
//!
//! The id says so. A report of release 1.1 or before has none, and there a note's place and key do.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use crate::grade::Report;
use crate::music::{Reference, Role, ScoreNote};

/// A report has notes that are struck almost together at one place, but none further off, in quarters.
const MAX_DISTANCE: f64 = 0.5;

pub(crate) struct Identifier<'a> {
    notes: &'a [ScoreNote],
    by_id: HashMap<String, usize>,
    /// Indexes of the notes by key and onset, with grace notes before their main note.
    by_place: OnceCell<Vec<usize>>,
}

fn steps_before(note: &ScoreNote) -> u16 {
    if let Role::Grace { before } = note.role { before } else { 0 }
}

impl<'a> Identifier<'a> {
    pub fn new(reference: &'a Reference) -> Self {
        let by_id =
            reference.notes.iter().enumerate().map(|(index, note)| (reference.ids.text(note.id), index));
        Self { notes: &reference.notes, by_id: by_id.collect(), by_place: OnceCell::new() }
    }

    /// For each note of the report, its index among the reference's.
    pub fn notes_of(&self, report: &Report) -> Vec<Option<usize>> {
        let mut found = vec![None; report.notes.len()];
        let mut unnamed: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (index, note) in report.notes.iter().enumerate() {
            let Some(written) = &note.expected else { continue };
            found[index] = self.named(written.id.as_deref(), written.pitch);
            if found[index].is_none() {
                let place = (note.written_at.to_bits(), written.pitch, note.pass);
                unnamed.entry(place).or_default().push((index, written.part));
            }
        }
        for ((at, key, _), notes) in unnamed {
            // Grace notes on the key of their main note come in the same order on both sides.
            let near = self.near(key, f64::from_bits(at));
            let mut steps =
                near.chunk_by(|&a, &b| steps_before(&self.notes[a]) == steps_before(&self.notes[b]));
            let mut unison = near;
            for (index, part) in notes.into_iter().rev() {
                unison = steps.next_back().unwrap_or(unison);
                // Of a unison, grading keeps the longest note that is owed.
                let misfit = |&note: &usize| {
                    let ScoreNote { part: own, role, duration, .. } = self.notes[note];
                    (own + 1 != part, role != Role::Main, Reverse(duration.0.to_bits()))
                };
                found[index] = unison.iter().copied().min_by_key(misfit);
            }
        }
        found
    }

    /// The index of one note that a report has with this id, if any, at this key and place.
    #[cfg(feature = "app")]
    pub fn note(&self, id: Option<&str>, key: u8, at: f64) -> Option<usize> {
        self.named(id, key).or_else(|| self.near(key, at).last().copied())
    }

    fn named(&self, id: Option<&str>, key: u8) -> Option<usize> {
        self.by_id.get(id?).copied().filter(|&note| self.notes[note].pitch.number() == key)
    }

    /// The notes on a key that start together nearest to a place.
    fn near(&self, key: u8, at: f64) -> &[usize] {
        // Voices reach one place by different sums, so onsets are compared as a report rounds them.
        let place = |key: u8, at: f64| (key, (at * 1e4).round() as i64);
        let place_of = |note: usize| place(self.notes[note].pitch.number(), self.notes[note].onset.0);
        let sorted = self.by_place.get_or_init(|| {
            let mut all: Vec<usize> = (0..self.notes.len()).collect();
            all.sort_by_key(|&note| (place_of(note), Reverse(steps_before(&self.notes[note]))));
            all
        });
        let after = sorted.partition_point(|&note| place_of(note) < place(key, at));
        let distance = |note: usize| (self.notes[note].onset.0 - at).abs();
        let around = sorted[after.saturating_sub(1)..].iter().take(2).copied();
        let nearest = around
            .filter(|&note| place_of(note).0 == key && distance(note) <= MAX_DISTANCE)
            .min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        let Some(found) = nearest.map(place_of) else { return &[] };
        let rest = &sorted[sorted.partition_point(|&note| place_of(note) < found)..];
        &rest[..rest.partition_point(|&note| place_of(note) == found)]
    }
}
