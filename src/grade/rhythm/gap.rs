//! The time from one played chord to the next, and what it costs.

use std::ops::AddAssign;

use crate::base::stats::rounded;
use crate::music::{Quarters, Seconds};

/// A gap within this fraction of its length is right, and one that is off by `HOPELESS` is all
/// wrong. Both are logarithms, so that too long and too short count alike.
const TOLERANCE: f64 = 0.1;
const HOPELESS: f64 = 0.5;

/// Beats added to both lengths before they are compared, as short notes jitter more in proportion.
const JITTER: f64 = 0.1;

/// A note is named as early or late if its gap is off by this fraction and this many beats.
const FAULT_ERROR: f64 = 0.25;
const FAULT_BEATS: f64 = 0.2;

/// A gap that is too long by this factor and by a whole beat is a hesitation.
const HESITATION: f64 = 1.75;

/// A fault that is made all the time is no jitter, and is heard for as long as it lasts: the
/// share of the allowance that it keeps, and the most quarters that it counts for.
const HABIT_JITTER_SHARE: f64 = 0.5;
const HABIT_MAX_QUARTERS: f64 = 2.0;

/// Hands that are apart cost from this many beats, and at most so much at so many.
const LAG_FREE_BEATS: f64 = 0.04;
const LAG_MAX_LOSS: f64 = 0.6;
const LAG_MAX_BEATS: f64 = 0.25;

/// The shortest felt beat, in seconds at the written tempo. Quicker quarters are felt in twos.
const SHORTEST_BEAT: f64 = 0.4;

/// A chord that was played, with both of its times.
#[derive(Clone, Copy)]
pub(in crate::grade) struct Onset {
    pub visit: usize,
    pub attempt: Option<usize>,
    pub position: Quarters,
    /// From the start of a full bar.
    pub(super) offset: Quarters,
    pub written: Seconds,
    /// When it began, if it is marked to be rolled, and otherwise the middle of its notes.
    pub played: Seconds,
    /// The seconds that the roll took.
    pub(super) roll: f64,
}

#[derive(Clone, Copy)]
pub(in crate::grade) struct Gap {
    pub from: Onset,
    pub to: Onset,
    /// The written seconds that it is due, with any swing.
    pub(super) due: f64,
    /// Played seconds to a written second that the gap should have had.
    pub(super) pace: f64,
    /// The factor by which a habit makes it longer.
    pub(super) bent: f64,
    /// The seconds by which a hand that is always late misses its end.
    pub(super) lag: f64,
    /// The score leaves its length to the player.
    pub(super) free: bool,
    /// It ends in silence.
    pub(super) is_rest: bool,
    /// It leads to the short note of a dotted rhythm, or to the late one of a swung pair.
    pub(super) ends_dot: bool,
    pub(super) ends_swung: bool,
    /// How far it is off, as a logarithm, once its pace is known.
    error: f64,
}

impl Gap {
    pub(super) fn new(from: Onset, to: Onset, free: bool) -> Self {
        let (to, due) =
            (Onset { played: Seconds(to.played.0.max(from.played.0)), ..to }, (to.written - from.written).0);
        let [is_rest, ends_dot, ends_swung] = [false; 3];
        Self {
            from,
            to,
            due,
            pace: 1.0,
            bent: 1.0,
            lag: 0.0,
            free,
            is_rest,
            ends_dot,
            ends_swung,
            error: 0.0,
        }
    }

    pub fn leads_to(&self, next: &Self) -> bool {
        self.to.position == next.from.position && self.to.attempt == next.from.attempt
    }

    pub fn played(&self) -> f64 {
        (self.to.played - self.from.played).0
    }

    /// The seconds that it should have taken.
    pub fn expected(&self) -> f64 {
        self.due * self.pace
    }

    pub(super) fn own_pace(&self) -> f64 {
        self.played() / self.due
    }

    pub fn quarters(&self) -> f64 {
        (self.to.position - self.from.position).0
    }

    /// Seconds too long, or too short if negative. A roll may begin or end on its beat, or take time of its own.
    pub fn excess(&self) -> f64 {
        let excess = self.played() - self.expected();
        excess - excess.clamp(-self.to.roll, self.from.roll)
    }

    /// The felt beat, in played seconds.
    fn beat(&self) -> f64 {
        let quarter = (self.to.written - self.from.written).0 / self.quarters();
        self.pace * quarter * if quarter < SHORTEST_BEAT { 2.0 } else { 1.0 }
    }

    fn is_habitual(&self) -> bool {
        self.bent != 1.0
    }

    pub(super) fn set_pace(&mut self, pace: f64) {
        self.pace = pace;
        let due = self.expected()
            + JITTER * self.beat() * if self.is_habitual() { HABIT_JITTER_SHARE } else { 1.0 };
        self.error = (1.0 + self.excess() / due).ln().abs();
    }

    fn is_held(&self) -> bool {
        self.excess() > (HESITATION - 1.0) * self.expected()
    }

    pub fn is_hesitation(&self) -> bool {
        !self.free && self.is_held() && self.excess() > 1.1 * self.beat()
    }

    /// Whether it is worth naming by itself.
    pub(super) fn is_fault(&self) -> bool {
        if self.free || self.error <= TOLERANCE || self.is_habitual() {
            return false;
        }
        let beats = self.excess().abs() / self.beat();
        // A whole beat dropped from a long note is a small fraction of it, and still a fault.
        (self.error > FAULT_ERROR && beats > FAULT_BEATS || beats > 0.9) && !self.is_hesitation()
    }

    fn loss(&self) -> f64 {
        let own = ((self.error - TOLERANCE) / (HOPELESS - TOLERANCE)).clamp(0.0, 1.0);
        if self.lag == 0.0 {
            return own;
        }
        let way = (self.lag / self.beat() - LAG_FREE_BEATS) / (LAG_MAX_BEATS - LAG_FREE_BEATS);
        own.max(LAG_MAX_LOSS * way.min(1.0))
    }

    pub fn tally(&self) -> Tally {
        let is_hesitation = self.is_hesitation();
        let weight = match (self.free, self.is_habitual()) {
            (true, _) => 0.0,
            (false, true) => self.quarters().clamp(1.0, HABIT_MAX_QUARTERS),
            (false, false) => 1.0,
        };
        Tally {
            judged: weight,
            loss: weight * self.loss(),
            faults: usize::from(self.is_fault()),
            quarters: self.quarters(),
            written: (self.to.written - self.from.written).0,
            played: self.played()
                - if is_hesitation || self.free && self.is_held() { self.excess() } else { 0.0 },
            paused: if is_hesitation { self.excess() } else { 0.0 },
        }
    }
}

/// Gaps, added up.
#[derive(Clone, Copy, Default)]
pub(in crate::grade) struct Tally {
    judged: f64,
    loss: f64,
    pub faults: usize,
    quarters: f64,
    written: f64,
    /// Without hesitations.
    pub played: f64,
    /// What hesitations added.
    pub paused: f64,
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
        (self.judged > 0.0).then(|| 1.0 - self.loss / self.judged)
    }

    pub fn tempo(&self) -> Option<f64> {
        (self.played > 0.0).then(|| rounded(60.0 * self.quarters / self.played, 1))
    }

    /// Played seconds to a written one.
    pub(super) fn pace(&self) -> Option<f64> {
        (self.played > 0.0 && self.written > 0.0).then(|| self.played / self.written)
    }

    pub fn written_tempo(&self) -> Option<f64> {
        (self.written > 0.0).then(|| rounded(60.0 * self.quarters / self.written, 1))
    }
}
