//! A closer look at a double stop or a chord: which pitches sound in it, each beyond the others.

use std::ops::Range;

use super::salience::{self, LINES, STEPS, Salience, Spectrum, larger, pitch_at, step_of};
use super::track::{Track, spectrum_at};
use crate::listen::knob;
use crate::sound::Sound;
use crate::sound::spectrum::hertz;

/// The frames from a note's start in which it is looked at. A chord is broken, so its lower notes
/// come early and are gone by the last look.
const LOOKS: [Range<isize>; 3] = [-8..2, 3..14, 14..40];

/// The frames in which the sound before it is.
const BEFORE: Range<isize> = -14..-5;

pub(super) struct Stop<'a> {
    salience: &'a Salience,
    looks: Vec<Spectrum>,
    before: Spectrum,
}

fn strength(salience: &[f32; STEPS], pitch: f32) -> f32 {
    let steps = step_of(pitch - 0.3).ceil() as usize..((step_of(pitch + 0.3) + 1.0) as usize).min(STEPS);
    steps.map(|step| salience[step]).fold(0.0, larger)
}

impl<'a> Stop<'a> {
    pub fn at(sound: &Sound, track: &Track, salience: &'a mut Salience, frames: &Range<usize>) -> Self {
        let mut mean = |look: Range<isize>| {
            let (mut sum, count) = ([0.0; LINES], look.clone().step_by(3).len() as f32);
            for frame in look.step_by(3) {
                let partials = salience::partials(
                    &spectrum_at(sound, salience, frames.start as isize + frame),
                    &track.room,
                );
                sum.iter_mut().zip(partials).for_each(|(sum, partial)| *sum += partial / count);
            }
            sum
        };
        let end = (frames.len() as isize - 3).max(LOOKS[1].start + 1);
        let looks = LOOKS
            .into_iter()
            .filter(|look| look.start < end)
            .map(|look| mean(look.start..look.end.min(end)))
            .collect();
        let before = mean(BEFORE);
        Self { salience, looks, before }
    }

    /// The salience that is left without the partials of some pitches.
    fn without(&self, partials: &Spectrum, pitches: &[f32]) -> [f32; STEPS] {
        let mut left = *partials;
        for first in pitches.iter().map(|&pitch| hertz(pitch) / self.salience.spacing()) {
            let centres =
                (1..).map(|number| first * number as f32).take_while(|&centre| centre < LINES as f32);
            for (centre, reach) in centres.map(|centre| (centre, 2.0 + 0.015 * centre)) {
                left[(centre - reach).ceil() as usize..((centre + reach) as usize + 1).min(LINES)].fill(0.0);
            }
        }
        self.salience.of(&left)
    }

    fn strongest(&self, partials: &Spectrum) -> f32 {
        self.salience.of(partials).into_iter().fold(f32::MIN_POSITIVE, larger)
    }

    /// How strong a pitch gets beyond the `others`, as a share of the strongest.
    pub fn presence(&self, pitch: f32, others: &[f32], is_broken: bool) -> f32 {
        let looks = self.looks.iter().skip(usize::from(!is_broken));
        looks
            .map(|look| strength(&self.without(look, others), pitch) / self.strongest(look))
            .fold(0.0, larger)
    }

    /// The strongest pitch beyond the `known` ones that was not there before, with its presence.
    pub fn newcomer(&self, known: &[f32]) -> Option<(f32, f32)> {
        let before = self.without(&self.before, known);
        let looks = self.looks[1..].iter().map(|look| (self.without(look, known), self.strongest(look)));
        let looks: Vec<_> = looks.collect();
        let presence = |step: usize| {
            let earlier = knob("before", 0.7) * strength(&before, pitch_at(step as f32));
            looks.iter().map(|(left, strongest)| (left[step] - earlier) / strongest).sum::<f32>()
                / looks.len() as f32
        };
        (0..STEPS).map(|step| (pitch_at(step as f32), presence(step))).max_by(|a, b| a.1.total_cmp(&b.1))
    }
}
