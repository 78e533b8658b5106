//! Synthetic instruments and rooms. The tests use this too.

use std::f64::consts::TAU;

use super::tune::Note;

pub const RATE: u32 = 16_000;

/// How a line is played or sung.
#[derive(Clone, Copy)]
pub struct Style {
    /// The depth of the vibrato, in semitones.
    pub vibrato: f64,
    /// The semitones from which each note is approached.
    pub scoop: f64,
    /// Notes that follow each other are joined, with no new attack.
    pub slurred: bool,
    /// Strong odd partials and weak even ones, as a clarinet has.
    pub hollow: bool,
}

pub const VIOLIN: Style = Style { vibrato: 0.15, scoop: 0.0, slurred: false, hollow: false };

fn hertz(pitch: f64) -> f64 {
    440.0 * ((pitch - 69.0) / 12.0).exp2()
}

fn silence_for(notes: &[Note]) -> Vec<f32> {
    let end = notes.iter().map(|note| note.start + note.length).fold(0.0, f64::max);
    vec![0.0; ((end + 1.0) * f64::from(RATE)) as usize]
}

/// Adds `sample(seconds since the start)` to the sound for a while.
pub fn add(sound: &mut [f32], start: f64, seconds: f64, mut sample: impl FnMut(f64) -> f64) {
    let during =
        sound.iter_mut().skip((start * f64::from(RATE)) as usize).take((seconds * f64::from(RATE)) as usize);
    during.enumerate().for_each(|(at, out)| *out += sample(at as f64 / f64::from(RATE)) as f32);
}

/// Up to twelve partials of a pitch whose first is at `phase`, each weaker than the last.
pub fn partials(pitch: f64, phase: f64, hollow: bool) -> f64 {
    let (twice_cosine, mut last, mut now, mut sum) = (2.0 * phase.cos(), 0.0, phase.sin(), 0.0);
    for number in 1..=((7000.0 / hertz(pitch)) as u32).min(12) {
        sum += now / f64::from(number) * if hollow && number % 2 == 0 { 0.1 } else { 1.0 };
        (last, now) = (now, twice_cosine * now - last);
    }
    sum
}

/// A voice or a one-line instrument. `cents` says how far out of tune a note is.
pub fn line(notes: &[Note], style: Style, cents: impl Fn(&Note) -> f64) -> Vec<f32> {
    let mut sound = silence_for(notes);
    for (index, note) in notes.iter().enumerate() {
        let next =
            notes.get(index + 1).filter(|next| style.slurred && next.start < note.start + 1.5 * note.length);
        let length = next.map_or(note.length, |next| next.start - note.start + 0.02);
        let (centre, mut phase) = (f64::from(note.key) + cents(note) / 100.0, 0.0);
        add(&mut sound, note.start, length, |time| {
            let pitch =
                centre + style.vibrato * (TAU * 5.5 * time).sin() - style.scoop * (-time / 0.04).exp();
            phase += TAU * hertz(pitch) / f64::from(RATE);
            let envelope = (time.min(length - time) / 0.02).min(1.0) * (0.7 + 0.3 * (time / 0.4).min(1.0));
            f64::from(note.velocity) / 500.0 * envelope * partials(centre, phase, style.hollow)
        });
    }
    sound
}

/// Stiff strings that are struck, die away and are damped, all so many cents out.
pub fn piano(notes: &[Note], cents: f64) -> Vec<f32> {
    let (mut sound, mut random) = (silence_for(notes), fastrand::Rng::with_seed(1));
    for note in notes {
        let (first, size) =
            (hertz(f64::from(note.key) + cents / 100.0), (f64::from(note.velocity) / 250.0).powi(2));
        let stiffness = 3e-4 * ((f64::from(note.key) - 60.0) / 8.0).exp2().max(0.4);
        for number in (1..=14).map(f64::from) {
            let at = number * first * (1.0 + stiffness * (number * number - 1.0)).sqrt();
            let mut size =
                size * (0.15 + (number * 0.39).sin().abs()) / number / (1.0 + (at / 1800.0).powi(2));
            let [ringing, damped] = [0.8 + at / 350.0, 30.0].map(|rate| (-rate / f64::from(RATE)).exp());
            let turn = TAU * at / f64::from(RATE);
            let (twice_cosine, mut last, mut now) = (2.0 * turn.cos(), 0.0, turn.sin());
            add(&mut sound, note.start, if at < 7000.0 { note.length + 0.25 } else { 0.0 }, |time| {
                size *= if time < note.length { ringing } else { damped };
                (last, now) = (now, twice_cosine * now - last);
                size * now
            });
        }
        let mut knock = 0.0;
        add(&mut sound, note.start, 0.1, |time| {
            knock += 0.2 * (random.f64() - 0.5 - knock);
            size * knock * (-time / 0.02).exp()
        });
    }
    sound
}

/// The sound with a few echoes, and hiss of this amplitude.
pub fn in_a_room(dry: &[f32], hiss: f32) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(2);
    let echoes = [(0, 1.0), (173, 0.25), (419, -0.18), (887, 0.1), (1531, -0.06)];
    let heard = |at: usize| {
        let echoes = echoes.iter().filter_map(|&(delay, gain)| Some(gain * dry[at.checked_sub(delay)?]));
        echoes.sum::<f32>() + hiss * (2.0 * random.f32() - 1.0)
    };
    (0..dry.len()).map(heard).collect()
}
