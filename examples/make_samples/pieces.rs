//! The sample pieces, both long out of copyright, and their synthetic takes. The tests use this too.

use super::midi::{self, Piece};
use super::musicxml;
use super::tune::{Note, perform, then};

/// From Beethoven's Ninth Symphony (1824).
pub const ODE: &str = "E4 E4 F4 G4 | G4 F4 E4 D4 | C4 C4 D4 E4 | E4:1.5 D4:0.5 D4:2 \
                       | E4 E4 F4 G4 | G4 F4 E4 D4 | C4 C4 D4 E4 | D4:1.5 C4:0.5 C4:2";

/// The first half of Christian Petzold's Minuet in G (about 1725).
pub const RIGHT: &str = "D5 G4:0.5 A4:0.5 B4:0.5 C5:0.5 | D5 G4 G4 | E5 C5:0.5 D5:0.5 E5:0.5 F#5:0.5 | G5 G4 G4 \
    | C5 D5:0.5 C5:0.5 B4:0.5 A4:0.5 | B4 C5:0.5 B4:0.5 A4:0.5 G4:0.5 | F#4 G4:0.5 A4:0.5 B4:0.5 G4:0.5 | A4:3 \
    | D5 G4:0.5 A4:0.5 B4:0.5 C5:0.5 | D5 G4 G4 | E5 C5:0.5 D5:0.5 E5:0.5 F#5:0.5 | G5 G4 G4 \
    | C5 D5:0.5 C5:0.5 B4:0.5 A4:0.5 | B4 C5:0.5 B4:0.5 A4:0.5 G4:0.5 | A4 B4:0.5 A4:0.5 G4:0.5 F#4:0.5 | G4:3";
pub const LEFT: &str = "G3+B3+D4:2 A3 | B3:3 | C4:3 | B3:3 | A3:3 | G3:3 | D4 B3 G3 | D4 D3:0.5 C4:0.5 B3:0.5 A3:0.5 \
    | B3:2 A3 | G3 B3 G3 | C4:3 | B3 C4:0.5 B3:0.5 A3:0.5 G3:0.5 | A3:2 F#3 | G3:2 B3 | C4 D4 D3 | G3:2 G2";

pub const ODE_TO_JOY: Piece =
    Piece { title: "Ode to Joy", beats: 4, sharps: 0, tempo: 120, lines: &[("Melody", ODE)] };
pub const MINUET: Piece = Piece {
    title: "Minuet in G",
    beats: 3,
    sharps: 1,
    tempo: 120,
    lines: &[("Right hand", RIGHT), ("Left hand", LEFT)],
};

/// Bars `first` to `last` of a line, counted from 1.
pub fn bars(line: &str, first: usize, last: usize) -> String {
    line.split('|').take(last).skip(first - 1).collect::<Vec<_>>().join("|")
}

/// The line with one bar played differently.
pub fn with_bar(line: &str, number: usize, bar: &str) -> String {
    line.split('|')
        .zip(1..)
        .map(|(old, at)| if at == number { bar } else { old })
        .collect::<Vec<_>>()
        .join("|")
}

/// Both hands of these bars of the minuet.
pub fn minuet(first: usize, last: usize, seed: u64) -> Vec<Note> {
    perform(&[&bars(RIGHT, first, last), &bars(LEFT, first, last)], 104.0, seed)
}

/// A wrong note in bar 2, a missed one in bar 5 and an extra one in bar 7.
fn ode_take() -> Vec<Note> {
    let line = with_bar(&with_bar(ODE, 2, "G4 F#4 E4 D4"), 5, "E4 E4 r G4");
    perform(&[&with_bar(&line, 7, "C4 C4:0.5 B3:0.5 D4 E4")], 108.0, 1)
}

/// F for F# three times, a missed bass note in bar 6, an extra note in bar 14, a restart from bar 7
/// back to bar 5, and a hesitation before bar 13.
pub fn minuet_take(seed: u64) -> Vec<Note> {
    let right = with_bar(&RIGHT.replacen("F#", "F", 3), 14, "B4 C5+D5:0.5 B4:0.5 A4:0.5 G4:0.5");
    let left = with_bar(LEFT, 6, "r:3");
    let play = |first, last| {
        perform(&[&bars(&right, first, last), &bars(&left, first, last)], 96.0, seed + first as u64)
    };
    then(then(play(1, 7), 1.2, &play(5, 12)), 1.8, &play(13, 16))
}

/// Every sample, by its path under `samples`.
pub fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let slips =
        with_bar(&with_bar(RIGHT, 7, "F4 G4:0.5 A4:0.5 C5:0.5 G4:0.5"), 15, "A4 B4:0.5 A4:0.5 G4:0.5 F4:0.5");
    let with_slips = perform(&[&slips, &with_bar(LEFT, 8, "D4 D3:0.5 r:0.5 B3:0.5 A3:0.5")], 88.0, 12);
    let disguised =
        with_slips.iter().map(|&note| Note { key: note.key + 2, start: 2.0 + note.start * 0.9, ..note });
    vec![
        ("ode-to-joy.mid", midi::piece(&ODE_TO_JOY)),
        ("ode-to-joy-take.mid", midi::take(&ode_take())),
        ("minuet.mid", midi::piece(&MINUET)),
        ("minuet.musicxml", musicxml::piece(&MINUET).into_bytes()),
        ("minuet-take.mid", midi::take(&minuet_take(2))),
        ("class/student-1.mid", midi::take(&minuet(1, 16, 11))),
        ("class/student-2.mid", midi::take(&with_slips)),
        ("class/student-3.mid", midi::take(&minuet_take(20))),
        ("class/student-4.mid", midi::take(&minuet(1, 8, 14))),
        ("class/student-5.mid", midi::take(&perform(&[&slips], 112.0, 15))),
        ("class/student-6.mid", midi::take(&disguised.collect::<Vec<_>>())),
    ]
}
