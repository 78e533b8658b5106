//! What the player left out: passages, hands and repeats.

use super::scene::{Scene, seconds};
use super::{RepeatChoice, UnplayedPassage};
use crate::align::{Gap, Side};

pub(super) fn passages(scene: &Scene) -> Vec<UnplayedPassage> {
    scene.alignment.gaps.iter().filter_map(|gap| passage(scene, gap)).collect()
}

fn passage(scene: &Scene, gap: &Gap) -> Option<UnplayedPassage> {
    let steps = &scene.alignment.steps[gap.steps.clone()];
    let (first, last) = (scene.expected(steps.first()?)?, scene.expected(steps.last()?)?);
    let next =
        scene.timeline.chords.get(last.chord + 1).map_or(last.time + last.duration, |chord| chord.time);
    Some(UnplayedPassage {
        bar: scene.bar(first.visit).number,
        pass: scene.timeline.visits[first.visit].pass,
        to_bar: scene.bar(last.visit).number,
        to_pass: scene.timeline.visits[last.visit].pass,
        part: gap.side.map(|side| side_name(scene, side)),
        throughout: gap.throughout && gap.side.is_some(),
        position: seconds(first.time),
        duration: seconds(next - first.time),
        notes: gap.notes,
    })
}

fn side_name(scene: &Scene, side: Side) -> String {
    let uses = scene.reference.parts.iter().zip(&scene.assignment.parts);
    let mut parts = uses.filter(|(_, used)| used.is_some_and(|used| used.side == side)).map(|(part, _)| part);
    match (parts.next(), parts.next()) {
        (Some(only), None) => {
            only.hand.map_or_else(|| only.name.clone(), |hand| format!("{} hand", hand.name()))
        }
        _ => "the other parts".to_owned(),
    }
}

pub(super) fn repeat_choices(scene: &Scene) -> Vec<RepeatChoice> {
    let choices = scene.reference.form.repeats.iter().zip(&scene.alignment.repeats);
    // A repeat met again after a jump is worth a word only if it was taken.
    let choices = choices
        .filter_map(|(repeat, &taken)| Some((repeat, taken.filter(|&taken| taken || repeat.customary)?)));
    choices
        .map(|(repeat, taken)| RepeatChoice {
            kind: repeat.kind,
            bar: repeat.first_bar,
            to_bar: repeat.last_bar,
            taken,
        })
        .collect()
}
