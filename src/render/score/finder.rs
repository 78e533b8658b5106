//! Finds heads by their key: those in unison with one, and the one that a stray note may be meant for.

use super::sheet::Sheet;
use crate::music::notation::SAME_TIME;
use crate::music::notation::events::{Head, HeadId, HeadShape};

pub(super) struct Finder<'a> {
    sheet: &'a Sheet,
    /// For each key, the printed heads on which it is struck, in order of time.
    by_key: Vec<Vec<HeadId>>,
}

impl<'a> Finder<'a> {
    pub fn new(sheet: &'a Sheet) -> Self {
        let mut by_key = vec![Vec::new(); 128];
        let is_struck = |(_, head): &(HeadId, &Head)| head.shape != HeadShape::None && head.is_struck();
        for (id, head) in sheet.score.heads.iter().enumerate().filter(is_struck) {
            head.key().into_iter().for_each(|key| by_key[usize::from(key)].push(id));
        }
        by_key
            .iter_mut()
            .for_each(|heads| heads.sort_by(|&a, &b| sheet.onsets[a].total_cmp(&sheet.onsets[b])));
        Self { sheet, by_key }
    }

    /// The heads on which a key is struck within `reach` quarters of a place.
    fn around(&self, key: Option<u8>, at: f64, reach: f64) -> impl Iterator<Item = HeadId> {
        let heads = key.and_then(|key| self.by_key.get(usize::from(key))).map_or(&[][..], Vec::as_slice);
        let onsets = &self.sheet.onsets;
        let from_there = heads[heads.partition_point(|&head| onsets[head] < at - reach)..].iter().copied();
        from_there.take_while(move |&head| onsets[head] <= at + reach)
    }

    /// The other heads that are the same stroke of the same key, in other voices or on other staves.
    pub fn in_unison(&self, head: HeadId) -> impl Iterator<Item = HeadId> {
        let score = &self.sheet.score;
        let grace = |head: HeadId| score.heads[head].event.and_then(|event| score.events[event].grace);
        let together = self.around(score.heads[head].key(), self.sheet.onsets[head], SAME_TIME);
        together.filter(move |&other| other != head && grace(other) == grace(head))
    }

    /// The head of a key that is struck nearest to a place, within `reach` quarters, among those that will do.
    pub fn near(&self, key: u8, at: f64, reach: f64, will_do: impl Fn(HeadId) -> bool) -> Option<HeadId> {
        let distance = |head: HeadId| (self.sheet.onsets[head] - at).abs();
        let heads = self.around(Some(key), at, reach).filter(|&head| will_do(head));
        heads.min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    }
}
