//! What the time of a note costs, by the hypothesis's own pace, and whether the player has stopped.

use super::{Hypothesis, Wait};
use crate::align::follow::observation::Observation;
use crate::align::follow::states::State;
use crate::align::model::{
    CLEAR_STOP, EARLY_CAP, GAP_FLOOR, GAP_SCALE, GAP_WEIGHT, LATE_CAP, LOOSE_GAP, PAUSE, SPREAD_CAP,
    SPREAD_SCALE, SPREAD_WEIGHT, ln, surprise,
};
use crate::base::stats::{higher, lower};
use std::ops::Range;

/// Long notes are seldom held out by one who is about to go back. So a silence of these seconds is
/// more and more like a stop, whatever is written, up to this likeness.
const TIME_TO_THINK: Range<f32> = 0.8..1.8;
const THINKING_LIKENESS: f32 = 0.75;

/// A chord that lasts under this share of its length was hardly held.
const HARDLY_HELD: f32 = 0.5;

impl Hypothesis {
    /// `None` before the first note.
    pub fn wait(&self, states: &[State], observation: &Observation) -> Option<Wait> {
        let (state, next, elapsed) =
            (&states[self.state], &states[self.state + 1], self.since_onset(observation)?);
        // Until a gap has been heard, the stops themselves may have made the pace seem slow.
        let length = state.length * if self.evidence == 0.0 { self.pace.min(1.0) } else { self.pace };
        let excess = observation.silence - length;
        let thinking =
            (observation.silence - TIME_TO_THINK.start) / (TIME_TO_THINK.end - TIME_TO_THINK.start);
        let likeness = (excess / CLEAR_STOP).max(THINKING_LIKENESS * thinking.min(1.0)).clamp(0.0, 1.0);
        let drag = self.drag(state, elapsed, if next.is_border { state.length } else { next.gap });
        Some(Wait {
            excess,
            likeness: if observation.silence < PAUSE { 0.0 } else { likeness },
            is_early: elapsed < HARDLY_HELD * length,
            cost: self.timing(drag.max(0.0), state.loose || next.loose),
        })
    }

    /// The logarithm of how many times too long it took from a state to one so many written seconds on.
    #[inline]
    pub(super) fn drag(&self, from: &State, elapsed: f32, gap: f32) -> f32 {
        // The time that it took to finish a chord is part of the gap after it.
        let floor = higher(GAP_FLOOR, self.looseness_at(from));
        ln((elapsed + floor) / (gap * self.pace + floor))
    }

    #[inline]
    pub(super) fn timing(&self, drag: f32, is_loose: bool) -> f32 {
        let cap = if drag > 0.0 { LATE_CAP } else { EARLY_CAP };
        let cost = lower(GAP_WEIGHT * surprise(drag / higher(GAP_SCALE, self.unsteadiness)), cap);
        // The first gaps set the pace and cannot be wrong by it.
        cost * if is_loose { LOOSE_GAP } else { 1.0 } * lower(self.evidence / 2.0, 1.0)
    }

    /// The seconds over which this player is expected to spread the keys of `state`.
    #[inline]
    fn looseness_at(&self, state: &State) -> f32 {
        if state.due > 1 { self.looseness } else { 0.0 }
    }

    /// The cost of a note that comes so many seconds after the first of its chord.
    #[inline]
    pub(super) fn spread(&self, seconds: f32, state: &State) -> f32 {
        let scale = higher(SPREAD_SCALE, self.looseness_at(state));
        lower(SPREAD_WEIGHT * surprise(seconds / scale), SPREAD_CAP)
            * if state.loose { LOOSE_GAP } else { 1.0 }
    }

    pub(super) fn since_onset(&self, observation: &Observation) -> Option<f32> {
        self.onset.map(|onset| (observation.time - onset).0 as f32)
    }
}
