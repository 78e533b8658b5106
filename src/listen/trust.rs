//! What in a recording's sound makes its marks less to be trusted.

use super::piano::Timbre;
use crate::base::{Warning, WarningCode};
use crate::music::Instrument;
use crate::sound::Sound;
use crate::sound::spectrum::Analyser;

/// Music that is fewer decibels than this above the steady noise starts to lose notes.
const NOISY: f32 = 8.0;

/// With more pitches than this at once, on average, a line is not alone. Its echo and its double
/// stops come to about one and a half.
const CROWDED: f32 = 1.75;

/// The share of held notes from which a piano is not alone, and of plucked ones from which it is no piano.
const HELD: f32 = 0.15;
const PLUCKED: f32 = 0.5;

pub(super) fn warnings(instrument: Instrument, timbre: Timbre, signal_to_noise: f32) -> Vec<Warning> {
    let is_piano = instrument == Instrument::Piano;
    let is_plucked = is_piano && timbre.plucked as f32 > PLUCKED * timbre.struck as f32;
    let is_crowded = if is_piano { timbre.held_share() > HELD } else { timbre.pitches_at_once() > CROWDED };
    let found = [
        (
            signal_to_noise < NOISY,
            WarningCode::Noisy,
            "the noise is nearly as loud as the music, so soft notes may be lost; record nearer, or in a quieter room",
        ),
        (
            is_crowded,
            WarningCode::OtherMusic,
            "other music seems to sound beside the take, and may be taken for mistakes; record one player \
             alone, with any accompaniment in headphones",
        ),
        (
            is_plucked,
            WarningCode::OtherInstrument,
            "this sounds like a guitar or another plucked instrument; it was heard as a piano, which is \
             rougher, so check the mistakes by ear",
        ),
    ];
    found.into_iter().filter(|found| found.0).map(|(_, code, message)| Warning::new(code, message)).collect()
}

/// The decibels from the steady noise up to the louder moments, in the band where the notes are.
pub(super) fn signal_to_noise(sound: &Sound) -> f32 {
    const LOOKS: usize = 100;
    const WIDTH: usize = 1024;
    /// From 125 Hz to 4 kHz.
    const BAND: std::ops::Range<usize> = 8..256;
    /// A tenth of the time, a line of noise is under this share of its mean power.
    const LOWEST_TENTH: f32 = 0.105;
    let (mut analyser, mut samples) = (Analyser::new(WIDTH, WIDTH), [0.0; WIDTH]);
    let looks = (0..LOOKS).map(|look| {
        sound.copy_to((look * sound.len().saturating_sub(WIDTH) / LOOKS) as isize, &mut samples);
        analyser.power(&samples)[BAND].to_vec()
    });
    let looks: Vec<Vec<f32>> = looks.collect();
    let ranked = |mut values: Vec<f32>, rank: usize| *values.select_nth_unstable_by(rank, f32::total_cmp).1;
    // The middle line, since the lines of a long note are never quiet either.
    let floors =
        (0..BAND.len()).map(|line| ranked(looks.iter().map(|look| look[line]).collect(), LOOKS / 10));
    let floors: Vec<f32> = floors.collect();
    let noise: f32 =
        floors.chunks(16).map(|band| ranked(band.to_vec(), band.len() / 2) * band.len() as f32).sum();
    let music = ranked(looks.iter().map(|look| look.iter().sum()).collect(), LOOKS * 85 / 100);
    10.0 * (music * LOWEST_TENTH / noise).log10()
}
