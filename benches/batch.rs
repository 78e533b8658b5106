//! The whole `batch` command on classes of 600-note takes, to CSV, with the check for copies.

mod music;

use std::fs::{self, File};
use std::io;
use std::process::Command;
use std::time::{Duration, Instant};

/// The most memory that a running process has had, where the system is Linux.
fn peak_kilobytes(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()
}

fn main() -> io::Result<()> {
    let piece = music::Piece::new(600);
    for takes in [1_000, 10_000] {
        let folder = tempfile::tempdir()?;
        let at = |name: &str| folder.path().join(name);
        fs::write(at("piece.mid"), piece.reference())?;
        fs::create_dir(at("takes"))?;
        (0..takes).try_for_each(|seed| fs::write(at(&format!("takes/{seed}.mid")), piece.take(seed)))?;

        let start = Instant::now();
        let mut command = Command::new(env!("CARGO_BIN_EXE_notegrade"));
        command.current_dir(&folder).args(["batch", "piece.mid", "takes", "--format", "csv"]);
        let (mut child, mut peak) = (command.stdout(File::create(at("grades.csv"))?).spawn()?, None);
        while child.try_wait()?.is_none() {
            peak = peak_kilobytes(child.id()).or(peak);
            std::thread::sleep(Duration::from_millis(5));
        }
        let seconds = start.elapsed().as_secs_f64();
        let grades = fs::read_to_string(at("grades.csv"))?;
        let (graded, flagged) = (grades.matches(",graded,").count(), grades.matches("duplicate:").count());
        let memory =
            peak.map_or("unknown memory".to_owned(), |peak| format!("{} MB", peak * 1024 / 1_000_000));
        println!("{takes} takes: {seconds:.2} s, {memory}, {graded} graded, {flagged} flagged as copies");
    }
    Ok(())
}
