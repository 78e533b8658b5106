//! The forward algorithm under beam pruning: the readings that are still followed, and their probabilities.

use std::ops::Range;

use super::evidence::Evidence;
use super::hypothesis::{Doing, Hypothesis, Scene};
use super::jumps::Jumps;
use super::latitude::Latitude;
use super::moments::{FRAME_SECONDS, Moment};
use super::onsets::CLICK_FRAMES;
use super::route::{Entry, Route};
use super::timing::Estimate;
use super::transitions::branch;
use crate::listen::salience::ramp;
use crate::rules::Transpose;

/// The most readings that are kept, and the least probability of one.
const WIDTH: usize = 400;
const LEAST: f32 = 4e-8;

/// Chords from the cursor within which a reading is of the same place.
pub(super) const NEAR: usize = 8;

/// The nats that a reading of another place pays at each note, so long as the cursor's own fits. Where a
/// passage comes twice, a few wrong notes would else be enough to move the cursor to its twin.
const LOYALTY: f32 = 1.3;

/// Over this strength an onset is a note's, and the sound stays fresh for so many seconds.
const NOTE: Range<f32> = 0.2..0.5;
const FRESH_SECONDS: f32 = 1.0;

/// The odds that a chord began with what proved to be a click.
const CLICK_ODDS: f32 = 0.003;

/// Two notes within so many seconds are of a run, and a short one there is no click.
const RUN_SECONDS: f32 = 0.25;

/// The rate at which what was taken for the start proves not to be, its odds at a surge, and the notes
/// that put an end to that.
const FALSE_START: f32 = 0.1;
const FALSE_START_AT_SURGE: f32 = 3.0;
const TRUE_START: f32 = 3.0;

/// Learners are slower than what is written, and a file's tempo may mean nothing.
const FIRST_PACE: Estimate = Estimate { mean: 0.3, variance: 0.5 };

#[derive(Clone)]
pub(super) struct Beam {
    /// Their weights sum to 1.
    pub hypotheses: Vec<Hypothesis>,
    /// The reading in which nothing has been played.
    opening: Hypothesis,
    pub latitude: Latitude,
    jumps: Jumps,
    /// Seconds since the last onset, and since the last two that were notes'.
    since_onset: f32,
    since_notes: [f32; 2],
    offered: Vec<Hypothesis>,
    classes: Vec<(u64, usize)>,
}

impl Beam {
    pub fn new(route: &Route, latitude: Latitude, transpose: Transpose) -> Self {
        let jumps = Jumps::new(route, transpose);
        let first =
            route.starts.iter().max_by(|a, b| a.odds.total_cmp(&b.odds)).map_or(0, |start| start.stop);
        let opening =
            Hypothesis::waiting(first, Estimate { mean: jumps.likeliest_key(), variance: 2.0 }, FIRST_PACE);
        Self {
            hypotheses: vec![opening],
            opening,
            latitude,
            jumps,
            since_onset: 0.0,
            since_notes: [FRESH_SECONDS; 2],
            offered: Vec::new(),
            classes: Vec::new(),
        }
    }

    /// Forgets the place, and waits for the player at this chord, or a little after if they did not stop.
    pub fn move_to(&mut self, route: &Route, chord: usize) {
        let entries = route.around(chord, 0, NEAR / 2).flat_map(|stops| stops.zip([1.0, 0.3, 0.1, 0.1]));
        self.jumps.starts =
            entries.map(|(stop, odds)| Entry { stop, odds: odds * route.stops[stop].hands }).collect();
        self.jumps.furthest = self.jumps.furthest.max(chord);
        self.opening.stop = self.jumps.starts.first().map_or(0, |start| start.stop);
        let known = self.hypotheses.iter().filter(|known| known.proof > TRUE_START && known.doubt < 0.3);
        if let Some(known) = known.max_by(|a, b| a.weight.total_cmp(&b.weight)) {
            self.opening.key.mean = known.key.mean;
        }
        self.hypotheses = vec![self.opening];
    }

    /// The mean over the readings.
    pub fn expected(&self, value: impl Fn(&Hypothesis) -> f32) -> f32 {
        self.hypotheses.iter().map(|hypothesis| hypothesis.weight * value(hypothesis)).sum()
    }

    /// `shown` is the cursor's chord, if it has one.
    pub fn hear(&mut self, route: &Route, moment: &Moment, shown: Option<usize>) {
        let (latitude, note) =
            (self.latitude, moment.onset.as_ref().map_or(0.0, |onset| ramp(onset.strength, NOTE)));
        if moment.was_click && !self.is_in_run() {
            self.take_back_click();
        }
        self.since_onset = (self.since_onset + FRAME_SECONDS).min(1.0);
        if note > 0.3 {
            self.since_notes = [0.0, self.since_notes[0]];
        }
        self.since_notes = self.since_notes.map(|seconds| seconds + FRAME_SECONDS);
        let evidence = Evidence::new(moment, route, &latitude, self.since_notes[0]);
        let scene = Scene {
            route,
            latitude: &latitude,
            evidence: &evidence,
            interval: self.since_onset,
            is_fresh: self.since_notes[0] < FRESH_SECONDS,
            least: LEAST * (1.0 + 0.3 * evidence.any_onset),
        };
        if moment.onset.is_some() {
            self.doubt_the_start(moment.surge);
            if let Some(shown) = shown {
                self.keep_faith(route, shown, note);
            }
            self.jumps.offer(&self.hypotheses, &scene, &mut self.offered);
            self.hypotheses.iter_mut().for_each(|hypothesis| branch(hypothesis, &scene, &mut self.offered));
            self.offered.append(&mut self.hypotheses);
            self.merge();
            self.since_onset = 0.0;
        }
        self.hypotheses.iter_mut().for_each(|hypothesis| hypothesis.hear(&scene));
        let scale = self.expected(|_| 1.0).recip();
        self.hypotheses.iter_mut().for_each(|hypothesis| hypothesis.weight *= scale);
    }

    /// The latest onset is too new to be told from a click, came alone, and had other pitches than were due.
    pub fn may_be_click(&self) -> bool {
        !self.is_in_run() && self.expected(|hypothesis| f32::from(hypothesis.may_be_click())) > 0.5
    }

    fn is_in_run(&self) -> bool {
        self.since_notes[1] < RUN_SECONDS
    }

    fn take_back_click(&mut self) {
        let misled = self.hypotheses.iter_mut().filter(|hypothesis| hypothesis.chord.frames == CLICK_FRAMES);
        misled.for_each(|hypothesis| hypothesis.weight *= CLICK_ODDS);
        if self.since_notes[0] < (CLICK_FRAMES + 1) as f32 * FRAME_SECONDS {
            self.since_notes[0] = self.since_notes[1];
        }
    }

    /// What has been heard may be tuning up, or a noise that only seemed loud until the music came.
    fn doubt_the_start(&mut self, surge: f32) {
        let unproved = self.expected(|hypothesis| (-(hypothesis.proof / TRUE_START).powi(2).min(30.0)).exp());
        self.hypotheses.push(Hypothesis {
            weight: unproved * (FALSE_START * self.since_onset + FALSE_START_AT_SURGE * surge),
            doubt: self.expected(|hypothesis| hypothesis.doubt) * (1.0 - surge),
            ..self.opening
        });
    }

    fn keep_faith(&mut self, route: &Route, shown: usize, note: f32) {
        if self.expected(|hypothesis| f32::from(hypothesis.probation == 0)) > 0.9 {
            self.jumps.furthest = self.jumps.furthest.max(shown);
        }
        let is_near = |hypothesis: &Hypothesis| route.stops[hypothesis.stop].chord.abs_diff(shown) <= NEAR;
        let fits = self.expected(|hypothesis| f32::from(is_near(hypothesis)) * hypothesis.chord.right);
        let kept = (-LOYALTY * fits * note).exp();
        let rivals =
            self.hypotheses.iter_mut().filter(|rival| rival.doing == Doing::Playing && !is_near(rival));
        rivals.for_each(|rival| rival.weight *= kept);
    }

    /// Keeps the heaviest of what was offered, each class as its heaviest member with the weight of all.
    fn merge(&mut self) {
        let offered = &mut self.offered;
        let total: f32 = offered.iter().map(|hypothesis| hypothesis.weight).sum();
        offered.retain(|hypothesis| hypothesis.weight > LEAST * total);
        if offered.len() > WIDTH {
            offered.select_nth_unstable_by(WIDTH, |a, b| b.weight.total_cmp(&a.weight));
            offered.truncate(WIDTH);
        }
        self.classes.clear();
        self.classes.extend(offered.iter().map(Hypothesis::class).zip(0..));
        self.classes.sort_unstable();
        for class in self.classes.chunk_by(|a, b| a.0 == b.0) {
            let members = class.iter().map(|&(_, index)| &offered[index]);
            let weight = members.clone().map(|member| member.weight).sum::<f32>() / total;
            let heaviest = members.max_by(|a, b| a.weight.total_cmp(&b.weight));
            self.hypotheses.extend(heaviest.map(|&heaviest| Hypothesis { weight, ..heaviest }));
        }
        offered.clear();
    }
}
