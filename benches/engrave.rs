//! Engraving from a report: reading its notation, marking, laying out and writing.
//!
//! The piece is made up, and as long as a sonata movement. `PIECE` and `TAKE` name real files instead.

mod music;

use divan::Bencher;
use notegrade::render::{self, ImageFormat};
use notegrade::{Error, Options, Performance, Reference, Report};

fn report() -> Result<Report, Error> {
    if let (Ok(piece), Ok(take)) = (std::env::var("PIECE"), std::env::var("TAKE")) {
        return notegrade::grade(&Reference::open(piece)?, &Performance::open(take)?, &Options::default());
    }
    let piece = music::Piece::new(4_000);
    let (reference, take) = (Reference::from_bytes("piece", &piece.reference())?, piece.take(1));
    notegrade::grade(&reference, &Performance::from_bytes("take", &take)?, &Options::default())
}

fn main() -> Result<(), Error> {
    let report = report()?;
    let megabytes = render::html(&report)?.len() as f64 / 1e6;
    println!("{} notes; the page has {megabytes:.2} MB", report.notes.len());
    divan::main();
    Ok(())
}

#[divan::bench(sample_count = 20)]
fn score_as_svg(bencher: Bencher) {
    let report = report().expect("the files are read");
    bencher.bench(|| render::score(&report, ImageFormat::Svg));
}

#[divan::bench(sample_count = 20)]
fn whole_page(bencher: Bencher) {
    let report = report().expect("the files are read");
    bencher.bench(|| render::html(&report));
}
