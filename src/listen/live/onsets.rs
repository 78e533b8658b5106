//! Where a note may have begun, and on which pitches: peaks in the salience of what is new in the spectrum.

use crate::listen::salience::{self, BINS, ByPitch, STEPS, Salience, Spectrum, larger, shares};

/// A partial that has moved by this share of its frequency, or by a bin, is vibrato and not new. That is
/// the maximum filter of Böck and Widmer (2013).
const VIBRATO: f32 = 0.02;

/// So many frames after an onset, a click has left the window. It was one if it was at least so strong,
/// and what is left of it is under both this strength and this share of its own.
pub(super) const CLICK_FRAMES: u32 = 3;
const CLICK: f32 = 0.2;
const LEFT: f32 = 0.28;
const LEFT_SHARE: f32 = 0.4;

/// The frame before this one was a peak. Most peaks are too weak to be a note's.
pub(super) struct Onset {
    /// The fit of each pitch to what is new.
    pub rising: ByPitch,
    /// About 1 for a note out of silence, and under 0.2 while one is held.
    pub strength: f32,
}

/// What a frame's novelty is measured from.
#[derive(Clone)]
pub(super) struct Baseline {
    spectrum: Spectrum,
    /// The salience that counts as a strength of 1.
    scale: f32,
}

/// An onset that may yet prove to be a click.
#[derive(Clone)]
struct Trial {
    baseline: Baseline,
    strength: f32,
    frames: u32,
}

#[derive(Clone)]
pub(super) struct Onsets {
    /// Of the last frame: the salience of what was new, and against what.
    rising: ByPitch,
    baseline: Baseline,
    /// Of the frame before the last, and of the last.
    strengths: [f32; 2],
    trial: Option<Trial>,
}

impl Baseline {
    pub fn new(before: &Spectrum, noise_floor: &Spectrum, scale: f32) -> Self {
        let spectrum = std::array::from_fn(|bin| {
            let reach = 1 + (bin as f32 * VIBRATO) as usize;
            before[bin.saturating_sub(reach)..BINS.min(bin + reach + 1)]
                .iter()
                .copied()
                .fold(noise_floor[bin], larger)
        });
        Self { spectrum, scale }
    }

    fn rising(&self, salience: &Salience, now: &Spectrum) -> ByPitch {
        let new = std::array::from_fn(|bin| larger(now[bin] - self.spectrum[bin], 0.0));
        salience.of(&salience::partials(&new, &[0.0; BINS])).map(|step| larger(step / self.scale, 0.0))
    }
}

impl Onsets {
    pub fn new() -> Self {
        let baseline = Baseline { spectrum: [0.0; BINS], scale: 1.0 };
        Self { rising: [0.0; STEPS], baseline, strengths: [0.0; 2], trial: None }
    }

    /// Whether the onset of [`CLICK_FRAMES`] ago has left nothing behind. To be asked first, at each frame.
    pub fn was_click(&mut self, salience: &Salience, now: &Spectrum) -> bool {
        let due = self.trial.take_if(|trial| {
            trial.frames += 1;
            trial.frames == CLICK_FRAMES
        });
        due.is_some_and(|trial| {
            salience::best(&trial.baseline.rising(salience, now)).1 < LEFT.min(LEFT_SHARE * trial.strength)
        })
    }

    pub fn hear(&mut self, salience: &Salience, now: &Spectrum, baseline: Baseline) -> Option<Onset> {
        let rising = baseline.rising(salience, now);
        let ([earlier, strength], later) = (self.strengths, salience::best(&rising).1);
        let onset = (strength > earlier && strength >= later).then(|| Onset {
            rising: shares(&std::array::from_fn(|step| self.rising[step] + rising[step])),
            strength,
        });
        let baseline = std::mem::replace(&mut self.baseline, baseline);
        if onset.is_some() && strength > CLICK {
            self.trial = Some(Trial { baseline, strength, frames: 0 });
        }
        (self.rising, self.strengths) = (rising, [strength, later]);
        onset
    }
}
