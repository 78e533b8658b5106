//! The staves themselves: which are printed, how far apart, and their lines, braces, names and bar numbers.

use super::Drawing;
use crate::engrave::boundary::THIN;
use crate::engrave::canvas::STAFF_HEIGHT;
use crate::engrave::heading::{NAME_GAP, NAME_SIZE};
use crate::engrave::shapes::{Anchor, BarArea, Face, Item, Rect, Role, Shape, point};
use crate::engrave::{glyphs as font, text};
use crate::music::notation::{Instrument, Side};

const STAFF_LINE: f64 = 0.11;
/// The least room between two staves, and between what is drawn on them.
const LEAST_GAP: f64 = 6.0;
const CLEARANCE: f64 = 0.9;

impl Drawing<'_> {
    /// A third staff of an instrument is printed only where it has notes. So is an instrument in a large score.
    pub(super) fn staves_with_music(&self) -> Vec<usize> {
        let score = self.score;
        let mut has_notes = vec![false; score.staves.len()];
        let own = self.events.iter().flat_map(|&(id, _)| score.heads_of(id));
        let guests = self
            .frame
            .bars
            .iter()
            .flat_map(|bar| &score.measures[bar.measure].guests)
            .map(|it| &score.heads[it.head]);
        own.chain(guests).for_each(|head| has_notes[head.staff] = true);
        let mut shown = Vec::new();
        for Instrument { staves, .. } in score.instruments.iter().filter(|instrument| !instrument.is_hidden) {
            let sounding = staves.clone().filter(|&staff| has_notes[staff]).count();
            if sounding > 0 || score.instruments.len() <= 4 {
                let mut spare = 2usize.saturating_sub(sounding);
                shown.extend(staves.clone().filter(|&staff| {
                    let is_kept = has_notes[staff] || spare > 0;
                    spare -= usize::from(is_kept && !has_notes[staff]);
                    is_kept
                }));
            }
        }
        if shown.is_empty() { vec![0] } else { shown }
    }

    /// Each staff's top line, from the first one's.
    pub(super) fn part_staves(&mut self) -> Vec<f64> {
        self.name_staves_above();
        let (mut tops, layers) = (vec![0.0; self.score.staves.len()], &self.canvas.layers);
        for pair in self.shown.windows(2) {
            let (upper, lower) = (&layers[pair[0]], &layers[pair[1]]);
            let is_braced = self.score.staves[pair[0]].instrument == self.score.staves[pair[1]].instrument;
            let extra = if is_braced { 0.0 } else { 0.8 };
            let distance = (upper.below.distance_to(&lower.above) + CLEARANCE).max(STAFF_HEIGHT + LEAST_GAP);
            let top = tops[pair[0]] + (distance + extra).max(upper.least_distance);
            tops[pair[0] + 1..].fill(top);
        }
        tops
    }

    /// The first and last printed staff of each instrument.
    fn groups(&self) -> Vec<(usize, usize)> {
        let together =
            self.shown.chunk_by(|&a, &b| self.score.staves[a].instrument == self.score.staves[b].instrument);
        together.map(|staves| (staves[0], staves[staves.len() - 1])).collect()
    }

    /// The lowest printed staff of a staff's instrument.
    pub(super) fn lowest_with(&self, staff: usize) -> usize {
        let mut staves = self.score.instruments[self.score.staves[staff].instrument].staves.clone();
        staves.rfind(|other| self.shown.contains(other)).unwrap_or(staff)
    }

    fn name_of(&self, staff: usize, is_short: bool) -> Option<&str> {
        let instrument = &self.score.instruments[self.score.staves[staff].instrument];
        instrument.abbreviation.as_deref().filter(|_| is_short).or(instrument.printed_name())
    }

    /// Names stand over their staves where there is no indent for them: at the start, and in a large score.
    fn name_staves_above(&mut self) {
        let (count, is_first) = (self.score.printed_instruments().count(), self.frame.bars[0].measure == 0);
        if self.frame.left > 0.0 || count <= if is_first { 1 } else { 4 } {
            return;
        }
        for (staff, _) in self.groups() {
            let lines = self
                .name_of(staff, !is_first)
                .map(|name| text::wrapped(name, Face::Roman, 1.5, self.frame.width));
            if let Some(name) = lines.as_ref().and_then(|lines| lines.first()) {
                let name = text::words(name, Face::Roman, 1.5, point(0.3, 0.0), Anchor::Start);
                self.canvas.place(staff, Side::Above, vec![name.solid()], 0.3, 0.8);
            }
        }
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

    pub(super) fn staves(&self, tops: &[f64]) -> Vec<Item> {
        let (left, right, mut items) = (self.frame.left, self.frame.right, Vec::new());
        for &staff in &self.shown {
            let lines = if self.score.staves[staff].has_one_line { 2..=2 } else { 0..=4 };
            let line =
                |line| Shape::Block(Rect::level(left, right, tops[staff] + f64::from(line), STAFF_LINE));
            items.extend(lines.map(|index| line(index).with_role(Role::StaffLine)));
        }
        let reach = |first: usize, last: usize| {
            (tops[first] - STAFF_LINE / 2.0, tops[last] + STAFF_HEIGHT + STAFF_LINE / 2.0)
        };
        for (first, last) in self.groups() {
            let (top, bottom) = reach(first, last);
            items.extend(self.barlines(top, bottom));
            if last > first {
                let scale = point(
                    1.35 / font::BRACE.width(),
                    (bottom - top) / (font::BRACE.bottom - font::BRACE.top),
                );
                items.push(Shape::Glyph { glyph: font::BRACE, at: point(left - 1.7, bottom), scale }.thin());
            }
            let at = point(left - NAME_GAP, (top + bottom) / 2.0 + 0.35 * NAME_SIZE);
            let name = self.name_of(first, false).filter(|_| left > 0.0);
            items.extend(name.map(|name| text::words(name, Face::Roman, NAME_SIZE, at, Anchor::End).solid()));
        }
        for group in &self.score.brackets {
            let mut inside =
                self.shown.iter().filter(|&&staff| group.contains(&self.score.staves[staff].instrument));
            if let Some((&first, &last)) = inside.next().zip(inside.next_back()) {
                let ((top, bottom), x) = (reach(first, last), left - 0.85);
                items.push(Shape::Block(Rect::new(x, top - 0.3, x + 0.45, bottom + 0.3)).thin());
                items.push(Shape::glyph(font::BRACKET_TOP, point(x, top - 0.25), 0.9).thin());
                items.push(Shape::glyph(font::BRACKET_BOTTOM, point(x, bottom + 0.25), 0.9).thin());
            }
        }
        if let [first, .., last] = self.shown[..] {
            let (top, bottom) = reach(first, last);
            items.push(Shape::Block(Rect::new(left, top, left + THIN, bottom)).thin());
        }
        items
    }

    fn barlines(&self, top: f64, bottom: f64) -> impl Iterator<Item = Item> {
        let lines = self
            .frame
            .boundaries
            .iter()
            .flat_map(|(x, boundary)| boundary.lines.iter().map(move |it| (x + it.left, it)));
        lines.map(move |(x, line)| match line.is_dashed {
            true => Shape::Stroke {
                points: vec![point(x, top), point(x, bottom)],
                width: line.width,
                is_dashed: true,
            }
            .thin(),
            false => Shape::Block(Rect::new(x, top, x + line.width, bottom)).thin(),
        })
    }

    pub(super) fn bar_areas(&self, tops: &[f64]) -> Vec<BarArea> {
        let bottom = tops[self.shown[self.shown.len() - 1]] + STAFF_HEIGHT;
        let areas = self.frame.bars.iter().map(|bar| {
            let measure = &self.score.measures[bar.measure];
            let area = Rect::new(bar.outer.start, -2.0, bar.outer.end, bottom + 2.0);
            BarArea {
                number: measure.number,
                from: measure.start + bar.places[0].0,
                to: measure.start + bar.end,
                area,
            }
        });
        areas.collect()
    }
}
