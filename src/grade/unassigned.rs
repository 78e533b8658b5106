//! The other hand, or other bars, played instead of what was set.

use std::collections::BTreeSet;

use super::report::{Counts, Shortfall, ShortfallKind};
use super::scene::Scene;
use crate::align::{Expected, Side};
use crate::base::text::listed;
use crate::music::BarNumber;

/// A hand of which no more than this share was played was not being played: its notes were struck by chance.
const BY_CHANCE: f64 = 0.2;

/// Playing more than was set is no fault, so there is one only where much of it was left out.
pub(super) fn played_instead(scene: &Scene, counts: &Counts) -> Option<Shortfall> {
    if counts.unplayed + counts.deletions == 0 || counts.unassigned == 0 {
        return None;
    }
    let (timeline, assignment) = (scene.timeline, scene.assignment);
    let right = scene.alignment.attempt_notes.iter().filter(|attempt_note| !attempt_note.is_mistake);
    let right: BTreeSet<usize> = right.filter_map(|attempt_note| attempt_note.note).collect();
    let notes = || right.iter().map(|&note| &timeline.notes[note]);
    let visits: BTreeSet<usize> = notes().map(|note| note.visit).collect();
    let bars: BTreeSet<BarNumber> = visits.iter().map(|&visit| scene.number(visit)).collect();

    let is_only_on = |note: &Expected, side: Side| note.side == side && !note.shared;
    let [own, other] =
        [Side::First, Side::Second].map(|side| notes().filter(|note| is_only_on(note, side)).count());
    let own_written =
        timeline.notes.iter().filter(|note| visits.contains(&note.visit) && is_only_on(note, Side::First));
    let is_other_part =
        assignment.is_partial() && other > own && own as f64 <= BY_CHANCE * own_written.count() as f64;

    let owed = || timeline.notes.iter().filter(|note| note.is_demanded());
    let untouched = owed().filter(|note| !bars.contains(&scene.number(note.visit))).count();
    let outside = notes().filter(|note| !timeline.visits[note.visit].assigned).count();
    // A third of what was set has nothing played, and the other bars are more than a run-up to the rest.
    let is_other_bars = 3 * untouched >= owed().count() && 2 * outside >= untouched.min(right.len()).max(1);
    if !is_other_part && !is_other_bars {
        return None;
    }
    let bars = Vec::from_iter(bars);
    let (first, last) = (*bars.first()?, *bars.last()?);
    // One bar between may just be a held note or a rest.
    let runs = bars.chunk_by(|a, b| a.bars_until(*b).is_some_and(|apart| apart <= 2));
    let played = listed(runs.map(|run| run[0].through(run[run.len() - 1])));
    let (kind, message) = match (is_other_part, is_other_bars) {
        (false, _) => (ShortfallKind::OtherBars, format!("played {played}, instead of {}", set_bars(scene))),
        (true, _) => {
            let [set, other] = [Side::First, Side::Second].map(|side| side_name(scene, side));
            let place = if is_other_bars { format!(" in {}", set_bars(scene)) } else { String::new() };
            (ShortfallKind::OtherPart, format!("played {other} in {played}, instead of {set}{place}"))
        }
    };
    Some(Shortfall {
        bar: Some(first.bar),
        movement: first.movement,
        to_bar: Some(last.bar),
        to_movement: last.movement,
        part: is_other_part.then(|| assignment.side_name(scene.reference, Side::Second)),
        ..Shortfall::new(kind, None, message)
    })
}

/// Several parts with no hand in common have no one name.
fn side_name(scene: &Scene, side: Side) -> String {
    let parts = scene.assignment.parts.iter().flatten().filter(|used| used.side == side);
    match scene.assignment.hand_of(scene.reference, side) {
        None if side == Side::First && parts.count() > 1 => "those that were set".to_owned(),
        _ => scene.side_name(side),
    }
}

fn set_bars(scene: &Scene) -> String {
    let set = &scene.assignment.bars;
    let range = |bars: &[u32; 2]| {
        BarNumber::new(set.movement, bars[0]).through(BarNumber::new(set.movement, bars[1]))
    };
    match set.movement.filter(|_| set.ranges.is_empty()) {
        Some(movement) => format!("movement {movement}"),
        None => listed(set.ranges.iter().map(range)),
    }
}
