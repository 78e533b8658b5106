//! The particular ways in which a passage has been, or could be, misread.

use std::ops::RangeInclusive;

use notegrade::{EventKind, Reference, Report, WarningCode};

use super::faults;
use crate::pieces::{LEFT, MINUET, ODE, RIGHT, bars, minuet, with_bar};
use crate::support::{codes, grade, grade_with, melody, mistakes, played, score};
use crate::tune::{Note, then};

fn minuet_score() -> Reference {
    Reference::from_bytes("minuet.musicxml", crate::musicxml::piece(&MINUET).as_bytes()).unwrap()
}

fn practise(piece: &Reference, set: RangeInclusive<u32>, hand: &str, take: &[Note]) -> Report {
    grade_with(piece, take, |options| (options.bars, options.parts) = (vec![set], vec![hand.to_owned()]))
}

fn restarts(report: &Report) -> Vec<(u32, Option<u32>)> {
    assert!(report.events.iter().all(|event| event.kind == EventKind::Restart), "{:?}", report.events);
    report.events.iter().map(|event| (event.bar, event.to_bar)).collect()
}

#[test]
fn two_bars_of_one_note_each_are_right_once_and_five_times() {
    let once = played(&bars(LEFT, 5, 6));
    let report = practise(&minuet_score(), 5..=6, "left", &once);
    assert_eq!((faults(&report), restarts(&report)), (vec![], vec![]));

    let drill = (1..5).fold(once.clone(), |take, _| then(take, 1.5, &once));
    let report = practise(&minuet_score(), 5..=6, "left", &drill);
    assert_eq!((faults(&report), restarts(&report)), (vec![], vec![(6, Some(5)); 4]));
}

#[test]
fn a_loop_needs_no_stop_between_its_runs() {
    let report = practise(&minuet_score(), 5..=6, "left", &played(&[bars(LEFT, 5, 6).as_str(); 3].join("|")));
    assert_eq!((faults(&report), restarts(&report)), (vec![], vec![(6, Some(5)); 2]));
}

#[test]
fn a_slip_that_makes_the_set_bars_like_others_is_a_slip() {
    let piece = melody("C4 D4 E4 F4 | G4:4 | C4 D4 E4 G4 | G4:4");
    let report = practise(&piece, 3..=4, "1", &played("C4 D4 E4 F4 | G4:4"));
    assert_eq!(faults(&report), ["bar 3: F4 for G4"]);
}

#[test]
fn other_bars_and_the_other_hand_earn_nothing() {
    for take in [played(&bars(RIGHT, 1, 4)), played(&bars(LEFT, 5, 8))] {
        let counts = practise(&minuet_score(), 5..=8, "right", &take).figures.counts;
        assert_eq!((counts.matches, counts.unassigned), (0, take.len()));
    }
}

#[test]
fn a_few_wrong_notes_are_neither_another_key_nor_another_piece() {
    let report = practise(&minuet_score(), 5..=6, "left", &played("Bb3:3 | G#3:3"));
    assert_eq!((report.figures.counts.replacements, codes(&report.warnings)), (2, vec![]));

    let report = practise(
        &minuet_score(),
        5..=6,
        "right",
        &played("C#5 D#5:0.5 C#5:0.5 C5:0.5 A#4:0.5 | C5 C#5:0.5 C5:0.5 A#4:0.5 G#4:0.5"),
    );
    assert_eq!((report.figures.transposition, codes(&report.warnings)), (1, vec![WarningCode::Transposed]));
}

#[test]
fn a_note_that_is_misread_in_every_run_does_not_make_it_another_piece() {
    let once = played("A3:3 | G#3:3");
    let drill = (1..12).fold(once.clone(), |take, _| then(take, 1.5, &once));
    assert_eq!(faults(&practise(&minuet_score(), 5..=6, "left", &drill)), ["bar 6: G#3 for G3"]);
}

#[test]
fn a_lead_in_to_the_set_bars_is_no_mistake() {
    for lead_in in ["G4", "G4 G4", "G5 G4 G4"] {
        let report =
            practise(&minuet_score(), 5..=6, "right", &played(&format!("{lead_in} | {}", bars(RIGHT, 5, 6))));
        assert_eq!((faults(&report), report.figures.counts.unassigned), (vec![], lead_in.split(' ').count()));
    }
}

#[test]
fn a_note_that_is_tied_into_the_first_bar_may_be_struck_or_not() {
    let (start, stop) = ("{<tie type=\"start\"/>}", "{<tie type=\"stop\"/>}");
    let piece = score(&[&format!("C4 D4 E4 G4{start} +B3"), &format!("G4{stop} +C4 F4 E4 D4"), "C4:4"]);
    for first in ["C4+G4", "C4"] {
        let once = played(&format!("{first} F4 E4 D4 | C4:4"));
        for take in [once.clone(), then(once.clone(), 1.5, &once)] {
            assert_eq!(faults(&practise(&piece, 2..=3, "1", &take)), [""; 0]);
        }
    }
    let struck_again = grade(&piece, &played("C4 D4 E4 G4+B3 | C4+G4 F4 E4 D4 | C4:4"));
    assert_eq!(mistakes(&struck_again), ["bar 2: extra G4"]);
}

#[test]
fn stopping_short_of_the_repeat_sign_and_starting_from_the_top_is_a_restart() {
    for line in [RIGHT, LEFT] {
        let take = then(played(&bars(line, 1, 15)), 1.8, &played(line));
        let report = practise(&minuet_score(), 1..=16, if line == RIGHT { "right" } else { "left" }, &take);
        assert_eq!((faults(&report), restarts(&report)), (vec![], vec![(15, Some(1))]));
        assert!(!report.repeats[0].taken);
    }
}

#[test]
fn a_repeat_that_follows_in_time_is_taken_and_both_times_count() {
    let take = played(&format!("{} | {RIGHT}", with_bar(RIGHT, 2, "D5 G4 A4")));
    let report = practise(&minuet_score(), 1..=16, "right", &take);
    assert_eq!((faults(&report), report.repeats[0].taken), (vec!["bar 2: A4 for G4".to_owned()], true));
}

#[test]
fn a_run_with_the_repeat_and_then_one_without_leave_nothing_unplayed() {
    let piece = score(&[
        "C4 D4 E4 F4",
        "G4 E4 C4:2 [<barline><repeat direction=\"backward\"/></barline>]",
        "A4 F4 D4 B3",
        "C4:4",
    ]);
    let (first, second) = ("C4 D4 E4 F4 | G4 E4 C4:2", "A4 F4 D4 B3 | C4:4");
    let take = then(played(&[first, first, second].join("|")), 2.0, &played(&[first, second].join("|")));
    assert_eq!(faults(&grade(&piece, &take)), [""; 0]);
}

#[test]
fn going_back_for_one_bar_and_then_on_from_where_one_was_is_no_mistake() {
    let take = [(1, 6), (3, 3), (7, 8)].map(|(first, last)| played(&bars(LEFT, first, last)));
    let take = take.into_iter().reduce(|take, run| then(take, 1.5, &run)).unwrap();
    assert_eq!(faults(&practise(&minuet_score(), 1..=8, "left", &take)), [""; 0]);
}

#[test]
fn the_next_stretch_that_was_set_is_found_from_two_notes() {
    let take = then(played(&bars(LEFT, 2, 3)), 1.5, &played(&bars(LEFT, 5, 6)));
    let report = grade_with(&minuet_score(), &take, |options| {
        (options.bars, options.parts) = (vec![2..=3, 5..=6], vec!["left".to_owned()]);
    });
    assert_eq!((faults(&report), restarts(&report)), (vec![], vec![]));
}

#[test]
fn taking_the_last_notes_again_straight_after_a_slip_is_a_restart() {
    let report = grade(&melody(ODE), &played(&with_bar(ODE, 2, "G4 F4 Eb4 G4 F4 E4 D4")));
    assert_eq!((faults(&report), restarts(&report)), (vec![], vec![(2, Some(2))]));
}

#[test]
fn a_key_that_is_struck_twice_without_a_stop_is_still_extra() {
    let report = grade(&melody(ODE), &played(&with_bar(ODE, 2, "G4 F4:0.5 F4:0.5 E4 D4")));
    assert_eq!(mistakes(&report), ["bar 2: extra F4"]);
}

#[test]
fn playing_from_the_top_through_the_set_bars_is_no_restart() {
    let report = grade_with(&minuet_score(), &minuet(1, 16, 1), |options| options.bars = vec![9..=12]);
    assert_eq!((faults(&report), restarts(&report)), (vec![], vec![]));
}

#[test]
fn a_long_scale_is_followed_straight_through_and_each_wrong_note_counts() {
    let names: Vec<String> =
        (3..=6).flat_map(|octave| "CDEFGAB".chars().map(move |name| format!("{name}{octave}:0.5"))).collect();
    for span in [7, 14, 21] {
        let turn = names[..span].iter().chain(names[1..=span].iter().rev());
        let line = turn.cycle().take(1200).cloned().collect::<Vec<_>>().join(" ");
        let (mut take, mut wrong) = (played(&line), 0);
        for note in take.iter_mut().skip(20).step_by(47).filter(|note| !matches!(note.key % 12, 4 | 11)) {
            (note.key, wrong) = (note.key + 1, wrong + 1);
        }
        let report = grade(&melody(&line), &take);
        let counts = report.figures.counts;
        assert_eq!((counts.replacements, report.figures.distance, counts.retries), (wrong, wrong, 0));
        assert!(report.events.is_empty() && report.repeats.is_empty());
    }
}
