//! Going back after a stop, to one of the places at which players pick up as a matter of course.
//!
//! The stop is the surprise, and is paid for whatever follows it. Going back then costs less than
//! one mistake, so that it is found however few notes are played again. It needs no search.

use super::beam::Beam;
use super::hypothesis::{Hypothesis, Jump, Reading, Wait};
use super::observation::Observation;
use super::starts::{Start, StartKind};
use super::states::StateSpace;
use crate::align::model::{
    AFTER_SLIP, AGAIN, AGAIN_AT_ONCE, CHANGE_OF_HANDS, CLEAR_STOP, HURRIED, JUMP, NEXT_STRETCH, PAUSE,
    PICK_UP, PICK_UP_ASIDE, PICK_UP_DISTANCE, PICK_UP_FAR, ln,
};
use crate::align::note_on::NoteOn;
use crate::music::PitchSet;

/// A hypothesis that ranks further behind the best than this is not worth going back from.
const REACH: f32 = 6.0;

/// A player picks up at one of the last so many chords, or at the start of one of the last so many bars.
const CHORDS_BACK: usize = 3;
const BARS_BACK: usize = 16;

/// The likeness to a stop from which a player may pick up from the last few chords, and from further back.
const BRIEF_STOP: f32 = 0.3;
const FAIR_STOP: f32 = 0.65;

/// So many chords, played as written, show that a place was picked up from.
const PROOF: usize = 2;

/// The restarts that could explain one note.
pub(super) struct Restarts<'a> {
    pub space: &'a StateSpace,
    pub starts: &'a [Start],
    pub observation: &'a Observation,
    /// That note, and all after it.
    pub note_ons: &'a [NoteOn],
}

impl Restarts<'_> {
    /// The cheapest of `hypotheses` is first.
    pub fn offer(&self, hypotheses: &[Hypothesis], beam: &mut Beam) {
        let states = &self.space.states;
        for origin in hypotheses.iter().filter(|hypothesis| hypothesis.rank() < hypotheses[0].cost + REACH) {
            let is_at_end = states[origin.state].ends_stretch;
            if self.observation.silence < PAUSE && !is_at_end {
                continue;
            }
            let Some(wait) = origin.wait(states, self.observation) else { continue };
            if is_at_end && !wait.is_early {
                self.offer_next_run(origin, wait, beam);
            }
            let last =
                (0..=origin.state).rev().take(CHORDS_BACK).take_while(|&state| !states[state].is_border);
            if origin.reading != Reading::Right && self.observation.silence >= PAUSE {
                self.offer_pick_ups(origin, last.clone().skip(1), wait.cost + AFTER_SLIP, beam);
            }
            if wait.likeness >= BRIEF_STOP {
                self.offer_pick_ups(origin, last, wait.cost + HURRIED / 2.0 * (1.0 - wait.likeness), beam);
            }
            // Otherwise a bar's long last note would pass for an extra one, with a clear stop after it.
            let ends_bar = origin.due == 0 && states[origin.state + 1].starts_bar;
            if wait.likeness >= FAIR_STOP || ends_bar && wait.likeness > 0.0 {
                self.offer_pick_ups(
                    origin,
                    self.landmarks(origin),
                    wait.cost + HURRIED * (1.0 - wait.likeness),
                    beam,
                );
            }
        }
    }

    /// From the end of what was set: beginning it again, or going on to its next stretch.
    fn offer_next_run(&self, origin: &Hypothesis, wait: Wait, beam: &mut Beam) {
        let from = &self.space.states[origin.state];
        let again = match wait.excess >= CLEAR_STOP {
            true => AGAIN,
            false => (PICK_UP + HURRIED * (1.0 - wait.likeness)).min(AGAIN_AT_ONCE),
        };
        for start in self.starts.iter().filter(|start| start.kind == StartKind::Set) {
            let to = &self.space.states[start.state];
            // Only here, where a run is expected, may one begin with a wrong note.
            if to.side == from.side || self.is_played_from(start.state) {
                let price = again + if to.chord <= from.chord { 0.0 } else { NEXT_STRETCH };
                self.offer_at(origin, start.state, wait.cost + price, beam);
            }
        }
    }

    /// The starts of the bars that have lately been reached, and the places where a take may begin.
    fn landmarks(&self, origin: &Hypothesis) -> impl Iterator<Item = usize> {
        let (space, states) = (self.space, &self.space.states);
        let (here, furthest) = (states[origin.state].chord, origin.furthest as usize);
        let bars = space.rows.iter().flat_map(move |row| {
            let resumed =
                space.bar_starts(row, furthest).take_while(move |&state| states[state].chord > here + 1);
            space.bar_starts(row, here).take(BARS_BACK).chain(resumed.take(BARS_BACK))
        });
        bars.chain(
            self.starts.iter().map(|start| start.state).filter(move |&state| states[state].chord <= here),
        )
    }

    /// Picking up from those of `places` that the notes bear out, after a stop that has cost so much.
    fn offer_pick_ups(
        &self,
        origin: &Hypothesis,
        places: impl Iterator<Item = usize>,
        cost: f32,
        beam: &mut Beam,
    ) {
        let states = &self.space.states;
        for state in places.filter(|&state| self.is_played_from(state)) {
            let (to, chords) =
                (&states[state], states[state].chord.abs_diff(states[origin.state].chord) as f32);
            let distance = PICK_UP_DISTANCE * ln(1.0 + chords) + (PICK_UP_FAR * chords).min(JUMP / 2.0);
            let placing = PICK_UP_ASIDE * (f32::from(!to.starts_bar) + f32::from(!to.in_set_bars));
            self.offer_at(origin, state, cost + PICK_UP + distance + placing, beam);
        }
    }

    fn offer_at(&self, origin: &Hypothesis, state: usize, price: f32, beam: &mut Beam) {
        let (from, to) = (&self.space.states[origin.state], &self.space.states[state]);
        let hands = match to.side {
            side if side == from.side => 0.0,
            Some(_) if !to.is_assigned() => 2.0 * CHANGE_OF_HANDS,
            _ => CHANGE_OF_HANDS,
        };
        origin.leap(
            Jump::Restart,
            (&self.space.states, state),
            origin.left_owing() + price + hands,
            self.observation,
            beam,
        );
    }

    /// Whether the notes begin with the chords from this state on, whole and with nothing between. One
    /// chord will do if the take or the stretch ends with it, or the player stops again.
    fn is_played_from(&self, state: usize) -> bool {
        let (states, note_ons) = (&self.space.states[state..], self.note_ons);
        if !(states[0].keys | states[0].tied).meets(self.observation.key) {
            return false;
        }
        let (mut next, mut chords) = (0, 0);
        for state in states.iter().take_while(|state| !state.is_border) {
            let mut owed = if next == 0 { state.keys | state.tied } else { state.keys };
            let is_free =
                |key: PitchSet, owed: PitchSet| state.ornaments.meets(key) && owed.meets(state.demanded);
            while let Some(key) = note_ons.get(next).and_then(|note_on| note_on.key).map(PitchSet::of)
                && (owed.meets(key) || is_free(key, owed))
            {
                (owed, next) = (owed.without(key), next + 1);
            }
            // A take that is still going on may be in the middle of a chord.
            let Some(following) = note_ons.get(next) else { return true };
            if owed.meets(state.demanded) {
                return false;
            }
            chords += usize::from(state.due > 0);
            let silence = (following.time - note_ons[next.max(1) - 1].time).0 as f32;
            if chords == PROOF || state.ends_stretch || silence > state.length + CLEAR_STOP {
                break;
            }
        }
        true
    }
}
