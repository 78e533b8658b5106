//! A piece's takes side by side: their figures, their bars, what has improved and what has not.

mod bars;
mod changes;
mod evidence;
mod parts;
mod scope;
mod take;
mod trends;
mod twins;

use std::collections::BTreeSet;

use serde::Serialize;

use super::failure::Failure;
use super::records::{StoredResult, Work};
use crate::base::stats::rounded;
use crate::grade::{Figures, Report};
use crate::music::{BarNumber, Reference};
use crate::render::page::level;
use bars::BarResult;
use changes::Change;
use take::CountedTake;
use trends::Trends;

/// A short drill with a slip in every try can be too little to recognise, so this does not say that it is another piece.
const UNRECOGNISED: &str =
    "this could not be matched with the piece; if it is a few bars of it, choose them and add it again";

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Progress {
    /// The earliest first.
    takes: Vec<ReviewedTake>,
    #[serde(flatten)]
    trends: Trends,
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
    /// What was played, such as "bars 1-8, right hand".
    scope: String,
    /// The hands alone, unless all was played.
    hands: Option<String>,
    #[serde(flatten)]
    figures: Figures,
    written_tempo: Option<f64>,
    /// Those that were played.
    bars: Vec<ShadedBar>,
    /// How many times its least played bar was tried. A take of more than one is a drill.
    tries: usize,
    /// The same playing was added again, and counts only there.
    is_double: bool,
    /// Since earlier takes. Only the latest take of each scope has them.
    changes: Vec<Change>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
struct ShadedBar {
    bar: u32,
    movement: Option<u32>,
    /// Where played.
    accuracy: f64,
    level: usize,
    remarks: Vec<Remark>,
}

/// What a bar's accuracy does not show.
#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
enum Remark {
    Stop,
    /// A mistake in a try that was played again.
    Slip,
    Partial,
    Doubtful,
}

/// A report with only what progress is judged by.
pub(super) fn summary(mut report: Report) -> Report {
    report.notes.retain(|note| note.op.is_mistake() || note.doubtful);
    report.notes.iter_mut().filter_map(|note| note.played.as_mut()).for_each(|played| played.curve.clear());
    Report { passages: Vec::new(), timing: Vec::new(), tempo_curve: Vec::new(), notation: None, ..report }
}

/// A take's summary, unless it says nothing of how the piece is going.
fn read(summary: StoredResult) -> Result<Report, String> {
    match serde_json::from_str::<Report>(&summary.map_err(|error| Failure::stored(&error).message)?) {
        Ok(report) if report.is_wrong_piece() => Err(UNRECOGNISED.to_owned()),
        Ok(report) if report.figures.coverage == 0.0 => Err(report
            .unmet
            .first()
            .map_or("none of what was chosen was played", |unmet| &unmet.message)
            .to_owned()),
        read => read.map_err(|error| format!("cannot read the stored report ({error})")),
    }
}

impl ShadedBar {
    fn of((number, bar): (&BarNumber, &BarResult)) -> Self {
        let accuracy = bar.matches() as f64 / (bar.matches() + bar.mistakes()) as f64;
        let remarks = [
            (bar.has_stop(), Remark::Stop),
            (bar.has_slip, Remark::Slip),
            (!bar.is_complete, Remark::Partial),
            (bar.is_doubtful, Remark::Doubtful),
        ];
        Self {
            bar: number.bar,
            movement: number.movement,
            accuracy: rounded(accuracy, 4),
            level: level(accuracy),
            remarks: remarks.into_iter().filter_map(|(holds, remark)| holds.then_some(remark)).collect(),
        }
    }
}

impl TakeResult {
    fn of(take: &CountedTake, is_double: bool, changes: Vec<Change>) -> Self {
        Self {
            scope: take.scope.clone(),
            hands: take.parts.in_words(),
            figures: take.report.figures,
            written_tempo: take.report.written_tempo,
            bars: take.bars.iter().map(ShadedBar::of).collect(),
            tries: take.tries(),
            is_double,
            changes,
        }
    }
}

/// A take, with what was read of it unless it is still to be graded.
type ReadTake = (Work, Option<Result<CountedTake, String>>);

fn counted((_, read): &ReadTake) -> Option<&CountedTake> {
    read.as_ref()?.as_ref().ok()
}

/// Whether the first of `takes` comes again. A file keeps its name and its date, whatever is chosen for it.
fn is_double(takes: &[ReadTake]) -> bool {
    let (first, playing) = (&takes[0], |take| counted(take).map(|take| &take.scope));
    let mut simultaneous = takes[1..].iter().take_while(|other| other.0.stored.time == first.0.stored.time);
    counted(first).is_some()
        && simultaneous.any(|other| {
            other.0.stored.file_name == first.0.stored.file_name && playing(other) == playing(first)
        })
}

impl Progress {
    /// `takes` have their summaries, and are in order of time.
    pub(super) fn of(piece: &Reference, takes: Vec<(Work, Option<StoredResult>)>) -> Self {
        let read_take = |(work, summary): (Work, Option<StoredResult>)| {
            let take =
                summary.map(|summary| read(summary).map(|report| CountedTake::of(piece, &work, report)));
            (work, take)
        };
        let takes: Vec<ReadTake> = takes.into_iter().map(read_take).collect();
        let doubles: Vec<bool> = (0..takes.len()).map(|index| is_double(&takes[index..])).collect();
        let single = takes.iter().zip(&doubles).filter(|(_, is_double)| !**is_double);
        let single: Vec<Option<&CountedTake>> = single.map(|(take, _)| counted(take)).collect();

        let (mut earlier, mut scopes) = (Vec::from_iter(single.iter().copied().flatten()), BTreeSet::new());
        let review = |(read, &is_double): (&ReadTake, &bool)| {
            let result = counted(read).map(|take| {
                let is_latest = !is_double && earlier.pop().is_some() && scopes.insert(take.scope.clone());
                TakeResult::of(
                    take,
                    is_double,
                    if is_latest { changes::since(&earlier, take) } else { Vec::new() },
                )
            });
            let error = read.1.as_ref().and_then(|read| read.as_ref().err()).cloned();
            ReviewedTake { work: read.0.clone(), result, error }
        };
        let mut reviewed: Vec<ReviewedTake> = takes.iter().zip(&doubles).rev().map(review).collect();
        reviewed.reverse();
        Self { takes: reviewed, trends: Trends::of(&single) }
    }
}
