//! One hypothesis about where the player is, and what the next note could mean to it.

use std::ops::Range;

use super::course::Stop;
use crate::align::model::{
    BEAM, BRUSH, BYPASS, CLEAR_STOP, EARLY_CAP, EXTRA, FIRST_LOOSENESS, GAP_FLOOR, GAP_SCALE, GAP_WEIGHT,
    LATE, LATE_CAP, LOOSE_GAP, LOOSENESS_CAP, LOOSENESS_MEMORY, MISS, ORNAMENT, PACE_MEMORY, PACE_STEP,
    PAUSE, REST_CUT, RESTRIKE, RESTRIKE_MORE, SHORT_OF_REPEAT, SPREAD_CAP, SPREAD_SCALE, SPREAD_WEIGHT,
    TRILL, WRONG_FAR, WRONG_NEAR, ln, surprise,
};
use crate::align::strike::{Gesture, Strike};
use crate::base::stats::{higher, lower};
use crate::music::{PitchSet, Seconds};

/// Stops ahead that one note can reach without a jump.
const REACH: usize = 8;

/// Long notes are seldom held out by one who is about to go back. So a silence of these seconds is
/// more and more like a stop, whatever is written, up to this likeness.
const TIME_TO_THINK: Range<f32> = 0.8..1.8;
const THINKING_LIKENESS: f32 = 0.75;

/// A chord that lasts under this share of its length was hardly held.
const HARDLY_HELD: f32 = 0.5;

/// Where the guesses for the next note go.
pub(super) trait Gathering {
    /// A guess that ranks this or worse is not kept.
    fn limit(&self) -> f32;
    /// The same for one that has just taken a note for a mistake.
    fn fault_limit(&self) -> f32;
    /// Whether a guess would be kept, if it came to `stop` at this cost and owing so many notes.
    /// Most would not, and then need not be worked out.
    fn wants(&self, from: &Guess, cost: f32, stop: usize, due: u8) -> bool;
    fn offer(&mut self, guess: Guess);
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
    /// How the note began a new attempt, if it did.
    pub jump: Option<Jump>,
    /// Something that was assigned has been played.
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

/// What a note is as the first of a stop.
#[derive(Clone, Copy)]
struct Entry {
    reading: Reading,
    fault: f32,
    /// The notes that are then still due.
    due: u8,
}

impl Entry {
    #[inline]
    fn of(stop: &Stop, keys: PitchSet, heard: &Heard) -> Self {
        let (reading, fault, settles) = if keys.meets(heard.key) {
            (Reading::Right, 0.0, stop.demanded.meets(heard.key))
        } else if stop.ornaments.meets(heard.key) {
            (Reading::Aside, ORNAMENT, false)
        } else {
            (Reading::Wrong, if stop.slips.meets(heard.key) { WRONG_NEAR } else { WRONG_FAR }, true)
        };
        Self { reading, fault, due: stop.due.saturating_sub(settles.into()) }
    }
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
    /// It passes over a chord that is owed.
    has_skipped: bool,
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

    /// Offers this guess at a further cost, with `heard` as the first note of a new attempt, which
    /// may be at a new pace.
    pub fn leap(
        &self,
        jump: Jump,
        (stops, to): (&[Stop], usize),
        price: f32,
        heard: &Heard,
        beam: &mut impl Gathering,
    ) {
        let (to, furthest) = (
            (to, &stops[to]),
            self.furthest.max(stops[self.stop].chord.max(stops[self.stop + 1].chord) as u32),
        );
        let leaving = Self { jump: Some(jump), evidence: self.evidence.min(2.0), furthest, ..*self };
        let entry = Entry::of(to.1, leaving.keys_of(to.1), heard);
        let next = leaving.entered(to, heard, price, entry);
        let credit = (self.cost + price - beam.best_cost() - BEAM / 2.0).max(self.credit);
        beam.offer(Self { credit, has_mistake: next.has_mistake || self.due > 0, ..next });
    }

    /// The keys that are right at its next stop. Where that begins an attempt, the tied ones are too.
    #[inline]
    fn keys_of(&self, stop: &Stop) -> PitchSet {
        if self.onset.is_none() || self.jump.is_some() { stop.keys | stop.tied } else { stop.keys }
    }

    /// The cost of the notes of its chord that have not been played.
    #[inline]
    pub fn left_owing(&self) -> f32 {
        MISS * f32::from(self.due)
    }

    /// `None` before the first note.
    pub fn wait(&self, stops: &[Stop], heard: &Heard) -> Option<Wait> {
        let (stop, next, elapsed) = (&stops[self.stop], &stops[self.stop + 1], self.since_onset(heard)?);
        // Until a gap has been heard, the stops themselves may have made the pace seem slow.
        let length = stop.length * if self.evidence == 0.0 { self.pace.min(1.0) } else { self.pace };
        let excess = heard.silence - length;
        let thinking = (heard.silence - TIME_TO_THINK.start) / (TIME_TO_THINK.end - TIME_TO_THINK.start);
        let likeness = (excess / CLEAR_STOP).max(THINKING_LIKENESS * thinking.min(1.0)).clamp(0.0, 1.0);
        let drag = self.drag(stop, elapsed, if next.is_border { stop.length } else { next.gap });
        Some(Wait {
            excess,
            likeness: if heard.silence < PAUSE { 0.0 } else { likeness },
            is_early: elapsed < HARDLY_HELD * length,
            cost: self.timing(drag.max(0.0), stop.loose || next.loose),
        })
    }

    /// The logarithm of how many times too long it took from a stop to one so many written seconds on.
    #[inline]
    fn drag(&self, from: &Stop, elapsed: f32, gap: f32) -> f32 {
        // The time that it took to finish a chord is part of the gap after it.
        let floor = higher(GAP_FLOOR, self.looseness_at(from));
        ln((elapsed + floor) / (gap * self.pace + floor))
    }

    #[inline]
    fn timing(&self, drag: f32, is_loose: bool) -> f32 {
        let cap = if drag > 0.0 { LATE_CAP } else { EARLY_CAP };
        let cost = lower(GAP_WEIGHT * surprise(drag / higher(GAP_SCALE, self.unsteadiness)), cap);
        // The first gaps set the pace and cannot be wrong by it.
        cost * if is_loose { LOOSE_GAP } else { 1.0 } * lower(self.evidence / 2.0, 1.0)
    }

    #[inline]
    fn cost_of_entering(&self, stop: &Stop, cost: f32, entry: Entry) -> f32 {
        self.cost + cost + entry.fault + stop.trespass
    }

    #[inline]
    fn entered(&self, (index, stop): (usize, &Stop), heard: &Heard, cost: f32, entry: Entry) -> Self {
        Self {
            stop: index,
            cost: self.cost_of_entering(stop, cost, entry),
            reading: entry.reading,
            due: entry.due,
            owed: self.keys_of(stop).without(heard.key),
            overdue: PitchSet::EMPTY,
            restruck: false,
            onset: Some(heard.time),
            is_on_task: self.is_on_task || stop.assigned,
            has_mistake: self.has_mistake || entry.reading == Reading::Wrong,
            ..*self
        }
    }

    /// Offers every way in which `heard` could follow, short of a jump, to the beam.
    #[inline]
    pub fn extend(&self, stops: &[Stop], heard: &Heard, beam: &mut impl Gathering) {
        self.stay(&stops[self.stop], heard, beam);
        let cost = self.left_owing();
        self.advance(
            stops,
            heard,
            Walk { stop: self.stop + 1, cost, gap: 0.0, passed: self.owed, steps: 0, has_skipped: false },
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
        let scale = higher(SPREAD_SCALE, self.looseness_at(stop));
        lower(SPREAD_WEIGHT * surprise(seconds / scale), SPREAD_CAP)
            * if stop.loose { LOOSE_GAP } else { 1.0 }
    }

    fn since_onset(&self, heard: &Heard) -> Option<f32> {
        self.onset.map(|onset| (heard.time - onset).0 as f32)
    }

    /// Offers this guess at a further cost, with the note as an extra one unless `change` says otherwise.
    /// It is out of line, or its copying would be prepared for the many guesses that offer nothing.
    #[inline(never)]
    fn offer_changed(&self, cost: f32, beam: &mut impl Gathering, change: impl FnOnce(&mut Self)) {
        let mut next = Self { cost: self.cost + cost, reading: Reading::Aside, has_mistake: true, ..*self };
        change(&mut next);
        beam.offer(next);
    }

    #[inline]
    fn stay(&self, stop: &Stop, heard: &Heard, beam: &mut impl Gathering) {
        let since = || self.since_onset(heard).unwrap_or(0.0);
        let spread = || self.spread(since(), stop);
        if self.owed.meets(heard.key) {
            let settles = stop.demanded.meets(heard.key);
            // If a wrong note had stood for this one, that was an extra note after all.
            let regret = if settles && self.due == 0 { EXTRA - WRONG_NEAR } else { 0.0 };
            self.offer_changed(spread() + regret, beam, |next| {
                (next.reading, next.owed) = (Reading::Right, self.owed.without(heard.key));
                (next.due, next.has_mistake) = (self.due.saturating_sub(settles.into()), self.has_mistake);
                next.looseness += (lower(since(), LOOSENESS_CAP) - self.looseness) / LOOSENESS_MEMORY;
            });
        } else if self.overdue.meets(heard.key) && LATE + spread() < heard.extra + MISS {
            self.offer_changed(LATE + spread() - MISS, beam, |next| {
                next.overdue = self.overdue.without(heard.key)
            });
        } else if stop.ornaments.meets(heard.key) {
            self.offer_changed(ORNAMENT, beam, |next| next.has_mistake = self.has_mistake);
        } else if stop.keys.meets(heard.key) {
            // A chord that is struck again and again is a tremolo that the reference did not spell out.
            let cost = if self.restruck { RESTRIKE_MORE } else { RESTRIKE };
            self.offer_changed(cost.min(heard.extra), beam, |next| next.restruck = true);
        } else {
            if self.rank() + heard.extra < beam.fault_limit()
                && beam.wants(self, self.cost + heard.extra, self.stop, self.due)
            {
                self.offer_changed(heard.extra, beam, |_| {});
            }
            let may_be_wrong =
                self.due > 0 && self.rank() + WRONG_NEAR < beam.fault_limit() && stop.slips.meets(heard.key);
            if may_be_wrong && beam.wants(self, self.cost + WRONG_NEAR, self.stop, self.due - 1) {
                self.offer_changed(WRONG_NEAR + spread(), beam, |next| {
                    (next.reading, next.due) = (Reading::Wrong, self.due - 1)
                });
            }
        }
    }

    #[inline(always)]
    fn advance<G: Gathering>(&self, stops: &[Stop], heard: &Heard, mut walk: Walk, beam: &mut G) {
        let (mut may_be_wrong, rank) = (!walk.has_skipped, self.rank());
        let is_affordable =
            |cost: f32, beam: &G| rank + cost < if cost > 0.0 { beam.fault_limit() } else { beam.limit() };
        while is_affordable(walk.cost, beam) && walk.steps < 2 * REACH {
            let stop = &stops[walk.stop];
            if stop.is_border {
                break;
            }
            if let Some(bypass) = stop.bypass {
                self.bypass(stops, heard, (walk, bypass), beam);
                if walk.has_skipped && self.wait(stops, heard).is_some_and(|wait| wait.excess >= CLEAR_STOP) {
                    walk.cost += SHORT_OF_REPEAT;
                }
            }
            walk.gap += stop.gap;
            if may_be_wrong || stop.keys.meets(heard.key) {
                // Timing can only add to the cost.
                let entry = Entry::of(stop, self.keys_of(stop), heard);
                let least = || self.cost_of_entering(stop, walk.cost, entry);
                if is_affordable(walk.cost + entry.fault, beam)
                    && beam.wants(self, least(), walk.stop, entry.due)
                {
                    self.arrive(stops, heard, (walk, entry), beam);
                }
                may_be_wrong &= stop.due == 0 && walk.steps < 2;
            }
            walk = Walk {
                stop: walk.stop + 1,
                cost: walk.cost + stop.toll,
                has_skipped: walk.has_skipped || stop.due > 0,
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

    /// Goes on from the stop that follows the repeat which begins at the walk's.
    #[cold]
    fn bypass(&self, stops: &[Stop], heard: &Heard, (walk, to): (Walk, usize), beam: &mut impl Gathering) {
        let gap = walk.gap + stops[walk.stop].gap - stops[to].gap;
        let (cost, steps) = (walk.cost + BYPASS, walk.steps + REACH / 2);
        self.advance(stops, heard, Walk { stop: to, cost, gap, steps, ..walk }, beam);
    }

    #[inline(never)]
    fn arrive(&self, stops: &[Stop], heard: &Heard, (walk, entry): (Walk, Entry), beam: &mut impl Gathering) {
        let (from, stop) = (&stops[self.stop], &stops[walk.stop]);
        let arrived = |cost: f32| {
            let next = self.entered((walk.stop, stop), heard, cost, entry);
            Self { has_mistake: next.has_mistake || self.due > 0 || walk.has_skipped, ..next }
        };
        let Some(elapsed) = self.since_onset(heard) else {
            return beam.offer(arrived(walk.cost));
        };
        let (drag, is_loose) = (self.drag(from, elapsed, walk.gap), stop.loose || from.loose);
        let mut timing = self.timing(drag, is_loose);
        // Few sit out a long rest when practising alone, and then only the note before it has its time.
        let is_rest_cut = stop.ends_long_rest && !walk.has_skipped && drag < -PACE_STEP;
        if is_rest_cut {
            timing =
                timing.min(REST_CUT + self.timing(self.drag(from, elapsed, from.length).min(0.0), is_loose));
        }
        let cost = walk.cost + timing;
        if !beam.wants(self, self.cost_of_entering(stop, cost, entry), walk.stop, entry.due) {
            return;
        }
        let mut next = arrived(cost);
        next.overdue =
            if is_loose { walk.passed | self.overdue & stops[self.stop - 1].keys } else { walk.passed };
        if !is_loose && !is_rest_cut {
            next.evidence = lower(self.evidence + 1.0, PACE_MEMORY);
            next.unsteadiness += (lower(drag.abs(), LOOSENESS_CAP) - self.unsteadiness) / LOOSENESS_MEMORY;
            let most = PACE_STEP * PACE_MEMORY / next.evidence;
            let step = lower(higher(drag, -most), most) / next.evidence;
            next.pace = (self.pace * (1.0 + step + step * step / 2.0)).clamp(1e-3, 1e3);
        }
        beam.offer(next);
    }

    /// This guess, at a further cost, no longer playing the piece.
    pub fn lost(&self, cost: f32) -> Self {
        Self { cost: self.cost + cost, reading: Reading::Lost, has_mistake: true, ..*self }
    }

    /// This guess, which is still waiting, at a further cost and with every note so far taken as `other` has it.
    pub fn after(&self, other: &Self, cost: f32) -> Self {
        Self { cost: self.cost + cost, trail: other.trail, jump: Some(Jump::Restart), ..*self }
    }
}
