//! How well a moment fits a chord in some key. Likelihoods are against that of a perfect fit.

use std::ops::Range;

use super::latitude::Latitude;
use super::moments::Moment;
use super::route::{Route, SEMITONE, Stop};
use crate::listen::salience::{ByPitch, STEPS, larger, ramp};

/// The nats in each frame for a unit of fit.
const SUSTAIN_GAIN: f32 = 0.28;

/// Over these seconds since a note began, each frame tells less that is new, and in the end only this share.
const STALE: Range<f32> = 0.6..1.6;
const STALE_SHARE: f32 = 0.15;

/// At the weakest onset and at the strongest: the nats for a unit of fit, and the log odds that a note
/// which fits perfectly has begun. Half the way is gone at the strength that follows.
const ONSET_GAIN: Range<f32> = 1.0..6.0;
const ONSET_ODDS: Range<f32> = -8.0..10.0;
const HALF_STRENGTH: f32 = 0.4;

/// The nats that those odds lose where there is no note to hear, and in talk.
const UNVOICED: f32 = 3.0;
const IN_TALK: f32 = 4.0;

/// The fits that stand in for a wrong note's, for a sound that is not the piece, and for any new note's.
const WRONG_FIT: f32 = 0.7;
const ASIDE_FIT: f32 = 0.5;
const ANY_FIT: f32 = 0.65;

/// Over this likeness to talk, a sound that is not the piece gains so much fit.
const TALK: Range<f32> = 0.3..0.55;
const TALK_FIT: f32 = 0.8;

/// A chord's fit may pass 1, since no one pitch explains it, but counts no further than this.
const BEST_FIT: f32 = 1.3;

/// What a note that is held over counts for, against one that is struck.
const HELD: f32 = 0.6;

/// The standard deviation of a near miss, in steps.
const NEAR_MISS: f32 = 8.0;

/// For each pitch, the best fit that is near enough to count for it, and the steps from the pitch to that.
struct Tolerant {
    fits: ByPitch,
    offsets: ByPitch,
}

/// A moment, made ready for any number of chords.
pub(super) struct Evidence<'a> {
    pub moment: &'a Moment,
    route: &'a Route,
    sounding: Tolerant,
    rising: Option<Tolerant>,
    sustain_gain: f32,
    onset_gain: f32,
    onset_odds: f32,
    /// From 0 to 1: how surely this is no talk.
    pub music: f32,
    /// The likelihood of the frame for a wrong note, and for a sound that is not the piece.
    pub wrong: f32,
    pub aside: f32,
    /// The odds that some note has begun, whichever it is, and the most that any chord's can be.
    pub any_onset: f32,
    pub best_onset: f32,
}

impl Tolerant {
    fn of(fits: &ByPitch, width: f32, near_miss: f32) -> Self {
        let mut tolerant = Self { fits: *fits, offsets: [0.0; STEPS] };
        for by in 1..=(1.5 * if near_miss > 0.0 { NEAR_MISS } else { width }) as usize {
            let bell = |width: f32| (-0.5 * (by as f32 / width).powi(2)).exp();
            let kept = (1.0 - near_miss) * bell(width) + near_miss * bell(NEAR_MISS);
            tolerant.consider(0, &fits[by..], kept, by as f32);
            tolerant.consider(by, fits, kept, -(by as f32));
        }
        tolerant
    }

    fn consider(&mut self, from: usize, others: &[f32], kept: f32, offset: f32) {
        for ((fit, own), other) in self.fits[from..].iter_mut().zip(&mut self.offsets[from..]).zip(others) {
            *own = if kept * other > *fit { offset } else { *own };
            *fit = larger(*fit, kept * other);
        }
    }

    fn sum(&self, notes: &[i16], key: i32) -> f32 {
        notes.iter().map(|&step| self.fits[index(step, key)]).sum()
    }
}

/// A pitch beyond the salience's range is sought in the nearest octave that is within it.
fn index(step: i16, key: i32) -> usize {
    const OCTAVE: i32 = 12 * SEMITONE as i32;
    const TOP: i32 = STEPS as i32 - OCTAVE;
    (match i32::from(step) + key {
        step @ ..0 => step.rem_euclid(OCTAVE),
        step @ ..TOP => step,
        step => TOP + (step - TOP) % OCTAVE,
    }) as usize
}

/// Unlike `f32::round`, no call to a library.
pub(super) fn nearest(steps: f32) -> i32 {
    (steps + 1024.5) as i32 - 1024
}

fn likelihood(gain: f32, fit: f32) -> f32 {
    (gain * (fit.min(BEST_FIT) - 1.0)).exp()
}

impl<'a> Evidence<'a> {
    pub fn new(moment: &'a Moment, route: &'a Route, latitude: &Latitude, since_note: f32) -> Self {
        let strength =
            moment.onset.as_ref().map_or(0.0, |onset| onset.strength / (onset.strength + HALF_STRENGTH));
        let at_strength = |range: Range<f32>| range.start + strength * (range.end - range.start);
        let (talk, sustain_gain, onset_gain) = (
            ramp(moment.talk, TALK),
            SUSTAIN_GAIN * moment.voiced * (1.0 - (1.0 - STALE_SHARE) * ramp(since_note, STALE)),
            at_strength(ONSET_GAIN),
        );
        let onset_odds = (at_strength(ONSET_ODDS) - UNVOICED * (1.0 - moment.voiced) - IN_TALK * talk).exp();
        Self {
            moment,
            route,
            sounding: Tolerant::of(&moment.sounding, latitude.sounding, latitude.near_miss),
            rising: moment
                .onset
                .as_ref()
                .map(|onset| Tolerant::of(&onset.rising, latitude.rising, latitude.near_miss)),
            sustain_gain,
            onset_gain,
            onset_odds,
            music: 1.0 - talk,
            wrong: likelihood(sustain_gain, WRONG_FIT),
            aside: likelihood(sustain_gain, ASIDE_FIT + TALK_FIT * talk),
            any_onset: onset_odds * likelihood(onset_gain, ANY_FIT),
            best_onset: onset_odds * likelihood(onset_gain, BEST_FIT),
        }
    }

    /// The odds that the chord has just been struck, in a key that is so many steps above the written one.
    pub fn struck(&self, stop: &Stop, key: f32) -> f32 {
        let (Some(rising), notes) = (&self.rising, self.route.struck(stop)) else { return 0.0 };
        self.onset_odds
            * likelihood(self.onset_gain, rising.sum(notes, nearest(key)) / (notes.len() as f32).sqrt())
    }

    /// The likelihood of the frame while the chord sounds.
    pub fn sounding(&self, stop: &Stop, key: f32) -> f32 {
        let (struck, held, key) = (self.route.struck(stop), self.route.held(stop), nearest(key));
        let sum = self.sounding.sum(struck, key) + HELD * self.sounding.sum(held, key);
        likelihood(self.sustain_gain, sum / (struck.len() as f32 + HELD * HELD * held.len() as f32).sqrt())
    }

    /// The steps by which the chord sounds above that key.
    pub fn sharpness(&self, stop: &Stop, key: f32) -> f32 {
        let (Tolerant { fits, offsets }, notes, whole) =
            (&self.sounding, self.route.struck(stop), nearest(key));
        let weighted: f32 =
            notes.iter().map(|&step| index(step, whole)).map(|at| fits[at] * offsets[at]).sum();
        weighted / (self.sounding.sum(notes, whole) + 1e-6) + whole as f32 - key
    }
}
