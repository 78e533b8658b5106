//! Where in the piece the next few played notes could be.
//!
//! This is Wu and Manber's approximate shift-and (1992), run backwards over the pattern, with a bit
//! for each state. It tries every place at once, 64 to a word.

use std::ops::Range;

use super::states::StateSpace;
use crate::align::note_on::NoteOn;

/// Notes in a pattern: enough to be rare in a piece, and fewer than most attempts have.
pub(super) const PATTERN: usize = 12;

/// A pattern may hold one wrong or extra note fewer than this.
pub(super) const LEVELS: usize = 3;

/// Notes further apart than this many seconds are seldom of one chord.
const APART: f64 = 0.09;

pub(super) struct Finder {
    words: usize,
    /// For each key, the states that have it.
    states_with: Vec<u64>,
}

/// The states from which a pattern can be played.
#[derive(Default)]
pub(super) struct Places {
    first_word: usize,
    /// For each word of states, a set for each number of errors.
    sets: Vec<[u64; LEVELS]>,
}

impl Finder {
    pub fn new(space: &StateSpace) -> Self {
        let words = space.states.len().div_ceil(64);
        let mut states_with = vec![0; 128 * words];
        for (index, state) in space.states.iter().enumerate() {
            for key in state.keys.iter() {
                states_with[usize::from(key.number()) * words + index / 64] |= 1 << (index % 64);
            }
        }
        Self { words, states_with }
    }

    /// Searches these states, and the few more that share their words.
    pub fn search(&self, pattern: &[NoteOn], states: Range<usize>, places: &mut Places) {
        let words = states.start / 64..states.end.div_ceil(64);
        places.first_word = words.start;
        places.sets.clear();
        places.sets.resize(words.len(), [!0; LEVELS]);
        for (index, note_on) in pattern.iter().enumerate().rev() {
            let may_stay = |next: &NoteOn| (next.time - note_on.time).0 < APART && next.key != note_on.key;
            let stay = if pattern.get(index + 1).is_none_or(may_stay) { !0 } else { 0 };
            let states_with = note_on
                .key
                .map(|key| &self.states_with[usize::from(key.number()) * self.words..][words.clone()]);
            let mut higher = [0; LEVELS];
            for (word, set) in places.sets.iter_mut().enumerate().rev() {
                let (next, has_key) = (*set, states_with.map_or(0, |states| states[word]));
                let mut with_error = 0;
                for level in 0..LEVELS {
                    let back = |states: u32| next[level] >> states | higher[level] << (64 - states);
                    set[level] = (next[level] & stay | back(1) | back(2)) & has_key | with_error;
                    with_error = next[level] | back(1);
                }
                higher = next;
            }
        }
    }

    /// How well a few patterns spread over `note_ons` fit the piece somewhere. Higher is better.
    pub fn fit(&self, note_ons: &[NoteOn], samples: usize, shift: i32) -> usize {
        let mut places = Places::default();
        let stride = (note_ons.len() / samples).max(PATTERN / 2);
        let starts = (0..=note_ons.len().saturating_sub(PATTERN)).step_by(stride).take(samples);
        let fits = starts.map(|start| {
            let pattern: Vec<NoteOn> =
                note_ons[start..].iter().take(PATTERN).map(|note_on| note_on.lowered(shift)).collect();
            self.search(&pattern, 0..64 * self.words, &mut places);
            (0..LEVELS).filter(|&level| places.sets.iter().any(|set| set[level] != 0)).count()
        });
        fits.sum()
    }
}

impl Places {
    /// The states at which the pattern fits with so many errors and no fewer.
    pub fn with_errors(&self, errors: usize) -> impl Iterator<Item = usize> {
        self.sets.iter().zip(self.first_word..).flat_map(move |(set, word)| {
            let mut bits = set[errors] & !errors.checked_sub(1).map_or(0, |fewer| set[fewer]);
            std::iter::from_fn(move || {
                let bit = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
                bits &= bits - 1;
                Some(64 * word + bit)
            })
        })
    }
}
