//! Lines that stand in a row with words: hairpins, dashes and pedal lines.

use super::Drawing;
use super::rows::{BETWEEN, RowItem};
use crate::engrave::frame::Location;
use crate::engrave::shapes::{Shape, point};
use crate::music::notation::directions::{Span, SpanKind};
use crate::music::notation::{Moment, Side};

const HAIRPIN_OPENING: f64 = 0.55;

impl Drawing<'_> {
    fn is_here(&self, at: Moment) -> bool {
        matches!(self.frame.moment(at, self.score), Location::At(_))
    }

    /// A hairpin stops short of the words at its ends.
    pub(super) fn hairpin(&self, span: &Span, words: &[RowItem]) -> Option<RowItem> {
        let is_crescendo = match span.kind {
            SpanKind::Crescendo => true,
            SpanKind::Diminuendo => false,
            _ => return None,
        };
        let at_bar_line = self
            .frame
            .bar(span.to.measure)
            .filter(|_| span.to.offset == 0.0 && span.from.measure < span.to.measure);
        let start = self.x_or_edge(span.from);
        let end = at_bar_line.map_or(self.x_or_edge(span.to), |bar| bar.outer.start) - 0.5;
        let (mut left, mut right) =
            (start.min(self.frame.right - 2.0), end.max(start + 2.0).min(self.frame.right));
        let (staff, side) =
            self.uncrossed(span.staff, span.side.unwrap_or(self.usual_side(span.staff)), left, right);
        for word in words.iter().filter(|word| (word.staff, word.side) == (staff, side)) {
            if word.left < left + 1.5 && (left..right - 1.8).contains(&(word.right + BETWEEN)) {
                left = word.right + BETWEEN;
            } else if word.right > right - 1.5 && (left + 1.8..right).contains(&(word.left - BETWEEN)) {
                right = word.left - BETWEEN;
            }
        }
        let is_whole_at_point = if is_crescendo {
            self.is_here(span.from)
        } else {
            self.is_here(span.to) || span.to.offset == 0.0
        };
        let narrow = if is_whole_at_point { 0.0 } else { 0.2 };
        let (point_x, mouth_x) = if is_crescendo { (left, right) } else { (right, left) };
        let arm = |way: f64| {
            let ends = [point(point_x, -0.5 + way * narrow), point(mouth_x, -0.5 + way * HAIRPIN_OPENING)];
            Shape::stroke(ends, 0.12).thin()
        };
        Some(RowItem::new(staff, side, vec![arm(-1.0), arm(1.0)]))
    }

    /// The dashes that carry on a word such as "cresc.", as far as the next.
    pub(super) fn dashes(&self, span: &Span, words: &[RowItem]) -> Option<RowItem> {
        let (start, end) = (self.x_or_edge(span.from), self.x_or_edge(span.to));
        let (staff, side) = self.uncrossed(span.staff, span.side.unwrap_or(Side::Above), start, end);
        let row = || words.iter().filter(|word| (word.staff, word.side) == (staff, side));
        let left =
            row().filter(|word| word.left < start + 2.0).map(|word| word.right + 0.2).fold(start, f64::max);
        let right =
            row().filter(|word| word.left >= start + 2.0).map(|word| word.left).fold(end, f64::min) - 1.0;
        let line = Shape::Stroke {
            points: vec![point(left, -0.3), point(right, -0.3)],
            width: 0.11,
            is_dashed: true,
        };
        (span.kind == SpanKind::Dashes && right > left + 1.5)
            .then(|| RowItem::new(staff, side, vec![line.thin()]))
    }

    pub(super) fn pedal_line(&self, span: &Span) -> Option<RowItem> {
        let (left, right) = (self.x_or_edge(span.from), self.x_or_edge(span.to) - 0.6);
        let mut corners = vec![point(left, 0.0), point(right, 0.0)];
        corners.splice(0..0, self.is_here(span.from).then_some(point(left, -1.1)));
        corners.extend(self.is_here(span.to).then_some(point(right, -1.1)));
        (span.kind == SpanKind::Pedal && right > left).then(|| {
            RowItem::new(self.lowest_with(span.staff), Side::Below, vec![Shape::stroke(corners, 0.12).thin()])
        })
    }
}
