//! The report's list of notes.

use super::scene::{Scene, seconds};
use super::{ExpectedSide, GradedNote, PlayedSide};
use crate::Op;
use crate::align::Step;
use crate::music::Key;

pub(super) fn list(scene: &Scene) -> Vec<GradedNote> {
    scene.alignment.steps.iter().map(|step| graded_note(scene, step)).collect()
}

fn graded_note(scene: &Scene, step: &Step) -> GradedNote {
    let (place, expected) = (scene.place(step.visit, step.position), scene.expected(step));
    GradedNote {
        op: step.op,
        doubtful: scene.is_doubtful(step),
        bar: place.bar,
        pass: place.pass,
        beat: place.beat,
        position: seconds(expected.map_or_else(|| scene.clock(step.visit, step.position), |note| note.time)),
        expected: expected.map(|note| ExpectedSide {
            pitch: note.pitch.number(),
            name: note.pitch.name(note.spelling),
            time: seconds(note.time),
            duration: seconds(note.duration),
            part: note.part + 1,
        }),
        played: step.played.map(|index| {
            let (note, shift) = (&scene.played[index], scene.alignment.transposition);
            let as_written =
                expected.filter(|_| step.op == Op::Match && shift % 12 == 0).map(|note| note.spelling);
            let spelling =
                as_written.unwrap_or_else(|| shifted(scene.bar(step.visit).key, shift).spell(note.pitch));
            PlayedSide {
                pitch: note.pitch.number(),
                name: note.pitch.name(spelling),
                time: seconds(note.time),
                duration: seconds(note.duration),
                velocity: note.velocity,
                cents: None,
                deviation: None,
                curve: Vec::new(),
            }
        }),
    }
}

/// The signature that a player who transposes has in mind.
fn shifted(key: Key, semitones: i32) -> Key {
    if semitones % 12 == 0 {
        key
    } else {
        Key { fifths: ((i32::from(key.fifths) + 7 * semitones + 5).rem_euclid(12) - 5) as i8 }
    }
}
