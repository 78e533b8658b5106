//! This build's time as a share of another's, whose path is the argument:
//!
//! ```sh
//! cargo bench --bench against -- OTHER_NOTEGRADE [SCORE.mxl REFERENCE.mid TAKE.mid]
//! ```
//!
//! The two run by turns, so that whatever else the machine does falls on both alike.

mod music;

use std::fs;
use std::io::{self, Error};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

const TAKES: u64 = 10_000;

/// The notes of a sonata movement, where none is given.
const MOVEMENT: usize = 4_000;

fn main() -> io::Result<()> {
    let given = std::env::args_os().skip(1).filter(|argument| argument != "--bench");
    let given = given.map(fs::canonicalize).collect::<io::Result<Vec<PathBuf>>>()?;
    let Some((other, files)) = given.split_first() else {
        println!("name another build of notegrade to compare this one with");
        return Ok(());
    };
    let folder = tempfile::tempdir()?;
    let [score, reference, take] = match files {
        [] => made_up_movement(folder.path())?,
        [score, reference, take] => [score, reference, take].map(PathBuf::clone),
        _ => return Err(Error::other("name a score, its MIDI and a take, or none of them")),
    };
    let compare = |name: &str, runs: usize, arguments: &[&Path]| {
        let [own, theirs] =
            median_seconds([Path::new(env!("CARGO_BIN_EXE_notegrade")), other], arguments, runs)?;
        println!("{name:<24} {:9.1} ms against {:9.1} ms: {:.2}", 1e3 * own, 1e3 * theirs, own / theirs);
        io::Result::Ok(())
    };
    let word = Path::new;
    for (name, piece) in [("MusicXML", &score), ("MIDI", &reference)] {
        for format in ["text", "json"] {
            compare(
                &format!("from {name}, {format}"),
                31,
                &[word("grade"), piece, &take, word("--format"), word(format)],
            )?;
        }
    }
    let (piece, takes) = made_up_class(folder.path())?;
    compare(
        &format!("a batch of {TAKES}"),
        3,
        &[word("batch"), &piece, &takes, word("--format"), word("csv")],
    )
}

fn made_up_movement(folder: &Path) -> io::Result<[PathBuf; 3]> {
    let piece = music::Piece::new(MOVEMENT);
    let paths = ["movement.musicxml", "movement.mid", "take.mid"].map(|name| folder.join(name));
    let contents = [piece.score().into_bytes(), piece.reference(), piece.take(1)];
    paths.iter().zip(contents).try_for_each(|(path, bytes)| fs::write(path, bytes))?;
    Ok(paths)
}

fn made_up_class(folder: &Path) -> io::Result<(PathBuf, PathBuf)> {
    let (piece, reference, takes) = (music::Piece::new(600), folder.join("piece.mid"), folder.join("takes"));
    fs::write(&reference, piece.reference())?;
    fs::create_dir(&takes)?;
    (0..TAKES).try_for_each(|seed| fs::write(takes.join(format!("{seed}.mid")), piece.take(seed)))?;
    Ok((reference, takes))
}

fn median_seconds(programs: [&Path; 2], arguments: &[&Path], runs: usize) -> io::Result<[f64; 2]> {
    let mut times = [Vec::new(), Vec::new()];
    for _ in 0..runs {
        for (program, times) in programs.iter().zip(&mut times) {
            let start = Instant::now();
            let status =
                Command::new(program).args(arguments).stdout(Stdio::null()).stderr(Stdio::null()).status()?;
            times.push(start.elapsed().as_secs_f64());
            if !status.success() {
                return Err(Error::other(format!("{} ended with {status}", program.display())));
            }
        }
    }
    Ok(times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[runs / 2]
    }))
}
