//! Reading and grading in memory, to show how time and memory grow with the length of a piece.

mod music;

use divan::{AllocProfiler, Bencher};
use notegrade::{Options, Performance, Reference};

#[global_allocator]
static ALLOCATOR: AllocProfiler = AllocProfiler::system();

fn main() {
    divan::main();
}

#[divan::bench(args = [600, 6_000, 60_000], sample_count = 30, min_time = 1)]
fn read_and_grade(bencher: Bencher, notes: usize) {
    let piece = music::Piece::new(notes);
    let (reference, take) = (piece.reference(), piece.take(1));
    bencher.bench(|| {
        notegrade::grade(
            &Reference::from_bytes("piece", &reference)?,
            &Performance::from_bytes("take", &take)?,
            &Options::default(),
        )
    });
}
