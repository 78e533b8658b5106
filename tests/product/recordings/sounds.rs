//! Sound for these tests to read.

use std::path::Path;

use crate::sound::{self, RATE};
use crate::tune::Note;

pub fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/sound").join(name)).unwrap()
}

/// The notes on a violin, in tune.
pub fn bowed(notes: &[Note]) -> Vec<f32> {
    sound::line(notes, sound::VIOLIN, |_| 0.0)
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
