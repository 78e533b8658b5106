//! A syllable of the lyrics, and the room that it takes.

use super::shapes::{Anchor, Face, Rect, Shape, point};
use super::text;
use crate::music::notation::events::{Continuation, Syllable};

const SIZE: f64 = 1.9;
pub(super) const LEADING: f64 = 2.45;
pub(super) const HYPHEN: f64 = 0.6;

/// A syllable is centred under its note, but one that is held starts there.
pub(super) fn words(syllable: &Syllable, centre: f64) -> Shape {
    let (x, anchor) = if syllable.continuation == Continuation::Extender {
        (centre - 0.7, Anchor::Start)
    } else {
        (centre, Anchor::Middle)
    };
    text::words(&syllable.text, Face::Roman, SIZE, point(x, LEADING * syllable.verse as f64), anchor)
}

/// The room that a syllable needs under a head whose middle is at `centre`.
pub(super) fn room(syllable: &Syllable, centre: f64) -> Rect {
    let (area, y) = (words(syllable, centre).bounds(), LEADING * syllable.verse as f64);
    Rect::new(
        area.left - 0.1,
        y,
        area.right + if syllable.continuation == Continuation::Hyphen { HYPHEN } else { 0.15 },
        y + 1.0,
    )
}
