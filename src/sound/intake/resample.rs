//! From one sample rate to another, with no delay: resampling in the frequency domain, with fast
//! convolution by overlap-save (Oppenheim and Schafer, *Discrete-Time Signal Processing*).

use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

/// The share of the narrower band that passes unchanged. The rest fades to nothing.
const FLAT: f32 = 0.9;

/// Cuts or pads the spectra of overlapping blocks, and keeps the middle of each.
pub(in crate::sound) struct Resampler {
    forward: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
    /// The samples at each end of a block that wrap around, at the old rate and at the new.
    margin_in: usize,
    margin_out: usize,
    gains: Vec<f32>,
    pending: Vec<f32>,
    block: Vec<f32>,
    spectrum: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Resampler {
    pub fn new(from: usize, to: usize) -> Self {
        Self::in_blocks(from, to, |margin, steps_a_second| {
            (margin * if steps_a_second < 50 { 8 } else { 32 }).next_power_of_two()
        })
    }

    /// One that hands on about so many blocks a second, and so holds little back.
    #[cfg(feature = "app")]
    pub fn prompt(from: usize, to: usize, blocks_a_second: usize) -> Self {
        Self::in_blocks(from, to, |margin, steps_a_second| {
            2 * margin + steps_a_second.div_ceil(blocks_a_second)
        })
    }

    /// The samples that must still come before any more are handed on.
    #[cfg(feature = "app")]
    pub fn wanted(&self) -> usize {
        self.forward.len() - self.pending.len()
    }

    /// Blocks are whole steps, a step being the shortest time that is whole samples at both rates.
    /// `steps` gives their number, from those of a margin and those of a second.
    fn in_blocks(from: usize, to: usize, steps: impl Fn(usize, usize) -> usize) -> Self {
        let steps_a_second = greatest_common_divisor(from, to);
        let (step_in, step_out) = (from / steps_a_second, to / steps_a_second);
        let margin = 128usize.div_ceil(step_in.min(step_out));
        let steps = steps(margin, steps_a_second);
        let mut planner = RealFftPlanner::new();
        let forward = planner.plan_fft_forward(steps * step_in);
        let inverse = planner.plan_fft_inverse(steps * step_out);
        let bins = steps * step_in.min(step_out) / 2;
        let gain = |bin: usize| {
            let fade = ((bin as f32 / bins as f32 - FLAT) / (1.0 - FLAT)).max(0.0);
            (fade * std::f32::consts::FRAC_PI_2).cos().powi(2) / forward.len() as f32
        };
        Self {
            margin_in: margin * step_in,
            margin_out: margin * step_out,
            gains: (0..bins).map(gain).collect(),
            pending: vec![0.0; margin * step_in],
            block: Vec::new(),
            spectrum: Vec::new(),
            scratch: vec![Complex32::ZERO; forward.get_scratch_len().max(inverse.get_scratch_len())],
            forward,
            inverse,
        }
    }

    pub fn push(&mut self, samples: &[f32], out: &mut impl FnMut(&[f32])) {
        self.pending.extend_from_slice(samples);
        let mut used = 0;
        while self.pending.len() - used >= self.forward.len() {
            out(self.convert(used));
            used += self.forward.len() - 2 * self.margin_in;
        }
        self.pending.drain(..used);
    }

    pub fn finish(mut self, out: &mut impl FnMut(&[f32])) {
        let mut owed = ((self.pending.len() - self.margin_in) as u64 * self.inverse.len() as u64)
            .div_ceil(self.forward.len() as u64) as usize;
        self.push(&vec![0.0; self.forward.len()], &mut |samples| {
            let kept = owed.min(samples.len());
            out(&samples[..kept]);
            owed -= kept;
        });
    }

    fn convert(&mut self, start: usize) -> &[f32] {
        const SIZES: &str = "the buffers have the planned sizes";
        self.block.clear();
        self.block.extend_from_slice(&self.pending[start..start + self.forward.len()]);
        self.spectrum.resize(self.forward.complex_len(), Complex32::ZERO);
        self.forward
            .process_with_scratch(&mut self.block, &mut self.spectrum, &mut self.scratch)
            .expect(SIZES);
        self.spectrum.truncate(self.gains.len());
        self.spectrum.iter_mut().zip(&self.gains).for_each(|(bin, gain)| *bin *= gain);
        self.spectrum.resize(self.inverse.complex_len(), Complex32::ZERO);
        self.block.resize(self.inverse.len(), 0.0);
        self.inverse
            .process_with_scratch(&mut self.spectrum, &mut self.block, &mut self.scratch)
            .expect(SIZES);
        &self.block[self.margin_out..self.inverse.len() - self.margin_out]
    }
}

fn greatest_common_divisor(a: usize, b: usize) -> usize {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tone(hertz: f64, rate: usize) -> Vec<f32> {
        (0..2 * rate)
            .map(|at| (at as f64 / rate as f64 * hertz * std::f64::consts::TAU).sin() as f32)
            .collect()
    }

    /// The greatest error away from the ends.
    fn error(hertz: f64, rate: usize, wanted: &[f32]) -> f32 {
        let mut got = Vec::new();
        let mut keep = |samples: &[f32]| got.extend_from_slice(samples);
        let mut resampler = Resampler::new(rate, 16_000);
        tone(hertz, rate).chunks(1000).for_each(|chunk| resampler.push(chunk, &mut keep));
        resampler.finish(&mut keep);
        assert_eq!(got.len(), 32_000);
        (500..31_500).map(|at| (got[at] - wanted[at]).abs()).fold(0.0, f32::max)
    }

    #[test]
    fn a_tone_keeps_its_level_and_phase_from_any_rate() {
        for (rate, hertz) in
            [(8000, 3500.0), (11_025, 440.0), (22_254, 1000.0), (44_100, 7150.0), (96_000, 55.0)]
        {
            let error = error(hertz, rate, &tone(hertz, 16_000));
            assert!(error < 1e-3, "{hertz} Hz at {rate}: {error}");
        }
    }

    #[test]
    fn what_is_too_high_does_not_fold_down() {
        assert!(error(8100.0, 48_000, &[0.0; 32_000]) < 1e-3);
    }
}
