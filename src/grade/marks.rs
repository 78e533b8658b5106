//! The figures for a whole take.

use super::events::Stop;
use super::report::{Counts, Figures};
use super::rhythm::Rhythm;
use super::scene::Scene;
use crate::base::stats::rounded;
use crate::rules::MarkWeights;

/// To four places, but never rounded up to a perfect 1.
pub(crate) fn figure(value: f64) -> f64 {
    if value < 1.0 - 1e-9 { rounded(value, 4).min(0.9999) } else { 1.0 }
}

/// The rating is left for last, as it goes by the whole report.
pub(super) fn figures(scene: &Scene, rhythm: &Rhythm, stops: &[Stop], weights: MarkWeights) -> Figures {
    let mut counts = Counts::default();
    scene.alignment.steps.iter().for_each(|step| counts.add(step.op));
    counts.doubtful = scene.alignment.steps.iter().filter(|step| scene.is_doubtful(step)).count();
    let (timing, fluency) = (rhythm.total(), fluency(scene, stops));
    Figures {
        accuracy: figure(counts.accuracy()),
        accuracy_where_played: figure(counts.accuracy_where_played()),
        coverage: figure(counts.coverage()),
        distance: counts.distance(),
        rhythm: timing.rhythm().map(figure),
        intonation: None,
        dynamics: None,
        articulation: None,
        fluency: figure(fluency),
        overall: figure(overall(&counts, timing.rhythm(), fluency, weights)),
        rating: None,
        tempo: timing.tempo(),
        transposition: scene.alignment.transposition,
        counts,
    }
}

/// Bars played / (bars played + stops other than drills).
fn fluency(scene: &Scene, stops: &[Stop]) -> f64 {
    let mut played = vec![false; scene.timeline.visits.len()];
    scene
        .alignment
        .steps
        .iter()
        .filter(|step| step.expected.is_some() && step.played.is_some())
        .for_each(|step| played[step.visit] = true);
    let bars = played.iter().filter(|&&played| played).count() as f64;
    bars / (bars + stops.iter().filter(|stop| !stop.event.drill).count() as f64).max(1.0)
}

pub(super) fn overall(counts: &Counts, rhythm: Option<f64>, fluency: f64, weights: MarkWeights) -> f64 {
    let parts = [
        (Some(counts.accuracy_where_played()), weights.accuracy),
        (rhythm, weights.rhythm),
        (Some(fluency), weights.fluency),
    ];
    let (sum, total) = parts
        .iter()
        .filter_map(|&(value, weight)| Some((value? * weight, weight)))
        .fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1));
    counts.coverage() * if total > 0.0 { sum / total } else { counts.accuracy_where_played() }
}
