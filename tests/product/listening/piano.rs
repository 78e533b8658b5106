//! A piano.

use notegrade::{Instrument, Op, Options, Performance, Report};

use super::{TUNE, hear, instrument, try_hear};
use crate::pieces::{LEFT, MINUET, RIGHT, bars, minuet, with_bar};
use crate::sound::{self, RATE};
use crate::support::{assert_flawless, codes, melody, mistakes, piece, played};
use crate::tune::{Note, perform, then};

const CHORDS: &str = "C3+G3+E4 C3+G3+E4 F3+A3+D4 G2+F3+B3 | A2+E3+C4:2 D3+A3+F4 G3+B3+D4 | C3+G3+E4:4";

fn first_bars(notes: &[Note], cents: f64) -> Report {
    try_hear(&piece(&MINUET), &sound::piano(notes, cents), |options| options.bars = vec![1..=4]).unwrap()
}

#[test]
fn both_hands_are_heard_at_their_times_even_on_a_flat_piano() {
    let notes = minuet(1, 4, 3);
    for (cents, hertz) in [(0.0, 440.0), (-42.0, 429.5)] {
        let report = first_bars(&notes, cents);
        assert_flawless(&report);
        assert_eq!(
            (instrument(&report), report.figures.intonation, codes(&report.warnings)),
            (Instrument::Piano, None, vec![])
        );
        assert!((report.recording.unwrap().tuning - hertz).abs() < 1.5, "{:?}", report.recording);
        for heard in report.notes.iter().filter_map(|note| note.played.as_ref()) {
            assert!(
                notes.iter().any(|note| note.key == heard.pitch && (note.start - heard.time).abs() < 0.03),
                "{heard:?}"
            );
        }
    }
}

#[test]
fn mistakes_inside_chords_are_found() {
    assert_flawless(&hear(&melody(CHORDS), &sound::piano(&played(CHORDS), 0.0)));
    let take = CHORDS
        .replace("F3+A3+D4", "F3+Ab3+D4")
        .replace("D3+A3+F4", "D3+A3")
        .replace("A2+E3+C4", "A2+E3+C4+F#4");
    let report = hear(&melody(CHORDS), &sound::piano(&played(&take), 0.0));
    assert_eq!(mistakes(&report), ["bar 1: G#3 for A3", "bar 2: extra F#4", "bar 2: missed F4"]);
}

#[test]
fn a_plain_tune_and_one_hand_are_known_for_a_piano() {
    let tune = hear(&melody(TUNE), &sound::piano(&played(TUNE), 0.0));
    assert_flawless(&tune);
    assert_eq!(instrument(&tune), Instrument::Piano);

    let left = try_hear(&piece(&MINUET), &sound::piano(&played(&bars(LEFT, 7, 12)), 0.0), |options| {
        (options.parts, options.bars) = (vec!["left".to_owned()], vec![7..=12]);
    });
    assert_flawless(left.as_ref().unwrap());
    assert_eq!(instrument(&left.unwrap()), Instrument::Piano);
}

#[test]
fn a_hand_that_is_silent_is_not_imagined() {
    let report = first_bars(&perform(&[&bars(RIGHT, 1, 4)], 104.0, 1), 0.0);
    assert_eq!((report.figures.counts.matches, report.figures.counts.unplayed), (16, 7));
}

#[test]
fn a_restart_after_a_slip_is_forgiven() {
    let slip = perform(&[&bars(&with_bar(RIGHT, 2, "D5 Ab4 r"), 1, 2), &bars(LEFT, 1, 2)], 104.0, 1);
    let report = first_bars(&then(slip, 1.0, &minuet(1, 4, 2)), 0.0);
    assert_eq!((report.figures.accuracy, report.events.len()), (1.0, 1));
    assert!((10..=12).contains(&report.figures.counts.retries), "{:?}", report.figures.counts);
}

#[test]
fn loudness_and_length_are_heard() {
    let mut notes = played("C4 E4 G4 B4 | D5:2 A4:2");
    (notes[0].velocity, notes[1].velocity, notes[2].velocity, notes[5].length) = (70, 40, 110, 0.2);
    let report = hear(&melody("C4 E4 G4 B4 | D5:2 A4:2"), &sound::piano(&notes, 0.0));
    let heard: Vec<_> = report
        .notes
        .iter()
        .filter(|note| note.op == Op::Match)
        .filter_map(|note| note.played.as_ref())
        .collect();
    assert!(
        heard[1].velocity + 10 < heard[0].velocity && heard[0].velocity + 10 < heard[2].velocity,
        "{heard:?}"
    );
    for (heard, note) in heard.iter().zip(&notes) {
        assert!((heard.duration - note.length).abs() < 0.15, "{heard:?} for {note:?}");
    }
}

#[test]
fn the_report_does_not_depend_on_the_number_of_threads() {
    let take = Performance::from_samples(&sound::piano(&minuet(1, 4, 3), 0.0), RATE).unwrap();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| notegrade::grade(&piece(&MINUET), &take, &Options::default()).unwrap())
    });
    assert_eq!(one, three);
}
