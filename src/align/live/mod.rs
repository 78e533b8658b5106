//! Following a player while they play.
//!
//! The follower and the pairer are run on the last few dozen notes, from a place that an earlier
//! run settled. So the work for a note is the same after an hour as after a minute.

mod doubt;
mod marks;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::assignment::Side;
use super::follow::{Follower, Path, Reading};
use super::note_on::NoteOn;
use super::timeline::Timeline;
use super::transpose::follow_in_best_key;
use crate::music::PlayedNote;
use marks::{Mark, Paired};

/// So many of the latest notes may still be read in another way. A jump proves itself within them.
const OPEN_NOTES: usize = 48;

/// Another key is looked for in so many notes or more, if under this share of them are right.
const KEY_SEARCH_NOTES: usize = 8;
const KEY_SEARCH_SHARE: f64 = 0.6;

/// A piece made ready to follow any number of players.
pub(crate) struct Live {
    pub(super) timeline: Arc<Timeline>,
    pub(super) follower: Follower,
}

/// Where the player was at the first of some notes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Anchor {
    /// `None` at the start of a take.
    chord: Option<usize>,
    /// Whether the second side was being played alone, or the first, or neither.
    second_alone: Option<bool>,
    /// Semitones above the piece.
    shift: i8,
}

/// What is known after some notes.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(crate) struct Sighting {
    /// Where the player is, as written. `None` if that cannot be told.
    at: Option<f64>,
    /// In the order of playing.
    marks: Vec<Mark>,
    /// So many of the first notes are done with. The next call starts after them, with `anchor`.
    settled: usize,
    anchor: Anchor,
}

impl Live {
    /// `played` is in order of time and not empty, and starts at `anchor`.
    pub fn follow(&self, played: &[PlayedNote], anchor: Anchor) -> Sighting {
        let (note_ons, path, shift) = self.path(played, anchor);
        let paired = Paired::new(&self.timeline, &note_ons, &path);
        let mut marks = paired.marks();
        doubt::hold_back(&mut marks, &paired);
        let (settled, anchor) = settle(&path, Anchor { shift, ..anchor });
        Sighting { at: paired.place(), marks, settled, anchor }
    }

    /// The notes in the written key, the way that they take, and the shift that was undone.
    fn path(&self, played: &[PlayedNote], anchor: Anchor) -> (Vec<NoteOn>, Path, i8) {
        let as_played = NoteOn::all(played);
        let side = anchor.second_alone.map(|is_second| if is_second { Side::Second } else { Side::First });
        let follow = |shift: i8| {
            let note_ons: Vec<NoteOn> =
                as_played.iter().map(|note_on| note_on.lowered(shift.into())).collect();
            let path = self.follower.follow_so_far(&note_ons, anchor.chord.map(|chord| (chord, side)));
            (note_ons, path, shift)
        };
        let plain = follow(anchor.shift);
        if played.len() < KEY_SEARCH_NOTES || plain.1.share_right() >= KEY_SEARCH_SHARE {
            return plain;
        }
        let (shift, path) = follow_in_best_key(&self.follower, &as_played, None);
        let other = i8::try_from(shift).ok().filter(|&shift| shift != anchor.shift && path.is_convincing());
        other.map_or(plain, follow)
    }
}

/// How many notes can be let go, and where the player was at the next.
fn settle(path: &Path, anchor: Anchor) -> (usize, Anchor) {
    let placings = &path.placings;
    let old = placings.len().saturating_sub(OPEN_NOTES);
    if old < OPEN_NOTES / 2 {
        return (0, anchor);
    }
    let is_clean_step = |&note: &usize| {
        let (before, placing) = (&placings[note - 1], &placings[note]);
        before.reading == Reading::Right && placing.reading == Reading::Right && before.chord < placing.chord
    };
    // Without a clean step from one chord to the next, wait for one, but not for ever.
    let clean = (1..=old).rev().find(is_clean_step);
    let Some(note) = clean.or((old >= OPEN_NOTES).then_some(old)) else { return (0, anchor) };
    let second_alone = placings[note].side.map(|side| side == Side::Second);
    (note, Anchor { chord: Some(placings[note].chord), second_alone, ..anchor })
}
