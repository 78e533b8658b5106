//! What each 20 ms of sound says for each pitch, from that sound and what came before it.

use std::collections::VecDeque;
use std::ops::Range;

use super::contour::Contour;
use super::onsets::{Baseline, Onset, Onsets};
use crate::listen::salience::{self, BINS, ByPitch, STEPS, Salience, Spectrum, larger, ramp, shares};
use crate::sound::{HOP, RATE};

pub(super) const FRAME_SECONDS: f32 = HOP as f32 / RATE as f32;

/// The window is 80 ms long, and peaks 15 ms before its end.
const WIDTH: usize = 1280;
const FALL: usize = 240;

/// A frame is compared with the one so many before it.
const LAG: usize = 3;

/// A frame is a note's as its clarity goes through this range, and as its decibels below the notes
/// before it go through the next. A piano's chords are far less clear than a line is.
const CLEAR: Range<f32> = 1.2..2.5;
const AUDIBLE: Range<f32> = -32.0..-18.0;

/// The share of the level that is kept from frame to frame, and the least share of the loudest note that
/// it falls to, so that a long wait does not turn the room into music.
const LEVEL_KEPT: f32 = 0.997;
const LEVEL_FLOOR: f32 = 0.3;

/// The likeness to the earlier frame over which a sound has settled on its pitches.
const SETTLED: Range<f32> = 0.75..0.92;

/// At an onset of this strength it has not, however alike they are.
const NEW: f32 = 0.4;

/// The times stronger than any note before, from 10 to 17 dB, over which those were not the music.
const SURGE: Range<f32> = 1.8..2.6;

/// What is new while a pitch only wavers counts so many times less.
const WAVERING: f32 = 4.0;

/// A sound that is under this share of its peak, which fades by the next in a frame, is only a click's echo.
const LASTING: f32 = 0.85;
const PEAK_KEPT: f32 = 0.95;

/// The share of the way up to the sound that the noise floor goes in a frame.
const FLOOR_RISE: f32 = 0.001;

pub(super) struct Moment {
    /// Each pitch's fit: its salience as a share of the greatest.
    pub sounding: ByPitch,
    pub onset: Option<Onset>,
    /// The onset of a few frames ago was a click, or something else that did not last.
    pub was_click: bool,
    /// The strongest, as a MIDI number, and the same where it is clear and steady enough to tune by.
    pub pitch: f32,
    pub steady_pitch: Option<f32>,
    /// These are from 0 to 1. How surely there is a note here.
    pub voiced: f32,
    /// How surely that note has lasted, as noise and clicks do not.
    pub settled: f32,
    /// How much the last few syllables' worth of sound is like talk.
    pub talk: f32,
    /// How far the sound is louder than any before it.
    pub surge: f32,
}

#[derive(Clone)]
pub(super) struct Moments {
    salience: Salience,
    /// The last frames' spectra and fits, the oldest first.
    earlier: VecDeque<(Spectrum, ByPitch)>,
    /// The spectrum over the last 0.2 s, and the least that this has lately been.
    smooth: Spectrum,
    noise_floor: Spectrum,
    /// The strength of the latest sound, of the latest notes, and of the strongest of all.
    peak: f32,
    level: f32,
    loudest: f32,
    onsets: Onsets,
    contour: Contour,
}

/// The cosine of the squares, in which the strong pitches count the most.
fn likeness(a: &ByPitch, b: &ByPitch) -> f32 {
    let dot = |a: &ByPitch, b: &ByPitch| a.iter().zip(b).map(|(a, b)| a * a * b * b).sum::<f32>();
    dot(a, b) / (dot(a, a) * dot(b, b) + 1e-9).sqrt()
}

impl Moments {
    pub fn new() -> Self {
        Self {
            salience: Salience::asymmetric(WIDTH, FALL),
            earlier: vec![([0.0; BINS], [0.0; STEPS]); LAG].into(),
            smooth: [0.0; BINS],
            noise_floor: [0.0; BINS],
            peak: 0.0,
            level: 0.0,
            loudest: 0.0,
            onsets: Onsets::new(),
            contour: Contour::new(),
        }
    }

    pub fn hear(&mut self, hop: &[f32; HOP]) -> Moment {
        let spectrum = self.salience.spectrum_after(hop);
        self.learn_noise(&spectrum);
        let partials = salience::partials(&spectrum, &self.noise_floor.map(|bin| 1.2 * bin));
        let steps = self.salience.of(&partials);
        let (strongest, sounding) = (self.salience.strongest(&spectrum, &partials, &steps), shares(&steps));
        let clear = ramp(strongest.clarity, CLEAR);
        let risen = self.level + 0.3 * (clear * strongest.strength - self.level);
        self.level = risen.max(LEVEL_KEPT * self.level).max(LEVEL_FLOOR * self.loudest).max(1e-5);
        let voiced = clear * ramp(40.0 * (strongest.strength / self.level).log10(), AUDIBLE);
        self.contour.add(strongest, voiced);

        self.peak = larger(strongest.strength, PEAK_KEPT * self.peak + 1e-9);
        let is_lasting = strongest.strength > LASTING * self.peak;
        let (before, sounded) = &self.earlier[0];

        let is_wavering = self.contour.is_wavering();
        let hiss = spectrum.iter().sum::<f32>() / BINS as f32;
        let scale = (0.8 * strongest.strength + 0.15 * self.level + hiss + 1e-4)
            * if is_wavering { WAVERING } else { 1.0 };
        let was_click = self.onsets.was_click(&self.salience, &spectrum);
        let onset =
            self.onsets.hear(&self.salience, &spectrum, Baseline::new(before, &self.noise_floor, scale));
        let is_new = onset.as_ref().is_some_and(|onset| onset.strength > NEW);
        let is_held = is_lasting && !is_new && !self.contour.is_sweeping();
        let alike = if is_wavering { 1.0 } else { ramp(likeness(&sounding, sounded), SETTLED) };
        let settled = if is_held { voiced * alike } else { 0.0 };
        self.earlier.pop_front();
        self.earlier.push_back((spectrum, sounding));

        let surge = ramp(strongest.strength / (self.loudest + 1e-9), SURGE);
        if onset.is_some() {
            self.loudest = larger(self.loudest, clear * strongest.strength);
        }
        let (talk, steady_pitch) = (self.contour.talk(), self.contour.steady_pitch());
        Moment {
            sounding,
            onset,
            was_click,
            pitch: strongest.pitch,
            steady_pitch,
            voiced,
            settled,
            talk,
            surge,
        }
    }

    /// The floor follows the sound down at once, and up so slowly that few notes last long enough to lift it.
    fn learn_noise(&mut self, spectrum: &Spectrum) {
        for ((smooth, floor), bin) in self.smooth.iter_mut().zip(&mut self.noise_floor).zip(spectrum) {
            // The small term keeps digital silence from decaying into subnormal numbers, which are slow.
            *smooth += 0.1 * (bin + 1e-12 - *smooth);
            *floor = smooth.min(*floor + FLOOR_RISE * (*smooth - *floor));
        }
    }
}
