//! The verdicts on notes that have been followed so far.

use serde::Serialize;

use crate::align::follow::{Attempt, Path};
use crate::align::note_on::NoteOn;
use crate::align::pair::{Pairing, pair};
use crate::align::timeline::Timeline;
use crate::base::stats::rounded;
use crate::music::Quarters;

/// A note is not yet missed until the player is so many chords further, as one hand may lag.
const PATIENCE: usize = 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub(super) enum Verdict {
    Right,
    Wrong,
    Missed,
    Extra,
}

/// A verdict on a written note, or an extra note.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(super) struct Mark {
    /// Index of the played note that brought it about.
    pub note: usize,
    /// Quarters from the start of the piece as written.
    pub at: f64,
    /// The written key, or the one that was played if it is extra.
    pub key: u8,
    pub verdict: Verdict,
    /// The next notes may well explain it away, so it is best shown only if none come.
    pub is_doubtful: bool,
}

/// Some notes, with the way that they take through the piece and what each stands for.
pub(super) struct Paired<'a> {
    pub timeline: &'a Timeline,
    pub note_ons: &'a [NoteOn],
    pub path: &'a Path,
    pub pairings: Vec<Pairing>,
}

impl<'a> Paired<'a> {
    pub fn new(timeline: &'a Timeline, note_ons: &'a [NoteOn], path: &'a Path) -> Self {
        let mut pairings = vec![Pairing::Extra; note_ons.len()];
        for attempt in &path.attempts {
            pair(timeline, (note_ons, &path.placings), attempt, &mut pairings);
        }
        Self { timeline, note_ons, path, pairings }
    }

    /// In the order of playing.
    pub fn marks(&self) -> Vec<Mark> {
        let of_attempt = |attempt: &Attempt| {
            attempt.note_ons.clone().filter_map(|note| self.played(note)).chain(self.missed(attempt))
        };
        let mut marks: Vec<Mark> = self.path.attempts.iter().flat_map(of_attempt).collect();
        marks.sort_by_key(|mark| mark.note);
        marks
    }

    /// The last chord that was reached, as written.
    pub fn place(&self) -> Option<f64> {
        self.path.attempts.last().map(|attempt| self.chord_place(attempt.chords.end - 1))
    }

    fn written_place(&self, position: Quarters, visit: usize) -> f64 {
        rounded((position - self.timeline.visits[visit].shift.0).0, 4)
    }

    fn chord_place(&self, chord: usize) -> f64 {
        let chord = &self.timeline.chords[chord];
        self.written_place(chord.position, chord.visit)
    }

    /// None for a note that was not assigned.
    fn mark(&self, note: usize, written: usize, verdict: Verdict) -> Option<Mark> {
        let written = &self.timeline.notes[written];
        let at = self.written_place(written.position, written.visit);
        written.assigned.then_some(Mark {
            note,
            at,
            key: written.pitch.number(),
            verdict,
            is_doubtful: false,
        })
    }

    fn played(&self, note: usize) -> Option<Mark> {
        match self.pairings[note] {
            Pairing::Right(written) => self.mark(note, written, Verdict::Right),
            Pairing::Wrong(written) => self.mark(note, written, Verdict::Wrong),
            Pairing::Ornament | Pairing::Accompaniment | Pairing::Tied => None,
            Pairing::Extra => {
                let (chord, key) = (self.path.placings[note].chord, self.note_ons[note].key?.number());
                let is_assigned = self.timeline.notes_of(chord).iter().any(|written| written.assigned);
                is_assigned.then(|| Mark {
                    note,
                    at: self.chord_place(chord),
                    key,
                    verdict: Verdict::Extra,
                    is_doubtful: false,
                })
            }
        }
    }

    fn missed(&self, attempt: &Attempt) -> Vec<Mark> {
        let (timeline, placings) = (self.timeline, &self.path.placings[attempt.note_ons.clone()]);
        let paired = self.pairings[attempt.note_ons.clone()].iter().filter_map(|pairing| pairing.note());
        let paired: Vec<usize> = paired.collect();
        // A repeat that was left out lies within the attempt, and has no note played in it.
        let is_entered = |&chord: &usize| {
            paired.iter().any(|&note| timeline.notes[note].visit == timeline.chords[chord].visit)
        };
        let mut marks = Vec::new();
        for chord in (attempt.chords.start..attempt.chords.end.saturating_sub(PATIENCE)).filter(is_entered) {
            let reached = placings.iter().position(|placing| placing.chord >= chord).unwrap_or(0);
            // A player who changes to one hand, or back, owes only that hand in between.
            let sides = [reached.saturating_sub(1), reached].map(|index| placings[index].side);
            let is_missed = |note: &usize| {
                let written = &timeline.notes[*note];
                written.is_demanded()
                    && sides.iter().all(|&side| written.is_on(side))
                    && !paired.contains(note)
            };
            let notes = timeline.chords[chord].notes.clone().filter(is_missed);
            marks.extend(
                notes.filter_map(|note| self.mark(attempt.note_ons.start + reached, note, Verdict::Missed)),
            );
        }
        marks
    }
}
