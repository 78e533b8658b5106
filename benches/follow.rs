//! Following sound as it arrives: the share of one core, and the longest wait, at 48 kHz in chunks of 20 ms.

#[allow(dead_code, reason = "the samples need more of these than a benchmark does")]
#[path = "../examples/make_samples"]
mod synthetic {
    pub mod midi;
    pub mod musicxml;
    pub mod pieces;
    pub mod sound;
    pub mod tune;
}

use std::io::Cursor;
use std::time::{Duration, Instant};

use notegrade::Error;
use notegrade::app::{Piece, SoundFollower, Task};
use synthetic::sound::{self, RATE, Style, VIOLIN};
use synthetic::{midi, pieces, tune};

const MICROPHONE: u32 = 3 * RATE;

/// One hand of a piece in which no passage comes twice, in notes of so many quarters.
fn hand(bars: usize, octave: u8, quarters: f64, seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut note = || {
        format!(
            "{}{}:{quarters} ",
            ["G", "A", "B", "C", "D", "E", "F#"][random.usize(..7)],
            octave + random.u8(..2)
        )
    };
    (0..bars)
        .map(|_| (0..(3.0 / quarters) as usize).map(|_| note()).collect::<String>())
        .collect::<Vec<_>>()
        .join("|")
}

fn follower(lines: &[(&str, &str)]) -> Result<SoundFollower, Error> {
    let file = midi::piece(&midi::Piece { lines, ..pieces::MINUET });
    Piece::read("piece.mid", Cursor::new(file))?.sound_follower(&Task::default(), MICROPHONE)
}

fn at_microphone(dry: &[f32]) -> Vec<f32> {
    sound::in_a_room(dry, 0.001).iter().flat_map(|&sample| [sample; 3]).collect()
}

/// Plays the sound over and over, and prints what each of these minutes cost, counted from 1.
fn measure(name: &str, mut follower: SoundFollower, dry: &[f32], minutes: &[usize]) {
    let (sound, size) = (at_microphone(dry), MICROPHONE as usize / 50);
    let mut chunks = sound.chunks_exact(size).cycle();
    for minute in 1..=minutes.iter().copied().max().unwrap_or(0) {
        let (mut total, mut longest, mut lost) = (Duration::ZERO, Duration::ZERO, 0);
        for chunk in chunks.by_ref().take(3000) {
            let start = Instant::now();
            lost += usize::from(follower.hear(chunk).is_lost);
            (total, longest) = (total + start.elapsed(), longest.max(start.elapsed()));
        }
        if minutes.contains(&minute) {
            let share = 100.0 * total.as_secs_f64() / 60.0;
            println!(
                "{name}, minute {minute}: {share:.2}% of a core, at most {longest:.1?} a chunk, lost for {} s",
                lost / 50
            );
        }
    }
}

fn main() -> Result<(), Error> {
    let minuet = sound::piano(&pieces::minuet(1, 16, 1), 0.0);
    measure("minuet", follower(pieces::MINUET.lines)?, &minuet, &[1, 40]);

    // 2,000 bars, or 18,000 notes, of which the first 40 bars are played.
    let (right, left) = (hand(2000, 4, 0.5, 1), hand(2000, 2, 1.0, 2));
    let sonata = [("Right hand", &right[..]), ("Left hand", &left[..])];
    let opening = tune::perform(&[&pieces::bars(&right, 1, 40), &pieces::bars(&left, 1, 40)], 104.0, 1);
    measure("sonata", follower(&sonata)?, &sound::piano(&opening, 0.0), &[1, 40]);
    measure("sonata, with another piece played", follower(&sonata)?, &minuet, &[1]);

    let voice = Style { vibrato: 0.5, scoop: 1.5, ..VIOLIN };
    let sung = sound::line(&tune::perform(&[pieces::RIGHT], 104.0, 1), voice, |_| -1400.0);
    measure("singer", follower(&[("Voice", pieces::RIGHT)])?, &sung, &[1]);
    measure("silence", follower(&sonata)?, &[0.0; RATE as usize], &[1]);
    Ok(())
}
