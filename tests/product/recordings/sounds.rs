//! Sound for these tests to read.

use std::f64::consts::TAU;
use std::path::Path;

use crate::tune::Note;

pub const RATE: u32 = 16_000;

pub fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/sound").join(name)).unwrap()
}

/// The notes on something like a flute.
pub fn blown(notes: &[Note]) -> Vec<f32> {
    let at = |seconds: f64| (seconds * f64::from(RATE)) as usize;
    let end = notes.iter().map(|note| note.start + note.length).fold(0.0, f64::max);
    let mut samples = vec![0.0; at(end + 0.5)];
    for note in notes {
        let hertz = 440.0 * ((f64::from(note.key) - 69.0) / 12.0).exp2();
        for (step, sample) in samples[at(note.start)..at(note.start + note.length)].iter_mut().enumerate() {
            let time = step as f64 / f64::from(RATE);
            let swell = (time.min(note.length - time) / 0.02).min(1.0) * f64::from(note.velocity) / 500.0;
            let tone: f64 =
                [1.0, 2.0, 3.0, 4.0].iter().map(|n| (TAU * n * hertz * time).sin() / (n * n)).sum();
            *sample += (swell * tone) as f32;
        }
    }
    samples
}

/// A WAV file of any layout. `tag` is 1 for whole numbers and 3 for floats.
pub fn wav_of(tag: u16, channels: u16, rate: u32, bits: u16, data: &[u8]) -> Vec<u8> {
    let (frame, size) = (channels * bits / 8, data.len() as u32);
    let layout: [&[u8]; 6] = [
        &tag.to_le_bytes(),
        &channels.to_le_bytes(),
        &rate.to_le_bytes(),
        &(rate * u32::from(frame)).to_le_bytes(),
        &frame.to_le_bytes(),
        &bits.to_le_bytes(),
    ];
    [
        &b"RIFF"[..],
        &(36 + size).to_le_bytes(),
        b"WAVEfmt \x10\0\0\0",
        &layout.concat(),
        b"data",
        &size.to_le_bytes(),
        data,
    ]
    .concat()
}

pub fn wav(samples: &[f32]) -> Vec<u8> {
    let data: Vec<u8> =
        samples.iter().flat_map(|sample| ((sample * 32_768.0) as i16).to_le_bytes()).collect();
    wav_of(1, 1, RATE, 16, &data)
}
