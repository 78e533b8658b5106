//! What is played before the piece and parted from it by a silence: a warm-up or a false start.

use super::beam::{Beam, Footprint};
use super::course::Stop;
use super::guess::{Guess, Heard, Reading};
use crate::align::model::{GET_LOST, WARM_UP_SILENCE};
use crate::align::strike::Strike;

/// After such a silence, lets the `first` guesses begin afresh, if `lost` has never been in the piece.
#[inline]
pub(super) fn offer_start(first: &[Guess], lost: &Guess, (stops, heard): (&[Stop], &Heard), beam: &mut Beam) {
    if heard.silence > WARM_UP_SILENCE && stops[lost.stop].is_border {
        // Everybody warms up, so nothing is owed for getting lost.
        let afresh = |guess: &Guess| guess.after(lost, lost.cost - GET_LOST / 2.0);
        first.iter().for_each(|guess| afresh(guess).extend(stops, heard, beam));
    }
}

/// How many notes come before the last such silence ahead of the first right note.
pub(super) fn notes(strikes: &[Strike], prints: &[Footprint]) -> usize {
    let first = prints.iter().position(|print| print.reading == Reading::Right).unwrap_or(0);
    let is_silence = |pair: &[Strike]| (pair[1].time - pair[0].time).0 > WARM_UP_SILENCE.into();
    strikes[..=first].windows(2).rposition(is_silence).map_or(0, |last| last + 1)
}
