//! Going somewhere else: a restart, a skip, or a change between one hand and both.

use super::Beam;
use super::course::{Course, Stop};
use super::finder::{Finder, LEVELS, PATTERN, Places, each_place};
use super::guess::{Guess, Heard};
use crate::align::Strike;
use crate::align::model::{
    BEAM, HASTE, HASTE_FAR, JUMP, JUMP_DISTANCE, JUMP_FORWARD, JUMP_MID_BAR, LATE_START, MISS,
    STEP_BACK, SWITCH, WRONG_NEAR, ln,
};

/// The most places that one search puts into the beam.
const MAX_TARGETS: usize = 8;

/// Search work earned by each note. Searching stops while it is spent, which keeps time linear.
const ALLOWANCE: usize = 2_000;

/// So many searches are allowed in advance.
const ADVANCE: usize = 100;

/// Chords behind within which going back is only a stumble.
const STEP_BACK_REACH: usize = 12;

/// Chords ahead within which a change of hands is no jump.
pub(super) const SWITCH_REACH: usize = 16;

pub(super) struct Jumps<'a> {
    course: &'a Course,
    finder: &'a Finder,
    places: Places,
    /// Each with its rank, and its stop.
    targets: Vec<(f32, usize)>,
    spent: usize,
}

/// The cost of going from one stop to another by way of a jump or a change of hands.
fn price(from: &Stop, to: &Stop, haste: f32) -> f32 {
    let ahead = to.chord.checked_sub(from.chord);
    let switch = if from.side == to.side { 0.0 } else { SWITCH };
    if from.is_border && from.chord == 0 {
        // Of two places that are alike, the earlier is the likelier start.
        return LATE_START
            + switch / 2.0
            + placing(to)
            + JUMP_DISTANCE / 4.0 * ln(1.0 + to.chord as f32);
    }
    if let Some(ahead @ ..=SWITCH_REACH) = ahead.filter(|_| switch > 0.0) {
        return switch + MISS / 4.0 * ahead as f32;
    }
    let distance = JUMP_DISTANCE * ln(1.0 + to.chord.abs_diff(from.chord) as f32)
        + if ahead > Some(0) { JUMP_FORWARD } else { 0.0 };
    // Without a pause, a jump is rare, and one that goes far or forward is rarer still.
    let haste = haste * (HASTE + HASTE_FAR * distance);
    JUMP + haste + distance + placing(to) + switch / 2.0
}

/// Players pick up at the start of a bar, and in the bars that they were set.
fn placing(to: &Stop) -> f32 {
    JUMP_MID_BAR * (f32::from(!to.starts_bar) + f32::from(!to.assigned))
}

impl<'a> Jumps<'a> {
    pub fn new(course: &'a Course, finder: &'a Finder) -> Self {
        Self {
            course,
            finder,
            places: Places::new(),
            targets: Vec::new(),
            spent: 0,
        }
    }

    /// Offers going back a few chords. That needs no search, and so works when the player stumbles
    /// again at once.
    pub fn offer_steps_back(&self, origin: &Guess, heard: &Heard, beam: &mut Beam) {
        let stops = &self.course.stops;
        if stops[origin.stop].keys.meets(heard.key) && heard.silence < super::PAUSE {
            return;
        }
        let behind = (0..origin.stop)
            .rev()
            .take(STEP_BACK_REACH)
            .take_while(|&stop| !stops[stop].is_border && !stops[origin.stop].is_border);
        for stop in behind.filter(|&stop| stops[stop].keys.meets(heard.key)) {
            let price = STEP_BACK + HASTE * haste(heard) + placing(&stops[stop]) / 2.0;
            leap(origin, (stop, &stops[stop]), price, heard, beam);
        }
    }

    /// Offers the likeliest jumps from `origin` to wherever the notes from `index` on would fit.
    pub fn offer(
        &mut self,
        origin: &Guess,
        (strikes, index): (&[Strike], usize),
        heard: &Heard,
        beam: &mut Beam,
    ) {
        if self.spent > ALLOWANCE * index + ADVANCE * self.finder.effort() {
            return;
        }
        let stops = &self.course.stops;
        let (from, haste) = (&stops[origin.stop], haste(heard));
        self.targets.clear();
        // A player who has just paused may well be stumbling, so a shorter pattern is tried too.
        for length in [PATTERN, PATTERN * 7 / 12] {
            self.finder.search(
                &strikes[index..strikes.len().min(index + length)],
                &mut self.places,
            );
            for errors in 0..LEVELS {
                let found = each_place(&self.places, errors)
                    .filter(|&stop| stops.get(stop).is_some_and(|stop| !stop.is_border));
                let rank = |to: &Stop| {
                    price(from, to, haste)
                        + WRONG_NEAR * (errors as f32 + f32::from(!to.keys.meets(heard.key)))
                };
                self.targets
                    .extend(found.map(|stop| (rank(&stops[stop]), stop)));
                if self.targets.len() > 4 * MAX_TARGETS {
                    break;
                }
            }
            if self.targets.len() >= MAX_TARGETS || heard.silence < super::PAUSE && index > 0 {
                break;
            }
        }
        self.spent += self.finder.effort() + 4 * self.targets.len();
        let most = if index == 0 {
            3 * MAX_TARGETS
        } else {
            MAX_TARGETS
        };
        if self.targets.len() > most {
            self.targets
                .select_nth_unstable_by(most, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            self.targets.truncate(most);
        }
        for &(_, stop) in &self.targets {
            leap(
                origin,
                (stop, &stops[stop]),
                price(from, &stops[stop], haste),
                heard,
                beam,
            );
        }
    }
}

fn leap(origin: &Guess, to: (usize, &Stop), price: f32, heard: &Heard, beam: &mut Beam) {
    let mut guess = origin.leaving().enter(to, heard, price);
    guess.credit = (origin.cost + price - beam.best_cost() - BEAM / 2.0).max(0.0);
    beam.offer(guess);
}

/// From 1 for a note that follows at once to 0 for one after a second's silence.
fn haste(heard: &Heard) -> f32 {
    (1.0 - heard.silence * heard.silence).max(0.0)
}
