//! What the player left out: passages, hands and repeats.

use super::report::{RepeatChoice, UnplayedPassage};
use super::scene::{Scene, seconds};
use crate::align::{Gap, Side};
use crate::music::{Repeat, RepeatSource};
use crate::rules::Op;

pub(super) fn passages(scene: &Scene) -> Vec<UnplayedPassage> {
    let mut gaps = scene.alignment.gaps.clone();
    if let Some(absent) = gaps.iter().position(|gap| gap.throughout && gap.side.is_some()) {
        let side = gaps[absent].side;
        let trimmed: usize =
            gaps.iter_mut().filter(|gap| gap.side.is_none()).map(|gap| trim(scene, gap, side)).sum();
        gaps[absent].notes += trimmed;
    }
    gaps.iter().filter_map(|gap| passage(scene, gap)).collect()
}

/// A hand that plays alone has finished its bar, whatever the `absent` one has left there. Takes such
/// notes off the ends of a passage, and tells how many.
fn trim(scene: &Scene, gap: &mut Gap, absent: Option<Side>) -> usize {
    let steps = &scene.alignment.steps;
    let unplayed = || gap.steps.clone().filter(|&step| steps[step].op == Op::Unplayed);
    let is_own = |&step: &usize| scene.expected(&steps[step]).is_some_and(|note| Some(note.side) != absent);
    let (Some(first), Some(last)) = (unplayed().find(is_own), unplayed().rfind(is_own)) else { return 0 };
    let bars = steps[first].visit..=steps[last].visit;
    // A bar that only the absent hand has stays in, unless it is the one in which the other stopped or began.
    let is_played = |visit: usize| steps.iter().any(|step| step.visit == visit && step.played.is_some());
    let edges = [steps[gap.steps.start].visit, steps[gap.steps.end - 1].visit];
    let shared: Vec<usize> =
        edges.into_iter().filter(|&visit| !bars.contains(&visit) && is_played(visit)).collect();
    let kept: Vec<usize> = unplayed().filter(|&step| !shared.contains(&steps[step].visit)).collect();
    let trimmed = gap.notes.saturating_sub(kept.len());
    (gap.steps, gap.notes) = (kept[0]..kept[kept.len() - 1] + 1, kept.len());
    trimmed
}

fn passage(scene: &Scene, gap: &Gap) -> Option<UnplayedPassage> {
    let steps = &scene.alignment.steps[gap.steps.clone()];
    let (first, last) = (scene.expected(steps.first()?)?, scene.expected(steps.last()?)?);
    let next =
        scene.timeline.chords.get(last.chord + 1).map_or(last.time + last.duration, |chord| chord.time);
    Some(UnplayedPassage {
        bar: scene.number(first.visit).bar,
        movement: scene.number(first.visit).movement,
        pass: scene.timeline.visits[first.visit].pass,
        to_bar: scene.number(last.visit).bar,
        to_movement: scene.number(last.visit).movement,
        to_pass: scene.timeline.visits[last.visit].pass,
        part: gap.side.map(|side| scene.assignment.side_name(scene.reference, side)),
        throughout: gap.throughout && gap.side.is_some(),
        position: seconds(first.time),
        duration: seconds(next - first.time),
        notes: gap.notes,
    })
}

pub(super) fn repeat_choices(scene: &Scene) -> Vec<RepeatChoice> {
    let choices = scene.reference.form.repeats.iter().zip(&scene.alignment.repeats);
    let is_worth_a_word = |repeat: &Repeat, taken: bool| match repeat.source {
        // One that is met again after a jump, only if it was taken.
        RepeatSource::Sign => taken || repeat.customary,
        RepeatSource::WrittenOut { .. } => !taken,
        RepeatSource::UnclearSign => false,
    };
    let choices = choices.filter_map(|(repeat, &taken)| {
        Some((repeat, taken.filter(|&taken| is_worth_a_word(repeat, taken))?))
    });
    choices
        .map(|(repeat, taken)| RepeatChoice {
            kind: repeat.kind,
            bar: repeat.first_bar,
            to_bar: repeat.last_bar,
            taken,
            movement: scene
                .reference
                .form
                .route
                .get(repeat.span.start)
                .and_then(|&bar| scene.assignment.bars.number(bar).movement),
        })
        .collect()
}
