//! A hash of every source that can change a take's marks. The app stores it with each result, and so
//! knows which takes an update must grade again.

use std::io;
use std::path::{Path, PathBuf};

const SOURCES: [&str; 2] = ["Cargo.lock", "src"];

/// What only shows or stores results. All else counts, so that a new module cannot be forgotten.
const NOT_GRADING: [&str; 9] = [
    "src/app/assets",
    "src/app/backup",
    "src/batch",
    "src/cli",
    "src/engrave",
    "src/history",
    "src/notate",
    "src/render",
    "src/serve",
];

/// The files that count, as paths from `root`, in an order that is the same on every system.
pub fn grading_sources(root: &Path) -> io::Result<Vec<PathBuf>> {
    let (mut unvisited, mut files) = (Vec::from(SOURCES.map(PathBuf::from)), Vec::new());
    while let Some(path) = unvisited.pop() {
        let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        if is_hidden || NOT_GRADING.iter().any(|folder| path == Path::new(folder)) {
            continue;
        }
        if root.join(&path).is_dir() {
            for entry in root.join(&path).read_dir()? {
                unvisited.push(path.join(entry?.file_name()));
            }
        } else if root.join(&path).is_file() {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

/// 64-bit FNV-1a. Carriage returns are left out, as a checkout on Windows may add them.
pub fn hash(root: &Path, files: &[PathBuf]) -> io::Result<u64> {
    let mut hash = 0xcbf2_9ce4_8422_2325_u64;
    for file in files {
        for byte in std::fs::read(root.join(file))? {
            if byte != b'\r' {
                hash = (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
            }
        }
    }
    Ok(hash)
}
