//! What the player left out: passages, hands and repeats.

use super::report::{RepeatChoice, UnplayedPassage};
use super::scene::{Scene, seconds};
use crate::align::Gap;
use crate::music::{Repeat, RepeatSource};

pub(super) fn passages(scene: &Scene) -> Vec<UnplayedPassage> {
    scene.alignment.gaps.iter().filter_map(|gap| passage(scene, gap)).collect()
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
