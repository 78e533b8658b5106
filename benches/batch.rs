//! The whole `batch` command on classes of 600-note takes, to CSV, with the check for copies.

mod music;
mod process;

use std::fs::{self, File};
use std::io;
use std::process::Command;

fn main() -> io::Result<()> {
    let piece = music::Piece::new(600);
    for takes in [1_000, 10_000] {
        let folder = tempfile::tempdir()?;
        let at = |name: &str| folder.path().join(name);
        fs::write(at("piece.mid"), piece.reference())?;
        fs::create_dir(at("takes"))?;
        (0..takes).try_for_each(|seed| fs::write(at(&format!("takes/{seed}.mid")), piece.take(seed)))?;

        let mut command = Command::new(env!("CARGO_BIN_EXE_notegrade"));
        command.current_dir(&folder).args(["batch", "piece.mid", "takes", "--format", "csv"]);
        let (seconds, memory) = process::measure(command.stdout(File::create(at("grades.csv"))?))?;
        let grades = fs::read_to_string(at("grades.csv"))?;
        let (graded, flagged) = (grades.matches(",graded,").count(), grades.matches("duplicate:").count());
        println!("{takes} takes: {seconds:.2} s, {memory}, {graded} graded, {flagged} flagged as copies");
    }
    Ok(())
}
