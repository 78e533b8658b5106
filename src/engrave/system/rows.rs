//! Words and lines beside a staff, set so that neighbours share a baseline.

use super::Drawing;
use crate::engrave::shapes::{Item, bounds_of};
use crate::music::notation::Side;

pub(super) const BETWEEN: f64 = 0.5;

/// Something that is to stand in a row, at its x and on a baseline of zero.
pub(super) struct RowItem {
    pub staff: usize,
    pub side: Side,
    pub left: f64,
    pub right: f64,
    pub items: Vec<Item>,
}

/// How the entries of one kind are set.
#[derive(Clone, Copy)]
pub(super) struct Row {
    /// Entries that are nearer to each other than this share a baseline.
    pub reach: f64,
    /// How far an entry may be pushed along by the one before it, rather than stand further out.
    pub give: f64,
    /// The least distance from the staff.
    pub margin: f64,
}

impl RowItem {
    pub fn new(staff: usize, side: Side, items: Vec<Item>) -> Self {
        let area = bounds_of(&items);
        Self { staff, side, left: area.left, right: area.right, items }
    }

    pub fn shift(&mut self, by: f64) {
        (self.left, self.right) = (self.left + by, self.right + by);
        self.items.iter_mut().for_each(|item| item.shape.shift(by, 0.0));
    }
}

impl Drawing<'_> {
    /// Where stems cross between two staves, words go outside them.
    pub(super) fn uncrossed(&self, staff: usize, side: Side, left: f64, right: f64) -> (usize, Side) {
        match side {
            _ if !self.canvas.is_crossed(staff, side, left, right) => (staff, side),
            Side::Below => (staff + 1, Side::Below),
            Side::Above => (staff, Side::Below),
        }
    }

    pub(super) fn usual_side(&self, staff: usize) -> Side {
        if self.score.staves[staff].has_lyrics { Side::Above } else { Side::Below }
    }

    /// `words` may be pushed along to make room for each other, and `lines` may not.
    pub(super) fn set_rows(&mut self, words: Vec<RowItem>, lines: Vec<RowItem>, row: Row) {
        let mut entries: Vec<(RowItem, f64)> =
            words.into_iter().map(|it| (it, row.give)).chain(lines.into_iter().map(|it| (it, 0.0))).collect();
        entries.sort_by(|(a, _), (b, _)| {
            (a.staff, a.side as u8).cmp(&(b.staff, b.side as u8)).then(a.left.total_cmp(&b.left))
        });
        let (mut chains, mut outer): (Vec<RowItem>, Vec<RowItem>) = (Vec::new(), Vec::new());
        let mut last_left = f64::MIN;
        for (mut entry, give) in entries {
            // Two directions for one place, such as a tempo's name and its number, read as one.
            let give = if give > 1.0 && (entry.left - last_left).abs() < 0.01 { f64::MAX } else { give };
            last_left = entry.left;
            let is_near = |chain: &&mut RowItem| {
                (chain.staff, chain.side) == (entry.staff, entry.side)
                    && entry.left - chain.right < row.reach.max(BETWEEN)
            };
            let Some(chain) = chains.last_mut().filter(is_near) else {
                chains.push(entry);
                continue;
            };
            let push = (chain.right + if give > 0.0 { BETWEEN } else { 0.1 } - entry.left).max(0.0);
            if push > give || push > 0.0 && entry.right + push > self.frame.width {
                outer.push(entry);
            } else {
                entry.shift(push);
                chain.right = entry.right;
                chain.items.extend(entry.items);
            }
        }
        for entry in chains.into_iter().chain(outer) {
            self.canvas.place(entry.staff, entry.side, entry.items, 0.5, row.margin);
        }
    }
}
