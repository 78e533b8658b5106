//! Which notes are right and which are mistakes, in one pass through a piece.

use notegrade::{
    Method, Op, Options, Performance, Pitch, PlayedNote, Quarters, Reference, Seconds, WarningCode,
    WrittenNote, edit,
};
use proptest::prelude::*;

use crate::midi::{self, Piece};
use crate::pieces::{LEFT, MINUET, ODE, RIGHT, minuet, with_bar};
use crate::support::{assert_flawless, codes, grade, grade_with, melody, mistakes, piece, played};
use crate::testing::seeded;
use crate::tune::{Note, key, parse, perform};

#[test]
fn tempo_and_the_order_of_keys_in_a_chord_cost_nothing() {
    for (tempo, seed) in [(30.0, 1), (60.0, 2), (120.0, 3), (260.0, 4)] {
        assert_flawless(&grade(&piece(&MINUET), &perform(&[RIGHT, LEFT], tempo, seed)));
    }
}

#[test]
fn a_unison_of_two_voices_is_one_key() {
    let lines = [("Upper", "E4 D4 C4 C4"), ("Lower", "C4 B3 C4 G3")];
    let report = grade(&piece(&Piece { lines: &lines, ..MINUET }), &played("E4+C4 D4+B3 C4 C4+G3"));
    assert_flawless(&report);
    assert_eq!(report.notes.len(), 7);
}

#[test]
fn rolled_chords_and_a_lagging_hand_cost_nothing() {
    let chords = "C3+G3+C4+E4+G4:2 F3+A3+C4+F4+A4:2 ".repeat(4);
    let rolled = played(&chords)
        .into_iter()
        .map(|note| Note { start: note.start + 0.02 * f64::from(note.key - 48), ..note });
    assert_flawless(&grade(&melody(&chords), &rolled.collect::<Vec<_>>()));

    let lagging = perform(&[LEFT], 104.0, 1).into_iter().map(|note| Note { start: note.start + 0.2, ..note });
    assert_flawless(&grade(&piece(&MINUET), &lagging.chain(perform(&[RIGHT], 104.0, 1)).collect::<Vec<_>>()));
}

#[test]
fn a_grace_note_written_before_the_beat_may_be_played_on_it() {
    let lines = [("Right", "C5 D5:0.9375 F5:0.0625 E5 D5 | C5:4"), ("Left", "C3 G3 C3+E3 G3 | C3:4")];
    let take = perform(&["C5 D5 F5:0.4 E5:0.6 D5 | C5:4", lines[1].1], 80.0, 1);
    assert_flawless(&grade(&piece(&Piece { lines: &lines, ..MINUET }), &take));
}

#[test]
fn any_one_slip_is_one_mistake() {
    let (reference, clean) = (piece(&MINUET), minuet(1, 16, 3));
    for index in 0..clean.len() {
        let stray = Note { key: clean[index].key + 1, ..clean[index] };
        for (instead, expected) in [
            (vec![stray], Op::Replacement),
            (vec![], Op::Deletion),
            (vec![clean[index], stray], Op::Insertion),
        ] {
            let report = grade(&reference, &[&clean[..index], &instead, &clean[index + 1..]].concat());
            let faults: Vec<Op> =
                report.notes.iter().map(|note| note.op).filter(|&op| op != Op::Match).collect();
            assert_eq!(faults, [expected], "at note {index}");
        }
    }
}

#[test]
fn a_missed_note_and_an_extra_one_a_bar_later_are_two_mistakes() {
    let take = with_bar(&with_bar(ODE, 2, "G4 F4 E4 r"), 3, "C4 C4:0.5 A4:0.5 D4 E4");
    assert_eq!(mistakes(&grade(&melody(ODE), &played(&take))), ["bar 2: missed D4", "bar 3: extra A4"]);
}

#[test]
fn a_note_missed_from_a_repeated_chord_is_found_in_its_own_bar() {
    let line = ["C4+E4+G4 ".repeat(4), "C4+E4+G4 ".repeat(4), "C4+E4+G4 ".repeat(4)].join("|");
    let take = with_bar(&line, 2, "C4+E4+G4 C4+G4 C4+E4+G4 C4+E4+G4");
    assert_eq!(mistakes(&grade(&melody(&line), &played(&take))), ["bar 2: missed E4"]);
}

#[test]
fn a_trill_that_the_reference_lacks_is_only_its_own_extra_notes() {
    let take = with_bar(ODE, 4, &format!("E4:1.5 D4:0.5 {}", "D4:0.125 E4:0.125 ".repeat(7) + "r:0.25"));
    let counts = grade(&melody(ODE), &played(&take)).figures.counts;
    assert_eq!((counts.matches, counts.insertions, counts.retries), (30, 13, 0));
}

#[test]
fn a_learner_with_a_fifth_of_the_notes_wrong_gets_just_those() {
    let slip = |(index, note): (usize, Note)| Note { key: note.key + u8::from(index % 5 == 2), ..note };
    let counts =
        grade(&piece(&MINUET), &minuet(1, 16, 5).into_iter().enumerate().map(slip).collect::<Vec<_>>())
            .figures
            .counts;
    assert_eq!((counts.matches, counts.replacements, counts.insertions, counts.deletions), (81, 20, 0, 0));
}

#[test]
fn another_piece_and_random_keys_get_no_free_marks() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut noise = |count: usize| {
        played(
            &(0..count).map(|_| ["C4 ", "D4 ", "E4 ", "F4 ", "G4 "][random.usize(..5)]).collect::<String>(),
        )
    };
    for take in [minuet(1, 16, 1), noise(30), noise(500)] {
        let report = grade(&melody(ODE), &take);
        assert!(report.figures.accuracy < 0.3 && report.figures.overall < 0.3, "{:?}", report.figures);
        assert_eq!(codes(&report.warnings), [WarningCode::WrongPiece]);
    }
}

#[test]
fn a_slight_likeness_in_another_key_is_luck() {
    let wandering = "D4:0.5 E4:0.5 F#4 D4 E4 D4:0.5 B3 B3 B3 B3 C#4 B3 B3:0.5 B3 B3:0.5 \
                     B3 B3:0.5 B3:0.5 B3 C#4 E4 C#4 D4 E4 E4 C#4 B3 B3:0.5 B3 B3";
    let report = grade(&melody(ODE), &played(wandering));
    assert_eq!(codes(&report.warnings), [WarningCode::WrongPiece]);
}

#[test]
fn a_very_short_take_with_a_slip_is_still_the_piece() {
    let report = grade(&melody("C4 D4 E4 F4"), &played("C4 D4 G4 F4"));
    assert_eq!(mistakes(&report), ["bar 1: G4 for E4"]);
    assert!(report.warnings.is_empty());
}

#[test]
fn habits_are_pointed_out() {
    let messages = |right: &str| -> Vec<String> {
        grade(&piece(&MINUET), &perform(&[right, LEFT], 100.0, 1))
            .patterns
            .into_iter()
            .map(|pattern| pattern.message)
            .collect()
    };
    assert_eq!(messages(&RIGHT.replace("F#", "F")), ["F for F# 4 times: check the key signature"]);
    assert_eq!(
        messages(&RIGHT.replace("G4", "G5")),
        ["an octave too high 16 times: check where the hand sits"]
    );
    assert_eq!(messages(&RIGHT.replacen("F#", "F", 1)), [""; 0]);
}

#[test]
fn notes_in_memory_grade_like_files() {
    let pitch = |name| Pitch::new(key(name)).unwrap();
    let written = ["C4", "E4", "G4", "C5"]
        .into_iter()
        .zip(0..)
        .map(|(name, at)| WrittenNote::new(pitch(name), Quarters(at.into()), Quarters(1.0)));
    let reference = Reference::from_notes(written, (3, 4)).unwrap();
    let note = |name, time| PlayedNote::new(pitch(name), Seconds(time), Seconds(0.4));
    let take = Performance::from_notes([note("B4", 1.5), note("C4", 0.0), note("E4", 0.5), note("G4", 1.0)])
        .unwrap();
    assert_eq!(
        mistakes(&notegrade::grade(&reference, &take, &Options::default()).unwrap()),
        ["bar 2: B4 for C5"]
    );
    assert!(Performance::from_notes([note("C4", f64::NAN)]).is_err() && Performance::from_notes([]).is_err());
}

/// The minuet with runs of notes changed, dropped, repeated and moved about.
fn messy_takes() -> impl Strategy<Value = Vec<Note>> {
    prop::collection::vec((0..101usize, 1..40usize, 0..4u8), 1..8).prop_map(|runs| {
        let (clean, mut take) = (minuet(1, 16, 1), Vec::new());
        for (start, length, shift) in runs {
            let run: Vec<Note> = clean
                .iter()
                .skip(start)
                .take(length)
                .map(|&note| Note { key: note.key + shift / 3 * (note.key % 3), ..note })
                .collect();
            take = crate::tune::then(take, 0.3 * f64::from(shift) + 0.1, &run);
        }
        take
    })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_right_keys_in_the_right_order_are_right_however_halting(which in 0..4usize, gap in 0.05..4.0, spread in 0.0..1.0, seed: u64) {
        let chords = "C3+G3+C4+E4+G4 C3+G3+C4+E4+G4 F3+A3+C4+F4+A4:2 G3+B3+D4 G3+B3+F4:0.5 G3+B3+D4:0.5 C3+C4+E4:2 ".repeat(3);
        let alberti = "C3:0.5 G3:0.5 E3:0.5 G3:0.5 ".repeat(16);
        let pieces = [&[("", ODE)][..], MINUET.lines, &[("", &chords)], &[("", ODE), ("", &alberti)]];
        let lines = pieces[which];
        let mut random = fastrand::Rng::with_seed(seed);
        let mut take: Vec<Note> = lines.iter().flat_map(|line| parse(line.1)).collect();
        random.shuffle(&mut take);
        take.sort_by(|a, b| a.start.total_cmp(&b.start));
        let (mut written, mut now) = (0.0, 0.0);
        for note in &mut take {
            now += if std::mem::replace(&mut written, note.start) == note.start { spread * f64::min(gap / 4.0, 1.0) * random.f64() } else { 0.12 + gap * random.f64().powi(2) };
            (note.start, note.length) = (now, 0.1);
        }
        let report = grade(&piece(&Piece { lines, ..MINUET }), &take);
        prop_assert_eq!((mistakes(&report), report.figures.accuracy, report.figures.counts.retries), (vec![], 1.0, 0));
    }

    #[test]
    fn every_note_is_in_the_report_once(take in messy_takes(), is_plain: bool) {
        let report = grade_with(&piece(&MINUET), &take, |options| options.method = if is_plain { Method::Sequence } else { Method::Chords });
        let sorted = |mut notes: Vec<(i64, u8)>| { notes.sort_unstable(); notes };
        let tick = |seconds: f64| (seconds * 960.0).round() as i64;
        let in_file = Performance::from_bytes("", &midi::take(&take)).unwrap();
        prop_assert_eq!(
            sorted(report.notes.iter().filter_map(|note| note.played.as_ref()).map(|side| (tick(side.time), side.pitch)).collect()),
            sorted(in_file.notes().iter().map(|note| (tick(note.time.0), note.pitch.number())).collect())
        );
        prop_assert_eq!(
            sorted(report.notes.iter().filter_map(|note| note.expected.as_ref()).map(|side| (tick(side.time), side.pitch)).collect()),
            sorted([RIGHT, LEFT].into_iter().flat_map(parse).map(|note| (tick(note.start / 2.0), note.key)).collect())
        );
        let faults = report.notes.iter().filter(|note| note.op.is_graded() && note.op != Op::Match).count();
        prop_assert_eq!(report.figures.distance, faults);
        prop_assert_eq!(report.bars.iter().map(|bar| bar.mistakes + bar.unplayed).sum::<usize>(), faults);
    }

    #[test]
    fn the_sequence_method_is_the_plain_edit_distance(take in messy_takes()) {
        let mut written: Vec<Note> = [RIGHT, LEFT].into_iter().flat_map(parse).collect();
        written.sort_by(|a, b| a.start.total_cmp(&b.start).then(a.key.cmp(&b.key)));
        let keys: Vec<u8> = Performance::from_bytes("", &midi::take(&take)).unwrap().notes().iter().map(|note| note.pitch.number()).collect();
        let report = grade_with(&piece(&MINUET), &take, |options| options.method = Method::Sequence);
        prop_assert_eq!(report.figures.distance, edit::distance(&written.iter().map(|note| note.key).collect::<Vec<_>>(), &keys));
    }
}

#[test]
fn impossible_values_from_a_program_are_refused() {
    let mut note = PlayedNote::new(Pitch::new(60).unwrap(), Seconds(0.0), Seconds(1.0));
    let take = Performance::from_notes([note]).unwrap();
    note.velocity = 200;
    assert!(Performance::from_notes([note]).unwrap_err().cause().contains("velocity"));

    let (mut weighted, mut backwards) = (Options::default(), Options::default());
    weighted.weights.rhythm = f64::NAN;
    backwards.bars = vec![std::ops::RangeInclusive::new(3, 1)];
    for (options, cause) in [(weighted, "weights"), (backwards, "backwards")] {
        assert!(notegrade::grade(&melody(ODE), &take, &options).unwrap_err().cause().contains(cause));
    }
}
