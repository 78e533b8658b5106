//! Following a player while they play.
//!
//! The follower and the pairer are run on the last few dozen notes, from a place that an earlier
//! run settled. So the work for a note is the same after an hour as after a minute.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::assignment::Side;
use super::follow::{Attempt, Follower, Path, Reading};
use super::pair::{Pairing, pair};
use super::strike::Strike;
use super::timeline::Timeline;
use super::transpose::follow_in_best_key;
use crate::music::{PlayedNote, Quarters};

/// So many of the latest notes may still be read in another way. A jump proves itself within them.
const OPEN_NOTES: usize = 48;

/// Another key is looked for in so many notes or more, if under this share of them are right.
const KEY_SEARCH: (usize, f64) = (8, 0.6);

/// A note is not yet missed until the player is so many chords further, as one hand may lag.
const PATIENCE: usize = 2;

/// A stop is a silence of so many seconds, and so many times any of the last few between notes.
const STOP: (f64, f64) = (1.0, 1.5);

/// After a stop, so many notes may be the start of another passage, and are not yet called wrong.
const FRESH_NOTES: usize = 4;

/// A piece made ready to follow any number of players.
pub(crate) struct Live {
    pub(super) timeline: Arc<Timeline>,
    pub(super) follower: Follower,
}

/// Where the player was at the first of some notes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Anchor {
    /// `None` at the start of a take.
    chord: Option<usize>,
    /// Whether the second side was being played alone, or the first, or neither.
    second_alone: Option<bool>,
    /// Semitones above the piece.
    shift: i8,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Verdict {
    Right,
    Wrong,
    Missed,
    Extra,
}

/// A verdict on a written note, or an extra note.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct Mark {
    /// Index of the played note that brought it about.
    pub note: usize,
    /// Quarters from the start of the piece as written.
    pub at: f64,
    /// The written key, or the one that was played if it is extra.
    pub key: u8,
    pub verdict: Verdict,
}

/// What is known after some notes.
#[derive(Debug, Serialize)]
pub(crate) struct Sighting {
    /// Where the player is, as written. `None` if that cannot be told.
    pub at: Option<f64>,
    /// In the order of playing.
    pub marks: Vec<Mark>,
    /// So many of the first notes are done with. The next call starts after them, with `anchor`.
    pub settled: usize,
    pub anchor: Anchor,
}

impl Live {
    /// `played` is in order of time and not empty, and starts at `anchor`.
    pub fn follow(&self, played: &[PlayedNote], anchor: Anchor) -> Sighting {
        let (strikes, path, shift) = self.path(played, anchor);
        let mut pairings = vec![Pairing::Extra; strikes.len()];
        let mut marks = Vec::new();
        for attempt in &path.attempts {
            pair(&self.timeline, (&strikes, &path.placings), attempt, &mut pairings);
            marks.extend(self.played_marks(attempt, &path, &strikes, &pairings));
            marks.extend(self.missed_marks(attempt, &path, &pairings));
        }
        let fresh = fresh_from(&strikes);
        marks.retain(|mark| mark.verdict == Verdict::Right || mark.note < fresh);
        marks.sort_by_key(|mark| mark.note);
        let at = path.attempts.last().map(|attempt| self.chord_place(attempt.chords.end - 1));
        let (settled, anchor) = settle(&path, Anchor { shift, ..anchor });
        Sighting { at, marks, settled, anchor }
    }

    /// The notes in the written key, the way that they take, and the shift that was undone.
    fn path(&self, played: &[PlayedNote], anchor: Anchor) -> (Vec<Strike>, Path, i8) {
        let as_played = Strike::all(played);
        let side = anchor.second_alone.map(|is_second| if is_second { Side::Second } else { Side::First });
        let follow = |shift: i8| {
            let strikes: Vec<Strike> = as_played.iter().map(|strike| strike.lowered(shift.into())).collect();
            let path = self.follower.follow_so_far(&strikes, anchor.chord.map(|chord| (chord, side)));
            (strikes, path, shift)
        };
        let plain = follow(anchor.shift);
        if played.len() < KEY_SEARCH.0 || plain.1.share_right() >= KEY_SEARCH.1 {
            return plain;
        }
        let (shift, path) = follow_in_best_key(&self.follower, &as_played, None);
        let other = i8::try_from(shift).ok().filter(|&shift| shift != anchor.shift && path.is_convincing());
        other.map_or(plain, follow)
    }

    fn written_place(&self, position: Quarters, visit: usize) -> f64 {
        crate::stats::rounded((position - self.timeline.visits[visit].shift.0).0, 4)
    }

    fn chord_place(&self, chord: usize) -> f64 {
        let chord = &self.timeline.chords[chord];
        self.written_place(chord.position, chord.visit)
    }

    /// None for a note that was not assigned.
    fn mark(&self, note: usize, written: usize, verdict: Verdict) -> Option<Mark> {
        let written = &self.timeline.notes[written];
        let at = self.written_place(written.position, written.visit);
        written.assigned.then_some(Mark { note, at, key: written.pitch.number(), verdict })
    }

    fn played_marks(
        &self,
        attempt: &Attempt,
        path: &Path,
        strikes: &[Strike],
        pairings: &[Pairing],
    ) -> Vec<Mark> {
        let mark = |note: usize| match pairings[note] {
            Pairing::Right(written) => self.mark(note, written, Verdict::Right),
            Pairing::Wrong(written) => self.mark(note, written, Verdict::Wrong),
            Pairing::Ornament | Pairing::Accompaniment => None,
            Pairing::Extra => {
                let (chord, key) = (path.placings[note].chord, strikes[note].key?.number());
                // What an extra note is often shows only with the next, so it waits for that.
                let is_sure = note + 1 < attempt.strikes.end;
                let is_assigned = self.timeline.notes_of(chord).iter().any(|written| written.assigned);
                let mark = Mark { note, at: self.chord_place(chord), key, verdict: Verdict::Extra };
                (is_sure && is_assigned).then_some(mark)
            }
        };
        attempt.strikes.clone().filter_map(mark).collect()
    }

    fn missed_marks(&self, attempt: &Attempt, path: &Path, pairings: &[Pairing]) -> Vec<Mark> {
        let (timeline, first) = (&self.timeline, attempt.strikes.start);
        let placings = &path.placings[attempt.strikes.clone()];
        let paired: Vec<usize> =
            pairings[attempt.strikes.clone()].iter().filter_map(|pairing| pairing.note()).collect();
        // A repeat that was left out lies within the attempt, and has no note played in it.
        let is_entered = |chord: &usize| {
            paired.iter().any(|&note| timeline.notes[note].visit == timeline.chords[*chord].visit)
        };
        let passed = attempt.chords.start..attempt.chords.end.saturating_sub(PATIENCE);
        let missed = passed.filter(is_entered).flat_map(|chord| {
            let reached = placings.iter().position(|placing| placing.chord >= chord).unwrap_or(0);
            // A player who changes to one hand, or back, owes only that hand in between.
            let sides = [reached.saturating_sub(1), reached].map(|index| placings[index].side);
            let paired = &paired;
            let is_missed = move |note: &usize| {
                let written = &timeline.notes[*note];
                written.is_demanded()
                    && sides.iter().all(|&side| written.is_on(side))
                    && !paired.contains(note)
            };
            let notes = timeline.chords[chord].notes.clone().filter(is_missed);
            notes.filter_map(move |note| self.mark(first + reached, note, Verdict::Missed))
        });
        missed.collect()
    }
}

/// The first of the last few notes, if a stop came before it. Else the number of notes.
fn fresh_from(strikes: &[Strike]) -> usize {
    let silence = |note: usize| (strikes[note].time - strikes[note - 1].time).0;
    let follows_stop = |&note: &usize| {
        let usual = (note.saturating_sub(8).max(1)..note).map(silence).fold(0.0, f64::max);
        silence(note) > STOP.0.max(STOP.1 * usual)
    };
    let last_few = (strikes.len() + 1).saturating_sub(FRESH_NOTES).max(2)..strikes.len();
    last_few.into_iter().find(follows_stop).unwrap_or(strikes.len())
}

/// How many notes can be let go, and where the player was at the next.
fn settle(path: &Path, anchor: Anchor) -> (usize, Anchor) {
    let placings = &path.placings;
    let old = placings.len().saturating_sub(OPEN_NOTES);
    if old < OPEN_NOTES / 2 {
        return (0, anchor);
    }
    let is_clean_step = |&note: &usize| {
        let (before, placing) = (&placings[note - 1], &placings[note]);
        before.reading == Reading::Right && placing.reading == Reading::Right && before.chord < placing.chord
    };
    // Without a clean step from one chord to the next, wait for one, but not for ever.
    let clean = (1..=old).rev().find(is_clean_step);
    let Some(note) = clean.or((old >= OPEN_NOTES).then_some(old)) else { return (0, anchor) };
    let second_alone = placings[note].side.map(|side| side == Side::Second);
    (note, Anchor { chord: Some(placings[note].chord), second_alone, ..anchor })
}
