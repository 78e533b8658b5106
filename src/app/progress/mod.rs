//! A piece's takes side by side: their figures, their bars, what has improved and what has not.

mod bars;
mod parts;
mod trends;

use std::collections::BTreeMap;

use serde::Serialize;

use super::failure::Failure;
use super::records::{StoredResult, Work};
use crate::grade::{Figures, Report};
use crate::music::{BarNumber, Reference};
use crate::render::page::level;
use bars::{BarResult, bar_results};
use parts::PartsPlayed;
use trends::{Finding, Trends};

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Progress {
    /// The earliest first.
    takes: Vec<ReviewedTake>,
    improved: Vec<Finding>,
    troubles: Vec<Finding>,
}

/// With neither a result nor an error, it is still to be graded.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct ReviewedTake {
    #[serde(flatten)]
    work: Work,
    result: Option<TakeResult>,
    error: Option<String>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct TakeResult {
    /// What was played, such as "bars 1-8, right hand". Takes of the same compare fairly.
    scope: String,
    /// The hands alone, unless all was played.
    hands: Option<String>,
    #[serde(flatten)]
    figures: Figures,
    written_tempo: Option<f64>,
    /// Each bar that was played: its number, its shade, its accuracy and its movement.
    bars: Vec<(u32, usize, f64, Option<u32>)>,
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

impl TakeResult {
    fn of(report: &Report, parts: &PartsPlayed, bars: &BTreeMap<BarNumber, BarResult>) -> Self {
        let reach = bars.keys().copied().next().zip(bars.keys().copied().next_back());
        let owed = || report.bars.iter().map(|bar| bar.number());
        let is_whole = report.has_all_bars() && reach == owed().min().zip(owed().max());
        let extent = reach.filter(|_| !is_whole).map(|(first, last)| first.through(last));
        let scope = [extent.unwrap_or_else(|| "whole piece".to_owned())].into_iter().chain(parts.in_words());
        let bar = |(&number, bar): (&BarNumber, &BarResult)| {
            let accuracy = bar.matches as f64 / (bar.matches + bar.mistakes) as f64;
            (number.bar, level(accuracy), crate::base::stats::rounded(accuracy, 4), number.movement)
        };
        Self {
            scope: scope.collect::<Vec<_>>().join(", "),
            hands: parts.in_words(),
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
        Ok(report) if report.figures.coverage == 0.0 => Err(report
            .unmet
            .first()
            .map_or("none of what was chosen was played", |unmet| &unmet.message)
            .to_owned()),
        read => read.map_err(|error| format!("cannot read the stored report ({error})")),
    }
}

impl Progress {
    /// `takes` have their summaries, and are in order of time.
    pub(super) fn of(piece: &Reference, takes: Vec<(Work, Option<StoredResult>)>) -> Self {
        let mut trends = Trends::default();
        let take = |(work, graded): (Work, Option<StoredResult>)| match graded
            .map(|summary| read(&summary.map_err(|error| Failure::stored(&error).message)?))
        {
            Some(Ok(report)) => {
                let (parts, bars) = (PartsPlayed::of(piece, &report), bar_results(&report));
                let result = Some(TakeResult::of(&report, &parts, &bars));
                trends.add(&work.task, &parts, (report, bars));
                ReviewedTake { work, result, error: None }
            }
            other => ReviewedTake { work, result: None, error: other.and_then(Result::err) },
        };
        let takes = takes.into_iter().map(take).collect();
        Self { takes, improved: trends.improved(), troubles: trends.troubles() }
    }
}
