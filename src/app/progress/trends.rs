//! What has improved from take to take, and what still goes wrong.
//!
//! Takes are compared only with others of the same hands, and only where both could show the fault.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use serde::Serialize;

use super::bars::BarResult;
use super::evidence::{Evidence, Verdict};
use super::parts::PartsPlayed;
use super::take::CountedTake;
use crate::app::id::Id;
use crate::grade::{Habit, HabitKind};
use crate::music::BarNumber;

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(super) struct Finding {
    /// `None` for a habit.
    bar: Option<u32>,
    movement: Option<u32>,
    /// The player has waited before the bar, so it is to be practised from the one before.
    needs_lead_in: bool,
    /// How to ask for the same hands again.
    parts: Vec<String>,
    /// In words, unless all was played.
    hands: Option<String>,
    /// The latest take to show what still goes wrong.
    take: Option<Id>,
    message: String,
    /// The greater comes first.
    #[serde(skip)]
    weight: usize,
}

/// Each list has its habits first, and then the most notable bars.
#[derive(Default, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub(super) struct Trends {
    improved: Vec<Finding>,
    troubles: Vec<Finding>,
}

/// Every take of the piece, the earliest first. One that has no marks is `None`.
type Takes<'a> = &'a [Option<&'a CountedTake>];

/// A bar's evidence, and whether a wait before it has yet to be shown gone.
fn of_bar<'a>(takes: Takes<'a>, parts: &'a PartsPlayed, number: BarNumber) -> (Evidence<'a>, bool) {
    let mut needs_lead_in = false;
    let mut verdict = |take: &CountedTake| {
        let Some(bar) = take.bars.get(&number) else { return Verdict::NotPlayed };
        let is_tested = bar.is_complete && !bar.is_doubtful && (bar.is_led_into || !needs_lead_in);
        if take.parts == *parts {
            needs_lead_in = bar.waits_before > 0 && !bar.is_put_right || needs_lead_in && !bar.is_led_into;
        }
        match (bar.went_wrong(), is_tested) {
            (true, _) => Verdict::Wrong,
            (false, true) => Verdict::Right,
            (false, false) => Verdict::Untested,
        }
    };
    let verdicts: Vec<_> = takes.iter().map(|take| take.map(|take| (take, verdict(take)))).collect();
    (Evidence::of(parts, verdicts.into_iter()), needs_lead_in)
}

fn of_habit<'a>(takes: Takes<'a>, parts: &'a PartsPlayed, habit: &Habit) -> Evidence<'a> {
    let bars = habit.numbers();
    let verdict = |CountedTake { report, bars: played, .. }: &CountedTake| {
        let figure = match habit.kind {
            HabitKind::Dynamics => report.figures.dynamics,
            HabitKind::Articulation => report.figures.articulation,
            _ => report.figures.rhythm,
        };
        let has_bars = bars.iter().all(|bar| played.get(bar).is_some_and(|bar| bar.is_complete));
        // Another of its kind may be the same habit under another name, as half notes are long notes.
        let has_kind = report.habits.iter().any(|other| other.kind == habit.kind);
        match has_kind {
            true if report.habits.iter().any(|other| other.message == habit.message) => Verdict::Wrong,
            false if has_bars && figure.is_some() => Verdict::Right,
            _ => Verdict::Untested,
        }
    };
    Evidence::of(parts, takes.iter().map(move |take| take.map(|take| (take, verdict(take)))))
}

/// The fault that recurs most among the results that went wrong, if it is in the first of them.
fn usual_fault(wrong: &[&BarResult]) -> String {
    let times = |has: &dyn Fn(&BarResult) -> bool| match has(wrong[0]) {
        true => wrong.iter().filter(|bar| has(bar)).count(),
        false => 0,
    };
    let of_tries = [
        (times(&|bar| bar.has_slip), "a slip that was played again"),
        (times(&|bar| bar.has_stop), "a stop"),
    ];
    let of_notes =
        wrong[0].faults.iter().map(|fault| (times(&|bar| bar.faults.contains(fault)), fault.as_str()));
    match of_tries.into_iter().chain(of_notes).max_by_key(|fault| fault.0) {
        Some((times, what)) if times == wrong.len() => format!(": {what} each time"),
        Some((times @ 2.., what)) => format!(": {what} in {times} of them"),
        _ => String::new(),
    }
}

impl Finding {
    /// Of a habit, for the hands of `take`.
    fn new(take: &CountedTake, message: String) -> Self {
        let parts =
            take.parts.hand().map_or_else(|| take.task.parts.clone(), |hand| vec![hand.name().to_owned()]);
        let hands = take.parts.in_words();
        Self {
            bar: None,
            movement: None,
            needs_lead_in: false,
            parts,
            hands,
            take: None,
            message,
            weight: usize::MAX,
        }
    }

    fn at(self, number: BarNumber, weight: usize) -> Self {
        Self { bar: Some(number.bar), movement: number.movement, weight, ..self }
    }
}

impl Trends {
    pub fn of(takes: Takes) -> Self {
        let (mut trends, mut all_parts) = (Self::default(), Vec::new());
        for take in takes.iter().rev().flatten() {
            if !all_parts.contains(&&take.parts) {
                all_parts.push(&take.parts);
            }
        }
        for parts in all_parts {
            let own = || takes.iter().rev().flatten().filter(|take| take.parts == *parts);
            let mut messages = BTreeSet::new();
            for habit in
                own().flat_map(|take| &take.report.habits).filter(|habit| messages.insert(&habit.message))
            {
                trends.add_habit(habit, &of_habit(takes, parts, habit));
            }
            let bars = own().flat_map(|take| &take.bars).filter(|(_, bar)| bar.went_wrong());
            for number in bars.map(|(&number, _)| number).collect::<BTreeSet<_>>() {
                trends.add_bar(number, of_bar(takes, parts, number));
            }
        }
        for findings in [&mut trends.improved, &mut trends.troubles] {
            findings.sort_by_key(|finding| Reverse(finding.weight));
        }
        trends
    }

    fn add_habit(&mut self, habit: &Habit, evidence: &Evidence) {
        if let Some(take) = evidence.wrong_again() {
            let (times, all) = (evidence.times_wrong(), evidence.recent.len());
            let message = format!("in {times} of {}: {}", evidence.last(all, all), habit.message);
            self.troubles.push(Finding { take: Some(take.id.clone()), ..Finding::new(take, message) });
        } else if let Some((right, _)) = evidence.come_right() {
            let message = format!("not found in {}. It was: {}", evidence.last(right, right), habit.message);
            self.improved.push(Finding::new(evidence.recent[0].0, message));
        }
    }

    fn add_bar(&mut self, number: BarNumber, (evidence, needs_lead_in): (Evidence, bool)) {
        let (times, all) = (evidence.times_wrong(), evidence.recent.len());
        if let Some(take) = evidence.wrong_again() {
            let wrong = evidence.recent.iter().filter(|(_, is_wrong)| *is_wrong);
            let wrong: Vec<&BarResult> = wrong.map(|(take, _)| &take.bars[&number]).collect();
            let message = format!("wrong in {times} of {}{}", evidence.last(all, all), usual_fault(&wrong));
            let finding = Finding::new(take, message).at(number, 100 * times + wrong[0].mistakes().min(99));
            self.troubles.push(Finding { take: Some(take.id.clone()), needs_lead_in, ..finding });
        } else if let Some((right, span)) = evidence.come_right() {
            let was_put_right =
                evidence.recent[..right].iter().any(|(take, _)| take.bars[&number].is_put_right);
            let before = match span - right {
                1 => "the one".to_owned(),
                before if before == times => format!("the {before}"),
                before => format!("{times} of the {before}"),
            };
            let message = format!(
                "right {} {}, after going wrong in {before} before",
                if was_put_right { "by the end of" } else { "in" },
                evidence.last(right, span)
            );
            self.improved.push(Finding::new(evidence.recent[0].0, message).at(number, times * right.min(3)));
        }
    }
}
