//! Writes the files in `samples` again. Run it from the project's root, with ffmpeg installed:
//!
//!     cargo run --example make_samples

mod midi;
mod musicxml;
mod pieces;
mod recordings;
mod sound;
mod tune;

use std::path::Path;

fn main() -> std::io::Result<()> {
    std::fs::create_dir_all("samples/class")?;
    pieces::samples()
        .into_iter()
        .try_for_each(|(name, bytes)| std::fs::write(Path::new("samples").join(name), bytes))?;
    recordings::write(Path::new("samples"))
}
