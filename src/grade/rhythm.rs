//! How well the written proportions are kept, at the player's own tempo.
//!
//! Every measure here is a ratio, so the speed of a take changes none of them.

use std::ops::AddAssign;

use super::intervals::{Interval, Onset, intervals};
use super::scene::{Scene, seconds};
use super::{TimingFault, TimingKind};
use crate::Op;
use crate::Quarters;
use crate::stats::{rounded, weighted_median};

/// Gaps on either side from which the pace at a gap is taken: about two bars, so that it follows
/// a gradual change but not a stumble.
const PACE_WINDOW: usize = 8;

/// A gap within this fraction of its length is right, and one that is off by `HOPELESS` is all
/// wrong. Both are logarithms, so that too long and too short count alike.
const TOLERANCE: f64 = 0.1;
const HOPELESS: f64 = 0.5;

/// Beats added to both lengths before they are compared, as short notes jitter more in proportion.
const JITTER: f64 = 0.1;

/// A note is named as early or late if its gap is off by this fraction and this many beats.
const CLEAR_FAULT: (f64, f64) = (0.25, 0.2);

/// A gap that is too long by this factor and by a whole beat is a hesitation.
const HESITATION: f64 = 1.75;

/// In the last so many bars, each gap may be slower than the one before by this factor.
const CLOSING: (f64, f64) = (2.0, 1.5);

/// Fewer gaps than this say nothing about rhythm or tempo.
const MIN_GAPS: usize = 4;

/// The shortest felt beat, in seconds at the written tempo. Quicker quarters are felt in twos.
const SHORTEST_BEAT: f64 = 0.4;

/// The time from one played chord to the next.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub from: Onset,
    pub to: Onset,
    /// Played seconds to a written second that the gap should have had.
    pace: f64,
    /// The score leaves its length to the player.
    free: bool,
}

/// Gaps, added up.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    judged: usize,
    loss: f64,
    pub faults: usize,
    quarters: f64,
    written: f64,
    /// Without hesitations.
    pub played: f64,
    /// What hesitations added.
    pub paused: f64,
}

pub(super) struct Rhythm {
    /// In the order of the piece.
    pub gaps: Vec<Gap>,
}

impl Gap {
    fn written(&self) -> f64 {
        (self.to.written - self.from.written).0
    }

    fn played(&self) -> f64 {
        (self.to.played - self.from.played).0
    }

    fn own_pace(&self) -> f64 {
        self.played() / self.written()
    }

    fn quarters(&self) -> f64 {
        (self.to.position - self.from.position).0
    }

    /// Seconds too long, or too short if negative.
    pub fn excess(&self) -> f64 {
        self.played() - self.written() * self.pace
    }

    /// The felt beat, in played seconds.
    fn beat(&self) -> f64 {
        let quarter = self.written() / self.quarters();
        self.pace * quarter * if quarter < SHORTEST_BEAT { 2.0 } else { 1.0 }
    }

    fn error(&self) -> f64 {
        let jitter = JITTER * self.beat();
        ((self.played() + jitter) / (self.written() * self.pace + jitter)).ln().abs()
    }

    pub fn is_hesitation(&self) -> bool {
        !self.free && self.own_pace() > HESITATION * self.pace && self.excess() > 1.1 * self.beat()
    }

    fn is_fault(&self) -> bool {
        let beats = self.excess().abs() / self.beat();
        // A whole beat dropped from a long note is a small fraction of it, and still a fault.
        let is_clear =
            self.error() > CLEAR_FAULT.0 && beats > CLEAR_FAULT.1 || self.error() > TOLERANCE && beats > 0.9;
        !self.free && is_clear && !self.is_hesitation()
    }

    pub fn tally(&self) -> Tally {
        let is_held = self.is_hesitation() || self.free && self.own_pace() > HESITATION * self.pace;
        Tally {
            judged: usize::from(!self.free),
            loss: if self.free {
                0.0
            } else {
                ((self.error() - TOLERANCE) / (HOPELESS - TOLERANCE)).clamp(0.0, 1.0)
            },
            faults: usize::from(self.is_fault()),
            quarters: self.quarters(),
            written: self.written(),
            played: self.played() - if is_held { self.excess() } else { 0.0 },
            paused: if self.is_hesitation() { self.excess() } else { 0.0 },
        }
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.judged += other.judged;
        self.loss += other.loss;
        self.faults += other.faults;
        self.quarters += other.quarters;
        self.written += other.written;
        self.played += other.played;
        self.paused += other.paused;
    }
}

impl Tally {
    pub fn rhythm(&self) -> Option<f64> {
        (self.judged > 0).then(|| 1.0 - self.loss / self.judged as f64)
    }

    pub fn tempo(&self) -> Option<f64> {
        (self.played > 0.0).then(|| rounded(60.0 * self.quarters / self.played, 1))
    }

    pub fn written_tempo(&self) -> Option<f64> {
        (self.written > 0.0).then(|| rounded(60.0 * self.quarters / self.written, 1))
    }
}

impl Rhythm {
    pub fn measure(scene: &Scene) -> Self {
        let mut gaps: Vec<Gap> = intervals(scene)
            .into_iter()
            .map(|Interval { from, to, free }| Gap { from, to, free, pace: 1.0 })
            .collect();
        if gaps.len() < MIN_GAPS
            || scene.alignment.steps.iter().filter(|step| step.op == Op::Match).count() <= MIN_GAPS
        {
            gaps.clear();
        }
        let paces: Vec<(f64, f64)> = gaps
            .iter()
            .map(|gap| (gap.own_pace(), if gap.free { 0.01 } else { 1.0 } * gap.quarters().min(1.0)))
            .collect();
        let closing = closing_start(scene);
        let (mut window, mut last_pace) = (Vec::new(), 0.0f64);
        for (index, gap) in gaps.iter_mut().enumerate() {
            window.clear();
            window.extend_from_slice(
                &paces[index.saturating_sub(PACE_WINDOW)..paces.len().min(index + PACE_WINDOW + 1)],
            );
            gap.pace = weighted_median(&mut window).unwrap_or(1.0).max(1e-9);
            if gap.from.position >= closing
                && gap.own_pace() > gap.pace
                && gap.own_pace() < CLOSING.1 * last_pace.max(gap.pace)
            {
                gap.pace = gap.own_pace();
            }
            last_pace = gap.pace;
        }
        Self { gaps }
    }

    pub fn total(&self) -> Tally {
        let mut total = Tally::default();
        self.gaps.iter().for_each(|gap| total += gap.tally());
        total
    }

    pub fn faults(&self, scene: &Scene) -> Vec<TimingFault> {
        let faults = self.gaps.iter().filter(|gap| gap.is_fault()).map(|gap| {
            let (place, off) = (scene.place(gap.to.visit, gap.to.position), gap.excess().abs());
            let quarters = off / (gap.written() * gap.pace) * gap.quarters();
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

fn closing_start(scene: &Scene) -> Quarters {
    let last = scene.timeline.notes.iter().rfind(|note| note.assigned);
    last.map_or(Quarters(0.0), |note| {
        note.position - Quarters(CLOSING.0 * scene.bar(note.visit).metre.bar().0)
    })
}
