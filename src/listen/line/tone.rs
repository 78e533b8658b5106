//! A stretch of sound at one pitch, and the note that it makes.

use std::ops::Range;

use super::costs::Costs;
use super::track::{FRAME_SECONDS, Frame};
use crate::base::stats::{median, weighted_median};
use crate::listen::heard::{FinePitch, HeardNote};
use crate::listen::salience::ramp;
use crate::music::{Pitch, PlayedNote, Seconds};

/// Frames between the points of a note's curve, which is often enough to show a vibrato.
const CURVE_STEP: usize = 2;

/// MIDI velocity for each decibel, around the middle of the take's own range.
const VELOCITY_SLOPE: f64 = 2.5;

#[derive(Debug, Clone)]
pub(super) struct Tone {
    /// From its first clear frame to its last.
    pub frames: Range<usize>,
    pub pitch: f32,
    /// The frames' worth of sound in it.
    pub mass: f32,
    /// The share of that which is at its pitch, give or take a vibrato.
    pub steadiness: f32,
}

/// A key as a pitch, with some semitones more.
pub(super) fn pitch_of_key(key: Pitch, above: f32) -> f32 {
    f32::from(key.number()) + above
}

impl Tone {
    /// The tone in these frames whose pitch is about `rough`.
    pub fn measure(frames: &[Frame], within: Range<usize>, rough: f32, costs: &Costs) -> Option<Self> {
        let mut pitches: Vec<(f64, f64)> = Vec::new();
        let (mut mass, mut clear) = (0.0, None::<Range<usize>>);
        for at in within {
            let own = costs
                .peaks(&frames[at])
                .into_iter()
                .find(|peak| (peak.pitch - rough).abs() < 2.0 * costs.width);
            let weight = costs.weight(frames, at);
            mass += weight;
            pitches.extend(
                own.filter(|_| weight > 0.0)
                    .map(|peak| (peak.pitch.into(), (weight * peak.strength.powi(4)).into())),
            );
            if frames[at].voiced > 0.3 {
                let clear = clear.get_or_insert(at..at + 1);
                clear.end = if own.is_some() { at + 1 } else { clear.end };
            }
        }
        let middle = weighted_median(&mut pitches)?;
        let near =
            |reach: f32| pitches.iter().filter(move |weighted| (weighted.0 - middle).abs() < reach.into());
        let weight = |reach: f32| near(reach).map(|weighted| weighted.1).sum::<f64>();
        // In a short note the median leans to one side of a vibrato, and the mean does not.
        let lean = near(costs.width).map(|weighted| (weighted.0 - middle) * weighted.1).sum::<f64>()
            / (weight(costs.width) + 1e-9);
        let pitch = middle as f32 + lean as f32 * ramp(mass, 40.0..20.0);
        Some(Self { frames: clear?, pitch, mass, steadiness: weight(0.7) as f32 / mass })
    }

    pub fn time(&self) -> f32 {
        self.frames.start as f32 * FRAME_SECONDS
    }

    pub fn seconds(&self) -> f32 {
        self.frames.len() as f32 * FRAME_SECONDS
    }

    /// Whether it has so many frames at its pitch.
    pub fn is_steady(&self, frames: f32) -> bool {
        self.mass * self.steadiness >= frames
    }

    /// As the nearest key, where keys lie `in_tune` semitones above those of A = 440 Hz.
    pub fn as_it_sounds(&self, frames: &[Frame], costs: &Costs, in_tune: f32) -> Option<HeardNote> {
        Some(self.as_key(Pitch::new((self.pitch - in_tune).round() as u8)?, frames, costs, in_tune))
    }

    pub fn as_key(&self, key: Pitch, frames: &[Frame], costs: &Costs, in_tune: f32) -> HeardNote {
        let (origin, reach) = (pitch_of_key(key, 0.0), if costs.is_voice { 3.0 } else { 0.8 });
        // Where the pitch is lost for a moment, the curve stays where it was.
        let curve = frames[self.frames.clone()].iter().step_by(CURVE_STEP).scan(self.pitch, |last, frame| {
            let pitch = costs.pitch(frame);
            *last = if frame.voiced > 0.3 && (pitch - self.pitch).abs() < reach { pitch } else { *last };
            Some(*last - origin)
        });
        let pitch = Some(FinePitch { centre: self.pitch - origin, in_tune, curve: curve.collect() });
        HeardNote { pitch, ..self.as_unmeasured(key) }
    }

    /// A note of its time, whose exact pitch is not known.
    pub fn as_unmeasured(&self, key: Pitch) -> HeardNote {
        HeardNote::of(PlayedNote::new(key, Seconds(self.time().into()), Seconds(self.seconds().into())))
    }
}

pub(super) fn with_velocities(mut notes: Vec<HeardNote>, frames: &[Frame]) -> Vec<HeardNote> {
    let level = |heard: &HeardNote| {
        let [start, length] =
            [heard.note.time, heard.note.duration].map(|time| (time.0 as f32 / FRAME_SECONDS) as usize);
        let levels = frames.iter().skip(start).take(length.max(1)).map(|frame| f64::from(frame.level));
        median(&mut levels.collect::<Vec<_>>()).unwrap_or(0.0)
    };
    let levels: Vec<f64> = notes.iter().map(level).collect();
    let usual = median(&mut levels.clone()).unwrap_or(0.0);
    for (heard, level) in notes.iter_mut().zip(levels) {
        heard.note.velocity = (64.0 + VELOCITY_SLOPE * (level - usual)).clamp(1.0, 127.0) as u8;
    }
    notes
}
