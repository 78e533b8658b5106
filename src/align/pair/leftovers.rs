//! What the played notes are that match no written one: ties, ornaments, wrong notes, or extra.

use std::ops::Range;

use super::time_map::TimeMap;
use super::{Pairer, Pairing};
use crate::align::follow::Reading;
use crate::align::model::{
    CHORD_MARGIN, RELIEF_LIMIT, WRONG_IN_TRILL, WRONG_INTERVAL, WRONG_LIMIT, WRONG_RELIEF, ZONE_MARGIN,
};
use crate::align::note_on::Gesture;
use crate::music::Role;

/// The most notes that a turn or a mordent adds to its written one.
const MAX_FIGURE_NOTES: usize = 6;

/// The semitones, a third, by which a finger commonly misses.
const MAX_SLIP: u8 = 4;

/// Chords on either side of the follower's in which a wrong note's partner is sought.
const WRONG_REACH: usize = 3;

/// The most played notes that one ornament is searched over.
const MAX_ZONE_NOTES: usize = 2_000;

/// So many ornaments that began before an attempt did may still be going on.
const EARLIER_ZONES: usize = 4;

impl Pairer<'_> {
    /// The follower finds a key right that its chord does not have only where that key is tied over.
    pub(super) fn find_ties(&mut self) {
        let first = self.heard.chords.start;
        let opening = self.placings.iter().take_while(|placing| placing.chord <= first);
        for ((placing, note_on), pairing) in opening.zip(self.note_ons).zip(self.pairings.iter_mut()) {
            let is_written = self
                .timeline
                .notes_of(first)
                .iter()
                .any(|note| Some(note.pitch) == note_on.key && note.is_on(placing.side));
            if placing.reading == Reading::Right && *pairing == Pairing::Extra && !is_written {
                *pairing = Pairing::Tied;
            }
        }
    }

    pub(super) fn find_ornaments(&mut self, map: &TimeMap) {
        let (chords, zones) = (&self.timeline.chords, &self.timeline.zones);
        let zones_before = |chord: usize| {
            chords
                .get(chord)
                .map_or(zones.len(), |chord| zones.partition_point(|zone| zone.time.start < chord.time))
        };
        let first = zones_before(self.heard.chords.start).saturating_sub(EARLIER_ZONES);
        for zone in &zones[first..zones_before(self.heard.chords.end)] {
            // Nothing marks the end of the last note, which may be trilled for as long as one likes.
            let is_open = zone.sustained && zone.time.end > chords[self.heard.chords.end - 1].time;
            let (kind, margin) = if zone.is_accompaniment {
                (Pairing::Accompaniment, CHORD_MARGIN)
            } else {
                (Pairing::Ornament, ZONE_MARGIN)
            };
            let from = map.played(zone.time.start) - f64::from(margin);
            let to = if is_open { f64::INFINITY } else { map.played(zone.time.end) + f64::from(margin) };
            let start = self.note_ons.partition_point(|note_on| note_on.time.0 < from);
            let inside = self.note_ons[start..].iter().zip(&mut self.pairings[start..]).take(MAX_ZONE_NOTES);
            inside
                .take_while(|(note_on, _)| note_on.time.0 <= to)
                .filter(|(note_on, pairing)| {
                    pairing.is_unexplained() && note_on.key.is_some_and(|key| zone.keys.contains(key))
                })
                .take(if zone.sustained { usize::MAX } else { MAX_FIGURE_NOTES })
                .for_each(|(_, pairing)| *pairing = kind);
        }
    }

    /// The cost of taking a played note for a wrong one in place of a written note.
    #[inline]
    fn wrong_cost(&self, note_on: usize, note: usize) -> Option<f32> {
        let (written, played) = (&self.timeline.notes[note], &self.note_ons[note_on]);
        if written.role != Role::Main || !written.is_on(self.placings[note_on].side) {
            return None;
        }
        // An octave is as easy a slip as a third, and any other leap is much rarer.
        let steps = match played.key?.number().abs_diff(written.pitch.number()) {
            0 => return None,
            near @ 1..=MAX_SLIP => near,
            12 => 4,
            far => far.clamp(8, 12),
        };
        let in_trill = if played.gesture == Gesture::Trill { WRONG_IN_TRILL } else { 0.0 };
        let cost = self.window(note).cost(played.time.0) + WRONG_INTERVAL * f32::from(steps) + in_trill;
        (cost < WRONG_LIMIT).then_some(cost)
    }

    /// The written notes around where the follower put a played one.
    #[inline]
    fn notes_near(&self, note_on: usize) -> Range<usize> {
        let Range { start, end } = self.heard.chords;
        let chord = self.placings[note_on].chord.clamp(start, end - 1);
        self.timeline
            .note_range(&(chord.saturating_sub(WRONG_REACH).max(start)..end.min(chord + WRONG_REACH + 1)))
    }

    pub(super) fn forget_wrong_notes(&mut self) {
        for pairing in self.pairings.iter_mut() {
            if let Pairing::Wrong(note) = *pairing {
                self.heard.set(note, None);
                *pairing = Pairing::Extra;
            }
        }
    }

    /// Makes it cheaper to leave a note unmatched where it could be half of a wrong note.
    pub(super) fn relieve_leftovers(&mut self) {
        self.forget_wrong_notes();
        self.relief_written.fill(0.0);
        self.relief_played.fill(0.0);
        // For each note, how many before it were missed.
        let mut missed = vec![0u32; self.heard.times.len() + 1];
        self.heard
            .times
            .iter()
            .enumerate()
            .for_each(|(note, time)| missed[note + 1] = missed[note] + u32::from(time.is_nan()));
        for note_on in 0..self.note_ons.len() {
            let (is_extra, near) = (self.pairings[note_on] == Pairing::Extra, self.notes_near(note_on));
            if !is_extra && missed[near.start - self.heard.first] == missed[near.end - self.heard.first] {
                continue;
            }
            for note in near {
                let is_missed = self.heard.time(note).is_none();
                let Some(cost) = (is_extra || is_missed).then(|| self.wrong_cost(note_on, note)).flatten()
                else {
                    continue;
                };
                let (written, played) =
                    (&mut self.relief_written[note - self.heard.first], &mut self.relief_played[note_on]);
                for (relief, _) in
                    [(written, is_extra), (played, is_missed)].into_iter().filter(|side| side.1)
                {
                    *relief = relief.max(WRONG_RELIEF * (RELIEF_LIMIT - cost));
                }
            }
        }
    }

    /// Pairs extra notes with missed ones that are near in time and pitch, the nearest first.
    pub(super) fn find_wrong_notes(&mut self) {
        let mut candidates = Vec::new();
        for note_on in (0..self.note_ons.len()).filter(|&note_on| self.pairings[note_on].is_unexplained()) {
            // A note of the chord stands for one of the tune only if it lies close by.
            let is_close = |note: usize| {
                let written = self.timeline.notes[note].pitch.number();
                self.note_ons[note_on].key.is_some_and(|key| key.number().abs_diff(written) <= MAX_SLIP)
            };
            let is_extra = self.pairings[note_on] == Pairing::Extra;
            let missed = self
                .notes_near(note_on)
                .filter(|&note| self.heard.time(note).is_none() && (is_extra || is_close(note)));
            candidates
                .extend(missed.filter_map(|note| Some((self.wrong_cost(note_on, note)?, note_on, note))));
        }
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, note_on, note) in candidates {
            if self.heard.time(note).is_none() && self.pairings[note_on].is_unexplained() {
                self.heard.set(note, Some(self.note_ons[note_on].time.0));
                self.pairings[note_on] = Pairing::Wrong(note);
            }
        }
    }
}
