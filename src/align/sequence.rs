//! The plain algorithm: unit-cost edit distance on pitches in onset order, ties low to high.

use super::note_on::NoteOn;
use super::step::Step;
use super::timeline::Timeline;
use crate::edit;
use crate::music::Role;
use crate::rules::Op;

/// Of the steps that `followed` the player, only those outside the assignment are kept.
pub(super) fn script(timeline: &Timeline, note_ons: &[NoteOn], followed: &[Step]) -> Vec<Step> {
    let notes = &timeline.notes;
    let mut written: Vec<usize> =
        (0..notes.len()).filter(|&index| notes[index].assigned && notes[index].role != Role::Cue).collect();
    written.sort_by(|&a, &b| {
        notes[a].time.0.total_cmp(&notes[b].time.0).then(notes[a].pitch.cmp(&notes[b].pitch))
    });
    let mut played: Vec<usize> =
        followed.iter().filter(|step| step.op != Op::Unassigned).filter_map(|step| step.played).collect();
    played.sort_unstable();

    let written_keys: Vec<_> = written.iter().map(|&index| Some(notes[index].pitch)).collect();
    let played_keys: Vec<_> = played.iter().map(|&index| note_ons[index].key).collect();
    let mut latest = written[0];
    let edits = edit::align(&written_keys, &played_keys).edits.into_iter().map(|edit| {
        let (expected, played) =
            (edit.source().map(|index| written[index]), edit.target().map(|index| played[index]));
        latest = expected.unwrap_or(latest);
        Step {
            op: Op::of(edit),
            expected,
            played,
            position: notes[latest].position,
            visit: notes[latest].visit,
            attempt: None,
        }
    });
    edits
        .chain(
            followed
                .iter()
                .filter(|step| step.op == Op::Unassigned)
                .map(|&step| Step { attempt: None, ..step }),
        )
        .collect()
}
