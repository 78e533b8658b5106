//! Where the systems end: the choice that keeps them all nearest to one density.
//!
//! This is the dynamic programming of Knuth and Plass, "Breaking paragraphs into lines" (1981), with bars
//! for words. Time is the bars times those that fit in a system.

use std::ops::Range;

use super::boundary::Boundary;
use super::spacing::SpacedBar;
use crate::music::notation::{Moment, Score};

/// Systems read best when their notes are this much further apart than they need be.
const BEST_STRETCH: f64 = 1.12;
/// Room for a clef and a key, in judging whether a bar fits a system at all.
const USUAL_START: f64 = 9.0;

/// A bar, or some columns of one that is too long for any system.
#[derive(Clone)]
pub(super) struct Slice {
    pub measure: usize,
    pub columns: Range<usize>,
}

struct Measured {
    slice: Slice,
    least: f64,
    natural: f64,
    /// The room for what comes before it at the start of a system, and after it within and at the end of one.
    start: f64,
    within: f64,
    end: f64,
    /// The demerits of starting a system with it.
    penalty: f64,
}

pub(super) fn choose(score: &Score, bars: &[SpacedBar], width: f64, indent: f64) -> Vec<Vec<Slice>> {
    let slices: Vec<Measured> =
        (0..bars.len()).flat_map(|index| measured(score, index, &bars[index], width)).collect();
    // For each slice, the least demerits of the systems before it, and where the last of them starts.
    let mut best = vec![(f64::INFINITY, 0); slices.len() + 1];
    best[0].0 = 0.0;
    for first in 0..slices.len() {
        let mut room = width - slices[first].start - if first == 0 { indent } else { 0.0 };
        let (mut least, mut natural) = (0.0, 0.0);
        for (last, slice) in slices.iter().enumerate().skip(first) {
            (least, natural) = (least + slice.least, natural + slice.natural);
            if last > first && least > room - slice.end {
                break;
            }
            let demerits = demerits((room - slice.end).max(1.0) / natural.max(1.0), last + 1 == slices.len());
            let total = best[first].0 + slices[first].penalty + demerits;
            if total < best[last + 1].0 {
                best[last + 1] = (total, first);
            }
            room -= slice.within;
        }
    }
    let (mut systems, mut end) = (Vec::new(), slices.len());
    while end > 0 {
        systems.push(joined(&slices[best[end].1..end]));
        end = best[end].1;
    }
    systems.reverse();
    systems
}

fn demerits(stretch: f64, is_last: bool) -> f64 {
    let error = (stretch / BEST_STRETCH).ln();
    let weight = if error < 0.0 {
        2.5
    } else if is_last {
        0.3
    } else {
        1.0
    };
    0.01 + weight * error * error
}

fn joined(slices: &[Measured]) -> Vec<Slice> {
    let of_one_bar = slices.chunk_by(|a, b| a.slice.measure == b.slice.measure);
    let whole = |parts: &[Measured]| Slice {
        measure: parts[0].slice.measure,
        columns: parts[0].slice.columns.start..parts[parts.len() - 1].slice.columns.end,
    };
    of_one_bar.map(whole).collect()
}

fn measured(score: &Score, measure: usize, bar: &SpacedBar, width: f64) -> Vec<Measured> {
    let count = bar.columns.len();
    // A bar that is a little too long is rather drawn smaller than broken.
    let is_too_long = bar.gaps.iter().map(|gap| gap.least).sum::<f64>() + USUAL_START > 1.15 * width;
    let inside = (1..count).filter(|&index| is_too_long && bar.columns[index - 1].is_main);
    let cuts: Vec<usize> = [0].into_iter().chain(inside).chain([count]).collect();
    let slice = |cut: &[usize]| {
        let (from, to) = (cut[0], cut[1]);
        let (gaps, column) = (&bar.gaps[from + usize::from(from > 0)..=to], &bar.columns[from]);
        let after =
            |ends_system| if to == count { Boundary::after(score, measure, ends_system).width } else { 0.0 };
        let start = Boundary::system_start(score, Moment { measure, offset: column.offset }, from == 0).width;
        let breaks_beam =
            column.events.iter().any(|&id| score.events[id].beam.is_some_and(|it| score.beams[it][0] != id));
        let is_on_beat = (column.offset - column.offset.round()).abs() < 0.02;
        Measured {
            slice: Slice { measure, columns: from..to },
            least: gaps.iter().map(|gap| gap.least).sum(),
            natural: gaps.iter().map(|gap| gap.width(1.0)).sum(),
            start: start + if from > 0 { 1.0 - column.reach().0 } else { 0.0 },
            within: after(false),
            end: after(true),
            penalty: if from == 0 {
                0.0
            } else {
                0.1 + if breaks_beam { 0.6 } else { 0.0 } + if is_on_beat { 0.0 } else { 0.2 }
            },
        }
    };
    cuts.windows(2).map(slice).collect()
}
