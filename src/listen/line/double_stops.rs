//! A closer look at a double stop or a chord: which pitches sound in it, each with the others' partials
//! cancelled (after Klapuri, 2003).

use std::ops::Range;

use super::track::{Track, spectrum_at};
use crate::listen::salience::{
    self, BINS, ByPitch, STEPS, Salience, Spectrum, larger, pitch_at, ramp, step_of,
};
use crate::sound::Sound;
use crate::sound::spectrum::hertz;

/// Samples in the window: 128 ms, which parts the neighbouring partials of two notes.
pub(super) const WIDTH: usize = 2048;

/// A note is looked at every so many frames, at most so many times. A chord is broken, so its lower
/// notes may be gone before its upper ones come.
const LOOK_STEP: usize = 6;
const MAX_LOOKS: usize = 12;

/// The frames before a note at which the sound before it is taken.
const BEFORE: isize = 10;

/// The share of that sound which may still be there.
const STILL_RINGING: f32 = 0.5;

/// From this pitch up a violin's first partial is never weak, so a note without one is not there.
const STRONG_FIRST_PARTIAL: f32 = 61.5;

/// Whether all the partials of a pitch are among those of a lower one, so that it cannot be told from it.
pub(super) fn is_partial(pitch: f32, lower: f32) -> bool {
    [12.0, 19.0, 24.0, 27.9, 31.0].iter().any(|above| (pitch - lower - above).abs() < 0.7)
}

/// How strong a pitch gets, as a share of the strongest, and the frames into the note at which it arrives.
#[derive(Debug, Clone, Copy)]
pub(super) struct Presence {
    pub share: f32,
    pub frame: usize,
}

struct Look {
    frame: usize,
    partials: Spectrum,
    strongest: f32,
    tallest: f32,
}

pub(super) struct DoubleStop<'a> {
    salience: &'a Salience,
    looks: Vec<Look>,
    before: Spectrum,
}

fn near(salience: &ByPitch, pitch: f32) -> f32 {
    let steps = step_of(pitch - 0.3).ceil() as usize..((step_of(pitch + 0.3) + 1.0) as usize).min(STEPS);
    steps.map(|step| salience[step]).fold(0.0, larger)
}

impl<'a> DoubleStop<'a> {
    /// `salience` has a window of [`WIDTH`].
    pub fn at(sound: &Sound, track: &Track, salience: &'a mut Salience, frames: &Range<usize>) -> Self {
        let before = salience::partials(
            &spectrum_at(sound, salience, frames.start as isize - BEFORE),
            &track.noise_floor,
        );
        let first = frames.start + (frames.len() / 2).min(LOOK_STEP - 1);
        let looks = (first..frames.end.saturating_sub(LOOK_STEP - 1).max(first + 1))
            .step_by(LOOK_STEP)
            .take(MAX_LOOKS);
        let looks = looks.map(|frame| {
            let partials =
                salience::partials(&spectrum_at(sound, salience, frame as isize), &track.noise_floor);
            let most = |values: &[f32]| values.iter().copied().fold(f32::MIN_POSITIVE, larger);
            Look { frame, strongest: most(&salience.of(&partials)), tallest: most(&partials), partials }
        });
        let mut looks: Vec<Look> = looks.collect();
        // In a lull, what is left of the echo must not count as strong.
        let usual = looks.iter().map(|look| look.strongest).sum::<f32>() / looks.len() as f32;
        looks.iter_mut().for_each(|look| look.strongest = look.strongest.max(usual));
        Self { salience, looks, before }
    }

    /// The partials that are left without those of some pitches.
    fn without(&self, partials: &Spectrum, pitches: &[f32]) -> Spectrum {
        let mut left = *partials;
        for first in pitches.iter().map(|&pitch| hertz(pitch) / self.salience.spacing()) {
            let centres =
                (1..).map(|number| first * number as f32).take_while(|&centre| centre < BINS as f32);
            for (centre, reach) in centres.map(|centre| (centre, 1.5 + 0.015 * centre)) {
                left[(centre - reach).ceil() as usize..((centre + reach) as usize + 1).min(BINS)].fill(0.0);
            }
        }
        left
    }

    /// From 0 to 1: how far a pitch has the first partial that it must have.
    fn is_founded(&self, look: &Look, pitch: f32) -> f32 {
        let centre = hertz(pitch) / self.salience.spacing();
        let bins = look.partials.iter().take((centre * 1.015) as usize + 2).skip((centre * 0.985) as usize);
        let height = bins.copied().fold(0.0, larger) / look.tallest;
        if pitch < STRONG_FIRST_PARTIAL { 1.0 } else { ramp(height, 0.05..0.35) }
    }

    /// From a share for each look. It must last two of them, since any change of note makes a smear.
    fn lasting(&self, shares: &[f32]) -> Presence {
        let pairs = shares.array_windows().map(|[a, b]| (a + b) / 2.0);
        let share = pairs.reduce(larger).unwrap_or(shares[0]);
        let arrival = shares.iter().position(|&own| own >= 0.6 * share).unwrap_or(0);
        Presence { share, frame: self.looks[arrival].frame - self.looks[0].frame }
    }

    /// A pitch's presence beyond the `others`.
    pub fn presence(&self, pitch: f32, others: &[f32]) -> Presence {
        let share = |look: &Look| {
            near(&self.salience.of(&self.without(&look.partials, others)), pitch) / look.strongest
        };
        self.lasting(
            &self.looks.iter().map(|look| share(look) * self.is_founded(look, pitch)).collect::<Vec<_>>(),
        )
    }

    /// The strongest of some `keys` beyond the `known` pitches, so far as it was not there before.
    pub fn newcomer(&self, known: &[f32], keys: impl Iterator<Item = f32>) -> Option<(f32, Presence)> {
        let left = |partials| self.salience.of(&self.without(partials, known));
        let (before, looks) =
            (left(&self.before), self.looks.iter().map(|look| left(&look.partials)).collect::<Vec<_>>());
        let presence = |pitch: f32| {
            let earlier = STILL_RINGING * near(&before, pitch);
            let shares = self.looks.iter().zip(&looks);
            let shares = shares.map(|(look, left)| {
                (near(left, pitch) - earlier) / look.strongest * self.is_founded(look, pitch)
            });
            (pitch, self.lasting(&shares.collect::<Vec<_>>()))
        };
        keys.filter(|&pitch| pitch > pitch_at(0.0))
            .map(presence)
            .max_by(|a, b| a.1.share.total_cmp(&b.1.share))
    }
}
