//! One note of the page, with all that bears on how it is played.

use super::ornaments::Marks;
use crate::music::notation::Score;
use crate::music::notation::events::{Event, HeadShape, Standing, Tie};
use crate::music::notation::written::Tone;
use crate::music::{NoteId, Pitch, Quarters, Spelling, Times};

/// How a note appears on the page.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Print {
    Normal,
    Cue,
    Ossia,
    /// Not at all, or as a slash, which hides its pitch.
    Hidden,
}

/// A note with a pitch, as it stands in its measure.
#[derive(Clone)]
pub(super) struct Note {
    pub id: NoteId,
    pub pitch: Pitch,
    pub spelling: Spelling,
    pub offset: Quarters,
    pub duration: Quarters,
    /// Counted from 1 in its instrument.
    pub staff: u32,
    pub voice: u16,
    /// For a grace note, how many steps before its main note it comes.
    pub grace: Option<u16>,
    /// It joins the chord of the note before.
    pub in_chord: bool,
    pub print: Print,
    pub times: Times,
    /// Written out from a sign that repeats a bar or a beat.
    pub is_copy: bool,
    pub tie_start: bool,
    pub tie_stop: bool,
    /// The note at that tie's other end, if there is one.
    pub tied_from: Option<NoteId>,
    /// One of its ties holds only at some times through.
    pub tie_varies: bool,
    pub marks: Marks,
}

impl Note {
    /// The head that comes at `rank` in its event, unless it is a drum's.
    pub fn of(score: &Score, event: &Event, rank: usize, first_staff: usize) -> Option<Self> {
        let head = &score.heads[event.heads.start + rank];
        let Tone { pitch, spelling } = head.tone?;
        Some(Self {
            id: head.id,
            pitch,
            spelling,
            offset: Quarters(event.at.offset),
            duration: Quarters(head.duration),
            staff: (head.staff - first_staff + 1) as u32,
            voice: event.voice,
            grace: event.grace,
            in_chord: rank > 0 || event.joins_last,
            print: match (head.shape, head.standing) {
                (HeadShape::None | HeadShape::Slash, _) => Print::Hidden,
                (_, Standing::Main) => Print::Normal,
                (_, Standing::Cue) => Print::Cue,
                (_, Standing::Ossia) => Print::Ossia,
            },
            times: head.times,
            is_copy: head.is_copy,
            tie_start: head.tie_onward.is_some(),
            tie_stop: head.tie_back.is_some(),
            tied_from: if let Some(Tie::To(start)) = head.tie_back {
                Some(score.heads[start].id)
            } else {
                None
            },
            tie_varies: head.tie_varies,
            marks: Marks::of(event.signs.iter().filter(|sign| sign.head == rank)),
        })
    }
}
