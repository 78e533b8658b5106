//! Step 2: within one attempt, say which written note each played note is.
//!
//! Each key's onsets are aligned on their own, by the engine, against the times at which the
//! neighbouring notes say that they are due. Rolled chords and hands that are not together then
//! need no rule of their own.

mod agreement;
mod keys;
mod leftovers;
mod onset;
mod time_map;
mod windows;

use super::follow::{Attempt, Placing, Reading};
use super::model::{TRUST, UNPAIRED, ln};
use super::note_on::NoteOn;
use super::timeline::Timeline;
use time_map::PlayedTimes;
pub(super) use time_map::TimeMap;
use windows::{Layout, Window};

/// Times that the map is built and the notes are paired. More change next to nothing.
const ROUNDS: usize = 2;

/// What a played note is, in its own attempt.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Pairing {
    /// This note of the timeline.
    Right(usize),
    /// In place of this note of the timeline.
    Wrong(usize),
    Ornament,
    /// A note of the chord that a symbol names.
    Accompaniment,
    /// A note that is tied over into the bar where the attempt begins, and so had to be struck.
    Tied,
    Extra,
}

impl Pairing {
    /// Whether it could still turn out to be an ornament or a wrong note.
    fn is_unexplained(self) -> bool {
        matches!(self, Self::Extra | Self::Accompaniment)
    }

    pub fn note(self) -> Option<usize> {
        match self {
            Self::Right(note) | Self::Wrong(note) => Some(note),
            Self::Ornament | Self::Accompaniment | Self::Tied | Self::Extra => None,
        }
    }
}

struct Pairer<'a> {
    timeline: &'a Timeline,
    note_ons: &'a [NoteOn],
    placings: &'a [Placing],
    /// For each of `note_ons`.
    pairings: &'a mut [Pairing],
    heard: PlayedTimes,
    layout: Layout,
    /// The usual cost of leaving a note unpaired, and how much less it is for each written and
    /// each played note.
    unpaired: f32,
    relief_written: Vec<f32>,
    relief_played: Vec<f32>,
}

/// Fills in `pairings` for the attempt's notes, and returns its map of time.
pub(super) fn pair(
    timeline: &Timeline,
    (note_ons, placings): (&[NoteOn], &[Placing]),
    attempt: &Attempt,
    pairings: &mut [Pairing],
) -> TimeMap {
    let (heard, played) = (PlayedTimes::new(timeline, attempt.chords.clone()), attempt.note_ons.clone());
    let mut pairer = Pairer {
        timeline,
        note_ons: &note_ons[played.clone()],
        placings: &placings[played.clone()],
        unpaired: unpaired_cost(&placings[played.clone()]),
        relief_written: vec![0.0; heard.times.len()],
        relief_played: vec![0.0; played.len()],
        pairings: &mut pairings[played],
        layout: Layout::new(&heard),
        heard,
    };
    pairer.trust_follower();
    let by_key = pairer.by_key();
    for _ in 0..ROUNDS {
        let before = pairer.pairings.to_vec();
        pairer.map_time();
        pairer.relieve_leftovers();
        pairer.pair_keys(&by_key);
        pairer.find_wrong_notes();
        if pairer.pairings == before {
            break;
        }
    }
    pairer.map_time();
    let map = std::mem::take(&mut pairer.layout.map);
    pairer.forget_wrong_notes();
    pairer.find_ties();
    pairer.find_ornaments(&map);
    pairer.find_wrong_notes();
    map
}

/// The fewer wrong notes a player makes, the likelier a note that is merely out of time.
fn unpaired_cost(placings: &[Placing]) -> f32 {
    let wrong = placings.iter().filter(|placing| placing.reading == Reading::Wrong).count();
    // A short attempt starts from two wrong notes in a hundred, and nobody is trusted beyond one in 200.
    let rate = (wrong as f32 + 2.0) / (placings.len() as f32 + 100.0);
    UNPAIRED + TRUST * ln(0.05 / rate.max(0.005))
}

impl Pairer<'_> {
    fn trust_follower(&mut self) {
        for (index, placing) in
            self.placings.iter().enumerate().filter(|(_, placing)| placing.reading == Reading::Right)
        {
            let mut notes = self.timeline.chords[placing.chord].notes.clone();
            if let Some(note) =
                notes.find(|&note| Some(self.timeline.notes[note].pitch) == self.note_ons[index].key)
            {
                self.heard.set(note, Some(self.note_ons[index].time.0));
                self.pairings[index] = Pairing::Right(note);
            }
        }
        self.map_time();
        if self.layout.map.anchors.len() < 2 {
            self.trust_wrong_notes();
            self.map_time();
        }
        self.find_wrong_notes();
    }

    /// Where too few right notes show the pace, the follower's wrong ones must help.
    fn trust_wrong_notes(&mut self) {
        let wrong = self.placings.iter().enumerate().filter(|(_, placing)| placing.reading == Reading::Wrong);
        for (index, placing) in wrong {
            let (note_on, notes) = (self.note_ons[index], &self.timeline.notes);
            let open = self.timeline.chords[placing.chord].notes.clone();
            let open =
                open.filter(|&note| notes[note].is_on(placing.side) && self.heard.time(note).is_none());
            let distance =
                |&note: &usize| note_on.key.map(|key| key.number().abs_diff(notes[note].pitch.number()));
            if let Some(note) = open.min_by_key(distance) {
                self.heard.set(note, Some(note_on.time.0));
                self.pairings[index] = Pairing::Wrong(note);
            }
        }
    }

    fn map_time(&mut self) {
        self.layout.lay(self.timeline, &self.heard);
    }

    fn window(&self, note: usize) -> &Window {
        &self.layout.windows[note - self.heard.first]
    }
}
