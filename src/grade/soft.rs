//! Missed notes that go with quiet playing: a key pressed too gently sends nothing.

use super::scene::Scene;
use crate::base::stats::median;
use crate::rules::Op;

/// The touch at a note is that of so many played notes of its hand on either side.
const NEIGHBOURS: usize = 3;

/// Playing is quiet up to this velocity.
const QUIET: f64 = 40.0;

/// It takes so many misses in quiet playing, at this share of its notes, and so many times as
/// often as elsewhere.
const MIN_MISSES: usize = 12;
const MIN_SHARE: f64 = 0.1;
const TIMES_AS_OFTEN: f64 = 2.0;

/// The steps that are such misses, in order, or none if the misses do not go with quiet playing.
pub(super) fn unregistered(scene: &Scene) -> Vec<usize> {
    let steps = &scene.alignment.steps;
    let is_ever_quiet = scene.played.iter().any(|note| f64::from(note.velocity) <= QUIET);
    if !is_ever_quiet || steps.iter().filter(|step| step.op == Op::Deletion).count() < MIN_MISSES {
        return Vec::new();
    }
    let mut hands = [Vec::new(), Vec::new()];
    for (index, step) in steps
        .iter()
        .enumerate()
        .filter(|(_, step)| matches!(step.op, Op::Match | Op::Replacement | Op::Deletion))
    {
        hands[scene.expected(step).map_or(0, |note| note.side as usize)].push(index);
    }
    // The notes and the misses, in loud playing and in quiet.
    let (mut notes, mut misses, mut near) = ([0.0f64; 2], [Vec::new(), Vec::new()], Vec::new());
    for hand in &hands {
        let velocity = |&index: &usize| Some(f64::from(scene.played[steps[index].played?].velocity));
        let velocities: Vec<f64> = hand.iter().filter_map(velocity).collect();
        let mut heard = 0usize;
        for &index in hand {
            near.clear();
            near.extend(
                &velocities[heard.saturating_sub(NEIGHBOURS)..velocities.len().min(heard + NEIGHBOURS)],
            );
            let is_quiet = usize::from(median(&mut near).is_some_and(|touch| touch <= QUIET));
            notes[is_quiet] += 1.0;
            match steps[index].op {
                Op::Deletion => misses[is_quiet].push(index),
                _ => heard += 1,
            }
        }
    }
    let [loud, quiet] = [0, 1].map(|level| misses[level].len() as f64 / notes[level].max(1.0));
    let [_, mut soft] = misses;
    if soft.len() < MIN_MISSES || quiet < MIN_SHARE.max(TIMES_AS_OFTEN * loud) {
        soft.clear();
    }
    soft.sort_unstable();
    soft
}
