//! Finds the heads that stand for a key at a place in the piece.

use super::sheet::Sheet;
use crate::music::notation::events::{Head, HeadId, HeadShape};

/// A report rounds its places, and a file its tuplets.
const EXACT: f64 = 0.011;

pub(super) struct Finder<'a> {
    sheet: &'a Sheet,
    /// For each key, its printed heads in order of time.
    by_key: Vec<Vec<HeadId>>,
}

impl<'a> Finder<'a> {
    pub fn new(sheet: &'a Sheet) -> Self {
        let mut by_key = vec![Vec::new(); 256];
        for (id, head) in
            sheet.score.heads.iter().enumerate().filter(|(_, head)| head.shape != HeadShape::None)
        {
            head.key().into_iter().for_each(|key| by_key[usize::from(key)].push(id));
        }
        by_key
            .iter_mut()
            .for_each(|heads| heads.sort_by(|&a, &b| sheet.onsets[a].total_cmp(&sheet.onsets[b])));
        Self { sheet, by_key }
    }

    /// Whether it is one of the sheet's own heads, and not the end of a tie.
    pub fn is_struck(&self, head: HeadId) -> bool {
        self.sheet.score.heads.get(head).is_some_and(Head::is_struck)
    }

    fn between(&self, key: u8, from: f64, to: f64) -> &[HeadId] {
        let (heads, onsets) = (&self.by_key[usize::from(key)], &self.sheet.onsets);
        &heads[heads.partition_point(|&head| onsets[head] < from)
            ..heads.partition_point(|&head| onsets[head] <= to)]
    }

    /// The heads of a key at one place: first each grace note's, then the main note's, which voices may double.
    pub fn at(&self, key: u8, at: f64) -> Vec<Vec<HeadId>> {
        let score = &self.sheet.score;
        let mut heads = self.between(key, at - EXACT, at + EXACT).to_vec();
        // The end of a tie is struck only where a repeat leads to it.
        if heads.iter().any(|&head| self.is_struck(head)) {
            heads.retain(|&head| self.is_struck(head));
        }
        let rank = |&head: &HeadId| score.heads[head].event.map(|event| score.events[event].rank().1);
        heads.sort_by_key(rank);
        heads.chunk_by(|a, b| rank(a) == rank(b)).map(<[_]>::to_vec).collect()
    }

    /// The head of a key that is struck nearest to a place, within `reach` quarters, among those that will do.
    pub fn near(&self, key: u8, at: f64, reach: f64, will_do: impl Fn(HeadId) -> bool) -> Option<HeadId> {
        let distance = |head: HeadId| (self.sheet.onsets[head] - at).abs();
        let heads = self.between(key, at - reach, at + reach).iter().copied();
        heads
            .filter(|&head| self.is_struck(head) && will_do(head))
            .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    }
}
