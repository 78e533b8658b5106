//! Which attempt counts for each written note: the last that went through it.

use super::assignment::Side;
use super::follow::{Attempt, Path, Placing};
use super::note_on::NoteOn;
use super::pair::{Pairing, TimeMap, pair};
use super::timeline::Timeline;
use crate::music::{Quarters, Seconds};

/// A stray note at most so many seconds ahead of a chord fell with that chord.
const ANTICIPATION: Seconds = Seconds(0.07);

/// What became of one played note.
#[derive(Debug, Clone, Copy)]
pub(super) struct Claim {
    pub pairing: Pairing,
    pub attempt: Option<usize>,
    /// A later attempt went through the same place.
    pub superseded: bool,
    /// The side that the player was playing alone, if any.
    pub side: Option<Side>,
    /// The chord at or after which it fell, and exactly where.
    pub chord: usize,
    pub position: Quarters,
}

/// A claim for each played note.
pub(super) fn settle(timeline: &Timeline, note_ons: &[NoteOn], path: &Path) -> Vec<Claim> {
    let adrift = |placing: &Placing| Claim {
        pairing: Pairing::Extra,
        attempt: None,
        superseded: false,
        side: placing.side,
        chord: placing.chord,
        position: timeline.chords[placing.chord].position,
    };
    let mut claims: Vec<Claim> = path.placings.iter().map(adrift).collect();
    let mut pairings = vec![Pairing::Extra; note_ons.len()];
    let mut claimed = vec![false; timeline.notes.len()];
    for (number, attempt) in path.attempts.iter().enumerate().rev() {
        let map = pair(timeline, (note_ons, &path.placings), attempt, &mut pairings);
        let is_claimed = |chord: usize, placing: &Placing| {
            timeline.chords[chord]
                .notes
                .clone()
                .any(|note| claimed[note] && timeline.notes[note].is_on(placing.side))
        };
        for index in attempt.note_ons.clone() {
            let (pairing, placing) = (pairings[index], &path.placings[index]);
            let (chord, position) = match pairing.note() {
                Some(note) => (timeline.notes[note].chord, timeline.notes[note].position),
                None => place(timeline, &map, note_ons[index].time)
                    .unwrap_or((placing.chord, claims[index].position)),
            };
            let superseded = pairing.note().map_or_else(|| is_claimed(chord, placing), |note| claimed[note]);
            claims[index] =
                Claim { pairing, attempt: Some(number), superseded, chord, position, ..claims[index] };
        }
        // Fumbling between an attempt and a restart is forgiven with it.
        if let Some(next) =
            path.attempts.get(number + 1).filter(|next| next.chords.start < attempt.chords.end)
        {
            claims[attempt.note_ons.end..next.note_ons.start]
                .iter_mut()
                .for_each(|claim| claim.superseded = true);
        }
        claim_course(timeline, attempt, &path.placings, &mut claimed);
        pairings[attempt.note_ons.clone()]
            .iter()
            .filter_map(|pairing| pairing.note())
            .for_each(|note| claimed[note] = true);
    }
    claims[..path.piece_start]
        .iter_mut()
        .for_each(|claim| claim.superseded |= claim.pairing == Pairing::Extra);
    claims
}

/// Claims the notes that the attempt passed, on the sides that it was playing. Its last chord is
/// left, since the player may have broken off in the middle of it.
fn claim_course(timeline: &Timeline, attempt: &Attempt, placings: &[Placing], claimed: &mut [bool]) {
    for pair in placings[attempt.note_ons.clone()].windows(2) {
        let chords = pair[0].chord.max(attempt.chords.start)..pair[1].chord.min(attempt.chords.end - 1);
        for note in chords.flat_map(|chord| timeline.chords[chord].notes.clone()) {
            claimed[note] |= timeline.notes[note].is_on(pair[0].side);
        }
    }
}

/// The chord at or after which a note played at `time` fell, and its position.
fn place(timeline: &Timeline, map: &TimeMap, time: Seconds) -> Option<(usize, Quarters)> {
    let (written, at_latest) = (map.written(time)?, map.written(time + ANTICIPATION)?);
    let index = timeline.chords.partition_point(|chord| chord.time <= at_latest).saturating_sub(1);
    let chord = &timeline.chords[index];
    let onward = timeline
        .chords
        .get(index + 1)
        .filter(|_| map.written(time - ANTICIPATION) > Some(chord.time))
        .map_or(0.0, |next| {
            (next.position - chord.position).0 * (written - chord.time).0 / (next.time - chord.time).0
        });
    Some((index, chord.position + Quarters(onward.max(0.0))))
}
