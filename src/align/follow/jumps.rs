//! Going somewhere else: a restart, a skip, or a change between one hand and both.

use std::ops::Range;

use super::beam::Beam;
use super::finder::{Finder, LEVELS, PATTERN, Places};
use super::hypothesis::{Frontier, Hypothesis, Jump};
use super::observation::Observation;
use super::starts::hands_cost;
use super::states::{State, StateSpace};
use crate::align::model::{
    GET_LOST, HASTE, HASTE_FAR, JUMP, JUMP_DISTANCE, JUMP_FORWARD, JUMP_MID_BAR, LATE_START, LOOP_HASTE,
    LOST, MISS, PAUSE, STEP_BACK, SWITCH, TROUBLE, UNEXPECTED, WRONG_NEAR, ln,
};
use crate::align::note_on::NoteOn;

/// The most places that one search puts into the beam. The first note has three times as many.
const MAX_TARGETS: usize = 8;

/// A player who has just paused may well be stumbling, so a shorter pattern is tried too.
const SHORT_PATTERN: usize = 7;

/// A slip in passing is checked against so many states on either side, in each row.
const NEIGHBOURHOOD: usize = 96;

/// Searches of the whole piece are paid for in states searched. So many are earned by each note, and
/// so many searches are allowed in advance, which keeps the time linear.
const ALLOWANCE: usize = 1_000;
const ADVANCE: usize = 60;

/// Chords behind within which going back is only a stumble.
const STEP_BACK_REACH: usize = 12;

/// Chords ahead within which a change of hands is no jump.
pub(super) const SWITCH_REACH: usize = 16;

pub(super) struct Jumps<'a> {
    space: &'a StateSpace,
    finder: &'a Finder,
    note_ons: &'a [NoteOn],
    places: Places,
    /// Each with its rank, and its state.
    targets: Vec<(f32, usize)>,
    spent: usize,
    /// The cost of the last note or two, and the mean cost of the last several.
    sudden: f32,
    lasting: f32,
}

/// The cost of going from one state to another by way of a jump or a change of hands.
fn price(space: &StateSpace, from: usize, to: &State, observation: &Observation) -> f32 {
    let (from, next) = (&space.states[from], &space.states[from + 1]);
    let ahead = to.chord.checked_sub(from.chord);
    let switch = if from.side == to.side { 0.0 } else { SWITCH };
    if from.is_border {
        // Of two places that are alike, the earlier is the likelier start.
        return LATE_START
            + hands_cost(space, to)
            + placing(to)
            + JUMP_DISTANCE / 4.0 * ln(1.0 + to.chord as f32);
    }
    if let Some(ahead @ ..=SWITCH_REACH) = ahead.filter(|_| switch > 0.0) {
        return switch + MISS / 4.0 * ahead as f32;
    }
    let forward = if ahead > Some(0) { JUMP_FORWARD } else { 0.0 };
    let distance = JUMP_DISTANCE * ln(1.0 + to.chord.abs_diff(from.chord) as f32) + forward;
    let is_loop = next.starts_bar && to.starts_bar && to.chord <= from.chord && switch == 0.0;
    let haste = haste(observation) * if is_loop { LOOP_HASTE } else { 1.0 };
    JUMP + haste * (HASTE + HASTE_FAR * distance) + distance + placing(to) + switch / 2.0
}

/// Players pick up at the start of a bar, and in the bars that they were set.
fn placing(to: &State) -> f32 {
    JUMP_MID_BAR * (f32::from(!to.starts_bar) + f32::from(!to.is_assigned()))
}

/// From 1 for a note that follows at once to 0 for one after a second's silence.
fn haste(observation: &Observation) -> f32 {
    (1.0 - observation.silence * observation.silence).max(0.0)
}

impl<'a> Jumps<'a> {
    pub fn new(space: &'a StateSpace, finder: &'a Finder, note_ons: &'a [NoteOn]) -> Self {
        Self {
            space,
            finder,
            note_ons,
            places: Places::default(),
            targets: Vec::new(),
            spent: 0,
            sudden: 0.0,
            lasting: 0.0,
        }
    }

    /// Offers the jumps that could explain the note at `index`.
    pub fn offer(
        &mut self,
        (best, hypotheses): (&Hypothesis, &[Hypothesis]),
        lost: &Hypothesis,
        (index, observation): (usize, &Observation),
        beam: &mut Beam,
    ) {
        // Getting lost has paid for part of the way back.
        let returning = lost.lost(-GET_LOST / 2.0);
        let origin = if index > 0 && returning.cost < best.cost { &returning } else { best };
        self.offer_searched(origin, index, observation, beam);
        self.offer_steps_back(best, observation, beam);
        // A jump that is still proving itself may be followed by a stumble of its own.
        let rising = hypotheses.iter().filter(|hypothesis| hypothesis.rank() < best.rank());
        if let Some(rising) = rising.min_by(|a, b| a.rank().total_cmp(&b.rank())) {
            self.offer_steps_back(rising, observation, beam);
        }
    }

    /// Offers jumps from `origin`, if the note at `index` gives cause to look for any. `beam` holds
    /// every other reading of that note, and its costs are those of this note alone.
    fn offer_searched(
        &mut self,
        origin: &Hypothesis,
        index: usize,
        observation: &Observation,
        beam: &mut Beam,
    ) {
        let cost = beam.best_cost();
        (self.sudden, self.lasting) = (self.sudden / 2.0 + cost, self.lasting + (cost - self.lasting) / 6.0);
        let has_paused = index == 0 || observation.silence > PAUSE && cost > UNEXPECTED;
        let is_adrift = has_paused || self.lasting > LOST * 0.75;
        // One who goes round a passage in tempo leaves at a bar line, and the first note back may pass for a slip.
        let may_loop =
            cost > TROUBLE / 2.0 && origin.due == 0 && self.space.states[origin.state + 1].starts_bar;
        if !is_adrift && !may_loop && self.sudden <= TROUBLE {
            return;
        }
        let (space, all) = (self.space, 0..self.space.states.len());
        self.gather(origin, (index, observation), has_paused, space.around(origin.state, NEIGHBOURHOOD));
        // If the notes to come fit where the player already is, there is no call to look further.
        let goes_on = index > 0
            && self.targets.iter().any(|&(_, state)| (origin.state..origin.state + 3).contains(&state));
        if is_adrift && !goes_on && self.spent <= ALLOWANCE * index + ADVANCE * all.len() {
            self.gather(origin, (index, observation), has_paused, std::iter::once(all.clone()));
            // Weighing a place takes about as long as searching sixteen.
            self.spent += all.len() + 16 * self.targets.len();
        }
        let (states, most) = (&self.space.states, if index == 0 { 3 * MAX_TARGETS } else { MAX_TARGETS });
        if self.targets.len() > most {
            self.targets.select_nth_unstable_by(most, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        }
        for &(_, state) in self.targets.iter().take(most) {
            let price = price(space, origin.state, &states[state], observation);
            origin.leap(Jump::Leap, (states, state), price, observation, beam);
        }
    }

    /// Makes the targets those places in `stretches` where the notes from `index` on fit.
    fn gather(
        &mut self,
        origin: &Hypothesis,
        (index, observation): (usize, &Observation),
        has_paused: bool,
        stretches: impl Iterator<Item = Range<usize>> + Clone,
    ) {
        self.targets.clear();
        for length in [PATTERN, SHORT_PATTERN].into_iter().take(1 + usize::from(has_paused)) {
            if self.targets.len() < MAX_TARGETS {
                let pattern = &self.note_ons[index..self.note_ons.len().min(index + length)];
                stretches.clone().for_each(|states| self.add_places(origin, pattern, states, observation));
            }
        }
    }

    /// Adds the places among these states where `pattern` fits, with as few errors as give enough.
    fn add_places(
        &mut self,
        origin: &Hypothesis,
        pattern: &[NoteOn],
        among: Range<usize>,
        observation: &Observation,
    ) {
        let (states, before) = (&self.space.states, self.targets.len());
        self.finder.search(pattern, among, &mut self.places);
        for errors in 0..LEVELS {
            let found = self
                .places
                .with_errors(errors)
                .filter_map(|index| Some((index, states.get(index).filter(|state| !state.is_border)?)));
            let rank = |to: &State| {
                price(self.space, origin.state, to, observation)
                    + WRONG_NEAR * (errors as f32 + f32::from(!to.keys.meets(observation.key)))
            };
            self.targets.extend(found.map(|(index, state)| (rank(state), index)));
            if self.targets.len() - before > 4 * MAX_TARGETS {
                break;
            }
        }
    }

    /// Offers going back a few chords. That needs no search, and so works when the player stumbles
    /// again at once.
    fn offer_steps_back(&self, origin: &Hypothesis, observation: &Observation, beam: &mut Beam) {
        let states = &self.space.states;
        let behind = (0..=origin.state).rev().take_while(|&state| !states[state].is_border);
        let is_tremolo = states[origin.state].keys.meets(observation.key) && observation.silence < PAUSE;
        if beam.best_cost() < TROUBLE / 2.0 || observation.silence < PAUSE / 2.0 || is_tremolo {
            return;
        }
        for state in
            behind.skip(1).take(STEP_BACK_REACH).filter(|&state| states[state].keys.meets(observation.key))
        {
            let price = STEP_BACK + HASTE * haste(observation) + placing(&states[state]) / 2.0;
            origin.leap(Jump::Leap, (states, state), price, observation, beam);
        }
    }
}
