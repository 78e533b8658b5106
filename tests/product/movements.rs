//! Pieces whose bar numbers start again.

use notegrade::{Reference, Report, render};

use crate::midi;
use crate::pieces::{bars, with_bar};
use crate::support::{Desk, assert_flawless, grade, grade_with, played, read_score, score_text};

/// A theme, a variation that begins as it does, and one that differs from it only in rhythm.
pub const VARIATIONS: [&str; 3] = [
    "C4 D4 E4 F4 | G4 E4 C5 G4 | A4 F4 D4 B3 | C4 E4 G4 C5",
    "C4 D4 E4 F4 | G4 E4 C5 G4 | A4 C5 F5 D5 | E5 G5 B4 C5",
    "C4:1.5 D4:0.5 E4:1.5 F4:0.5 | G4:1.5 E4:0.5 C5:1.5 G4:0.5 | A4:1.5 F4:0.5 D4:1.5 B3:0.5 | C4 E4 G4 C5",
];

/// A score of these bars, with these printed numbers.
fn numbered(line: &str, numbers: &str) -> String {
    let text =
        score_text(&line.split('|').collect::<Vec<_>>()).replace("<measure number=\"", "<measure was=\"");
    let renumber = |text: String, (number, was)| {
        text.replace(&format!("was=\"{was}\""), &format!("number=\"{number}\""))
    };
    numbers.split(' ').zip(1..).fold(text, renumber)
}

pub fn variations() -> String {
    numbered(&VARIATIONS.join("|"), "1 2 3 4 1 2 3 4 1 2 3 4")
}

fn set(reference: &Reference, line: &str, bars: &[u32], movement: Option<u32>) -> Report {
    grade_with(reference, &played(line), |options| {
        options.bars = Vec::from_iter(bars.first().zip(bars.last()).map(|(&first, &last)| first..=last));
        options.movement = movement;
    })
}

#[test]
fn chosen_bars_are_those_of_the_movement_that_was_played() {
    let piece = read_score(&variations());
    for (line, number) in VARIATIONS.iter().zip(1..) {
        for movement in [None, Some(number)] {
            let report = set(&piece, &bars(line, 2, 3), &[2, 3], movement);
            assert_flawless(&report);
            assert_eq!(
                (report.assigned_movement, report.options.unwrap().movement),
                (Some(number), movement)
            );
        }
        assert_flawless(&set(&piece, line, &[], Some(number)));
    }
    let slip = set(&piece, "G4 E4 C5 G4 | A4 C#5 F5 D5", &[2, 3], None);
    assert_eq!((slip.assigned_movement, slip.figures.distance), (Some(2), 1));
    let other = set(&piece, &bars(VARIATIONS[1], 3, 4), &[1, 2], Some(1));
    assert_eq!(other.unmet[0].message, "played bars 3-4 of movement 2, instead of bars 1-2 of movement 1");
}

#[test]
fn only_numbers_that_count_afresh_make_a_movement() {
    let found = |line: &str, numbers: &str| {
        let report = grade(&read_score(&numbered(line, numbers)), &played(line));
        report.movements.iter().map(|it| (it.first_bar, it.last_bar, it.written_at)).collect::<Vec<_>>()
    };
    let full = VARIATIONS[..2].join("|");
    for numbers in ["1 2 3 4 3 4 5 6", "1 2 3 3 4 5 6 7", "1 2 3 0 4 5 6 7", "1 2 3 4 5 6 7 0"] {
        assert_eq!(found(&full, numbers), [], "{numbers}");
    }
    let pickups = "G3 | C4 D4 E4 F4 | G4 E4 C5 | B4 | A4 F4 D4 B3 | C4 E4 G4";
    for numbers in ["0 1 2 0 1 2", "0 1 2 X1 1 2"] {
        assert_eq!(found(pickups, numbers), [(0, 2, 0.0), (0, 2, 8.0)], "{numbers}");
        assert_flawless(&set(&read_score(&numbered(pickups, numbers)), "B4 | A4 F4 D4 B3", &[0, 1], Some(2)));
    }
}

#[test]
fn advice_keeps_the_bars_of_each_movement_apart() {
    let line = with_bar(&with_bar(&VARIATIONS.join("|"), 3, "A4 F#4 D4 B3"), 7, "A4 C#5 F#5 D5");
    let report = grade(&read_score(&variations()), &played(&line));
    let advice: Vec<_> =
        report.practise.iter().map(|it| (it.movement, it.bar, it.message.as_str())).collect();
    assert_eq!(advice, [(Some(2), 3, "2 wrong notes"), (Some(1), 3, "1 wrong note")]);
    let page = render::html(&report).unwrap();
    assert!(
        page.contains(&format!(r#"data-position="{}">bar 3 of movement 2<"#, report.bars[6].position))
            && page.contains("bar 3 of movement 1, beat 2")
    );

    let desk = Desk::new();
    desk.put("piece.xml", variations());
    desk.put("class/ada.mid", midi::take(&played(&line)));
    desk.run("batch piece.xml class --out out");
    assert!(desk.text("out/index.html").contains("bar 3 of movement 2 (50.0%), bar 3 of movement 1 (75.0%)"));
}

#[test]
fn inspect_shows_the_movements_and_one_that_is_not_there_is_refused() {
    let desk = Desk::new();
    desk.put("piece.xml", variations());
    assert!(
        desk.run("inspect piece.xml")
            .out
            .contains("--movement\n  1  bars 1 to 4\n  2  bars 1 to 4\n  3  bars")
    );
    assert_eq!(desk.run("inspect piece.xml --format json").json()["bars"], 12);
    let line = |rest: &str| format!("grade piece.xml samples/minuet-take.mid {rest}");
    desk.assert_refused(&line("--movement 4"), &["piece.xml", "no movement 4", "from 1 to 3"]);
    desk.assert_refused(&line("--movement 0"), &["counted from 1"]);
    desk.assert_refused(&line("--movement 2 --bars 9"), &["movement 2 has no bar 9", "from 1 to 4"]);
    desk.assert_refused(
        "grade samples/minuet.mid samples/minuet-take.mid --movement 2",
        &["never start again"],
    );
    assert_eq!(desk.run("grade samples/minuet.mid samples/minuet-take.mid --movement 1").code, 0);
}
