//! The key that a take is in: which ones are worth trying, and where it lay in the end.

use super::costs::Costs;
use super::hypothesis::Opening;
use super::route::Route;
use super::tone::Tone;
use crate::base::stats::median;
use crate::listen::salience::SHIFTS;

/// The keys that are tried for the whole take, and as many for its first tones.
const CANDIDATES: usize = 3;
const FIRST_TONES: usize = 12;

/// The notes on either side from which a singer's key of the moment is taken.
const NEIGHBOURS: usize = 6;

/// The semitones by which it may be from the key of the whole take, and how many more for each note.
/// Beyond that a singer has not drifted, but lost the tune.
const LEEWAY: f32 = 1.0;
const LEEWAY_PER_NOTE: f32 = 0.012;

/// From so many notes on a singer's key is known. With fewer it is in doubt by so many standard errors.
const NOTES_FOR_A_KEY: f32 = 30.0;
const STANDARD_ERRORS: f32 = 1.5;

/// The keys in which the take's pitches are most like the piece's, and the one that the follower found.
pub(super) fn openings(
    tones: &[Tone],
    route: &Route,
    costs: &Costs,
    tuning: f32,
    followed: i32,
) -> Vec<Opening> {
    let steps = if costs.is_voice { 4 } else { 1 };
    let keys =
        || (SHIFTS.start() * steps..=SHIFTS.end() * steps).map(|step| step as f32 / steps as f32 + tuning);
    let likeliest = |tones: &[Tone], targets: usize| {
        let mut shares = [0.0; 128];
        let written = route.targets.iter().filter(|target| target.is_assigned).take(targets);
        let written: Vec<_> = written.flat_map(|target| target.keys.iter()).collect();
        written.iter().for_each(|key| shares[usize::from(key.number())] += 1.0 / written.len() as f32);
        let fit = |key: f32| {
            let chance = |tone: &Tone| {
                let (near, pitch) = ((tone.pitch - key).round(), tone.pitch - key);
                shares.get(near as usize).unwrap_or(&0.0)
                    / (1.0 + ((pitch - near) / costs.intonation).powi(2))
            };
            tones
                .iter()
                .step_by(tones.len().div_ceil(200).max(1))
                .map(|tone| (0.01 + chance(tone)).ln())
                .sum::<f32>()
        };
        let mut ranked: Vec<(f32, f32)> = keys().map(|key| (fit(key), key)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut best: Vec<f32> = Vec::new();
        for (_, key) in ranked {
            if best.len() < CANDIDATES && best.iter().all(|other| (other - key).abs() > 0.7) {
                best.push(key);
            }
        }
        best
    };
    let (all, first) =
        (likeliest(tones, usize::MAX), likeliest(&tones[..tones.len().min(FIRST_TONES)], FIRST_TONES));
    let keys = [tuning, followed as f32 + tuning].into_iter().chain(all).chain(first);
    let cost = |key: f32| match (key - tuning).round() as i32 {
        0 => 0.0,
        _ if costs.is_voice => 1.0,
        shift if shift % 12 == 0 => 5.0,
        // More than two wrong notes, which cannot show another key.
        _ => 11.0,
    };
    keys.map(|key| Opening { key, cost: cost(key) }).collect()
}

/// Where the written notes lay in the take.
pub(super) struct Key {
    /// Whole semitones above the written pitch.
    pub semitones: i32,
    /// And the rest: the take's own tuning.
    pub tuning: f32,
    /// The semitones by which a singer may have meant another key than so few notes show.
    pub doubt: f32,
    /// For each segment of a singer's, the same from the notes before it, around it and after it.
    local: Vec<[f32; 3]>,
}

fn middle(offsets: impl Iterator<Item = f32>) -> Option<f32> {
    median(&mut offsets.map(f64::from).collect::<Vec<_>>()).map(|middle| middle as f32)
}

impl Key {
    /// `offsets` has, for each segment, the semitones from its written note to its sound, if it has
    /// one; `followed` has the key that the search was in.
    pub fn find(offsets: &[Option<f32>], followed: &[f32], costs: &Costs, fixed: Option<i32>) -> Self {
        let is_near = |at: &usize| {
            offsets[*at].is_some_and(|offset| (offset - followed[*at]).abs() < 3.0 * costs.intonation)
        };
        let near: Vec<usize> = (0..offsets.len()).filter(is_near).collect();
        let of = |near: &[usize]| middle(near.iter().filter_map(|&at| offsets[at]));
        let whole = of(&near).or(followed.first().copied()).unwrap_or(0.0);
        let semitones = fixed.unwrap_or(whole.round() as i32);
        let whole = whole.clamp(semitones as f32 - 0.5, semitones as f32 + 0.5);
        let leeway = LEEWAY + LEEWAY_PER_NOTE * offsets.len() as f32;
        let local = (0..offsets.len()).filter(|_| costs.is_voice).map(|at| {
            let (start, end) =
                (near.partition_point(|&other| other < at), near.partition_point(|&other| other <= at));
            let (before, after) = (
                &near[start.saturating_sub(NEIGHBOURS)..start],
                &near[end..near.len().min(end + NEIGHBOURS)],
            );
            let around = of(&[before, after].concat()).unwrap_or(whole);
            // One side speaks for itself where the singer has plainly been in a key of its own there.
            let is_settled = |side: &[usize], key: f32| {
                let agreeing =
                    side.iter().filter(|&&at| offsets[at].is_some_and(|offset| (offset - key).abs() < 0.3));
                2 * agreeing.count() > NEIGHBOURS
            };
            let side = |side: &[usize]| of(side).filter(|&key| is_settled(side, key)).unwrap_or(around);
            [side(before), around, side(after)]
                .map(|key| key.clamp(whole - leeway, whole + leeway) - semitones as f32)
        });
        let error = |notes: f32| costs.intonation / notes.max(1.0).sqrt();
        let doubt = STANDARD_ERRORS * (error(near.len() as f32) - error(NOTES_FOR_A_KEY)).max(0.0);
        let doubt = if costs.is_voice { doubt } else { 0.0 };
        Self { semitones, tuning: whole - semitones as f32, doubt, local: local.collect() }
    }

    /// Where a note in tune would lie at a segment, in semitones from its key at A = 440 Hz.
    pub fn at(&self, segment: usize) -> f32 {
        self.local.get(segment).map_or(self.tuning, |local| local[1])
    }

    /// How far a sound at `offset` from its key is from being in tune, by the kindest reading: with
    /// the whole take, or with the notes next to it.
    pub fn distance(&self, segment: usize, offset: f32) -> f32 {
        let local = self.local.get(segment).into_iter().flatten();
        local.chain([&self.tuning]).map(|key| (offset - key).abs()).fold(f32::MAX, f32::min)
    }
}
