//! What the played notes are that match no written one: ornaments, wrong notes, or extra.

use std::ops::Range;

use super::{Pairer, Pairing, TimeMap};
use crate::align::Gesture;
use crate::align::follow::Reading;
use crate::align::model::{
    AGREEMENT, RELIEF_LIMIT, WRONG_IN_TRILL, WRONG_INTERVAL, WRONG_LIMIT, WRONG_RELIEF, ZONE_MARGIN,
};
use crate::music::Role;

/// The most notes that a turn or a mordent adds to its written one.
const MAX_FIGURE_NOTES: usize = 6;

/// Chords on either side of the follower's in which a wrong note's partner is sought.
const WRONG_REACH: usize = 3;

/// The most played notes that one ornament is searched over.
const MAX_ZONE_NOTES: usize = 2_000;

impl Pairer<'_> {
    pub(super) fn find_ornaments(&mut self, map: &TimeMap) {
        let (chords, zones) = (&self.timeline.chords, &self.timeline.zones);
        // A trill may have begun before the attempt did, and one may begin after its last chord.
        let first = zones
            .partition_point(|zone| zone.time.start < chords[self.heard.chords.start].time)
            .saturating_sub(4);
        let end = chords
            .get(self.heard.chords.end)
            .map_or(zones.len(), |next| {
                zones.partition_point(|zone| zone.time.start < next.time)
            });
        for zone in &zones[first..end] {
            let margin = f64::from(ZONE_MARGIN);
            let (from, mut to) = (
                map.played(zone.time.start) - margin,
                map.played(zone.time.end) + margin,
            );
            if zone.time.end > chords[self.heard.chords.end - 1].time && zone.sustained {
                // Nothing marks the end of the last note, which may be held at will.
                to = f64::INFINITY;
            }
            let start = self.strikes.partition_point(|strike| strike.time.0 < from);
            let inside = self
                .strikes
                .iter()
                .zip(self.pairings.iter_mut())
                .skip(start)
                .take(MAX_ZONE_NOTES);
            let own =
                inside
                    .take_while(|(strike, _)| strike.time.0 <= to)
                    .filter(|(strike, pairing)| {
                        **pairing == Pairing::Extra
                            && strike.key.is_some_and(|key| zone.keys.contains(key))
                    });
            own.take(if zone.sustained {
                usize::MAX
            } else {
                MAX_FIGURE_NOTES
            })
            .for_each(|(_, pairing)| *pairing = Pairing::Ornament);
        }
    }

    /// The cost of taking a played note for a wrong one in place of a written note.
    fn wrong_cost(&self, strike: usize, note: usize) -> Option<f32> {
        let written = &self.timeline.notes[note];
        let interval = self.strikes[strike]
            .key?
            .number()
            .abs_diff(written.pitch.number());
        // An octave is as easy a slip as a third, and any other leap is much rarer.
        let steps = match interval {
            0..=4 => interval,
            12 => 4,
            _ => interval.clamp(8, 12),
        };
        let cost = self.windows[note - self.heard.first].cost(self.strikes[strike].time.0)
            + WRONG_INTERVAL * f32::from(steps)
            + if self.strikes[strike].gesture == Gesture::Trill {
                WRONG_IN_TRILL
            } else {
                0.0
            };
        (cost < WRONG_LIMIT
            && interval > 0
            && written.role == Role::Main
            && written.is_on(self.placings[strike].side))
        .then_some(cost)
    }

    /// The written notes around where the follower put a played one.
    fn notes_near(&self, strike: usize) -> Range<usize> {
        let chord = self.placings[strike]
            .chord
            .clamp(self.heard.chords.start, self.heard.chords.end - 1);
        self.timeline.note_range(
            &(chord
                .saturating_sub(WRONG_REACH)
                .max(self.heard.chords.start)
                ..self.heard.chords.end.min(chord + WRONG_REACH + 1)),
        )
    }

    pub(super) fn forget_wrong_notes(&mut self) {
        for pairing in self.pairings.iter_mut() {
            if let Pairing::Wrong(note) = *pairing {
                (self.heard.times[note - self.heard.first], *pairing) = (None, Pairing::Extra);
            }
        }
    }

    /// Makes it cheaper to leave a note unmatched where it could be half of a wrong note.
    pub(super) fn price_leftovers(&mut self) {
        self.forget_wrong_notes();
        self.alone_written.fill(self.unpaired);
        for (alone, placing) in self.alone_played.iter_mut().zip(self.placings) {
            *alone = self.unpaired
                - if placing.reading == Reading::Wrong {
                    AGREEMENT
                } else {
                    0.0
                };
        }
        for strike in 0..self.strikes.len() {
            let is_extra = self.pairings[strike] == Pairing::Extra;
            for note in self.notes_near(strike) {
                let is_missed = self.heard.time(note).is_none();
                if let Some(cost) = (is_extra || is_missed)
                    .then(|| self.wrong_cost(strike, note))
                    .flatten()
                {
                    let alone = self.unpaired - WRONG_RELIEF * (RELIEF_LIMIT - cost).max(0.0);
                    if is_extra {
                        self.alone_written[note - self.heard.first] =
                            self.alone_written[note - self.heard.first].min(alone);
                    }
                    if is_missed {
                        self.alone_played[strike] = self.alone_played[strike].min(alone);
                    }
                }
            }
        }
    }

    /// Pairs extra notes with missed ones that are near in time and pitch, the nearest first.
    pub(super) fn find_wrong_notes(&mut self) {
        let mut candidates = Vec::new();
        for strike in
            (0..self.strikes.len()).filter(|&strike| self.pairings[strike] == Pairing::Extra)
        {
            let missed = self
                .notes_near(strike)
                .filter(|&note| self.heard.time(note).is_none());
            candidates.extend(
                missed.filter_map(|note| Some((self.wrong_cost(strike, note)?, strike, note))),
            );
        }
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, index, note) in candidates {
            let heard = &mut self.heard.times[note - self.heard.first];
            if heard.is_none() && self.pairings[index] == Pairing::Extra {
                (*heard, self.pairings[index]) =
                    (Some(self.strikes[index].time.0), Pairing::Wrong(note));
            }
        }
    }
}
