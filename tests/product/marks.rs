//! The mark: drills, rests, what a teacher set, and what was played instead.

use notegrade::{
    ErrorKind, Options, Performance, Reference, Report, ShortfallKind, TargetTempo, TimingKind, Transpose,
    render,
};

use crate::midi::{self, Piece};
use crate::pieces::{LEFT, MINUET, ODE, RIGHT, bars, minuet, with_bar};
use crate::support::{Desk, grade, grade_with, melody, piece, played, read_score, score};
use crate::tune::{Note, perform, then};

fn rating(report: &Report) -> f64 {
    report.figures.rating.unwrap()
}

fn unmet(report: &Report) -> Vec<&str> {
    report.unmet.iter().map(|unmet| unmet.message.as_str()).collect()
}

fn shifted(notes: &[Note], semitones: i8) -> Vec<Note> {
    notes.iter().map(|&note| Note { key: note.key.saturating_add_signed(semitones), ..note }).collect()
}

fn minuets() -> [Reference; 2] {
    [piece(&MINUET), read_score(&crate::musicxml::piece(&MINUET))]
}

/// Each run's lines, with a stop between the runs.
fn runs(runs: &[&[&str]]) -> Vec<Note> {
    let played = runs.iter().zip(1..).map(|(lines, seed)| perform(lines, 100.0, seed));
    played.reduce(|all, next| then(all, 1.8, &next)).unwrap()
}

#[track_caller]
fn assert_full_marks(report: &Report) {
    assert_eq!(
        (rating(report), report.figures.fluency, unmet(report)),
        (5.0, 1.0, vec![]),
        "{:?}",
        report.events
    );
    assert_eq!((&report.practise[..], &report.timing[..]), (&[][..], &[][..]));
    assert!(report.bars.iter().all(|bar| bar.stops == 0));
}

#[test]
fn a_flawless_take_rates_five_and_one_slip_in_a_long_one_does_not() {
    assert_full_marks(&grade(&piece(&MINUET), &minuet(1, 16, 3)));
    assert_full_marks(&grade(&melody("C4 E4 G4:2"), &played("C4 E4 G4:2")));
    let long = [ODE; 9].join("|");
    assert_eq!(rating(&grade(&melody(&long), &played(&with_bar(&long, 30, "G4 F#4 E4 D4")))), 4.9);
}

#[test]
fn a_clean_drill_costs_nothing() {
    let (right, left) = (bars(RIGHT, 7, 8), bars(LEFT, 7, 8));
    let (both, one_bar) = ([right.as_str(), &left], [&bars(RIGHT, 7, 7)[..], &bars(LEFT, 7, 7)]);
    for reference in minuets() {
        for (take, set, part) in [
            (runs(&[&both[..]; 2]), 7..=8, None),
            (runs(&[&both[..]; 12]), 7..=8, None),
            (runs(&[&one_bar[..]; 4]), 7..=7, None),
            (runs(&[&[left.as_str()][..]; 3]), 7..=8, Some("left")),
            (runs(&[&[&right], &[&right], &[&left], &both]), 7..=8, None),
        ] {
            let report = grade_with(&reference, &take, |options| {
                (options.bars, options.parts) = (vec![set], Vec::from_iter(part.map(str::to_owned)));
            });
            assert_full_marks(&report);
            assert!(!report.events.is_empty() && report.events.iter().all(|event| event.drill));
            assert!(!render::html(&report).unwrap().contains("<h2>Mistakes"));
        }
    }
}

#[test]
fn a_drill_within_the_whole_piece_is_free_and_a_stumble_is_not() {
    let go =
        |right: &str, first, last| perform(&[&bars(right, first, last), &bars(LEFT, first, last)], 100.0, 5);
    let take = |right: &str| then(then(go(right, 1, 7), 1.8, &go(RIGHT, 7, 7)), 1.8, &go(RIGHT, 7, 16));
    assert_full_marks(&grade(&piece(&MINUET), &take(RIGHT)));
    let stumbled = grade(&piece(&MINUET), &take(&with_bar(RIGHT, 7, "F4 G4:0.5 A4:0.5 B4:0.5 G4:0.5")));
    assert_eq!(stumbled.events.iter().map(|event| event.drill).collect::<Vec<_>>(), [false, true]);
    assert!(stumbled.figures.fluency < 1.0 && rating(&stumbled) < 4.9);
}

const BEFORE: &str = "C4 E4 G4 A4 | B4 A4 G4 E4 | F4 A4 C5 D5";
const AFTER: &str = "E5 C5 G4 E4 | D4 F4 B4 D5 | C5 G4 E4 C4";

fn with_rest(quarters: f64) -> String {
    format!("{BEFORE} | r:{quarters} | {AFTER}")
}

#[test]
fn a_long_rest_may_take_any_time_unless_it_is_to_be_counted() {
    let notated = format!("{BEFORE} | r:4 | r:4 | r:4 | {AFTER}");
    for reference in [melody(&with_rest(12.0)), score(&notated.split('|').collect::<Vec<_>>())] {
        let counted =
            |quarters| grade_with(&reference, &played(&with_rest(quarters)), |it| it.count_rests = true);
        assert_full_marks(&counted(12.0));
        for (quarters, amount) in [
            (0.0, "3 bars early"),
            (8.0, "1 bar early"),
            (11.0, "1 beat early"),
            (13.0, "1 beat late"),
            (20.0, "2 bars late"),
        ] {
            assert_full_marks(&grade(&reference, &played(&with_rest(quarters))));
            let report = counted(quarters);
            assert_eq!(unmet(&report), [format!("miscounted the rest, and came in about {amount} at bar 7")]);
            assert_eq!((report.timing[0].bar, report.timing[0].beat, report.practise[0].bar), (7, 1.0, 7));
            assert_eq!((report.timing[0].kind == TimingKind::Early, rating(&report)), (quarters < 12.0, 3.7));
        }
    }
}

#[test]
fn a_short_rest_is_rhythm_and_each_long_one_is_counted_by_itself() {
    assert!(grade(&melody(&with_rest(4.0)), &played(&with_rest(0.0))).figures.rhythm < Some(1.0));
    let twice = |first, second| format!("{} | r:{second} | G3 B3 D4 F#4 | A3 C4 Eb4 G4", with_rest(first));
    let report = grade_with(&melody(&twice(8.0, 16)), &played(&twice(8.0, 12)), |it| it.count_rests = true);
    assert_eq!(
        report.unmet.iter().map(|it| (it.kind, it.bar)).collect::<Vec<_>>(),
        [(ShortfallKind::Rest, Some(13))]
    );
}

#[test]
fn a_rest_in_one_hand_is_a_long_rest_to_whoever_plays_that_hand_alone() {
    let (right, left) = (with_rest(8.0), "C3:4 | G2:4 | F2:4 | A2:2 B2:2 | D3:2 G2:2 | C3:4 | G2:4 | C3:4");
    let duo = piece(&Piece {
        title: "",
        beats: 4,
        sharps: 0,
        tempo: 120,
        lines: &[("Right hand", &right), ("Left hand", left)],
    });
    let alone = |quarters, count_rests| {
        grade_with(&duo, &played(&with_rest(quarters)), |it| {
            (it.parts, it.count_rests) = (vec!["right".into()], count_rests)
        })
    };
    assert_full_marks(&alone(0.0, false));
    assert_full_marks(&alone(8.0, true));
    assert_eq!(alone(4.0, true).unmet[0].bar, Some(6));
    assert_full_marks(&grade_with(&duo, &perform(&[&right, left], 100.0, 1), |it| it.count_rests = true));
}

#[test]
fn a_tempo_that_was_set_is_free_within_a_tenth_and_dearer_the_further_off() {
    let at =
        |line: &str, tempo, set| grade_with(&melody(line), &perform(&[line], tempo, 1), |it| it.tempo = set);
    let hundred = Some(TargetTempo::QuartersPerMinute(100.0));
    for (tempo, set) in [(50.0, None), (92.0, hundred), (108.0, hundred), (115.0, Some(TargetTempo::Written))]
    {
        assert_full_marks(&at(ODE, tempo, set));
    }
    let ratings = [86.0, 70.0, 50.0, 116.0, 190.0].map(|tempo| rating(&at(ODE, tempo, hundred)));
    assert!(ratings[0] < 4.8 && ratings[1] < ratings[0] && ratings[2] < 2.5, "{ratings:?}");
    assert!(ratings[3] < 4.8 && ratings[4] < 2.5, "{ratings:?}");
    let written = at(ODE, 60.0, Some(TargetTempo::Written));
    assert_eq!(unmet(&written), ["too slow: 60 quarter notes a minute, where 120 was set"]);
    let short = at("C4 E4 G4:2", 50.0, hundred);
    assert_eq!((short.figures.rhythm, short.unmet[0].kind), (None, ShortfallKind::Tempo));
}

#[test]
fn a_tempo_that_cannot_be_held_to_is_refused() {
    let take = Performance::from_bytes("take.mid", &midi::take(&played("C4 D4 E4 F4"))).unwrap();
    for (tempo, cause) in
        [(TargetTempo::Written, "no written tempo"), (TargetTempo::QuartersPerMinute(f64::NAN), "impossible")]
    {
        let mut options = Options::default();
        options.tempo = Some(tempo);
        let error = notegrade::grade(&score(&["C4 D4 E4 F4"]), &take, &options).unwrap_err();
        assert!(error.kind() == ErrorKind::Invalid && error.cause().contains(cause), "{error}");
    }
    for tempo in ["0", "fast", "inf"] {
        let line = format!("grade samples/minuet.mid samples/minuet-take.mid --tempo {tempo}");
        Desk::new().assert_refused(&line, &["give written, or from 10"]);
    }
}

#[test]
fn the_key_that_was_set_may_be_in_any_octave() {
    let graded = |shift| {
        grade_with(&melody(ODE), &shifted(&played(ODE), shift), |it| it.transpose = Transpose::Octaves)
    };
    for octaves in [0, -12, 24] {
        assert_full_marks(&graded(octaves));
        assert_eq!(graded(octaves).warnings, []);
    }
    for shift in [-1, 7, 14] {
        let report = graded(shift);
        assert_eq!((report.figures.accuracy, rating(&report)), (1.0, 2.6));
        assert_eq!((report.unmet[0].kind, report.unmet[0].by), (ShortfallKind::Key, Some(shift.into())));
    }
    let json = serde_json::to_string(&[Transpose::Auto, Transpose::Octaves, Transpose::By(-2)]).unwrap();
    assert_eq!(json, r#"["auto","octaves",-2]"#);
}

#[test]
fn a_class_is_flagged_for_what_was_not_met() {
    let desk = Desk::new();
    desk.put("class/ada.mid", midi::take(&perform(&[ODE], 118.0, 1)));
    desk.put("class/ben.mid", midi::take(&shifted(&perform(&[ODE], 70.0, 2), 5)));
    let line =
        "batch samples/ode-to-joy.mid class --tempo written --transpose octaves --count-rests --out out";
    let text = desk.run(line).out;
    for said in [text, desk.text("out/index.html"), desk.text("out/gradebook.csv")] {
        assert!(said.contains("too slow: 70") && said.contains("not the key that was set"), "{said}");
    }
    let rows = &desk.run(&format!("{line} --format json")).json()["submissions"];
    assert_eq!((&rows[0]["flags"], &rows[0]["rating"]), (&serde_json::json!([]), &5.0.into()));
    assert_eq!([&rows[1]["flags"][0]["code"], &rows[1]["flags"][1]["code"]], ["tempo", "key"]);
}

#[test]
fn someone_who_played_the_other_hand_or_other_bars_is_told_what_they_played() {
    let set = |take: &[Note], part: Option<&str>| {
        grade_with(&piece(&MINUET), take, |options| {
            (options.bars, options.parts) = (vec![5..=8], Vec::from_iter(part.map(str::to_owned)));
        })
    };
    for (report, said) in [
        (
            set(&played(&bars(RIGHT, 5, 8)), Some("left")),
            "played the right hand in bars 5-8, instead of the left hand",
        ),
        (set(&minuet(13, 16, 1), None), "played bars 13-16, instead of bars 5-8"),
        (
            set(&played(&bars(RIGHT, 13, 16)), Some("left")),
            "played the right hand in bars 13-16, instead of the left hand in bars 5-8",
        ),
    ] {
        assert_eq!(unmet(&report), [said]);
        let page = render::html(&report).unwrap();
        assert!(page.contains(said) && !page.contains("Nothing needs fixing"));
    }
    let one_note = grade_with(&piece(&MINUET), &played(&bars(RIGHT, 5, 5)), |it| {
        (it.bars, it.parts) = (vec![5..=5], vec!["left".into()])
    });
    assert_eq!(unmet(&one_note), ["played the right hand in bar 5, instead of the left hand"]);
    assert_eq!(set(&played(RIGHT), None).unmet, []);
    let (more, half) = (set(&minuet(1, 16, 1), Some("left")), set(&minuet(5, 6, 1), None));
    assert_eq!((more.unmet.len(), half.unmet.len()), (0, 0));
    assert!(!render::html(&half).unwrap().contains("Nothing needs fixing"));
}

#[test]
fn a_transposed_take_names_both_notes_in_the_written_key() {
    let desk = Desk::new();
    let right = with_bar(&with_bar(RIGHT, 2, "D5 F4 G4"), 10, "D5 G4 G4+Bb4");
    desk.put("take.mid", midi::take(&shifted(&perform(&[&right, LEFT], 100.0, 1), 2)));
    let line = "grade samples/minuet.musicxml take.mid --html a.html --roll a.svg --export a.musicxml";
    for said in [desk.run(line).out, desk.text("a.html")] {
        assert!(said.contains("played F4, expected G4 (in the written key)"), "{said}");
        assert!(said.contains("played Bb4 (in the written key)"), "{said}");
    }
    assert!(desk.text("a.svg").contains("F4 for G4") && desk.text("a.musicxml").contains("played F4"));
    let json = desk.run("grade samples/minuet.musicxml take.mid --format json").json();
    let wrong =
        &json["notes"].as_array().unwrap().iter().find(|note| note["op"] == "replacement").unwrap()["played"];
    assert_eq!([&wrong["name"], &wrong["name_in_written_key"]], ["G4", "F4"]);
}
