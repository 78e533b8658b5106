//! What each played note was within its own attempt, whether or not a later attempt replaced it.

use super::assignment::Side;
use super::claims::Claim;
use super::pair::Pairing;

/// One played note, as its own attempt has it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct AttemptNote {
    /// The note of the timeline that it is, or stands in place of.
    pub note: Option<usize>,
    /// It is a wrong or an extra note.
    pub is_mistake: bool,
    /// The chord at or after which it fell.
    pub chord: usize,
    /// The side that the player was playing alone, if any.
    pub side: Option<Side>,
}

impl AttemptNote {
    pub(super) fn of(claim: &Claim) -> Self {
        let is_mistake = matches!(claim.pairing, Pairing::Wrong(_) | Pairing::Extra);
        Self { note: claim.pairing.note(), is_mistake, chord: claim.chord, side: claim.side }
    }
}
