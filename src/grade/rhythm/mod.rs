//! How well the written proportions are kept, at the player's own tempo.
//!
//! Habits are found first, from neighbouring gaps alone. The pace is then taken as if the player
//! did not have them, so that a fault that is made all the time cannot pass for the tempo.

mod figures;
mod gap;
mod habits;
mod hands;
mod intervals;
mod pace;
mod swing;
mod wording;

pub(super) use gap::{Gap, Tally};

use super::report::{Habit, TimingFault, TimingKind};
use super::rests::LongRest;
use super::scene::{Scene, seconds};
use super::struck::Struck;
use crate::base::stats::rounded;
use crate::music::Quarters;
use crate::rules::Op;
use hands::Lag;

/// Fewer gaps than this say nothing about rhythm or tempo.
const MIN_GAPS: usize = 4;

/// A rest is counted at the pace of so many gaps beside it.
const COUNTING_GAPS: usize = 24;

#[derive(Default)]
pub(super) struct Rhythm {
    /// In the order of the piece.
    pub gaps: Vec<Gap>,
    pub habits: Vec<Habit>,
    total: Tally,
    /// The gaps of a take that has too few to judge its rhythm by. They still show its speed.
    few: Vec<Gap>,
}

impl Rhythm {
    pub fn measure(scene: &Scene, struck: &[Struck], rests: &[LongRest]) -> Self {
        // A reference that was played in has no exact proportions to name a habit by.
        let has_habits = scene.alignment.recognised && !scene.reference.looks_played;
        let (lag, late_hand) = has_habits.then(|| Lag::find(scene, struck)).flatten().unzip();
        let mut gaps = intervals::gaps(scene, struck, rests, lag);
        let mut matches = scene.alignment.steps.iter().filter(|step| step.op == Op::Match);
        if gaps.len() < MIN_GAPS || matches.nth(MIN_GAPS).is_none() {
            pace::settle(scene, &mut gaps);
            return Self { few: gaps, ..Self::default() };
        }
        swing::apply(scene, &mut gaps);
        let mut habits = if has_habits { habits::find(scene, &mut gaps) } else { Vec::new() };
        habits.extend(late_hand);
        pace::settle(scene, &mut gaps);
        let total = sum(&gaps);
        Self { gaps, habits, total, few: Vec::new() }
    }

    pub fn total(&self) -> Tally {
        self.total
    }

    /// All that could be timed, however little.
    pub fn timed(&self) -> Tally {
        if self.gaps.is_empty() { sum(&self.few) } else { self.total }
    }

    /// Played seconds to a written one: leading up to a position, and on both sides of it.
    pub fn paces_at(&self, position: Quarters) -> Vec<f64> {
        let gaps = if self.gaps.is_empty() { &self.few } else { &self.gaps };
        let after = gaps.partition_point(|gap| gap.from.position < position);
        let near = &gaps[after.saturating_sub(COUNTING_GAPS)..gaps.len().min(after + COUNTING_GAPS)];
        let pace = |gaps: &[Gap]| sum(gaps.iter().filter(|gap| !gap.free && !gap.is_fault())).pace();
        [&near[..after.min(COUNTING_GAPS)], near].into_iter().filter_map(pace).collect()
    }

    pub fn faults(&self, scene: &Scene) -> Vec<TimingFault> {
        let faults = self.gaps.iter().filter(|gap| gap.is_fault()).map(|gap| {
            let (place, off) = (scene.place(gap.to.visit, gap.to.position), gap.excess().abs());
            let quarters = off / gap.expected() * gap.quarters();
            TimingFault {
                kind: if gap.excess() < 0.0 { TimingKind::Early } else { TimingKind::Late },
                time: seconds(gap.to.played),
                bar: place.bar,
                movement: place.movement,
                pass: place.pass,
                beat: place.beat,
                position: seconds(gap.to.written),
                seconds: rounded(off, 3),
                beats: rounded(quarters / scene.bar(gap.to.visit).metre.beat().0, 2),
            }
        });
        faults.collect()
    }
}

fn sum<'a>(gaps: impl IntoIterator<Item = &'a Gap>) -> Tally {
    let mut total = Tally::default();
    gaps.into_iter().for_each(|gap| total += gap.tally());
    total
}
