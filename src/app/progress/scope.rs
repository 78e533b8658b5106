//! The bars that a take was of, in words.

use super::bars::{BarResult, BarResults, is_left_out};
use crate::grade::Report;
use crate::music::{BarNumber, Reference};

/// More stretches than this are summed up.
const MAX_STRETCHES: usize = 3;

/// The first and last bar of each stretch of `bars`, which are in order. A bar in which the take had
/// nothing to play parts none.
fn stretches(bars: &[BarNumber], report: &Report) -> Vec<(BarNumber, BarNumber)> {
    let mut others: Vec<BarNumber> = (report.bars.iter())
        .filter(|bar| bar.accuracy_where_played().is_some() || is_left_out(bar, report))
        .map(|bar| bar.number())
        .filter(|bar| bars.binary_search(bar).is_err())
        .collect();
    others.sort_unstable();
    let joins = |a: &BarNumber, b: &BarNumber| {
        let next_other = others.get(others.partition_point(|other| other < a));
        let mut between = (a.bar..b.bar).map(|bar| BarNumber::new(a.movement, bar));
        next_other.is_none_or(|other| other > b) && between.all(|bar| report.is_assigned(bar))
    };
    bars.chunk_by(joins).map(|run| (run[0], run[run.len() - 1])).collect()
}

/// Such as "bars 1-4 and bar 9". `bars` are in order, and among those of the report.
pub(super) fn in_words(bars: &[BarNumber], report: &Report) -> String {
    match &stretches(bars, report)[..] {
        many @ [(first, _), .., (_, last)] if many.len() > MAX_STRETCHES => {
            format!("{} bars between {first} and {last}", bars.len())
        }
        few => few.iter().map(|(first, last)| first.through(*last)).collect::<Vec<_>>().join(" and "),
    }
}

fn is_whole_piece(piece: &Reference, report: &Report, bars: &BarResults) -> bool {
    let is_all_set = report.has_all_bars()
        || report.movements.is_empty()
            && piece.bars.iter().all(|bar| report.is_assigned(BarNumber::new(None, bar.number)));
    is_all_set && report.bars.iter().all(|bar| bars.contains_key(&bar.number()) || !is_left_out(bar, report))
}

/// What was played, whether or not it was chosen beforehand: "whole piece", or "bars 1-7, bar 7 in part".
pub(super) fn played(
    piece: &Reference,
    report: &Report,
    bars: &BarResults,
    twin: Option<(BarNumber, BarNumber)>,
) -> String {
    let mut words = match is_whole_piece(piece, report, bars) {
        true => "whole piece".to_owned(),
        false => in_words(&Vec::from_iter(bars.keys().copied()), report),
    };
    if let Some((first, last)) = twin {
        words += &format!(" or {}, with the same notes", first.through(last));
    }
    let mut add = |holds: fn(&BarResult) -> bool, how: &str| {
        let some: Vec<BarNumber> = bars.iter().filter(|(_, bar)| holds(bar)).map(|(&bar, _)| bar).collect();
        match some.len() {
            0 => {}
            all if all == bars.len() => words += &format!(", {how}"),
            _ => words += &format!(", {} {how}", in_words(&some, report)),
        }
    };
    add(|bar| !bar.is_complete, "in part");
    add(|bar| bar.is_apart, "with hands in turn");
    words
}
