//! The whole `grade` command on an hour of practice: the minuet over and over, on each instrument.

#[allow(dead_code, reason = "the samples need more of these than a benchmark does")]
#[path = "../examples/make_samples"]
mod synthetic {
    pub mod midi;
    pub mod musicxml;
    pub mod pieces;
    pub mod sound;
    pub mod tune;
}
mod process;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::Command;

use synthetic::sound::{self, RATE, Style, VIOLIN};
use synthetic::{midi, pieces, tune};

/// Writes a WAV file of the sound repeated for at least an hour, and returns its seconds.
fn write_an_hour(path: &Path, sound: &[f32]) -> io::Result<f64> {
    let once: Vec<u8> = sound.iter().flat_map(|sample| ((sample * 20_000.0) as i16).to_le_bytes()).collect();
    let times = (3600 * RATE as usize).div_ceil(sound.len());
    let (mut file, size) = (BufWriter::new(File::create(path)?), (times * once.len()) as u32);
    let words = |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
    let layout = words(&[16, 0x1_0001, RATE, 2 * RATE, 0x10_0002]);
    file.write_all(
        &[b"RIFF", &words(&[36 + size])[..], b"WAVEfmt ", &layout, b"data", &words(&[size])].concat(),
    )?;
    (0..times).try_for_each(|_| file.write_all(&once))?;
    file.flush()?;
    Ok((times * sound.len()) as f64 / f64::from(RATE))
}

fn main() -> io::Result<()> {
    let folder = tempfile::tempdir()?;
    let at = |name: &str| folder.path().join(name);
    fs::write(at("piece.mid"), midi::piece(&pieces::MINUET))?;
    let tune = tune::perform(&[pieces::RIGHT], 104.0, 1);
    let takes = [
        ("violin", sound::line(&tune, VIOLIN, |_| 0.0)),
        ("voice", sound::line(&tune, Style { vibrato: 0.5, scoop: 1.5, ..VIOLIN }, |_| -1200.0)),
        ("piano", sound::piano(&pieces::minuet(1, 16, 1), 0.0)),
    ];
    for (name, take) in takes {
        let length = write_an_hour(&at("take.wav"), &sound::in_a_room(&take, 0.001))?;
        let mut command = Command::new(env!("CARGO_BIN_EXE_notegrade"));
        command
            .current_dir(&folder)
            .args(["grade", "piece.mid", "take.wav"])
            .stdout(File::create(at("report.txt"))?);
        let (seconds, memory) = process::measure(&mut command)?;
        let report = fs::read_to_string(at("report.txt"))?;
        let headline = report.lines().next().unwrap_or("no report");
        println!("{name}: {seconds:.1} s, {:.0} times real time, {memory}. {headline}", length / seconds);
    }
    Ok(())
}
