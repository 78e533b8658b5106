//! Items as small numbers, so that a table can say where each occurs.

use std::hash::{BuildHasher, Hash};

use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// Both sequences with each distinct item numbered. Target items that the source lacks are all 0.
pub(super) struct Symbols {
    pub source: Vec<usize>,
    pub target: Vec<usize>,
    pub count: usize,
}

impl Symbols {
    pub fn new<T: Eq + Hash>(source: &[T], target: &[T]) -> Self {
        let hasher = RandomState::default();
        let mut known: HashTable<(&T, usize)> = HashTable::with_capacity(source.len().min(200));
        let source = source.iter().map(|item| {
            let hash = hasher.hash_one(item);
            if let Some(&(_, symbol)) = known.find(hash, |entry| entry.0 == item) {
                return symbol;
            }
            let symbol = known.len() + 1;
            known.insert_unique(hash, (item, symbol), |entry| hasher.hash_one(entry.0));
            symbol
        });
        let source = source.collect();
        let target = target.iter().map(|item| {
            known.find(hasher.hash_one(item), |entry| entry.0 == item).map_or(0, |entry| entry.1)
        });
        Self { source, target: target.collect(), count: known.len() + 1 }
    }
}
