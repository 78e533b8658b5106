//! Words, dynamics, hairpins and pedal marks. Neighbours share a baseline.

use super::Drawing;
use crate::engrave::frame::{FramedBar, Whereabouts};
use crate::engrave::shapes::{Anchor, Item, Role, Shape, bounds_of, point};
use crate::engrave::text;
use crate::music::notation::events::HeadId;
use crate::music::notation::markings::{Direction, DirectionKind, Face, Piece, Span, SpanKind};
use crate::music::notation::{Moment, SAME_TIME, Side};

const HAIRPIN_OPENING: f64 = 0.55;
const BETWEEN: f64 = 0.5;

/// Something that is to stand in a row, at its x and on a baseline of zero.
struct Entry {
    staff: usize,
    side: Side,
    left: f64,
    right: f64,
    items: Vec<Item>,
}

/// How the entries of one kind are set.
#[derive(Clone, Copy)]
struct Row {
    /// Entries that are nearer to each other than this share a baseline.
    reach: f64,
    /// How far an entry may be pushed along by the one before it, rather than stand further out.
    give: f64,
    /// The least distance from the staff.
    margin: f64,
}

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

impl Entry {
    fn new(staff: usize, side: Side, items: Vec<Item>) -> Self {
        let area = bounds_of(&items);
        Self { staff, side, left: area.left, right: area.right, items }
    }

    fn shift(&mut self, by: f64) {
        (self.left, self.right) = (self.left + by, self.right + by);
        self.items.iter_mut().for_each(|item| item.shape.shift(by, 0.0));
    }
}

impl Drawing<'_> {
    /// Where a moment is, or the end of the line that it lies beyond.
    pub(super) fn x_or_edge(&self, at: Moment) -> f64 {
        match self.frame.moment(at, self.score) {
            Whereabouts::Before => self.frame.music().start,
            Whereabouts::At(x) => x,
            Whereabouts::After => self.frame.music().end,
        }
    }

    /// The spans that reach into this line.
    pub(super) fn spans<'s>(&self, spans: &'s [Span]) -> Vec<&'s Span> {
        let (first, last) = (self.frame.bars[0].measure, self.frame.bars[self.frame.bars.len() - 1].measure);
        let is_here = |span: &&Span| {
            let is_over =
                span.to.measure < first || span.to.rank() <= (first, 0) && span.from.measure < first;
            let is = |at, whereabouts| self.frame.moment(at, self.score) == whereabouts;
            !is_over
                && span.from.measure <= last
                && !is(span.from, Whereabouts::After)
                && !is(span.to, Whereabouts::Before)
        };
        spans.iter().filter(is_here).collect()
    }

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

    /// Every bar is numbered, since that is how a report names places.
    pub(super) fn draw_bar_numbers(&mut self) {
        for (index, bar) in self.frame.bars.iter().enumerate() {
            let number = self.score.measures[bar.measure].number;
            let is_new = bar.measure > 0
                && self.score.measures[bar.measure - 1].number != number
                && bar.columns.start == 0;
            if is_new || index == 0 && bar.measure > 0 {
                let (x, anchor) = if index == 0 {
                    (bar.outer.start, Anchor::Start)
                } else {
                    (bar.outer.start, Anchor::Middle)
                };
                let label = text::words(&number.to_string(), Face::Italic, 1.3, point(x, 0.0), anchor);
                let label = label.with_role(Role::Faint).moved(0.0, -0.75);
                // It keeps to its place under a long slur, where that leaves it room.
                let room = label.bounds().grown(0.2, 0.25);
                if self
                    .canvas
                    .boxes(self.shown[0], room.left, room.right, |_| true)
                    .iter()
                    .any(|it| it.meets(room))
                {
                    self.canvas.place(self.shown[0], Side::Above, vec![label], 0.3, 0.7);
                } else {
                    self.canvas.add(self.shown[0], label);
                }
            }
        }
    }

    /// Where stems cross between two staves, words go outside them.
    fn uncrossed(&self, staff: usize, side: Side, left: f64, right: f64) -> (usize, Side) {
        match side {
            _ if !self.canvas.is_crossed(staff, side, left, right) => (staff, side),
            Side::Below => (staff + 1, Side::Below),
            Side::Above => (staff, Side::Below),
        }
    }

    /// The side from which a head is reached without passing another voice, if that matters.
    fn open_side(&self, head: HeadId) -> Option<Side> {
        match self.score.heads[head].event.map(|event| self.plan.stems[event]) {
            Some(stem) => stem.is_voiced.then_some(stem.side),
            None => (self.plan.written[head].position > 8).then_some(Side::Below),
        }
    }

    fn usual_side(&self, staff: usize) -> Side {
        if self.score.staves[staff].has_lyrics { Side::Above } else { Side::Below }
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
        let lowest = self.score.instruments[self.score.staves[staff].instrument]
            .staves
            .clone()
            .rfind(|it| self.shown.contains(it));
        let staff = if direction.kind == DirectionKind::Pedal { lowest.unwrap_or(staff) } else { staff };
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

    /// A hairpin stops short of the words at its ends.
    fn hairpin(&self, span: &Span, words: &[Entry]) -> Option<Entry> {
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
        let is_here = |at| matches!(self.frame.moment(at, self.score), Whereabouts::At(_));
        let is_whole_at_point =
            if is_crescendo { is_here(span.from) } else { is_here(span.to) || span.to.offset == 0.0 };
        let narrow = if is_whole_at_point { 0.0 } else { 0.2 };
        let (point_x, mouth_x) = if is_crescendo { (left, right) } else { (right, left) };
        let arm = |way: f64| {
            let ends = [point(point_x, -0.5 + way * narrow), point(mouth_x, -0.5 + way * HAIRPIN_OPENING)];
            Shape::stroke(ends, 0.12).thin()
        };
        Some(Entry::new(staff, side, vec![arm(-1.0), arm(1.0)]))
    }

    /// The dashes that carry on a word such as "cresc.", as far as the next.
    fn dashes(&self, span: &Span, words: &[Entry]) -> Option<Entry> {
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
            .then(|| Entry::new(staff, side, vec![line.thin()]))
    }

    fn pedal_line(&self, span: &Span) -> Option<Entry> {
        let is_here = |at| matches!(self.frame.moment(at, self.score), Whereabouts::At(_));
        let (left, right) = (self.x_or_edge(span.from), self.x_or_edge(span.to) - 0.6);
        let mut corners = vec![point(left, 0.0), point(right, 0.0)];
        corners.splice(0..0, is_here(span.from).then_some(point(left, -1.1)));
        corners.extend(is_here(span.to).then_some(point(right, -1.1)));
        let lowest = self.score.instruments[self.score.staves[span.staff].instrument]
            .staves
            .clone()
            .rfind(|it| self.shown.contains(it));
        (span.kind == SpanKind::Pedal && right > left).then_some(())?;
        Some(Entry::new(lowest?, Side::Below, vec![Shape::stroke(corners, 0.12).thin()]))
    }

    /// `words` may be pushed along to make room for each other, and `lines` may not.
    fn set_rows(&mut self, words: Vec<Entry>, lines: Vec<Entry>, row: Row) {
        let mut entries: Vec<(Entry, f64)> =
            words.into_iter().map(|it| (it, row.give)).chain(lines.into_iter().map(|it| (it, 0.0))).collect();
        entries.sort_by(|(a, _), (b, _)| {
            (a.staff, a.side as u8).cmp(&(b.staff, b.side as u8)).then(a.left.total_cmp(&b.left))
        });
        let (mut chains, mut outer): (Vec<Entry>, Vec<Entry>) = (Vec::new(), Vec::new());
        let mut last_left = f64::MIN;
        for (mut entry, give) in entries {
            // Two directions for one place, such as a tempo's name and its number, read as one.
            let give = if give > 1.0 && (entry.left - last_left).abs() < 0.01 { f64::MAX } else { give };
            last_left = entry.left;
            let is_near = |chain: &&mut Entry| {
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
