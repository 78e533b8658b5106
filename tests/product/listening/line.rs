//! A voice or a one-line instrument.

use notegrade::{EventKind, Instrument, Op, Reference, Transpose, WarningCode};

use super::{CLARINET, SINGER, TUNE, hear, in_tune, instrument, try_hear};
use crate::midi::Piece;
use crate::pieces::{LEFT, MINUET, ODE, RIGHT, bars, with_bar};
use crate::sound::{self, Style, VIOLIN};
use crate::support::{assert_flawless, codes, melody, mistakes, piece, played, score};
use crate::tune::{Note, perform, then};

#[test]
fn a_right_take_is_flawless_in_every_style() {
    let slurred = Style { slurred: true, ..VIOLIN };
    for (style, heard_as) in [
        (VIOLIN, Instrument::Line),
        (CLARINET, Instrument::Line),
        (slurred, Instrument::Line),
        (SINGER, Instrument::Voice),
    ] {
        let report = hear(&melody(TUNE), &in_tune(TUNE, style));
        assert_flawless(&report);
        assert_eq!((instrument(&report), codes(&report.warnings)), (heard_as, vec![]));
        assert!(report.figures.rhythm.unwrap() > 0.9 && report.figures.counts.doubtful <= 1);
        for (note, truth) in report.notes.iter().zip(played(TUNE)).filter(|(note, _)| !note.doubtful) {
            assert!(
                (note.played.as_ref().unwrap().time - truth.start).abs() < 0.06,
                "{note:?} for {truth:?}"
            );
        }
    }
}

#[test]
fn wrong_missed_and_extra_notes_are_found() {
    let take = "G4 Bb4 D5 B4 | C5 C5 r F#4 | G4:0.5 A4:0.5 B4 E5:0.5 G5:0.5 D5 | C5 A4 G4:2";
    for style in [VIOLIN, CLARINET, SINGER] {
        let report = hear(&melody(TUNE), &in_tune(take, style));
        assert_eq!(mistakes(&report), ["bar 1: Bb4 for B4", "bar 2: missed A4", "bar 3: extra G5"]);
    }
}

#[test]
fn an_octave_slip_is_a_wrong_note() {
    let take = with_bar(&with_bar(TUNE, 1, "G4 B4 D4 B4"), 4, "C5 A5 G4:2");
    for style in [VIOLIN, CLARINET, SINGER] {
        assert_eq!(
            mistakes(&hear(&melody(TUNE), &in_tune(&take, style))),
            ["bar 1: D4 for D5", "bar 4: A5 for A4"]
        );
    }
}

#[test]
fn a_stuttered_note_is_an_extra_one() {
    let take = with_bar(TUNE, 1, "G4 B4 D5:0.45 r:0.1 D5 B4");
    for style in [VIOLIN, CLARINET, SINGER] {
        assert_eq!(mistakes(&hear(&melody(TUNE), &in_tune(&take, style))), ["bar 1: extra D5"]);
    }
}

#[test]
fn a_repeated_note_that_is_held_through_is_never_called_right_for_sure() {
    let report = hear(&melody(TUNE), &in_tune(&with_bar(TUNE, 2, "C5:2 A4 F#4"), CLARINET));
    let unsettled = report.notes.iter().filter(|note| note.doubtful || note.op == Op::Deletion);
    assert_eq!(
        unsettled.map(|note| note.expected.as_ref().unwrap().name.as_str()).collect::<Vec<_>>(),
        ["C5"]
    );
}

#[test]
fn a_singer_may_be_in_any_key_but_an_instrument_is_told() {
    let sung = hear(&melody(TUNE), &sound::line(&played(TUNE), SINGER, |_| -1470.0));
    assert_flawless(&sung);
    assert_eq!((sung.figures.transposition, codes(&sung.warnings)), (-15, vec![]));

    let in_b_flat = sound::line(&played(TUNE), CLARINET, |_| -200.0);
    let blown = hear(&melody(TUNE), &in_b_flat);
    assert_flawless(&blown);
    assert_eq!((blown.figures.transposition, codes(&blown.warnings)), (-2, vec![WarningCode::Transposed]));
    let strict = try_hear(&melody(TUNE), &in_b_flat, |options| options.transpose = Transpose::By(0)).unwrap();
    assert!(strict.figures.accuracy < 0.3, "{}", strict.figures.accuracy);
}

#[test]
fn a_restart_is_forgiven() {
    let notes = then(played(&bars(ODE, 1, 3)), 1.0, &played(&bars(ODE, 2, 8)));
    for style in [VIOLIN, SINGER] {
        let report = hear(&melody(ODE), &sound::line(&notes, style, |_| 0.0));
        assert_eq!((report.figures.accuracy, report.figures.counts.retries), (1.0, 8));
        assert_eq!(
            report.events.iter().map(|event| (event.kind, event.to_bar)).collect::<Vec<_>>(),
            [(EventKind::Restart, Some(2))]
        );
    }
}

#[test]
fn assigned_bars_are_found_among_others_like_them() {
    let sound = in_tune(&bars(ODE, 5, 8), VIOLIN);
    assert_flawless(&try_hear(&melody(ODE), &sound, |options| options.bars = vec![5..=8]).unwrap());
}

#[test]
fn the_part_that_was_played_is_found() {
    for (line, name) in [(RIGHT, "Right hand"), (LEFT, "Left hand")] {
        let sound = in_tune(&bars(line, 2, 8), VIOLIN);
        let report = try_hear(&piece(&MINUET), &sound, |options| options.bars = vec![2..=8]).unwrap();
        assert_flawless(&report);
        assert_eq!(
            (&report.assigned_parts[..], codes(&report.warnings)),
            (&[name.to_owned()][..], vec![WarningCode::PartChosen])
        );
    }
}

#[test]
fn a_singer_owes_one_of_two_voices_on_a_staff() {
    let both = "G4+B4 A4+C5 F#4+D5 G4+B4 | E4+C5 F#4+A4 D4+B4 G4+D5 | A4+E5 F#4+C5 D4+G4:2";
    let report = hear(&melody(both), &in_tune("G4 A4 F#4 G4 | E4 F#4 D4 G4 | A4 F#4 D4:2", SINGER));
    assert_flawless(&report);
    assert!(report.warnings[0].message.contains("bottom line"), "{:?}", report.warnings);
}

#[test]
fn double_stops_are_heard_note_by_note() {
    let written = "G4 B4+G5 D5 A4+F#5 | C5+E5:2 A4 F#4 | G4+B4:2 E5 D5 | C5 A4 B3+G4:2";
    let violin = |line: &str| {
        try_hear(&melody(written), &in_tune(line, VIOLIN), |options| {
            options.instrument = Some(Instrument::Line)
        })
        .unwrap()
    };
    assert_flawless(&violin(written));
    let take = written.replace("C5+E5", "C5+Eb5").replace("G4+B4", "G4");
    assert_eq!(mistakes(&violin(&take)), ["bar 2: Eb5 for E5", "bar 3: missed B4"]);
}

#[test]
fn a_repeat_may_be_taken_or_not_and_a_trill_is_no_mistake() {
    let repeat = "[<barline location=\"right\"><repeat direction=\"backward\"/></barline>]";
    let trilled = "A4:2{<notations><ornaments><trill-mark/></ornaments></notations>} G4:2";
    let written = score(&["G4 B4 D5 B4", &format!("C5 E5 D5 F4 {repeat}"), "E4 G4 C5 B4", trilled]);
    let (first, trill) = ("G4 B4 D5 B4 | C5 E5 D5 F4 |", "A4:0.2 B4:0.2 ".repeat(5));
    for times in [1, 2] {
        let report = hear(
            &written,
            &in_tune(&format!("{} E4 G4 C5 B4 | {trill} G4:2", first.repeat(times)), CLARINET),
        );
        assert_flawless(&report);
        assert_eq!(report.repeats[0].taken, times == 2);
        assert!(report.figures.counts.ornaments >= 6, "{:?}", report.figures.counts);
    }
}

#[test]
fn no_note_is_heard_just_because_it_is_written() {
    let other = "D4 F4 Bb4 A4 | Eb5 Db5 F4 Ab4 | E4:2 C5 Db4 | Ab4 Eb4 F5:2";
    for style in [VIOLIN, SINGER] {
        let report = hear(&melody(TUNE), &in_tune(other, style));
        assert!(report.figures.accuracy < 0.3, "{}", report.figures.accuracy);
        assert!(codes(&report.warnings).contains(&WarningCode::WrongPiece));
        assert_eq!(report.figures.intonation, None);
    }
    let half = hear(&melody(TUNE), &in_tune(&bars(TUNE, 1, 2), VIOLIN));
    assert_eq!((half.figures.counts.matches, half.figures.counts.unplayed), (8, 8));
}

#[test]
fn low_high_and_quick_lines_are_heard() {
    for (octaves, tempo) in [(-2, 100.0), (2, 100.0), (0, 380.0)] {
        let notes: Vec<Note> = perform(&[TUNE], tempo, 5);
        let sound = sound::line(&notes, VIOLIN, |_| 1200.0 * f64::from(octaves));
        let report =
            try_hear(&melody(TUNE), &sound, |options| options.instrument = Some(Instrument::Line)).unwrap();
        assert_flawless(&report);
        assert_eq!(report.figures.transposition, 12 * octaves);
    }
}

#[test]
fn a_part_named_for_a_voice_is_heard_as_one_more_readily() {
    let named = |name| -> Reference {
        piece(&Piece { title: "", beats: 4, sharps: 1, tempo: 120, lines: &[(name, TUNE)] })
    };
    let sound = in_tune(TUNE, Style { vibrato: 0.3, scoop: 1.5, ..VIOLIN });
    assert_eq!(instrument(&hear(&named("Alto"), &sound)), Instrument::Voice);
    assert_eq!(instrument(&hear(&named("Alto Saxophone"), &sound)), Instrument::Line);
}
