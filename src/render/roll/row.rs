//! One row of the piano roll.

use std::collections::BTreeMap;

use plotters::style::RGBColor;

use super::layout::{Block, Layout};
use super::style::{
    CURVE, DOUBT_SIGN, ORNAMENT, PAUSE_SIGN, PLAYED, RESTART_SIGN, SKIP_SIGN, UNPLAYED, WRITTEN,
};
use crate::grade::{EventKind, GradedNote, Report};
use crate::music::{Key, Pitch};
use crate::render::heard;
use crate::render::marks::Mark;
use crate::render::picture::{Align, Colour, FAINT_INK, INK, PAPER, Picture, Point, RULE, text_width};
use crate::render::words;
use crate::rules::Op;

const BLACK_KEY: Colour = RGBColor(245, 247, 249);
const BAR_LINE: Colour = RGBColor(176, 185, 196);
const SILENCE: Colour = RGBColor(250, 246, 236);

/// Above the keys: a line for stops, and one for bar numbers.
const HEADER: f64 = 34.0;

/// With more mistakes than this in a row, their names would hide the music.
const MAX_NAMED: usize = 16;

pub(super) struct Row<'a> {
    report: &'a Report,
    layout: &'a Layout<'a>,
    blocks: &'a [Block<'a>],
    notes: &'a [&'a GradedNote],
    /// The top left corner of the keys.
    corner: Point,
    lowest: i32,
    highest: i32,
    key_height: f64,
}

impl<'a> Row<'a> {
    pub fn new(
        report: &'a Report,
        layout: &'a Layout,
        (blocks, notes): (&'a [Block], &'a [&GradedNote]),
        (left, top): Point,
        rows: usize,
    ) -> Self {
        let keys = || notes.iter().flat_map(|note| keys(note, report)).flatten();
        let (lowest, highest) = (keys().min().unwrap_or(60) - 2, keys().max().unwrap_or(60) + 2);
        // A curve needs tall keys, to show a fifth of a semitone.
        let (room, tallest) = match (heard::has_curves(report), rows <= 3) {
            (true, few) => (if few { 520.0 } else { 340.0 }, 22.0),
            (false, few) => (if few { 380.0 } else { 230.0 }, 13.0),
        };
        let key_height = (room / f64::from(highest - lowest + 1)).clamp(3.0, tallest).floor();
        Self { report, layout, blocks, notes, corner: (left, top + HEADER), lowest, highest, key_height }
    }

    pub fn bottom(&self) -> f64 {
        self.top_of(self.lowest - 1)
    }

    fn top_of(&self, key: i32) -> f64 {
        self.corner.1 + f64::from(self.highest - key) * self.key_height
    }

    fn width(&self) -> f64 {
        self.blocks.iter().map(|block| block.width).sum()
    }

    /// Where `position` is, kept inside this row.
    fn x_of(&self, position: f64) -> f64 {
        let block = self.layout.block_at(position);
        self.corner.0
            + if block.row > self.blocks[0].row {
                self.width()
            } else if block.is_folded() {
                block.left
            } else {
                block.x_of(position)
            }
    }

    pub fn draw(&self, picture: &mut Picture) {
        self.draw_keys(picture);
        self.draw_bars(picture);
        let (mistakes, quiet): (Vec<&GradedNote>, Vec<_>) =
            self.notes.iter().partition(|note| note.op.is_mistake());
        let (doubtful, quiet): (Vec<&GradedNote>, Vec<_>) = quiet.into_iter().partition(|note| note.doubtful);
        quiet.iter().for_each(|note| self.draw_quiet(picture, note));
        doubtful.iter().for_each(|note| self.draw_doubtful(picture, note));
        let marks: Vec<(Mark, Point)> =
            mistakes.iter().map(|note| self.draw_mistake(picture, note)).collect();
        if mistakes.len() <= MAX_NAMED {
            self.draw_names(picture, &mistakes, &marks);
        }
        self.draw_stops(picture);
    }

    fn draw_keys(&self, picture: &mut Picture) {
        for pitch in (self.lowest..=self.highest).filter_map(|key| Pitch::new(u8::try_from(key).ok()?)) {
            let (top, spelling) = (self.top_of(pitch.number().into()), Key::default().spell(pitch));
            let is_c = pitch.number() % 12 == 0;
            if spelling.alter() != 0 {
                picture.block((self.corner.0, top), (self.width(), self.key_height), BLACK_KEY);
            } else if is_c
                || self.key_height >= 9.0
                || self.highest - self.lowest < 12 && spelling.letter() == 'G'
            {
                let at = (self.corner.0 - 6.0, top + self.key_height / 2.0);
                picture.text(
                    at,
                    &pitch.name(spelling),
                    (9.0, Align::Right),
                    if is_c { INK } else { FAINT_INK },
                );
            }
            if is_c {
                picture.block((self.corner.0, top + self.key_height), (self.width(), 0.5), RULE);
            }
        }
    }

    fn draw_bars(&self, picture: &mut Picture) {
        let (top, height, mut free) = (self.corner.1, self.bottom() - self.corner.1, 0.0);
        for block in self.blocks {
            let (left, first) = (self.corner.0 + block.left, &block.bars[0]);
            if first.matches + first.mistakes == 0 && (block.width >= 2.0 || left >= free) {
                picture.block((left, top), (block.width, height), SILENCE);
            }
            if block.is_folded() && block.width > 150.0 {
                let text = format!(
                    "{} not played",
                    first.number().through(block.bars[block.bars.len() - 1].number())
                );
                picture.text(
                    (left + block.width / 2.0, top + height / 2.0),
                    &text,
                    (12.0, Align::Centre),
                    FAINT_INK,
                );
            }
            if left >= free {
                let number = first.pass.filter(|&pass| pass > 1).map_or(first.number().short(), |pass| {
                    format!("{} ({})", first.number().short(), words::ordinal(pass))
                });
                picture.block((left, top - 14.0), (1.0, height + 14.0), BAR_LINE);
                picture.text((left + 4.0, top - 8.0), &number, (11.0, Align::Left), INK);
                free = left + text_width(&number, 11.0) + 10.0;
            }
        }
        for y in [top, top + height] {
            picture.block((self.corner.0, y), (self.width(), 0.5), RULE);
        }
        picture.block((self.corner.0 + self.width(), top), (1.0, height), BAR_LINE);
    }

    /// The corner and size of a note of so many seconds, filling this share of its key's height.
    fn bar(&self, note: &GradedNote, key: i32, seconds: f64, share: f64) -> (Point, Point) {
        let (left, height) = (self.x_of(note.position), (self.key_height * share).max(1.0));
        (
            (left + 0.5, self.top_of(key) + (self.key_height - height) / 2.0),
            ((self.x_of(note.position + seconds) - left - 1.5).max(2.5), height),
        )
    }

    /// The written side and the played one, each as its key and its length on the reference's clock.
    fn sides(&self, note: &GradedNote) -> [Option<(i32, f64)>; 2] {
        let [written, played] = keys(note, self.report);
        let held = note.played.as_ref().map(|side| side.duration * self.report.speed());
        [written.zip(note.expected.as_ref().map(|side| side.duration)), played.zip(held)]
    }

    fn draw_quiet(&self, picture: &mut Picture, note: &GradedNote) {
        let colours = match note.op {
            Op::Unplayed => [UNPLAYED; 2],
            Op::Ornament => [WRITTEN, ORNAMENT],
            _ => [WRITTEN, PLAYED],
        };
        let [written, played] = self.sides(note);
        let curve = self.curve(note);
        if let Some((key, seconds)) = written {
            let ((left, top), (width, height)) = self.bar(note, key, seconds, 0.9);
            picture.block((left, top), (width, height), colours[0]);
            if curve.is_some() {
                picture.block((left, top + height / 2.0 - 0.5), (width, 1.0), PAPER);
            }
        }
        if let Some(curve) = curve {
            picture.curve(curve, 1.5, if note.op == Op::Ornament { ORNAMENT } else { CURVE });
        } else if let Some((corner, size)) =
            played.map(|(key, seconds)| self.bar(note, key, seconds, self.thin(0.34)))
        {
            picture.block(corner, size, colours[1]);
        }
    }

    /// The share of a key that a played note fills, which on tall keys is less than `share`.
    fn thin(&self, share: f64) -> f64 {
        share * (13.0 / self.key_height).min(1.0)
    }

    /// The pitch through a note, ending no later than the written note does.
    fn curve(&self, note: &GradedNote) -> Option<Vec<Point>> {
        let [written, played] = self.sides(note);
        let (key, held) = played?;
        let cents = note.played.as_ref().map(|side| &side.curve).filter(|curve| !curve.is_empty())?;
        let ((left, _), (width, _)) = self.bar(note, key, written.map_or(held, |side| side.1.min(held)), 1.0);
        let steps = (cents.len() - 1).max(1);
        let point = |step: usize| {
            let keys = (f64::from(cents[step.min(cents.len() - 1)]) / 100.0).clamp(-2.0, 2.0);
            (left + width * step as f64 / steps as f64, self.top_of(key) + self.key_height * (0.5 - keys))
        };
        Some((0..=steps).map(point).collect())
    }

    /// An empty frame with a question mark.
    fn draw_doubtful(&self, picture: &mut Picture, note: &GradedNote) {
        let Some((key, seconds)) = self.sides(note)[0] else { return };
        let ((left, top), (width, height)) = self.bar(note, key, seconds, 1.0);
        picture.framed((left, top), (width, height), 1.0, (PLAYED, PAPER));
        let y = if height >= 11.0 && width >= 8.0 { top + height / 2.0 } else { top - 6.0 };
        picture.text((left + (width / 2.0).min(7.0), y), DOUBT_SIGN, (11.0, Align::Centre), INK);
    }

    /// Returns its mark, and where that is.
    fn draw_mistake(&self, picture: &mut Picture, note: &GradedNote) -> (Mark, Point) {
        let (x, [written, played]) = (self.x_of(note.position) + 1.0, self.sides(note));
        let middle = |(key, _): (i32, f64)| self.top_of(key) + self.key_height / 2.0;
        let (mark, y) = match (written, played) {
            (Some(_), Some(played)) => (Mark::Wrong, middle(played)),
            (Some(written), None) => (Mark::Missed, middle(written)),
            (None, played) => (Mark::Extra, played.map_or(0.0, middle)),
        };
        if let Some((key, seconds)) = written {
            let (corner, size) = self.bar(note, key, seconds, 1.0);
            picture.framed(corner, size, 1.0, (mark.colour(), PAPER));
            let from = middle((key, seconds));
            picture.block((x - 0.75, from.min(y)), (1.5, (from - y).abs()), mark.colour());
        }
        if let Some(curve) = self.curve(note) {
            picture.curve(curve, 2.0, mark.colour());
        } else if let Some((corner, size)) =
            played.map(|(key, seconds)| self.bar(note, key, seconds, self.thin(0.6)))
        {
            picture.block(corner, size, mark.colour());
        }
        mark.draw(picture, (x, y), (self.key_height * 0.55).clamp(4.0, 6.0));
        (mark, (x, y))
    }

    /// Names each mistake beside its mark, unless another name or mark is in the way.
    fn draw_names(&self, picture: &mut Picture, mistakes: &[&GradedNote], marks: &[(Mark, Point)]) {
        let mut taken: Vec<(Point, f64)> = marks.iter().map(|&(_, (x, y))| ((x - 5.0, y), 10.0)).collect();
        for (note, &(mark, (x, y))) in mistakes.iter().zip(marks) {
            let played = note.played.as_ref().map(|played| self.report.played_name(played));
            let names = [played.as_deref(), note.expected.as_ref().map(|side| side.name.as_str())];
            let text = names.into_iter().flatten().collect::<Vec<_>>().join(" for ");
            let is_below =
                matches!(keys(note, self.report), [Some(written), Some(played)] if played < written);
            let width = text_width(&text, 10.0);
            let at = (
                (x + 6.0).min(self.corner.0 + self.width() - width),
                y + (self.key_height - 4.0).max(12.0) * if is_below { 1.0 } else { -1.0 },
            );
            if taken.iter().all(|&((left, middle), other)| {
                (middle - at.1).abs() >= 11.0 || left + other < at.0 || at.0 + width < left
            }) {
                picture.text(at, &text, (10.0, Align::Left), mark.colour());
                taken.push((at, width));
            }
        }
    }

    fn draw_stops(&self, picture: &mut Picture) {
        // Stops at one place share a label.
        let mut stops: BTreeMap<(u32, &str), (usize, f64)> = BTreeMap::new();
        for event in self
            .report
            .events
            .iter()
            .filter(|event| self.layout.block_at(event.position).row == self.blocks[0].row)
        {
            let sign = match event.kind {
                EventKind::Restart => RESTART_SIGN,
                EventKind::Skip => SKIP_SIGN,
                EventKind::Hesitation => PAUSE_SIGN,
            };
            let (count, detail) = stops.entry((self.x_of(event.position) as u32, sign)).or_default();
            (*count, *detail) = (*count + 1, event.duration.unwrap_or(event.bar.into()));
        }
        let (mut stops, mut free) = (stops.into_iter().peekable(), 0.0f64);
        while let Some(((x, sign), (count, detail))) = stops.next() {
            let (x, top) = (f64::from(x), self.corner.1 - 24.0);
            let label = match (count, sign) {
                (1, PAUSE_SIGN) => format!("{sign} {detail:.1} s"),
                (1, _) => format!("{sign} from bar {detail}"),
                _ => format!("{sign} {count} times"),
            };
            let left = free.max(x - 3.0);
            let room =
                stops.peek().map_or(self.corner.0 + self.width() + 20.0, |next| f64::from(next.0.0)) - left;
            let label = if text_width(&label, 11.0) + 8.0 < room { &label } else { sign };
            picture.block(
                (x, top + 7.0),
                (1.0, self.bottom() - top - 7.0),
                if sign == PAUSE_SIGN { RULE } else { INK },
            );
            if left < x + 24.0 {
                picture.text((left, top), label, (11.0, Align::Left), INK);
                free = left + text_width(label, 11.0) + 2.0;
            }
        }
    }
}

/// The written key, and the played one with any transposition undone.
fn keys(note: &GradedNote, report: &Report) -> [Option<i32>; 2] {
    let played = note
        .played
        .as_ref()
        .map(|side| i32::from(side.pitch).saturating_sub(report.figures.transposition).clamp(0, 127));
    [note.expected.as_ref().map(|side| side.pitch.into()), played]
}
