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
use super::scene::{Scene, seconds};
use super::struck::Struck;
use crate::base::stats::rounded;
use crate::rules::Op;
use hands::Lag;

/// Fewer gaps than this say nothing about rhythm or tempo.
const MIN_GAPS: usize = 4;

#[derive(Default)]
pub(super) struct Rhythm {
    /// In the order of the piece.
    pub gaps: Vec<Gap>,
    pub habits: Vec<Habit>,
    total: Tally,
}

impl Rhythm {
    pub fn measure(scene: &Scene, struck: &[Struck]) -> Self {
        // A reference that was played in has no exact proportions to name a habit by.
        let has_habits = scene.alignment.recognised && !scene.reference.looks_played;
        let (lag, late_hand) = has_habits.then(|| Lag::find(scene, struck)).flatten().unzip();
        let mut gaps = intervals::gaps(scene, struck, lag);
        let mut matches = scene.alignment.steps.iter().filter(|step| step.op == Op::Match);
        if gaps.len() < MIN_GAPS || matches.nth(MIN_GAPS).is_none() {
            return Self::default();
        }
        swing::apply(scene, &mut gaps);
        let mut habits = if has_habits { habits::find(scene, &mut gaps) } else { Vec::new() };
        habits.extend(late_hand);
        pace::settle(scene, &mut gaps);
        let mut total = Tally::default();
        gaps.iter().for_each(|gap| total += gap.tally());
        Self { gaps, habits, total }
    }

    pub fn total(&self) -> Tally {
        self.total
    }

    pub fn faults(&self, scene: &Scene) -> Vec<TimingFault> {
        let faults = self.gaps.iter().filter(|gap| gap.is_fault()).map(|gap| {
            let (place, off) = (scene.place(gap.to.visit, gap.to.position), gap.excess().abs());
            let quarters = off / gap.expected() * gap.quarters();
            TimingFault {
                kind: if gap.excess() < 0.0 { TimingKind::Early } else { TimingKind::Late },
                time: seconds(gap.to.played),
                bar: place.bar,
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
