//! Whether a recording was overloaded.
//!
//! A lossy codec blurs the flat tops of clipped waves, but they still crowd around one level, where
//! clean sound only thins out.

use crate::base::{Warning, WarningCode};

/// Levels are counted in steps of this share of full scale, up to twice full scale.
const STEPS: usize = 20;
/// The share of the sound at its ceiling from which the notes are hard to trust.
const TOO_MUCH: f64 = 0.1;

pub(super) struct ClipMeter {
    /// Samples by level, from the blocks that are loud enough to matter.
    levels: [u64; 2 * STEPS + 1],
    /// Samples in the blocks that are not near silence.
    sounding: u64,
}

impl ClipMeter {
    pub fn new() -> Self {
        Self { levels: [0; 2 * STEPS + 1], sounding: 0 }
    }

    pub fn measure(&mut self, samples: &[f32], peak: f32) {
        if peak > 0.05 {
            self.sounding += samples.len() as u64;
        }
        if peak > 0.6 {
            // Every third sample tells as much as all of them.
            for sample in samples.iter().step_by(3) {
                self.levels[usize::from((sample.abs() * STEPS as f32) as u8).min(2 * STEPS)] += 3;
            }
        }
    }

    pub fn warning(&self) -> Option<Warning> {
        let count = |from: usize, steps: usize| self.levels[from..from + steps].iter().sum::<u64>();
        // A pure tone lingers at its crests too, but never as much as this.
        let crowded = (STEPS * 7 / 10..=STEPS).filter(|&at| count(at, 4) > 3 * count(at - 3, 3));
        let share = crowded.map(|at| count(at, 4)).max()? as f64 / self.sounding as f64;
        (share > TOO_MUCH).then(|| {
            let message = format!(
                "the recording is overloaded ({:.0}% of it is clipped), so notes may be misheard; \
                 record again from further away, or with the input level turned down",
                100.0 * share
            );
            Warning::new(WarningCode::Clipped, message)
        })
    }
}
