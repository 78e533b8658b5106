//! Finding that a whole take is in another octave or key.

use super::follow::{Follower, Path};
use super::model::{EVIDENCE_KEY, EVIDENCE_OCTAVE};
use super::note_on::NoteOn;

/// The furthest shift that is tried, in semitones: a keyboard's octave buttons and a change of key.
const MAX_SHIFT: i32 = 48;

/// With this share of right notes as written, no other key is tried.
const SETTLED: f64 = 0.9;

/// Patterns of the take that are looked up in each key.
const SAMPLES: usize = 6;

/// The best-fitting shifts are followed through the whole take, up to this many.
const CANDIDATES: usize = 3;

/// What a shift must save to be believed, and how much more for each note.
const LEAST_SAVING: f64 = 5.0;
const SAVING_PER_NOTE: f64 = 0.3;

/// The shift, `fixed` or found, and the path through the piece with it undone.
pub(super) fn follow_in_best_key(
    follower: &Follower,
    note_ons: &[NoteOn],
    fixed: Option<i32>,
) -> (i32, Path) {
    let follow = |shift: i32| {
        (shift, follower.follow(&note_ons.iter().map(|note_on| note_on.lowered(shift)).collect::<Vec<_>>()))
    };
    let plain = follow(fixed.unwrap_or(0));
    if fixed.is_some() || plain.1.share_right() >= SETTLED {
        return plain;
    }
    let plain_fit = follower.fit(note_ons, SAMPLES, 0);
    let fits = (-MAX_SHIFT..=MAX_SHIFT)
        .filter(|&shift| shift != 0)
        .map(|shift| (follower.fit(note_ons, SAMPLES, shift), shift));
    let mut fits: Vec<_> = fits.filter(|&(fit, _)| fit >= plain_fit.max(1)).collect();
    fits.sort_by_key(|&(fit, shift)| (std::cmp::Reverse(fit), shift % 12 != 0, shift.abs()));

    let to_beat = plain.1.cost - LEAST_SAVING - SAVING_PER_NOTE * note_ons.len() as f64;
    let shifted = fits.iter().take(CANDIDATES).map(|&(_, shift)| follow(shift));
    let needed = |shift: i32| f64::from(if shift % 12 == 0 { EVIDENCE_OCTAVE } else { EVIDENCE_KEY });
    let believed = shifted.filter(|(shift, path)| path.cost < to_beat && path.evidence > needed(*shift));
    believed.min_by(|a, b| a.1.cost.total_cmp(&b.1.cost)).unwrap_or(plain)
}
