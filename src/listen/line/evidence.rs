//! What a stretch of frames says for each pitch.

use std::ops::Range;

use super::costs::Costs;
use super::salience::{self, ByPitch, STEPS, STEPS_PER_KEY, larger, pitch_at, step_of};
use super::track::{Frame, Peak};

#[derive(Clone)]
pub(super) struct Evidence {
    pub support: ByPitch,
    /// The support of a pitch that every frame agrees on.
    pub mass: f32,
}

impl Evidence {
    pub const NONE: Self = Self { support: [0.0; STEPS], mass: 0.0 };

    pub fn of(frames: &[Frame], within: Range<usize>, costs: &Costs) -> Self {
        let mut evidence = Self::NONE;
        for at in within {
            let weight = costs.weight(frames, at);
            if weight > 0.0 {
                evidence.mass += weight;
                evidence.count(&costs.peaks(&frames[at]), weight, costs.width);
            }
        }
        evidence
    }

    /// Each pitch gets what the nearest of the peaks gives it.
    fn count(&mut self, peaks: &[Peak], weight: f32, width: f32) {
        let (mut own, width) = ([0.0; STEPS], width * STEPS_PER_KEY as f32);
        for peak in peaks.iter().filter(|peak| peak.strength > 0.0) {
            let centre = step_of(peak.pitch);
            let steps =
                (centre - 2.0 * width).ceil() as usize..((centre + 2.0 * width) as usize + 1).min(STEPS);
            for step in steps {
                let nearness = 1.0 - ((step as f32 - centre) / (2.0 * width)).powi(2);
                own[step] = larger(own[step], peak.strength * nearness * nearness);
            }
        }
        self.support.iter_mut().zip(own).for_each(|(support, own)| *support += weight * own);
    }

    pub fn add(&mut self, other: &Self) {
        self.support.iter_mut().zip(&other.support).for_each(|(support, other)| *support += other);
        self.mass += other.mass;
    }

    /// The pitch with the most support, and that support.
    pub fn best(&self) -> (f32, f32) {
        let (step, most) = salience::best(&self.support);
        (pitch_at(step as f32), most)
    }

    /// The pitches within so many semitones of one, with their support.
    pub fn around(&self, pitch: f32, reach: f32) -> impl Iterator<Item = (f32, f32)> {
        let steps =
            step_of(pitch - reach).ceil() as usize..((step_of(pitch + reach) + 1.0) as usize).min(STEPS);
        steps.map(|step| (pitch_at(step as f32), self.support[step]))
    }

    pub fn most_around(&self, pitch: f32, reach: f32) -> f32 {
        self.around(pitch, reach).map(|(_, support)| support).fold(0.0, larger)
    }
}
