//! Very short notes that lead to a longer one.

use super::chord::Note;
use super::feel::{Feel, HAIR, off_plain_grid};
use super::tree::{QUARTER, SIXTEENTH, THIRTY_SECOND, Ticks, off_grid};

/// More short notes in a row are a run, and are written out.
const MAX_IN_A_ROW: usize = 4;

/// Notes after a short one among which its sequel is sought.
const REACH: usize = 24;

/// Grace notes and grace chords in order, and the source of the note that they lead to.
pub(super) struct Graces {
    pub main: usize,
    pub notes: Vec<Vec<Note>>,
}

/// Whether it is as short as a grace note, and no plain 32nd or triplet of them.
fn is_short(note: &Note, feel: &Feel) -> bool {
    let length = note.length();
    if feel.is_played {
        return length <= note.moment(0.09, QUARTER / 6);
    }
    let is_on = |step: Ticks| off_grid(note.offset, step) <= HAIR / 3;
    let is_measured = is_on(THIRTY_SECOND) || is_on(QUARTER / 12);
    length <= THIRTY_SECOND + HAIR && (!is_measured || length <= THIRTY_SECOND / 2 + HAIR / 3)
        || length <= note.moment(0.07, THIRTY_SECOND + HAIR) && off_grid(length, QUARTER / 24) > HAIR / 3
}

/// The note nearest in pitch among those that start as the one at `index` ends.
fn sequel(notes: &[Note], index: usize, feel: &Feel) -> Option<usize> {
    let note = &notes[index];
    let slack = if feel.is_played { note.length() * 2 / 3 } else { note.length() / 3 + HAIR / 3 };
    let latest = (note.end + slack).min(note.start + SIXTEENTH * 2 / 3);
    let later = notes.iter().enumerate().skip(index + 1).take(REACH);
    let following = later
        .filter(|(_, next)| next.start > note.start && (note.end - slack..=latest).contains(&next.start));
    let nearest = following.min_by_key(|(_, next)| next.key.abs_diff(note.key));
    nearest.map(|(index, _)| index)
}

/// Takes the grace notes out of `notes`, which are in order. A note that was delayed by its grace
/// notes is put back on its beat.
pub(super) fn take_from(notes: &mut Vec<Note>, feel: &Feel) -> Vec<Graces> {
    // For each short note, the longer one at the end of its row.
    let mut mains: Vec<Option<usize>> = vec![None; notes.len()];
    for index in (0..notes.len()).rev().filter(|&index| !feel.is_drums && is_short(&notes[index], feel)) {
        mains[index] = sequel(notes, index, feel)
            .and_then(|next| if is_short(&notes[next], feel) { mains[next] } else { Some(next) });
    }
    let mut short: Vec<(usize, usize)> =
        mains.iter().enumerate().filter_map(|(index, &main)| Some((main?, index))).collect();
    short.sort_unstable();

    let (mut graces, mut is_grace) = (Vec::new(), vec![false; notes.len()]);
    for row in short.chunk_by(|a, b| a.0 == b.0) {
        let leading: Vec<Note> = row.iter().map(|&(_, index)| notes[index]).collect();
        let chords: Vec<Vec<Note>> = leading.chunk_by(|a, b| a.start == b.start).map(<[_]>::to_vec).collect();
        let (first, main) = (leading[0], &mut notes[row[0].0]);
        let is_ahead = feel.is_played || off_plain_grid(main.offset) <= HAIR;
        let is_on_beat = off_plain_grid(first.offset) <= HAIR && main.length() >= 2 * first.length();
        if chords.len() <= MAX_IN_A_ROW && (is_ahead || is_on_beat) {
            if !is_ahead {
                main.shift(first.start - main.start);
            }
            row.iter().for_each(|&(_, index)| is_grace[index] = true);
            graces.push(Graces { main: main.source, notes: chords });
        }
    }
    let mut is_grace = is_grace.into_iter();
    notes.retain(|_| is_grace.next() == Some(false));
    notes.sort_by_key(|note| note.start);
    graces.sort_by_key(|graces| graces.main);
    graces
}
