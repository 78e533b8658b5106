//! One calm place, from the probabilities of many.

use std::ops::RangeInclusive;

use super::beam::{Beam, NEAR};
use super::hypothesis::Doing;
use super::moments::Moment;
use super::route::Route;

/// The chords behind it that are still the cursor's own surroundings.
const BEHIND: usize = 3;

/// The probability that a place needs for the cursor to appear there, and to jump there.
const BEGIN: f32 = 0.6;
const JUMP: f32 = 0.4;

/// It walks on once this share of the probability around it has passed, if that is at least so much.
const ADVANCE: f32 = 0.55;
const LEAST_TO_ADVANCE: f32 = 0.2;

/// It jumps when its own place has had under this share of the other's probability, for so many frames.
const JUMP_RATIO: f32 = 0.3;
const JUMP_FRAMES: u32 = 2;

/// The same for a step back, unless the player has stopped within so many frames.
const BACK_RATIO: f32 = 0.1;
const BACK_FRAMES: u32 = 15;
const STOP_FRAMES: u32 = 150;

/// The doubt below which a player who was lost is found again.
const FOUND: f32 = 0.3;

/// The likeness to talk above which it stands still.
const TALK: f32 = 0.5;

#[derive(Clone, Default)]
pub(super) struct Cursor {
    /// `None` before the start.
    chord: Option<usize>,
    pub is_lost: bool,
    /// The frames for which another place has been the likelier.
    pressed: u32,
    /// The frames for which the last stop still counts.
    stopped: u32,
    /// Chords with their probabilities, in order.
    shares: Vec<(usize, f32)>,
}

impl Cursor {
    pub fn at(chord: usize) -> Self {
        Self { chord: Some(chord), stopped: STOP_FRAMES, ..Self::default() }
    }

    pub fn shown(&self) -> Option<usize> {
        self.chord.filter(|_| !self.is_lost)
    }

    pub fn update(&mut self, beam: &Beam, route: &Route, moment: &Moment) {
        self.is_lost = beam.expected(|hypothesis| hypothesis.doubt)
            > if self.is_lost { FOUND } else { beam.latitude.lost };
        let has_stopped = beam.expected(|hypothesis| f32::from(hypothesis.doing != Doing::Playing)) > 0.9;
        self.stopped = if has_stopped { STOP_FRAMES } else { self.stopped.saturating_sub(1) };
        self.gather(beam, route);
        let is_undecided = moment.talk > TALK || beam.may_be_click();
        let likeliest = self.shares.iter().max_by(|a, b| a.1.total_cmp(&b.1));
        let Some(&(likeliest, _)) = likeliest.filter(|_| !is_undecided) else { return };
        let there = self.share(likeliest.saturating_sub(1)..=likeliest + 1);
        let Some(chord) = self.chord else {
            self.chord = (there > BEGIN).then_some(likeliest);
            return;
        };
        let around = chord.saturating_sub(BEHIND)..=chord + NEAR;
        let (here, onwards) = (self.share(around.clone()), self.share(chord..=chord + NEAR));
        // One chord too far is the next to be played, which is not worth a step back in a silence.
        let is_behind = likeliest + usize::from(moment.voiced < 0.5) < chord && there > JUMP;
        let (is_pressed, patience) = match (around.contains(&likeliest), self.stopped > 0) {
            (false, _) => (there > JUMP && here < JUMP_RATIO * there, JUMP_FRAMES),
            (true, true) => (is_behind && onwards < JUMP_RATIO * there, JUMP_FRAMES),
            (true, false) => (is_behind && onwards < BACK_RATIO * here, BACK_FRAMES),
        };
        self.pressed = if is_pressed { self.pressed + 1 } else { 0 };
        if self.pressed > patience {
            (self.chord, self.pressed) = (Some(likeliest), 0);
        } else if here > LEAST_TO_ADVANCE {
            let passed =
                (chord + 1..=chord + NEAR).take_while(|&to| self.share(to..=chord + NEAR) > ADVANCE * here);
            self.chord = passed.last().or(self.chord);
        }
    }

    fn gather(&mut self, beam: &Beam, route: &Route) {
        let counted =
            beam.hypotheses.iter().filter(|hypothesis| hypothesis.is_confirmed && hypothesis.weight > 1e-4);
        self.shares.clear();
        self.shares.extend(counted.map(|hypothesis| (route.stops[hypothesis.stop].chord, hypothesis.weight)));
        self.shares.sort_by_key(|share| share.0);
        self.shares.dedup_by(|later, share| {
            share.1 += if later.0 == share.0 { later.1 } else { 0.0 };
            later.0 == share.0
        });
    }

    fn share(&self, chords: RangeInclusive<usize>) -> f32 {
        let from = &self.shares[self.shares.partition_point(|share| share.0 < *chords.start())..];
        from.iter().take_while(|share| share.0 <= *chords.end()).map(|share| share.1).sum()
    }
}
