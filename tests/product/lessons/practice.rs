//! Picking up after a stop, a misplaced hand, playing on, and playing that only resembles the piece.

use notegrade::{EventKind, Report, WarningCode};

use super::music::{Etude, Track, reference, tally, two_hands};
use crate::support::{codes, grade, grade_with, melody, mistakes, played};
use crate::tune::{Note, parse, perform, then};

const STEPS: &str =
    "G4 A4 B4 C5 | D5 C5 B4 A4 | B4 C5 D5 E5 | D5 C5 B4:2 | C5 B4 A4 B4 | C5 D5 E5 D5 | C5 B4 A4 F#4 | G4:4";

fn jumps(report: &Report) -> Vec<EventKind> {
    report.events.iter().map(|event| event.kind).filter(|&kind| kind != EventKind::Hesitation).collect()
}

#[test]
fn picking_up_a_note_or_two_back_after_a_stop_is_a_retry() {
    for (stumble, retries) in [
        ("B4 C5 D5 r:2 D5", 1),
        ("B4 C5 D5 r C5 D5", 2),
        ("B4 C5 D#5 r:2 C5 D5", 2),
        ("B4 C5 D5 r:3 B4 C5 D5", 3),
    ] {
        let report = grade(&melody(STEPS), &played(&STEPS.replace("| B4 C5 D5", stumble)));
        assert_eq!((tally(&report), report.figures.counts.retries), ([28, 0, 0, 0, 0], retries), "{stumble}");
        assert_eq!(jumps(&report), [EventKind::Restart]);
    }
    let chords = "C3+E4+G4 G3+D4+B4 A3+E4+C5 F3+F4+A4 | D3+F4+D5 G2+G4+B4 C3+E4+C5:2";
    let report = grade(&melody(chords), &played(&chords.replace('|', "r:2 F3+F4+A4")));
    assert_eq!((tally(&report), report.figures.counts.retries), ([21, 0, 0, 0, 0], 3));
}

#[test]
fn a_note_struck_twice_without_a_stop_is_an_extra_note() {
    for stutter in ["B4 C5 D5:0.5 D5:0.5", "B4 C5 D5 D5"] {
        assert_eq!(
            mistakes(&grade(&melody(STEPS), &played(&STEPS.replace("| B4 C5 D5", stutter)))),
            ["bar 3: extra D5"]
        );
    }
}

#[test]
fn a_hand_in_the_wrong_octave_is_said_once_and_each_note_is_paired() {
    let etude = Etude::new(8, 1);
    let (lines, take) = (etude.lines("1-8"), etude.played("1-8"));
    let one_track = reference(&[Track::written("", 1, &lines[0]).notes(1, &parse(&lines[1]))]);
    for (is_left, by, said) in [
        (true, -12, "left hand 1 octave low"),
        (true, -24, "left hand 2 octaves low"),
        (false, 12, "right hand 1 octave high"),
    ] {
        let moved = |note: &Note| Note {
            key: note.key.strict_add_signed(if (note.key < 60) == is_left { by } else { 0 }),
            ..*note
        };
        let wrong = if is_left { 16 } else { take.len() - 16 };
        for piece in [&two_hands(&lines), &one_track] {
            let report = grade(piece, &take.iter().map(moved).collect::<Vec<_>>());
            assert_eq!(
                (tally(&report), report.figures.transposition),
                ([take.len() - wrong, wrong, 0, 0, 0], 0),
                "{said}"
            );
            assert!(
                report.warnings[0].code == WarningCode::WrongOctave
                    && report.warnings[0].message.contains(said)
            );
            let off = |note: &notegrade::GradedNote| {
                note.played.as_ref().unwrap().pitch.abs_diff(note.expected.as_ref().unwrap().pitch)
            };
            assert!(report.notes.iter().all(|note| [0, by.unsigned_abs()].contains(&off(note))));
        }
    }
}

#[test]
fn one_hand_alone_is_named_though_the_reference_has_one_track() {
    let lines = Etude::new(8, 2).lines("1-8");
    let report = grade(
        &reference(&[Track::written("", 1, &lines[0]).notes(1, &parse(&lines[1]))]),
        &played(&lines[0]),
    );
    assert_eq!((mistakes(&report).len(), report.unplayed[0].part.as_deref()), (0, Some("left hand")));
    assert_eq!(codes(&report.warnings), [WarningCode::HandsGuessed]);
}

#[test]
fn what_is_played_after_the_end_is_set_aside() {
    let etude = Etude::new(8, 3);
    let (piece, take) = (two_hands(&etude.lines("1-8")), etude.played("1-8"));
    let others = (10..16)
        .map(|seed| Etude::new(60, seed))
        .flat_map(|other| ["1", "1-3", "1-60"].map(|route| other.played(route)));
    for other in others.chain([played("F#3"), played(&"C#6:0.5 G#5:0.5 ".repeat(8))]) {
        let longer = then(take.clone(), 2.5, &other);
        let report = grade(&piece, &longer);
        assert_eq!(
            (tally(&report), report.figures.counts.unassigned),
            ([take.len(), 0, 0, 0, 0], other.len())
        );
        assert_eq!((codes(&report.warnings), report.figures.overall), (vec![WarningCode::PlayedOn], 1.0));
        assert!(
            grade_with(&piece, &longer, |options| options.keep_all = true).figures.counts.insertions
                >= other.len()
        );
    }
    // Playing the end again is practice, and a slip on the last chord is a slip.
    let again = grade(&piece, &then(take.clone(), 3.0, &etude.played("7-8")));
    assert_eq!((jumps(&again), again.warnings.len()), (vec![EventKind::Restart], 0));
    assert_eq!(grade(&piece, &then(take, 0.0, &played("F#3"))).figures.counts.insertions, 1);
}

#[test]
fn wandering_by_step_in_the_right_key_is_not_the_tune() {
    let scale = ["F#4", "G4", "A4", "B4", "C5", "D5", "E5"];
    let is_doubted =
        |line: &str| codes(&grade(&melody(STEPS), &played(line)).warnings).contains(&WarningCode::WrongPiece);
    let walk = |seed| {
        let (mut random, mut at) = (fastrand::Rng::with_seed(seed), 3usize);
        let step = |_| {
            at = if at == 0 || at < 6 && random.bool() { at + 1 } else { at - 1 };
            scale[at]
        };
        (0..28).map(step).collect::<Vec<_>>().join(" ")
    };
    // A few walks do trace long stretches of so plain a tune.
    assert!((0..40).filter(|&seed| is_doubted(&walk(seed))).count() >= 36);
    assert!(!is_doubted(&STEPS.replace("C5 D5", "C#5 D5").replace("F#4", "F4").replace("B4:2", "B4 B4 A4")));
}

#[test]
fn a_thinned_out_return_of_the_opening_is_no_jump_to_the_opening() {
    let etude = Etude::new(14, 4);
    let tune = &etude.lines("1-4 5-10 1-4 11-14")[0];
    let bars = |chord: &str, count: usize| format!("{chord}:0.5 ").repeat(8 * count);
    let left =
        |returning: &str| [bars("C3+G3", 4), bars("F2+A2", 6), bars(returning, 4), bars("G2+B2", 4)].concat();
    let piece = two_hands(&[tune.clone(), left("C3+E3+G3")]);
    let take = perform(&[tune, &left("C3+G3")], 30.0, 1);
    let report = grade(&piece, &take);
    assert_eq!((jumps(&report), tally(&report)), (vec![], [take.len(), 0, 32, 0, 0]));
}
