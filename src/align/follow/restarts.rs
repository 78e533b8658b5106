//! Going back after a stop, to one of the places at which players pick up as a matter of course.
//!
//! The stop is the surprise, and is paid for whatever follows it. Going back then costs less than
//! one mistake, so that it is found however few notes are played again. It needs no search.

use super::beam::Beam;
use super::course::Course;
use super::guess::{Guess, Heard, Jump, Reading, Wait};
use super::starts::{Start, StartKind};
use crate::align::model::{
    AFTER_SLIP, AGAIN, AGAIN_AT_ONCE, CHANGE_OF_HANDS, CLEAR_STOP, HURRIED, JUMP, NEXT_STRETCH, PAUSE,
    PICK_UP, PICK_UP_ASIDE, PICK_UP_DISTANCE, PICK_UP_FAR, ln,
};
use crate::align::strike::Strike;
use crate::music::PitchSet;

/// A guess that ranks further behind the best than this is not worth going back from.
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
    pub course: &'a Course,
    pub starts: &'a [Start],
    pub heard: &'a Heard,
    /// That note, and all after it.
    pub strikes: &'a [Strike],
}

impl Restarts<'_> {
    /// The cheapest of `guesses` is first.
    pub fn offer(&self, guesses: &[Guess], beam: &mut Beam) {
        let stops = &self.course.stops;
        for origin in guesses.iter().filter(|guess| guess.rank() < guesses[0].cost + REACH) {
            let is_at_end = stops[origin.stop].ends_stretch;
            if self.heard.silence < PAUSE && !is_at_end {
                continue;
            }
            let Some(wait) = origin.wait(stops, self.heard) else { continue };
            if is_at_end && !wait.is_early {
                self.offer_next_run(origin, wait, beam);
            }
            let last = (0..=origin.stop).rev().take(CHORDS_BACK).take_while(|&stop| !stops[stop].is_border);
            if origin.reading != Reading::Right && self.heard.silence >= PAUSE {
                self.offer_pick_ups(origin, last.clone().skip(1), wait.cost + AFTER_SLIP, beam);
            }
            if wait.likeness >= BRIEF_STOP {
                self.offer_pick_ups(origin, last, wait.cost + HURRIED / 2.0 * (1.0 - wait.likeness), beam);
            }
            if wait.likeness >= FAIR_STOP {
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
    fn offer_next_run(&self, origin: &Guess, wait: Wait, beam: &mut Beam) {
        let from = &self.course.stops[origin.stop];
        let again = match wait.excess >= CLEAR_STOP {
            true => AGAIN,
            false => (PICK_UP + HURRIED * (1.0 - wait.likeness)).min(AGAIN_AT_ONCE),
        };
        for start in self.starts.iter().filter(|start| start.kind == StartKind::Set) {
            let to = &self.course.stops[start.stop];
            // Only here, where a run is expected, may one begin with a wrong note.
            if to.side == from.side || self.is_played_from(start.stop) {
                let price = again + if to.chord <= from.chord { 0.0 } else { NEXT_STRETCH };
                self.offer_at(origin, start.stop, wait.cost + price, beam);
            }
        }
    }

    /// The starts of the bars that have lately been reached, and the places where a take may begin.
    fn landmarks(&self, origin: &Guess) -> impl Iterator<Item = usize> {
        let (course, stops) = (self.course, &self.course.stops);
        let (here, furthest) = (stops[origin.stop].chord, origin.furthest as usize);
        let bars = course.rows.iter().flat_map(move |row| {
            let resumed =
                course.bar_starts(row, furthest).take_while(move |&stop| stops[stop].chord > here + 1);
            course.bar_starts(row, here).take(BARS_BACK).chain(resumed.take(BARS_BACK))
        });
        bars.chain(self.starts.iter().map(|start| start.stop).filter(move |&stop| stops[stop].chord <= here))
    }

    /// Picking up from those of `places` that the notes bear out, after a stop that has cost so much.
    fn offer_pick_ups(
        &self,
        origin: &Guess,
        places: impl Iterator<Item = usize>,
        cost: f32,
        beam: &mut Beam,
    ) {
        let stops = &self.course.stops;
        for stop in places.filter(|&stop| self.is_played_from(stop)) {
            let (to, chords) = (&stops[stop], stops[stop].chord.abs_diff(stops[origin.stop].chord) as f32);
            let distance = PICK_UP_DISTANCE * ln(1.0 + chords) + (PICK_UP_FAR * chords).min(JUMP / 2.0);
            let placing = PICK_UP_ASIDE * (f32::from(!to.starts_bar) + f32::from(!to.in_set_bars));
            self.offer_at(origin, stop, cost + PICK_UP + distance + placing, beam);
        }
    }

    fn offer_at(&self, origin: &Guess, stop: usize, price: f32, beam: &mut Beam) {
        let (from, to) = (&self.course.stops[origin.stop], &self.course.stops[stop]);
        let hands = match to.side {
            side if side == from.side => 0.0,
            Some(_) if !to.assigned => 2.0 * CHANGE_OF_HANDS,
            _ => CHANGE_OF_HANDS,
        };
        origin.leap(
            Jump::Restart,
            (&self.course.stops, stop),
            origin.left_owing() + price + hands,
            self.heard,
            beam,
        );
    }

    /// Whether the notes begin with the chords from this stop on, whole and with nothing between. One
    /// chord will do if the take or the stretch ends with it, or the player stops again.
    fn is_played_from(&self, stop: usize) -> bool {
        let (stops, strikes) = (&self.course.stops[stop..], self.strikes);
        if !(stops[0].keys | stops[0].tied).meets(self.heard.key) {
            return false;
        }
        let (mut next, mut chords) = (0, 0);
        for stop in stops.iter().take_while(|stop| !stop.is_border) {
            let mut owed = if next == 0 { stop.keys | stop.tied } else { stop.keys };
            let is_free =
                |key: PitchSet, owed: PitchSet| stop.ornaments.meets(key) && owed.meets(stop.demanded);
            while let Some(key) = strikes.get(next).and_then(|strike| strike.key).map(PitchSet::of)
                && (owed.meets(key) || is_free(key, owed))
            {
                (owed, next) = (owed.without(key), next + 1);
            }
            // A take that is still going on may be in the middle of a chord.
            let Some(following) = strikes.get(next) else { return true };
            if owed.meets(stop.demanded) {
                return false;
            }
            chords += usize::from(stop.due > 0);
            let silence = (following.time - strikes[next.max(1) - 1].time).0 as f32;
            if chords == PROOF || stop.ends_stretch || silence > stop.length + CLEAR_STOP {
                break;
            }
        }
        true
    }
}
