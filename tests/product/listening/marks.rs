//! What was set, in recordings.

use notegrade::{Instrument, ShortfallKind, Transpose, render};

use super::{CLARINET, SINGER, TUNE, hear, in_tune, try_hear};
use crate::movements::{VARIATIONS, variations};
use crate::pieces::{ODE, bars};
use crate::sound;
use crate::support::{assert_flawless, melody, played, read_score};
use crate::tune::{Note, key, then};

#[test]
fn playing_out_of_tune_lowers_the_rating() {
    let off = |note: &Note| {
        [("E4", 28.0), ("D4", -28.0), ("G4", -28.0)]
            .iter()
            .find(|it| key(it.0) == note.key)
            .map_or(0.0, |it| it.1)
    };
    let report = hear(&melody(ODE), &sound::line(&played(ODE), CLARINET, off));
    assert!(
        report.figures.intonation < Some(0.7) && report.figures.rating <= Some(4.2),
        "{:?}",
        report.figures
    );
    assert_eq!(hear(&melody(ODE), &in_tune(ODE, CLARINET)).figures.rating, Some(5.0));
}

#[test]
fn a_singer_may_choose_the_octave_but_not_a_key_that_was_set() {
    let sung = |semitones: u8| {
        let notes: Vec<Note> =
            played(TUNE).iter().map(|&note| Note { key: note.key - semitones, ..note }).collect();
        let set = |it: &mut notegrade::Options| {
            (it.transpose, it.instrument) = (Transpose::Octaves, Some(Instrument::Voice))
        };
        try_hear(&melody(TUNE), &sound::line(&notes, SINGER, |_| 0.0), set).unwrap()
    };
    assert_eq!(sung(12).unmet, []);
    let report = sung(3);
    assert_eq!(report.unmet[0].message, "sung 3 semitones low, which is not the key that was set");
    assert!(
        report.figures.rating < Some(3.0) && !render::html(&report).unwrap().contains("which is no mistake")
    );
}

#[test]
fn the_movement_that_was_played_is_heard_and_its_drill_is_free() {
    let run = played(&bars(VARIATIONS[1], 2, 3));
    let sound = sound::line(&then(run.clone(), 1.8, &run), CLARINET, |_| 0.0);
    let report = try_hear(&read_score(&variations()), &sound, |it| it.bars = vec![2..=3]).unwrap();
    assert_eq!(
        (report.assigned_movement, report.figures.accuracy, report.figures.fluency),
        (Some(2), 1.0, 1.0)
    );
}

#[test]
fn a_rest_is_counted_in_a_recording_too() {
    let line = |rest: u32| format!("{} | r:{rest} | {}", bars(TUNE, 1, 2), bars(TUNE, 3, 4));
    let heard = |rest| {
        try_hear(&melody(&line(8)), &in_tune(&line(rest), CLARINET), |it| it.count_rests = true).unwrap()
    };
    assert_eq!(heard(8).unmet, []);
    let early = heard(4);
    assert_flawless(&early);
    assert_eq!((early.unmet[0].kind, early.unmet[0].bar), (ShortfallKind::Rest, Some(5)));
}
