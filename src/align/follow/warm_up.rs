//! What is played before the piece and parted from it by a silence: a warm-up or a false start.

use super::beam::{Backpointer, Beam};
use super::hypothesis::{Hypothesis, Reading};
use super::observation::Observation;
use super::states::State;
use crate::align::model::{GET_LOST, WARM_UP_SILENCE};
use crate::align::note_on::NoteOn;

/// After such a silence, lets the `first` hypotheses begin afresh, if `lost` has never been in the piece.
#[inline]
pub(super) fn offer_start(
    first: &[Hypothesis],
    lost: &Hypothesis,
    (states, observation): (&[State], &Observation),
    beam: &mut Beam,
) {
    if observation.silence > WARM_UP_SILENCE && states[lost.state].is_border {
        // Everybody warms up, so nothing is owed for getting lost.
        let afresh = |hypothesis: &Hypothesis| hypothesis.after(lost, lost.cost - GET_LOST / 2.0);
        first.iter().for_each(|hypothesis| afresh(hypothesis).extend(states, observation, beam));
    }
}

/// How many notes come before the last such silence ahead of the first right note.
pub(super) fn notes(note_ons: &[NoteOn], backpointers: &[Backpointer]) -> usize {
    let first =
        backpointers.iter().position(|backpointer| backpointer.reading == Reading::Right).unwrap_or(0);
    let is_silence = |pair: &[NoteOn]| (pair[1].time - pair[0].time).0 > WARM_UP_SILENCE.into();
    note_ons[..=first].windows(2).rposition(is_silence).map_or(0, |last| last + 1)
}
