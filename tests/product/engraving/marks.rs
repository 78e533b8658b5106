//! Each kind of note has its own look, on the right head.

use notegrade::{Op, Reference, Report};

use super::Picture;
use crate::pieces::{MINUET, RIGHT, minuet, minuet_take};
use crate::support::{grade, grade_with, piece, played, read_score, score};
use crate::{musicxml, tune};

const TUNE: [&str; 3] = ["C5 D5 E5 F5", "G5 A5 G5 F5", "E5 D5 C5:2"];

fn index_of(report: &Report, op: Op) -> usize {
    report.notes.iter().position(|note| note.op == op).unwrap()
}

fn minuet_score() -> Reference {
    read_score(&musicxml::piece(&MINUET))
}

#[test]
fn every_graded_note_has_a_head_in_a_score_and_in_midi() {
    for reference in [minuet_score(), piece(&MINUET)] {
        let report = grade(&reference, &minuet_take(2));
        let picture = Picture::of(&report);
        for (index, note) in report.notes.iter().enumerate() {
            let heads = if note.op == Op::Replacement { 2 } else { usize::from(note.op.is_graded()) };
            assert_eq!(picture.heads_of(index).len(), heads, "{note:?}");
        }
        assert!(["↺ restart", "‖ pause", "practise"].iter().all(|words| picture.says(words)));
    }
}

#[test]
fn a_wrong_note_has_the_played_key_beside_it_with_its_accidental() {
    let report = grade(&score(&TUNE), &played("C5 D5 E5 F5 G5 Bb5 G5 F5 E5 D5 C5:2"));
    let picture = Picture::of(&report);
    let [written, played] = picture.heads_of(index_of(&report, Op::Replacement))[..] else { panic!() };
    assert_eq!((written.y, played.y, played.code), (-2.0, -3.0, 0));
    let flat = picture.glyphs(0xe260)[0];
    assert!(written.is("wrong") && played.is("wrong") && written.x < flat.x && flat.x < played.x);
}

#[test]
fn a_transposed_take_is_marked_in_the_written_key() {
    let report = grade(&score(&TUNE), &played("C4 D4 E4 F4 G4 B4 G4 F4 E4 D4 C4:2"));
    let picture = Picture::of(&report);
    assert_eq!(picture.heads_of(index_of(&report, Op::Replacement))[1].y, -3.0);
    assert!(picture.says("played 1 octave low, and shown in the written key"));
}

#[test]
fn a_missed_note_is_ringed_and_an_extra_one_stands_where_it_fell() {
    let report = grade(&score(&TUNE), &played("C5 D5 r F5 G5 A5 G5:0.5 B4:0.5 F5 E5 D5 C5:2"));
    let picture = Picture::of(&report);
    assert!(picture.heads_of(index_of(&report, Op::Deletion))[0].is("missed"));
    assert!(picture.svg.contains("class=\"line missed\""));
    let extra = index_of(&report, Op::Insertion);
    let [before, own, after] = [extra - 1, extra, extra + 1].map(|note| picture.heads_of(note)[0]);
    assert!(own.is("extra") && own.code == 0 && before.x < own.x && own.x < after.x);
}

#[test]
fn a_mistake_in_a_repeat_says_which_time() {
    let last = format!("{} [<barline><repeat direction='backward'/></barline>]", TUNE[2]);
    let once = TUNE.join(" ");
    let report =
        grade(&score(&[TUNE[0], TUNE[1], &last]), &played(&format!("{once} {}", once.replace("A5", "B5"))));
    let picture = Picture::of(&report);
    assert_eq!(picture.heads_of(0)[0].notes, [0, 11]);
    assert!(picture.says("2nd") && !picture.says("1st"));
}

#[test]
fn a_hand_that_was_left_out_differs_from_one_that_was_not_assigned() {
    let take = tune::perform(&[RIGHT], 100.0, 1);
    let left_out = Picture::of(&grade(&minuet_score(), &take));
    assert!(left_out.says("left hand not played") && left_out.heads().iter().any(|head| head.is("unplayed")));
    let assigned = Picture::of(&grade_with(&minuet_score(), &take, |it| it.parts = vec!["right".to_owned()]));
    let (pale, black): (Vec<_>, Vec<_>) =
        assigned.heads().into_iter().partition(|head| head.is("unassigned"));
    assert!(pale.len() > 30 && pale.iter().all(|head| head.notes.is_empty() && head.y > 12.0));
    assert!(black.iter().all(|head| head.notes.len() == 1) && !assigned.svg.contains("unplayed"));
}

#[test]
fn bars_outside_the_assignment_are_bracketed() {
    let picture = Picture::of(&grade_with(&minuet_score(), &minuet(5, 8, 1), |it| it.bars = vec![5..=8]));
    assert!(picture.glyphs(0xe050).len() < 3 && picture.says("not assigned") && !picture.says("not played"));
}

#[test]
fn grace_notes_on_their_main_notes_key_keep_their_own_heads() {
    let grace = |name: &str| {
        format!(
            "[<note><grace/><pitch><step>{name}</step><octave>5</octave></pitch><type>16th</type></note>]"
        )
    };
    let reference = score(&[TUNE[0], &format!("{}{} {}", grace("G"), grace("A"), TUNE[1]), TUNE[2]]);
    let report = grade(&reference, &played(&TUNE.join(" ")));
    let picture = Picture::of(&report);
    let x: Vec<f64> = (0..report.notes.len()).map(|note| picture.heads_of(note)[0].x).collect();
    assert!(x.len() == 13 && x.is_sorted_by(|a, b| a < b), "{x:?}");
}

#[test]
fn a_note_that_was_wrong_once_and_missed_once_shows_both() {
    let last = format!("{} [<barline><repeat direction='backward'/></barline>]", TUNE[2]);
    let once = TUNE.join(" ");
    let take = played(&format!("{} {}", once.replace("A5", "r"), once.replace("A5", "B5")));
    let picture = Picture::of(&grade(&score(&[TUNE[0], TUNE[1], &last]), &take));
    assert_eq!(picture.heads().iter().filter(|head| head.is("wrong")).count(), 2);
    assert!(picture.svg.contains("class=\"line missed\"") && picture.says("1st") && picture.says("2nd"));
}

#[test]
fn doubtful_notes_and_tuning_have_their_signs() {
    let mut report = serde_json::to_value(grade(&score(&TUNE), &played(&TUNE.join(" ")))).unwrap();
    report["recording"] = serde_json::json!({"instrument": "line", "seconds": 8.0, "tuning": 440.0});
    report["notes"][1]["doubtful"] = true.into();
    for (note, cents) in [(2, 31.0), (3, -44.0), (4, 12.0)] {
        report["notes"][note]["played"]["deviation"] = cents.into();
    }
    let picture = Picture::of(&serde_json::from_value(report).unwrap());
    assert!(picture.heads_of(1)[0].is("doubtful") && picture.says("?"));
    assert!(picture.says("↑30") && picture.says("↓45") && !picture.says("↑10"));
}
