//! What stands over or under one note: articulations, tremolos, fingerings, ornaments and fermatas.

use super::Drawing;
use crate::engrave::glyphs::{self as font, Glyph};
use crate::engrave::pairing::Link;
use crate::engrave::shapes::{Anchor, Face, Item, Role, Shape, point};
use crate::engrave::symbols::Symbol;
use crate::engrave::text;
use crate::music::notation::events::EventId;
use crate::music::notation::signs::LinkKind;
use crate::music::notation::{Moment, Side};

const FINGERING_SIZE: f64 = 1.45;

impl Drawing<'_> {
    /// The staff that a sign on this side of an event belongs to.
    pub(super) fn staff_towards(&self, id: EventId, side: Side) -> usize {
        let tip = self.tip(id).filter(|_| self.plan.stems[id].side == side);
        let outer = tip.or_else(|| self.plan.outer_head(id, side).map(|head| self.plan.height(head)));
        outer.map_or(self.score.events[id].staff, |height| height.staff)
    }

    /// Dots and dashes go inside a slur. So does an accent, unless the slur starts or ends on its note.
    pub(super) fn draw_articulations(&mut self, are_slurs_drawn: bool) {
        for (id, x) in self.events.clone() {
            let signs = &self.plan.symbols[id];
            let ends_slur = !signs.is_empty()
                && self
                    .links
                    .iter()
                    .any(|link| link.kind == LinkKind::Slur && (link.from == id || link.to == id));
            for wants_hugging in [true, false] {
                for sign in signs.iter().filter(|_| (ends_slur && !wants_hugging) == are_slurs_drawn) {
                    match *sign {
                        Symbol::Articulation { above, below, hugs } if hugs == wants_hugging => {
                            self.draw_articulation(id, x, (above, below), hugs);
                        }
                        _ => {}
                    }
                }
            }
            if !are_slurs_drawn {
                self.draw_tremolo(id, x);
            }
        }
    }

    fn draw_articulation(&mut self, id: EventId, x: f64, (above, below): (Glyph, Glyph), hugs: bool) {
        let (side, set) = (self.plan.free_side(id), self.plan.set[id]);
        let (glyph, staff, way) =
            (if side == Side::Above { above } else { below }, self.staff_towards(id, side), side.sign());
        let at_stem = self.plan.stems[id].side == side && self.tip(id).is_some();
        let x = x + if at_stem && glyph.width() < 0.6 { set.stem_x } else { set.centre };
        let item = Shape::centred(glyph, x, 0.0, self.plan.size(id)).solid().of(id);
        let area = item.bounds();
        let outline = self.canvas.outline(staff, side).at(area.left, area.right).filter(|_| hugs);
        let Some(outline) = outline else { return self.canvas.place(staff, side, vec![item], 0.35, 0.35) };
        let mut y = outline + way * (0.26 + area.height() / 2.0);
        if (-0.4..4.4).contains(&y) {
            // Inside the staff it takes the next space.
            y = way * (way * y - 0.56).ceil() + way * 0.5;
        }
        self.canvas.add(staff, item.moved(0.0, y - area.centre().y));
    }

    fn draw_tremolo(&mut self, id: EventId, x: f64) {
        let (event, side, set) = (&self.score.events[id], self.plan.stems[id].side, self.plan.set[id]);
        let Some(head) = self.plan.outer_head(id, side).filter(|_| event.tremolo_strokes() > 0) else {
            return;
        };
        let (head, x) = (self.plan.height(head), x + if event.has_stem() { set.stem_x } else { set.centre });
        for count in 0..event.tremolo_strokes() {
            let y = head.y + side.sign() * (1.35 + 0.65 * f64::from(count));
            self.canvas.add(head.staff, stroke(x - 0.6, y + 0.2, x + 0.6, y - 0.2, 0.36));
        }
    }

    /// The strokes between the two notes of an alternating tremolo.
    fn draw_alternation(&mut self, link: &Link, strokes: u8) -> Option<()> {
        let side = self.plan.stems[link.from].side;
        let end = |id: EventId| {
            let head = self.plan.height(self.plan.outer_head(id, side)?);
            let on_stem = self
                .tip(id)
                .filter(|_| self.plan.stems[id].side == side && self.score.events[id].beam.is_none());
            let x = if on_stem.is_some() { self.plan.set[id].stem_x } else { self.plan.set[id].centre };
            Some((self.x_of(id)? + x, on_stem.map_or(head.y + side.sign() * 2.0, |tip| tip.y), head.staff))
        };
        let (from, to) = (end(link.from)?, end(link.to)?);
        let (middle, rise) = ((from.1 + to.1) / 2.0, ((to.1 - from.1) / 2.0).clamp(-0.5, 0.5));
        for count in 0..strokes {
            let y = middle - side.sign() * (0.3 + 0.7 * f64::from(count));
            self.canvas
                .add(from.2, stroke(from.0 + 0.6, y - rise, (to.0 - 0.6).max(from.0 + 1.2), y + rise, 0.42));
        }
        Some(())
    }

    pub(super) fn draw_outer_signs(&mut self) {
        for link in self.links_of(|kind| matches!(kind, LinkKind::Tremolo { .. })) {
            if let LinkKind::Tremolo { strokes } = link.kind {
                self.draw_alternation(link, strokes);
            }
        }
        let trills = self.links_of(|kind| kind == LinkKind::Trill);
        for (id, x) in self.events.clone() {
            let (event, centre) = (&self.score.events[id], x + self.plan.set[id].centre);
            let centre = match self.frame.bar(event.at.measure) {
                Some(bar) if event.fills_measure => (bar.inner.start + bar.inner.end) / 2.0,
                _ => centre,
            };
            self.draw_fingerings(id, centre);
            let line = trills.iter().find(|trill| trill.from == id);
            self.plan.symbols[id].iter().for_each(|sign| self.draw_ornament(id, centre, sign, line.copied()));
            self.plan.symbols[id].iter().for_each(|sign| self.draw_pause(id, centre, sign));
        }
        for trill in trills {
            let has_sign =
                self.plan.symbols[trill.from].iter().any(|sign| matches!(sign, Symbol::Ornament { .. }));
            if self.x_of(trill.from).is_none() || !has_sign {
                let wave = self.wave(trill, self.x_of(trill.from).unwrap_or(self.frame.music().start));
                self.canvas.place(self.staff_towards(trill.from, Side::Above), Side::Above, wave, 0.4, 0.8);
            }
        }
    }

    fn draw_fingerings(&mut self, id: EventId, x: f64) {
        let event = &self.score.events[id];
        let is_lower_staff =
            self.score.instruments[self.score.staves[event.staff].instrument].staves.start != event.staff;
        let usual = match self.plan.stems[id] {
            stem if stem.is_voiced => stem.side,
            _ if is_lower_staff => Side::Below,
            _ => Side::Above,
        };
        let fingerings = self.plan.symbols[id].iter().filter_map(|sign| match sign {
            Symbol::Fingering(text, side) => Some((text, side.unwrap_or(usual))),
            _ => None,
        });
        // A chord's notes are listed from the bottom, and its figures are stacked in the same order.
        let (above, below): (Vec<_>, Vec<_>) = fingerings.partition(|fingering| fingering.1 == Side::Above);
        for (figure, side) in above.into_iter().chain(below.into_iter().rev()) {
            let figure = text::words(figure, Face::Roman, FINGERING_SIZE, point(x, 0.0), Anchor::Middle);
            self.canvas.place(self.staff_towards(id, side), side, vec![figure.solid()], 0.3, 0.45);
        }
    }

    fn draw_ornament(&mut self, id: EventId, x: f64, sign: &Symbol, line: Option<&Link>) {
        let &Symbol::Ornament { glyph, upper, lower, is_delayed } = sign else { return };
        let stem = self.plan.stems[id];
        let (side, x) =
            (if stem.is_voiced { stem.side } else { Side::Above }, if is_delayed { x + 1.7 } else { x });
        let mut items = vec![Shape::centred(glyph, x, 0.0, 0.92).solid().of(id)];
        let area = items[0].bounds();
        let accidental = |glyph: Glyph, y: f64| Shape::centred(glyph, x, y, 0.6).solid();
        items.extend(upper.map(|glyph| accidental(glyph, area.top - 0.2 - 0.6 * glyph.bottom)));
        items.extend(lower.map(|glyph| accidental(glyph, area.bottom + 0.2 - 0.6 * glyph.top)));
        items.extend(line.map(|line| self.wave(line, area.right + 0.15)).unwrap_or_default());
        self.canvas.place(self.staff_towards(id, side), side, items, 0.45, 0.7);
    }

    /// A trill's line from `left` to the end of its last note.
    fn wave(&self, trill: &Link, left: f64) -> Vec<Item> {
        let last = &self.score.events[trill.to];
        let end = Moment { offset: last.at.offset + last.duration, ..last.at };
        let right = self.x_or_edge(end) - 1.0;
        let (wave, count) = (font::WIGGLE_TRILL, ((right - left) / font::WIGGLE_TRILL.advance) as u32);
        (0..count)
            .map(|step| Shape::glyph(wave, point(left + f64::from(step) * wave.advance, -0.2), 1.0).thin())
            .collect()
    }

    fn draw_pause(&mut self, id: EventId, x: f64, sign: &Symbol) {
        let stem = self.plan.stems[id];
        let (glyph, x, side) = match *sign {
            Symbol::Fermata(side) if side == Side::Below || stem.is_voiced && stem.side == Side::Below => {
                (font::FERMATA_BELOW, x, Side::Below)
            }
            Symbol::Fermata(_) => (font::FERMATA_ABOVE, x, Side::Above),
            Symbol::Breath(glyph) => (glyph, x + 2.0, Side::Above),
            _ => return,
        };
        self.canvas.place(
            self.staff_towards(id, side),
            side,
            vec![Shape::centred(glyph, x, 0.0, 0.92).solid()],
            0.45,
            0.6,
        );
    }
}

fn stroke(left: f64, from: f64, right: f64, to: f64, thickness: f64) -> Item {
    let half = thickness / 2.0;
    let corners = [(left, from - half), (right, to - half), (right, to + half), (left, from + half)];
    Shape::Polygon(corners.map(|(x, y)| point(x, y)).to_vec()).with_role(Role::Thin)
}
