//! What a player may do next, wherever a note might begin, and what each choice costs.

use foldhash::{HashMap, HashMapExt};

use super::costs::Costs;
use super::hypothesis::{Hypothesis, SegmentKind};
use super::route::{Landing, Route, Target};
use super::slices::Slice;
use super::track::FRAME_SECONDS;

/// A hypothesis this far behind the best is dropped.
pub(super) const BEAM: f32 = 26.0;

/// The most written notes that are missed in a row, short of a jump.
pub(super) const MAX_MISSED: usize = 3;

/// Going where the follower went, within so many seconds of when it did.
const JUMP: f32 = 10.0;
const LANDING_REACH: f32 = 1.5;

/// Going back after a pause to one of the last few notes, or to one of the last bars.
const GOING_BACK: f32 = 13.0;
const NOTES_BACK: usize = 6;
const BARS_BACK: usize = 32;

/// What going back after a stop costs more as the notes gone back over grow by a factor of e.
const AFTER_STOP_DISTANCE: f32 = 0.5;

/// A stop is a pause that leaves the last note so many seconds longer than it should be.
const STOP_SECONDS: f32 = 0.7;

/// A hypothesis this far behind the best may still go back after one.
const STOP_REACH: f32 = 6.0;

/// Leaving the piece or coming back to it, after a pause and without one.
const TURNING_ASIDE: [f32; 2] = [3.0, 12.0];

/// Not starting at the beginning, and not stopping at the end.
const INCOMPLETE: f32 = 5.0;

/// Starting at the top when later bars were set, and never reaching them.
const FROM_THE_TOP: f32 = 3.0;
const OFF_TASK: f32 = 8.0;

/// Going on past the last bar that was set. Each further note costs only enough to settle a tie.
const RUN_ON: f32 = 2.0;
const ASTRAY: f32 = 0.1;

/// Leaving out a grace note, or one that was not assigned.
const OPTIONAL: f32 = 1.0;

/// The usual error in the gap between two notes, as a logarithm, once the pace is known.
const GAP_SCALE: f32 = 0.22;
/// The most surprise at a long gap, which may be a pause, and at a short one.
const LATE_CAP: f32 = 3.0;
const EARLY_CAP: f32 = 5.0;
/// The gaps that the pace is averaged over.
const PACE_MEMORY: f32 = 6.0;

/// A long note needs sound for this share of its length, so that a scrap from between two others
/// will not do. Since it may be staccato, that is at most so many frames more than a short one.
const SOUNDING_SHARE: f32 = 0.4;
const MOST_MORE_NEEDED: f32 = 8.0;

#[derive(Clone, Copy)]
pub(super) struct Moves<'a> {
    pub costs: &'a Costs,
    pub route: &'a Route,
    /// By time.
    pub landings: &'a [Landing],
}

impl Moves<'_> {
    /// The best way to begin each possible segment at slice `number`, from hypotheses that end before it.
    pub fn begin(&self, ended: &[Hypothesis], number: usize, slice: &Slice) -> Vec<Hypothesis> {
        let (mut begun, mut places) = (Vec::<Hypothesis>::new(), HashMap::with_capacity(4 * ended.len()));
        let mut offer = |hypothesis: Hypothesis| {
            let state = (
                hypothesis.kind,
                hypothesis.next,
                hypothesis.has_begun,
                (2.0 * hypothesis.key).round() as i32,
            );
            let place = *places.entry(state).or_insert(begun.len());
            match begun.get_mut(place) {
                Some(rival) if rival.cost > hypothesis.cost => *rival = hypothesis,
                Some(_) => {}
                None => begun.push(hypothesis),
            }
        };
        let best = ended
            .iter()
            .filter(|hypothesis| hypothesis.has_begun)
            .map(|hypothesis| hypothesis.cost)
            .fold(f32::MAX, f32::min);
        let turning = if number == 0 { 0.0 } else { TURNING_ASIDE[usize::from(!slice.after_pause)] };
        for hypothesis in ended {
            let has_stopped = self.has_stopped(hypothesis, slice);
            let may_jump =
                !hypothesis.has_begun || hypothesis.cost <= best + if has_stopped { STOP_REACH } else { 0.0 };
            let [leaving, returning] =
                if hypothesis.kind == SegmentKind::Aside { [0.0, turning] } else { [turning, 0.0] };
            let hypothesis = Hypothesis {
                first: number,
                chord_support: 0.0,
                needed: self.costs.least_mass,
                ..*hypothesis
            };
            let hypothesis = hypothesis.dearer(self.costs.of_start(slice));
            offer(Hypothesis {
                kind: SegmentKind::Aside,
                last: None,
                ..hypothesis.dearer(leaving + self.costs.aside)
            });
            let within = Hypothesis { has_begun: true, ..hypothesis.dearer(returning) };
            let is_too_early = !hypothesis.has_begun && self.route.first_assigned > 0;
            let onward = within.dearer(if is_too_early { FROM_THE_TOP } else { 0.0 });
            offer(Hypothesis { kind: SegmentKind::Extra, ..onward });
            self.go_on(onward, hypothesis.next, 0, slice, &mut offer);
            for (target, cost) in
                if may_jump { self.jumps(&hypothesis, slice, has_stopped) } else { Vec::new() }
            {
                self.go_on(Hypothesis { last: None, ..within.dearer(cost) }, target, 0, slice, &mut offer);
            }
        }
        begun
    }

    /// Offers the target at `index`, and those that are reached by missing it or leaving out a repeat.
    fn go_on(
        &self,
        hypothesis: Hypothesis,
        index: usize,
        missed: usize,
        slice: &Slice,
        offer: &mut impl FnMut(Hypothesis),
    ) {
        let Some(target) = self.route.targets.get(index) else { return };
        offer(Hypothesis {
            kind: SegmentKind::Written(index),
            next: index + 1,
            is_on_task: hypothesis.is_on_task || target.is_assigned,
            ..self.play(hypothesis.dearer(self.off_task_cost(index)), target, slice.time())
        });
        if missed < MAX_MISSED && hypothesis.cost < BEAM {
            let cost = if target.is_optional || !target.is_assigned { OPTIONAL } else { self.costs.missed };
            self.go_on(hypothesis.dearer(cost), index + 1, missed + 1, slice, offer);
            for &after in &target.bypasses {
                let left_out = self.route.targets.get(after).map_or(0.0, |after| after.time - target.time);
                let last = hypothesis.last.map(|(then, written)| (then, written + left_out));
                self.go_on(Hypothesis { last, ..hypothesis }, after, missed + 1, slice, offer);
            }
        }
    }

    /// The cost of playing a target, which is none if it was set.
    fn off_task_cost(&self, index: usize) -> f32 {
        let is_assigned = |index: usize| self.route.targets[index].is_assigned;
        match (is_assigned(index), index.checked_sub(1).is_some_and(is_assigned)) {
            (true, _) => 0.0,
            (false, true) => RUN_ON,
            (false, false) => ASTRAY,
        }
    }

    fn has_stopped(&self, hypothesis: &Hypothesis, slice: &Slice) -> bool {
        let last = hypothesis.last.zip(self.route.targets[..hypothesis.next].last());
        // Until a gap has been heard, the stops themselves may have made the pace seem slow.
        let pace = if hypothesis.gaps > 1.0 { hypothesis.pace.exp() } else { hypothesis.pace.exp().min(1.0) };
        slice.after_pause
            && last.is_some_and(|((then, _), last)| slice.time() - then > pace * last.length + STOP_SECONDS)
    }

    /// The hypothesis once it has begun a target at a time.
    fn play(&self, mut hypothesis: Hypothesis, target: &Target, time: f32) -> Hypothesis {
        /// Seconds added to both sides when a gap is compared with its due length, for fast runs.
        const FLOOR: f32 = 0.03;
        let (pace, least) = (hypothesis.pace.exp(), self.costs.least_mass);
        hypothesis.needed =
            (SOUNDING_SHARE * target.length * pace / FRAME_SECONDS).clamp(least, least + MOST_MORE_NEEDED);
        if let Some((then, written)) = hypothesis.last.replace((time, target.time)) {
            let error = ((time - then + FLOOR) / (pace * (target.time - written).max(0.0) + FLOOR)).ln();
            let scale = GAP_SCALE * (1.0 + 1.5 / hypothesis.gaps) * if target.is_loose { 4.0 } else { 1.0 };
            let cap = if error > 0.0 { LATE_CAP } else { EARLY_CAP };
            hypothesis.cost += self.costs.timing * (1.0 + (error / scale).powi(2)).ln().min(cap);
            if !target.is_loose {
                hypothesis.gaps = (hypothesis.gaps + 1.0).min(PACE_MEMORY);
                hypothesis.pace += error.clamp(-0.5, 0.5) / hypothesis.gaps;
            }
        }
        hypothesis
    }

    /// The targets that a player may jump to at a slice, with their costs.
    fn jumps(&self, hypothesis: &Hypothesis, slice: &Slice, has_stopped: bool) -> Vec<(usize, f32)> {
        let Route { targets, first_assigned } = self.route;
        let nearby = &self.landings
            [self.landings.partition_point(|landing| landing.time < slice.time() - LANDING_REACH)..];
        let nearby = nearby.iter().take_while(|landing| landing.time < slice.time() + LANDING_REACH);
        let cost = if hypothesis.has_begun { JUMP } else { INCOMPLETE };
        let mut jumps: Vec<(usize, f32)> = nearby
            .flat_map(|landing| landing.target.saturating_sub(2)..=landing.target + 1)
            .map(|target| (target, cost))
            .collect();
        if !hypothesis.has_begun {
            jumps.push((*first_assigned, 0.0));
        } else if slice.after_pause {
            let recent = hypothesis.next.saturating_sub(NOTES_BACK);
            let bars = (0..recent).rev().filter(|&target| targets[target].starts_bar).take(BARS_BACK);
            let after_stop = |target: usize| {
                self.costs.after_stop
                    + AFTER_STOP_DISTANCE * (hypothesis.next.abs_diff(target).max(1) as f32).ln()
            };
            let price = |target, otherwise: f32| {
                (target, if has_stopped { after_stop(target).min(otherwise) } else { otherwise })
            };
            let last_notes = recent..hypothesis.next.saturating_sub(usize::from(!has_stopped));
            jumps.extend(last_notes.chain(bars).map(|target| price(target, GOING_BACK)));
            jumps.push(price(*first_assigned, JUMP));
        }
        jumps
    }

    pub fn cost_of_stopping(&self, hypothesis: &Hypothesis) -> f32 {
        let next = self.route.targets.get(hypothesis.next);
        let is_short = next.is_some_and(|next| next.is_assigned && next.bypasses.is_empty());
        match (hypothesis.is_on_task, is_short) {
            (false, _) => OFF_TASK,
            (true, true) => INCOMPLETE,
            (true, false) => 0.0,
        }
    }
}
