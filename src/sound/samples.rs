//! A whole take in memory, in block floating point.

use std::fmt;
use std::sync::Arc;

/// Samples a second.
pub(crate) const RATE: usize = 16_000;

const BLOCK: usize = 256;

/// Each block has its own scale, so that faint sound is as precise as loud.
struct Block {
    scale: f32,
    steps: [i16; BLOCK],
}

impl Block {
    fn of(samples: &[f32; BLOCK]) -> Self {
        // Adding 1.5 * 2^23 leaves the nearest whole number in the low bits, and vectorises.
        const ROUNDER: f32 = 12_582_912.0;
        let peak = peak(samples);
        if peak < 1e-20 {
            return Self { scale: 0.0, steps: [0; BLOCK] };
        }
        let gain = f32::from(i16::MAX) / peak;
        Self { scale: gain.recip(), steps: samples.map(|sample| (sample * gain + ROUNDER).to_bits() as i16) }
    }
}

/// The greatest magnitude, which is not a number if any sample is not.
pub(super) fn peak(samples: &[f32]) -> f32 {
    // Magnitudes are in the same order as their bits, and whole numbers vectorise.
    f32::from_bits(samples.iter().map(|sample| sample.abs().to_bits() as i32).fold(0, i32::max) as u32)
}

/// Mono sound at [`RATE`], in about two bytes a sample. Clones share the samples.
#[derive(Clone)]
pub(crate) struct Sound {
    blocks: Arc<Vec<Block>>,
    len: usize,
}

impl Sound {
    /// From finite samples at [`RATE`].
    #[cfg(test)]
    pub fn from_samples(samples: &[f32]) -> Self {
        let mut sound = SoundBuilder::default();
        sound.push(samples);
        sound.finish()
    }

    /// How many samples there are.
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn seconds(&self) -> f64 {
        self.len() as f64 / RATE as f64
    }

    /// The greatest magnitude of any sample.
    pub fn peak(&self) -> f32 {
        self.blocks.iter().map(|block| block.scale).fold(0.0, f32::max) * f32::from(i16::MAX)
    }

    /// Fills `out` with the samples from `start` on. Full scale is 1, and outside the sound is 0.
    pub fn copy_to(&self, start: isize, out: &mut [f32]) {
        let (before, mut out) = out.split_at_mut(start.min(0).unsigned_abs().min(out.len()));
        before.fill(0.0);
        let start = start.max(0).unsigned_abs();
        let mut offset = start % BLOCK;
        for block in self.blocks.iter().skip(start / BLOCK) {
            if out.is_empty() {
                return;
            }
            let (now, later) = out.split_at_mut(out.len().min(BLOCK - offset));
            for (sample, &step) in now.iter_mut().zip(&block.steps[offset..]) {
                *sample = f32::from(step) * block.scale;
            }
            (out, offset) = (later, 0);
        }
        out.fill(0.0);
    }
}

impl fmt::Debug for Sound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Sound({} s)", self.seconds())
    }
}

/// A [`Sound`] that is still arriving.
#[derive(Default)]
pub(super) struct SoundBuilder {
    blocks: Vec<Block>,
    pending: Vec<f32>,
}

impl SoundBuilder {
    pub fn push(&mut self, samples: &[f32]) {
        self.pending.extend_from_slice(samples);
        let (whole, _) = self.pending.as_chunks::<BLOCK>();
        self.blocks.extend(whole.iter().map(Block::of));
        self.pending.drain(..whole.len() * BLOCK);
    }

    pub fn finish(mut self) -> Sound {
        let len = self.blocks.len() * BLOCK + self.pending.len();
        self.push(&[0.0; BLOCK][..len.next_multiple_of(BLOCK) - len]);
        self.blocks.shrink_to_fit();
        Sound { blocks: Arc::new(self.blocks), len }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn faint_sound_comes_back_precisely_with_silence_around_it() {
        let samples: Vec<f32> = (0..1000).map(|at| 1e-5 * (at as f32 * 0.3).sin()).collect();
        let sound = Sound::from_samples(&samples);
        assert_eq!(sound.len(), 1000);
        for start in [-2000, -10, 0, 255, 700, 5000] {
            let mut out = [1.0; 600];
            sound.copy_to(start, &mut out);
            for (at, got) in (start..).zip(out) {
                let wanted = usize::try_from(at).ok().and_then(|at| samples.get(at)).unwrap_or(&0.0);
                assert!((got - wanted).abs() < 2e-10, "{at}: {got} for {wanted}");
            }
        }
    }
}
