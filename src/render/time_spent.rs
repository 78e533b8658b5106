//! Where the time of a long take went, in words that a terminal and a page share.

use super::words::{clock, percent};
use crate::base::text::{counted, listed};
use crate::grade::{EventKind, Passage, Report, Trend};

/// A take with fewer restarts is a performance with a stumble, and its stops say it all.
const MIN_RESTARTS: usize = 3;

/// The ratio of two tempos that is worth telling of.
const NEW_TEMPO: f64 = 1.1;

/// The passages that were tried more than once, the longest worked on first. None for a mere stumble.
pub(crate) fn practised(report: &Report) -> Vec<&Passage> {
    let restarts = report.events.iter().filter(|event| event.kind == EventKind::Restart).count();
    let mut passages: Vec<&Passage> =
        report.passages.iter().filter(|passage| passage.tries > 1 && restarts >= MIN_RESTARTS).collect();
    passages.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
    passages
}

/// "68 attempts in 39:10. Of 12 passages played again, 5 got better and 1 got faster."
pub(crate) fn summary(report: &Report, practised: &[&Passage]) -> String {
    let span = report
        .attempts
        .first()
        .zip(report.attempts.last())
        .map_or(0.0, |(first, last)| last.end - first.start);
    let trends =
        [(Trend::Better, "got better"), (Trend::Faster, "got faster"), (Trend::Worse, "grew less accurate")];
    let changes = trends.into_iter().filter_map(|(trend, words)| {
        let count = practised.iter().filter(|passage| passage.trend == Some(trend)).count();
        (count > 0).then(|| format!("{count} {words}"))
    });
    let changes = Some(listed(changes)).filter(|changes| !changes.is_empty());
    format!(
        "{} in {}. Of {} played again, {}.",
        counted(report.attempts.len(), "attempt"),
        clock(span),
        counted(practised.len(), "passage"),
        changes.as_deref().unwrap_or("none clearly changed"),
    )
}

/// "better: 82.0% to 96.5% right; tempo 60 to 72".
pub(crate) fn outcome(passage: &Passage) -> String {
    let (first, last) = (percent(passage.first_accuracy), percent(passage.last_accuracy));
    let tempos = passage.first_tempo.zip(passage.last_tempo);
    let change = tempos.filter(|&(first, last)| first.max(last) >= NEW_TEMPO * first.min(last));
    let pace = change.map(|(first, last)| format!("; tempo {first:.0} to {last:.0}")).unwrap_or_default();
    let is_faster = change.is_some_and(|(first, last)| last > first);
    match passage.trend {
        Some(Trend::Better) => format!("better: {first} to {last} right{pace}"),
        Some(Trend::Worse) if is_faster => format!("faster but less accurate: {first} to {last} right{pace}"),
        Some(Trend::Worse) => format!("less accurate: {first} to {last} right{pace}"),
        Some(Trend::Faster) => format!("faster: {last} right{pace}"),
        Some(Trend::Same) => format!("much the same: {last} right{pace}"),
        None => format!("{last} right the one time that it was played through"),
    }
}
