//! One hand assigned, however the reference holds the hands.

use notegrade::{Reference, Report, WarningCode};

use super::music::{Etude, Track, reference, tally, two_hands};
use crate::support::{codes, grade_with, mistakes, played, score};
use crate::tune::{Note, parse};

fn hand_alone(reference: &Reference, hand: &str, take: &[Note]) -> Report {
    grade_with(reference, take, |options| options.parts = vec![hand.to_owned()])
}

/// Each hand, alone and with one wrong note, owes just its own line.
#[track_caller]
fn assert_hands(reference: &Reference, lines: &[String; 2], warnings: &[WarningCode]) {
    for (hand, line) in ["right", "left"].into_iter().zip(lines) {
        let mut take = played(line);
        take[5].key += 1;
        let report = hand_alone(reference, hand, &take);
        assert_eq!(
            (tally(&report), &codes(&report.warnings)[..]),
            ([take.len() - 1, 1, 0, 0, 0], warnings),
            "{hand}"
        );
    }
}

#[test]
fn hands_in_one_track_are_told_apart_and_said_to_be_guessed() {
    for seed in 0..20 {
        let lines = Etude::new(8, seed).lines("1-8");
        let piano = Track::written("Piano", 1, &lines[0]).notes(1, &parse(&lines[1]));
        assert_hands(&reference(&[piano]), &lines, &[WarningCode::HandsGuessed]);
    }
}

#[test]
fn the_guess_follows_hands_that_both_lie_high() {
    let lines = [
        "E5:2 G5 C6 | B5:1.5 C6:0.5 D6:2 | A5:2 G5 C6 | G5 F5 E5:2".to_owned(),
        "C4:0.5 G4:0.5 E4:0.5 G4:0.5 ".repeat(8),
    ];
    let piano = Track::written("", 1, &lines[0]).notes(1, &parse(&lines[1]));
    assert_hands(&reference(&[piano]), &lines, &[WarningCode::HandsGuessed]);
}

#[test]
fn hands_are_found_among_many_tracks() {
    let etude = Etude::new(8, 30);
    let (lines, first, second) = (etude.lines("1-8"), etude.lines("1-4"), etude.lines("5-8"));
    let later = |line: &str| Track::written("", 1, &format!("r:16 {line}"));
    let halves = [
        later(&second[1]),
        Track::written("", 1, &first[0]),
        Track::written("", 1, &first[1]),
        later(&second[0]),
    ];
    assert_hands(&reference(&halves), &lines, &[WarningCode::HandsGuessed]);

    let song = "A5:4 G5:4 F5:4 G5:4 A5:4 B5:4 A5:4 G5:4";
    let piano = |name: &str| [Track::written(name, 2, &lines[0]), Track::written(name, 2, &lines[1])];
    for (singer, name) in
        [(Track::written("Voice", 1, song), "Piano"), (Track::written("", 1, song).program(1, 73), "")]
    {
        let [right, left] = piano(name);
        assert_hands(&reference(&[singer.clone(), right.clone(), left]), &lines, &[]);
        assert_hands(
            &reference(&[singer, right.notes(2, &parse(&lines[1]))]),
            &lines,
            &[WarningCode::HandsGuessed],
        );
    }
}

#[test]
fn a_note_printed_on_the_other_staff_stays_with_its_hand() {
    let bar = |right: &str, crossing: usize, left: &str| {
        let right = right.split(' ').enumerate().map(|(index, note)| {
            format!("{note}{{<voice>1</voice><staff>{}</staff>}} ", if index < crossing { 1 } else { 2 })
        });
        let left = left.split(' ').map(|note| format!("{note}{{<voice>5</voice><staff>2</staff>}} "));
        right.chain(["[<backup><duration>48</duration></backup>]".to_owned()]).chain(left).collect::<String>()
    };
    let right = ["E4 G4 C5 B4", "G4 E4 B3 A3", "C4 B3 A3 G3", "F4 A4 D5 C5", "G4 F4 E4 C4"];
    let left = ["C3:2 G2:2", "E3:2 D3:2", "A2:2 C3:2", "D3:2 F3:2", "G2:2 C3:2"];
    let bars: Vec<String> = [4, 2, 0, 4, 4]
        .iter()
        .zip(right.iter().zip(left))
        .map(|(&crossing, (right, left))| bar(right, crossing, left))
        .collect();
    let (lines, as_strs) = ([right.join(" "), left.join(" ")], |bars: &[String]| {
        score(&bars.iter().map(String::as_str).collect::<Vec<_>>())
    });
    assert_hands(&as_strs(&bars), &lines, &[]);

    // Where each staff counts its voices from 1, a voice's number says nothing.
    let plain: Vec<String> = right
        .iter()
        .zip(left)
        .map(|(right, left)| bar(right, 4, left).replace(">5</voice", ">1</voice"))
        .collect();
    assert_hands(&as_strs(&plain), &lines, &[]);
}

#[test]
fn a_slip_of_the_only_hand_is_its_own_even_on_the_other_hands_key() {
    let lines = [
        "E4 G4 C5 B4 | G4 E4 D4 F4 | A4 F4 D4 E4 | G4 D4 C4:2",
        "C4:2 G3:2 | B3:2 C4:2 | F3:2 B3:2 | B3:2 E3:2",
    ];
    let reference = two_hands(&lines.map(str::to_owned));
    for (from, to, mistake) in [
        ("E4 D4 F4", "E4 C4 F4", "bar 2: C4 for D4"),
        ("D4 E4", "D4+B3 E4", "bar 3: extra B3"),
        ("G4 D4", "G4 B3", "bar 4: B3 for D4"),
    ] {
        assert_eq!(
            mistakes(&hand_alone(&reference, "right", &played(&lines[0].replace(from, to)))),
            [mistake]
        );
    }
}
