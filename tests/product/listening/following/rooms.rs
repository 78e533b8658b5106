//! Sound that is not the piece.

use std::f64::consts::TAU;

use notegrade::app::Task;

use super::super::{SINGER, mixed, talk, with_metronome};
use super::{Take, Trail, minuet, tune};
use crate::pieces::RIGHT;
use crate::sound::{self, RATE};

fn delayed(seconds: f64, sound: &[f32]) -> Vec<f32> {
    [&vec![0.0; (seconds * f64::from(RATE)) as usize], sound].concat()
}

/// Hiss, and the hum of the mains.
fn with_noise(mut sound: Vec<f32>) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(4);
    sound::add(&mut sound, 0.0, 1e4, |time| {
        0.002 * sound::partials(43.0, TAU * 100.0 * time, false) + 0.01 * (random.f64() - 0.5)
    });
    sound
}

#[test]
fn nothing_begins_in_silence_noise_talk_or_a_metronome() {
    let silence = vec![0.0; 10 * RATE as usize];
    for (name, sound) in [
        ("silence", silence.clone()),
        ("talk", talk().repeat(3)),
        ("metronome", with_metronome(silence.clone())),
    ] {
        for follower in [minuet(), tune(&Task::default())] {
            let trail = Trail::of(follower, &sound);
            assert_eq!(trail.between(0.0, 12.0), [None], "{name}");
            assert!(trail.0.iter().all(|said| !said.is_lost), "{name}");
        }
    }
}

#[test]
fn it_stays_put_through_a_long_wait_and_then_goes_on() {
    let (first, rest) = (Take::minuet(1..=3), Take::minuet(4..=6));
    let (take, from) = (first.clone().then(25.0, &rest), first.end());
    let mut pedalled = take.clone();
    pedalled
        .notes
        .iter_mut()
        .filter(|note| (from - 2.5..from).contains(&note.start))
        .for_each(|note| note.length = 20.0);
    // A real piano's strings ring for longer than the synthetic ones, and beat.
    let mut ringing = pedalled.piano();
    for note in pedalled.notes.iter().filter(|note| note.length == 20.0) {
        let key = f64::from(note.key);
        sound::add(&mut ringing, note.start, 20.0, |time| {
            let string = |off: f64| {
                sound::partials(key, TAU * 440.0 * ((key + off - 69.0) / 12.0).exp2() * time, false)
            };
            0.01 * (-time / 5.0).exp() * (string(0.0) + 0.4 * string(0.015))
        });
    }
    let sounds = [
        ("silence", take.piano()),
        ("pedal", ringing.clone()),
        ("noise", with_noise(take.piano())),
        ("metronome", with_metronome(ringing)),
        ("talk", mixed(&take.piano(), &delayed(from + 1.0, &talk().repeat(5)))),
    ];
    for (name, sound) in sounds {
        let trail = Trail::of(minuet(), &sound);
        assert_eq!(trail.between(from, from + 24.9), [Some(8.5)], "{name}");
        assert_eq!(trail.missed(&take), [0; 0], "{name}");
    }
}

#[test]
fn a_player_is_followed_from_a_count_in_and_over_a_loud_metronome() {
    let mut take = Take::minuet(1..=8);
    take.notes.iter_mut().for_each(|note| note.start += 5.0);
    take.chords.iter_mut().for_each(|chord| chord.0 += 5.0);
    let mut on_the_beat = take.piano();
    for beat in 0..32 {
        sound::add(&mut on_the_beat, 0.75 * f64::from(beat), 0.03, |time| {
            0.5 * (TAU * 1200.0 * time).sin() * (-time / 0.007).exp()
        });
    }
    for sound in [on_the_beat, with_metronome(take.piano())] {
        Trail::of(minuet(), &sound).assert_follows(&take);
    }
}

#[test]
fn a_singer_may_talk_before_and_between_phrases() {
    let first = Take::bars(&[RIGHT], 1..=4);
    let mut take = first.clone().then(9.0, &Take::bars(&[RIGHT], 5..=7));
    take.notes.iter_mut().for_each(|note| note.start += 4.0);
    take.chords.iter_mut().for_each(|chord| chord.0 += 4.0);
    let spoken = mixed(&talk(), &delayed(first.end() + 4.8, &talk().repeat(2)));
    let trail =
        Trail::of(tune(&Task::default()), &mixed(&sound::line(&take.notes, SINGER, |_| -1200.0), &spoken));
    assert_eq!(trail.between(0.0, 5.0), [None]);
    assert_eq!(trail.between(first.end() + 4.0, first.end() + 13.0), [Some(11.0)]);
    trail.assert_follows_but(&take, |chord| chord == 0 || chord == first.chords.len());
}
