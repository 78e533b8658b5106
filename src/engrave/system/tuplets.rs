//! A tuplet's number, with a bracket unless a beam shows how far it goes.

use super::Drawing;
use crate::engrave::glyphs as font;
use crate::engrave::pairing::Link;
use crate::engrave::shapes::{Item, Shape, point};
use crate::music::notation::Side;
use crate::music::notation::signs::LinkKind;

const SIZE: f64 = 0.8;

/// The number centred on `x` and on a height of zero, and half its width.
fn figures(number: u16, x: f64) -> (Vec<Item>, f64) {
    use font::*;
    const DIGITS: [Glyph; 10] =
        [TUPLET_0, TUPLET_1, TUPLET_2, TUPLET_3, TUPLET_4, TUPLET_5, TUPLET_6, TUPLET_7, TUPLET_8, TUPLET_9];
    let digits: Vec<Glyph> =
        number.to_string().bytes().map(|digit| DIGITS[usize::from(digit - b'0')]).collect();
    let half = SIZE * digits.iter().map(|digit| digit.advance).sum::<f64>() / 2.0;
    let mut left = x - half;
    let set = digits.into_iter().map(|digit| {
        left += SIZE * digit.advance;
        Shape::glyph(digit, point(left - SIZE * digit.advance, -SIZE * digit.top / 2.0), SIZE).solid()
    });
    (set.collect(), half)
}

impl Drawing<'_> {
    pub(super) fn draw_tuplets(&mut self) {
        let mut tuplets = self.links_of(|kind| matches!(kind, LinkKind::Tuplet { .. }));
        tuplets.sort_by_key(|tuplet| tuplet.to.abs_diff(tuplet.from));
        for tuplet in tuplets {
            self.draw_tuplet(tuplet);
        }
    }

    fn draw_tuplet(&mut self, link: &Link) -> Option<()> {
        let LinkKind::Tuplet { number, bracket } = link.kind else { return None };
        let (plan, events, under) = (self.plan, &self.score.events, self.events_under(link));
        let (first, last) = (*under.first()?, *under.last()?);
        let notes = || {
            under.iter().map(|note| note.0).filter(|&id| !events[id].is_rest() && events[id].grace.is_none())
        };
        let lean: f64 = notes().map(|id| plan.stems[id].side.sign()).sum();
        let is_kneed = events[link.from].beam.is_some() && lean.abs() < notes().count() as f64;
        let by_stems = if lean > 0.0 && !is_kneed { Side::Below } else { Side::Above };
        let is_voiced = notes().any(|id| plan.stems[id].is_voiced);
        let has_lyrics = self.score.staves[events[link.from].staff].has_lyrics;
        let side = link.side.filter(|_| !is_voiced && !is_kneed).unwrap_or(if has_lyrics {
            Side::Above
        } else {
            by_stems
        });
        let is_beamed = events[link.from].beam.is_some() && events[link.from].beam == events[link.to].beam;
        let x_of = |(id, x): (usize, f64)| match plan.set[id] {
            set if is_beamed && side == by_stems => x + set.stem_x,
            set => x + set.centre,
        };
        let (left, right) = (x_of(first), x_of(last));
        let (mut items, half) = figures(number, (left + right) / 2.0);
        if bracket.unwrap_or(!is_beamed) && right - left > 2.0 * half {
            for (end, way) in [(left - 0.7, 1.0), (right + 0.7, -1.0)] {
                let inner = (left + right) / 2.0 - way * (half + 0.35);
                let corners = [point(end, -0.65 * side.sign()), point(end, 0.0), point(inner, 0.0)];
                items.push(Shape::stroke(corners, 0.11).thin());
            }
        }
        let staves = notes().map(|id| self.staff_towards(id, side));
        let staff = if side == Side::Above { staves.min() } else { staves.max() };
        self.canvas.place(staff.unwrap_or(events[link.from].staff), side, items, 0.4, 0.3);
        Some(())
    }
}
