//! Words, dynamics, pedal marks, chord symbols and tempo marks.

use super::Drawing;
use super::rows::{Entry, Row};
use crate::engrave::frame::{FramedBar, Whereabouts};
use crate::engrave::shapes::{Shape, bounds_of};
use crate::engrave::text;
use crate::music::notation::events::HeadId;
use crate::music::notation::markings::{Direction, DirectionKind, Piece};
use crate::music::notation::{Moment, SAME_TIME, Side};

fn size_of(kind: DirectionKind) -> f64 {
    match kind {
        DirectionKind::Remark(..) => 1.45,
        DirectionKind::Tempo | DirectionKind::ChordSymbol => 2.0,
        DirectionKind::Landmark => 2.3,
        _ => 1.85,
    }
}

pub(in crate::engrave) fn width(direction: &Direction) -> f64 {
    bounds_of(&text::row(&direction.pieces, size_of(direction.kind), f64::MAX)).width()
}

impl Drawing<'_> {
    pub(super) fn draw_near_directions(&mut self) {
        let remarks = self.entries(|kind| matches!(kind, DirectionKind::Remark(..)));
        self.set_rows(remarks, Vec::new(), Row { reach: 0.0, give: 0.8, margin: 0.7 });
        let mut words =
            self.entries(|kind| matches!(kind, DirectionKind::Dynamic | DirectionKind::Expression));
        words.iter_mut().for_each(|word| {
            (word.staff, word.side) = self.uncrossed(word.staff, word.side, word.left, word.right)
        });
        let spans = self.spans(&self.score.spans);
        let hairpins = spans
            .into_iter()
            .filter_map(|span| self.hairpin(span, &words).or_else(|| self.dashes(span, &words)))
            .collect();
        self.set_rows(words, hairpins, Row { reach: 2.5, give: 3.5, margin: 1.2 });
    }

    pub(super) fn draw_far_directions(&mut self) {
        let lines =
            self.spans(&self.score.spans).into_iter().filter_map(|span| self.pedal_line(span)).collect();
        self.set_rows(
            self.entries(|kind| kind == DirectionKind::Pedal),
            lines,
            Row { reach: 10.0, give: 3.0, margin: 1.5 },
        );
        let chords = self.entries(|kind| kind == DirectionKind::ChordSymbol);
        self.set_rows(chords, Vec::new(), Row { reach: f64::MAX, give: 8.0, margin: 2.0 });
        let tempos = self.entries(|kind| matches!(kind, DirectionKind::Tempo | DirectionKind::Jump));
        self.set_rows(tempos, Vec::new(), Row { reach: 2.0, give: 3.0, margin: 1.8 });
        let landmarks = self.entries(|kind| kind == DirectionKind::Landmark);
        self.set_rows(landmarks, Vec::new(), Row { reach: 0.0, give: 4.0, margin: 1.8 });
    }

    /// The side from which a head is reached without passing another voice, if that matters.
    fn open_side(&self, head: HeadId) -> Option<Side> {
        match self.score.heads[head].event.map(|event| self.plan.stems[event]) {
            Some(stem) => stem.is_voiced.then_some(stem.side),
            None => (self.plan.written[head].position > 8).then_some(Side::Below),
        }
    }

    fn entries(&self, is_wanted: fn(DirectionKind) -> bool) -> Vec<Entry> {
        let mut entries = Vec::new();
        for bar in &self.frame.bars {
            let directions = &self.score.measures[bar.measure].directions;
            let mut wanted: Vec<&Direction> =
                directions.iter().filter(|direction| is_wanted(direction.kind)).collect();
            wanted.sort_by_key(|direction| direction.kind != DirectionKind::Dynamic);
            for (index, direction) in wanted.iter().enumerate() {
                // Every part may carry the marks that are for all of them.
                let is_for_all = matches!(
                    direction.kind,
                    DirectionKind::Tempo | DirectionKind::Jump | DirectionKind::Landmark
                );
                let repeats = |other: &&Direction| {
                    let is_same_place = (other.offset - direction.offset).abs() < SAME_TIME
                        && (is_for_all || other.staff == direction.staff);
                    is_same_place && other.pieces == direction.pieces
                };
                if !wanted[..index].iter().rev().take(64).any(repeats) {
                    entries.extend(self.entry(direction, bar, is_for_all));
                }
            }
        }
        entries
    }

    fn entry(&self, direction: &Direction, bar: &FramedBar, is_for_all: bool) -> Option<Entry> {
        let at = Moment { measure: bar.measure, offset: direction.offset };
        let Whereabouts::At(x) = self.frame.moment(at, self.score) else { return None };
        let ink = if let DirectionKind::Remark(ink, _) = direction.kind { ink } else { Default::default() };
        let mut items = text::row(&direction.pieces, size_of(direction.kind), self.frame.width);
        if let (DirectionKind::Landmark, [Piece::Text(..)]) = (direction.kind, &direction.pieces[..]) {
            items.push(Shape::Ring(bounds_of(&items).grown(0.3, 0.25), 0.05).thin());
        }
        let staff = if is_for_all && !self.shown.contains(&direction.staff) {
            self.shown[0]
        } else {
            direction.staff
        };
        let side = match direction.kind {
            DirectionKind::Pedal => Side::Below,
            DirectionKind::Dynamic => direction.side.unwrap_or(self.usual_side(staff)),
            DirectionKind::Remark(_, Some(head)) => {
                self.open_side(head).or(direction.side).unwrap_or(Side::Above)
            }
            _ => direction.side.unwrap_or(Side::Above),
        };

        let staff = if direction.kind == DirectionKind::Pedal { self.lowest_with(staff) } else { staff };
        let mut entry = Entry::new(staff, side, items.into_iter().map(|item| item.inked(ink)).collect());
        let (width, is_at_start) = (entry.right - entry.left, direction.offset == 0.0);
        let left = match direction.kind {
            DirectionKind::Dynamic => (x + 0.6 - width.min(4.0) / 2.0).max(bar.inner.start + 0.2),
            DirectionKind::Remark(_, Some(head)) => {
                let column =
                    bar.places.iter().rfind(|place| place.2 && place.0 <= direction.offset + SAME_TIME);
                let x = self.score.heads[head]
                    .event
                    .and_then(|event| self.x_of(event))
                    .or(column.map(|it| it.1))
                    .unwrap_or(x);
                x + self.plan.boxes[head].centre().x - width / 2.0
            }
            DirectionKind::Pedal if direction.offset >= bar.end - SAME_TIME => x - width - 0.3,
            DirectionKind::Tempo if is_at_start => bar.time_x.unwrap_or(x),
            DirectionKind::Jump => bar.outer.end - width,
            DirectionKind::Landmark if is_at_start => bar.inner.start - width / 2.0,
            _ => x,
        };
        entry.shift(left.min(self.frame.width - width).max(0.0) - entry.left);
        Some(entry).filter(|entry| !entry.items.is_empty())
    }
}
