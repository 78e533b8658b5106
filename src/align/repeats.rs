//! Which of a score's repeats the player took.

use std::ops::Range;

use super::assignment::Assignment;
use super::follow::{Attempt, Path, Reading};
use super::timeline::Timeline;
use crate::music::{Form, Reference, Repeat, RepeatKind, RepeatSource};
use crate::rules::Repeats;

/// For each repeat, whether it must be taken, must not, or is the player's choice.
pub(super) fn insisted(
    reference: &Reference,
    assignment: &Assignment,
    repeats: Repeats,
) -> Vec<Option<bool>> {
    let unassigned: Vec<usize> = (0..reference.bars.len()).filter(|&bar| !assignment.has_bar(bar)).collect();
    let is_assigned = |bars: Range<usize>| {
        unassigned
            .get(unassigned.partition_point(|&bar| bar < bars.start))
            .is_none_or(|bar| !bars.contains(bar))
    };
    let rule = reference.form.repeats.iter().map(|repeat| match (repeats, repeat.source) {
        // Each time through has bar numbers of its own, so `--bars` may ask for either.
        (_, RepeatSource::WrittenOut { first }) if !is_assigned(first..repeat.span.end) => Some(true),
        (Repeats::All, _) if repeat.customary => Some(true),
        (Repeats::None, _) if repeat.kind == RepeatKind::RepeatSign => Some(false),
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
        first_due[form.music_at(step)] = step;
        if sides[step].contains(&true) {
            first_played[form.music_at(step)] = step;
        }
    }
    let mut depths = vec![0u32; form.route.len()];
    form.repeats.iter().flat_map(|repeat| repeat.span.clone()).for_each(|step| depths[step] += 1);
    let was_taken = |span: &Range<usize>| {
        let is_as_before = |step: usize| {
            let first = first_played[form.music_at(step)];
            first < span.start && sides[first] == sides[step]
        };
        let own_depth = depths[span.clone()].iter().min();
        let mut again: Vec<(usize, usize)> = span.clone().map(|step| (form.music_at(step), step)).collect();
        again.retain(|&(bar, _)| first_due[bar] < span.start);
        again.sort_unstable();
        // A jump holds repeats of its own, so a bar may come in it twice, or only in such a repeat.
        let bars = again.chunk_by(|a, b| a.0 == b.0);
        let bars = bars.filter(|times| times.iter().any(|time| Some(&depths[time.1]) == own_depth));
        let lead = bars.map(|times| if times.iter().any(|time| is_as_before(time.1)) { 1 } else { -1 });
        lead.sum::<i32>() > 0
    };
    let moves = Moves::of(timeline, path);
    let choice = |repeat: &Repeat| match repeat.source {
        RepeatSource::WrittenOut { first } => {
            !moves.leave_out(first, &repeat.span) || was_taken(&repeat.span)
        }
        _ => was_taken(&repeat.span) && !is_passed_over_last(&repeat.span, timeline, path),
    };
    form.repeats
        .iter()
        .zip(insisted)
        .map(|(repeat, insisted)| insisted.unwrap_or_else(|| choice(repeat)))
        .collect()
}

/// Whether the last run to come to a repeat went straight past it. That run is the one that counts, and
/// going back into the passage afterwards is a restart.
fn is_passed_over_last(span: &Range<usize>, timeline: &Timeline, path: &Path) -> bool {
    let chord_at =
        |step: usize| timeline.chords.partition_point(|chord| timeline.visits[chord.visit].step < step);
    let chords = chord_at(span.start)..chord_at(span.end);
    let reaches =
        |attempt: &&Attempt| attempt.chords.start < chords.start && attempt.chords.end > chords.start;
    path.attempts.iter().rfind(reaches).is_some_and(|last| {
        let placings = &path.placings[last.note_ons.clone()];
        let first = placings.partition_point(|placing| placing.chord < chords.start);
        placings.get(first).is_some_and(|placing| placing.chord >= chords.end)
    })
}

/// Whether the path passes over a written-out repeat that is owed after all.
pub(super) fn passes_over_owed(form: &Form, taken: &[bool], timeline: &Timeline, path: &Path) -> bool {
    let mut owed =
        form.repeats.iter().zip(taken).filter(|(_, taken)| form.is_written_out() && **taken).peekable();
    owed.peek().is_some() && {
        let moves = Moves::of(timeline, path);
        owed.any(|(repeat, _)| moves.pass_over(&repeat.span))
    }
}

/// How a path leaves the order of the route, as the steps from and to which it goes.
struct Moves {
    /// For each step, the furthest that the player went on to from there or before, without a jump.
    reach: Vec<usize>,
    /// In order.
    jumps: Vec<(usize, usize)>,
}

impl Moves {
    fn of(timeline: &Timeline, path: &Path) -> Self {
        let step = |chord: usize| step_of(timeline, chord);
        let mut reach = vec![0; timeline.visits.last().map_or(0, |visit| visit.step + 1)];
        for pair in
            path.attempts.iter().flat_map(|attempt| path.placings[attempt.note_ons.clone()].windows(2))
        {
            let from = &mut reach[step(pair[0].chord)];
            *from = step(pair[1].chord).max(*from);
        }
        path.finishes.iter().for_each(|&chord| reach[step(chord)] = usize::MAX);
        (1..reach.len()).for_each(|step| reach[step] = reach[step].max(reach[step - 1]));
        let jumps =
            path.attempts.windows(2).map(|pair| (step(pair[0].chords.end - 1), step(pair[1].chords.start)));
        let mut jumps: Vec<_> = jumps.collect();
        jumps.sort_unstable();
        Self { reach, jumps }
    }

    fn pass_over(&self, span: &Range<usize>) -> bool {
        self.reach.get(span.start - 1).is_some_and(|&reach| reach >= span.end)
    }

    /// A written-out repeat is left out only by going straight past it. One that was never reached
    /// is owed like any other bars, and so is one that was joined partway through.
    fn leave_out(&self, first: usize, span: &Range<usize>) -> bool {
        let ending = span.len() - (span.start - first);
        let from_end = &self.jumps[self.jumps.partition_point(|jump| jump.0 + 1 < span.start)..];
        let mut from_end = from_end.iter().take_while(|jump| jump.0 < span.end + ending);
        self.pass_over(span) && !from_end.any(|jump| (first + 1..jump.0.min(span.end)).contains(&jump.1))
    }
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
