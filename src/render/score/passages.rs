//! Brackets over whole passages: what to practise, what was not played, and what was not assigned.

use std::ops::RangeInclusive;

use super::look::Look;
use super::marked::Marked;
use super::spot::Spot;
use crate::grade::{Report, UnplayedPassage};
use crate::music::BarNumber;
use crate::music::notation::directions::{Span, SpanKind};
use crate::music::notation::{Moment, Side};
use crate::render::words::ordinal;
use crate::rules::Op;

pub(super) fn add(marked: &mut Marked, report: &Report, spots: &[Option<Spot>]) {
    for passage in &report.unplayed {
        add_unplayed(marked, report, spots, passage);
    }
    if !report.has_all_bars() {
        for bars in runs(marked, report, |bar| !report.is_assigned(bar)) {
            add_bars(marked, &bars, "not assigned", Look::Unassigned);
        }
    }
    for advice in &report.practise {
        for bars in runs(marked, report, |bar| bar.is_within(advice.movement, &[[advice.bar, advice.to_bar]]))
        {
            add_bars(marked, &bars, "practise", Look::Practise);
        }
    }
}

/// The name that the report has for a measure.
pub(super) fn bar_number(marked: &Marked, report: &Report, measure: usize) -> BarNumber {
    let start = marked.score.quarters(Moment { measure, offset: 0.0 });
    BarNumber::of(&report.movements, marked.score.measures[measure].number, start)
}

/// The stretches of measures whose numbers pass the test.
fn runs(marked: &Marked, report: &Report, test: impl Fn(BarNumber) -> bool) -> Vec<RangeInclusive<usize>> {
    let passed: Vec<usize> =
        (0..marked.score.measures.len()).filter(|&it| test(bar_number(marked, report, it))).collect();
    passed.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..=run[run.len() - 1]).collect()
}

fn end_of(marked: &Marked, measure: usize) -> Moment {
    Moment { measure, offset: marked.score.measures[measure].length }
}

fn add_bars(marked: &mut Marked, bars: &RangeInclusive<usize>, label: &str, look: Look) {
    let (from, to) = (Moment { measure: *bars.start(), offset: 0.0 }, end_of(marked, *bars.end()));
    let kind =
        SpanKind::Remark { label: label.to_owned(), ink: look.ink(), is_shaded: look == Look::Practise };
    marked.used.insert(look);
    marked.score.passages.push(Span { from, to, staff: 0, side: Some(Side::Above), kind });
}

fn add_unplayed(marked: &mut Marked, report: &Report, spots: &[Option<Spot>], passage: &UnplayedPassage) {
    let time = passage.position - 0.002..passage.position + passage.duration;
    let notes = report
        .notes
        .iter()
        .zip(spots)
        .filter(|(note, _)| note.op == Op::Unplayed && time.contains(&note.position));
    let notes: Vec<(Option<u32>, Spot)> =
        notes.filter_map(|(note, spot)| Some((note.pass, (*spot)?))).collect();
    // Bars that were played at no time through need no word of which, and one bracket.
    let was_played = |measure: usize| {
        let number = bar_number(marked, report, measure);
        report.bars.iter().any(|bar| bar.number() == number && bar.unplayed == 0)
    };
    let mut spans = Vec::new();
    for run in notes.chunk_by(|a, b| a.0 == b.0 && b.1.at.measure >= a.1.at.measure) {
        let (pass, first, last) = (run[0].0, run[0].1.at, run[run.len() - 1].1.at);
        let is_partly = was_played(last.measure);
        let mut staves: Vec<usize> = run.iter().map(|note| note.1.staff).collect();
        staves.sort_unstable();
        let staff = staves[if passage.part.is_some() { staves.len() / 2 } else { 0 }];
        let label = match (&passage.part, pass.filter(|_| is_partly)) {
            (_, None)
                if pass > Some(1)
                    && notes.iter().any(|it| it.0 < pass && it.1.at.measure == first.measure) =>
            {
                continue;
            }
            (part, pass) => {
                let (part, pass) = (
                    part.as_ref().map(|it| format!("{it} ")),
                    pass.map(|it| format!(" {} time", ordinal(it))),
                );
                format!("{}not played{}", part.unwrap_or_default(), pass.unwrap_or_default())
            }
        };
        let kind = SpanKind::Remark { label, ink: Look::Unplayed.ink(), is_shaded: false };
        let to = if passage.part.is_none() && !is_played_after(marked, last) || passage.throughout {
            end_of(marked, last.measure)
        } else {
            Moment { offset: last.offset + 0.25, ..last }
        };
        spans.push(Span { from: first, to, staff, side: Some(marked.outside_of(staff)), kind });
    }
    marked.used.insert(Look::Unplayed);
    marked.score.passages.extend(spans);
}

/// Whether a later note of the same bar is not pale.
fn is_played_after(marked: &Marked, at: Moment) -> bool {
    let later = marked.score.measures[at.measure]
        .events
        .iter()
        .map(|&id| &marked.score.events[id])
        .filter(|it| it.at > at);
    later.flat_map(|event| event.heads.clone()).any(|head| !marked.look_of(head).is_pale())
}
