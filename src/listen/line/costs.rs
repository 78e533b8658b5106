//! The cost model for a line. The unit is one clear frame, 10 ms, that is at another pitch.

use super::slices::Slice;
use super::track::{Frame, Peak};
use crate::listen::knob;

/// What differs between an instrument and a voice.
#[derive(Debug, Clone, Copy)]
pub(super) struct Costs {
    pub is_voice: bool,
    /// The semitones by which a frame may be off a pitch and still half support it.
    pub width: f32,
    /// A frame whose pitch moves by so many semitones counts half, since it is on its way to a note.
    pub glide: f32,
    /// The usual semitones by which a right note is out of tune.
    pub intonation: f32,
    /// The share of a note's error by which the key moves.
    pub drift: f32,
    /// The frames of sound that a note needs.
    pub least_mass: f32,
    /// Starting a note where there is no attack.
    pub start: f32,
    /// How much less that is at a clear attack.
    pub attack: f32,
    /// And how much less again after a gap, which is how a stutter is told from a held note.
    pub gap: f32,
    pub wrong: f32,
    pub missed: f32,
    pub extra: f32,
    /// A note of something that is not the piece: less than a wrong note, more than a right one.
    pub aside: f32,
    /// How much the timing counts.
    pub timing: f32,
}

impl Costs {
    pub fn instrument() -> Self {
        Self {
            is_voice: false,
            width: knob("width", 0.5),
            glide: knob("glide", 10.0),
            intonation: knob("inton", 0.25),
            drift: 0.0,
            least_mass: knob("mass", 4.0),
            start: knob("start", 2.5),
            attack: knob("attack", 2.5),
            gap: knob("gap", 8.0),
            wrong: knob("wrong", 5.0),
            missed: knob("missed", 4.5),
            extra: knob("extra", 6.0),
            aside: knob("aside", 4.5),
            timing: knob("timing", 1.2),
        }
    }

    pub fn voice() -> Self {
        Self {
            is_voice: true,
            width: knob("vwidth", 0.9),
            glide: knob("vglide", 0.2),
            intonation: knob("vinton", 0.45),
            drift: knob("vdrift", 0.2),
            least_mass: knob("vmass", 8.0),
            start: knob("vstart", 4.0),
            attack: knob("vattack", 4.0),
            gap: knob("vgap", 8.0),
            wrong: knob("vwrong", 5.0),
            missed: knob("vmissed", 6.0),
            extra: knob("vextra", 12.0),
            aside: knob("vaside", 5.5),
            timing: knob("vtiming", 1.5),
        }
    }

    /// A voice is near the microphone, and taking out the echo would only bring out its glides.
    pub fn pitch(&self, frame: &Frame) -> f32 {
        if self.is_voice { frame.plain } else { frame.pitch() }
    }

    pub fn peaks(&self, frame: &Frame) -> [Peak; 5] {
        let mut peaks = frame.peaks;
        if self.is_voice {
            peaks = [Peak::default(); 5];
            peaks[0] = Peak { pitch: frame.plain, strength: 1.0 };
        }
        peaks
    }

    /// How much a frame's pitch counts.
    pub fn weight(&self, frames: &[Frame], at: usize) -> f32 {
        let [before, after] =
            [at.saturating_sub(1), (at + 1).min(frames.len() - 1)].map(|at| self.pitch(&frames[at]));
        frames[at].voiced / (1.0 + ((after - before).abs().min(1.0) / 2.0 / self.glide).powi(2))
    }

    pub fn of_start(&self, slice: &Slice) -> f32 {
        self.start - self.attack * slice.attack
    }

    /// A note on too little sound.
    pub fn of_thinness(&self, mass: f32, needed: f32) -> f32 {
        2.0 * self.missed * (1.0 - mass / needed).max(0.0)
    }
}
