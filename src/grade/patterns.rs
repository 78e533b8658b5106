//! The same wrong note, again and again.

use std::collections::{BTreeMap, HashMap};

use super::scene::Scene;
use super::{Op, Pattern};
use crate::music::{Key, Spelling};

/// A slip is a habit if it comes so many times, and for this share of the notes of that name.
const HABIT: (usize, f64) = (3, 0.25);

#[derive(Default)]
struct Slips {
    bars: Vec<u32>,
    /// How many of the written notes get their accidental from the key signature.
    signed: usize,
}

pub(super) fn find(scene: &Scene) -> Vec<Pattern> {
    let mut chances: HashMap<Spelling, usize> = HashMap::new();
    let mut slips: BTreeMap<(Spelling, Spelling), Slips> = BTreeMap::new();
    for step in scene
        .alignment
        .steps
        .iter()
        .filter(|step| step.op == Op::Replacement)
    {
        let played = step.played.and_then(|index| {
            scene.played[index]
                .pitch
                .shifted(-scene.alignment.transposition)
        });
        let (Some(expected), Some(played), bar) =
            (scene.expected(step), played, scene.bar(step.visit))
        else {
            continue;
        };
        let slip = slips
            .entry((
                expected.spelling,
                spell_slip(bar.key, expected.spelling, played),
            ))
            .or_default();
        slip.bars.push(bar.number);
        slip.signed += usize::from(bar.key.contains(expected.spelling));
    }
    slips.retain(|_, slip| slip.bars.len() >= HABIT.0);
    if !slips.is_empty() {
        let played = scene
            .alignment
            .steps
            .iter()
            .filter(|step| step.played.is_some())
            .filter_map(|step| scene.expected(step));
        played.for_each(|note| *chances.entry(note.spelling).or_default() += 1);
    }
    let habits = slips.into_iter().filter(|((expected, _), slip)| {
        slip.bars.len() as f64 >= HABIT.1 * chances[expected] as f64
    });
    let mut patterns: Vec<Pattern> = habits.map(|(names, slip)| pattern(names, slip)).collect();
    patterns.sort_by_key(|pattern| std::cmp::Reverse(pattern.count));
    patterns
}

/// An accidental that was forgotten leaves the plain letter, whatever the key would call that note.
fn spell_slip(key: Key, expected: Spelling, played: crate::Pitch) -> Spelling {
    let (usual, plain) = (
        key.spell(played),
        Spelling(expected.0 - 7 * expected.alter()),
    );
    [plain, expected]
        .into_iter()
        .find(|name| (name.0 - usual.0) % 12 == 0)
        .unwrap_or(usual)
}

fn pattern((expected, played): (Spelling, Spelling), Slips { mut bars, signed }: Slips) -> Pattern {
    let count = bars.len();
    let hint = if expected == played {
        "check the octave"
    } else if expected.letter() != played.letter() {
        "check how you read that note"
    } else if 2 * signed > count {
        "check the key signature"
    } else {
        "check the accidentals"
    };
    bars.sort_unstable();
    bars.dedup();
    let what = if expected == played {
        format!("{expected} in the wrong octave")
    } else {
        format!("{played} for {expected}")
    };
    Pattern {
        expected: expected.to_string(),
        played: played.to_string(),
        count,
        bars,
        message: format!("{what} {count} times: {hint}"),
    }
}
