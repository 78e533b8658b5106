//! Cutting the sound into notes with the piece as a guide: a beam search over the slices.
//!
//! It says which stretch of sound stands for which written note, and not whether that was right.

use std::ops::Range;

use foldhash::HashMap;

use super::costs::Costs;
use super::route::{Entry, Route, Target};
use super::slices::{Evidence, Slice};
use super::track::{FRAME_SECONDS, Frame};
use crate::listen::knob;

/// A guess this far behind the best is dropped, and so are those past this many.
const BEAM: f32 = 26.0;
const MAX_GUESSES: usize = 120;

/// The most written notes that are missed in a row, short of a jump.
pub(super) const MAX_MISSED: usize = 3;

/// Going where the follower went, within so many seconds of when it did.
const JUMP: f32 = 10.0;
const ENTRY_REACH: f32 = 1.5;

/// Going back after a pause to one of the last few notes, or to one of the last bars.
const GOING_BACK: f32 = 13.0;
const NOTES_BACK: usize = 6;
const BARS_BACK: usize = 32;

/// Leaving the piece or coming back to it, after a pause and without one.
const TURNING_ASIDE: [f32; 2] = [3.0, 12.0];

/// Not starting at the beginning, and not stopping at the end.
const INCOMPLETE: f32 = 5.0;

/// A note of a written ornament.
const ORNAMENT: f32 = 0.5;

/// What a stretch of sound is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    /// The target with this index, played rightly or not.
    Written(usize),
    Extra,
    /// Talk, tuning up, or other music.
    Aside,
}

#[derive(Debug, Clone)]
pub(super) struct Segment {
    pub slices: Range<usize>,
    pub part: Part,
    /// The target that comes next.
    pub next: usize,
    /// Semitones from the written pitch to the player's.
    pub key: f32,
}

pub(super) struct Reading {
    pub segments: Vec<Segment>,
    pub cost: f64,
}

/// A key in which the take may begin, and what it costs to believe that.
#[derive(Debug, Clone, Copy)]
pub(super) struct Opening {
    pub key: f32,
    pub cost: f32,
}

/// One way to explain the sound so far.
#[derive(Clone, Copy)]
struct Guess {
    part: Part,
    /// The slice at which the current segment began.
    first: usize,
    next: usize,
    /// Of everything before the current segment's sound.
    cost: f32,
    /// The support so far for the notes of a double stop, whichever of them is heard.
    chord_support: f32,
    /// The frames of sound that the current segment needs.
    needed: f32,
    key: f32,
    /// Played seconds for a written one, as a logarithm, and the gaps that it is the mean of.
    pace: f32,
    gaps: f32,
    /// When the last written note was played, and when it was written.
    last: Option<(f32, f32)>,
    has_begun: bool,
    /// Index into the trail of the segment before, and then of this one.
    trail: Option<u32>,
}

/// A segment that some guess has begun.
struct Footprint {
    before: Option<u32>,
    first: u32,
    next: u32,
    part: Part,
    key: f32,
}

pub(super) struct Search<'a> {
    pub frames: &'a [Frame],
    pub slices: &'a [Slice],
    pub costs: &'a Costs,
    pub route: &'a Route,
    pub entries: &'a [Entry],
}

/// The sound from some slice up to now, with its best pitch and that pitch's support.
struct Running {
    evidence: Evidence,
    best: (f32, f32),
}

impl Search<'_> {
    /// `pace` is the likely played seconds for a written one.
    pub fn run(&self, openings: &[Opening], pace: f32) -> Reading {
        let before = |opening: &Opening| Guess {
            part: Part::Aside,
            first: 0,
            next: 0,
            cost: opening.cost,
            chord_support: 0.0,
            needed: 0.0,
            key: opening.key,
            pace: pace.ln(),
            gaps: 1.0,
            last: None,
            has_begun: false,
            trail: None,
        };
        let (mut guesses, mut closed): (Vec<Guess>, Vec<Guess>) =
            (Vec::new(), openings.iter().map(before).collect());
        let (mut running, mut trail, mut total) = (HashMap::<usize, Running>::default(), Vec::new(), 0.0);
        for (number, slice) in self.slices.iter().enumerate() {
            guesses.extend(self.begin_all(&closed, number));
            let evidence = Evidence::of(self.frames, slice.frames.clone(), self.costs);
            running.retain(|&first, _| guesses.iter().any(|guess| guess.first == first));
            running.insert(number, Running { evidence: Evidence::NONE, best: (0.0, 0.0) });
            for running in running.values_mut() {
                running.evidence.add(&evidence);
                running.best = running.evidence.best();
            }
            let mut ranked: Vec<(Guess, Guess)> = (guesses.drain(..))
                .map(|guess| self.hear(guess, &evidence))
                .map(|guess| (self.close(&guess, &running[&guess.first]), guess))
                .collect();
            ranked.sort_by(|a, b| a.0.cost.total_cmp(&b.0.cost));
            let least = ranked[0].0.cost;
            total += f64::from(least);
            closed.clear();
            for (mut ended, mut guess) in
                ranked.into_iter().take(MAX_GUESSES).filter(|pair| pair.0.cost < least + BEAM)
            {
                if guess.first == number {
                    let Guess { part, key, next, .. } = guess;
                    trail.push(Footprint {
                        before: guess.trail,
                        first: number as u32,
                        next: next as u32,
                        part,
                        key,
                    });
                    guess.trail = Some(trail.len() as u32 - 1);
                }
                guess.cost -= least;
                ended.cost +=
                    self.costs.of_thinness(running[&guess.first].evidence.mass, guess.needed) - least;
                closed.push(Guess { trail: guess.trail, ..ended });
                guesses.push(guess);
            }
        }
        let last = closed.iter().map(|guess| (guess.cost + self.cost_of_stopping(guess), guess.trail));
        let (cost, last) = last.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
        Reading { segments: segments(&trail, last, self.slices.len()), cost: total + f64::from(cost) }
    }

    /// The target whose keys sound together in a segment, if more than one does.
    fn chord(&self, part: Part) -> Option<&Target> {
        let Part::Written(target) = part else { return None };
        Some(&self.route.targets[target]).filter(|target| (target.keys | target.held).len() > 1)
    }

    fn hear(&self, mut guess: Guess, slice: &Evidence) -> Guess {
        if let Some(Target { keys, held, .. }) = self.chord(guess.part) {
            let support =
                |key: crate::music::Pitch| slice.most_around(f32::from(key.number()) + guess.key, 0.35);
            let [new, old] = [keys, held].map(|keys| keys.iter().map(support).fold(0.0, f32::max));
            let all: f32 = (*keys | *held).iter().map(support).sum();
            guess.chord_support +=
                new.max(knob("heldw", 0.9) * old).max(knob("allw", 0.7) * all).min(slice.mass);
        }
        guess
    }

    /// The guess with the cost of its current segment, were that to end now.
    fn close(&self, guess: &Guess, Running { evidence, best }: &Running) -> Guess {
        let (mut ended, free) = (*guess, evidence.mass - best.1);
        let targets = &self.route.targets;
        ended.cost += match guess.part {
            Part::Aside => free,
            Part::Extra => {
                let near = &targets[guess.next.saturating_sub(1)..targets.len().min(guess.next + 1)];
                let keys = near.iter().flat_map(|target| target.ornament.iter());
                let is_ornament =
                    keys.into_iter().any(|key| (f32::from(key.number()) + guess.key - best.0).abs() < 0.7);
                free + if is_ornament { ORNAMENT } else { self.costs.extra }
            }
            part if self.chord(part).is_some() => {
                (evidence.mass - guess.chord_support).min(free + self.costs.wrong)
            }
            Part::Written(target) => {
                let written =
                    targets[target].keys.iter().next().map_or(0.0, |key| f32::from(key.number())) + guess.key;
                let spread = self.costs.intonation;
                let as_right = evidence.around(written, 3.0 * spread).map(|(pitch, support)| {
                    (evidence.mass - support + ((pitch - written) / spread).powi(2) / 2.0, pitch - written)
                });
                // Most wrong notes are near the right one, or an octave from it.
                let off = (best.0 - written).abs();
                let far = if (off - 12.0).abs() < 1.0 {
                    1.0
                } else {
                    (knob("far", 0.3) * (off - 2.0)).clamp(0.0, 3.0)
                };
                let as_wrong = (
                    free + self.costs.wrong
                        + far
                        + self.costs.of_thinness(best.1, knob("thinw", 2.0) * self.costs.least_mass) / 2.0,
                    0.0,
                );
                let (cost, error) = as_right.fold(as_wrong, |a, b| if b.0 < a.0 { b } else { a });
                ended.key += self.costs.drift * error;
                cost
            }
        };
        ended
    }

    /// The best way to begin each possible segment at a slice.
    fn begin_all(&self, closed: &[Guess], number: usize) -> Vec<Guess> {
        let slice = &self.slices[number];
        let (mut begun, mut places) = (Vec::<Guess>::new(), HashMap::default());
        let mut offer = |guess: Guess| {
            let guess = Guess {
                first: number,
                chord_support: 0.0,
                cost: guess.cost + self.costs.of_start(slice),
                ..guess
            };
            let place = *places
                .entry((guess.part, guess.next, guess.has_begun, (2.0 * guess.key).round() as i32))
                .or_insert(begun.len());
            match begun.get_mut(place) {
                Some(rival) if rival.cost > guess.cost => *rival = guess,
                Some(_) => {}
                None => begun.push(guess),
            }
        };
        let best =
            closed.iter().filter(|guess| guess.has_begun).map(|guess| guess.cost).fold(f32::MAX, f32::min);
        for guess in closed {
            let guess = Guess {
                cost: guess.cost - self.costs.gap * slice.gap,
                needed: self.costs.least_mass,
                ..*guess
            };
            let turning = if number == 0 { 0.0 } else { TURNING_ASIDE[usize::from(!slice.after_pause)] };
            let [leaving, returning] =
                if guess.part == Part::Aside { [0.0, turning] } else { [turning, 0.0] };
            offer(Guess {
                part: Part::Aside,
                last: None,
                cost: guess.cost + leaving + self.costs.aside,
                ..guess
            });
            let within = Guess { cost: guess.cost + returning, has_begun: true, ..guess };
            offer(Guess { part: Part::Extra, ..within });
            self.go_on(&within, guess.next, 0, slice, &mut offer);
            if !guess.has_begun || guess.cost <= best - self.costs.gap * slice.gap {
                for (target, cost) in self.jumps(&guess, slice) {
                    self.go_on(
                        &Guess { cost: within.cost + cost, last: None, ..within },
                        target,
                        0,
                        slice,
                        &mut offer,
                    );
                }
            }
        }
        begun
    }

    /// Offers the target at `index`, and those that are reached by missing it or leaving out a repeat.
    fn go_on(
        &self,
        guess: &Guess,
        index: usize,
        missed: usize,
        slice: &Slice,
        offer: &mut impl FnMut(Guess),
    ) {
        let Some(target) = self.route.targets.get(index) else { return };
        let mut played = Guess {
            part: Part::Written(index),
            next: index + 1,
            last: Some((slice.time(), target.time)),
            ..*guess
        };
        // A long note is not made good by a scrap from between two others, though it may be staccato.
        let frames = target.length * guess.pace.exp() / FRAME_SECONDS;
        played.needed = (knob("needshare", 0.4) * frames)
            .clamp(self.costs.least_mass, self.costs.least_mass + knob("needcap", 8.0));
        // It only settles ties between passages that are alike.
        played.cost += if target.is_assigned { 0.0 } else { 0.1 };
        if let Some((then, written)) = guess.last {
            const FLOOR: f32 = 0.03;
            let error = ((slice.time() - then + FLOOR)
                / (guess.pace.exp() * (target.time - written).max(0.0) + FLOOR))
                .ln();
            let looseness =
                knob("tscale", 0.22) * (1.0 + 1.5 / guess.gaps) * if target.is_loose { 4.0 } else { 1.0 };
            let surprise = (error / looseness).powi(2).ln_1p();
            played.cost +=
                self.costs.timing * surprise.min(if error > 0.0 { knob("late", 3.0) } else { 5.0 });
            if !target.is_loose {
                played.gaps = (guess.gaps + 1.0).min(knob("mem", 6.0));
                played.pace += error.clamp(-0.5, 0.5) / played.gaps;
            }
        }
        offer(played);
        if missed < MAX_MISSED {
            let cost = if target.is_optional || !target.is_assigned { 1.0 } else { self.costs.missed };
            self.go_on(&Guess { cost: guess.cost + cost, ..*guess }, index + 1, missed + 1, slice, offer);
            for &after in &target.bypasses {
                let left_out = self.route.targets.get(after).map_or(0.0, |after| after.time - target.time);
                let last = guess.last.map(|(then, written)| (then, written + left_out));
                self.go_on(&Guess { last, ..*guess }, after, missed + 1, slice, offer);
            }
        }
    }

    /// The targets that a player may jump to at a slice, with their costs.
    fn jumps(&self, guess: &Guess, slice: &Slice) -> Vec<(usize, f32)> {
        let targets = &self.route.targets;
        let nearby =
            &self.entries[self.entries.partition_point(|entry| entry.time < slice.time() - ENTRY_REACH)..];
        let nearby = nearby.iter().take_while(|entry| entry.time < slice.time() + ENTRY_REACH);
        let cost = if guess.has_begun { JUMP } else { INCOMPLETE };
        let mut jumps: Vec<(usize, f32)> = nearby
            .flat_map(|entry| entry.target.saturating_sub(2)..=entry.target + 1)
            .map(|target| (target, cost))
            .collect();
        let first_assigned = || targets.iter().position(|target| target.is_assigned).unwrap_or(0);
        if !guess.has_begun {
            jumps.push((first_assigned(), 0.0));
        } else if slice.after_pause {
            let recent = guess.next.saturating_sub(NOTES_BACK);
            let bars = (0..recent).rev().filter(|&target| targets[target].starts_bar).take(BARS_BACK);
            jumps.extend(
                (recent..guess.next.saturating_sub(1)).chain(bars).map(|target| (target, GOING_BACK)),
            );
            jumps.push((first_assigned(), JUMP));
        }
        jumps
    }

    fn cost_of_stopping(&self, guess: &Guess) -> f32 {
        let next = self.route.targets.get(guess.next);
        if next.is_some_and(|next| next.is_assigned && next.bypasses.is_empty()) { INCOMPLETE } else { 0.0 }
    }
}

fn segments(trail: &[Footprint], mut last: Option<u32>, mut end: usize) -> Vec<Segment> {
    let mut segments = Vec::new();
    while let Some(&Footprint { before, first, next, part, key }) = last.map(|last| &trail[last as usize]) {
        segments.push(Segment { slices: first as usize..end, part, next: next as usize, key });
        (last, end) = (before, first as usize);
    }
    segments.reverse();
    segments
}
