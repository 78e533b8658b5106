//! What a stretch of frames says for each pitch.

use std::ops::Range;

use super::costs::Costs;
use super::track::{Frame, Peak};
use crate::listen::salience::{self, ByPitch, STEPS, STEPS_PER_KEY, larger, pitch_at, step_of};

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

    /// Each pitch gets the most that any of the peaks gives it. They are the strongest first.
    fn count(&mut self, peaks: &[Peak], weight: f32, width: f32) {
        let reach = 2.0 * width * STEPS_PER_KEY as f32;
        let peaks = &peaks[..peaks.partition_point(|peak| peak.strength > 0.0)];
        let given = |peak: &Peak, step: usize| {
            let nearness = larger(1.0 - ((step as f32 - step_of(peak.pitch)) / reach).powi(2), 0.0);
            peak.strength * nearness * nearness
        };
        for (rank, peak) in peaks.iter().enumerate() {
            let centre = step_of(peak.pitch);
            let has_rival =
                peaks[..rank].iter().any(|other| (step_of(other.pitch) - centre).abs() < 2.0 * reach);
            for step in (centre - reach).ceil() as usize..((centre + reach) as usize + 1).min(STEPS) {
                let rivals = peaks[..if has_rival { rank } else { 0 }].iter();
                let counted = rivals.map(|other| given(other, step)).fold(0.0, larger);
                self.support[step] += weight * larger(given(peak, step) - counted, 0.0);
            }
        }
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
