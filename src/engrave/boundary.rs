//! What stands between bars and at the ends of a system: clefs, bar lines, keys and metres.

use super::glyphs::{self as font, Glyph};
use super::shapes::{Item, Shape, point};
use crate::music::notation::barlines::Barline;
use crate::music::notation::signatures::{Clef, ClefSign, TimeSignature};
use crate::music::notation::{Measure, Moment, Score};

pub(super) const THIN: f64 = 0.16;
const THICK: f64 = 0.5;
const LINE_GAP: f64 = 0.4;
const CHANGE_SIZE: f64 = 0.75;

/// Measured from its own left edge.
#[derive(Default)]
pub(super) struct Boundary {
    pub width: f64,
    /// Where one bar ends and the next begins.
    pub division: f64,
    /// Where the time signature is, if there is one.
    pub time_x: Option<f64>,
    pub lines: Vec<VerticalLine>,
    pub items: Vec<(usize, Item)>,
}

/// One stroke of a bar line.
#[derive(Clone, Copy)]
pub(super) struct VerticalLine {
    pub left: f64,
    pub width: f64,
    pub is_dashed: bool,
}

fn clef_shape(clef: Clef, size: f64) -> Shape {
    let glyph = match (clef.sign, clef.octaves) {
        (ClefSign::G, ..=-2) => font::G_CLEF_15MB,
        (ClefSign::G, -1) => font::G_CLEF_8VB,
        (ClefSign::G, 0) => font::G_CLEF,
        (ClefSign::G, 1) => font::G_CLEF_8VA,
        (ClefSign::G, 2..) => font::G_CLEF_15MA,
        (ClefSign::F, ..=-2) => font::F_CLEF_15MB,
        (ClefSign::F, -1) => font::F_CLEF_8VB,
        (ClefSign::F, 0) => font::F_CLEF,
        (ClefSign::F, 1) => font::F_CLEF_8VA,
        (ClefSign::F, 2..) => font::F_CLEF_15MA,
        (ClefSign::C, ..=-1) => font::C_CLEF_8VB,
        (ClefSign::C, _) => font::C_CLEF,
        (ClefSign::Percussion, _) => font::UNPITCHED_PERCUSSION_CLEF_1,
    };
    Shape::glyph(glyph, point(0.0, f64::from(5 - clef.line)), size)
}

pub(super) fn clef_change(clef: Clef) -> Item {
    clef_shape(clef, CHANGE_SIZE).solid()
}

/// A key signature, with the clef that says where its signs stand.
#[derive(Clone, Copy)]
struct Setting {
    clef: Clef,
    fifths: i8,
}

impl Setting {
    fn at(score: &Score, staff: usize, at: Moment) -> Self {
        Self { clef: score.clef_at(staff, at), fifths: score.key_in(staff, at.measure).fifths }
    }
}

/// A sign inside a bar is drawn at that bar's edge.
fn starts_repeat(measure: &Measure) -> bool {
    measure.all_barlines().any(|lines| lines.starts_repeat)
}

/// The positions of a key signature's signs.
fn key_positions(Setting { clef, fifths }: Setting) -> impl Iterator<Item = i32> {
    let in_treble = if fifths > 0 { [0, 3, -1, 2, 5, 1, 4] } else { [4, 1, 5, 2, 6, 3, 7] };
    let shift = (clef.top_step() - Clef::TREBLE.top_step() + 3).rem_euclid(7) - 3;
    let count = if clef.sign == ClefSign::Percussion { 0 } else { fifths.unsigned_abs().into() };
    in_treble.into_iter().take(count).map(move |position| match position + shift {
        high @ ..0 if shift < 0 => high + 7,
        low @ 10.. => low - 7,
        position => position,
    })
}

fn figures(text: &str) -> impl Iterator<Item = Glyph> + Clone {
    use font::*;
    const DIGITS: [Glyph; 10] = [
        TIME_SIG_0, TIME_SIG_1, TIME_SIG_2, TIME_SIG_3, TIME_SIG_4, TIME_SIG_5, TIME_SIG_6, TIME_SIG_7,
        TIME_SIG_8, TIME_SIG_9,
    ];
    text.chars().map(|figure| figure.to_digit(10).map_or(TIME_SIG_PLUS, |digit| DIGITS[digit as usize]))
}

/// The signature's shapes, and its width.
fn time_shapes(time: &TimeSignature) -> (Vec<Shape>, f64) {
    let alone = |glyph: Glyph| (vec![Shape::glyph(glyph, point(0.0, 2.0), 1.0)], glyph.right);
    let fractions = match time {
        TimeSignature::Common => return alone(font::TIME_SIG_COMMON),
        TimeSignature::Cut => return alone(font::TIME_SIG_CUT_COMMON),
        TimeSignature::Numbers(fractions) => fractions,
    };
    let length = |text: &str| figures(text).map(|glyph| glyph.advance).sum::<f64>();
    let (mut shapes, mut left) = (Vec::new(), 0.0);
    for (index, (upper, lower)) in fractions.iter().enumerate() {
        let plus = if index > 0 { "+" } else { "" };
        let (start, width) = (left + length(plus), length(upper).max(length(lower)));
        let centred = |text: &str| start + (width - length(text)) / 2.0;
        for (text, mut x, y) in
            [(plus, left, 2.0), (upper, centred(upper), 1.0), (lower, centred(lower), 3.0)]
        {
            for glyph in figures(text) {
                shapes.push(Shape::glyph(glyph, point(x, y), 1.0));
                x += glyph.advance;
            }
        }
        left = start + width;
    }
    (shapes, left)
}

impl Boundary {
    /// The start of a line at `at`, which is the start of a bar unless one had to be broken.
    pub fn system_start(score: &Score, at: Moment, starts_bar: bool) -> Self {
        let (mut boundary, measure) = (Self::default(), &score.measures[at.measure]);
        let before = Moment { offset: at.offset - 0.05, ..at };
        let setting = |staff: usize| Setting::at(score, staff, before);
        let staves = 0..score.staves.len();
        boundary.add_row(0.8, staves.clone().map(|staff| (staff, clef_shape(setting(staff).clef, 1.0))));
        boundary.add_keys(staves.map(|staff| (staff, setting(staff), false)));
        if starts_bar {
            boundary.add_time(score, measure.time.as_ref());
            if starts_repeat(measure) {
                boundary.width += 1.0;
                boundary.start_repeat(score, false);
            }
        }
        boundary.width += 0.4;
        boundary
    }

    /// What follows a measure. At the end of a line it warns of the next one's changes.
    pub fn after(score: &Score, index: usize, ends_system: bool) -> Self {
        let (mut boundary, measure, next) =
            (Self::default(), &score.measures[index], score.measures.get(index + 1));
        let end = Moment { measure: index, offset: f64::MAX };
        let settings = || {
            let staves = (0..score.staves.len()).filter(|_| next.is_some());
            staves.map(|staff| (staff, Setting::at(score, staff, Moment::start_of(index + 1))))
        };
        let clefs = settings().filter(|(staff, new)| new.clef != score.clef_at(*staff, end));
        boundary.add_row(0.0, clefs.map(|(staff, new)| (staff, clef_change(new.clef).shape)));
        boundary.width += if boundary.width > 0.0 { 0.6 } else { 0.0 };

        let keys = settings().filter(|(staff, new)| new.fifths != score.key_in(*staff, index).fifths);
        let keys: Vec<_> = keys
            .map(|(staff, new)| match new.fifths {
                0 => (staff, Setting { fifths: score.key_in(staff, index).fifths, ..new }, true),
                _ => (staff, new, false),
            })
            .collect();
        let time = next.and_then(|next| next.time.as_ref());
        let has_changes = !keys.is_empty() || time.is_some();
        let starts_repeat = !ends_system && next.is_some_and(starts_repeat);
        let is_joined = starts_repeat && !has_changes;
        let ends_repeat = measure.all_barlines().any(|lines| lines.ends_repeat.is_some());
        match measure.barlines.style {
            _ if ends_repeat => boundary.end_repeat(score),
            _ if is_joined => {}
            Barline::Plain if next.is_none() => boundary.add_barline(Barline::Final),
            Barline::Plain if !keys.is_empty() => boundary.add_barline(Barline::Double),
            barline => boundary.add_barline(barline),
        }
        boundary.division = boundary.width;
        boundary.add_keys(keys.into_iter());
        boundary.add_time(score, time);
        boundary.width += if has_changes { 0.6 } else { 0.0 };
        if starts_repeat {
            boundary.start_repeat(score, is_joined && ends_repeat);
        }
        boundary
    }

    /// Sets shapes on their staves, `gap` after what is there, if there are any.
    fn add_row(&mut self, gap: f64, shapes: impl Iterator<Item = (usize, Shape)>) {
        let left = self.width + gap;
        for (staff, shape) in shapes {
            let item = shape.solid().moved(left, 0.0);
            self.width = self.width.max(item.bounds().right);
            self.items.push((staff, item));
        }
    }

    /// Each key comes with its staff, and with whether it is being cancelled.
    fn add_keys(&mut self, keys: impl Iterator<Item = (usize, Setting, bool)>) {
        let signs = keys.flat_map(|(staff, setting, is_cancelled)| {
            let glyph = match setting.fifths {
                _ if is_cancelled => font::ACCIDENTAL_NATURAL,
                1.. => font::ACCIDENTAL_SHARP,
                _ => font::ACCIDENTAL_FLAT,
            };
            key_positions(setting).zip(0..).map(move |(position, count)| {
                let at = point(f64::from(count) * (glyph.width() + 0.16), f64::from(position) / 2.0);
                (staff, Shape::glyph(glyph, at, 1.0))
            })
        });
        self.add_row(0.8, signs);
    }

    fn add_time(&mut self, score: &Score, time: Option<&TimeSignature>) {
        if let Some((shapes, _)) = time.map(time_shapes) {
            self.time_x = Some(self.width + 0.9);
            let staves = 0..score.staves.len();
            self.add_row(
                0.9,
                staves.flat_map(|staff| shapes.iter().map(move |shape| (staff, shape.clone()))),
            );
        }
    }

    fn add_line(&mut self, gap: f64, width: f64, is_dashed: bool) {
        self.lines.push(VerticalLine { left: self.width + gap, width, is_dashed });
        self.width += gap + width;
    }

    fn add_dots(&mut self, score: &Score, gap: f64) {
        let dots = |staff| [1.5, 2.5].map(|y| (staff, Shape::glyph(font::REPEAT_DOT, point(0.0, y), 1.0)));
        self.add_row(gap, (0..score.staves.len()).flat_map(dots));
    }

    fn end_repeat(&mut self, score: &Score) {
        self.add_dots(score, 0.0);
        self.width += LINE_GAP;
        self.add_barline(Barline::Final);
    }

    fn add_barline(&mut self, barline: Barline) {
        if barline != Barline::Invisible {
            self.add_line(0.0, THIN, barline == Barline::Dashed);
        }
        match barline {
            Barline::Double | Barline::ReverseFinal => self.add_line(LINE_GAP, THIN, false),
            Barline::Final | Barline::Heavy => self.add_line(LINE_GAP, THICK, false),
            _ => {}
        }
    }

    /// A repeat that starts where one ends shares its thick line.
    fn start_repeat(&mut self, score: &Score, shares_line: bool) {
        if !shares_line {
            self.add_line(0.0, THICK, false);
        }
        self.add_line(LINE_GAP, THIN, false);
        self.add_dots(score, LINE_GAP);
    }
}
