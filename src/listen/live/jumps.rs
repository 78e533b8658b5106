//! Beginning, and picking up somewhere else: where a player may come in, and in which key.

use std::ops::{Range, RangeInclusive};

use super::hypothesis::{Doing, Hypothesis, Scene};
use super::route::{Entry, Route, SEMITONE};
use super::timing::Estimate;
use super::transitions::enter;
use crate::listen::salience::{SHIFTS, ramp, step_of};
use crate::rules::Transpose;

/// The stops behind and ahead that are tried in each row at every onset.
const BEHIND: usize = 400;
const AHEAD: usize = 100;

/// So many more are tried each time, in turn, so that the work is bounded in a piece of any length.
const SWEEP: usize = 400;

/// No place is tried unless the player is away or waiting with this chance, and begins a note with these odds.
const WORTH_A_SEARCH: f32 = 0.002;
const WORTH_A_SEARCH_NOW: f32 = 0.002;

/// Rates a second: of beginning where nobody asked, which halves so many chords on; and of starting again.
const LATE_START: f32 = 0.0005;
const LATE_START_REACH: f32 = 200.0;
const RESTART: f32 = 0.02;

/// The rate of picking up at a stop is this, over its distance in chords and ten more, up to the most.
const JUMP: f32 = 0.04;
const FARTHEST: f32 = 100.0;

/// Against going back: the odds of going forwards within what has been played, and beyond it.
const REVISIT: f32 = 0.3;
const FORWARDS: f32 = 0.06;

/// Going further forwards than so many chords is paid for over so many notes, which keeps it in the beam.
const SHORT_SKIP: usize = 8;
const PROBATION: f32 = 12.0;

/// Over this doubt, the old place says less and less of the new one.
const ADRIFT: Range<f32> = 0.15..0.5;

/// The share of the way to certainty that doubt goes at a jump, as its distance goes through the range.
const DOUBT_JUMP: f32 = 0.28;
const FAR: Range<f32> = 2.0..12.0;

/// The odds of coming back in another key, and the semitones over which a key's odds fall by e.
const NEW_KEY: f32 = 0.005;
const KEY_REACH: f32 = 8.0;

#[derive(Clone)]
pub(super) struct Jumps {
    /// The shift in semitones, if it was given.
    shift: Option<i32>,
    /// Where the player is expected to begin.
    pub starts: Vec<Entry>,
    /// The latest chord that has been played.
    pub furthest: usize,
    /// The stop at which the next sweep begins.
    swept: usize,
}

fn in_key(origin: &Hypothesis, mean: f32, scene: &Scene) -> Hypothesis {
    Hypothesis { key: Estimate { mean, variance: scene.latitude.scatter.powi(2) + 1.0 }, ..*origin }
}

impl Jumps {
    pub fn new(route: &Route, transpose: Transpose) -> Self {
        let shift = if let Transpose::By(shift) = transpose { Some(shift.into()) } else { None };
        Self { shift, starts: route.starts.clone(), furthest: 0, swept: 0 }
    }

    /// In steps above the written pitch.
    pub fn likeliest_key(&self) -> f32 {
        self.shift.unwrap_or(0) as f32 * SEMITONE
    }

    fn shifts(&self) -> RangeInclusive<i32> {
        self.shift.map_or(SHIFTS, |shift| shift..=shift)
    }

    fn key_odds(&self, key: f32, scene: &Scene) -> f32 {
        let (semitones, shifts) = (key / SEMITONE, self.shifts());
        let fading = |reach: f32| scene.latitude.other_key * (-semitones.abs() / reach).exp();
        if (key - self.likeliest_key()).abs() < 0.65 * SEMITONE {
            1.0
        } else if !(*shifts.start() as f32 - 0.5..*shifts.end() as f32 + 0.5).contains(&semitones) {
            0.0
        } else if (semitones + 0.6).rem_euclid(12.0) < 1.2 {
            3.0 * fading(2.0 * KEY_REACH)
        } else {
            fading(KEY_REACH)
        }
    }

    /// Offers what may begin at this onset, for all the readings that are waiting and all that are away.
    pub fn offer(&mut self, hypotheses: &[Hypothesis], scene: &Scene, offered: &mut Vec<Hypothesis>) {
        for doing in [Doing::Waiting, Doing::Away] {
            let all = || hypotheses.iter().filter(|hypothesis| hypothesis.doing == doing);
            let Some(&heaviest) = all().max_by(|a, b| a.weight.total_cmp(&b.weight)) else { continue };
            let origin = Hypothesis { weight: all().map(|hypothesis| hypothesis.weight).sum(), ..heaviest };
            let is_likely = origin.weight > WORTH_A_SEARCH
                && origin.weight * scene.evidence.any_onset > WORTH_A_SEARCH_NOW;
            if is_likely && scene.evidence.moment.voiced > 0.0 {
                let new_key = if doing == Doing::Waiting { 1.0 } else { NEW_KEY + origin.doubt.powi(2) };
                self.offer_starts(&origin, new_key, scene, offered);
                self.offer_anywhere(&origin, new_key, scene, offered);
                self.offer_new_keys(&origin, scene, offered);
            }
        }
    }

    fn offer_starts(&self, origin: &Hypothesis, new_key: f32, scene: &Scene, offered: &mut Vec<Hypothesis>) {
        let (starts, rate, origin) = match origin.doing {
            Doing::Waiting => (&self.starts, 1.0, *origin),
            _ => (&scene.route.starts, RESTART, Hypothesis { doubt: origin.doubted(DOUBT_JUMP), ..*origin }),
        };
        starts.iter().for_each(|start| enter(&origin, start.stop, rate * start.odds, scene, offered));
        let shifts = self.shifts();
        for key in (2 * shifts.start() - 1..=2 * shifts.end() + 1).map(|half| half as f32 * SEMITONE / 2.0) {
            let (origin, rate) =
                (in_key(&origin, key, scene), rate * new_key * self.key_odds(key, scene) / 2.0);
            starts.iter().for_each(|start| enter(&origin, start.stop, rate * start.odds, scene, offered));
        }
    }

    /// Each stop is tried in the key so far, and where that is in doubt, in the one that makes its top note the heard one.
    fn offer_anywhere(
        &mut self,
        origin: &Hypothesis,
        new_key: f32,
        scene: &Scene,
        offered: &mut Vec<Hypothesis>,
    ) {
        let (route, count) = (scene.route, scene.route.stops.len());
        let (here, heard) = (route.stops[origin.stop].chord, step_of(scene.evidence.moment.pitch));
        let near: Vec<Range<usize>> = route.around(here, BEHIND, AHEAD).collect();
        let far = (self.swept..count.min(self.swept + SWEEP))
            .filter(|stop| !near.iter().any(|near| near.contains(stop)));
        for to in near.iter().cloned().flatten().chain(far) {
            let stop = &route.stops[to];
            let (origin, rate) = self.leap(origin, here, stop.chord);
            enter(&origin, to, rate * stop.appeal, scene, offered);
            let key = heard - f32::from(route.struck(stop)[0]);
            if new_key > 10.0 * NEW_KEY && (key - origin.key.mean).abs() > 0.6 * SEMITONE {
                let rate = rate * stop.appeal * new_key * self.key_odds(key, scene);
                enter(&in_key(&origin, key, scene), to, rate, scene, offered);
            }
        }
        self.swept = if self.swept + SWEEP < count { self.swept + SWEEP } else { 0 };
    }

    /// The reading as it is after going from one chord to another, and the rate of that.
    fn leap(&self, origin: &Hypothesis, from: usize, to: usize) -> (Hypothesis, f32) {
        let distance = to.abs_diff(from) as f32;
        if origin.doing == Doing::Waiting {
            return (*origin, LATE_START / (1.0 + distance / LATE_START_REACH));
        }
        let (adrift, furthest) = (ramp(origin.doubt, ADRIFT), self.furthest.max(from));
        let direction = match to {
            _ if to <= from => 1.0,
            _ if to <= furthest + 1 => REVISIT,
            _ => FORWARDS + adrift,
        };
        let probation = if to > furthest + SHORT_SKIP { (PROBATION * (1.0 - adrift)) as u8 } else { 0 };
        let doubt = origin.doubted(DOUBT_JUMP * ramp(distance, FAR));
        (Hypothesis { doubt, probation, ..*origin }, JUMP * direction / (10.0 + distance.min(FARTHEST)))
    }

    /// A singer may go on from the same place in another octave, or a little off.
    fn offer_new_keys(&self, origin: &Hypothesis, scene: &Scene, offered: &mut Vec<Hypothesis>) {
        let Some(next) = scene.route.stops[origin.stop].next.filter(|_| origin.doing == Doing::Away) else {
            return;
        };
        for key in [-12.0, -2.0, -1.0, 1.0, 2.0, 12.0].map(|by| origin.key.mean + by * SEMITONE) {
            enter(&in_key(origin, key, scene), next, NEW_KEY * self.key_odds(key, scene), scene, offered);
        }
    }
}
