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

fn of_bar<'a>(takes: Takes<'a>, parts: &'a PartsPlayed, number: BarNumber) -> Evidence<'a> {
    let mut needs_lead_in = false;
    let mut verdict = |take: &CountedTake| {
        let Some(bar) = take.bars.get(&number) else { return Verdict::NotPlayed };
        if take.has_twin || bar.is_apart && !bar.was_tried_together {
            return Verdict::Untested;
        }
        let is_tested = bar.is_whole() && !bar.is_doubtful && (bar.is_led_into || !needs_lead_in);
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
    Evidence::of(parts, verdicts.into_iter())
}

fn of_habit<'a>(takes: Takes<'a>, parts: &'a PartsPlayed, habit: &Habit) -> Evidence<'a> {
    let bars = habit.numbers();
    let verdict = |CountedTake { report, bars: played, .. }: &CountedTake| {
        let figure = match habit.kind {
            HabitKind::Dynamics => report.figures.dynamics,
            HabitKind::Articulation => report.figures.articulation,
            _ => report.figures.rhythm,
        };
        let has_bars = bars.iter().all(|bar| played.get(bar).is_some_and(BarResult::is_whole));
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

/// The fault that recurs most, and the latest if that is another. `wrong` starts with the latest, and
/// is among so many `takes` that were named.
fn what_went_wrong(wrong: &[&BarResult], takes: usize) -> String {
    let times = |what: &str| wrong.iter().filter(|bar| bar.troubles().any(|other| other == what)).count();
    let all = wrong.iter().flat_map(|bar| bar.troubles()).map(|what| (times(what), what));
    let (count, usual) = all.rev().max_by_key(|trouble| trouble.0).unwrap_or_default();
    let latest = wrong[0].troubles().next().unwrap_or_default();
    match count {
        _ if wrong.len() == 1 => usual.to_owned(),
        _ if count == takes => format!("{usual} each time"),
        2 if wrong.len() == 2 => format!("{usual} in both"),
        _ if count == wrong.len() => format!("{usual} in all {count}"),
        ..2 => format!("last time, {latest}"),
        _ if wrong[0].troubles().any(|what| what == usual) => format!("{usual} in {count} of them"),
        _ => format!("{usual} in {count} of them; last time, {latest}"),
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

    fn at(self, number: BarNumber, wrong: &[&BarResult], weight: usize) -> Self {
        let needs_lead_in = wrong.iter().any(|bar| bar.waits_before > 0);
        Self { needs_lead_in, bar: Some(number.bar), movement: number.movement, weight, ..self }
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
                trends.add_bar(number, &of_bar(takes, parts, number));
            }
        }
        for findings in [&mut trends.improved, &mut trends.troubles] {
            findings.sort_by_key(|finding| Reverse(finding.weight));
        }
        trends
    }

    fn add_habit(&mut self, habit: &Habit, evidence: &Evidence) {
        if let Some(wrong) = evidence.wrong_again() {
            let all = evidence.recent().len();
            let message = format!("in {} of {}: {}", wrong.len(), evidence.last(all, all), habit.message);
            self.troubles
                .push(Finding { take: Some(wrong[0].id.clone()), ..Finding::new(wrong[0], message) });
        } else if let Some((right, _)) = evidence.come_right() {
            let message = format!("not found in {}. It was: {}", evidence.last(right, right), habit.message);
            self.improved.push(Finding::new(evidence.tests[0].0, message));
        }
    }

    fn add_bar<'a>(&mut self, number: BarNumber, evidence: &Evidence<'a>) {
        let results =
            |takes: &[&'a CountedTake]| Vec::from_iter(takes.iter().map(|take| &take.bars[&number]));
        if let Some(takes) = evidence.wrong_again() {
            let (wrong, all) = (results(&takes), evidence.recent().len());
            let (times, what) = (wrong.len(), what_went_wrong(&wrong, all));
            let finding =
                Finding::new(takes[0], format!("wrong in {times} of {}: {what}", evidence.last(all, all)));
            let finding = finding.at(number, &wrong, 100 * times + wrong[0].mistakes().min(99));
            self.troubles.push(Finding { take: Some(takes[0].id.clone()), ..finding });
        } else if let Some((right, takes)) = evidence.come_right() {
            let (wrong, times) = (results(&takes), takes.len());
            let was_put_right =
                evidence.tests[..right].iter().any(|(take, _)| take.bars[&number].is_put_right);
            let message = format!(
                "right {} {}, after going wrong in the {} before: {}",
                if was_put_right { "by the end of" } else { "in" },
                evidence.last(right, right + times),
                if times == 1 { "one".to_owned() } else { times.to_string() },
                what_went_wrong(&wrong, times)
            );
            self.improved.push(Finding::new(evidence.tests[0].0, message).at(
                number,
                &wrong,
                times * right.min(3),
            ));
        }
    }
}
