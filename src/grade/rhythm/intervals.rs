//! The pairs of chords that were played one after the other, which is all that rhythm is judged by.

use super::gap::{Gap, Onset};
use super::hands::Lag;
use crate::align::Attack;
use crate::base::stats::median;
use crate::grade::rests::LongRest;
use crate::grade::scene::Scene;
use crate::grade::struck::{Struck, chords};
use crate::music::{Quarters, Seconds};

/// Bars of rest that are looked through for one that was not assigned.
const MAX_REST_BARS: usize = 64;

/// In the order of the piece, each within one attempt. The late hand's notes are set back by its `lag`.
pub(super) fn gaps(scene: &Scene, struck: &[Struck], rests: &[LongRest], lag: Option<Lag>) -> Vec<Gap> {
    let steps = &scene.alignment.steps;
    let passages = scene.alignment.gaps.iter().filter(|gap| gap.side.is_none());
    let passages = passages.map(|gap| steps[gap.steps.start].position);
    // A long rest is judged by itself, and only if it was to be counted.
    let mut breaks: Vec<Quarters> = passages.chain(rests.iter().map(|rest| rest.middle())).collect();
    breaks.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut gaps = Vec::with_capacity(struck.len().min(scene.timeline.chords.len()));
    let (mut times, mut lines) = (Vec::new(), Lines::default());
    // Hands that were practised apart leave two attempts side by side.
    let mut last_of: Vec<Option<Onset>> = vec![None; scene.alignment.attempts.len() + 1];
    for chord in chords(struck) {
        let attempt = chord.iter().map(|struck| struck.attempt).max().flatten();
        let late = |struck: &Struck| lag.filter(|lag| lag.side == struck.side).map_or(0.0, |lag| lag.usual);
        let own = chord.iter().filter(|struck| struck.attempt == attempt);
        times.clear();
        times.extend(own.map(|struck| struck.played.time.0 - late(struck)));
        let to = onset(scene, chord, &mut times, attempt);
        let last = last_of[attempt.map_or(0, |attempt| attempt + 1)].replace(to);
        if let Some(from) = last.filter(|from| follows(scene, &breaks, from, &to)) {
            let is_loose =
                |struck: &Struck| struck.note.attack == Attack::Delayed && !struck.touch.is_arpeggio;
            let mut gap = Gap::new(
                from,
                to,
                chord.iter().any(is_loose)
                    || scene.is_free(from.visit, from.position, to.position - from.position),
            );
            gap.is_rest = (to.position.0 - lines.silent_from) >= scene.shortest_rest().0;
            gap.ends_dot = lines.is_after_dot(chord);
            gap.lag = lag.map_or(0.0, |lag| lag.in_chord(chord));
            gaps.push(gap);
        }
        lines.pass(chord);
    }
    gaps
}

/// `times` are those of the chord's notes.
fn onset(scene: &Scene, chord: &[Struck], times: &mut [f64], attempt: Option<usize>) -> Onset {
    let (note, middle) = (chord[0].note, median(times).unwrap_or_default());
    let (played, roll) = match (chord.iter().any(|struck| struck.touch.is_arpeggio), &*times) {
        (true, [first, .., last]) => (*first, last - first),
        _ => (middle, 0.0),
    };
    let offset = note.position - scene.timeline.visits[note.visit].start + scene.bar(note.visit).lead;
    let (visit, position, written) = (note.visit, note.position, note.time);
    Onset { visit, attempt, position, offset, written, played: Seconds(played), roll }
}

/// What has been written so far, in quarters.
#[derive(Default)]
struct Lines {
    silent_from: f64,
    /// Where each side last began a note.
    last: [f64; 2],
}

impl Lines {
    fn pass(&mut self, chord: &[Struck]) {
        for Struck { note, side, .. } in chord {
            self.silent_from = self.silent_from.max((note.position + note.length).0);
            self.last[*side as usize] = note.position.0;
        }
    }

    /// Whether the chord is only the short note of one side's dotted rhythm.
    fn is_after_dot(&self, chord: &[Struck]) -> bool {
        let Struck { note, side, .. } = chord[0];
        // A MIDI file's notes are somewhat shorter than their values.
        let ratio = (note.position.0 - self.last[side as usize]) / note.length.0;
        (2.9..3.9).contains(&ratio) && chord.iter().all(|struck| struck.side == side)
    }
}

/// Whether the music goes straight on from one to the other, past none of the `breaks`, nothing
/// unassigned and no end of a movement.
fn follows(scene: &Scene, breaks: &[Quarters], from: &Onset, to: &Onset) -> bool {
    let next_break = breaks.get(breaks.partition_point(|&start| start <= from.position));
    let between = &scene.timeline.visits[from.visit..=to.visit.max(from.visit)];
    to.position > from.position
        && to.written > from.written
        && next_break.is_none_or(|&start| start >= to.position)
        && scene.number(from.visit).movement == scene.number(to.visit).movement
        && between.iter().take(MAX_REST_BARS).all(|visit| visit.assigned)
}
