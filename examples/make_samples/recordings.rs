//! The sample recordings.

use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use super::pieces::{RIGHT, bars, minuet_take, with_bar};
use super::sound::{RATE, VIOLIN, in_a_room, line, piano};
use super::tune::{Note, key, perform, then};

/// The minuet's tune with a C sharp in bar 5, a restart from bar 11 back to bar 9, and every B4 flat.
fn violin() -> Vec<f32> {
    let tune = with_bar(RIGHT, 5, "C#5 D5:0.5 C5:0.5 B4:0.5 A4:0.5");
    let play = |first, last| perform(&[&bars(&tune, first, last)], 108.0, first as u64);
    let cents =
        |note: &Note| 8.0 + 6.0 * (7.0 * note.start).sin() - if note.key == key("B4") { 27.0 } else { 0.0 };
    line(&then(play(1, 11), 1.2, &play(9, 16)), VIOLIN, cents)
}

/// Writes them as a phone would, which needs ffmpeg.
pub fn write(folder: &Path) -> io::Result<()> {
    for (name, sound) in
        [("minuet-violin.m4a", violin()), ("minuet-piano.m4a", piano(&minuet_take(2), -12.0))]
    {
        let arguments = format!("-v error -y -f f32le -ar {RATE} -i - -b:a 24k -bitexact");
        let mut encoder = Command::new("ffmpeg")
            .args(arguments.split(' '))
            .arg(folder.join(name))
            .stdin(Stdio::piped())
            .spawn()?;
        let bytes: Vec<u8> =
            in_a_room(&sound, 0.001).iter().flat_map(|sample| sample.to_le_bytes()).collect();
        encoder.stdin.take().map_or(Ok(()), |mut input| input.write_all(&bytes))?;
        if !encoder.wait()?.success() {
            return Err(io::Error::other(format!("ffmpeg could not write {name}")));
        }
    }
    Ok(())
}
