//! Items as small numbers, so that a table can say where each occurs.

use std::hash::{Hash, Hasher};

use foldhash::HashMap;

/// Both sequences with each distinct item numbered. Target items that the source lacks are all 0.
pub(super) struct Symbols {
    pub source: Vec<usize>,
    pub target: Vec<usize>,
    pub count: usize,
}

/// A hash of one byte that costs next to nothing, and is perfect for bytes, keys and ASCII.
struct Glance(u8);

impl Hasher for Glance {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.iter().take(8).fold(self.0.wrapping_mul(31), |sum, &byte| sum ^ byte);
    }

    fn finish(&self) -> u64 {
        self.0.into()
    }
}

#[inline]
fn glance(item: &impl Hash) -> usize {
    let mut glance = Glance(0);
    item.hash(&mut glance);
    glance.0.into()
}

/// Short sequences would spend as long on hashing as on the recurrence. So the first item with each
/// glance has a slot of its own, and only the others go through a real hash table.
struct Numbering<'a, T> {
    slots: [Option<(&'a T, usize)>; 256],
    others: HashMap<&'a T, usize>,
    count: usize,
}

impl<'a, T: Eq + Hash> Numbering<'a, T> {
    #[inline]
    fn find(&self, item: &T) -> Option<usize> {
        let (first, symbol) = self.slots[glance(item)]?;
        if first == item { Some(symbol) } else { self.others.get(item).copied() }
    }

    fn add(&mut self, item: &'a T) -> usize {
        self.count += 1;
        match &mut self.slots[glance(item)] {
            Some(_) => _ = self.others.insert(item, self.count),
            empty => *empty = Some((item, self.count)),
        }
        self.count
    }
}

impl Symbols {
    pub fn new<T: Eq + Hash>(source: &[T], target: &[T]) -> Self {
        let mut known = Numbering { slots: [None; 256], others: HashMap::default(), count: 0 };
        let source = source.iter().map(|item| known.find(item).unwrap_or_else(|| known.add(item))).collect();
        let target = target.iter().map(|item| known.find(item).unwrap_or(0)).collect();
        Self { source, target, count: known.count + 1 }
    }
}
