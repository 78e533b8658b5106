//! One hypothesis about where the player is, and what the next note could mean to it.

use super::course::Stop;
use crate::Seconds;
use crate::align::model::{
    ASTRAY, BRUSH, EARLY_CAP, EXTRA, FIRST_LOOSENESS, GAP_FLOOR, GAP_SCALE, GAP_WEIGHT, GET_LOST, LATE,
    LATE_CAP, LOOSE_GAP, LOOSENESS_CAP, LOOSENESS_MEMORY, MISS, ORNAMENT, PACE_MEMORY, PACE_STEP, RESTRIKE,
    RESTRIKE_MORE, SPREAD_CAP, SPREAD_SCALE, SPREAD_WEIGHT, TRILL, WRONG_FAR, WRONG_NEAR, ln, surprise,
};
use crate::align::{Gesture, Strike};
use crate::music::PitchSet;

/// Stops ahead that one note can reach without a jump.
const REACH: usize = 8;

/// Where the guesses for the next note go.
pub(super) trait Gathering {
    /// A guess that ranks this or worse is not kept.
    fn limit(&self) -> f32;
    fn offer(&mut self, guess: Guess);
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

/// A played note, with what its neighbours say about it.
pub(super) struct Heard {
    /// Empty if a transposition takes it off the keyboard.
    pub key: PitchSet,
    pub time: Seconds,
    /// Seconds since the note before.
    pub silence: f32,
    /// What it costs as an extra note.
    extra: f32,
}

impl Heard {
    pub fn new(strikes: &[Strike], index: usize) -> Self {
        let strike = strikes[index];
        let extra = match strike.gesture {
            Gesture::Plain => EXTRA,
            Gesture::Brush => BRUSH,
            Gesture::Trill => TRILL,
        };
        let silence =
            index.checked_sub(1).map_or(0.0, |before| (strike.time - strikes[before].time).0 as f32);
        Self { key: strike.key.map_or(PitchSet::EMPTY, PitchSet::of), time: strike.time, silence, extra }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Guess {
    pub stop: usize,
    pub cost: f32,
    /// Cost that is overlooked in pruning, so that a jump has time to prove itself.
    pub credit: f32,
    /// The trail's entry for the note before.
    pub trail: u32,
    pub reading: Reading,
    /// The note began a new attempt.
    pub jumped: bool,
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

/// The way from a guess's stop to a later one.
#[derive(Clone, Copy)]
struct Walk {
    stop: usize,
    cost: f32,
    /// Written seconds.
    gap: f32,
    passed: PitchSet,
    steps: usize,
}

impl Guess {
    /// A player who has not yet begun, and is about to play the stop after this one.
    pub fn waiting(stop: usize, cost: f32, pace: f32) -> Self {
        let (owed, overdue) = Default::default();
        Self {
            stop,
            cost,
            credit: 0.0,
            trail: 0,
            reading: Reading::Aside,
            jumped: false,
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

    /// This guess with `heard` as the first note of a stop, at a further cost.
    #[inline]
    pub fn enter(&self, (index, stop): (usize, &Stop), heard: &Heard, cost: f32) -> Self {
        let (reading, fault) = if stop.keys.meets(heard.key) {
            (Reading::Right, 0.0)
        } else if stop.ornaments.meets(heard.key) {
            (Reading::Aside, ORNAMENT)
        } else {
            (Reading::Wrong, if stop.slips.meets(heard.key) { WRONG_NEAR } else { WRONG_FAR })
        };
        let settles = reading == Reading::Wrong || stop.demanded.meets(heard.key);
        Self {
            stop: index,
            cost: self.cost + cost + fault + if stop.assigned { 0.0 } else { ASTRAY },
            reading,
            due: stop.due.saturating_sub(settles.into()),
            owed: stop.keys.without(heard.key),
            overdue: PitchSet::EMPTY,
            restruck: false,
            onset: Some(heard.time),
            ..*self
        }
    }

    /// Offers every way in which `heard` could follow, short of a jump, to the beam.
    #[inline]
    pub fn extend(&self, stops: &[Stop], heard: &Heard, beam: &mut impl Gathering) {
        self.stay(&stops[self.stop], heard, beam);
        let cost = MISS * f32::from(self.due);
        self.advance(
            stops,
            heard,
            Walk { stop: self.stop + 1, cost, gap: 0.0, passed: self.owed, steps: 0 },
            beam,
        );
    }

    /// The seconds over which this player is expected to spread the keys of `stop`.
    #[inline]
    fn looseness_at(&self, stop: &Stop) -> f32 {
        if stop.due > 1 { self.looseness } else { 0.0 }
    }

    /// The cost of a note that comes so many seconds after the first of its chord.
    #[inline]
    fn spread(&self, seconds: f32, stop: &Stop) -> f32 {
        let scale = SPREAD_SCALE.max(self.looseness_at(stop));
        (SPREAD_WEIGHT * surprise(seconds / scale)).min(SPREAD_CAP) * if stop.loose { LOOSE_GAP } else { 1.0 }
    }

    fn since_onset(&self, heard: &Heard) -> Option<f32> {
        self.onset.map(|onset| (heard.time - onset).0 as f32)
    }

    #[inline]
    fn stay(&self, stop: &Stop, heard: &Heard, beam: &mut impl Gathering) {
        let aside = |cost: f32| Self { cost: self.cost + cost, reading: Reading::Aside, ..*self };
        let since = self.since_onset(heard).unwrap_or(0.0);
        let spread = || self.spread(since, stop);
        if self.owed.meets(heard.key) {
            let settles = stop.demanded.meets(heard.key);
            // If a wrong note had stood for this one, that was an extra note after all.
            let regret = if settles && self.due == 0 { EXTRA - WRONG_NEAR } else { 0.0 };
            let (due, owed) = (self.due.saturating_sub(settles.into()), self.owed.without(heard.key));
            let looseness = self.looseness + (since.min(LOOSENESS_CAP) - self.looseness) / LOOSENESS_MEMORY;
            beam.offer(Self { reading: Reading::Right, due, owed, looseness, ..aside(spread() + regret) });
        } else if self.overdue.meets(heard.key) && LATE + spread() < heard.extra + MISS {
            beam.offer(Self { overdue: self.overdue.without(heard.key), ..aside(LATE + spread() - MISS) });
        } else if stop.ornaments.meets(heard.key) {
            beam.offer(aside(ORNAMENT));
        } else if stop.keys.meets(heard.key) {
            // A chord that is struck again and again is a tremolo that the reference did not spell out.
            let cost = if self.restruck { RESTRIKE_MORE } else { RESTRIKE };
            beam.offer(Self { restruck: true, ..aside(cost.min(heard.extra)) });
        } else {
            beam.offer(aside(heard.extra));
            if self.due > 0 && stop.slips.meets(heard.key) {
                beam.offer(Self {
                    reading: Reading::Wrong,
                    due: self.due - 1,
                    ..aside(WRONG_NEAR + spread())
                });
            }
        }
    }

    fn advance(&self, stops: &[Stop], heard: &Heard, mut walk: Walk, beam: &mut impl Gathering) {
        let mut may_be_wrong = walk.steps == 0;
        while self.rank() + walk.cost < beam.limit() && !stops[walk.stop].is_border && walk.steps < 2 * REACH
        {
            let stop = &stops[walk.stop];
            if let Some(bypass) = stop.bypass {
                let gap = walk.gap + stop.gap - stops[bypass].gap;
                self.advance(
                    stops,
                    heard,
                    Walk { stop: bypass, gap, steps: walk.steps + REACH / 2, ..walk },
                    beam,
                );
            }
            walk.gap += stop.gap;
            if stop.keys.meets(heard.key) || may_be_wrong {
                beam.offer(self.arrive(stops, heard, walk));
            }
            may_be_wrong &= stop.due == 0 && walk.steps < 2;
            walk = Walk {
                stop: walk.stop + 1,
                cost: walk.cost + stop.toll,
                passed: walk.passed | stop.keys,
                steps: walk.steps + 1,
                ..walk
            };
            if walk.steps == REACH && stop.due == 0 {
                // A long cue is passed over at once, and its length says nothing of the pace.
                walk.stop = stop.next_toll;
            }
        }
    }

    #[inline]
    fn arrive(&self, stops: &[Stop], heard: &Heard, walk: Walk) -> Self {
        let stop = &stops[walk.stop];
        let Some(elapsed) = self.since_onset(heard) else {
            return self.enter((walk.stop, stop), heard, walk.cost);
        };
        // The time that it took to finish a chord is part of the gap after it.
        let floor = GAP_FLOOR.max(self.looseness_at(&stops[self.stop]));
        let drag = ln((elapsed + floor) / (walk.gap * self.pace + floor));
        let timing = (GAP_WEIGHT * surprise(drag / GAP_SCALE.max(self.unsteadiness))).min(if drag > 0.0 {
            LATE_CAP
        } else {
            EARLY_CAP
        });
        let is_loose = stop.loose || stops[self.stop].loose;
        // The first gaps set the pace and cannot be wrong by it.
        let weight = if is_loose { LOOSE_GAP } else { 1.0 } * (self.evidence / 2.0).min(1.0);
        let mut next = self.enter((walk.stop, stop), heard, walk.cost + weight * timing);
        next.overdue =
            if is_loose { walk.passed | self.overdue & stops[self.stop - 1].keys } else { walk.passed };
        if !is_loose {
            next.evidence = (self.evidence + 1.0).min(PACE_MEMORY);
            next.unsteadiness += (drag.abs().min(LOOSENESS_CAP) - self.unsteadiness) / LOOSENESS_MEMORY;
            let most = PACE_STEP * PACE_MEMORY / next.evidence;
            let step = drag.clamp(-most, most) / next.evidence;
            next.pace = (self.pace * (1.0 + step + step * step / 2.0)).clamp(1e-3, 1e3);
        }
        next
    }

    /// This guess, at a further cost, no longer playing the piece.
    pub fn lost(&self, cost: f32) -> Self {
        Self { cost: self.cost + cost, reading: Reading::Lost, ..*self }
    }

    /// This guess, which is still waiting, with every note so far taken as `lost` has it.
    pub fn after_warm_up(&self, lost: &Self) -> Self {
        Self { cost: self.cost + lost.cost - GET_LOST / 2.0, trail: lost.trail, jumped: true, ..*self }
    }

    /// This guess about to begin a new attempt, which may be at a new pace.
    pub fn leaving(&self) -> Self {
        Self { jumped: true, evidence: self.evidence.min(2.0), ..*self }
    }
}
