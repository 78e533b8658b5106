//! A class's mistakes on one score: each note shaded by how many students missed it.

use std::collections::{BTreeMap, BTreeSet};

use super::finder::Finder;
use super::look::Look;
use super::marked::Marked;
use super::sheet::Sheet;
use super::spot::Spot;
use crate::grade::gradebook::MissedNote;
use crate::music::notation::events::Enclosure;
use crate::render::identify::Identifier;

impl Sheet {
    /// `missed` has each mistake with its student, and `class` is the number who played the piece.
    pub fn shaded<'m>(
        &self,
        missed: impl Iterator<Item = (&'m str, &'m MissedNote)>,
        class: usize,
    ) -> Marked<'_> {
        let (mut marked, finder) = (Marked::plain(self), Finder::new(self));
        let (identifier, mut missed_by) =
            (Identifier::new(&self.reference), BTreeMap::<_, BTreeSet<&str>>::new());
        for (student, note) in missed {
            let found =
                identifier.note(note.id.as_deref(), note.key, note.at).and_then(|note| self.head_of[note]);
            for head in found.into_iter().flat_map(|head| finder.in_unison(head).chain([head])) {
                missed_by.entry(head).or_default().insert(student);
            }
        }
        let mut worst = BTreeMap::new();
        for (head, students) in missed_by.into_iter().map(|(head, students)| (head, students.len())) {
            let look = match 100 * students / class.max(1) {
                ..10 => Look::Few,
                10..25 => Look::Some,
                25..50 => Look::Many,
                50.. => Look::Most,
            };
            marked.paint(head, look, Some(Enclosure::Ring(look.ink())));
            if let Some(at) = marked.moment_of(head).filter(|_| students > 1 && look > Look::Few) {
                let spot = Spot { at, staff: marked.score.heads[head].staff, head };
                let count = worst.entry((at.rank(), spot.staff)).or_insert((spot, look, 0));
                *count = (spot, look.max(count.1), students.max(count.2));
            }
        }
        for (spot, look, students) in worst.into_values() {
            marked.add_label(spot, look, format!("{students}/{class}"));
        }
        marked
    }
}
