//! The strongest pitch over the last third of a second: whether it glides as talk does, or is held.

use std::ops::Range;

use crate::listen::salience::{Strongest, ramp};

const FRAMES: usize = 16;

/// The semitones in a frame over which a pitch glides. A larger step is a change of note.
const GLIDING: Range<f32> = 0.05..0.15;
const STEP: f32 = 1.5;

/// The clarity over which a glide is less and less a singer's.
const SPOKEN: Range<f32> = 24.0..12.0;

/// The likeness to talk that silence leads to, since either may come next.
const UNDECIDED: f32 = 0.3;

/// A tuner's pitch is the median of so many frames, which are at least so clear.
const TUNER_FRAMES: usize = 5;
const TUNER_CLARITY: f32 = 4.0;

#[derive(Clone)]
pub(super) struct Contour {
    /// The latest first. Only the first `voiced` are of one sound, and the first `clear` of a clear one.
    pitches: [f32; FRAMES],
    voiced: usize,
    clear: usize,
    talk: f32,
}

fn span(pitches: &[f32]) -> f32 {
    pitches.iter().copied().fold(f32::MIN, f32::max) - pitches.iter().copied().fold(f32::MAX, f32::min)
}

impl Contour {
    pub fn new() -> Self {
        Self { pitches: [0.0; FRAMES], voiced: 0, clear: 0, talk: UNDECIDED }
    }

    pub fn add(&mut self, Strongest { pitch, clarity, .. }: Strongest, voiced: f32) {
        let step = (pitch - self.pitches[0]).abs();
        let glides =
            if self.voiced > 0 && step < STEP { ramp(step, GLIDING) * ramp(clarity, SPOKEN) } else { 0.0 };
        self.pitches.rotate_right(1);
        self.pitches[0] = pitch;
        self.voiced = if voiced > 0.3 { FRAMES.min(self.voiced + 1) } else { 0 };
        let glides = if self.is_sweeping() { 1.0 } else { glides };
        self.clear = if clarity > TUNER_CLARITY { self.voiced.min(self.clear + 1) } else { 0 };
        self.talk += 0.07 * voiced * (glides - self.talk) + 0.02 * (1.0 - voiced) * (UNDECIDED - self.talk);
        if self.is_held() {
            self.talk = (0.85 * self.talk).max(1e-3);
        }
    }

    /// The pitch has gone one way for 80 ms, and further than a vibrato does, however clear it is.
    pub fn is_sweeping(&self) -> bool {
        let (latest, way) = (&self.pitches[..5], self.pitches[0] - self.pitches[4]);
        let goes_on =
            |[later, earlier]: &[f32; 2]| (GLIDING.end..STEP).contains(&((later - earlier) * way.signum()));
        self.voiced >= latest.len() && way.abs() > 1.0 && latest.array_windows().all(goes_on)
    }

    /// The pitch is moving, smoothly, to where it has already been in this note.
    pub fn is_wavering(&self) -> bool {
        let smooth = self.pitches[..self.voiced]
            .array_windows()
            .take_while(|[later, earlier]| (later - earlier).abs() < 0.8);
        let (now, note) = (self.pitches[0], &self.pitches[..=smooth.count()]);
        let Some(before @ [last, _, _, _, ..]) = note.get(3..) else { return false };
        (now - last).abs() > 0.2 && span(note) < 2.8 && before.iter().any(|pitch| (pitch - now).abs() < 0.3)
    }

    /// The pitch has kept still for 0.2 s, or has gone twice round one centre in a vibrato.
    fn is_held(&self) -> bool {
        let (later, earlier) = self.pitches.split_at(FRAMES / 2);
        let drift = (later.iter().sum::<f32>() - earlier.iter().sum::<f32>()) / later.len() as f32;
        self.voiced >= 10 && span(&self.pitches[..10]) < 0.8
            || self.voiced == FRAMES && span(&self.pitches) < 2.8 && drift.abs() < 0.35
    }

    /// Talk keeps this above 0.4, and music under 0.3.
    pub fn talk(&self) -> f32 {
        self.talk
    }

    pub fn steady_pitch(&self) -> Option<f32> {
        let mut latest: [f32; TUNER_FRAMES] = *self.pitches.first_chunk()?;
        latest.sort_by(f32::total_cmp);
        (self.clear >= TUNER_FRAMES && span(&latest) < STEP).then_some(latest[TUNER_FRAMES / 2])
    }
}
