//! What tells each note of a piece from every other, from its file to a report and back to its score.

use std::fmt::Write;
use std::ops::Range;

use foldhash::{HashSet, HashSetExt};

/// A note's number in its piece, from 0. The file's own notes come first, in the file's order, so their
/// numbers do not depend on what is made of them. Those written out from repeat signs follow.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct NoteId(pub u32);

/// The ids of a piece as people and other programs see them: the file's own, or else `n1`, `n2` and so on.
#[derive(Debug, Clone, Default)]
pub(crate) struct NoteIds {
    /// In order, each with its bytes in `texts`.
    given: Vec<(NoteId, Range<usize>)>,
    texts: String,
    /// How many more times ours have their `n`, to be unlike any that is given.
    extra_letters: usize,
}

/// Whether an id can stand as it is in a match file, in XML and in a page.
pub(crate) fn is_plain_id(id: &str) -> bool {
    const MAX_BYTES: usize = 100;
    (1..=MAX_BYTES).contains(&id.len())
        && id.chars().all(|c| c.is_alphanumeric() || matches!(c, '-' | '_' | '.' | ':'))
}

impl NoteIds {
    /// `given` are the file's own, in order. One that is not plain, or is used again, is passed over.
    pub fn new(given: &[(NoteId, &str)]) -> Self {
        let (mut ids, mut seen) = (Self::default(), HashSet::with_capacity(given.len()));
        for &(note, id) in given.iter().filter(|(_, id)| is_plain_id(id) && seen.insert(*id)) {
            ids.given.push((note, ids.texts.len()..ids.texts.len() + id.len()));
            ids.texts.push_str(id);
            let number = id.trim_start_matches('n');
            if number.starts_with(|c: char| c.is_ascii_digit()) {
                ids.extra_letters = ids.extra_letters.max(id.len() - number.len());
            }
        }
        ids
    }

    pub fn text(&self, note: NoteId) -> String {
        if let Ok(index) = self.given.binary_search_by_key(&note, |given| given.0) {
            return self.texts[self.given[index].1.clone()].to_owned();
        }
        // A report has one of these for every note, so it is made in one piece.
        let mut text = String::with_capacity(8);
        (0..=self.extra_letters).for_each(|_| text.push('n'));
        let _ = write!(text, "{}", note.0 + 1);
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(given: &[(u32, &str)]) -> String {
        let ids = NoteIds::new(&Vec::from_iter(given.iter().map(|&(note, id)| (NoteId(note), id))));
        (0..4).map(|note| ids.text(NoteId(note))).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ids_are_the_files_own_where_those_will_do_and_never_alike() {
        assert_eq!(texts(&[]), "n1 n2 n3 n4");
        assert_eq!(texts(&[(0, "first"), (2, "note-3")]), "first n2 note-3 n4");
        assert_eq!(texts(&[(0, "n2"), (3, "nn3")]), "n2 nnn2 nnn3 nn3");
        assert_eq!(texts(&[(0, "a"), (1, "a"), (2, "b,c)"), (3, "")]), "a n2 n3 n4");
    }
}
