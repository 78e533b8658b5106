//! Absurd input that is within the limits.

use notegrade::render::{self, ImageFormat};
use notegrade::{Options, Performance, Pitch, PlayedNote, Quarters, Reference, Report, Seconds, WrittenNote};

/// Grades notes, given as keys and times, against themselves, and draws everything.
fn against_itself(notes: impl Iterator<Item = (u8, f64)> + Clone) -> Report {
    let notes = notes.map(|(key, time)| (Pitch::new(key).unwrap(), time));
    let reference = Reference::from_notes(
        notes.clone().map(|(pitch, time)| WrittenNote::new(pitch, Quarters(2.0 * time), Quarters(0.2))),
        (4, 4),
    );
    let take = Performance::from_notes(
        notes.map(|(pitch, time)| PlayedNote::new(pitch, Seconds(time), Seconds(0.1))),
    );
    let report = notegrade::grade(&reference.unwrap(), &take.unwrap(), &Options::default()).unwrap();
    for chart in [render::matrix, render::roll, render::score] {
        assert!(chart(&report, ImageFormat::Svg).unwrap().len() < 20 << 20);
    }
    report
}

#[test]
fn years_of_rests_keep_their_bar_numbers() {
    let report = against_itself([(60, 0.0), (62, 1e8), (64, 1e8 + 0.5)].into_iter());
    assert_eq!((report.figures.accuracy, report.notes[2].bar, report.bars.len()), (1.0, 50_000_001, 2));
}

#[test]
fn one_key_struck_many_times_is_followed() {
    assert_eq!(
        against_itself((0..20_000).map(|index| (60, f64::from(index) / 4.0))).figures.counts.matches,
        20_000
    );
}

#[test]
fn every_key_at_once_and_a_single_note_are_graded() {
    assert_eq!(against_itself((0..128).map(|key| (key, 0.0))).figures.counts.matches, 128);
    assert_eq!(against_itself([(0, 0.0)].into_iter()).figures.overall, 1.0);
}

#[test]
fn ages_between_notes_are_no_rhythmic_figure() {
    let notes = (0..12).map(|index| (60 + index, f64::from(index / 3) * 4e8 + f64::from(index % 3)));
    assert_eq!(against_itself(notes).figures.counts.matches, 12);
}
