//! A cost matrix with its path, of notes or of anything else.

use std::collections::HashSet;

use plotters::style::RGBColor;

use super::format::ImageFormat;
use super::marks::{MARGIN, Mark, Swatch, heading};
use super::picture::{Align, Colour, FAINT_INK, INK, PAPER, Picture, Point, RULE, fitted, text_width};
use super::words::short_number;

/// Up to so many items a side, every cell is drawn with its number.
const MAX_TEXTBOOK: usize = 64;

/// The longer side of a matrix that is scaled down.
const SCALED_SIDE: f64 = 760.0;

/// Costs are drawn in so many shades, which lets neighbouring cells be one block.
const SHADES: f64 = 32.0;

/// From the lowest cost to the highest, light enough throughout for dark numbers.
const RAMP: [(f64, f64, f64); 4] =
    [(255.0, 253.0, 235.0), (213.0, 236.0, 205.0), (150.0, 205.0, 200.0), (122.0, 158.0, 204.0)];

const LEFT_OUT: Colour = RGBColor(135, 143, 153);

/// One step of the path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Move {
    Match,
    Replace,
    Delete,
    Insert,
    /// A deletion in a long run, which is drawn as a line and not marked.
    Omit,
}

pub(crate) struct Axis {
    pub title: String,
    /// How many items it has.
    pub length: usize,
    /// Places worth naming, each as the number of items before it. A textbook matrix needs one for
    /// every item.
    pub labels: Vec<(usize, String)>,
    /// The rows or columns of the matrix that the cells are taken from.
    pub lines: Vec<usize>,
}

pub(crate) struct MatrixChart {
    pub title: String,
    pub subtitle: String,
    /// What the numbers are, such as "cost".
    pub quantity: &'static str,
    /// What a match, a replacement, a deletion and an insertion are called.
    pub names: [&'static str; 4],
    pub rows: Axis,
    pub columns: Axis,
    /// Row by row.
    pub cells: Vec<f64>,
    pub path: Vec<Move>,
}

/// Evenly spaced rows or columns, from the first to the last, as many as the format has use for.
pub(crate) fn sample_lines(length: usize, format: ImageFormat) -> Vec<usize> {
    let steps = length.min(if format == ImageFormat::Png { 380 } else { 127 });
    (0..=steps).map(|step| step * length / steps.max(1)).collect()
}

fn shade(share: f64) -> Colour {
    let along = (share.clamp(0.0, 1.0) * SHADES).round() / SHADES * (RAMP.len() - 1) as f64;
    let index = (along as usize).min(RAMP.len() - 2);
    let (from, to, part) = (RAMP[index], RAMP[index + 1], along - index as f64);
    let mix = |from: f64, to: f64| (from + (to - from) * part) as u8;
    RGBColor(mix(from.0, to.0), mix(from.1, to.1), mix(from.2, to.2))
}

/// Where the matrix lies in the picture.
#[derive(Clone, Copy)]
struct Frame {
    corner: Point,
    cell: Point,
    is_textbook: bool,
}

impl Frame {
    fn centre(&self, row: usize, column: usize) -> Point {
        (
            self.corner.0 + (column as f64 + 0.5) * self.cell.0,
            self.corner.1 + (row as f64 + 0.5) * self.cell.1,
        )
    }
}

impl Move {
    fn mark(self) -> Option<Mark> {
        match self {
            Self::Replace => Some(Mark::Wrong),
            Self::Delete => Some(Mark::Missed),
            Self::Insert => Some(Mark::Extra),
            Self::Match | Self::Omit => None,
        }
    }
}

impl MatrixChart {
    pub fn is_textbook(rows: usize, columns: usize) -> bool {
        rows.max(columns) <= MAX_TEXTBOOK
    }

    pub fn draw(&self) -> Picture {
        let (rows, columns) = (self.rows.length as f64 + 1.0, self.columns.length as f64 + 1.0);
        let is_textbook = Self::is_textbook(self.rows.length, self.columns.length);
        let cell = self.cell_size(is_textbook);
        let widest = |axis: &Axis| {
            axis.labels.iter().map(|label| text_width(&label.1, 11.0)).fold(0.0, f64::max).min(110.0)
        };
        let left = MARGIN + 30.0 + widest(&self.rows);
        let mut picture = Picture::new(((left + columns * cell.0 + 100.0).max(680.0), 0.0));
        let top = heading(&mut picture, (&self.title, &self.subtitle), &self.legend());
        let rises = is_textbook && widest(&self.columns) > cell.0 - 2.0;
        let frame = Frame {
            corner: (left, top + 30.0 + if rises { widest(&self.columns) } else { 14.0 }),
            cell,
            is_textbook,
        };
        picture.size.1 = frame.corner.1 + (rows * cell.1).max(120.0) + MARGIN;

        picture.text(
            (left + columns * cell.0 / 2.0, top + 8.0),
            &self.columns.title,
            (13.0, Align::Centre),
            INK,
        );
        picture.text(
            (MARGIN + 6.0, frame.corner.1 + rows * cell.1 / 2.0),
            &self.rows.title,
            (13.0, Align::Upright),
            INK,
        );
        self.draw_cells(&mut picture, frame);
        self.draw_labels(&mut picture, frame, rises);
        self.draw_path(&mut picture, frame);
        self.draw_scale(
            &mut picture,
            (left + columns * cell.0 + 22.0, frame.corner.1),
            (rows * cell.1).clamp(100.0, 240.0),
        );
        picture
    }

    fn cell_size(&self, is_textbook: bool) -> Point {
        let (rows, columns) = (self.rows.length as f64 + 1.0, self.columns.length as f64 + 1.0);
        if is_textbook {
            let digits = self.cells.iter().map(|&cost| short_number(cost).len()).max().unwrap_or(1);
            let side = (480.0 / rows.max(columns)).min(48.0).max(14.0 + 7.0 * digits.min(8) as f64).round();
            return (side, side);
        }
        // A very short side is stretched, or it would be only a line.
        let side = |items: f64| (SCALED_SIDE * items / rows.max(columns)).max(SCALED_SIDE / 3.0) / items;
        (side(columns), side(rows))
    }

    fn legend(&self) -> Vec<(Swatch, String)> {
        let count = |kind: Move| self.path.iter().filter(|&&step| step == kind).count();
        let kinds = [Move::Match, Move::Replace, Move::Delete, Move::Insert].into_iter().zip(self.names);
        let named = kinds.map(|(kind, name)| {
            (kind.mark().map_or(Swatch::Bar(INK, 2.0), Swatch::Mark), format!("{name}: {}", count(kind)))
        });
        let omitted = (count(Move::Omit) > 0)
            .then(|| (Swatch::Bar(LEFT_OUT, 4.0), format!("not played: {}", count(Move::Omit))));
        named.chain(omitted).collect()
    }

    fn range(&self) -> (f64, f64) {
        self.cells
            .iter()
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &cost| (low.min(cost), high.max(cost)))
    }

    fn colour_of(&self) -> impl Fn(f64) -> Colour {
        let (low, high) = self.range();
        move |cost| shade((cost - low) / (high - low).max(f64::MIN_POSITIVE))
    }

    fn draw_cells(&self, picture: &mut Picture, frame: Frame) {
        let step = |axis: &Axis, cell: f64| (axis.length + 1) as f64 * cell / axis.lines.len() as f64;
        let (width, height, colour_of) =
            (step(&self.columns, frame.cell.0), step(&self.rows, frame.cell.1), self.colour_of());
        for (index, row) in self.cells.chunks(self.columns.lines.len()).enumerate() {
            let (mut x, y) = (frame.corner.0, frame.corner.1 + index as f64 * height);
            for run in row.chunk_by(|&a, &b| colour_of(a) == colour_of(b)) {
                picture.block((x, y), (width * run.len() as f64, height), colour_of(run[0]));
                x += width * run.len() as f64;
            }
        }
        if frame.is_textbook {
            let (across, down) =
                (self.columns.lines.len() as f64 * width, self.rows.lines.len() as f64 * height);
            self.rows.lines.iter().for_each(|&row| {
                picture.block((frame.corner.0, frame.corner.1 + row as f64 * height), (across, 0.5), PAPER)
            });
            self.columns.lines.iter().for_each(|&column| {
                picture.block((frame.corner.0 + column as f64 * width, frame.corner.1), (0.5, down), PAPER)
            });
        }
    }

    fn draw_labels(&self, picture: &mut Picture, frame: Frame, rises: bool) {
        let (mut free_x, mut free_y) = (0.0, 0.0);
        for (before, label) in &self.columns.labels {
            let (x, label) = (frame.centre(0, before + 1).0, fitted(label, 11.0, 110.0));
            if frame.is_textbook {
                let (lift, align) = if rises { (5.0, Align::Rising) } else { (12.0, Align::Centre) };
                picture.text((x, frame.corner.1 - lift), &label, (11.0, align), INK);
            } else if x >= free_x {
                picture.block((x, frame.corner.1 - 5.0), (1.0, 5.0), FAINT_INK);
                picture.text((x, frame.corner.1 - 14.0), &label, (11.0, Align::Centre), FAINT_INK);
                free_x = x + text_width(&label, 11.0) + 22.0;
            }
        }
        for (before, label) in &self.rows.labels {
            let y = frame.centre(before + 1, 0).1;
            if frame.is_textbook {
                picture.text(
                    (frame.corner.0 - 8.0, y),
                    &fitted(label, 11.0, 110.0),
                    (11.0, Align::Right),
                    INK,
                );
            } else if y >= free_y {
                picture.block((frame.corner.0 - 5.0, y), (5.0, 1.0), FAINT_INK);
                picture.text((frame.corner.0 - 8.0, y), label, (11.0, Align::Right), FAINT_INK);
                free_y = y + 32.0;
            }
        }
    }

    /// Each step of the path with the cell that it arrives in.
    fn arrivals(&self) -> impl Iterator<Item = (Move, usize, usize)> {
        self.path.iter().scan((0, 0), |(row, column), &step| {
            *row += usize::from(step != Move::Insert);
            *column += usize::from(!matches!(step, Move::Delete | Move::Omit));
            Some((step, *row, *column))
        })
    }

    fn draw_path(&self, picture: &mut Picture, frame: Frame) {
        // Steps of less than a unit are drawn as one, which bounds the size of the picture.
        let mut from = frame.centre(0, 0);
        for (index, (step, row, column)) in self.arrivals().enumerate() {
            let to = frame.centre(row, column);
            if to.0 - from.0 + to.1 - from.1 >= 3.0 || index + 1 == self.path.len() {
                let (width, colour) = if step == Move::Omit { (4.0, LEFT_OUT) } else { (2.0, INK) };
                picture.line(vec![from, to], width, colour);
                from = to;
            }
        }
        if frame.is_textbook {
            self.draw_numbers(picture, frame);
        }
        let mut drawn = HashSet::new();
        for (mark, (x, y)) in
            self.arrivals().filter_map(|(step, row, column)| Some((step.mark()?, frame.centre(row, column))))
        {
            if frame.is_textbook {
                mark.draw(
                    picture,
                    (x + frame.cell.0 / 2.0 - 1.0, y - frame.cell.1 / 2.0 + 1.0),
                    3.0 + frame.cell.0 / 12.0,
                );
            } else if drawn.insert((mark, (x / 7.0) as u32, (y / 7.0) as u32)) {
                mark.draw(picture, (x, y), 4.0);
            }
        }
    }

    fn draw_numbers(&self, picture: &mut Picture, frame: Frame) {
        let side = frame.cell.0 - 4.0;
        for (step, row, column) in self.arrivals().chain([(Move::Match, 0, 0)]) {
            let (x, y) = frame.centre(row, column);
            let colour = step.mark().map_or(if step == Move::Omit { LEFT_OUT } else { INK }, Mark::colour);
            picture.framed(
                (x - side / 2.0, y - side / 2.0),
                (side, side),
                if step.mark().is_some() { 2.0 } else { 1.0 },
                (colour, PAPER),
            );
        }
        let size = if frame.cell.0 > 36.0 { 14.0 } else { 11.0 };
        for (index, &cost) in self.cells.iter().enumerate() {
            let centre = frame.centre(index / self.columns.lines.len(), index % self.columns.lines.len());
            picture.text(centre, &short_number(cost), (size, Align::Centre), INK);
        }
    }

    fn draw_scale(&self, picture: &mut Picture, (x, y): Point, height: f64) {
        picture.text((x, y + 6.0), self.quantity, (11.0, Align::Left), FAINT_INK);
        let (top, height) = (y + 22.0, height - 22.0);
        picture.block((x - 1.0, top - 1.0), (14.0, height + 2.0), RULE);
        for step in 0..SHADES as u32 {
            let share = f64::from(step) / SHADES;
            picture.block((x, top + share * height), (12.0, height / SHADES), shade(share));
        }
        let (low, high) = self.range();
        picture.text((x + 18.0, top + 4.0), &short_number(low), (11.0, Align::Left), FAINT_INK);
        picture.text((x + 18.0, top + height - 4.0), &short_number(high), (11.0, Align::Left), FAINT_INK);
    }
}
