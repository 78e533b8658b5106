//! The written notes that were surely played, which are all that rhythm and touch are judged by.

use super::scene::Scene;
use crate::align::{Attack, Expected, Side};
use crate::music::{PlayedNote, Touch};
use crate::rules::Op;

const MIDDLE_C: u8 = 60;

pub(super) struct Struck<'a> {
    pub note: &'a Expected,
    pub touch: Touch,
    pub played: &'a PlayedNote,
    /// Index into the take's notes.
    pub index: usize,
    pub attempt: Option<usize>,
    /// Where one part holds both hands, the notes below middle C stand for the second.
    pub side: Side,
}

/// In the order of the piece: by chord, then from low to high.
pub(super) fn all<'a>(scene: &Scene<'a>) -> Vec<Struck<'a>> {
    let is_split = scene.has_hands_in_one_part();
    let mut all = Vec::with_capacity(scene.played.len());
    for step in scene.alignment.steps.iter().filter(|step| matches!(step.op, Op::Match | Op::Replacement)) {
        let (Some(expected), Some(index)) = (step.expected, step.played) else { continue };
        let note = &scene.timeline.notes[expected];
        if note.attack != Attack::Floating && !scene.is_doubtful(step) {
            let side = if is_split && note.pitch.number() < MIDDLE_C { Side::Second } else { note.side };
            let touch = scene.reference.notes[note.source].touch;
            all.push(Struck {
                note,
                touch,
                played: &scene.played[index],
                index,
                attempt: step.attempt,
                side,
            });
        }
    }
    all
}

pub(super) fn chords<'s, 'a>(struck: &'s [Struck<'a>]) -> impl Iterator<Item = &'s [Struck<'a>]> {
    struck.chunk_by(|a, b| a.note.chord == b.note.chord)
}
