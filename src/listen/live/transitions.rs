//! What may happen at an onset: the next chord, a later one, a note too many, breaking off, or coming back.

use std::ops::Range;

use super::hypothesis::{Doing, Hypothesis, Progress, Scene};
use super::route::{SEMITONE, Stop};
use super::timing::{Estimate, Timing};
use crate::listen::salience::ramp;

/// The chance of a wrong note, and how much greater that is after another.
const WRONG: f32 = 0.15;
const WRONG_AGAIN: f32 = 0.2;

/// The chance that a chord is passed over, of which at most so many are in a row.
const SKIP: f32 = 0.02;
const MAX_SKIPPED: usize = 4;

/// As the seconds between two chords go through this range, they come to make one onset so often.
const TOGETHER: Range<f32> = 0.12..0.04;
const ONE_ONSET: f32 = 0.6;

/// Against going on: the odds of leaving out a repeat, and of straying from the bars that were set.
const TURN: f32 = 0.7;
const ASTRAY: f32 = 0.3;

/// What is paid at each note of probation.
const PROBATION: f32 = 0.45;

/// Rates a second: of notes too many, in an ornament and elsewhere, and of notes while away.
const ORNAMENT: f32 = 3.0;
const EXTRA: f32 = 0.3;
const ASIDE: f32 = 0.5;

/// The rate of a chord's own notes, for the seconds over which it may be spread or scooped, and then later.
const SPREAD: f32 = 2.0;
const SPREAD_SECONDS: f32 = 0.225;
const STRUCK_AGAIN: f32 = 0.1;

/// Rates of breaking off: at any time, with the square of the doubt, in silence, and once the next chord is overdue.
const BREAK: f32 = 0.001;
const BREAK_IN_DOUBT: f32 = 0.3;
const BREAK_IN_SILENCE: f32 = 0.3;
const BREAK_OVERDUE: f32 = 1.0;

/// The survival around which the next chord is overdue, and that below which waiting costs no more.
const OVERDUE: f32 = 0.05;
const PATIENCE: f32 = 0.003;

/// Rates of coming back with the next chord, and with the last one again.
const RESUME: f32 = 0.3;
const RESUME_SAME: f32 = 0.06;

/// The variance that the pace gains at a break.
const PACE_AT_BREAK: f32 = 0.03;

/// The share of the way to certainty that doubt goes at a note too many.
const DOUBT_EXTRA: f32 = 0.05;

/// Offers the reading in which the chord at `to` begins now. `rate` is how often a second it would.
pub(super) fn enter(from: &Hypothesis, to: usize, rate: f32, scene: &Scene, offered: &mut Vec<Hypothesis>) {
    let prior = from.weight * rate * if from.probation > 0 { PROBATION } else { 1.0 };
    if prior * scene.evidence.best_onset <= scene.least {
        return;
    }
    let is_playing = from.doing == Doing::Playing;
    let wrong = WRONG + if is_playing { WRONG_AGAIN * (1.0 - from.chord.right) } else { 0.0 };
    let as_written = (1.0 - wrong) * scene.evidence.struck(&scene.route.stops[to], from.key.mean);
    let odds = as_written + wrong * scene.evidence.any_onset;
    if prior * odds > scene.least {
        // An onset's pitch is rough, so it never settles the matter.
        let right = 0.9 * as_written / odds + 0.1 * (1.0 - WRONG);
        offered.push(Hypothesis {
            weight: prior * odds,
            stop: to,
            doing: Doing::Playing,
            is_confirmed: from.is_confirmed && is_playing,
            probation: from.probation.saturating_sub(1),
            chord: Progress::begun(right),
            ..*from
        });
    }
}

/// Offers each chord that may begin, and weighs the reading itself as one in which none does.
pub(super) fn branch(hypothesis: &mut Hypothesis, scene: &Scene, offered: &mut Vec<Hypothesis>) {
    let (here, evidence) = (&scene.route.stops[hypothesis.stop], scene.evidence);
    let aside = 1.0 + ASIDE * evidence.any_onset;
    if hypothesis.doing == Doing::Away {
        enter(hypothesis, hypothesis.stop, RESUME_SAME, scene, offered);
        here.next.into_iter().chain(here.turn).for_each(|to| enter(hypothesis, to, RESUME, scene, offered));
    }
    if hypothesis.doing != Doing::Playing {
        hypothesis.weight *= aside;
        return;
    }
    let (concluded, survived) = (hypothesis.concluded(scene.latitude), hypothesis.chord.survival);
    let survival = play_on(&concluded, scene, offered).max(PATIENCE).min(survived);

    let rate = BREAK
        + BREAK_IN_DOUBT * hypothesis.doubt.powi(2)
        + BREAK_IN_SILENCE * hypothesis.missing(here, evidence).powi(2)
        + BREAK_OVERDUE / (1.0 + (survival / OVERDUE).powi(2));
    // Else each stray noise in a long wait would be a note, and leave the player a chord further on.
    let belief = if hypothesis.is_confirmed { 1.0 } else { 0.02 };
    offered.push(Hypothesis {
        weight: hypothesis.weight * rate * scene.interval * belief * aside,
        doing: Doing::Away,
        pace: hypothesis.pace.loosened(PACE_AT_BREAK),
        chord: Progress::default(),
        ..concluded
    });

    let extra = evidence.any_onset * if here.has_ornament { ORNAMENT } else { EXTRA };
    let again = if hypothesis.chord.seconds() < SPREAD_SECONDS { SPREAD } else { STRUCK_AGAIN };
    let stays = 1.0 + extra + again * evidence.struck(here, hypothesis.key.mean);
    hypothesis.weight *= stays * survival / survived;
    hypothesis.chord.survival = survival;
    if !here.has_ornament {
        hypothesis.doubt = hypothesis.doubted(DOUBT_EXTRA * extra / stays);
    }
}

/// Offers the chords that may follow, and gives the chance that none of them is due yet.
fn play_on(concluded: &Hypothesis, scene: &Scene, offered: &mut Vec<Hypothesis>) -> f32 {
    let stops = &scene.route.stops;
    let mut leaving = Hypothesis { weight: concluded.weight / concluded.chord.survival, ..*concluded };
    let (mut last, mut written, mut reached, mut survival) = (&stops[leaving.stop], 0.0, 1.0, 0.0);
    for skipped in 0..=MAX_SKIPPED {
        written += last.gap;
        let timing = Timing::of(leaving.chord.seconds(), written, concluded.pace);
        leaving.pace = timing.pace;
        let next = last.next.map(|next| &stops[next]);
        let slight = |next: &Stop| {
            if next.is_optional { 1.0 } else { ramp(next.gap * concluded.pace.mean.exp(), TOGETHER) }
        };
        let passed = next.map_or(0.0, |next| SKIP.max(ONE_ONSET * slight(next)));
        let rate = reached * (1.0 - passed) * timing.density;
        for (to, odds) in [(last.next, 1.0), (last.turn, TURN)] {
            let Some(to) = to else { continue };
            enter(
                &leaving,
                to,
                rate * odds * if stops[to].in_set_bars { 1.0 } else { ASTRAY },
                scene,
                offered,
            );
        }
        if let Some(to) = last.next.filter(|_| skipped == 0) {
            for by in [-SEMITONE, SEMITONE] {
                let key = Estimate { mean: leaving.key.mean + by, ..leaving.key }.loosened(2.0);
                enter(&Hypothesis { key, ..leaving }, to, rate * scene.latitude.slip, scene, offered);
            }
        }
        survival += reached * (1.0 - passed) * timing.survival;
        reached *= passed;
        let is_worthwhile =
            reached > SKIP || reached * leaving.weight * scene.evidence.best_onset > scene.least;
        let Some(next) = next.filter(|_| is_worthwhile) else { break };
        last = next;
    }
    survival
}
