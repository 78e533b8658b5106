//! A class's mistakes on one score: each note shaded by how many students missed it.

use std::collections::BTreeMap;

use super::finder::Finder;
use super::look::Look;
use super::marked::Marked;
use super::sheet::Sheet;
use super::spot::Spot;
use crate::music::notation::events::Surround;

/// How one written note went in a class.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct TroubledNote {
    /// In quarters from the start of the piece as written.
    pub at: f64,
    pub key: u8,
    /// The students who played it wrong or missed it.
    pub students: usize,
}

impl Sheet {
    /// `class` is the number of students who played the piece.
    pub fn shaded(&self, notes: &[TroubledNote], class: usize) -> Marked<'_> {
        let (mut marked, finder) = (Marked::plain(self), Finder::new(self));
        let mut worst = BTreeMap::new();
        for note in notes {
            let look = match 100 * note.students / class.max(1) {
                ..10 => Look::Few,
                10..25 => Look::Some,
                25..50 => Look::Many,
                50.. => Look::Most,
            };
            let heads = finder
                .at(note.key, note.at)
                .pop()
                .or_else(|| Some(vec![finder.near(note.key, note.at, 4.0, |_| true)?]));
            for head in heads.unwrap_or_default() {
                marked.paint(head, look, Some(Surround::Ring(look.ink())));
                if let Some(at) = marked.moment_of(head).filter(|_| note.students > 1 && look > Look::Few) {
                    let spot = Spot { at, staff: marked.score.heads[head].staff, head };
                    let count = worst.entry((at.rank(), spot.staff)).or_insert((spot, look, 0));
                    *count = (spot, look.max(count.1), note.students.max(count.2));
                }
            }
        }
        for (spot, look, students) in worst.into_values() {
            marked.add_label(spot, look, format!("{students}/{class}"));
        }
        marked
    }
}
