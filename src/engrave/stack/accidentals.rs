//! Accidentals, each as near to its head as the others allow.

use std::collections::VecDeque;

use super::chord::Chord;
use super::room::Stack;
use crate::engrave::glyphs as font;
use crate::engrave::plan::{CUE_SIZE, Plan};
use crate::engrave::shapes::{Item, Shape, bounds_of, point};
use crate::music::notation::events::{Accidental, HeadId};

const GAP: f64 = 0.2;

/// A head's accidental, if it has one, ending at `right`.
pub(super) fn items(plan: &Plan, id: HeadId, right: f64, size: f64) -> Vec<Item> {
    let head = &plan.score.heads[id];
    let Some(sign) = plan.written[id].accidental else { return Vec::new() };
    let bracketed = [font::ACCIDENTAL_PARENS_RIGHT, sign, font::ACCIDENTAL_PARENS_LEFT];
    let glyphs =
        if head.accidental == Some(Accidental::Bracketed) { &bracketed[..] } else { &bracketed[1..2] };
    let (size, mut x) = (if head.is_small { size.min(CUE_SIZE) } else { size }, right);
    let set = glyphs.iter().map(|glyph| {
        x -= size * glyph.right;
        Shape::glyph(glyph, point(x, plan.height(id).y), size).solid().inked(head.ink)
    });
    set.collect()
}

/// The highest is set first, then the lowest, and so inwards.
pub(super) fn set(plan: &Plan, chords: &[Chord], stack: &mut Stack) {
    let heads = chords.iter().flat_map(|chord| chord.heads.iter().map(|head| (head, chord.size)));
    let mut signed: Vec<_> = heads.filter(|(head, _)| plan.written[head.id].accidental.is_some()).collect();
    signed.sort_by_key(|(head, _)| head.position);
    signed.dedup_by_key(|(head, _)| (head.position, plan.score.heads[head.id].alteration));
    let (mut signed, mut from_top) = (VecDeque::from(signed), true);
    while let Some((head, size)) = if from_top { signed.pop_front() } else { signed.pop_back() } {
        let items = items(plan, head.id, head.area.left.min(0.0) - GAP * size, size);
        let shift = stack.clearance(bounds_of(&items).grown(0.7 * GAP * size, -0.03), -1.0);
        items.into_iter().for_each(|item| stack.add(item.moved(shift, 0.0)));
        from_top = !from_top;
    }
}
