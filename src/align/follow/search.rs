//! The Viterbi beam search itself: from the first note to the last, and back along the cheapest trail.

use std::ops::Range;

use super::beam::{Beam, Footprint, Trail};
use super::course::Course;
use super::finder::Finder;
use super::guess::{Gathering, Guess, Heard, Reading};
use super::jumps::Jumps;
use super::restarts::Restarts;
use super::starts::{Start, StartKind};
use super::warm_up;
use crate::align::model::{CREDIT_DECAY, EARLY_STOP, GET_LOST, LOST, OFF_TASK};
use crate::align::strike::Strike;

/// The guesses before the first note.
pub(super) struct Opening {
    /// Where the player is taken to be by a jump, or by something that is not the piece.
    pub origin: Guess,
    pub guesses: Vec<Guess>,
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
    pub prints: Vec<Footprint>,
    pub cost: f64,
    pub has_mistake: bool,
}

pub(super) struct Search<'a> {
    pub course: &'a Course,
    pub starts: &'a [Start],
    pub strikes: &'a [Strike],
    pub opening: &'a Opening,
    pub ending: Ending,
}

impl Search<'_> {
    /// The cheapest reading. No jump is tried in the `straight` stretches of the take, which are in order.
    pub fn with_mistakes(&self, finder: &Finder, mut straight: &[Range<usize>]) -> Found {
        let Self { course, strikes, opening, .. } = *self;
        let (mut guesses, mut lost) = (opening.guesses.clone(), opening.origin.lost(GET_LOST / 2.0));
        let (mut beam, mut trail) = (Beam::new(course.stops.len()), Trail::new(strikes.len()));
        let (mut jumps, mut total) = (Jumps::new(course, finder, strikes), 0.0);
        for index in 0..strikes.len() {
            let (heard, best) =
                (Heard::new(strikes, index), if index == 0 { opening.origin } else { guesses[0] });
            guesses.iter().for_each(|guess| guess.extend(&course.stops, &heard, &mut beam));
            straight = &straight[straight.iter().take_while(|notes| notes.end <= index).count()..];
            if straight.first().is_some_and(|notes| notes.contains(&index)) {
                lost = best.lost(GET_LOST);
            } else {
                jumps.offer((&best, &guesses), &lost, (index, &heard), &mut beam);
                self.restarts(index, &heard).offer(&guesses, &mut beam);
            }
            warm_up::offer_start(&opening.guesses, &lost, (&course.stops, &heard), &mut beam);
            if best.cost + GET_LOST < lost.cost {
                lost = best.lost(GET_LOST);
            }
            let rise = beam.best_cost();
            total += f64::from(rise);
            beam.settle(&mut guesses);
            beam.heed(rise, guesses[0].stop.abs_diff(best.stop));
            // The right key in its turn is never a sign of being lost, however badly it is timed.
            let is_in_turn = guesses[0].reading == Reading::Right
                && (best.stop..=best.stop + 1).contains(&guesses[0].stop);
            lost.cost += if is_in_turn { rise + LOST / 2.0 } else { LOST };
            record(guesses.iter_mut().chain([&mut lost]), rise, &mut trail);
        }
        self.found(self.cheapest(guesses.iter().chain([&lost])).unwrap_or(&lost), total, &trail)
    }

    /// The cheapest reading in which what was set is played rightly, with restarts after stops. The
    /// search ends at the first note that has none.
    pub fn flawless(&self) -> Option<Found> {
        let (mut guesses, mut total) = (self.opening.guesses.clone(), 0.0);
        let (mut beam, mut trail) = (Beam::strict(self.course.stops.len()), Trail::new(0));
        for index in 0..self.strikes.len() {
            let heard = Heard::new(self.strikes, index);
            guesses.iter().for_each(|guess| guess.extend(&self.course.stops, &heard, &mut beam));
            self.restarts(index, &heard).offer(&guesses, &mut beam);
            let rise = Some(beam.best_cost()).filter(|rise| rise.is_finite())?;
            total += f64::from(rise);
            beam.settle(&mut guesses);
            record(guesses.iter_mut(), rise, &mut trail);
        }
        let is_whole =
            |guess: &&Guess| guess.is_on_task && (self.ending == Ending::Open || self.is_done(guess));
        Some(self.found(self.cheapest(guesses.iter().filter(is_whole))?, total, &trail))
    }

    fn restarts<'a>(&'a self, index: usize, heard: &'a Heard) -> Restarts<'a> {
        Restarts { course: self.course, starts: self.starts, heard, strikes: &self.strikes[index..] }
    }

    fn cheapest<'g>(&self, guesses: impl Iterator<Item = &'g Guess>) -> Option<&'g Guess> {
        guesses.min_by(|a, b| self.final_cost(a).total_cmp(&self.final_cost(b)))
    }

    fn found(&self, last: &Guess, total: f64, trail: &Trail) -> Found {
        Found {
            prints: trail.of(last, self.strikes.len()),
            cost: total + f64::from(self.final_cost(last)),
            has_mistake: last.has_mistake || self.ending == Ending::Over && !self.is_done(last),
        }
    }

    /// Whether it has played the last chord that is owed, whole.
    fn is_done(&self, guess: &Guess) -> bool {
        guess.due == 0 && self.course.stops[guess.stop].chords_left == 0
    }

    fn final_cost(&self, guess: &Guess) -> f32 {
        let (stop, next) = (&self.course.stops[guess.stop], &self.course.stops[guess.stop + 1]);
        let is_finished = stop.chords_left == 0 || next.bypass.is_some() || !stop.assigned;
        let unfinished = match self.ending {
            Ending::Over => guess.left_owing() + if is_finished { 0.0 } else { EARLY_STOP },
            Ending::Open => 0.0,
        };
        let is_lead_in = |start: &Start| start.stop == guess.stop && start.kind == StartKind::LeadIn;
        let is_on_its_way = self.ending == Ending::Open && self.starts.iter().any(is_lead_in);
        guess.cost + if guess.is_on_task || is_on_its_way { unfinished } else { OFF_TASK }
    }
}

/// Records what each guess made of a note that cost the best one `rise`. Costs are kept relative to
/// the best, where single precision is plenty.
#[inline]
fn record<'g>(guesses: impl Iterator<Item = &'g mut Guess>, rise: f32, trail: &mut Trail) {
    for guess in guesses {
        (guess.cost, guess.credit) = (guess.cost - rise, (guess.credit - CREDIT_DECAY).max(0.0));
        trail.mark(guess);
    }
}
