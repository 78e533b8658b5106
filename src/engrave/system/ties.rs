//! Ties, and the halves of those that a system's end cuts.

use super::Drawing;
use crate::engrave::shapes::{Item, Point, Shape, point};
use crate::music::notation::Side;
use crate::music::notation::events::{EventId, Head, HeadId, HeadShape, Tie};

const LOOSE_LENGTH: f64 = 1.7;

impl Drawing<'_> {
    pub(super) fn draw_ties(&mut self) {
        for (id, x) in self.events.clone() {
            for head in self.score.events[id]
                .heads
                .clone()
                .filter(|&it| self.score.heads[it].shape != HeadShape::None)
            {
                self.draw_tie_onward(id, head, x);
                self.draw_tie_from_afar(id, head, x);
            }
        }
    }

    /// The other head of a tie with its event and its column, if that is on this line and staff.
    fn partner(&self, own: HeadId, tie: Tie) -> Option<(EventId, HeadId, f64)> {
        let Tie::To(other) = tie else { return None };
        let (heads, event) = (&self.score.heads, self.score.heads[other].event?);
        (heads[own].staff == heads[other].staff).then_some((event, other, self.x_of(event)?))
    }

    fn is_on_another_line(&self, tie: Tie) -> bool {
        let is_elsewhere =
            |event: EventId| self.plan.set[event].column.is_some() && self.x_of(event).is_none();
        matches!(tie, Tie::To(other) if self.score.heads[other].event.is_some_and(is_elsewhere))
    }

    fn draw_tie_onward(&mut self, id: EventId, head: HeadId, x: f64) {
        let Some(tie) = self.score.heads[head].tie_onward else { return };
        let side = self.tie_side(id, head);
        let start = self.tie_end(id, head, x, side, true);
        let end = match self.partner(head, tie) {
            Some((event, other, x)) => self.tie_end(event, other, x, side, false),
            None if self.is_on_another_line(tie) => point(self.frame.music().end - 0.2, start.y),
            None => point(start.x + LOOSE_LENGTH, start.y),
        };
        self.add_tie(head, start, end, side);
    }

    fn draw_tie_from_afar(&mut self, id: EventId, head: HeadId, x: f64) {
        let Some(tie) = self.score.heads[head].tie_back.filter(|&tie| self.partner(head, tie).is_none())
        else {
            return;
        };
        let side = match tie {
            Tie::To(first) => self.score.heads[first].event.map(|event| self.tie_side(event, first)),
            Tie::Loose => None,
        };
        let side = side.unwrap_or_else(|| self.tie_side(id, head));
        let end = self.tie_end(id, head, x, side, false);
        let from_afar = if self.is_on_another_line(tie) { self.frame.music().start - 0.3 } else { f64::MAX };
        self.add_tie(head, point(from_afar.min(end.x - LOOSE_LENGTH), end.y), end, side);
    }

    /// A chord's upper ties bend up and its lower ones down, unless another voice is there.
    fn tie_side(&self, id: EventId, head: HeadId) -> Side {
        let (plan, position) = (self.plan, self.plan.written[head].position);
        let others = self.score.events[id]
            .heads
            .clone()
            .map(|other| (plan.written[other].position - position).signum());
        let next = match self.score.heads[head].tie_onward {
            Some(Tie::To(next)) => self.score.heads[next].event,
            _ => None,
        };
        let turns = next.is_some_and(|next| plan.stems[next].side != plan.stems[id].side);
        match others.sum::<i32>() {
            _ if plan.stems[id].is_voiced => plan.stems[id].side,
            0 if turns => Side::Above,
            0 => plan.free_side(id),
            1.. => Side::Above,
            _ => Side::Below,
        }
    }

    /// A tie starts over its head where that is free, and else beside it.
    fn tie_end(&self, id: EventId, head: HeadId, x: f64, side: Side, is_start: bool) -> Point {
        let (plan, event, area) = (self.plan, &self.score.events[id], self.plan.boxes[head].moved(x, 0.0));
        let meets_stem = event.has_stem() && plan.stems[id].side == side && is_start == (side == Side::Above);
        let is_free = plan.outer_head(id, side) == Some(head) && !meets_stem;
        let x = match (is_start, is_free) {
            (true, true) if event.dots == 0 || side == Side::Below => area.centre().x + 0.3,
            (false, true) => area.centre().x - 0.3,
            (true, _) if plan.outer_head(id, side) == Some(head) && event.dots == 0 => area.right + 0.2,
            (true, _) => x + plan.set[id].right + 0.2,
            (false, false) => area.left - 0.2,
        };
        let lift = if plan.outer_head(id, side) == Some(head) { 0.72 } else { 0.25 };
        point(x, area.centre().y + side.sign() * lift)
    }

    fn add_tie(&mut self, head: HeadId, start: Point, end: Point, side: Side) {
        let end =
            point(end.x.max(start.x + 0.9), if (end.y - start.y).abs() < 0.5 { start.y } else { end.y });
        let length = end.x - start.x;
        let mut height = (0.3 + 0.11 * length).clamp(0.5, 1.45);
        // A tie whose top lay on a line would be lost in it.
        let top = start.y + side.sign() * 0.75 * height;
        if (-0.2..4.2).contains(&top) && (top - top.round()).abs() < 0.2 {
            height += (0.27 - side.sign() * (top - top.round())) / 0.75;
        }
        let (shoulder, lift) = ((0.25 * length).min(2.5), side.sign() * height);
        let curve =
            [start, point(start.x + shoulder, start.y + lift), point(end.x - shoulder, end.y + lift), end];
        let Head { staff, event, .. } = self.score.heads[head];
        self.canvas.add(staff, Item { owner: event, ..Shape::Curve(curve).thin() });
    }
}
