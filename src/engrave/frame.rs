//! One system, justified: where its bars and columns are.

use std::ops::Range;

use super::boundary::Boundary;
use super::breaks::Slice;
use super::spacing::{Gap, SpacedBar, stretch_to};
use crate::music::notation::{Moment, SAME_TIME, Score};

/// A last system that would have to be stretched further than this is left short.
const MAX_LAST_STRETCH: f64 = 2.1;
const SHORT_SYSTEM_STRETCH: f64 = 1.4;

pub(super) struct Frame {
    /// Where the staves start and end, and where the page does.
    pub left: f64,
    pub right: f64,
    pub width: f64,
    pub bars: Vec<FramedBar>,
    /// Each with its left edge. The first starts the system.
    pub boundaries: Vec<(f64, Boundary)>,
}

pub(super) struct FramedBar {
    pub measure: usize,
    pub columns: Range<usize>,
    /// The offset and the x of each column, and whether it is a main one.
    pub places: Vec<(f64, f64, bool)>,
    /// The offset at which it ends on this system.
    pub end: f64,
    /// From bar line to bar line.
    pub outer: Range<f64>,
    /// Without its clefs and signatures.
    pub inner: Range<f64>,
    /// Where its time signature is, if it has one.
    pub time_x: Option<f64>,
}

/// Where something is, seen from one system.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Location {
    Before,
    At(f64),
    After,
}

impl Frame {
    pub fn justify(score: &Score, bars: &[SpacedBar], slices: &[Slice], width: f64, indent: f64) -> Self {
        let first = &slices[0];
        let (starts_bar, offset) =
            (first.columns.start == 0, bars[first.measure].columns[first.columns.start].offset);
        let left = if first.measure == 0 && starts_bar { indent } else { 0.0 };
        let start = Boundary::system_start(score, Moment { measure: first.measure, offset }, starts_bar);
        let is_whole = |slice: &Slice| slice.columns.end == bars[slice.measure].columns.len();
        let after = |(index, slice): (usize, &Slice)| match is_whole(slice) {
            true => Boundary::after(score, slice.measure, index + 1 == slices.len()),
            false => Boundary::default(),
        };
        let ends: Vec<Boundary> = slices.iter().enumerate().map(after).collect();
        let gaps: Vec<Vec<Gap>> =
            slices.iter().map(|slice| gaps_of(&bars[slice.measure], &slice.columns)).collect();
        let room = width - left - start.width - ends.iter().map(|end| end.width).sum::<f64>();
        let is_last = slices.last().is_some_and(|last| last.measure + 1 == bars.len() && is_whole(last));
        let stretch = match stretch_to(&gaps.concat(), room) {
            stretch if is_last && stretch > MAX_LAST_STRETCH => SHORT_SYSTEM_STRETCH,
            stretch => stretch,
        };

        let mut frame = Self {
            left,
            right: left + start.width,
            width,
            bars: Vec::new(),
            boundaries: vec![(left, start)],
        };
        for ((slice, gaps), end) in slices.iter().zip(&gaps).zip(ends) {
            let columns = &bars[slice.measure].columns;
            let (start, before) = frame
                .boundaries
                .last()
                .map_or((0.0, None), |(x, it)| (x + it.division, it.time_x.map(|it| x + it)));
            let (inner_left, mut x) = (frame.right, frame.right + gaps[0].width(stretch));
            let mut places = Vec::with_capacity(slice.columns.len());
            for (column, gap) in columns[slice.columns.clone()].iter().zip(&gaps[1..]) {
                places.push((column.offset, x, column.is_main));
                x += gap.width(stretch);
            }
            frame.bars.push(FramedBar {
                measure: slice.measure,
                columns: slice.columns.clone(),
                places,
                end: columns
                    .get(slice.columns.end)
                    .map_or(score.measures[slice.measure].length, |next| next.offset),
                outer: start..x + end.division,
                inner: inner_left..x,
                time_x: before,
            });
            frame.right = x + end.width;
            frame.boundaries.push((x, end));
        }
        frame.width = width.max(frame.right);
        frame
    }

    /// Where the notes may start and end.
    pub fn music(&self) -> Range<f64> {
        self.bars[0].inner.start..self.bars[self.bars.len() - 1].inner.end
    }

    pub fn bar(&self, measure: usize) -> Option<&FramedBar> {
        self.bars.get(measure.checked_sub(self.bars[0].measure)?)
    }

    fn elsewhere(&self, measure: usize) -> Location {
        if measure < self.bars[0].measure { Location::Before } else { Location::After }
    }

    pub fn column(&self, measure: usize, column: usize) -> Location {
        let Some(bar) = self.bar(measure) else { return self.elsewhere(measure) };
        match column.checked_sub(bar.columns.start).map(|index| bar.places.get(index)) {
            None => Location::Before,
            Some(None) => Location::After,
            Some(Some(place)) => Location::At(place.1),
        }
    }

    /// Where a moment falls among the columns. The end of a bar is on that bar's line.
    pub fn moment(&self, at: Moment, score: &Score) -> Location {
        let Some(bar) = self.bar(at.measure) else { return self.elsewhere(at.measure) };
        let is_broken = bar.end < score.measures[at.measure].length;
        if at.offset < bar.places[0].0 - SAME_TIME {
            return Location::Before;
        } else if is_broken && at.offset > bar.end - SAME_TIME {
            return Location::After;
        }
        let index = bar.places.partition_point(|place| place.0 <= at.offset + SAME_TIME).max(1);
        let (offset, x, _) = bar.places[index - 1];
        let (next, next_x) =
            bar.places.get(index).map_or((bar.end, bar.inner.end), |place| (place.0, place.1));
        let share =
            if next > offset { ((at.offset - offset) / (next - offset)).clamp(0.0, 1.0) } else { 0.0 };
        Location::At(x + share * (next_x - x).max(0.0))
    }

    /// The x of the first column from `from` on and of the last before `to`, if this system has any.
    pub fn columns_between(&self, from: Moment, to: Moment) -> Option<Range<f64>> {
        let bars = self.bars.iter().filter(|bar| (from.measure..=to.measure).contains(&bar.measure));
        let places = bars.flat_map(|bar| {
            bar.places.iter().map(|it| (Moment { measure: bar.measure, offset: it.0 }, it.1))
        });
        let mut inside =
            places.filter(|(at, _)| (from.rank()..to.rank()).contains(&at.rank())).map(|place| place.1);
        let first = inside.next()?;
        Some(first..inside.next_back().unwrap_or(first))
    }
}

/// The gap before each column, and after the last.
fn gaps_of(bar: &SpacedBar, columns: &Range<usize>) -> Vec<Gap> {
    let mut gaps = bar.gaps[columns.start..=columns.end].to_vec();
    if columns.start > 0 {
        gaps[0] = Gap::fixed(1.0 - bar.columns[columns.start].reach().0);
    }
    if columns.end < bar.columns.len() {
        let last = &mut gaps[columns.len()];
        last.least = last.least.max(bar.columns[columns.end - 1].reach().1 + 0.3);
    }
    gaps
}
