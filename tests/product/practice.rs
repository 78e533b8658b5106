//! Takes that do not go straight through, and assignments of less than the whole piece.

use notegrade::{EventKind, Method, Op, Report, Retries, Transpose, WarningCode};

use crate::pieces::{LEFT, MINUET, ODE, RIGHT, bars, minuet, with_bar};
use crate::support::{assert_flawless, codes, grade, grade_with, melody, mistakes, piece, played};
use crate::tune::{Note, perform, then};

fn events(report: &Report) -> Vec<(EventKind, u32, Option<u32>)> {
    report.events.iter().map(|event| (event.kind, event.bar, event.to_bar)).collect()
}

fn unplayed(report: &Report) -> Vec<(u32, u32, Option<&str>)> {
    report.unplayed.iter().map(|passage| (passage.bar, passage.to_bar, passage.part.as_deref())).collect()
}

#[test]
fn only_the_last_attempt_is_graded_unless_retries_count() {
    let flawed = perform(&[&with_bar(&bars(RIGHT, 1, 7), 7, "F4 G4 A4"), &bars(LEFT, 1, 7)], 104.0, 1);
    let take = then(flawed, 1.0, &minuet(5, 16, 2));
    let report = grade(&piece(&MINUET), &take);
    assert_eq!((report.figures.accuracy, report.figures.counts.retries), (1.0, 18));
    assert_eq!(events(&report), [(EventKind::Restart, 7, Some(5))]);

    let counts =
        grade_with(&piece(&MINUET), &take, |options| options.retries = Retries::Count).figures.counts;
    assert_eq!((counts.matches, counts.insertions, counts.retries), (101, 18, 0));
}

#[test]
fn a_restart_needs_no_pause() {
    let report = grade(&melody(ODE), &played(&format!("{} | {}", bars(ODE, 1, 3), bars(ODE, 2, 8))));
    assert_eq!((report.figures.accuracy, report.figures.counts.retries), (1.0, 8));
}

#[test]
fn going_back_a_few_notes_is_a_restart_too() {
    let take = then(
        played("E4 E4 F4 G4 | G4 F4 E4 D4 | C4 C4 D4"),
        1.0,
        &played(&format!("E4 D4 | {}", bars(ODE, 3, 8))),
    );
    let report = grade(&melody(ODE), &take);
    assert_eq!((report.figures.accuracy, report.figures.counts.retries), (1.0, 5));
}

#[test]
fn a_looped_passage_is_graded_once() {
    let report =
        grade(&piece(&MINUET), &then(then(minuet(5, 8, 1), 1.0, &minuet(5, 8, 2)), 1.0, &minuet(5, 8, 3)));
    assert_eq!(events(&report), [(EventKind::Restart, 8, Some(5)); 2]);
    assert_eq!(unplayed(&report), [(1, 4, None), (9, 16, None)]);
    assert_eq!(report.figures.accuracy_where_played, 1.0);
}

#[test]
fn stopping_halfway_gives_about_half() {
    let report = grade(&piece(&MINUET), &minuet(1, 8, 1));
    let figures = report.figures;
    assert_eq!(
        (figures.accuracy, figures.coverage, figures.accuracy_where_played, figures.overall),
        (0.4851, 0.4851, 1.0, 0.4851)
    );
    assert_eq!((unplayed(&report), events(&report)), (vec![(9, 16, None)], vec![]));
}

#[test]
fn a_skip_is_unplayed_bars_and_one_event() {
    for (from, to) in [(2, 4), (2, 7)] {
        let report = grade(&piece(&MINUET), &then(minuet(1, from, 1), 0.1, &minuet(to, 16, 2)));
        assert_eq!(mistakes(&report), [""; 0]);
        assert_eq!(unplayed(&report), [(from as u32 + 1, to as u32 - 1, None)]);
        assert_eq!(events(&report), [(EventKind::Skip, from as u32, Some(to as u32))]);
    }
}

#[test]
fn one_hand_alone_is_one_line() {
    for (line, other) in [(RIGHT, "left hand"), (LEFT, "right hand")] {
        let report = grade(&piece(&MINUET), &played(line));
        assert_eq!((unplayed(&report), report.unplayed[0].throughout), (vec![(1, 16, Some(other))], true));
        assert_eq!(report.figures.accuracy_where_played, 1.0);
    }
}

#[test]
fn a_hand_that_drops_out_for_some_bars_is_named_with_them() {
    let left = format!("{} | r:12 | {}", bars(LEFT, 1, 8), bars(LEFT, 13, 16));
    let report = grade(&piece(&MINUET), &perform(&[RIGHT, &left], 100.0, 1));
    assert_eq!((unplayed(&report), mistakes(&report)), (vec![(9, 12, Some("left hand"))], vec![]));
}

#[test]
fn hands_practised_one_after_the_other_both_count() {
    let report = grade(&piece(&MINUET), &then(played(RIGHT), 2.0, &played(LEFT)));
    assert_flawless(&report);
}

#[test]
fn where_the_music_repeats_itself_no_jump_is_invented() {
    let line = format!("{ODE} | {ODE} | {ODE}");
    let report = grade(&melody(&line), &played(&with_bar(&line, 12, "D4:1.5 C4:0.5 C4:2")));
    assert_eq!(
        (events(&report), report.figures.counts.replacements, report.figures.distance),
        (vec![], 3, 3)
    );
}

#[test]
fn another_octave_or_key_is_found_and_said() {
    for shift in [-24i8, -12, -1, 2, 7, 12] {
        let take: Vec<Note> = minuet(1, 16, 1)
            .into_iter()
            .map(|note| Note { key: note.key.strict_add_signed(shift), ..note })
            .collect();
        let report = grade(&piece(&MINUET), &take);
        assert_flawless(&report);
        assert_eq!(
            (report.figures.transposition, codes(&report.warnings)),
            (shift.into(), vec![WarningCode::Transposed])
        );
        let first = &report.notes[0];
        assert_eq!(
            first.played.as_ref().unwrap().pitch,
            first.expected.as_ref().unwrap().pitch.strict_add_signed(shift)
        );

        assert_flawless(&grade_with(&piece(&MINUET), &take, |options| {
            options.transpose = Transpose::By(shift)
        }));
        assert!(
            grade_with(&piece(&MINUET), &take, |options| options.transpose = Transpose::By(0))
                .figures
                .accuracy
                < 0.3
        );
    }
}

#[test]
fn assigned_bars_are_told_from_others_that_are_alike() {
    let report = grade_with(&melody(ODE), &played(&bars(ODE, 5, 7)), |options| options.bars = vec![5..=7]);
    assert_flawless(&report);
    assert_eq!(report.bars.iter().map(|bar| bar.bar).collect::<Vec<_>>(), [5, 6, 7]);
}

#[test]
fn playing_beyond_the_assignment_is_no_mistake_even_if_wrong() {
    let take = played(&with_bar(&with_bar(ODE, 1, "E4 Eb4 F4 G4"), 6, "G4 F#4 E4 D4"));
    for method in [Method::Chords, Method::Sequence] {
        let report =
            grade_with(&melody(ODE), &take, |options| (options.bars, options.method) = (vec![5..=8], method));
        assert_eq!(
            (mistakes(&report), report.figures.counts.unassigned),
            (vec!["bar 6: F#4 for F4".to_owned()], 15)
        );
        assert!(report.notes.iter().all(|note| note.op != Op::Unassigned || note.expected.is_none()));
    }
}

#[test]
fn a_part_can_be_named_in_many_ways_and_the_other_hand_is_unassigned() {
    for name in ["left", "LH", "left hand", "2", "track 3"] {
        for (take, unassigned) in [(minuet(1, 16, 1), 64), (played(LEFT), 0)] {
            let report = grade_with(&piece(&MINUET), &take, |options| options.parts = vec![name.to_owned()]);
            assert_flawless(&report);
            assert_eq!((report.figures.counts.matches, report.figures.counts.unassigned), (37, unassigned));
        }
    }
}

#[test]
fn separate_ranges_of_bars_are_no_skip() {
    let take = then(minuet(1, 4, 1), 2.0, &minuet(13, 16, 2));
    let report = grade_with(&piece(&MINUET), &take, |options| options.bars = vec![1..=4, 13..=16]);
    assert_eq!((report.figures.overall, events(&report)), (1.0, vec![]));
}

#[test]
fn a_warm_up_before_a_silence_is_not_graded() {
    for warm_up in
        ["C4", "D5", "G3+B3+D5", "G3 A3 B3 C4 D4 E4 F#4 G4", "G4 A4 B4 C5 D5 E5 F#5 G5 F#5 E5 D5 C5 B4 A4 G4"]
    {
        let warm_up = perform(&[warm_up], 200.0, 1);
        let report = grade(&piece(&MINUET), &then(warm_up.clone(), 5.0, &minuet(1, 16, 2)));
        assert_eq!((report.figures.accuracy, report.figures.counts.retries), (1.0, warm_up.len()));
    }
}

#[test]
fn a_stray_key_right_before_the_piece_is_extra() {
    let report = grade(&piece(&MINUET), &then(played("C6"), 0.2, &minuet(1, 16, 2)));
    assert_eq!((report.figures.counts.insertions, report.figures.distance), (1, 1));
}

#[test]
fn a_restart_outside_the_assignment_is_no_stop() {
    let take = then(minuet(1, 7, 1), 1.0, &minuet(5, 16, 2));
    let stops = |bars| events(&grade_with(&piece(&MINUET), &take, |options| options.bars = vec![bars])).len();
    assert_eq!([stops(1..=4), stops(5..=8), stops(9..=16)], [0, 1, 0]);

    let take = then(played(RIGHT), 2.0, &played(LEFT));
    for hand in ["left", "right"] {
        let report = grade_with(&piece(&MINUET), &take, |options| options.parts = vec![hand.to_owned()]);
        assert_eq!((report.figures.accuracy, events(&report)), (1.0, vec![]));
    }
}

#[test]
fn an_extra_note_counts_only_against_the_hand_that_it_lies_by() {
    let take = perform(&[&with_bar(RIGHT, 4, "G5+A5 G4 G4"), LEFT], 104.0, 1);
    let extra = |hand: &str| {
        let report = grade_with(&piece(&MINUET), &take, |options| options.parts = vec![hand.to_owned()]);
        report.figures.counts.insertions
    };
    assert_eq!([extra("left"), extra("right")], [0, 1]);
}

#[test]
fn a_second_restart_may_follow_the_first_at_once() {
    let again = |line| [bars(line, 1, 8), bars(line, 5, 6), bars(line, 5, 16)].join(" | ");
    let report = grade(&piece(&MINUET), &perform(&[&again(RIGHT), &again(LEFT)], 104.0, 1));
    assert_eq!(report.figures.accuracy, 1.0);
    assert_eq!(events(&report), [(EventKind::Restart, 8, Some(5)), (EventKind::Restart, 6, Some(5))]);
}
