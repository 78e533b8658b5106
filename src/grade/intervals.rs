//! The pairs of chords that were played one after the other, which is all that rhythm is judged by.

use super::scene::Scene;
use crate::align::{Attack, Expected, Step};
use crate::stats::median;
use crate::{Op, Quarters, Seconds};

/// Bars of rest that are looked through for one that was not assigned.
const MAX_REST_BARS: usize = 64;

/// A chord that was played, with both of its times.
#[derive(Clone, Copy)]
pub(super) struct Onset {
    pub visit: usize,
    pub position: Quarters,
    pub written: Seconds,
    pub played: Seconds,
}

pub(super) struct Interval {
    pub from: Onset,
    pub to: Onset,
    /// The score leaves its length to the player.
    pub free: bool,
}

/// In the order of the piece, each within one attempt.
pub(super) fn intervals(scene: &Scene) -> Vec<Interval> {
    let steps = &scene.alignment.steps;
    let played = steps
        .iter()
        .filter(|step| matches!(step.op, Op::Match | Op::Replacement) && !scene.is_doubtful(step));
    let timed: Vec<(&Step, &Expected)> = played
        .filter_map(|step| Some((step, scene.expected(step)?)))
        .filter(|(_, note)| note.attack != Attack::Floating)
        .collect();
    let passages = scene.alignment.gaps.iter().filter(|gap| gap.side.is_none());
    let left_out: Vec<Quarters> = passages.map(|gap| steps[gap.steps.start].position).collect();

    let (mut intervals, mut times) = (Vec::new(), Vec::new());
    // Hands that were practised apart leave two attempts side by side.
    let mut last_of: Vec<Option<Onset>> = vec![None; scene.alignment.attempts.len() + 1];
    for chord in timed.chunk_by(|a, b| a.1.chord == b.1.chord) {
        let attempt = chord.iter().map(|(step, _)| step.attempt).max().flatten();
        let own = chord.iter().filter(|(step, _)| step.attempt == attempt);
        times.clear();
        times.extend(own.filter_map(|(step, _)| Some(scene.played[step.played?].time.0)));
        let (note, played) = (chord[0].1, median(&mut times).unwrap_or_default());
        let to =
            Onset { visit: note.visit, position: note.position, written: note.time, played: Seconds(played) };
        let last = last_of[attempt.map_or(0, |attempt| attempt + 1)].replace(to);
        if let Some(from) = last.filter(|from| follows(scene, &left_out, from, &to)) {
            let free =
                chord.iter().any(|(_, note)| note.attack == Attack::Delayed) || is_free(scene, &from, &to);
            intervals.push(Interval {
                from,
                to: Onset { played: Seconds(played.max(from.played.0)), ..to },
                free,
            });
        }
    }
    intervals
}

/// Whether the music goes straight on from one to the other, past nothing left out or unassigned.
fn follows(scene: &Scene, left_out: &[Quarters], from: &Onset, to: &Onset) -> bool {
    let next_left_out = left_out.get(left_out.partition_point(|&start| start <= from.position));
    let between = &scene.timeline.visits[from.visit..=to.visit.max(from.visit)];
    to.position > from.position
        && to.written > from.written
        && next_left_out.is_none_or(|&start| start >= to.position)
        && between.iter().take(MAX_REST_BARS).all(|visit| visit.assigned)
}

/// Whether the interval is under a fermata or a written change of tempo.
fn is_free(scene: &Scene, from: &Onset, to: &Onset) -> bool {
    let start = from.position - scene.timeline.visits[from.visit].shift.0 + Quarters(1e-6);
    let end = start + (to.position - from.position);
    let (fermatas, stretches) = (&scene.reference.fermatas, &scene.reference.free_tempo);
    let fermata = fermatas.get(fermatas.partition_point(|&at| at < start));
    let stretch = stretches.get(stretches.partition_point(|stretch| stretch.end < start));
    fermata.is_some_and(|&at| at < end) || stretch.is_some_and(|stretch| stretch.start < start)
}
