//! Where a player begins, as a prior: at what was set, or with a few notes of lead-in to it.

use super::states::{State, StateSpace};
use crate::align::model::{FROM_THE_TOP, JUMP_DISTANCE, LATER_STRETCH, LEAD_IN, OTHER_HANDS, WRONG_HAND, ln};

/// A lead-in has at most so many chords, from the bar before those that were set.
const LEAD_IN_CHORDS: usize = 8;

/// Of the stretches that were set, counting each time through a repeat, so many need no search.
const MAX_STRETCHES: usize = 8;

/// A state at which an attempt may begin with no more reason than that it was asked for.
#[derive(Clone, Copy)]
pub(crate) struct Start {
    pub state: usize,
    pub kind: StartKind,
    /// The cost of beginning a take there.
    pub cost: f32,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum StartKind {
    /// The first chord of a stretch of bars that was set, or of the piece if all of it was.
    Set,
    LeadIn,
    /// The first chord of the piece, which was not set.
    Top,
}

/// Row by row, and in order within each.
pub(super) fn find(space: &StateSpace) -> Vec<Start> {
    let mut starts = Vec::new();
    for row in &space.rows {
        let (states, hands) = (&space.states, hands_cost(space, &space.states[row.start]));
        let mut add = |state, kind, cost| starts.push(Start { state, kind, cost: hands + cost });
        if !states[row.start].in_set_bars {
            add(row.start, StartKind::Top, FROM_THE_TOP);
        }
        let stretches =
            row.clone().filter(|&state| states[state].in_set_bars && !states[state - 1].in_set_bars);
        for (number, first) in stretches.take(MAX_STRETCHES).enumerate() {
            let later = if number == 0 { 0.0 } else { LATER_STRETCH + JUMP_DISTANCE * ln(number as f32) };
            let before = (row.start..first).rev().take(LEAD_IN_CHORDS);
            let is_near =
                |&state: &usize| !states[state].in_set_bars && states[state].visit + 2 >= states[first].visit;
            before.take_while(is_near).for_each(|state| add(state, StartKind::LeadIn, later + LEAD_IN));
            add(first, StartKind::Set, later);
        }
    }
    starts
}

/// The cost of playing with the hands of this state's row, given those that were asked for.
pub(crate) fn hands_cost(space: &StateSpace, state: &State) -> f32 {
    match state.side {
        side if side == space.set_side => 0.0,
        Some(_) if space.set_side.is_some() => WRONG_HAND,
        _ => OTHER_HANDS,
    }
}
