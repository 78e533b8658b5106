//! Where the piece ends in a take that goes on with something else.

use super::beam::Backpointer;
use super::evidence::is_convincing;
use super::hypothesis::{Jump, Reading};
use super::states::State;
use crate::align::model::WARM_UP_SILENCE;
use crate::align::note_on::NoteOn;

/// Fewer notes than this are something else only after a silence at the very end.
const FEW_NOTES: usize = 6;

/// So many seconds part the last chord from a longer something else.
const BREATH: f64 = 0.5;

/// The chords that may be left unplayed by one who has reached the end.
pub(super) const LAST_CHORDS: u32 = 2;

/// The evidence that the piece was played at all, where it was broken off before its end.
const BROKEN_OFF: f64 = 9.0;

/// Nearly all, as a share.
const MOSTLY: f64 = 0.8;

/// With this share of right notes, a run that begins where one is expected is a poor run and nothing else.
const HALF: f64 = 0.5;

/// How many of the notes belong to the piece. `gains` has each one's evidence that it does.
pub(super) fn notes_of_piece(
    states: &[State],
    note_ons: &[NoteOn],
    backpointers: &[Backpointer],
    gains: &[f32],
) -> usize {
    let total = gains.iter().copied().map(f64::from).sum::<f64>();
    let (mut best, mut least) = (note_ons.len(), f64::INFINITY);
    // Of the notes from `first` on: their evidence, and how many are right and how many lost.
    let (mut tail, mut right, mut lost) = (0.0, 0.0, 0.0);
    for first in (1..note_ons.len()).rev() {
        tail += f64::from(gains[first]);
        right += f64::from(backpointers[first].reading == Reading::Right);
        lost += f64::from(backpointers[first].reading == Reading::Lost);
        let count = note_ons.len() - first;
        let is_piece = right
            >= count as f64 * if backpointers[first].jump == Some(Jump::Restart) { HALF } else { MOSTLY };
        if tail > 0.0 || tail >= least || is_piece || !is_convincing(total - tail, first) {
            continue;
        }
        let silence = (note_ons[first].time - note_ons[first - 1].time).0;
        let (is_silence, is_lost) = (silence > WARM_UP_SILENCE.into(), lost >= MOSTLY * count as f64);
        let is_other = match states[backpointers[first - 1].state as usize].chords_left {
            0 if is_silence => true,
            _ if count < FEW_NOTES => false,
            0 => {
                silence > BREATH && (is_lost || backpointers[first].jump.is_some())
                    || is_lost && backpointers[first].reading == Reading::Lost
            }
            1..=LAST_CHORDS => is_silence,
            _ => is_silence && is_lost && total - tail > BROKEN_OFF,
        };
        if is_other {
            (best, least) = (first, tail);
        }
    }
    best
}
