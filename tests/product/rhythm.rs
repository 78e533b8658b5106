//! Tempo, rhythm, hesitations and the overall mark.

use notegrade::{
    EventKind, MarkWeights, Options, Performance, Pitch, PlayedNote, Report, Seconds, TimingKind,
};

use crate::pieces::{MINUET, ODE, minuet, with_bar};
use crate::support::{grade, grade_with, melody, piece, played, score};
use crate::tune::{Note, parse, then};

fn faults(report: &Report) -> Vec<(TimingKind, u32, f64)> {
    report.timing.iter().map(|fault| (fault.kind, fault.bar, fault.beat)).collect()
}

/// The line with each written time, in quarters, moved to the second that `time_of` gives.
fn timed(line: &str, time_of: impl Fn(f64) -> f64) -> Vec<Note> {
    parse(line).into_iter().map(|note| Note { start: time_of(note.start), length: 0.1, ..note }).collect()
}

#[track_caller]
fn assert_in_time(report: &Report) {
    assert_eq!((faults(report), report.events.len()), (vec![], 0));
    assert!(report.figures.rhythm.unwrap() > 0.99, "{:?}", report.figures.rhythm);
}

#[test]
fn a_flawless_take_gets_full_marks_at_its_own_tempo() {
    let report = grade(&melody(ODE), &timed(ODE, |at| at * 0.75));
    assert_eq!(
        (report.figures.rhythm, report.figures.fluency, report.figures.overall),
        (Some(1.0), 1.0, 1.0)
    );
    assert_eq!((report.figures.tempo, report.written_tempo), (Some(80.0), Some(120.0)));
    assert!(
        report.tempo_curve.len() == 8
            && report.tempo_curve.iter().all(|point| (point.tempo, point.written) == (80.0, Some(120.0)))
    );
}

#[test]
fn the_speed_of_a_take_changes_no_score() {
    let line =
        with_bar(&with_bar(&with_bar(ODE, 2, "G4 F#4 E4 D4:4"), 4, "E4 D4 D4:2"), 6, "G4 F4:0.5 E4 D4");
    let at_speed = |factor: f64| {
        let note = |note: &Note| {
            PlayedNote::new(
                Pitch::new(note.key).unwrap(),
                Seconds(note.start / factor),
                Seconds(note.length / factor),
            )
        };
        let take = Performance::from_notes(played(&line).iter().map(note)).unwrap();
        let report = notegrade::grade(&melody(ODE), &take, &Options::default()).unwrap();
        (
            report.figures.accuracy,
            report.figures.rhythm,
            report.figures.fluency,
            report.figures.overall,
            faults(&report),
        )
    };
    assert!(at_speed(1.0).1 < Some(0.95) && at_speed(1.0).2 < 1.0);
    [0.25, 0.5, 1.5, 3.0].into_iter().for_each(|factor| assert_eq!(at_speed(factor), at_speed(1.0)));
}

#[test]
fn dotted_notes_played_even_are_found_in_their_bar() {
    let report = grade(&melody(ODE), &played(&with_bar(ODE, 4, "E4 D4 D4:2")));
    assert_eq!(faults(&report)[0], (TimingKind::Early, 4, 2.5));
    assert!(report.timing.iter().all(|fault| fault.bar == 4) && (report.timing[0].beats - 0.5).abs() < 0.1);
    assert!(report.bars.iter().all(|bar| (bar.rhythm < Some(0.9)) == (bar.bar == 4)));
    assert_eq!((report.figures.accuracy, report.practise[0].bar), (1.0, 4));
}

#[test]
fn a_rest_cut_short_makes_the_next_note_early() {
    let written = with_bar(ODE, 3, "C4 r:2 E4");
    assert_eq!(
        faults(&grade(&melody(&written), &played(&with_bar(ODE, 3, "C4 r E4")))),
        [(TimingKind::Early, 3, 4.0)]
    );
}

#[test]
fn a_beat_dropped_or_added_counts_against_its_own_bar() {
    for (bar, kind) in [("E4:3", TimingKind::Early), ("E4:5.2", TimingKind::Late)] {
        let report = grade(&melody(&with_bar(ODE, 4, "E4:4")), &played(&with_bar(ODE, 4, bar)));
        assert_eq!((faults(&report), report.practise[0].bar), (vec![(kind, 5, 1.0)], 4));
    }
}

#[test]
fn a_pause_is_a_hesitation_with_its_length_and_leaves_the_tempo_alone() {
    let report = grade(&melody(ODE), &timed(ODE, |at| at / 2.0 + if at >= 16.0 { 1.8 } else { 0.0 }));
    let event = &report.events[0];
    assert_eq!(
        (report.events.len(), event.kind, event.bar, event.beat, event.duration),
        (1, EventKind::Hesitation, 5, Some(1.0), Some(1.8))
    );
    assert_eq!(
        (report.figures.tempo, report.figures.fluency, faults(&report)),
        (Some(120.0), 0.8889, vec![])
    );
}

#[test]
fn a_gradual_change_of_tempo_is_no_fault() {
    assert_in_time(&grade(&melody(ODE), &timed(ODE, |at| 0.4 * at + 0.005 * at * at)));
    assert_in_time(&grade(&melody(ODE), &timed(ODE, |at| 0.8 * at - 0.005 * at * at)));
}

#[test]
fn a_closing_ritardando_is_no_fault() {
    assert_in_time(&grade(&melody(ODE), &timed(ODE, |at| 0.5 * at + 0.06 * (at - 24.0).max(0.0).powi(2))));
}

#[test]
fn a_written_change_of_tempo_a_ritardando_and_a_fermata_are_no_faults() {
    let with_mark = |mark: &str| {
        let line = with_bar(ODE, 5, &format!("[{mark}] E4 E4 F4 G4"));
        score(&line.split('|').collect::<Vec<_>>())
    };
    assert_in_time(&grade(
        &with_mark("<sound tempo='60'/>"),
        &timed(ODE, |at| 0.5 * at + 0.5 * (at - 16.0).max(0.0)),
    ));
    let slowing = timed(ODE, |at| 0.5 * at + 0.2 * (at.clamp(16.0, 20.0) - 16.0).powi(2));
    assert_in_time(&grade(
        &with_mark("<direction><direction-type><words>molto rit.</words></direction-type></direction>"),
        &slowing,
    ));
    assert!(!grade(&with_mark(""), &slowing).events.is_empty());

    let held = with_bar(ODE, 4, "E4:1.5 D4:0.5 D4:2{<notations><fermata/></notations>}");
    assert_in_time(&grade(
        &score(&held.split('|').collect::<Vec<_>>()),
        &played(&with_bar(ODE, 4, "E4:1.5 D4:0.5 D4:6")),
    ));
}

#[test]
fn too_few_notes_have_no_rhythm() {
    let figures = grade(&melody("C4 D4 E4"), &played("C4 D4 E4")).figures;
    assert_eq!((figures.rhythm, figures.tempo, figures.overall), (None, None, 1.0));
}

#[test]
fn the_overall_mark_is_the_documented_blend() {
    let mut take = then(minuet(1, 7, 1), 1.0, &minuet(5, 12, 2));
    take.remove(10);
    take[14].start += 0.12;
    let figures = grade(&piece(&MINUET), &take).figures;
    let blend = 0.5 * figures.accuracy_where_played + 0.3 * figures.rhythm.unwrap() + 0.2 * figures.fluency;
    assert!((figures.overall - figures.coverage * blend).abs() < 2e-4);

    let notes_only = grade_with(&piece(&MINUET), &take, |options| {
        options.weights = MarkWeights::new(1.0, 0.0, 0.0).unwrap()
    });
    assert!((notes_only.figures.overall - figures.accuracy).abs() < 2e-4);
}
