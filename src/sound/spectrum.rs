//! The spectrum of a short stretch of sound: one frame of a short-time Fourier transform.

use std::f32::consts::TAU;
use std::sync::Arc;

use realfft::{RealFftPlanner, RealToComplex};

use super::samples::RATE;

/// One frequency of a spectrum: its amplitude and phase.
pub(crate) type Bin = realfft::num_complex::Complex32;

/// Takes spectra through a Hann window. Clones share the transform's tables.
#[derive(Clone)]
pub(crate) struct Analyser {
    window: Vec<f32>,
    transform: Arc<dyn RealToComplex<f32>>,
    input: Vec<f32>,
    bins: Vec<Bin>,
    scratch: Vec<Bin>,
    power: Vec<f32>,
}

impl Analyser {
    /// For `width` samples, padded to `size`.
    pub fn new(width: usize, size: usize) -> Self {
        let weight = |at: usize| (1.0 - (TAU * at as f32 / width as f32).cos()) * 2.0 / width as f32;
        Self::through((0..width).map(weight).collect(), size)
    }

    /// The same through an asymmetric window, which peaks `fall` samples before its end and so hears a
    /// new sound sooner.
    #[cfg(feature = "app")]
    pub fn asymmetric(width: usize, fall: usize, size: usize) -> Self {
        let turn = |at: usize| match at.checked_sub(width - fall) {
            None => 0.5 * at as f32 / (width - fall) as f32,
            Some(after) => 0.5 + 0.5 * after as f32 / fall as f32,
        };
        Self::through(
            (0..width).map(|at| (1.0 - (TAU * turn(at)).cos()) * 2.0 / width as f32).collect(),
            size,
        )
    }

    fn through(window: Vec<f32>, size: usize) -> Self {
        let transform = RealFftPlanner::new().plan_fft_forward(size);
        Self {
            window,
            input: transform.make_input_vec(),
            bins: transform.make_output_vec(),
            scratch: transform.make_scratch_vec(),
            power: vec![0.0; size / 2 + 1],
            transform,
        }
    }

    /// The samples in the window.
    pub fn width(&self) -> usize {
        self.window.len()
    }

    /// The hertz from one bin of a spectrum to the next.
    pub fn spacing(&self) -> f32 {
        RATE as f32 / self.input.len() as f32
    }

    /// The spectrum in the middle of `samples`, which are at least as many as the width.
    pub fn bins(&mut self, samples: &[f32]) -> &[Bin] {
        let middle = &samples[(samples.len() - self.window.len()) / 2..];
        let (windowed, padding) = self.input.split_at_mut(self.window.len());
        for ((out, sample), weight) in windowed.iter_mut().zip(middle).zip(&self.window) {
            *out = sample * weight;
        }
        padding.fill(0.0);
        self.transform
            .process_with_scratch(&mut self.input, &mut self.bins, &mut self.scratch)
            .expect("the buffers were made by the transform");
        &self.bins
    }

    /// The same as squared amplitudes.
    pub fn power(&mut self, samples: &[f32]) -> &[f32] {
        self.bins(samples);
        for (power, bin) in self.power.iter_mut().zip(&self.bins) {
            *power = bin.norm_sqr();
        }
        &self.power
    }
}

/// Parabolic interpolation: how far the peak through three evenly spaced values lies from the middle one.
pub(crate) fn parabolic_peak([before, middle, after]: [f32; 3]) -> f32 {
    let bend = 2.0 * middle - before - after;
    if bend > 0.0 { ((after - before) / (2.0 * bend)).clamp(-0.5, 0.5) } else { 0.0 }
}

/// The frequency of a MIDI number, which need not be whole, at A = 440 Hz.
pub(crate) fn hertz(pitch: f32) -> f32 {
    440.0 * ((pitch - 69.0) / 12.0).exp2()
}

/// The inverse of [`hertz`].
pub(crate) fn pitch_of(hertz: f32) -> f32 {
    69.0 + 12.0 * (hertz / 440.0).log2()
}
