//! Every way in which a note could follow, short of a jump: on the same chord, or on a later one.

use super::{Emission, Frontier, Hypothesis, Reading};
use crate::align::follow::observation::Observation;
use crate::align::follow::states::State;
use crate::align::model::{
    BYPASS, CLEAR_STOP, EXTRA, LATE, LOOSENESS_CAP, LOOSENESS_MEMORY, MISS, ORNAMENT, PACE_MEMORY, PACE_STEP,
    REST_CUT, RESTRIKE, RESTRIKE_MORE, SHORT_OF_REPEAT, WRONG_NEAR,
};
use crate::base::stats::{higher, lower};
use crate::music::PitchSet;

/// States ahead that one note can reach without a jump.
const REACH: usize = 8;

/// The way from a hypothesis's state to a later one.
#[derive(Clone, Copy)]
struct Transition {
    state: usize,
    cost: f32,
    /// Written seconds.
    gap: f32,
    passed: PitchSet,
    steps: usize,
    /// It passes over a chord that is owed.
    has_skipped: bool,
}

impl Hypothesis {
    /// Offers every way in which `observation` could follow, short of a jump, to the beam.
    #[inline]
    pub fn extend(&self, states: &[State], observation: &Observation, beam: &mut impl Frontier) {
        self.stay(&states[self.state], observation, beam);
        let cost = self.left_owing();
        self.advance(
            states,
            observation,
            Transition {
                state: self.state + 1,
                cost,
                gap: 0.0,
                passed: self.owed,
                steps: 0,
                has_skipped: false,
            },
            beam,
        );
    }

    /// Offers this hypothesis at a further cost, with the note as an extra one unless `change` says otherwise.
    /// It is out of line, or its copying would be prepared for the many hypotheses that offer nothing.
    #[inline(never)]
    fn offer_changed(&self, cost: f32, beam: &mut impl Frontier, change: impl FnOnce(&mut Self)) {
        let mut next = Self { cost: self.cost + cost, reading: Reading::Aside, has_mistake: true, ..*self };
        change(&mut next);
        beam.offer(next);
    }

    #[inline]
    fn stay(&self, state: &State, observation: &Observation, beam: &mut impl Frontier) {
        let since = || self.since_onset(observation).unwrap_or(0.0);
        let spread = || self.spread(since(), state);
        if self.owed.meets(observation.key) {
            let settles = state.demanded.meets(observation.key);
            // If a wrong note had stood for this one, that was an extra note after all.
            let regret = if settles && self.due == 0 { EXTRA - WRONG_NEAR } else { 0.0 };
            self.offer_changed(spread() + regret, beam, |next| {
                (next.reading, next.owed) = (Reading::Right, self.owed.without(observation.key));
                (next.due, next.has_mistake) = (self.due.saturating_sub(settles.into()), self.has_mistake);
                next.is_on_task |= state.assigned_keys.meets(observation.key);
                next.looseness += (lower(since(), LOOSENESS_CAP) - self.looseness) / LOOSENESS_MEMORY;
            });
        } else if self.overdue.meets(observation.key) && LATE + spread() < observation.extra + MISS {
            self.offer_changed(LATE + spread() - MISS, beam, |next| {
                next.overdue = self.overdue.without(observation.key)
            });
        } else if state.ornaments.meets(observation.key) {
            self.offer_changed(ORNAMENT, beam, |next| next.has_mistake = self.has_mistake);
        } else if state.keys.meets(observation.key) {
            // A chord that is struck again and again is a tremolo that the reference did not spell out.
            let cost = if self.restruck { RESTRIKE_MORE } else { RESTRIKE };
            self.offer_changed(cost.min(observation.extra), beam, |next| next.restruck = true);
        } else {
            if self.rank() + observation.extra < beam.fault_limit()
                && beam.wants(self, self.cost + observation.extra, self.state, self.due)
            {
                self.offer_changed(observation.extra, beam, |_| {});
            }
            let may_be_wrong = self.due > 0
                && self.rank() + WRONG_NEAR < beam.fault_limit()
                && state.slips.meets(observation.key);
            if may_be_wrong && beam.wants(self, self.cost + WRONG_NEAR, self.state, self.due - 1) {
                self.offer_changed(WRONG_NEAR + spread(), beam, |next| {
                    (next.reading, next.due) = (Reading::Wrong, self.due - 1)
                });
            }
        }
    }

    #[inline(always)]
    fn advance<G: Frontier>(
        &self,
        states: &[State],
        observation: &Observation,
        mut transition: Transition,
        beam: &mut G,
    ) {
        let (mut may_be_wrong, rank) = (!transition.has_skipped, self.rank());
        let is_affordable =
            |cost: f32, beam: &G| rank + cost < if cost > 0.0 { beam.fault_limit() } else { beam.limit() };
        while is_affordable(transition.cost, beam) && transition.steps < 2 * REACH {
            let state = &states[transition.state];
            if state.is_border {
                break;
            }
            if let Some(bypass) = state.bypass {
                self.bypass(states, observation, (transition, bypass), beam);
                if transition.has_skipped
                    && self.wait(states, observation).is_some_and(|wait| wait.excess >= CLEAR_STOP)
                {
                    transition.cost += SHORT_OF_REPEAT;
                }
            }
            transition.gap += state.gap;
            if may_be_wrong || state.keys.meets(observation.key) {
                // Timing can only add to the cost.
                let emission = Emission::of(state, self.keys_of(state), observation);
                let least = || self.cost_of_entering(state, transition.cost, emission);
                if is_affordable(transition.cost + emission.fault, beam)
                    && beam.wants(self, least(), transition.state, emission.due)
                {
                    self.arrive(states, observation, (transition, emission), beam);
                }
                may_be_wrong &= state.due == 0 && transition.steps < 2;
            }
            transition = Transition {
                state: transition.state + 1,
                cost: transition.cost + state.skip_cost,
                has_skipped: transition.has_skipped || state.due > 0,
                passed: transition.passed | state.keys,
                steps: transition.steps + 1,
                ..transition
            };
            if transition.steps == REACH && state.due == 0 {
                // A long cue is passed over at once, and its length says nothing of the pace.
                transition.state = state.next_owed;
            }
        }
    }

    /// Goes on from the state that follows the repeat which begins at the transition's.
    #[cold]
    fn bypass(
        &self,
        states: &[State],
        observation: &Observation,
        (transition, to): (Transition, usize),
        beam: &mut impl Frontier,
    ) {
        let gap = transition.gap + states[transition.state].gap - states[to].gap;
        let (cost, steps) = (transition.cost + BYPASS, transition.steps + REACH / 2);
        self.advance(states, observation, Transition { state: to, cost, gap, steps, ..transition }, beam);
    }

    #[inline(never)]
    fn arrive(
        &self,
        states: &[State],
        observation: &Observation,
        (transition, emission): (Transition, Emission),
        beam: &mut impl Frontier,
    ) {
        let (from, state) = (&states[self.state], &states[transition.state]);
        let arrived = |cost: f32| {
            let next = self.entered((transition.state, state), observation, cost, emission);
            Self { has_mistake: next.has_mistake || self.due > 0 || transition.has_skipped, ..next }
        };
        let Some(elapsed) = self.since_onset(observation) else {
            return beam.offer(arrived(transition.cost));
        };
        let (drag, is_loose) = (self.drag(from, elapsed, transition.gap), state.loose || from.loose);
        let mut timing = self.timing(drag, is_loose);
        // Few sit out a long rest when practising alone, and then only the note before it has its time.
        let is_rest_cut = state.ends_long_rest && !transition.has_skipped && drag < -PACE_STEP;
        if is_rest_cut {
            timing =
                timing.min(REST_CUT + self.timing(self.drag(from, elapsed, from.length).min(0.0), is_loose));
        }
        let cost = transition.cost + timing;
        if !beam.wants(self, self.cost_of_entering(state, cost, emission), transition.state, emission.due) {
            return;
        }
        let mut next = arrived(cost);
        next.overdue = if is_loose {
            transition.passed | self.overdue & states[self.state - 1].keys
        } else {
            transition.passed
        };
        if !is_loose && !is_rest_cut {
            next.evidence = lower(self.evidence + 1.0, PACE_MEMORY);
            next.unsteadiness += (lower(drag.abs(), LOOSENESS_CAP) - self.unsteadiness) / LOOSENESS_MEMORY;
            let most = PACE_STEP * PACE_MEMORY / next.evidence;
            let step = lower(higher(drag, -most), most) / next.evidence;
            next.pace = (self.pace * (1.0 + step + step * step / 2.0)).clamp(1e-3, 1e3);
        }
        beam.offer(next);
    }
}
