//! What has improved from take to take, and what still goes wrong.
//!
//! Takes are compared only with others of the same hands, and only in the bars that both played.

use std::collections::BTreeMap;

use serde::Serialize;

use super::bars::BarResult;
use super::parts::PartsPlayed;
use crate::app::task::Task;
use crate::grade::{Habit, HabitKind, Report};
use crate::music::BarNumber;

/// A bar is judged by the last so many takes that played it.
const RECENT: usize = 6;

/// A list shows so many.
const MAX_FINDINGS: usize = 5;

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(super) struct Finding {
    /// `None` for a habit.
    bar: Option<u32>,
    movement: Option<u32>,
    /// How to ask for the same hands again.
    parts: Vec<String>,
    /// In words, unless all was played.
    hands: Option<String>,
    message: String,
}

/// How notable something is, and the same in words.
type Remark = (usize, String);

/// For each choice of hands, its takes from the earliest on.
#[derive(Default)]
pub(super) struct Trends(BTreeMap<Option<String>, Series>);

#[derive(Default)]
struct Series {
    parts: Vec<String>,
    takes: Vec<(Report, BTreeMap<BarNumber, BarResult>)>,
}

fn lately(takes: usize) -> String {
    if takes == 1 { "the last take".to_owned() } else { format!("the last {takes} takes") }
}

/// Of a bar that has come right. `recent` starts with the latest.
fn improvement(recent: &[&BarResult]) -> Option<Remark> {
    let right = recent.iter().take_while(|bar| !bar.went_wrong()).count();
    let wrong = recent.iter().filter(|bar| bar.went_wrong()).count();
    let before = if wrong == 1 { "once".to_owned() } else { format!("{wrong} times") };
    let message = format!("right in {}, after going wrong {before}", lately(right));
    (right > 0 && wrong > 0).then(|| (wrong * right.min(3), message))
}

/// Of a bar that went wrong in the latest take, and not for the first time.
fn trouble(recent: &[&BarResult]) -> Option<Remark> {
    let wrong = recent.iter().filter(|bar| bar.went_wrong()).count();
    let latest = recent.first().filter(|bar| bar.went_wrong() && wrong > 1)?;
    let times = |fault: &String| recent.iter().filter(|bar| bar.faults.contains(fault)).count();
    let stops = recent.iter().filter(|bar| bar.stops > 0).count();
    let faults = latest.faults.iter().map(|fault| (times(fault), fault.as_str()));
    let usual = match [(stops, "a stop")].into_iter().chain(faults).max_by_key(|fault| fault.0) {
        Some((times, what)) if times == wrong => format!(": {what} each time"),
        Some((times @ 2.., what)) => format!(": {what} in {times} of them"),
        _ => String::new(),
    };
    let message = format!("wrong in {wrong} of {}{usual}", lately(recent.len()));
    Some((wrong * 100 + latest.mistakes.min(99), message))
}

impl Series {
    /// For each bar, what the last few takes that settle it show, the latest first.
    fn bars(&self) -> BTreeMap<BarNumber, Vec<&BarResult>> {
        let mut bars: BTreeMap<BarNumber, Vec<&BarResult>> = BTreeMap::new();
        let bar_results = self.takes.iter().rev().flat_map(|(_, bars)| bars);
        for (&number, bar) in bar_results.filter(|(_, bar)| bar.went_wrong() || !bar.is_unsure) {
            let recent = bars.entry(number).or_default();
            recent.extend((recent.len() < RECENT).then_some(bar));
        }
        bars
    }

    /// Each kind of habit as it last was, and whether each of the last few takes had it, the latest
    /// first. A take in which it could not have shown is passed over.
    fn habits(&self) -> Vec<(&Habit, Vec<bool>)> {
        let mut habits: Vec<(&Habit, Vec<bool>)> = Vec::new();
        for habit in self.takes.iter().rev().flat_map(|(report, _)| &report.habits) {
            if habits.iter().any(|(known, _)| known.kind == habit.kind) {
                continue;
            }
            let shown = self.takes.iter().rev().filter_map(|(report, bars)| {
                let figure = match habit.kind {
                    HabitKind::Dynamics => report.figures.dynamics,
                    HabitKind::Articulation => report.figures.articulation,
                    _ => report.figures.rhythm,
                };
                let has_it = report.habits.iter().any(|other| other.kind == habit.kind);
                let could = figure.is_some() && habit.numbers().iter().all(|bar| bars.contains_key(bar));
                (has_it || could).then_some(has_it)
            });
            habits.push((habit, shown.take(RECENT).collect()));
        }
        habits
    }
}

fn lost_habit(habit: &Habit, recent: &[bool]) -> Option<String> {
    let without = recent.iter().position(|&has_it| has_it).filter(|&takes| takes > 0)?;
    Some(format!("has gone in {}. It was: {}", lately(without), habit.message))
}

fn kept_habit(habit: &Habit, recent: &[bool]) -> Option<String> {
    let with = recent.iter().filter(|&&has_it| has_it).count();
    (with > 1 && recent[0]).then(|| format!("in {with} of {}: {}", lately(recent.len()), habit.message))
}

impl Trends {
    pub fn add(&mut self, task: &Task, parts: &PartsPlayed, take: (Report, BTreeMap<BarNumber, BarResult>)) {
        let series = self.0.entry(parts.in_words()).or_default();
        series.parts = parts.hand().map_or_else(|| task.parts.clone(), |hand| vec![hand.name().to_owned()]);
        series.takes.push(take);
    }

    pub fn improved(&self) -> Vec<Finding> {
        self.findings(lost_habit, improvement)
    }

    pub fn troubles(&self) -> Vec<Finding> {
        self.findings(kept_habit, trouble)
    }

    /// The most notable, of which habits come first.
    fn findings(
        &self,
        of_habit: fn(&Habit, &[bool]) -> Option<String>,
        of_bar: fn(&[&BarResult]) -> Option<Remark>,
    ) -> Vec<Finding> {
        let mut findings = Vec::new();
        for (hands, series) in &self.0 {
            let habits = series.habits().into_iter().filter_map(|(habit, recent)| of_habit(habit, &recent));
            let bars =
                series.bars().into_iter().filter_map(|(bar, recent)| Some((Some(bar), of_bar(&recent)?)));
            for (bar, (weight, message)) in habits.map(|message| (None, (usize::MAX, message))).chain(bars) {
                findings.push((
                    weight,
                    Finding {
                        bar: bar.map(|it| it.bar),
                        movement: bar.and_then(|it| it.movement),
                        parts: series.parts.clone(),
                        hands: hands.clone(),
                        message,
                    },
                ));
            }
        }
        findings.sort_by_key(|finding| std::cmp::Reverse(finding.0));
        findings.into_iter().take(MAX_FINDINGS).map(|finding| finding.1).collect()
    }
}
