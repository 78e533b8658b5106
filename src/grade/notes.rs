//! The report's list of notes.

use super::report::{ExpectedSide, GradedNote, PlayedSide};
use super::scene::{Scene, seconds};
use crate::align::{Expected, Step};
use crate::music::Key;
use crate::rules::Op;

/// `soft_misses` are the steps that were missed in quiet playing.
pub(super) fn list(scene: &Scene, soft_misses: &[usize]) -> Vec<GradedNote> {
    let mut notes: Vec<GradedNote> =
        scene.alignment.steps.iter().map(|step| graded_note(scene, step)).collect();
    soft_misses.iter().for_each(|&step| notes[step].too_soft = true);
    notes
}

fn graded_note(scene: &Scene, step: &Step) -> GradedNote {
    let (place, expected) = (scene.place(step.visit, step.position), scene.expected(step));
    GradedNote {
        op: step.op,
        doubtful: scene.is_doubtful(step),
        too_soft: false,
        bar: place.bar,
        movement: place.movement,
        pass: place.pass,
        beat: place.beat,
        position: seconds(expected.map_or_else(|| scene.clock(step.visit, step.position), |note| note.time)),
        written_at: scene.written_at(step.visit, step.position),
        expected: expected.map(|note| expected_side(scene, note)),
        played: step.played.map(|index| {
            let (note, shift) = (&scene.played[index], scene.alignment.transposition);
            let (key, as_written) = (
                scene.bar(step.visit).key,
                expected.filter(|_| step.op == Op::Match).map(|note| note.spelling),
            );
            let spelling = as_written
                .filter(|_| shift % 12 == 0)
                .unwrap_or_else(|| shifted(key, shift).spell(note.pitch));
            let lowered = note.pitch.shifted(-shift).filter(|_| shift != 0);
            PlayedSide {
                pitch: note.pitch.number(),
                name: note.pitch.name(spelling),
                name_in_written_key: lowered
                    .map(|pitch| pitch.name(as_written.unwrap_or_else(|| key.spell(pitch)))),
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

fn expected_side(scene: &Scene, note: &Expected) -> ExpectedSide {
    let pitch = scene.assignment.written_key(note.pitch, note.side);
    // A MIDI file has one time for each note, whatever was left out before it.
    let shift = scene.timeline.visits[note.visit].shift.1;
    ExpectedSide {
        id: Some(scene.reference.ids.text(scene.reference.notes[note.source].id)),
        pitch: pitch.number(),
        name: pitch.name(note.spelling),
        time: seconds(if scene.reference.form.is_written_out() { note.time - shift } else { note.time }),
        duration: seconds(note.duration),
        part: note.part + 1,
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
