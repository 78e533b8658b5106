//! Sound to the network's input. `training/features.py` is its twin, and says what the numbers are for.

use std::collections::VecDeque;

use crate::sound::spectrum::{Analyser, Bin, hertz};
use crate::sound::{RATE, Sound};

pub(super) const HOP: usize = 400;
pub(super) const FRAME_SECONDS: f32 = HOP as f32 / RATE as f32;
pub(super) const LOWEST_KEY: u8 = 21;
pub(super) const BINS_PER_KEY: usize = 3;
pub(super) const BINS: usize = 294;

/// The samples in a window, and the size of its transform.
struct Window {
    width: usize,
    size: usize,
}

const WINDOWS: [Window; 2] = [Window { width: 2560, size: 4096 }, Window { width: 768, size: 1024 }];
const FORESIGHT: usize = 2;
const LEVEL_AFTER: f32 = 4.0;
const LEVEL_BEFORE: f32 = 2.0;
const LEVEL_FLOOR: f32 = 0.05;
const FAINT: f32 = 0.002;

/// Each bin through the long window and the short one, and what is unforeseen in the long one.
pub(super) type Magnitudes = [[f32; 3]; BINS];

/// The logarithm of the amplitude of a key's first four partials, over the level.
pub(super) fn log_amplitude(magnitudes: &Magnitudes, key: usize) -> f32 {
    let partials =
        [0, 36, 57, 72].into_iter().filter_map(|above| magnitudes.get(BINS_PER_KEY * key + 1 + above));
    (FAINT * (1.0 + partials.map(|bin| bin[0] * bin[0]).sum::<f32>()).sqrt()).ln()
}

/// How loud each frame is, and how loud the music is around it.
pub(super) struct Levels {
    pub own: Vec<f32>,
    pub around: Vec<f32>,
}

impl Levels {
    pub fn of(sound: &Sound) -> Self {
        let (mut samples, mut last) = ([0.0; HOP], 0.0);
        let loudness = |frame: usize| {
            sound.copy_to((frame * HOP) as isize, &mut samples);
            // Eight sums side by side vectorise.
            let mut sums = [0.0; 8];
            for eight in samples.as_chunks::<8>().0 {
                sums.iter_mut().zip(eight).for_each(|(sum, sample)| *sum += sample * sample);
            }
            let energy: f32 = sums.iter().sum();
            ((std::mem::replace(&mut last, energy) + energy) / (2 * HOP) as f32).sqrt()
        };
        let own: Vec<f32> = (0..sound.len().div_ceil(HOP).max(1)).map(loudness).collect();
        let loud = *own.clone().select_nth_unstable_by(own.len() * 95 / 100, f32::total_cmp).1;
        let floor = (LEVEL_FLOOR * loud).max(1e-6);
        let fading = |seconds: f32| {
            let (kept, mut level) = ((-FRAME_SECONDS / seconds).exp(), 0.0f32);
            move |own: &f32| {
                level = (level * kept).max(own.max(floor));
                level
            }
        };
        let mut around: Vec<f32> = own.iter().map(fading(LEVEL_AFTER)).collect();
        for (level, before) in around.iter_mut().rev().zip(own.iter().rev().map(fading(LEVEL_BEFORE))) {
            *level = level.max(before);
        }
        Self { own, around }
    }

    /// The level around a frame, or around the nearest one that the sound has.
    pub fn at(&self, frame: isize) -> f32 {
        self.around[frame.clamp(0, self.around.len() as isize - 1) as usize]
    }
}

/// The weights of some neighbouring lines of a spectrum.
#[derive(Clone)]
struct Triangle {
    first: usize,
    weights: Vec<f32>,
}

impl Triangle {
    fn around(centre: f32, lines: usize) -> Self {
        let width = (centre * ((1.0 / 12.0 / BINS_PER_KEY as f32).exp2() - 1.0)).max(1.0);
        let (first, end) = ((centre - width).ceil() as usize, ((centre + width) as usize + 1).min(lines));
        let weight = |line: usize| (1.0 - (line as f32 - centre).abs() / width).max(0.0);
        Self { first: first.min(lines), weights: (first..end).map(weight).collect() }
    }

    fn over(&self, power: &[f32]) -> f32 {
        self.weights.iter().zip(&power[self.first..]).map(|(weight, line)| weight * line).sum()
    }
}

#[derive(Clone)]
pub(super) struct Features {
    windows: [(Analyser, Vec<Triangle>); 2],
    samples: Vec<f32>,
    /// The long window's last spectra, and the frame that comes after them.
    earlier: VecDeque<Vec<Bin>>,
    next: Option<isize>,
}

impl Features {
    /// For a piano that is `tuning` semitones sharp, whose keys then fall on the same bins as any other's.
    pub fn new(tuning: f32) -> Self {
        let pitch = |bin: usize| f32::from(LOWEST_KEY) + tuning + (bin as f32 - 1.0) / BINS_PER_KEY as f32;
        let windows = WINDOWS.map(|Window { width, size }| {
            let analyser = Analyser::new(width, size);
            let triangle = |bin| Triangle::around(hertz(pitch(bin)) / analyser.spacing(), size / 2 + 1);
            let triangles = (0..BINS).map(triangle).collect();
            (analyser, triangles)
        });
        Self { windows, samples: vec![0.0; WINDOWS[0].width], earlier: VecDeque::new(), next: None }
    }

    /// Quickest for frames in order.
    pub fn magnitudes(&mut self, sound: &Sound, levels: &Levels, frame: isize) -> Magnitudes {
        if self.next.replace(frame + 1) != Some(frame) {
            let earlier = frame - 2 * FORESIGHT as isize..frame;
            self.earlier = earlier.map(|frame| self.long_spectrum(sound, frame)).collect();
        }
        let now = self.long_spectrum(sound, frame);
        let long: Vec<f32> = now.iter().map(Bin::norm_sqr).collect();
        let left =
            now.iter().zip(&self.earlier[FORESIGHT]).zip(&self.earlier[0]).map(|((now, last), before)| {
                let turn = last * before.conj();
                (now - last * turn * (turn.norm_sqr().sqrt() + 1e-18).recip()).norm_sqr()
            });
        let unforeseen: Vec<f32> = left.collect();
        self.earlier.pop_front();
        self.earlier.push_back(now);

        let [(_, long_bins), (analyser, short_bins)] = &mut self.windows;
        let (short, scale) = (analyser.power(&self.samples), (FAINT * levels.at(frame)).recip());
        std::array::from_fn(|bin| {
            [long_bins[bin].over(&long), short_bins[bin].over(short), long_bins[bin].over(&unforeseen)]
                .map(|power| power.sqrt() * scale)
        })
    }

    /// Leaves the frame's samples at hand.
    fn long_spectrum(&mut self, sound: &Sound, frame: isize) -> Vec<Bin> {
        sound.copy_to(frame * HOP as isize - self.samples.len() as isize / 2, &mut self.samples);
        self.windows[0].0.bins(&self.samples).to_vec()
    }
}
