//! Lines over passages: octave lines, endings, and a reader's brackets with their shading.

use std::ops::Range;

use super::Drawing;
use crate::engrave::canvas::STAFF_HEIGHT;
use crate::engrave::frame::Location;
use crate::engrave::shapes::{Anchor, Face, Item, Rect, Role, Shape, point};
use crate::engrave::{glyphs as font, text};
use crate::music::notation::directions::{Span, SpanKind};
use crate::music::notation::{Ink, SAME_TIME, Side};

const LINE: f64 = 0.12;

impl Drawing<'_> {
    fn starts_here(&self, span: &Span) -> bool {
        self.frame.moment(span.from, self.score) != Location::Before
    }

    fn ends_here(&self, span: &Span) -> bool {
        let is_at_next_start =
            span.to.offset == 0.0 && self.frame.bar(span.to.measure.saturating_sub(1)).is_some();
        is_at_next_start || self.frame.moment(span.to, self.score) != Location::After
    }

    pub(super) fn draw_octave_lines(&mut self) {
        for span in self.spans() {
            let SpanKind::Octave(octaves) = span.kind else { continue };
            let Some(notes) = self.frame.columns_between(span.from, span.to) else { continue };
            let glyph = match octaves {
                ..=-3 => font::VENTIDUESIMA_BASSA_MB,
                -2 => font::QUINDICESIMA_BASSA_MB,
                -1 | 0 => font::OTTAVA_BASSA_VB,
                1 => font::OTTAVA_ALTA,
                2 => font::QUINDICESIMA_ALTA,
                3.. => font::VENTIDUESIMA_ALTA,
            };
            let side = if octaves > 0 { Side::Above } else { Side::Below };
            let sign = Shape::glyph(glyph, point(notes.start - 0.3, 0.0), 0.8).solid();
            let (area, right) =
                (sign.bounds(), if self.ends_here(span) { notes.end + 1.6 } else { self.frame.music().end });
            let y = side.outer(area.top + 0.35, area.bottom - 0.1);
            let mut items = vec![sign];
            if right > area.right + 0.8 {
                let points = vec![point(area.right + 0.3, y), point(right, y)];
                items.push(Shape::Stroke { points, width: LINE, is_dashed: true }.thin());
                let hook = Shape::stroke(
                    [point(right - 0.3, y), point(right, y), point(right, y - side.sign() * 0.9)],
                    LINE,
                );
                items.extend(self.ends_here(span).then(|| hook.thin()));
            }
            self.canvas.place(span.staff, side, items, 0.5, 1.2);
        }
    }

    /// From bar line to bar line where a span covers whole bars.
    fn extent(&self, span: &Span) -> Range<f64> {
        let first = self.frame.bar(span.from.measure).filter(|_| span.from.offset == 0.0);
        let left = first.map_or(self.x_or_edge(span.from) - 0.5, |bar| bar.outer.start);
        let is_whole = span.to.offset >= self.score.measures[span.to.measure].length - SAME_TIME;
        let last = self.frame.bar(span.to.measure).filter(|_| is_whole);
        let right = last.map_or(self.x_or_edge(span.to), |bar| bar.outer.end);
        let left = if left == self.frame.left { self.frame.music().start } else { left };
        left..right.max(left + 1.5)
    }

    pub(super) fn draw_brackets(&mut self) {
        let spans = self.spans();
        let endings = spans.iter().flat_map(|span| self.ending(span)).collect();
        self.canvas.place(self.shown[0], Side::Above, endings, 0.5, 1.6);
        for span in spans {
            if let SpanKind::Remark { label, ink, is_shaded } = &span.kind {
                let side = span.side.unwrap_or(Side::Above);
                let items = self.remark(span, label, *ink, !is_shaded, side);
                self.canvas.place(if *is_shaded { self.shown[0] } else { span.staff }, side, items, 0.5, 1.2);
            }
        }
    }

    fn ending(&self, span: &Span) -> Vec<Item> {
        const DEPTH: f64 = 2.1;
        let SpanKind::Ending { label, is_closed } = &span.kind else { return Vec::new() };
        let Range { start, end } = self.extent(span);
        let mut corners = vec![point(start + 0.1, 0.0), point(end - 0.4, 0.0)];
        corners.splice(0..0, self.starts_here(span).then_some(point(start + 0.1, DEPTH)));
        corners.extend((*is_closed && self.ends_here(span)).then_some(point(end - 0.4, DEPTH)));
        let label = text::words(label, Face::Bold, 1.65, point(start + 0.6, DEPTH - 0.35), Anchor::Start);
        [Shape::stroke(corners, 0.14).thin()]
            .into_iter()
            .chain(self.starts_here(span).then(|| label.solid()))
            .collect()
    }

    /// The label, and a line from it to the passage's end.
    fn remark(&self, span: &Span, label: &str, ink: Ink, is_dashed: bool, side: Side) -> Vec<Item> {
        const SIZE: f64 = 1.45;
        let Range { start, end } = self.extent(span);
        let left = (start + 0.3).min(self.frame.width - text::width(label, Face::Sans, SIZE)).max(0.0);
        let mut items = vec![text::words(label, Face::Sans, SIZE, point(left, 0.5), Anchor::Start).solid()];
        let (from, to) = (items[0].bounds().right + 0.2, end - 0.3);
        if to > from + 0.8 {
            let mut points = vec![point(from, 0.0), point(to, 0.0)];
            points.extend(self.ends_here(span).then_some(point(to, -side.sign() * 0.9)));
            items.push(Shape::Stroke { points, width: 0.16, is_dashed }.thin());
        }
        items.into_iter().map(|item| item.inked(ink)).collect()
    }

    pub(super) fn shading(&self, tops: &[f64]) -> Vec<Item> {
        let bottom = tops[self.shown[self.shown.len() - 1]] + STAFF_HEIGHT;
        let shade = |span: &Span| {
            let SpanKind::Remark { ink, is_shaded: true, .. } = span.kind else { return None };
            let Range { start, end } = self.extent(span);
            Some(Shape::Block(Rect::new(start, -1.0, end, bottom + 1.0)).with_role(Role::Shade).inked(ink))
        };
        self.spans().into_iter().filter_map(shade).collect()
    }
}
