//! Restarts, skips and hesitations.

use super::drills;
use super::report::{Event, EventKind};
use super::rhythm::Rhythm;
use super::scene::{Scene, seconds};
use crate::align::{Attempt, Gap, Step};
use crate::base::stats::rounded;
use crate::rules::Op;

/// An event, with the visit that it counts against.
pub(super) struct Stop {
    pub event: Event,
    pub visit: usize,
}

pub(super) fn stops(scene: &Scene, rhythm: &Rhythm) -> Vec<Stop> {
    let attempts: Vec<_> = scene.alignment.attempts.iter().zip(assigned_reach(scene)).collect();
    let jumps = attempts.windows(2).zip(drills::find(scene)).filter_map(|(pair, drill)| {
        jump(scene, pair[0], pair[1]).map(|stop| Stop { event: Event { drill, ..stop.event }, ..stop })
    });
    let slides = scene.alignment.gaps.iter().filter_map(|gap| slide(scene, gap));
    let hesitations = rhythm.gaps.iter().filter(|gap| gap.is_hesitation()).map(|gap| {
        let place = scene.place(gap.to.visit, gap.to.position);
        let event = Event {
            kind: EventKind::Hesitation,
            time: seconds(gap.to.played),
            bar: place.bar,
            movement: place.movement,
            to_movement: None,
            pass: place.pass,
            position: seconds(gap.to.written),
            to_bar: None,
            to_pass: None,
            beat: Some(place.beat),
            duration: Some(rounded(gap.excess(), 3)),
            drill: false,
            at_bar_line: gap.from.visit != gap.to.visit,
        };
        Stop { event, visit: gap.to.visit }
    });
    let mut stops: Vec<Stop> = jumps.chain(slides).chain(hesitations).collect();
    stops.sort_by(|a, b| a.event.time.total_cmp(&b.event.time));
    stops
}

/// Whether the bar has nothing more for the player after this chord, in which `last` was played.
fn ends_bar(scene: &Scene, chord: usize, last: usize) -> bool {
    let (chord, side) = (&scene.timeline.chords[chord], scene.alignment.attempt_notes[last].side);
    let mut rest_of_bar =
        scene.timeline.notes[chord.notes.end..].iter().take_while(|note| note.visit == chord.visit);
    !rest_of_bar.any(|note| note.is_demanded() && note.is_on(side))
}

/// `last` and `next` are the played notes on either side of it.
fn leap(scene: &Scene, kind: EventKind, (from, to): (usize, usize), (last, next): (usize, usize)) -> Stop {
    let (visit, landing) = (scene.timeline.chords[from].visit, &scene.timeline.chords[to]);
    let event = Event {
        kind,
        time: seconds(scene.played[next].time),
        bar: scene.number(visit).bar,
        movement: scene.number(visit).movement,
        pass: scene.timeline.visits[visit].pass,
        position: seconds(landing.time),
        to_bar: Some(scene.number(landing.visit).bar),
        to_movement: scene.number(landing.visit).movement,
        to_pass: scene.timeline.visits[landing.visit].pass,
        beat: None,
        duration: None,
        drill: false,
        at_bar_line: ends_bar(scene, from, last),
    };
    Stop { event, visit }
}

/// For each attempt, the last visit in which it played something that was assigned.
fn assigned_reach(scene: &Scene) -> Vec<Option<usize>> {
    let mut reach = vec![None; scene.alignment.attempts.len()];
    for step in scene.alignment.steps.iter().filter(|step| step.op != Op::Unassigned) {
        if let Some(attempt) = step.attempt {
            reach[attempt] = reach[attempt].max(Some(step.visit));
        }
    }
    reach
}

/// What the player did between two attempts, unless it only went over what was not assigned.
fn jump(
    scene: &Scene,
    (before, reach): (&Attempt, Option<usize>),
    (after, next_reach): (&Attempt, Option<usize>),
) -> Option<Stop> {
    let (from, to) = (before.chords.end - 1, after.chords.start);
    let kind = if to <= from {
        (reach? >= scene.timeline.chords[to].visit && next_reach.is_some()).then_some(EventKind::Restart)?
    } else {
        let passed = (from + 1..to)
            .filter(|&chord| scene.timeline.notes_of(chord).iter().any(|note| note.is_demanded()));
        passed.take(3).nth(2).map(|_| EventKind::Skip)?
    };
    Some(leap(scene, kind, (from, to), (before.note_ons.end - 1, after.note_ons.start)))
}

/// A passage short enough to be left out within one attempt is a skip too.
fn slide(scene: &Scene, gap: &Gap) -> Option<Stop> {
    let steps = &scene.alignment.steps;
    let is_played = |step: &&Step| step.expected.is_some() && step.played.is_some();
    let before = steps[..gap.steps.start].iter().rfind(is_played).filter(|_| gap.side.is_none())?;
    let after =
        steps[gap.steps.end..].iter().find(is_played).filter(|after| after.attempt == before.attempt)?;
    let chords = (scene.expected(before)?.chord, scene.expected(after)?.chord);
    Some(leap(scene, EventKind::Skip, chords, (before.played?, after.played?)))
}
