//! Where a piece of advice leads. A bar inside a repeat comes more than once, and it is the time
//! through that went wrong that is worth seeing and hearing.

use crate::grade::{Advice, BarFigures, Report, TuningFault};
use crate::music::BarNumber;
use crate::render::words::with_pass;

pub(super) struct Lead {
    /// On the reference's clock.
    pub position: f64,
    /// The bars, and which time through them if the others went well.
    pub name: String,
}

fn trouble(bar: &BarFigures, report: &Report) -> usize {
    let timing =
        report.timing.iter().filter(|fault| (fault.number(), fault.pass) == (bar.number(), bar.pass));
    bar.mistakes + bar.stops + timing.count()
}

/// Each time through these bars.
fn runs(
    report: &Report,
    first: BarNumber,
    last: BarNumber,
) -> impl DoubleEndedIterator<Item = &[BarFigures]> {
    let is_within = move |bar: &BarFigures| (first..=last).contains(&bar.number());
    let runs = report.bars.chunk_by(move |a, b| is_within(a) && is_within(b) && a.number() < b.number());
    runs.filter(move |run| is_within(&run[0]))
}

pub(super) fn of_advice(advice: &Advice, report: &Report) -> Lead {
    let (first, last) = (advice.number(), advice.last());
    let weight = |run: &&[BarFigures]| run.iter().map(|bar| trouble(bar, report)).sum::<usize>();
    let worst = runs(report, first, last).rev().max_by_key(weight).map(|run| &run[0]);
    let is_only = runs(report, first, last).filter(|run| weight(run) > 0).count() == 1;
    Lead {
        position: worst.map_or(0.0, |bar| bar.position),
        name: with_pass(first.through(last), worst.and_then(|bar| bar.pass).filter(|_| is_only)),
    }
}

/// The note of its first bar that is furthest out of tune.
pub(super) fn of_tuning(fault: &TuningFault, report: &Report) -> Option<f64> {
    let bar = *fault.numbers().first()?;
    let notes = report.notes.iter().filter(|note| note.number() == bar);
    let off = notes.filter_map(|note| Some((note.played.as_ref()?.deviation?.abs(), note.position)));
    off.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, position)| position)
}

/// The first time through a bar that was played, if any was.
pub(super) fn of_bar(bar: BarNumber, report: &Report) -> f64 {
    let passes = report.bars.iter().filter(|other| other.number() == bar);
    passes.min_by_key(|pass| pass.accuracy_where_played().is_none()).map_or(0.0, |pass| pass.position)
}
