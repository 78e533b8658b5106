//! Words, dynamics, pedal marks, chord symbols and tempo marks.

use super::Drawing;
use super::rows::{Row, RowItem};
use crate::engrave::frame::{FramedBar, Location};
use crate::engrave::labels::{Label, LabelKind};
use crate::engrave::shapes::{Shape, bounds_of};
use crate::engrave::text::{self, Run};
use crate::music::notation::events::HeadId;
use crate::music::notation::{Moment, SAME_TIME, Side};

impl Drawing<'_> {
    pub(super) fn draw_near_directions(&mut self) {
        let remarks = self.entries(|kind| matches!(kind, LabelKind::Remark(..)));
        self.set_rows(remarks, Vec::new(), Row { reach: 0.0, give: 0.8, margin: 0.7 });
        let mut words = self.entries(|kind| matches!(kind, LabelKind::Dynamic | LabelKind::Expression));
        words.iter_mut().for_each(|word| {
            (word.staff, word.side) = self.uncrossed(word.staff, word.side, word.left, word.right)
        });
        let spans = self.spans();
        let hairpins = spans
            .into_iter()
            .filter_map(|span| self.hairpin(span, &words).or_else(|| self.dashes(span, &words)))
            .collect();
        self.set_rows(words, hairpins, Row { reach: 2.5, give: 3.5, margin: 1.2 });
    }

    pub(super) fn draw_far_directions(&mut self) {
        let lines = self.spans().into_iter().filter_map(|span| self.pedal_line(span)).collect();
        self.set_rows(
            self.entries(|kind| kind == LabelKind::Pedal),
            lines,
            Row { reach: 10.0, give: 3.0, margin: 1.5 },
        );
        let chords = self.entries(|kind| kind == LabelKind::ChordSymbol);
        self.set_rows(chords, Vec::new(), Row { reach: f64::MAX, give: 8.0, margin: 2.0 });
        let tempos = self.entries(|kind| matches!(kind, LabelKind::Tempo | LabelKind::Jump));
        self.set_rows(tempos, Vec::new(), Row { reach: 2.0, give: 3.0, margin: 1.8 });
        let landmarks = self.entries(|kind| kind == LabelKind::Landmark);
        self.set_rows(landmarks, Vec::new(), Row { reach: 0.0, give: 4.0, margin: 1.8 });
    }

    /// The side from which a head is reached without passing another voice, if that matters.
    fn open_side(&self, head: HeadId) -> Option<Side> {
        match self.score.heads[head].event.map(|event| self.plan.stems[event]) {
            Some(stem) => stem.is_voiced.then_some(stem.side),
            None => (self.plan.written[head].position > 8).then_some(Side::Below),
        }
    }

    fn entries(&self, is_wanted: fn(LabelKind) -> bool) -> Vec<RowItem> {
        let mut entries = Vec::new();
        for bar in &self.frame.bars {
            let labels = &self.plan.labels[bar.measure];
            let mut wanted: Vec<&Label> = labels.iter().filter(|label| is_wanted(label.kind)).collect();
            wanted.sort_by_key(|label| label.kind != LabelKind::Dynamic);
            for (index, label) in wanted.iter().enumerate() {
                // Every part may carry the marks that are for all of them.
                let is_for_all =
                    matches!(label.kind, LabelKind::Tempo | LabelKind::Jump | LabelKind::Landmark);
                let repeats = |other: &&Label| {
                    let is_same_place = (other.offset - label.offset).abs() < SAME_TIME
                        && (is_for_all || other.staff == label.staff);
                    is_same_place && other.runs == label.runs
                };
                if !wanted[..index].iter().rev().take(64).any(repeats) {
                    entries.extend(self.entry(label, bar, is_for_all));
                }
            }
        }
        entries
    }

    fn entry(&self, label: &Label, bar: &FramedBar, is_for_all: bool) -> Option<RowItem> {
        let at = Moment { measure: bar.measure, offset: label.offset };
        let Location::At(x) = self.frame.moment(at, self.score) else { return None };
        let ink = if let LabelKind::Remark(ink, _) = label.kind { ink } else { Default::default() };
        let mut items = text::row(&label.runs, label.size(), self.frame.width);
        if let (LabelKind::Landmark, [Run::Text(..)]) = (label.kind, &label.runs[..]) {
            items.push(Shape::Ring(bounds_of(&items).grown(0.3, 0.25), 0.05).thin());
        }
        let staff =
            if is_for_all && !self.shown.contains(&label.staff) { self.shown[0] } else { label.staff };
        let side = match label.kind {
            LabelKind::Pedal => Side::Below,
            LabelKind::Dynamic => label.side.unwrap_or(self.usual_side(staff)),
            LabelKind::Remark(_, Some(head)) => self.open_side(head).or(label.side).unwrap_or(Side::Above),
            _ => label.side.unwrap_or(Side::Above),
        };

        let staff = if label.kind == LabelKind::Pedal { self.lowest_with(staff) } else { staff };
        let mut entry = RowItem::new(staff, side, items.into_iter().map(|item| item.inked(ink)).collect());
        let (width, is_at_start) = (entry.right - entry.left, label.offset == 0.0);
        let left = match label.kind {
            LabelKind::Dynamic => (x + 0.6 - width.min(4.0) / 2.0).max(bar.inner.start + 0.2),
            LabelKind::Remark(_, Some(head)) => {
                let column = bar.places.iter().rfind(|place| place.2 && place.0 <= label.offset + SAME_TIME);
                let x = self.score.heads[head]
                    .event
                    .and_then(|event| self.x_of(event))
                    .or(column.map(|it| it.1))
                    .unwrap_or(x);
                x + self.plan.boxes[head].centre().x - width / 2.0
            }
            LabelKind::Pedal if label.offset >= bar.end - SAME_TIME => x - width - 0.3,
            LabelKind::Tempo if is_at_start => bar.time_x.unwrap_or(x),
            LabelKind::Jump => bar.outer.end - width,
            LabelKind::Landmark if is_at_start => bar.inner.start - width / 2.0,
            _ => x,
        };
        entry.shift(left.min(self.frame.width - width).max(0.0) - entry.left);
        Some(entry).filter(|entry| !entry.items.is_empty())
    }
}
