//! What a score asks to be played: its page made a [`Reference`].
//!
//! The passes, in order: `measure` takes each instrument's pitched notes, `crossing` and `ossias` give
//! them to the right staves, `directions` reads the words and signs, `split` cuts bars at signs inside
//! them, `touch` says how each note is played, `unfold` finds the way through the repeats, and
//! `assemble` has `ties` join the notes and puts it all together.

mod accompaniment;
mod assemble;
mod crossing;
mod directions;
mod jumps;
mod markings;
mod measure;
mod note;
mod ornaments;
mod ossias;
mod sections;
mod signs;
mod split;
mod ties;
mod touch;
mod unfold;

use crate::base::{Error, ErrorKind};
use crate::music::Reference;
use crate::music::notation::Score;

pub(crate) fn reference(score: &Score) -> Result<Reference, Error> {
    if score.heads.iter().all(|head| head.tone.is_none()) {
        let next_step = "export the score with the part that is to be played";
        return Err(Error::new(ErrorKind::NoNotes, "the score has no notes with a pitch", next_step));
    }
    let mut instruments = measure::instruments(score);
    instruments.iter_mut().for_each(crossing::return_to_their_hands);
    ossias::move_to_their_staves(&mut instruments);
    assemble::reference(score, &mut instruments)
}
