//! Checks that need the engraver's boxes. What an SVG shows is tested in `tests/product/engraving/`.

use std::path::{Path, PathBuf};

use super::Width;
use super::sheet::Sheet;
use crate::base::Error;
use crate::engrave::shapes::Role;
use crate::engrave::{Engraver, collisions};
use crate::grade::{Report, grade};
use crate::music::{Performance, Pitch, PlayedNote, Reference, Seconds};
use crate::rules::Options;

#[derive(Default)]
struct Tally {
    heads: usize,
    collisions: usize,
    /// Graded notes that have no head of the score's own.
    strays: usize,
    /// The files that could not be read, graded or engraved, each with the reason.
    refused: Vec<String>,
}

/// The piece's own notes, with every seventh wrong, every eleventh missed and some added.
fn faulty_take(reference: &Reference) -> Result<Report, Error> {
    let notes =
        reference.notes.iter().enumerate().filter(|(index, _)| index % 11 != 5).flat_map(|(index, note)| {
            let played = |shift, delay| {
                let pitch: Pitch = note.pitch.shifted(shift)?;
                Some(PlayedNote::new(pitch, Seconds(0.6 * note.onset.0 + delay), Seconds(0.2)))
            };
            [played(i32::from(index % 7 == 3), 0.0), played(5, 0.12).filter(|_| index % 13 == 8)]
        });
    grade(reference, &Performance::from_notes(notes.flatten())?, &Options::default())
}

fn check(name: &str, report: &Report, sheet: &Sheet, tally: &mut Tally) {
    let marked = sheet.marked(report);
    let engraver = Engraver::new(&marked.score);
    for width in [Width::Wide, Width::Narrow] {
        let mut has_head = vec![false; report.notes.len()];
        for system in engraver.systems(width.spaces()) {
            assert_eq!(collisions::clipped(&system), 0, "{name}");
            for head in system
                .items
                .iter()
                .filter_map(|item| if let Role::Head(id) = item.role { Some(id) } else { None })
            {
                marked.notes[head].iter().for_each(|&note| has_head[note] = true);
                tally.heads += 1;
            }
            for (one, other, place) in collisions::find(&system) {
                let bar =
                    system.bars.iter().rfind(|bar| bar.area.left <= place.left).unwrap_or(&system.bars[0]);
                println!(
                    "{name}: bar {}: {one:?} meets {other:?} at {:.1} {:.1}",
                    bar.number, place.left, place.top
                );
                tally.collisions += 1;
            }
        }
        let lost =
            report.notes.iter().zip(has_head).find(|(note, has_head)| note.expected.is_some() && !has_head);
        assert!(lost.is_none(), "{name}: no head for {lost:?}");
    }
    let guests = marked.score.heads.iter().zip(&marked.notes).filter(|(head, _)| head.event.is_none());
    let is_stray =
        |notes: &&Vec<usize>| notes.iter().any(|&it| report.notes[it].op == crate::rules::Op::Match);
    let strays = guests.map(|guest| guest.1).filter(is_stray).count();
    if strays > 0 {
        println!("{name}: {strays} graded notes are not in the notation");
    }
    tally.strays += strays;
}

fn check_files(files: &[PathBuf]) -> Tally {
    let mut tally = Tally::default();
    for file in files {
        let (name, report) =
            (file.to_string_lossy(), Reference::open(file).and_then(|piece| faulty_take(&piece)));
        let read = report
            .map_err(|error| error.to_string())
            .and_then(|report| Ok((Sheet::of_report(&report)?, report)));
        match read {
            Ok((sheet, report)) => check(&name, &report, &sheet, &mut tally),
            Err(reason) => tally.refused.push(format!("{name}: {reason}")),
        }
    }
    tally
}

fn scores_in(folder: &Path) -> Vec<PathBuf> {
    let is_score = |path: &Path| {
        let name = path.to_string_lossy();
        [".musicxml", ".mxl", ".xml", "reference.mid", "written.mid"]
            .iter()
            .any(|ending| name.ends_with(ending))
    };
    let mut found = Vec::new();
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            found.extend(scores_in(&path));
        } else if is_score(&path) {
            found.push(path);
        }
    }
    found.sort();
    found
}

#[test]
fn nothing_collides_in_the_samples_or_in_scores_full_of_signs_and_voices() {
    let mut files = scores_in(Path::new("tests/fixtures/scores"));
    files.extend(
        ["samples/minuet.musicxml", "samples/minuet.mid", "samples/ode-to-joy.mid"].map(PathBuf::from),
    );
    let tally = check_files(&files);
    assert_eq!(tally.refused, [""; 0]);
    assert!(tally.heads > 500);
    assert_eq!((tally.collisions, tally.strays), (0, 0));
}

/// `SCORES` names a folder, and `MAX_COLLISIONS` the ceiling for each 1,000 heads. A folder may
/// hold files that are meant to be refused, so those are only listed.
#[test]
#[ignore = "needs a folder of scores"]
fn every_score_in_a_folder_engraves_with_few_collisions() {
    let files = scores_in(Path::new(&std::env::var("SCORES").unwrap()));
    let Tally { heads, collisions, strays, refused } = check_files(&files);
    refused.iter().for_each(|reason| println!("refused: {reason}"));
    let rate = 1000.0 * collisions as f64 / heads as f64;
    println!(
        "{} files, {} refused, {heads} heads, {strays} strays, {collisions} collisions: {rate:.2} in 1,000 heads",
        files.len(),
        refused.len()
    );
    assert!(rate <= std::env::var("MAX_COLLISIONS").unwrap().parse().unwrap());
}
