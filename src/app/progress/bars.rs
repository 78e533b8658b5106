//! What one take shows of each bar.

use std::collections::BTreeMap;

use crate::grade::{Attempt, BarFigures, Event, EventKind, GradedNote, HabitKind, Report};
use crate::music::BarNumber;
use crate::rules::Op;

/// So many clean tries in a row, to the end of a take, put right what went wrong earlier in it.
const PUT_RIGHT: usize = 2;

/// Seconds within which two times of a report are the same.
const ROUNDING: f64 = 1e-3;

/// How one bar went in one take, over every time through it.
#[derive(Default)]
pub(super) struct BarResult {
    /// Each time through it, as the report has them: the last try is the one that counts there.
    pub passes: Vec<BarFigures>,
    /// Each of their mistakes in words, once.
    pub faults: Vec<String>,
    /// The player hesitated or broke off in it.
    pub has_stop_within: bool,
    /// The hesitations before its first note.
    pub waits_before: usize,
    /// How many attempts reached it.
    pub tries: usize,
    /// In a take of both hands, one of them had the last try at it alone.
    pub is_apart: bool,
    pub was_tried_together: bool,
    /// It had a mistake in a try that was played again.
    pub has_slip: bool,
    /// Its stops and slips were followed by clean tries.
    pub is_put_right: bool,
    /// All that the hands of the take have in it was played.
    pub is_complete: bool,
    pub is_doubtful: bool,
    /// It was reached from the bar before, in such a way that a wait between them would have shown.
    pub is_led_into: bool,
}

pub(super) type BarResults = BTreeMap<BarNumber, BarResult>;

fn fault(note: &GradedNote, report: &Report) -> Option<String> {
    let (written, played) =
        (note.expected.as_ref(), note.played.as_ref().map(|played| report.played_name(played)));
    match note.op {
        Op::Replacement => Some(format!("{} for {}", played?, written?.name)),
        Op::Deletion => Some(format!("{} missed", written?.name)),
        Op::Insertion => Some(format!("an extra {}", played?)),
        _ => None,
    }
}

/// Whether it lacks more than a hand that was never played.
pub(super) fn is_left_out(bar: &BarFigures, report: &Report) -> bool {
    let bar_end = bar.position + bar.duration;
    let mut passages = report.unplayed.iter().filter(|passage| !passage.throughout);
    bar.unplayed > 0
        && passages.any(|passage| {
            // A passage lasts until the next note, which may be some way into the bar after its last.
            let end = passage.position + passage.duration;
            let reaches = bar_end < end + ROUNDING || bar.position < end && bar.number() == passage.last();
            passage.position + ROUNDING < bar_end && reaches
        })
}

/// A written repeat can end an attempt at a lower number than it began.
fn covers(attempt: &Attempt, bar: BarNumber) -> bool {
    let (first, last) = (attempt.number(), attempt.last());
    if first <= last { (first..=last).contains(&bar) } else { bar >= first || bar <= last }
}

fn leads_into(attempt: &Attempt, bar: BarNumber) -> bool {
    covers(attempt, bar) && attempt.number() != bar
}

/// Going elsewhere from the end of a bar says nothing against that bar, and a slip explains going back to its start.
fn is_stop(event: &Event, has_slip: bool) -> bool {
    let is_within = event.landing() == event.number() && (event.kind == EventKind::Hesitation || !has_slip);
    !event.drill && (!event.at_bar_line || is_within)
}

/// The bars that were played, by number.
pub(super) fn bar_results(report: &Report) -> BarResults {
    let mut bars = BarResults::new();
    for bar in report.bars.iter().filter(|bar| bar.accuracy_where_played().is_some()) {
        let bar_result = bars.entry(bar.number()).or_default();
        bar_result.is_complete |= !is_left_out(bar, report);
        bar_result.passes.push(bar.clone());
    }
    for note in &report.notes {
        if let Some(bar_result) = bars.get_mut(&note.number()) {
            bar_result.is_doubtful |= note.doubtful;
            bar_result.faults.extend(fault(note, report).filter(|fault| !bar_result.faults.contains(fault)));
        }
    }
    bars.iter_mut().for_each(|(&number, bar_result)| bar_result.add_tries(number, report));
    bars
}

impl BarResult {
    fn add_tries(&mut self, bar: BarNumber, report: &Report) {
        let tries: Vec<&Attempt> = report.attempts.iter().filter(|attempt| covers(attempt, bar)).collect();
        let is_slip = |&(index, attempt): &(usize, &&Attempt)| {
            let is_played_again = |later: &&Attempt| later.part.is_none() || later.part == attempt.part;
            BarNumber::joined(&attempt.mistake_bars, &attempt.mistake_movements).contains(&bar)
                && tries[index + 1..].iter().any(is_played_again)
        };
        let last_slip = tries.iter().enumerate().rfind(is_slip).map(|(_, attempt)| attempt.end);
        let stops = || {
            report.events.iter().filter(|event| event.number() == bar && is_stop(event, last_slip.is_some()))
        };
        let is_given_up =
            report.unplayed.iter().any(|it| it.part.is_none() && it.number() == bar) && !self.is_complete;
        self.has_slip = last_slip.is_some();
        self.waits_before =
            stops().filter(|event| event.kind == EventKind::Hesitation && event.at_bar_line).count();
        self.has_stop_within = is_given_up || stops().count() > self.waits_before;
        self.tries = tries.len();

        let is_one_hand = report.unplayed.iter().any(|passage| passage.throughout);
        self.is_apart =
            !is_one_hand && self.is_complete && tries.last().is_some_and(|last| last.part.is_some());
        self.was_tried_together = is_one_hand || tries.iter().any(|attempt| attempt.part.is_none());

        let last_trouble = stops().map(|event| event.time).chain(last_slip).reduce(f64::max);
        self.is_put_right = !is_given_up
            && last_trouble.is_some_and(|time| {
                let later = tries.iter().filter(|attempt| attempt.start > time - ROUNDING);
                later.filter(|attempt| self.waits_before == 0 || leads_into(attempt, bar)).count()
                    >= PUT_RIGHT
            });

        // Where the player waits at every bar line, no one wait is listed.
        let shows_waits = report.figures.rhythm.is_some()
            && report.habits.iter().all(|habit| habit.kind != HabitKind::BarLinePause);
        let is_reached = self.passes.len() > 1 || tries.iter().any(|attempt| leads_into(attempt, bar));
        self.is_led_into = shows_waits && is_reached;
    }

    pub fn matches(&self) -> usize {
        self.passes.iter().map(|pass| pass.matches).sum()
    }

    pub fn mistakes(&self) -> usize {
        self.passes.iter().map(|pass| pass.mistakes).sum()
    }

    pub fn has_stop(&self) -> bool {
        self.has_stop_within || self.waits_before > 0
    }

    /// All that went wrong in words, the notes first.
    pub fn troubles(&self) -> impl DoubleEndedIterator<Item = &str> {
        let others = [
            (self.waits_before > 0, "a wait before it"),
            (self.has_stop_within, "a stop"),
            (self.has_slip, "a slip that was played again"),
        ];
        let others = others.into_iter().filter_map(|(holds, words)| holds.then_some(words));
        self.faults.iter().map(String::as_str).chain(others)
    }

    /// All of it was played, by all the take's hands at once.
    pub fn is_whole(&self) -> bool {
        self.is_complete && !self.is_apart
    }

    pub fn went_wrong(&self) -> bool {
        self.mistakes() > 0 || (self.has_stop() || self.has_slip) && !self.is_put_right
    }
}
