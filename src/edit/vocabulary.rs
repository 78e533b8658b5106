//! Autocorrection: the known words nearest to an unknown one.

use std::collections::BTreeMap;
use std::hash::Hash;

use super::bits;

/// Words, each a sequence of items, with how often a corpus uses them.
///
/// ```
/// use notegrade::edit::Vocabulary;
///
/// let corpus = "dear reader my dear friend is not dead";
/// let vocabulary: Vocabulary<char> = corpus.split(' ').map(str::chars).collect();
/// let found = vocabulary.corrections("deah".chars(), 1);
/// let words: Vec<String> = found.iter().map(|c| c.word.iter().collect()).collect();
/// assert_eq!(words, ["dear", "dead"]);
/// assert_eq!(found[0].probability, 0.25);
/// ```
#[derive(Debug, Clone)]
pub struct Vocabulary<T> {
    counts: BTreeMap<Vec<T>, usize>,
    total: usize,
}

/// A known word that may be what was meant.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Correction<'a, T> {
    /// The known word.
    pub word: &'a [T],
    /// Its unit-cost distance from the word that was looked up.
    pub distance: usize,
    /// Its share of all the words in the corpus.
    pub probability: f64,
}

impl<T: Ord, W: IntoIterator<Item = T>> FromIterator<W> for Vocabulary<T> {
    fn from_iter<I: IntoIterator<Item = W>>(corpus: I) -> Self {
        let mut vocabulary = Self { counts: BTreeMap::new(), total: 0 };
        for word in corpus {
            *vocabulary.counts.entry(word.into_iter().collect()).or_default() += 1;
            vocabulary.total += 1;
        }
        vocabulary
    }
}

impl<T: Ord + Hash> Vocabulary<T> {
    /// The known words within `max_edits` of `word`: nearest first, then likeliest, then in sorted
    /// order. A word that is known gets only itself, at distance 0.
    pub fn corrections(&self, word: impl IntoIterator<Item = T>, max_edits: usize) -> Vec<Correction<'_, T>> {
        let word: Vec<T> = word.into_iter().collect();
        let max_edits = if self.counts.contains_key(&word) { 0 } else { max_edits };
        let mut found: Vec<_> = self
            .counts
            .iter()
            .filter(|(known, _)| known.len().abs_diff(word.len()) <= max_edits)
            .map(|(known, &count)| Correction {
                word: known.as_slice(),
                distance: bits::distance(&word, known),
                probability: count as f64 / self.total as f64,
            })
            .filter(|correction| correction.distance <= max_edits)
            .collect();
        found.sort_by(|a, b| a.distance.cmp(&b.distance).then(b.probability.total_cmp(&a.probability)));
        found
    }
}
