//! One hypothesis about where the player is.

mod timing;
mod transitions;

use crate::align::follow::observation::Observation;
use crate::align::follow::states::State;
use crate::align::model::{BEAM, FIRST_LOOSENESS, MISS, ORNAMENT, WRONG_FAR, WRONG_NEAR};
use crate::music::{PitchSet, Seconds};

/// Where the hypotheses for the next note go.
pub(super) trait Frontier {
    /// A hypothesis that ranks this or worse is not kept.
    fn limit(&self) -> f32;
    /// The same for one that has just taken a note for a mistake.
    fn fault_limit(&self) -> f32;
    /// Whether a hypothesis would be kept, if it came to `state` at this cost and owing so many notes.
    /// Most would not, and then need not be worked out.
    fn wants(&self, from: &Hypothesis, cost: f32, state: usize, due: u8) -> bool;
    fn offer(&mut self, hypothesis: Hypothesis);
    /// The least cost that has been offered.
    fn best_cost(&self) -> f32;
}

/// How a note began a new attempt.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Jump {
    /// By going back after a stop, to a place that needed no search.
    Restart,
    /// In any other way.
    Leap,
}

/// The time for which a player stayed on a chord, as far as it is a stop.
#[derive(Clone, Copy)]
pub(super) struct Wait {
    /// The seconds beyond the chord's own length.
    pub excess: f32,
    /// From 0 for no stop to 1 for a clear one.
    pub likeness: f32,
    /// The chord was hardly held at all.
    pub is_early: bool,
    /// What going on to the next chord would cost for being late.
    pub cost: f32,
}

/// What a played note was taken for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::align) enum Reading {
    /// A note of the current chord.
    Right,
    /// In place of a note of the current chord.
    Wrong,
    /// An ornament, an extra note, or one left over from an earlier chord.
    Aside,
    /// Part of something that is not in the piece.
    Lost,
}

#[derive(Clone, Copy)]
pub(super) struct Hypothesis {
    pub state: usize,
    pub cost: f32,
    /// Cost that is overlooked in pruning, so that a jump has time to prove itself.
    pub credit: f32,
    /// The traceback's entry for the note before.
    pub traceback: u32,
    pub reading: Reading,
    /// How the note began a new attempt, if it did.
    pub jump: Option<Jump>,
    /// A key that was assigned has been played, or the take began with a wrong one for it.
    pub is_on_task: bool,
    /// It has taken some note for wrong, missed or extra.
    pub has_mistake: bool,
    /// The furthest chord before which an attempt has broken off.
    pub furthest: u32,
    /// Demanded notes of the chord that neither a right nor a wrong key has stood for.
    pub due: u8,
    /// A key of this chord or the last was struck a second time.
    restruck: bool,
    /// Keys of the chord not yet struck.
    owed: PitchSet,
    /// Keys of the chords just passed that were not struck.
    overdue: PitchSet,
    /// When the chord was begun. `None` before the first note.
    onset: Option<Seconds>,
    /// Played seconds to a written second.
    pub pace: f32,
    /// The seconds over which this player has lately spread a chord.
    looseness: f32,
    /// How far off their gaps have lately been, as a logarithm.
    unsteadiness: f32,
    /// How many gaps the pace rests on.
    evidence: f32,
}

/// What a note is as the first of a state.
#[derive(Clone, Copy)]
struct Emission {
    reading: Reading,
    fault: f32,
    /// The notes that are then still due.
    due: u8,
}

impl Emission {
    #[inline]
    fn of(state: &State, keys: PitchSet, observation: &Observation) -> Self {
        let (reading, fault, settles) = if keys.meets(observation.key) {
            (Reading::Right, 0.0, state.demanded.meets(observation.key))
        } else if state.ornaments.meets(observation.key) {
            (Reading::Aside, ORNAMENT, false)
        } else {
            (Reading::Wrong, if state.slips.meets(observation.key) { WRONG_NEAR } else { WRONG_FAR }, true)
        };
        Self { reading, fault, due: state.due.saturating_sub(settles.into()) }
    }
}

impl Hypothesis {
    /// A player who has not yet begun, and is about to play the state after this one.
    pub fn waiting(state: usize, cost: f32, pace: f32) -> Self {
        let (owed, overdue) = Default::default();
        Self {
            state,
            cost,
            credit: 0.0,
            traceback: 0,
            reading: Reading::Aside,
            jump: None,
            is_on_task: false,
            has_mistake: false,
            furthest: 0,
            due: 0,
            restruck: false,
            owed,
            overdue,
            onset: None,
            pace,
            looseness: FIRST_LOOSENESS,
            unsteadiness: 0.0,
            evidence: 0.0,
        }
    }

    pub fn rank(&self) -> f32 {
        self.cost - self.credit
    }

    /// Offers this hypothesis at a further cost, with `observation` as the first note of a new attempt, which
    /// may be at a new pace.
    pub fn leap(
        &self,
        jump: Jump,
        (states, to): (&[State], usize),
        price: f32,
        observation: &Observation,
        beam: &mut impl Frontier,
    ) {
        let (to, furthest) = (
            (to, &states[to]),
            self.furthest.max(states[self.state].chord.max(states[self.state + 1].chord) as u32),
        );
        let leaving = Self { jump: Some(jump), evidence: self.evidence.min(2.0), furthest, ..*self };
        let emission = Emission::of(to.1, leaving.keys_of(to.1), observation);
        let next = leaving.entered(to, observation, price, emission);
        let credit = (self.cost + price - beam.best_cost() - BEAM / 2.0).max(self.credit);
        beam.offer(Self { credit, has_mistake: next.has_mistake || self.due > 0, ..next });
    }

    /// The keys that are right at its next state. Where that begins an attempt, the tied ones are too.
    #[inline]
    fn keys_of(&self, state: &State) -> PitchSet {
        if self.onset.is_none() || self.jump.is_some() { state.keys | state.tied } else { state.keys }
    }

    /// The cost of the notes of its chord that have not been played.
    #[inline]
    pub fn left_owing(&self) -> f32 {
        MISS * f32::from(self.due)
    }

    #[inline]
    fn cost_of_entering(&self, state: &State, cost: f32, emission: Emission) -> f32 {
        self.cost + cost + emission.fault + state.off_task_cost
    }

    #[inline]
    fn entered(
        &self,
        (index, state): (usize, &State),
        observation: &Observation,
        cost: f32,
        emission: Emission,
    ) -> Self {
        let is_false_start =
            self.onset.is_none() && emission.reading == Reading::Wrong && state.is_assigned();
        Self {
            state: index,
            cost: self.cost_of_entering(state, cost, emission),
            reading: emission.reading,
            due: emission.due,
            owed: self.keys_of(state).without(observation.key),
            overdue: PitchSet::EMPTY,
            restruck: false,
            onset: Some(observation.time),
            is_on_task: self.is_on_task || state.assigned_keys.meets(observation.key) || is_false_start,
            has_mistake: self.has_mistake || emission.reading == Reading::Wrong,
            ..*self
        }
    }

    /// This hypothesis, at a further cost, no longer playing the piece.
    pub fn lost(&self, cost: f32) -> Self {
        Self { cost: self.cost + cost, reading: Reading::Lost, has_mistake: true, ..*self }
    }

    /// This hypothesis, which is still waiting, at a further cost and with every note so far taken as `other` has it.
    pub fn after(&self, other: &Self, cost: f32) -> Self {
        Self { cost: self.cost + cost, traceback: other.traceback, jump: Some(Jump::Restart), ..*self }
    }
}
