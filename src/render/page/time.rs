//! The report page's "Where the time went": each attempt as a line through the bars, and the passages.

use super::shade::level;
use crate::grade::{Attempt, Passage, Report};
use crate::music::BarNumber;
use crate::render::time_spent;
use crate::render::words::{clock, percent};

/// Passages in the table, and tries shown of each.
const MAX_ROWS: usize = 10;
const MAX_TRIES: usize = 40;

/// Marks on each axis.
const MAX_TICKS: f64 = 6.0;

/// Places are in percent of the chart, from its left and its top.
pub(super) struct Chart<'a> {
    pub summary: String,
    pub segments: Vec<Segment>,
    pub times: Vec<(f64, String)>,
    pub bars: Vec<(f64, String)>,
    pub rows: Vec<Row<'a>>,
    /// How many more passages were played again.
    pub more: usize,
}

pub(super) struct Segment {
    pub from: (f64, f64),
    pub to: (f64, f64),
    pub level: usize,
    pub title: String,
}

pub(super) struct Row<'a> {
    pub passage: &'a Passage,
    /// Of its first bar, on the reference's clock.
    pub position: f64,
    pub name: String,
    pub time: String,
    /// In percent of the longest.
    pub share: f64,
    /// The latest tries, each with its shade.
    pub tries: Vec<(usize, String)>,
    pub outcome: String,
}

/// Round values from `low` to `high`, by the least of `steps` that gives few enough.
fn ticks(low: f64, high: f64, steps: &[f64]) -> impl Iterator<Item = f64> {
    let least = (high - low) / MAX_TICKS;
    let step = steps.iter().copied().find(|&step| step >= least).unwrap_or(least.ceil());
    let first = (low / step).ceil();
    (0..=MAX_TICKS as u32)
        .map(move |index| (first + f64::from(index)) * step)
        .filter(move |&tick| tick < high)
}

fn title(attempt: &Attempt) -> String {
    let bars = attempt.number().through(attempt.last());
    let tempo = attempt.tempo.map(|tempo| format!(", tempo {tempo:.0}")).unwrap_or_default();
    format!("at {}: {bars}, {} right{tempo}", clock(attempt.start), percent(attempt.accuracy))
}

/// Each movement's number, and how far its bars are raised so as to stand above those before it.
fn movements(report: &Report) -> impl Iterator<Item = (u32, f64)> {
    report.movements.iter().scan(0.0, |below, movement| {
        Some((movement.number, std::mem::replace(below, *below + f64::from(movement.last_bar) + 1.0)))
    })
}

fn height(report: &Report, bar: BarNumber) -> f64 {
    f64::from(bar.bar) + movements(report).find(|it| Some(it.0) == bar.movement).map_or(0.0, |it| it.1)
}

/// The bar at a height. Between two movements that is the first of the later.
fn bar_at(report: &Report, height: f64) -> BarNumber {
    let (movement, raised) = movements(report).take_while(|it| it.1 <= height).last().unzip();
    let first = report.movements.iter().find(|it| Some(it.number) == movement).map_or(0, |it| it.first_bar);
    BarNumber::new(movement, first.max((height - raised.unwrap_or(0.0)) as u32))
}

impl<'a> Chart<'a> {
    pub fn of(report: &'a Report) -> Option<Self> {
        let practised = time_spent::practised(report);
        let longest = practised.first()?.seconds.max(1.0);
        let (start, end) = (report.attempts.first()?.start, report.attempts.last()?.end);
        let numbers = || {
            report
                .attempts
                .iter()
                .flat_map(|attempt| [attempt.number(), attempt.last()])
                .map(|bar| height(report, bar))
        };
        let (low, high) = (numbers().reduce(f64::min)?, numbers().reduce(f64::max)? + 1.0);
        let x = |time: f64| 100.0 * (time - start) / (end - start).max(1.0);
        let y = |bar: f64| 100.0 * (high - bar) / (high - low);
        let segments = report.attempts.iter().map(|attempt| Segment {
            from: (x(attempt.start), y(height(report, attempt.number()))),
            to: (x(attempt.end), y(height(report, attempt.last()) + 1.0)),
            level: level(attempt.accuracy),
            title: title(attempt),
        });
        let rows = practised.iter().take(MAX_ROWS).map(|&passage| {
            let latest = passage.accuracies.iter().skip(passage.accuracies.len().saturating_sub(MAX_TRIES));
            Row {
                passage,
                position: super::leads::of_bar(passage.number(), report),
                name: passage.number().through(passage.last()),
                time: clock(passage.seconds),
                share: 100.0 * passage.seconds / longest,
                tries: latest.map(|&accuracy| (level(accuracy), percent(accuracy))).collect(),
                outcome: time_spent::outcome(passage),
            }
        });
        let seconds = [5.0, 10.0, 30.0, 60.0, 120.0, 300.0, 600.0, 1200.0, 1800.0, 3600.0];
        let bars = [1.0, 2.0, 5.0, 10.0, 20.0, 25.0, 50.0, 100.0, 200.0];
        Some(Self {
            summary: time_spent::summary(report, &practised),
            segments: segments.collect(),
            times: ticks(start, end, &seconds).map(|time| (x(time), clock(time))).collect(),
            bars: ticks(low, high, &bars)
                .map(|bar| (y(bar), format!("bar {}", bar_at(report, bar).short())))
                .collect(),
            rows: rows.collect(),
            more: practised.len().saturating_sub(MAX_ROWS),
        })
    }
}
