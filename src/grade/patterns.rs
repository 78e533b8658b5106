//! The same wrong note, again and again.

use std::collections::BTreeMap;

use super::report::Pattern;
use super::scene::Scene;
use crate::align::Expected;
use crate::music::{BarNumber, Key, Pitch, Spelling};
use crate::rules::Op;

/// A slip is a habit if it comes so many times, and at this share of its chances.
const HABIT_TIMES: usize = 3;
const HABIT_SHARE: f64 = 0.25;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Slip {
    /// The second name for the first.
    Note(Spelling, Spelling),
    /// The right note in another octave, whatever its name.
    Octave { too_high: bool },
}

#[derive(Default)]
struct Times {
    bars: Vec<BarNumber>,
    /// How often the written note had its accidental from the key signature.
    signed: usize,
}

pub(super) fn find(scene: &Scene) -> Vec<Pattern> {
    let mut slips: BTreeMap<Slip, Times> = BTreeMap::new();
    for step in scene.alignment.steps.iter().filter(|step| step.op == Op::Replacement) {
        let played =
            step.played.and_then(|index| scene.played[index].pitch.shifted(-scene.alignment.transposition));
        if let Some((expected, played)) = scene.expected(step).zip(played) {
            let bar = scene.bar(step.visit);
            let written =
                Expected { pitch: scene.assignment.written_key(expected.pitch, expected.side), ..*expected };
            let times = slips.entry(Slip::of(bar.key, &written, played)).or_default();
            times.bars.push(scene.number(step.visit));
            times.signed += usize::from(bar.key.contains(expected.spelling));
        }
    }
    let chances = |slip: &Slip| {
        let played = scene
            .alignment
            .steps
            .iter()
            .filter(|step| step.played.is_some())
            .filter_map(|step| scene.expected(step));
        match *slip {
            Slip::Note(name, _) => played.filter(|note| note.spelling == name).count(),
            // A misplaced hand takes a passage with it, which may be a small share of the piece.
            Slip::Octave { .. } => played.count() / 8,
        }
    };
    slips.retain(|slip, times| {
        times.bars.len() >= HABIT_TIMES && times.bars.len() as f64 >= HABIT_SHARE * chances(slip) as f64
    });
    let mut patterns: Vec<Pattern> = slips.into_iter().map(|(slip, times)| slip.pattern(times)).collect();
    patterns.sort_by_key(|pattern| std::cmp::Reverse(pattern.count));
    patterns
}

impl Slip {
    fn of(key: Key, expected: &Expected, played: Pitch) -> Self {
        if played.number() % 12 == expected.pitch.number() % 12 {
            return Self::Octave { too_high: played > expected.pitch };
        }
        // A forgotten accidental leaves the plain letter, whatever the key would call that note.
        let (usual, plain) =
            (key.spell(played), Spelling(expected.spelling.0 - 7 * expected.spelling.alter()));
        Self::Note(expected.spelling, if (plain.0 - usual.0) % 12 == 0 { plain } else { usual })
    }

    fn pattern(self, Times { bars, signed }: Times) -> Pattern {
        let count = bars.len();
        let (names, what, hint) = match self {
            Self::Octave { too_high } => (
                None,
                format!("an octave too {}", if too_high { "high" } else { "low" }),
                "where the hand sits",
            ),
            Self::Note(expected, played) => {
                let hint = match expected.letter() == played.letter() {
                    true if 2 * signed > count => "the key signature",
                    true => "the accidentals",
                    false => "how you read that note",
                };
                (Some((expected.to_string(), played.to_string())), format!("{played} for {expected}"), hint)
            }
        };
        let (bars, movements) = BarNumber::parted(bars);
        let (expected, played) = names.unzip();
        Pattern {
            expected,
            played,
            count,
            bars,
            movements,
            message: format!("{what} {count} times: check {hint}"),
        }
    }
}
