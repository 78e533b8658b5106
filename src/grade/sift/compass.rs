//! Notes that lie beyond the ends of a short keyboard.

use std::ops::RangeInclusive;

use super::trial::Trial;
use crate::base::text::counted;
use crate::base::{Remedy, Warning, WarningCode};
use crate::rules::Op;

/// The keyboards that are sold, shortest first, by their keys and the names of their ends.
const KEYBOARDS: [(RangeInclusive<i32>, &str); 5] = [
    (36..=84, "C2 to C6"),
    (36..=96, "C2 to C7"),
    (33..=96, "A1 to C7"),
    (28..=100, "E1 to E7"),
    (28..=103, "E1 to G7"),
];

/// A player is taken to miss at least this share of the notes, and to miss just those beyond the
/// ends by chance only if that is likelier than this.
const LEAST_MISS_RATE: f64 = 0.05;
const CHANCE: f64 = 0.001;

pub(super) fn settle<'a>(trial: Trial<'a>, take: &str) -> Trial<'a> {
    let (alignment, shift) = (&trial.alignment, trial.alignment.transposition);
    let keys = || trial.played.iter().map(|note| i32::from(note.pitch.number()));
    let ends = [keys().min(), keys().max()].map(Option::unwrap_or_default);
    let mut possible =
        KEYBOARDS.iter().filter(|(keys, _)| ends.iter().all(|end| keys.contains(end))).peekable();
    if possible.peek().is_none() || !alignment.recognised || trial.aligner().options.keep_all {
        return trial;
    }
    let missed =
        alignment.steps.iter().filter(|step| step.op == Op::Deletion).filter_map(|step| step.expected);
    let missed: Vec<i32> =
        missed.map(|note| i32::from(alignment.timeline.notes[note].pitch.number()) + shift).collect();
    let reached = trial.count(Op::Match) as f64;
    let found = possible.filter_map(|(keys, names)| {
        let beyond = missed.iter().filter(|key| !keys.contains(key)).count();
        let within = (missed.len() - beyond) as f64;
        let chance = (within / (within + reached)).max(LEAST_MISS_RATE).powf(beyond as f64);
        (chance < CHANCE).then_some((beyond, keys, names))
    });
    // Of keyboards that explain as much, the longer is the commoner.
    let best = found.max_by_key(|&(beyond, keys, _)| (beyond, *keys == (36..=96), *keys.end()));
    let Some((beyond, keys, names)) = best else { return trial };
    let mut assignment = trial.aligner().assignment.clone();
    assignment.compass = keys.start() - shift..=keys.end() - shift;
    let Some(mut short) = trial.against(assignment, Some(shift)) else { return trial };
    let message = format!(
        "it seems to be from a keyboard of {} keys, {names}, so {} beyond them were not owed",
        keys.clone().count(),
        counted(beyond, "note")
    );
    short
        .warnings
        .push(Warning::with_remedy(WarningCode::ShortKeyboard, message, Remedy::KeepAll).in_file(take));
    short
}
