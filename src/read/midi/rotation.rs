//! Instruments that give each note a channel of its own, as MPE does, so that it can bend alone.

use crate::music::{LooseNote, Part};

/// No ensemble or keyboard spreads one sound over so many channels in any other way.
const MIN_CHANNELS: usize = 8;

/// The share of the notes that must keep the pattern.
const NEARLY_ALL: f64 = 0.9;

/// Makes one part of those that take the notes in turn, in which channel 10 is no drum.
pub(super) fn join(parts: &mut Vec<Part>, notes: &mut [(LooseNote, u8)]) {
    let is_alike = |a: &Part, b: &Part| a.track == b.track && a.program == b.program;
    let mut runs = parts
        .chunk_by(is_alike)
        .scan(0, |start, run| Some(std::mem::replace(start, *start + run.len())..*start));
    let Some(run) = runs.find(|run| run.len() >= MIN_CHANNELS) else { return };
    let own: Vec<&LooseNote> =
        notes.iter().map(|note| &note.0).filter(|note| run.contains(&note.part)).collect();
    let mut ends = vec![0.0; parts.len()];
    let is_alone = |note: &&&LooseNote| {
        std::mem::replace(&mut ends[note.part], (note.onset + note.duration).0) <= note.onset.0 + 1e-6
    };
    let alone = own.iter().filter(is_alone).count();
    // Parts of an ensemble come in no fixed order, and some are far busier than others.
    let turns = own
        .windows(MIN_CHANNELS / 2)
        .filter(|few| few[1..].iter().all(|later| later.part != few[0].part))
        .count();
    let counts = || parts[run.clone()].iter().map(|part| part.notes);
    let is_even = counts().max() <= counts().min().map(|least| 2 * least + 2);
    if !is_even || (alone.min(turns + MIN_CHANNELS / 2) as f64) < NEARLY_ALL * own.len() as f64 {
        return;
    }
    let (count, first) = (own.len(), &parts[run.start]);
    let name = first.group.clone().unwrap_or_else(|| format!("Track {}", first.track.unwrap_or(1)));
    let joined = Part { name, notes: count, percussion: false, may_be_drums: false, ..first.clone() };
    parts.splice(run.clone(), [joined]);
    for (note, _) in notes.iter_mut().filter(|note| note.0.part > run.start) {
        note.part = note.part.saturating_sub(run.len() - 1).max(run.start);
    }
}
