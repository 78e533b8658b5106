//! How strongly each pitch is present in a moment of sound: the weighted sum of its partials, which is
//! harmonic summation (Hermes, 1988; Klapuri, 2006).

use std::ops::{Range, RangeInclusive};

use fearless_simd::{Level, dispatch};

use crate::sound::Sound;
use crate::sound::spectrum::{Analyser, Bin, hertz, parabolic_peak, pitch_of};

/// The widest window, in samples.
const SIZE: usize = 2048;

/// The bins of the spectrum that are used, which reach 5 kHz.
pub(super) const BINS: usize = 640;

/// The bins on either side whose mean a partial must stand above.
const SURROUNDINGS: usize = 10;

/// Pitches are tried in fifths of a semitone, from G1 to G7.
pub(super) const STEPS_PER_KEY: usize = 5;
pub(super) const LOWEST_PITCH: f32 = 31.0;
pub(super) const STEPS: usize = 72 * STEPS_PER_KEY;

/// The semitones from the written pitch within which a take is sought: a bass reading a treble part,
/// and a piccolo.
pub(super) const SHIFTS: RangeInclusive<i32> = -36..=26;

const OCTAVE: usize = 12 * STEPS_PER_KEY;
const HARMONICS: usize = 12;

/// Steps from an octave under the lowest pitch to the last harmonic of the highest.
const PARTIAL_STEPS: usize = OCTAVE + STEPS + 4 * OCTAVE;

/// Roots of amplitudes, so that weak partials count.
pub(super) type Spectrum = [f32; BINS];

/// A number for each step of pitch.
pub(super) type ByPitch = [f32; STEPS];

pub(super) fn pitch_at(step: f32) -> f32 {
    LOWEST_PITCH + step / STEPS_PER_KEY as f32
}

pub(super) fn step_of(pitch: f32) -> f32 {
    (pitch - LOWEST_PITCH) * STEPS_PER_KEY as f32
}

/// The most salient pitch of a frame.
#[derive(Debug, Clone, Copy)]
pub(super) struct Strongest {
    pub pitch: f32,
    pub strength: f32,
    /// How far it stands above the noise: about 1 for no pitch at all.
    pub clarity: f32,
}

#[derive(Clone)]
pub(super) struct Salience {
    analyser: Analyser,
    samples: Vec<f32>,
    /// For each step that lies within the spectrum, its place among the bins, and the bins on
    /// either side that are nearer to it than to another step.
    places: Vec<(usize, f32, usize)>,
    /// Steps above the octave under a pitch, and how much a partial there counts for that pitch.
    terms: Vec<(usize, f32)>,
}

impl Salience {
    /// For a window of so many samples.
    pub fn new(width: usize) -> Self {
        Self::through(Analyser::new(width, SIZE))
    }

    /// For a window that peaks `fall` samples before its end.
    #[cfg(feature = "app")]
    pub fn asymmetric(width: usize, fall: usize) -> Self {
        Self::through(Analyser::asymmetric(width, fall, SIZE))
    }

    fn through(analyser: Analyser) -> Self {
        let bins = (0..PARTIAL_STEPS).map(|step| hertz(pitch_at(step as f32) - 12.0) / analyser.spacing());
        let places = bins.take_while(|&bin| bin < BINS as f32 - 6.0);
        let places = places.map(|bin| (bin as usize, bin.fract(), (bin * 0.007 + 0.5) as usize)).collect();
        let terms = (1..=HARMONICS).flat_map(|number| {
            let term = |multiple: f32, weight: f32| {
                (((2.0 * multiple).log2() * OCTAVE as f32).round() as usize, weight)
            };
            let weight = (number as f32).powf(-0.6);
            // A partial halfway between two speaks for the octave below.
            [term(number as f32, weight), term(number as f32 - 0.5, -0.5 * weight)]
        });
        Self { samples: vec![0.0; analyser.width()], analyser, places, terms: terms.collect() }
    }

    pub fn spacing(&self) -> f32 {
        self.analyser.spacing()
    }

    /// The spectrum around a sample.
    pub fn spectrum(&mut self, sound: &Sound, centre: isize) -> Spectrum {
        sound.copy_to(centre - self.samples.len() as isize / 2, &mut self.samples);
        self.spectrum_at_hand()
    }

    /// The spectrum at the end of a stream, once these samples, no more than a window's, have joined it.
    #[cfg(feature = "app")]
    pub fn spectrum_after(&mut self, samples: &[f32]) -> Spectrum {
        self.samples.drain(..samples.len());
        self.samples.extend_from_slice(samples);
        self.spectrum_at_hand()
    }

    fn spectrum_at_hand(&mut self) -> Spectrum {
        let bins = &self.analyser.bins(&self.samples)[..BINS];
        dispatch!(Level::new(), _ => roots(bins))
    }

    pub fn of(&self, partials: &Spectrum) -> ByPitch {
        let mut steps = [0.0; PARTIAL_STEPS];
        for (step, &(bin, beyond, reach)) in steps.iter_mut().zip(&self.places) {
            *step = match reach {
                0 => partials[bin] + beyond * (partials[bin + 1] - partials[bin]),
                1 => larger(partials[bin], partials[bin + 1]),
                _ => partials[bin + 1 - reach..=bin + reach].iter().fold(0.0, |a, &b| larger(a, b)),
            };
        }
        dispatch!(Level::new(), _ => self.sums(&steps))
    }

    /// Inlined, so that it is compiled for each width of vector.
    #[inline(always)]
    fn sums(&self, steps: &[f32; PARTIAL_STEPS]) -> ByPitch {
        const BLOCK: usize = STEPS / 5;
        let mut sums = [0.0; STEPS];
        for (block, sums) in sums.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
            let mut own = [0.0; BLOCK];
            for &(above, weight) in &self.terms {
                let steps = &steps[BLOCK * block + above..][..BLOCK];
                own.iter_mut().zip(steps).for_each(|(sum, step)| *sum += weight * step);
            }
            *sums = own;
        }
        sums
    }

    /// `steps` are the salience of `partials`.
    pub fn strongest(&self, spectrum: &Spectrum, partials: &Spectrum, steps: &ByPitch) -> Strongest {
        let (top, strength) = best(steps);
        let pitch = self.refine(spectrum, partials, pitch_at(top as f32));
        Strongest { pitch, strength, clarity: strength / (self.noise(spectrum, pitch) + 1e-5) }
    }

    /// The spectrum between the first partials of a pitch.
    fn noise(&self, spectrum: &Spectrum, pitch: f32) -> f32 {
        let first = hertz(pitch) / self.spacing();
        let between = (1..=6).filter_map(|number| {
            let bin = (first * (number as f32 + 0.5)) as usize;
            Some((spectrum.get(bin - 1..bin + 2)?.iter().sum::<f32>() / 3.0, 1.0 / number as f32))
        });
        let (sum, total) =
            between.fold((0.0, 1e-9), |(sum, total), (bin, weight)| (sum + weight * bin, total + weight));
        sum / total
    }

    /// The exact pitch, from the tops of the partials of a rough one.
    pub fn refine(&self, spectrum: &Spectrum, partials: &Spectrum, rough: f32) -> f32 {
        let first = hertz(rough) / self.spacing();
        let (mut sum, mut total) = (0.0, 0.0);
        for number in (1..=HARMONICS).map(|number| number as f32) {
            let (centre, reach) = (first * number, (0.012 * first * number).max(1.0));
            let Some(around) = spectrum.get((centre - reach) as usize - 1..(centre + reach) as usize + 3)
            else {
                break;
            };
            let is_top = |three: &(usize, &[f32])| three.1[1] > three.1[0] && three.1[1] >= three.1[2];
            let top = around.windows(3).enumerate().filter(is_top).max_by(|a, b| a.1[1].total_cmp(&b.1[1]));
            if let Some((at, three)) = top {
                let bin = (centre - reach) as usize + at;
                let weight = partials[bin] * partials[bin] * number;
                sum += weight * (bin as f32 + parabolic_peak([three[0], three[1], three[2]])) / number;
                total += weight;
            }
        }
        if total > 0.0 { pitch_of(sum / total * self.spacing()) } else { rough }
    }
}

#[inline(always)]
fn roots(bins: &[Bin]) -> Spectrum {
    let mut spectrum = [0.0; BINS];
    for (root, bin) in spectrum.iter_mut().zip(bins) {
        *root = bin.norm_sqr().sqrt().sqrt();
    }
    spectrum
}

/// Unlike `f32::max`, one instruction.
#[inline]
pub(super) fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// 0 at the start of the range, 1 at its end, and no further.
pub(super) fn ramp(value: f32, range: Range<f32>) -> f32 {
    ((value - range.start) / (range.end - range.start)).clamp(0.0, 1.0)
}

/// The step with the most, and how much that is.
pub(super) fn best(steps: &ByPitch) -> (usize, f32) {
    // Eight maxima side by side vectorise.
    let mut lanes = [0.0; 8];
    for eight in steps.as_chunks::<8>().0 {
        lanes.iter_mut().zip(eight).for_each(|(lane, &step)| *lane = larger(*lane, step));
    }
    let most = lanes.into_iter().fold(0.0, larger);
    (steps.iter().position(|&step| step == most).unwrap_or(0), most)
}

/// Each step as a share of the most, and none under 0.
#[cfg(feature = "app")]
pub(super) fn shares(steps: &ByPitch) -> ByPitch {
    let scale = (best(steps).1 + 1e-9).recip();
    steps.map(|step| larger(step * scale, 0.0))
}

/// What stands above the spectrum around it, and above the room's own steady sound.
pub(super) fn partials(spectrum: &Spectrum, noise_floor: &Spectrum) -> Spectrum {
    const SPAN: usize = 2 * SURROUNDINGS + 1;
    let mut padded = [spectrum[BINS - 1]; BINS + SPAN - 1];
    padded[..SURROUNDINGS].fill(spectrum[0]);
    padded[SURROUNDINGS..][..BINS].copy_from_slice(spectrum);
    // Sums of seven and then of three of those vectorise, and a running sum does not.
    let sevens: [f32; BINS + 14] = std::array::from_fn(|bin| padded[bin..bin + 7].iter().sum());
    std::array::from_fn(|bin| {
        let mean = (sevens[bin] + sevens[bin + 7] + sevens[bin + 14]) * (1.0 / SPAN as f32);
        larger(spectrum[bin] - larger(mean, noise_floor[bin]), 0.0)
    })
}
