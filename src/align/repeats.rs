//! Which of a score's repeats the player took.

use std::ops::Range;

use super::follow::{Path, Reading};
use super::timeline::Timeline;
use crate::Repeats;
use crate::music::{Form, RepeatKind};

/// For each repeat, whether it must be taken, must not, or is the player's choice.
pub(super) fn insisted(form: &Form, repeats: Repeats) -> Vec<Option<bool>> {
    let rule = form.repeats.iter().map(|repeat| match repeats {
        Repeats::All if repeat.customary => Some(true),
        Repeats::None if repeat.kind == RepeatKind::RepeatSign => Some(false),
        _ => None,
    });
    rule.collect()
}

/// The stretches of the route that may be left out. Passing over one time through a passage
/// passes over all its later times too.
pub(super) fn optional_spans(form: &Form, insisted: &[Option<bool>]) -> Vec<Range<usize>> {
    let mut spans: Vec<(Range<usize>, _)> = Vec::new();
    for (repeat, _) in form.repeats.iter().zip(insisted).rev().filter(|(_, insisted)| insisted.is_none()) {
        let passage = (repeat.kind, repeat.first_bar);
        let again = spans.last().filter(|(next, of)| next.start == repeat.span.end && *of == passage);
        spans.push((repeat.span.start..again.map_or(repeat.span.end, |(next, _)| next.end), passage));
    }
    spans.into_iter().rev().map(|(span, _)| span).collect()
}

/// A repeat was taken if most of its bars were played in it as they had been before it. With other
/// hands than before, it is practice and no repeat.
pub(super) fn taken(form: &Form, insisted: &[Option<bool>], timeline: &Timeline, path: &Path) -> Vec<bool> {
    if form.repeats.is_empty() {
        return Vec::new();
    }
    let sides = sides_played(timeline, path, form.route.len());
    let bars = form.route.iter().max().map_or(0, |last| last + 1);
    // For each bar: the first step at which it has notes to play, and the first at which it was played.
    let (mut first_due, mut first_played) = (vec![usize::MAX; bars], vec![usize::MAX; bars]);
    for step in timeline
        .notes
        .iter()
        .rev()
        .filter(|note| note.is_demanded())
        .map(|note| step_of(timeline, note.chord))
    {
        first_due[form.route[step]] = step;
        if sides[step].contains(&true) {
            first_played[form.route[step]] = step;
        }
    }
    let was_taken = |span: &Range<usize>| {
        let is_as_before = |step: usize| {
            let first = first_played[form.route[step]];
            first < span.start && sides[first] == sides[step]
        };
        let mut again: Vec<(usize, bool)> =
            span.clone().map(|step| (form.route[step], is_as_before(step))).collect();
        again.retain(|&(bar, _)| first_due[bar] < span.start);
        // A jump holds repeats of its own, so a bar may come in it more than once.
        again.sort_by_key(|&(bar, played)| (bar, !played));
        again.dedup_by_key(|entry| entry.0);
        2 * again.iter().filter(|&&(_, played)| played).count() > again.len()
    };
    form.repeats
        .iter()
        .zip(insisted)
        .map(|(repeat, insisted)| insisted.unwrap_or_else(|| was_taken(&repeat.span)))
        .collect()
}

fn step_of(timeline: &Timeline, chord: usize) -> usize {
    timeline.visits[timeline.chords[chord].visit].step
}

/// For each of so many steps of the route, whether each side's assigned notes were being played.
fn sides_played(timeline: &Timeline, path: &Path, steps: usize) -> Vec<[bool; 2]> {
    let mut sides = vec![[false; 2]; steps];
    for placing in path.placings.iter().filter(|placing| placing.reading == Reading::Right) {
        let step = step_of(timeline, placing.chord);
        for note in timeline.notes_of(placing.chord).iter().filter(|note| note.assigned) {
            sides[step][note.side as usize] |= placing.side.is_none_or(|side| side == note.side);
        }
    }
    sides
}

/// `taken`, without the repeats that lie inside one that was not.
pub(super) fn reachable(form: &Form, taken: &[bool]) -> Vec<Option<bool>> {
    let mut resume = 0;
    let choices = form.repeats.iter().zip(taken).map(|(repeat, &taken)| {
        let is_reached = repeat.span.start >= resume;
        if is_reached && !taken {
            resume = repeat.span.end;
        }
        is_reached.then_some(taken)
    });
    choices.collect()
}
