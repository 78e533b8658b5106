//! How the sound comes in, and the tuner.

use std::f64::consts::TAU;

use notegrade::ErrorKind;
use notegrade::app::Task;

use super::{Take, Trail, in_a_room, minuet, read};
use crate::pieces::MINUET;
use crate::sound::{self, RATE, Style, VIOLIN};
use crate::tune::Note;

/// The same sound at another rate, by linear interpolation.
pub fn at_rate(sound: &[f32], rate: u32) -> Vec<f32> {
    let sample = |number: usize| {
        let at = number as f64 * f64::from(RATE) / f64::from(rate);
        let (before, after) = (sound[at as usize], sound[at as usize + 1]);
        before + at.fract() as f32 * (after - before)
    };
    (0..(sound.len() - 2) * rate as usize / RATE as usize).map(sample).collect()
}

#[test]
fn any_rate_is_followed_and_the_size_of_the_chunks_makes_no_difference() {
    let (take, piece) = (Take::minuet(1..=3), read(&MINUET));
    let sound = in_a_room(&take.piano());
    for rate in [8_000, 11_025, 16_000, 22_254, 44_100, 48_000, 96_001] {
        let (sound, mut random) = (at_rate(&sound, rate), fastrand::Rng::with_seed(5));
        let [mut whole, mut cut] = [0; 2].map(|_| piece.sound_follower(&Task::default(), rate).unwrap());
        let mut trail = Vec::new();
        for chunk in sound.chunks(rate as usize / 50) {
            let mut rest = chunk;
            while rest.len() > 1 {
                cut.hear(rest.split_off(..random.usize(..rest.len())).unwrap());
            }
            trail.push(cut.hear(rest));
        }
        for (chunk, said) in sound.chunks(rate as usize / 50 * 10).zip(trail.chunks(10)) {
            assert_eq!(Some(&whole.hear(chunk)), said.last(), "{rate}");
        }
        assert_eq!(Trail(trail).missed(&take), [0; 0], "{rate}");
    }
}

#[test]
fn an_impossible_rate_is_refused() {
    let refusal = read(&MINUET).sound_follower(&Task::default(), 0).err().unwrap();
    assert_eq!(refusal.kind(), ErrorKind::Invalid);
}

#[test]
fn samples_that_are_no_numbers_and_any_level_leave_it_following() {
    let take = Take::minuet(1..=3);
    for gain in [0.001, 1.0, 30_000.0] {
        let mut sound: Vec<f32> = in_a_room(&take.piano()).iter().map(|sample| gain * sample).collect();
        sound[100..400].copy_from_slice(&[f32::NAN, f32::INFINITY, -1e30].repeat(100));
        let mut follower = minuet();
        Trail(sound.chunks(320).map(|chunk| follower.hear(chunk)).collect()).assert_follows(&take);
    }
}

#[test]
fn the_tuner_gives_the_pitch_within_three_cents_and_none_in_silence() {
    for (key, cents) in [(40, 12.0), (55, -31.0), (69, 0.0), (88, 44.0)] {
        let note = Note { key, start: 0.5, length: 1.0, velocity: 80 };
        let trail = Trail::of(minuet(), &sound::line(&[note], Style { vibrato: 0.0, ..VIOLIN }, |_| cents));
        for said in trail.0 {
            let off = said.pitch.map(|pitch| 100.0 * (pitch - f64::from(key)) - cents);
            match said.heard {
                0.8..1.5 => assert!(off.is_some_and(|off| off.abs() < 3.0), "{key}: {off:?}"),
                ..0.5 | 1.8.. => assert_eq!(off, None, "{key} at {}", said.heard),
                _ => {}
            }
        }
    }
}

#[test]
fn the_tuner_holds_a_long_note_and_a_pure_tone() {
    let mut sound = vec![0.0; 21 * RATE as usize];
    sound::add(&mut sound, 0.5, 20.0, |time| 0.2 * (TAU * 442.0 * time).sin());
    let trail = Trail::of(minuet(), &sound);
    let held = trail.0.iter().filter(|said| (1.0..20.0).contains(&said.heard));
    let off =
        held.map(|said| said.pitch.map_or(f64::MAX, |pitch| (pitch - 69.079).abs())).fold(0.0, f64::max);
    assert!(off < 0.03, "{off}");
}
