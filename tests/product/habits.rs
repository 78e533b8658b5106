//! Faults of rhythm that are made all the time, swing, rolled chords, drilling and the rating.

use notegrade::{HabitKind, Reference, Report};

use crate::lessons::music::{Etude, direction, two_hands, words};
use crate::midi::Piece;
use crate::pieces::ODE;
use crate::support::{grade, melody, piece, played, score};
use crate::tune::{Note, parse, perform, then};

/// Eight bars that take these lengths in turn, on keys that never repeat soon. `r` marks a rest.
fn bars(lengths: &[&str]) -> Vec<String> {
    let mut keys = ["C4", "E4", "D4", "G4", "F4", "A4", "C5", "B4", "D5", "G4", "E5"].into_iter().cycle();
    let mut word = |length: &str| match length.strip_prefix('r') {
        Some(length) => format!("r:{length}"),
        None => format!("{}:{length}", keys.next().unwrap()),
    };
    let bar = |lengths: &&str| lengths.split(' ').map(&mut word).collect::<Vec<_>>().join(" ");
    lengths.iter().cycle().take(8).map(bar).collect()
}

fn line(lengths: &[&str]) -> String {
    bars(lengths).join(" | ")
}

/// A score with `head` before its first note.
fn marked(head: &str, lengths: &[&str]) -> Reference {
    let mut bars = bars(lengths);
    bars[0].insert_str(0, head);
    score(&bars.iter().map(String::as_str).collect::<Vec<_>>())
}

fn habits(report: &Report) -> Vec<&str> {
    report.habits.iter().map(|habit| habit.message.as_str()).collect()
}

#[track_caller]
fn assert_in_time(report: &Report) {
    assert_eq!((habits(report), report.timing.len(), report.events.len()), (vec![], 0, 0));
    assert!(report.figures.rhythm > Some(0.97), "{:?}", report.figures.rhythm);
}

const EIGHTHS: &str = "0.5 0.5 0.5 0.5 0.5 0.5 1";
const SWUNG: &str = "0.667 0.333 0.667 0.333 0.667 0.333 1";

#[test]
fn a_fault_that_is_made_all_the_time_is_named_once_and_costs_rhythm_at_any_tempo() {
    let cases: [(&[&str], &[&str], &str); 11] = [
        (&[EIGHTHS], &["0.8 0.2 0.8 0.2 0.8 0.2 1"], "the eighths are uneven, long-short"),
        (&[EIGHTHS], &[SWUNG], "the eighths are uneven, long-short"),
        (&["1 0.5 0.5"], &["1 0.3 0.7"], "the eighths are uneven, short-long"),
        (&["1 1 1 1"], &["1.5 0.5 1.5 0.5"], "the quarter notes are uneven, long-short"),
        (&["0.75 0.25 1"], &["0.5 0.5 1"], "dotted rhythms are played even"),
        (&["1.5 0.5 1 1"], &["1 1 1 1"], "dotted rhythms are played even"),
        (&["0.33333 0.33333 0.33334 1"], &["0.25 0.25 0.5 1"], "the triplets are uneven, short-short-long"),
        (&["1 1 2"], &["1 1 1"], "half notes are cut short"),
        (&["1 1 r1 1"], &["1 1 1"], "rests are cut short"),
        (
            &["1 1 1 1", "0.5 0.5 0.5 0.5 0.5 0.5 0.5 0.5"],
            &["1 1 1 1", "1 1 1 1 1 1 1 1"],
            "the eighths are too slow",
        ),
        (
            &["1 1 1 1", "1 1 1 0.5 0.5"],
            &["1 1 1 1 r0.8", "1 1 1 0.5 0.5 r0.8"],
            "there is a wait before each new bar",
        ),
    ];
    for (written, as_played, habit) in cases {
        for tempo in [60.0, 110.0] {
            let reference = melody(&line(written));
            let report = grade(&reference, &perform(&[&line(as_played)], tempo, 3));
            assert_eq!((report.figures.accuracy, habits(&report)), (1.0, vec![habit]), "at {tempo}");
            assert!(report.figures.rhythm <= Some(0.8) && report.timing.len() <= 1, "{habit}");
            assert_in_time(&grade(&reference, &perform(&[&line(written)], tempo, 3)));
        }
    }
}

#[test]
fn a_habit_says_where_it_shows_and_other_faults_are_still_listed() {
    let reference = melody(&line(&["1 1 1 1", "1 1 2"]));
    let take = line(&["1 1 1 1", "1 1 1", "1 1 1 1", "1 1 1", "1 0.5 1 1", "1 1 1", "1 1 1 1", "1 1 2"]);
    let report = grade(&reference, &played(&take));
    let habit = &report.habits[0];
    assert_eq!((habit.kind, habit.count, habit.chances), (HabitKind::TooShort, 3, 3));
    assert_eq!((&habit.bars, habit.position), (&vec![2, 4, 6], 3.0));
    assert_eq!(report.timing.iter().map(|fault| (fault.bar, fault.beat)).collect::<Vec<_>>(), [(5, 3.0)]);
}

#[test]
fn a_waltz_with_a_long_third_beat_waits_at_the_bar_lines() {
    let reference =
        piece(&Piece { title: "", beats: 3, sharps: 0, tempo: 120, lines: &[("Melody", &line(&["1 1 1"]))] });
    assert_eq!(grade(&reference, &played(&line(&["1 1 1 r0.9"]))).habits[0].kind, HabitKind::BarLinePause);
}

#[test]
fn a_limp_in_a_few_bars_is_no_habit_but_does_not_pass_for_the_tempo() {
    let (even, limping) = ("0.5 0.5 0.5 0.5 0.5 0.5 0.5 0.5", "0.8 0.2 0.8 0.2 0.8 0.2 0.8 0.2");
    let take = line(&[even, even, even, limping, limping, even, even, even]);
    let report = grade(&melody(&line(&[even])), &played(&take));
    assert_eq!(habits(&report), [""; 0]);
    assert!(
        report.bars.iter().all(|bar| (bar.rhythm < Some(0.3)) == [4, 5].contains(&bar.bar)),
        "{:?}",
        report.bars
    );
}

#[test]
fn unsteady_playing_has_no_habit() {
    let written = line(&[EIGHTHS, "1 1 2", "0.75 0.25 1 1.5 0.5"]);
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let unsteady = |note: Note| Note { start: note.start + 0.1 * random.f64(), ..note };
        let take: Vec<Note> = perform(&[&written], 80.0, seed).into_iter().map(unsteady).collect();
        assert_eq!(habits(&grade(&melody(&written), &take)), [""; 0], "seed {seed}");
    }
}

#[test]
fn a_hand_that_always_comes_late_is_named() {
    let etude = Etude::new(8, 1);
    let reference = two_hands(&etude.lines("1-8"));
    let late = |seconds: f64| {
        let delayed =
            |note: Note| Note { start: note.start + if note.key < 60 { seconds } else { 0.0 }, ..note };
        grade(&reference, &etude.played("1-8").into_iter().map(delayed).collect::<Vec<_>>())
    };
    let report = late(0.14);
    assert!(report.habits.len() == 1 && habits(&report)[0].starts_with("the left hand comes late"));
    assert!(report.figures.rhythm < Some(0.85) && report.timing.is_empty());
    assert!(habits(&late(-0.14))[0].starts_with("the right hand comes late"));
    assert_in_time(&late(0.025));
}

#[test]
fn swing_is_owed_however_the_score_asks_for_it() {
    let note = |value: &str, inside: &str| {
        format!("<metronome-note><metronome-type>{value}</metronome-type>{inside}</metronome-note>")
    };
    let (even, tuplet) = (note("eighth", ""), "<metronome-tuplet/>");
    let equation =
        format!("<metronome>{even}{even}{}{}</metronome>", note("quarter", tuplet), note("eighth", tuplet));
    let sound = "[<sound><swing><first>2</first><second>1</second></swing></sound>]".to_owned();
    for head in [sound, words("Medium swing"), words("Swung 8ths"), words("Shuffle"), direction(&equation)] {
        let reference = marked(&head, &[EIGHTHS]);
        for swung in [SWUNG, "0.6 0.4 0.6 0.4 0.6 0.4 1", "0.75 0.25 0.75 0.25 0.75 0.25 1"] {
            assert_in_time(&grade(&reference, &played(&line(&[swung]))));
        }
        let straight = grade(&reference, &played(&line(&[EIGHTHS])));
        assert!(straight.habits[0].kind == HabitKind::NotSwung && straight.figures.rhythm < Some(0.8));
    }
}

#[test]
fn swing_moves_syncopations_but_no_sixteenths_and_may_be_switched_off() {
    let reference = marked(&words("Swing"), &["0.5 1 0.5 0.25 0.25 0.25 0.25 0.5 0.5"]);
    assert_in_time(&grade(&reference, &played(&line(&["0.667 1 0.333 0.25 0.25 0.25 0.25 0.667 0.333"]))));

    let mut bars = bars(&[EIGHTHS]);
    bars[0].insert_str(0, &words("Swing"));
    bars[4].insert_str(0, &words("Straight"));
    let take = line(&[[SWUNG; 4], [EIGHTHS; 4]].concat());
    assert_in_time(&grade(&score(&bars.iter().map(String::as_str).collect::<Vec<_>>()), &played(&take)));
}

#[test]
fn a_style_that_only_suggests_swing_allows_both() {
    for head in ["Slow blues", "With a swing"] {
        for take in [EIGHTHS, SWUNG] {
            assert_in_time(&grade(&marked(&words(head), &[EIGHTHS]), &played(&line(&[take]))));
        }
    }
}

#[test]
fn rolled_chords_are_judged_and_may_begin_or_end_on_the_beat() {
    let chords = [["C3", "G3", "E4"], ["D3", "A3", "F4"], ["E3", "B3", "G4"], ["F3", "C4", "A4"]];
    let roll = "{<notations><arpeggiate/></notations>}";
    let bars =
        chords.map(|[low, middle, high]| format!("{low}:2{roll} +{middle}:2{roll} +{high}:2{roll} C5 D5"));
    let reference = score(&[bars.each_ref().map(String::as_str); 2].concat());
    let take = |length: f64, lead: f64| {
        let bars = chords.map(|chord| format!("{}:{length} C5 D5", chord.join("+")));
        let roll = |(index, note): (usize, Note)| {
            let delay = if index % 5 < 3 { 0.1 * (index % 5) as f64 - lead } else { 0.0 };
            Note { start: 1.0 + 0.6 * note.start + delay, length: 0.55 * note.length, ..note }
        };
        let notes = parse(&[bars.join(" "), bars.join(" ")].join(" "));
        grade(&reference, &notes.into_iter().enumerate().map(roll).collect::<Vec<_>>())
    };
    assert_in_time(&take(2.0, 0.0));
    assert_in_time(&take(2.0, 0.2));
    assert!(take(1.0, 0.0).figures.rhythm < Some(0.85));
}

#[test]
fn drilling_a_clean_passage_is_no_reason_to_practise_it() {
    let etude = Etude::new(8, 2);
    let reference = two_hands(&etude.lines("1-8"));
    let take = |first: Vec<Note>| then(then(first, 1.0, &etude.played("3-4")), 1.0, &etude.played("3-8"));
    let drilled = grade(&reference, &take(etude.played("1-4")));
    assert_eq!(drilled.events.iter().map(|event| event.drill).collect::<Vec<_>>(), [true, true]);
    assert_eq!(drilled.practise, []);

    let mut slipped = etude.played("1-4");
    slipped.iter_mut().rfind(|note| note.key > 60).unwrap().key += 1;
    let mended = grade(&reference, &take(slipped));
    assert_eq!(mended.events.iter().map(|event| event.drill).collect::<Vec<_>>(), [false, true]);
    assert_eq!((mended.practise[0].bar, mended.practise[0].message.as_str()), (4, "1 restart"));
}

#[test]
fn the_rating_falls_faster_than_the_overall_mark_and_stays_on_its_scale() {
    let rating = |slips: usize| {
        let mut take = played(ODE);
        take.iter_mut().skip(2).step_by(4).take(slips).for_each(|note| note.key += 1);
        let figures = grade(&melody(ODE), &take).figures;
        (figures.overall > 0.9, figures.rating.unwrap())
    };
    assert_eq!([0, 2, 5].map(rating), [(true, 5.0), (true, 3.7), (true, 3.1)]);
    assert_eq!(grade(&melody(ODE), &played("C6 A2 F#5 B3 Eb6 G2")).figures.rating, Some(1.0));
}
