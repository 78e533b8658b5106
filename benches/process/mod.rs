//! Timing a whole run of the program.

use std::process::Command;
use std::time::{Duration, Instant};
use std::{fs, io};

/// The most memory that a running process has had, where the system is Linux.
fn peak_kilobytes(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()
}

/// The seconds that a command takes, and its peak memory in words.
pub fn measure(command: &mut Command) -> io::Result<(f64, String)> {
    let start = Instant::now();
    let (mut child, mut peak) = (command.spawn()?, None);
    while child.try_wait()?.is_none() {
        peak = peak_kilobytes(child.id()).or(peak);
        std::thread::sleep(Duration::from_millis(5));
    }
    let memory = peak.map_or("unknown memory".to_owned(), |peak| format!("{} MB", peak * 1024 / 1_000_000));
    Ok((start.elapsed().as_secs_f64(), memory))
}
