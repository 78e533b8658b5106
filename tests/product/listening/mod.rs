//! What is heard in recordings that the tests make.

mod following;
mod intonation;
mod line;
mod marks;
mod piano;
mod rooms;

use std::f64::consts::TAU;

use notegrade::{Error, Instrument, Options, Performance, Reference, Report};

use crate::sound::{self, RATE, Style, VIOLIN};
use crate::support::played;

const CLARINET: Style = Style { vibrato: 0.0, hollow: true, ..VIOLIN };
const SINGER: Style = Style { vibrato: 0.5, scoop: 1.5, ..VIOLIN };

/// Four bars with leaps, steps and a repeated note.
const TUNE: &str = "G4 B4 D5 B4 | C5 C5 A4 F#4 | G4:0.5 A4:0.5 B4 E5 D5 | C5 A4 G4:2";

fn try_hear(piece: &Reference, sound: &[f32], set: impl FnOnce(&mut Options)) -> Result<Report, Error> {
    let mut options = Options::default();
    set(&mut options);
    notegrade::grade(piece, &Performance::from_samples(&sound::in_a_room(sound, 0.0005), RATE)?, &options)
}

fn hear(piece: &Reference, sound: &[f32]) -> Report {
    try_hear(piece, sound, |_| {}).unwrap()
}

fn in_tune(line: &str, style: Style) -> Vec<f32> {
    sound::line(&played(line), style, |_| 0.0)
}

fn instrument(report: &Report) -> Instrument {
    report.recording.unwrap().instrument
}

fn mixed(first: &[f32], second: &[f32]) -> Vec<f32> {
    (0..first.len().max(second.len()))
        .map(|at| first.get(at).unwrap_or(&0.0) + second.get(at).unwrap_or(&0.0))
        .collect()
}

/// Three seconds of syllables whose pitch never settles, and a second of silence.
fn talk() -> Vec<f32> {
    let (mut talk, mut random) = (vec![0.0; 4 * RATE as usize], fastrand::Rng::with_seed(3));
    for syllable in 0..11 {
        let (from, mut phase) = (50.0 + 6.0 * random.f64(), 0.0);
        let slope = (12.0 + 20.0 * random.f64()) * if random.bool() { 1.0 } else { -1.0 };
        sound::add(&mut talk, 0.26 * f64::from(syllable), 0.19, |time| {
            phase += TAU * 440.0 * ((from + slope * time - 69.0) / 12.0).exp2() / f64::from(RATE);
            0.1 * (TAU * time / 0.38).sin() * sound::partials(from, phase, false)
        });
    }
    talk
}

fn with_metronome(mut sound: Vec<f32>) -> Vec<f32> {
    for beat in 0..sound.len() / 8500 {
        sound::add(&mut sound, 0.53 * beat as f64, 0.03, |time| {
            0.4 * (TAU * 1900.0 * time).sin() * (-time / 0.007).exp()
        });
    }
    sound
}
