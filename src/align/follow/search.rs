//! The Viterbi beam search itself: from the first note to the last, and back along the cheapest traceback.

use std::ops::Range;

use super::beam::{Backpointer, Beam, Traceback};
use super::finder::Finder;
use super::hypothesis::{Frontier, Hypothesis, Reading};
use super::jumps::Jumps;
use super::observation::Observation;
use super::restarts::Restarts;
use super::starts::{Start, StartKind};
use super::states::StateSpace;
use super::warm_up;
use crate::align::model::{CREDIT_DECAY, EARLY_STOP, GET_LOST, LOST, OFF_TASK};
use crate::align::note_on::NoteOn;

/// The hypotheses before the first note.
pub(super) struct Opening {
    /// Where the player is taken to be by a jump, or by something that is not the piece.
    pub origin: Hypothesis,
    pub hypotheses: Vec<Hypothesis>,
}

/// Whether the last note is the take's last.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Over,
    /// The take is still going on, so nothing is owed for not being at the end.
    #[cfg_attr(not(feature = "app"), allow(dead_code))]
    Open,
}

/// One reading of all the notes.
pub(super) struct Found {
    pub backpointers: Vec<Backpointer>,
    pub cost: f64,
    pub has_mistake: bool,
}

pub(super) struct Search<'a> {
    pub space: &'a StateSpace,
    pub starts: &'a [Start],
    pub note_ons: &'a [NoteOn],
    pub opening: &'a Opening,
    pub ending: Ending,
}

impl Search<'_> {
    /// The cheapest reading. No jump is tried in the `straight` stretches of the take, which are in order.
    pub fn with_mistakes(&self, finder: &Finder, mut straight: &[Range<usize>]) -> Found {
        let Self { space, note_ons, opening, .. } = *self;
        let (mut hypotheses, mut lost) = (opening.hypotheses.clone(), opening.origin.lost(GET_LOST / 2.0));
        let (mut beam, mut traceback) = (Beam::new(space.states.len()), Traceback::new(note_ons.len()));
        let (mut jumps, mut total) = (Jumps::new(space, finder, note_ons), 0.0);
        for index in 0..note_ons.len() {
            let (observation, best) =
                (Observation::new(note_ons, index), if index == 0 { opening.origin } else { hypotheses[0] });
            hypotheses
                .iter()
                .for_each(|hypothesis| hypothesis.extend(&space.states, &observation, &mut beam));
            straight = &straight[straight.iter().take_while(|notes| notes.end <= index).count()..];
            if straight.first().is_some_and(|notes| notes.contains(&index)) {
                lost = best.lost(GET_LOST);
            } else {
                jumps.offer((&best, &hypotheses), &lost, (index, &observation), &mut beam);
                self.restarts(index, &observation).offer(&hypotheses, &mut beam);
            }
            warm_up::offer_start(&opening.hypotheses, &lost, (&space.states, &observation), &mut beam);
            if best.cost + GET_LOST < lost.cost {
                lost = best.lost(GET_LOST);
            }
            let rise = beam.best_cost();
            total += f64::from(rise);
            beam.prune(&mut hypotheses);
            beam.adapt_width(rise, hypotheses[0].state.abs_diff(best.state));
            // The right key in its turn is never a sign of being lost, however badly it is timed.
            let is_in_turn = hypotheses[0].reading == Reading::Right
                && (best.state..=best.state + 1).contains(&hypotheses[0].state);
            lost.cost += if is_in_turn { rise + LOST / 2.0 } else { LOST };
            record(hypotheses.iter_mut().chain([&mut lost]), rise, &mut traceback);
        }
        self.found(self.cheapest(hypotheses.iter().chain([&lost])).unwrap_or(&lost), total, &traceback)
    }

    /// The cheapest reading in which what was set is played rightly, with restarts after stops. The
    /// search ends at the first note that has none.
    pub fn flawless(&self) -> Option<Found> {
        let (mut hypotheses, mut total) = (self.opening.hypotheses.clone(), 0.0);
        let (mut beam, mut traceback) = (Beam::strict(self.space.states.len()), Traceback::new(0));
        for index in 0..self.note_ons.len() {
            let observation = Observation::new(self.note_ons, index);
            hypotheses
                .iter()
                .for_each(|hypothesis| hypothesis.extend(&self.space.states, &observation, &mut beam));
            self.restarts(index, &observation).offer(&hypotheses, &mut beam);
            let rise = Some(beam.best_cost()).filter(|rise| rise.is_finite())?;
            total += f64::from(rise);
            beam.prune(&mut hypotheses);
            record(hypotheses.iter_mut(), rise, &mut traceback);
        }
        let is_whole = |hypothesis: &&Hypothesis| {
            hypothesis.is_on_task && (self.ending == Ending::Open || self.is_done(hypothesis))
        };
        Some(self.found(self.cheapest(hypotheses.iter().filter(is_whole))?, total, &traceback))
    }

    fn restarts<'a>(&'a self, index: usize, observation: &'a Observation) -> Restarts<'a> {
        Restarts { space: self.space, starts: self.starts, observation, note_ons: &self.note_ons[index..] }
    }

    fn cheapest<'g>(&self, hypotheses: impl Iterator<Item = &'g Hypothesis>) -> Option<&'g Hypothesis> {
        hypotheses.min_by(|a, b| self.final_cost(a).total_cmp(&self.final_cost(b)))
    }

    fn found(&self, last: &Hypothesis, total: f64, traceback: &Traceback) -> Found {
        Found {
            backpointers: traceback.of(last, self.note_ons.len()),
            cost: total + f64::from(self.final_cost(last)),
            has_mistake: last.has_mistake || self.ending == Ending::Over && !self.is_done(last),
        }
    }

    /// Whether it has played the last chord that is owed, whole.
    fn is_done(&self, hypothesis: &Hypothesis) -> bool {
        hypothesis.due == 0 && self.space.states[hypothesis.state].chords_left == 0
    }

    fn final_cost(&self, hypothesis: &Hypothesis) -> f32 {
        let (state, next) = (&self.space.states[hypothesis.state], &self.space.states[hypothesis.state + 1]);
        let is_finished = state.chords_left == 0 || next.bypass.is_some() || !state.is_assigned();
        let unfinished = match self.ending {
            Ending::Over => hypothesis.left_owing() + if is_finished { 0.0 } else { EARLY_STOP },
            Ending::Open => 0.0,
        };
        let is_lead_in = |start: &Start| start.state == hypothesis.state && start.kind == StartKind::LeadIn;
        let is_on_its_way = self.ending == Ending::Open && self.starts.iter().any(is_lead_in);
        hypothesis.cost + if hypothesis.is_on_task || is_on_its_way { unfinished } else { OFF_TASK }
    }
}

/// Records what each hypothesis made of a note that cost the best one `rise`. Costs are kept relative to
/// the best, where single precision is plenty.
#[inline]
fn record<'g>(hypotheses: impl Iterator<Item = &'g mut Hypothesis>, rise: f32, traceback: &mut Traceback) {
    for hypothesis in hypotheses {
        (hypothesis.cost, hypothesis.credit) =
            (hypothesis.cost - rise, (hypothesis.credit - CREDIT_DECAY).max(0.0));
        traceback.mark(hypothesis);
    }
}
