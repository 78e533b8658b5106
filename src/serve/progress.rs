//! A piece's takes side by side: their figures, their bars, what has improved and what has not.

use std::collections::{BTreeMap, HashMap};

use serde::Serialize;

use crate::grade::{Figures, GradedNote, Report};
use crate::history::{Graded, Work};
use crate::op::Op;
use crate::render::page::level;
use crate::render::words::bar_range;
use crate::text::counted;

/// A bar is judged by the last so many takes that played it.
const RECENT: usize = 6;

/// A list has room for so many places.
const MAX_PLACES: usize = 5;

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
    #[serde(flatten)]
    figures: Figures,
    written_tempo: Option<f64>,
    /// Each bar that was played: its number, its shade and its accuracy.
    bars: Vec<(u32, usize, f64)>,
}

#[derive(Debug, PartialEq, Serialize)]
struct Place {
    bar: u32,
    /// As the take's task had them.
    parts: Vec<String>,
    /// In words, unless all was played.
    hands: Option<String>,
    message: String,
}

/// How one bar went in one take, over every time through it.
#[derive(Default)]
struct Showing {
    matches: usize,
    mistakes: usize,
    stops: usize,
    /// Part of it was left out, or could not be heard, so having no mistakes proves nothing.
    is_unsure: bool,
    /// Each mistake in words, once.
    faults: Vec<String>,
}

/// A report with only what progress is judged by.
pub(super) fn summary(mut report: Report) -> Report {
    report.notes.retain(|note| note.op.is_mistake() || note.doubtful);
    report.notes.iter_mut().filter_map(|note| note.played.as_mut()).for_each(|played| played.curve.clear());
    Report { timing: Vec::new(), tempo_curve: Vec::new(), events: Vec::new(), notation: None, ..report }
}

/// Which hands or parts were played, in words, unless all were.
fn hands(report: &Report) -> Option<String> {
    let left_out =
        report.unplayed.iter().filter(|passage| passage.throughout).filter_map(|it| it.part.as_deref());
    let left_out = left_out.map(|part| match part {
        "left hand" => "right hand".to_owned(),
        "right hand" => "left hand".to_owned(),
        part => format!("without {part}"),
    });
    // A hand is the same whether it was chosen beforehand or found to have been played alone.
    let chosen = report.assigned_parts.iter().map(|part| {
        let hand = ["left hand", "right hand"].into_iter().find(|hand| part.to_lowercase().ends_with(hand));
        hand.unwrap_or(part).to_owned()
    });
    let mut names: Vec<String> = chosen.chain(left_out).collect();
    names.dedup();
    (!names.is_empty() && names != ["right hand", "left hand"]).then(|| names.join(", "))
}

fn fault(note: &GradedNote) -> Option<String> {
    let (written, played) = (note.expected.as_ref(), note.played.as_ref());
    match note.op {
        Op::Replacement => Some(format!("{} for {}", played?.name, written?.name)),
        Op::Deletion => Some(format!("{} missed", written?.name)),
        Op::Insertion => Some(format!("an extra {}", played?.name)),
        _ => None,
    }
}

/// The bars that were played, by number.
fn showings(report: &Report) -> BTreeMap<u32, Showing> {
    let is_hand_left_out = report.unplayed.iter().any(|passage| passage.throughout);
    let mut bars: BTreeMap<u32, Showing> = BTreeMap::new();
    let mut played = report.bars.iter().filter(|bar| bar.matches + bar.mistakes > 0).peekable();
    while let Some(bar) = played.next() {
        let showing = bars.entry(bar.bar).or_default();
        showing.matches += bar.matches;
        showing.mistakes += bar.mistakes;
        // Going back from the last bar is playing it again, and no sign of trouble there.
        showing.stops += if played.peek().is_some() { bar.stops } else { 0 };
        showing.is_unsure |= bar.unplayed > 0 && !is_hand_left_out;
    }
    for note in &report.notes {
        if let Some(showing) = bars.get_mut(&note.bar) {
            showing.is_unsure |= note.doubtful;
            showing.faults.extend(fault(note).filter(|fault| !showing.faults.contains(fault)));
        }
    }
    bars
}

impl Showing {
    fn went_wrong(&self) -> bool {
        self.mistakes + self.stops > 0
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
            (number, level(accuracy), crate::stats::rounded(accuracy, 4))
        };
        Self {
            scope: scope.collect::<Vec<_>>().join(", "),
            figures: report.figures,
            written_tempo: report.written_tempo,
            bars: bars.iter().map(bar).collect(),
        }
    }
}

/// How notable it is that a bar has come right, and the same in words. `recent` starts with the latest.
fn improvement(recent: &[&Showing]) -> Option<(usize, String)> {
    let right = recent.iter().take_while(|bar| !bar.went_wrong()).count();
    let wrong = recent.iter().filter(|bar| bar.went_wrong()).count();
    let lately = if right == 1 { "the last take".to_owned() } else { format!("the last {right} takes") };
    let before = if wrong == 1 { "once".to_owned() } else { format!("{wrong} times") };
    (right > 0 && wrong > 0)
        .then(|| (wrong * right.min(3), format!("right in {lately}, after going wrong {before}")))
}

/// The same for a bar that went wrong in the latest take, and not for the first time.
fn trouble(recent: &[&Showing]) -> Option<(usize, String)> {
    let wrong = recent.iter().filter(|bar| bar.went_wrong()).count();
    let latest = recent.first().filter(|bar| bar.went_wrong() && wrong > 1)?;
    let times = |fault: &String| recent.iter().filter(|bar| bar.faults.contains(fault)).count();
    let stops = recent.iter().filter(|bar| bar.stops > 0).count();
    let habits = latest.faults.iter().map(|fault| (times(fault), fault.as_str()));
    let habit =
        [(stops, "a stop")].into_iter().chain(habits).max_by_key(|habit| habit.0).filter(|habit| habit.0 > 1);
    let habit = habit.map(|(times, what)| match times == wrong {
        true => format!(": {what} each time"),
        false => format!(": {what} in {times} of them"),
    });
    let message = format!(
        "wrong in {wrong} of the last {}{}",
        counted(recent.len(), "take"),
        habit.unwrap_or_default()
    );
    Some((wrong * 100 + latest.mistakes.min(99), message))
}

/// Each bar's showings from the earliest on, kept apart by the hands that played it.
#[derive(Default)]
struct Record {
    bars: BTreeMap<(u32, Option<String>), Vec<Showing>>,
    /// How to ask for those hands again.
    parts: HashMap<Option<String>, Vec<String>>,
}

impl Record {
    fn add(&mut self, work: &Work, report: &Report) -> Marks {
        let (bars, hands) = (showings(report), hands(report));
        let marks = Marks::of(report, &bars);
        let hand = hands.as_deref().and_then(|hands| hands.strip_suffix(" hand"));
        let parts = hand.filter(|hand| ["left", "right"].contains(hand)).map(|hand| vec![hand.to_owned()]);
        self.parts.insert(hands.clone(), parts.unwrap_or_else(|| work.task.parts.clone()));
        for (number, bar) in bars.into_iter().filter(|(_, bar)| bar.went_wrong() || !bar.is_unsure) {
            self.bars.entry((number, hands.clone())).or_default().push(bar);
        }
        marks
    }

    /// The places that `judge` finds most notable.
    fn places(&self, judge: fn(&[&Showing]) -> Option<(usize, String)>) -> Vec<Place> {
        let places = self.bars.iter().filter_map(|((bar, hands), showings)| {
            let (weight, message) = judge(&showings.iter().rev().take(RECENT).collect::<Vec<_>>())?;
            Some((
                weight,
                Place { bar: *bar, parts: self.parts[hands].clone(), hands: hands.clone(), message },
            ))
        });
        let mut places: Vec<_> = places.collect();
        places.sort_by_key(|place| std::cmp::Reverse(place.0));
        places.into_iter().take(MAX_PLACES).map(|place| place.1).collect()
    }
}

impl Progress {
    /// `takes` have their summaries, and are in order of time.
    pub fn of(takes: Vec<(Work, Option<Graded>)>) -> Self {
        let mut record = Record::default();
        let read = |json: String| match serde_json::from_str::<Report>(&json) {
            Ok(report) if report.is_wrong_piece() => Err("this does not sound like the piece".to_owned()),
            Ok(report) if report.figures.coverage == 0.0 => {
                Err("none of what was chosen was played".to_owned())
            }
            read => read.map_err(|error| format!("cannot read the stored report ({error})")),
        };
        let take = |(work, graded): (Work, Option<Graded>)| {
            let marks = graded.map(|graded| graded.and_then(read).map(|report| record.add(&work, &report)));
            let error = marks.as_ref().and_then(|marks| marks.as_ref().err().cloned());
            Take { work, result: marks.and_then(Result::ok), error }
        };
        let takes = takes.into_iter().map(take).collect();
        Self { takes, improved: record.places(improvement), troubles: record.places(trouble) }
    }
}
