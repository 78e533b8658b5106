//! A piece's takes side by side: their figures, their bars, what has improved and what has not.

mod record;
mod showing;

use std::collections::BTreeMap;

use serde::Serialize;

use crate::grade::{Figures, Report};
use crate::history::{Graded, Work};
use crate::render::page::level;
use crate::render::words::bar_range;
use record::{Place, Record};
use showing::{Showing, hands, showings};

#[derive(Serialize)]
pub(super) struct Progress {
    /// The earliest first.
    takes: Vec<Take>,
    improved: Vec<Place>,
    troubles: Vec<Place>,
}

/// With neither a result nor an error, it is still to be graded.
#[derive(Serialize)]
struct Take {
    #[serde(flatten)]
    work: Work,
    result: Option<Marks>,
    error: Option<String>,
}

#[derive(Serialize)]
struct Marks {
    /// What was played, such as "bars 1-8, right hand". Takes of the same compare fairly.
    scope: String,
    /// The hands alone, unless all was played.
    hands: Option<String>,
    #[serde(flatten)]
    figures: Figures,
    written_tempo: Option<f64>,
    /// Each bar that was played: its number, its shade and its accuracy.
    bars: Vec<(u32, usize, f64)>,
}

/// A report with only what progress is judged by.
pub(super) fn summary(mut report: Report) -> Report {
    report.notes.retain(|note| note.op.is_mistake() || note.doubtful);
    report.notes.iter_mut().filter_map(|note| note.played.as_mut()).for_each(|played| played.curve.clear());
    Report {
        events: Vec::new(),
        attempts: Vec::new(),
        passages: Vec::new(),
        timing: Vec::new(),
        tempo_curve: Vec::new(),
        notation: None,
        ..report
    }
}

impl Marks {
    fn of(report: &Report, bars: &BTreeMap<u32, Showing>) -> Self {
        let reach = bars.keys().next().zip(bars.keys().next_back());
        let is_whole = report.assigned_bars.is_empty()
            && reach
                == report
                    .bars
                    .iter()
                    .map(|bar| &bar.bar)
                    .min()
                    .zip(report.bars.iter().map(|bar| &bar.bar).max());
        let extent = reach.filter(|_| !is_whole).map(|(&first, &last)| bar_range(first, last));
        let scope = [extent.unwrap_or_else(|| "whole piece".to_owned())].into_iter().chain(hands(report));
        let bar = |(&number, bar): (&u32, &Showing)| {
            let accuracy = bar.matches as f64 / (bar.matches + bar.mistakes) as f64;
            (number, level(accuracy), crate::base::stats::rounded(accuracy, 4))
        };
        Self {
            scope: scope.collect::<Vec<_>>().join(", "),
            hands: hands(report),
            figures: report.figures,
            written_tempo: report.written_tempo,
            bars: bars.iter().map(bar).collect(),
        }
    }
}

/// A take's summary, unless it says nothing of how the piece is going.
fn read(summary: &str) -> Result<Report, String> {
    match serde_json::from_str::<Report>(summary) {
        Ok(report) if report.is_wrong_piece() => Err("this does not sound like the piece".to_owned()),
        Ok(report) if report.figures.coverage == 0.0 => Err("none of what was chosen was played".to_owned()),
        read => read.map_err(|error| format!("cannot read the stored report ({error})")),
    }
}

impl Progress {
    /// `takes` have their summaries, and are in order of time.
    pub fn of(takes: Vec<(Work, Option<Graded>)>) -> Self {
        let mut record = Record::default();
        let take = |(work, graded): (Work, Option<Graded>)| match graded.map(|summary| read(&summary?)) {
            Some(Ok(report)) => {
                let bars = showings(&report);
                let result = Some(Marks::of(&report, &bars));
                record.add(&work.task, hands(&report), (report, bars));
                Take { work, result, error: None }
            }
            other => Take { work, result: None, error: other.and_then(Result::err) },
        };
        let takes = takes.into_iter().map(take).collect();
        Self { takes, improved: record.improved(), troubles: record.troubles() }
    }
}
