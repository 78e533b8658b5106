//! The pitches of a recording, a hundred times a second.

use std::collections::VecDeque;
use std::ops::Range;

use rayon::prelude::*;

use crate::listen::salience::{self, BINS, ByPitch, Salience, Spectrum, Strongest, larger, pitch_at, ramp};
use crate::sound::spectrum::parabolic_peak;
use crate::sound::{RATE, Sound};

/// Samples in the window, 64 ms, and from one frame to the next.
const WIDTH: usize = 1024;
const HOP: usize = 160;
pub(super) const FRAME_SECONDS: f32 = HOP as f32 / RATE as f32;

/// The pitches that are kept of a frame, and the share of the strongest that they need.
pub(super) const PEAKS: usize = 5;
const WEAKEST_PEAK: f32 = 0.25;

/// A frame is a note's as its clarity goes through this range, and as its decibels below the notes
/// around it go through the next.
const CLEAR: Range<f32> = 1.6..3.0;
const AUDIBLE: Range<f32> = -32.0..-18.0;

/// This share of the sound so many frames before is taken to be still echoing.
const ECHO: f32 = 0.6;
const ECHO_FRAMES: usize = 6;

const JOB_FRAMES: usize = 250;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Peak {
    pub pitch: f32,
    /// As a share of the frame's strongest.
    pub strength: f32,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Frame {
    /// The strongest first, and that one exact.
    pub peaks: [Peak; PEAKS],
    /// The strongest as it would be with the echo left in.
    pub plain: f32,
    /// The decibels of the pitched sound.
    pub level: f32,
    /// How far the pitch stands above the noise: about 1 for none.
    pub clarity: f32,
    /// The share of the spectrum that is new.
    pub flux: f32,
    /// From 0 to 1: how surely there is a note here.
    pub voiced: f32,
}

pub(in crate::listen) struct Track {
    pub(super) frames: Vec<Frame>,
    /// The sound that is there all the time: hiss and hum.
    pub noise_floor: Spectrum,
}

pub(super) fn loudest(frames: &[Frame]) -> f32 {
    frames.iter().map(|frame| frame.level).fold(-200.0, larger)
}

pub(super) fn spectrum_at(sound: &Sound, salience: &mut Salience, frame: isize) -> Spectrum {
    salience.spectrum(sound, frame * HOP as isize)
}

impl Frame {
    pub fn pitch(&self) -> f32 {
        self.peaks[0].pitch
    }
}

impl Track {
    pub fn of(sound: &Sound) -> Self {
        let (count, salience) = (sound.len().div_ceil(HOP).max(1), Salience::new(WIDTH));
        let noise_floor = noise_floor(sound, &mut salience.clone(), count);
        let mut frames = vec![Frame::default(); count];
        frames.par_chunks_mut(JOB_FRAMES).enumerate().for_each(|(job, frames)| {
            analyse(sound, &mut salience.clone(), &noise_floor, job * JOB_FRAMES, frames);
        });
        weigh(&mut frames);
        Self { frames, noise_floor }
    }
}

/// What each bin is in its quieter moments.
fn noise_floor(sound: &Sound, salience: &mut Salience, frames: usize) -> Spectrum {
    const LOOKS: usize = 100;
    let looks = (0..frames).step_by(frames.div_ceil(LOOKS));
    let looks: Vec<Spectrum> = looks.map(|frame| spectrum_at(sound, salience, frame as isize)).collect();
    let share = |values: &mut dyn Iterator<Item = f32>, percent: usize| {
        *values.collect::<Vec<_>>().select_nth_unstable_by(looks.len() * percent / 100, f32::total_cmp).1
    };
    // A note that is held throughout is no part of the room.
    let loudest = share(&mut looks.iter().map(|look| look.iter().copied().fold(0.0, larger)), 90);
    std::array::from_fn(|bin| (1.5 * share(&mut looks.iter().map(|look| look[bin]), 12)).min(0.4 * loudest))
}

fn analyse(
    sound: &Sound,
    salience: &mut Salience,
    noise_floor: &Spectrum,
    first: usize,
    frames: &mut [Frame],
) {
    let mut earlier: VecDeque<(Spectrum, Spectrum)> = VecDeque::with_capacity(ECHO_FRAMES + 1);
    for number in first as isize - ECHO_FRAMES as isize..(first + frames.len()) as isize {
        let spectrum = spectrum_at(sound, salience, number);
        let partials = salience::partials(&spectrum, noise_floor);
        let plain = salience.of(&partials);
        if let Some(frame) =
            usize::try_from(number).ok().and_then(|number| frames.get_mut(number.checked_sub(first)?))
        {
            let Strongest { pitch, strength, clarity } = salience.strongest(&spectrum, &partials, &plain);
            (frame.plain, frame.clarity) = (pitch, clarity);
            frame.level = 40.0 * (strength + 1e-5).log10();
            frame.flux = flux(&earlier[ECHO_FRAMES - 3].0, &spectrum);
            frame.peaks[0].pitch = frame.plain;
            if frame.clarity > CLEAR.start {
                let dry = std::array::from_fn(|bin| larger(partials[bin] - ECHO * earlier[0].1[bin], 0.0));
                frame.peaks = peaks(&salience.of(&dry));
                frame.peaks[0].pitch = match frame.pitch() {
                    rough if (rough - frame.plain).abs() < 0.4 => frame.plain,
                    rough => salience.refine(&spectrum, &dry, rough),
                };
            }
            earlier.pop_front();
        }
        earlier.push_back((spectrum, partials));
    }
}

fn peaks(steps: &ByPitch) -> [Peak; PEAKS] {
    let mut peaks = [Peak { pitch: pitch_at(0.0), strength: 0.0 }; PEAKS];
    let least = WEAKEST_PEAK * salience::best(steps).1;
    for (step, three) in steps.array_windows::<3>().enumerate().filter(|(_, three)| three[1] > least) {
        if three[1] > peaks[PEAKS - 1].strength && three[1] > three[0] && three[1] >= three[2] {
            let place = peaks.partition_point(|peak| peak.strength >= three[1]);
            peaks[place..].rotate_right(1);
            peaks[place] =
                Peak { pitch: pitch_at(step as f32 + 1.0 + parabolic_peak(*three)), strength: three[1] };
        }
    }
    let strongest = peaks[0].strength + f32::MIN_POSITIVE;
    peaks.map(|peak| Peak { strength: peak.strength / strongest, ..peak })
}

/// A partial that has only moved a bin, as in vibrato, is not new.
fn flux(before: &Spectrum, now: &Spectrum) -> f32 {
    let (mut new, mut all) = ([0.0; 4], [0.0; 4]);
    for bin in (4..BINS - 4).step_by(4) {
        for (lane, bin) in (bin..bin + 4).enumerate() {
            new[lane] +=
                larger(now[bin] - larger(before[bin], larger(before[bin - 1], before[bin + 1])), 0.0);
            all[lane] += now[bin];
        }
    }
    new.iter().sum::<f32>() / (all.iter().sum::<f32>() + 1e-5)
}

/// A note is clear, and not far below the notes around it, as an echo or a voice next door is.
fn weigh(frames: &mut [Frame]) {
    /// Decibels a frame by which a loud note is forgotten.
    const FORGETTING: f32 = 0.04;
    let clear = |frame: &Frame| ramp(frame.clarity, CLEAR);
    let mut around = vec![f32::MIN; frames.len()];
    let mut follow = |order: &mut dyn Iterator<Item = usize>| {
        let mut loudest = f32::MIN;
        for at in order {
            loudest = (loudest - FORGETTING).max(frames[at].level - 40.0 * (1.0 - clear(&frames[at])));
            around[at] = around[at].max(loudest);
        }
    };
    follow(&mut (0..frames.len()));
    follow(&mut (0..frames.len()).rev());
    for (frame, around) in frames.iter_mut().zip(around) {
        frame.voiced = clear(frame) * ramp(frame.level - around, AUDIBLE);
    }
}
