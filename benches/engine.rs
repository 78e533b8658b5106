//! The unit-cost engine beside the `rapidfuzz` crate, on random letters with 10% edits.

use divan::{AllocProfiler, Bencher};
use notegrade::edit;
use rapidfuzz::distance::levenshtein;

#[global_allocator]
static ALLOCATOR: AllocProfiler = AllocProfiler::system();

const LENGTHS: [usize; 3] = [300, 3_000, 30_000];

fn main() {
    divan::main();
}

/// Random letters, and the same with a tenth of them replaced, dropped or followed by another.
fn pair(length: usize) -> (Vec<u8>, Vec<u8>) {
    let mut random = fastrand::Rng::with_seed(1);
    let source: Vec<u8> = (0..length).map(|_| random.u8(b'a'..=b'z')).collect();
    let mut target = Vec::new();
    for &letter in &source {
        let other = random.u8(b'a'..=b'z');
        match random.u8(..30) {
            0 => target.push(other),
            1 => target.extend([letter, other]),
            2 => {}
            _ => target.push(letter),
        }
    }
    (source, target)
}

fn bench<R>(bencher: Bencher, length: usize, run: impl Fn(&[u8], &[u8]) -> R + Sync) {
    let (source, target) = pair(length);
    bencher.bench(|| run(divan::black_box(&source), divan::black_box(&target)));
}

#[divan::bench(args = LENGTHS, min_time = 0.5)]
fn distance(bencher: Bencher, length: usize) {
    bench(bencher, length, edit::distance);
}

#[divan::bench(args = [300, 3_000, 30_000, 100_000], min_time = 0.5)]
fn script(bencher: Bencher, length: usize) {
    bench(bencher, length, edit::align);
}

#[divan::bench(args = LENGTHS, min_time = 0.5)]
fn rapidfuzz_distance(bencher: Bencher, length: usize) {
    bench(bencher, length, |a, b| levenshtein::distance(a.iter().copied(), b.iter().copied()));
}

/// Told to expect a small distance, rapidfuzz also widens a band.
#[divan::bench(args = LENGTHS, min_time = 0.5)]
fn rapidfuzz_distance_with_hint(bencher: Bencher, length: usize) {
    let hint = levenshtein::Args::default().score_hint(32);
    bench(bencher, length, |a, b| {
        levenshtein::distance_with_args(a.iter().copied(), b.iter().copied(), &hint)
    });
}
