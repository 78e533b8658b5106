//! Where a player begins, as a prior: at what was set, or with a few notes of lead-in to it.

use super::course::{Course, Stop};
use crate::align::model::{FROM_THE_TOP, JUMP_DISTANCE, LATER_STRETCH, LEAD_IN, OTHER_HANDS, WRONG_HAND, ln};

/// A lead-in has at most so many chords, from the bar before those that were set.
const LEAD_IN_CHORDS: usize = 8;

/// Of the stretches that were set, counting each time through a repeat, so many need no search.
const MAX_STRETCHES: usize = 8;

/// A stop at which an attempt may begin with no more reason than that it was asked for.
#[derive(Clone, Copy)]
pub(super) struct Start {
    pub stop: usize,
    pub kind: StartKind,
    /// The cost of beginning a take there.
    pub cost: f32,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum StartKind {
    /// The first chord of a stretch of bars that was set, or of the piece if all of it was.
    Set,
    LeadIn,
    /// The first chord of the piece, which was not set.
    Top,
}

/// Row by row, and in order within each.
pub(super) fn find(course: &Course) -> Vec<Start> {
    let mut starts = Vec::new();
    for row in &course.rows {
        let (stops, hands) = (&course.stops, hands_cost(course, &course.stops[row.start]));
        let mut add = |stop, kind, cost| starts.push(Start { stop, kind, cost: hands + cost });
        if !stops[row.start].in_set_bars {
            add(row.start, StartKind::Top, FROM_THE_TOP);
        }
        let stretches = row.clone().filter(|&stop| stops[stop].in_set_bars && !stops[stop - 1].in_set_bars);
        for (number, first) in stretches.take(MAX_STRETCHES).enumerate() {
            let later = if number == 0 { 0.0 } else { LATER_STRETCH + JUMP_DISTANCE * ln(number as f32) };
            let before = (row.start..first).rev().take(LEAD_IN_CHORDS);
            let is_near =
                |&stop: &usize| !stops[stop].in_set_bars && stops[stop].visit + 2 >= stops[first].visit;
            before.take_while(is_near).for_each(|stop| add(stop, StartKind::LeadIn, later + LEAD_IN));
            add(first, StartKind::Set, later);
        }
    }
    starts
}

/// The cost of playing with the hands of this stop's row, given those that were asked for.
pub(super) fn hands_cost(course: &Course, stop: &Stop) -> f32 {
    match stop.side {
        side if side == course.set_side => 0.0,
        Some(_) if course.set_side.is_some() => WRONG_HAND,
        _ => OTHER_HANDS,
    }
}
