//! One reading of the sound so far, and what each frame does to it.

use super::evidence::{Evidence, nearest};
use super::latitude::Latitude;
use super::moments::FRAME_SECONDS;
use super::onsets::CLICK_FRAMES;
use super::route::{Route, Stop};
use super::timing::Estimate;

/// The share of its weight that a reading loses in each silent frame where a note should sound.
const SILENCE: f32 = 0.03;

/// What a chord that still rings is worth in each frame to a player who is away, against one who is playing.
const RINGING: f32 = 0.97;

/// A settled frame is so much of a note's proof, and so much proof confirms a reading.
const PROOF: f32 = 0.4;
const CONFIRMED: f32 = 0.2;

/// The share of the way to certainty that doubt goes at a wrong note, and in a frame of other music. A
/// right note takes the last share of it away.
const DOUBT_WRONG: f32 = 0.09;
const DOUBT_ASIDE: f32 = 0.016;
const DOUBT_RIGHT: f32 = 0.15;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Doing {
    /// The stop's chord is the latest that was played.
    Playing,
    /// The player has broken off there, and whatever is heard is not the piece.
    Away,
    /// Nothing has been played yet, and the stop is where the player is expected.
    Waiting,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Hypothesis {
    /// Its share of the probability.
    pub weight: f32,
    pub stop: usize,
    pub doing: Doing,
    /// Steps above the written pitch.
    pub key: Estimate,
    /// The logarithm of the played seconds to a written one.
    pub pace: Estimate,
    /// From 0 to 1: how much of what was heard of late was not the piece's next notes.
    pub doubt: f32,
    /// The notes that it has heard to be right, in all.
    pub proof: f32,
    /// A note has borne it out since the player began or came back. Talk, noise and clicks seldom do.
    pub is_confirmed: bool,
    /// After a skip forwards, the notes at which it still has to pay for that.
    pub probation: u8,
    pub chord: Progress,
}

/// How the latest chord has gone.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Progress {
    pub frames: u32,
    /// The chance that it was played as written.
    pub right: f32,
    /// The chance that it lasts as long as it has, which the weight includes.
    pub survival: f32,
    /// Its part of the proof, up to 1.
    proof: f32,
    /// The steps by which its frames were sharp, summed by their weights, and the sum of those.
    sharpness: f32,
    measured: f32,
}

/// What one frame is judged by.
pub(super) struct Scene<'a> {
    pub route: &'a Route,
    pub latitude: &'a Latitude,
    pub evidence: &'a Evidence<'a>,
    /// Seconds since the last onset, however weak.
    pub interval: f32,
    /// Some note began a moment ago, so what sounds is no hum and no old chord.
    pub is_fresh: bool,
    /// A lighter reading would be pruned.
    pub least: f32,
}

impl Progress {
    pub fn begun(right: f32) -> Self {
        Self { right, survival: 1.0, ..Self::default() }
    }

    pub fn seconds(&self) -> f32 {
        self.frames as f32 * FRAME_SECONDS
    }
}

impl Hypothesis {
    pub fn waiting(stop: usize, key: Estimate, pace: Estimate) -> Self {
        let (doing, chord) = (Doing::Waiting, Progress::default());
        Self {
            weight: 1.0,
            stop,
            doing,
            key,
            pace,
            doubt: 0.0,
            proof: 0.0,
            is_confirmed: false,
            probation: 0,
            chord,
        }
    }

    /// The doubt, once it has gone this share of the way to certainty.
    pub fn doubted(&self, share: f32) -> f32 {
        self.doubt + share * (1.0 - self.doubt)
    }

    /// Its chord has only just begun, and not with the right pitches.
    pub fn may_be_click(&self) -> bool {
        self.doing == Doing::Playing && self.chord.frames <= CLICK_FRAMES && self.chord.right < 0.8
    }

    /// From 0 to 1: how surely it is silent where a note should sound.
    pub fn missing(&self, stop: &Stop, evidence: &Evidence) -> f32 {
        let silent = 1.0 - evidence.moment.voiced;
        let may_rest = silent > 0.0 && stop.length < 0.8 * stop.gap;
        if may_rest && self.chord.seconds() < 1.3 * stop.gap * self.pace.mean.exp() { 0.0 } else { silent }
    }

    /// Weighs it by what sounds in one more frame.
    pub fn hear(&mut self, scene: &Scene) {
        let (evidence, stop) = (scene.evidence, &scene.route.stops[self.stop]);
        let as_written =
            if self.doing == Doing::Waiting { 0.0 } else { evidence.sounding(stop, self.key.mean) };
        let (voiced, settled) = (evidence.moment.voiced, evidence.moment.settled * evidence.music);
        if self.doing != Doing::Playing {
            let ringing = as_written * (1.0 - voiced * (1.0 - RINGING));
            self.weight *= evidence.aside.max(ringing);
            if scene.is_fresh && ringing <= evidence.aside {
                self.doubt = self.doubted(DOUBT_ASIDE * settled);
            }
            return;
        }
        let chord = &mut self.chord;
        let likelihood = chord.right * as_written + (1.0 - chord.right) * evidence.wrong;
        let right = chord.right * as_written / likelihood;
        // A wrong note may yet be put right, and a right one wander off.
        chord.right = right + 0.002 * (0.5 - right);
        chord.frames = chord.frames.saturating_add(1);
        let (measured, proof) =
            (voiced * evidence.music * right, (PROOF * settled * right).min(1.0 - chord.proof));
        chord.sharpness += measured * evidence.sharpness(stop, self.key.mean);
        chord.measured += measured;
        chord.proof += proof;
        self.proof += proof;
        self.is_confirmed |= chord.proof > CONFIRMED && chord.frames > CLICK_FRAMES;
        self.weight *= likelihood * (1.0 - SILENCE * self.missing(stop, evidence));
    }

    /// The same reading, with what its chord has shown of the key and of the player.
    pub fn concluded(&self, latitude: &Latitude) -> Self {
        let Progress { right, sharpness, measured, .. } = self.chord;
        // A few frames are not yet the note's middle.
        let noise = latitude.scatter.powi(2) * (1.0 + 5.0 / (measured + 0.01));
        let key =
            self.key.updated(sharpness / (measured + 1e-3), noise, right).loosened(latitude.drift.powi(2));
        let doubt = self.doubted(DOUBT_WRONG * (1.0 - right)) - DOUBT_RIGHT * right * self.doubt;
        Self { key, doubt: doubt.max(1e-6), ..*self }
    }

    /// Readings with the same one are merged: at one stop, within 60 cents, and within a fifth of one age.
    pub fn class(&self) -> u64 {
        // The exponent and two bits of a float are a logarithm in quarters of an octave.
        let age = (self.chord.frames as f32 + 1.0).to_bits() >> 21 & 0xff;
        let key = (nearest(self.key.mean / 3.0) + 512) as u64;
        (self.stop as u64) << 24 | (key & 0xfff) << 12 | (self.doing as u64) << 8 | u64::from(age)
    }
}
