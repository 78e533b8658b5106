//! Going somewhere else: a restart, a skip, or a change between one hand and both.

use std::ops::Range;

use super::beam::Beam;
use super::course::{Course, Stop};
use super::finder::{Finder, LEVELS, PATTERN, Places};
use super::guess::{Gathering, Guess, Heard, Jump};
use super::starts::hands_cost;
use crate::align::model::{
    GET_LOST, HASTE, HASTE_FAR, JUMP, JUMP_DISTANCE, JUMP_FORWARD, JUMP_MID_BAR, LATE_START, LOST, MISS,
    PAUSE, STEP_BACK, SWITCH, TROUBLE, UNEXPECTED, WRONG_NEAR, ln,
};
use crate::align::strike::Strike;

/// The most places that one search puts into the beam. The first note has three times as many.
const MAX_TARGETS: usize = 8;

/// A player who has just paused may well be stumbling, so a shorter pattern is tried too.
const SHORT_PATTERN: usize = 7;

/// A slip in passing is checked against so many stops on either side, in each row.
const NEIGHBOURHOOD: usize = 96;

/// Searches of the whole piece are paid for in stops searched. So many are earned by each note, and
/// so many searches are allowed in advance, which keeps the time linear.
const ALLOWANCE: usize = 1_000;
const ADVANCE: usize = 60;

/// Chords behind within which going back is only a stumble.
const STEP_BACK_REACH: usize = 12;

/// Chords ahead within which a change of hands is no jump.
pub(super) const SWITCH_REACH: usize = 16;

pub(super) struct Jumps<'a> {
    course: &'a Course,
    finder: &'a Finder,
    strikes: &'a [Strike],
    places: Places,
    /// Each with its rank, and its stop.
    targets: Vec<(f32, usize)>,
    spent: usize,
    /// The cost of the last note or two, and the mean cost of the last several.
    sudden: f32,
    lasting: f32,
}

/// The cost of going from one stop to another by way of a jump or a change of hands.
fn price(course: &Course, from: &Stop, to: &Stop, heard: &Heard) -> f32 {
    let ahead = to.chord.checked_sub(from.chord);
    let switch = if from.side == to.side { 0.0 } else { SWITCH };
    if from.is_border {
        // Of two places that are alike, the earlier is the likelier start.
        return LATE_START
            + hands_cost(course, to)
            + placing(to)
            + JUMP_DISTANCE / 4.0 * ln(1.0 + to.chord as f32);
    }
    if let Some(ahead @ ..=SWITCH_REACH) = ahead.filter(|_| switch > 0.0) {
        return switch + MISS / 4.0 * ahead as f32;
    }
    let forward = if ahead > Some(0) { JUMP_FORWARD } else { 0.0 };
    let distance = JUMP_DISTANCE * ln(1.0 + to.chord.abs_diff(from.chord) as f32) + forward;
    JUMP + haste(heard) * (HASTE + HASTE_FAR * distance) + distance + placing(to) + switch / 2.0
}

/// Players pick up at the start of a bar, and in the bars that they were set.
fn placing(to: &Stop) -> f32 {
    JUMP_MID_BAR * (f32::from(!to.starts_bar) + f32::from(!to.assigned))
}

/// From 1 for a note that follows at once to 0 for one after a second's silence.
fn haste(heard: &Heard) -> f32 {
    (1.0 - heard.silence * heard.silence).max(0.0)
}

impl<'a> Jumps<'a> {
    pub fn new(course: &'a Course, finder: &'a Finder, strikes: &'a [Strike]) -> Self {
        Self {
            course,
            finder,
            strikes,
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
        (best, guesses): (&Guess, &[Guess]),
        lost: &Guess,
        (index, heard): (usize, &Heard),
        beam: &mut Beam,
    ) {
        // Getting lost has paid for part of the way back.
        let returning = lost.lost(-GET_LOST / 2.0);
        let origin = if index > 0 && returning.cost < best.cost { &returning } else { best };
        self.offer_searched(origin, index, heard, beam);
        self.offer_steps_back(best, heard, beam);
        // A jump that is still proving itself may be followed by a stumble of its own.
        let rising = guesses.iter().filter(|guess| guess.rank() < best.rank());
        if let Some(rising) = rising.min_by(|a, b| a.rank().total_cmp(&b.rank())) {
            self.offer_steps_back(rising, heard, beam);
        }
    }

    /// Offers jumps from `origin`, if the note at `index` gives cause to look for any. `beam` holds
    /// every other reading of that note, and its costs are those of this note alone.
    fn offer_searched(&mut self, origin: &Guess, index: usize, heard: &Heard, beam: &mut Beam) {
        let cost = beam.best_cost();
        (self.sudden, self.lasting) = (self.sudden / 2.0 + cost, self.lasting + (cost - self.lasting) / 6.0);
        let has_paused = index == 0 || heard.silence > PAUSE && cost > UNEXPECTED;
        let is_adrift = has_paused || self.lasting > LOST * 0.75;
        if !is_adrift && self.sudden <= TROUBLE {
            return;
        }
        let (course, all) = (self.course, 0..self.course.stops.len());
        self.gather(origin, (index, heard), has_paused, course.around(origin.stop, NEIGHBOURHOOD));
        // If the notes to come fit where the player already is, there is no call to look further.
        let goes_on =
            index > 0 && self.targets.iter().any(|&(_, stop)| (origin.stop..origin.stop + 3).contains(&stop));
        if is_adrift && !goes_on && self.spent <= ALLOWANCE * index + ADVANCE * all.len() {
            self.gather(origin, (index, heard), has_paused, std::iter::once(all.clone()));
            // Weighing a place takes about as long as searching sixteen.
            self.spent += all.len() + 16 * self.targets.len();
        }
        let (stops, most) = (&self.course.stops, if index == 0 { 3 * MAX_TARGETS } else { MAX_TARGETS });
        if self.targets.len() > most {
            self.targets.select_nth_unstable_by(most, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        }
        for &(_, stop) in self.targets.iter().take(most) {
            let price = price(course, &stops[origin.stop], &stops[stop], heard);
            origin.leap(Jump::Leap, (stops, stop), price, heard, beam);
        }
    }

    /// Makes the targets those places in `stretches` where the notes from `index` on fit.
    fn gather(
        &mut self,
        origin: &Guess,
        (index, heard): (usize, &Heard),
        has_paused: bool,
        stretches: impl Iterator<Item = Range<usize>> + Clone,
    ) {
        self.targets.clear();
        for length in [PATTERN, SHORT_PATTERN].into_iter().take(1 + usize::from(has_paused)) {
            if self.targets.len() < MAX_TARGETS {
                let pattern = &self.strikes[index..self.strikes.len().min(index + length)];
                stretches.clone().for_each(|stops| self.add_places(origin, pattern, stops, heard));
            }
        }
    }

    /// Adds the places among these stops where `pattern` fits, with as few errors as give enough.
    fn add_places(&mut self, origin: &Guess, pattern: &[Strike], among: Range<usize>, heard: &Heard) {
        let (stops, before) = (&self.course.stops, self.targets.len());
        self.finder.search(pattern, among, &mut self.places);
        for errors in 0..LEVELS {
            let found = self
                .places
                .with_errors(errors)
                .filter_map(|index| Some((index, stops.get(index).filter(|stop| !stop.is_border)?)));
            let rank = |to: &Stop| {
                price(self.course, &stops[origin.stop], to, heard)
                    + WRONG_NEAR * (errors as f32 + f32::from(!to.keys.meets(heard.key)))
            };
            self.targets.extend(found.map(|(index, stop)| (rank(stop), index)));
            if self.targets.len() - before > 4 * MAX_TARGETS {
                break;
            }
        }
    }

    /// Offers going back a few chords. That needs no search, and so works when the player stumbles
    /// again at once.
    fn offer_steps_back(&self, origin: &Guess, heard: &Heard, beam: &mut Beam) {
        let stops = &self.course.stops;
        let behind = (0..=origin.stop).rev().take_while(|&stop| !stops[stop].is_border);
        let is_tremolo = stops[origin.stop].keys.meets(heard.key) && heard.silence < PAUSE;
        if beam.best_cost() < TROUBLE / 2.0 || heard.silence < PAUSE / 2.0 || is_tremolo {
            return;
        }
        for stop in behind.skip(1).take(STEP_BACK_REACH).filter(|&stop| stops[stop].keys.meets(heard.key)) {
            let price = STEP_BACK + HASTE * haste(heard) + placing(&stops[stop]) / 2.0;
            origin.leap(Jump::Leap, (stops, stop), price, heard, beam);
        }
    }
}
