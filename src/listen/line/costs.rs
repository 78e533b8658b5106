//! The cost model for a line. The unit is one clear frame, 10 ms, that is at another pitch.

use super::slices::Slice;
use super::track::{Frame, PEAKS, Peak};

/// What differs between an instrument and a voice.
#[derive(Debug, Clone, Copy)]
pub(super) struct Costs {
    pub is_voice: bool,
    /// The semitones by which a frame may be off a pitch and still half support it.
    pub width: f32,
    /// A frame whose pitch moves by so many semitones counts half, since it is on its way to a note.
    glide: f32,
    /// The usual semitones by which a right note is out of tune.
    pub intonation: f32,
    /// The share of a note's error by which the key moves.
    pub drift: f32,
    /// The frames of sound that the shortest note needs.
    pub least_mass: f32,
    /// Starting a note where there is no attack. At a clear one it is free.
    start: f32,
    pub missed: f32,
    pub extra: f32,
    /// A note of something that is not the piece: less than a wrong note, more than a right one.
    pub aside: f32,
    /// Going back after a stop. Going on late is nearly as dear, and any mistake on top of that is dearer,
    /// so one note can be a restart.
    pub after_stop: f32,
    /// How much the timing counts.
    pub timing: f32,
    /// A note is right within the first of these semitones, wrong beyond the second, and doubtful between.
    pub right_within: f32,
    pub wrong_beyond: f32,
    /// The frames at one pitch from which a note may be called wrong, and extra.
    pub frames_if_wrong: f32,
    pub frames_if_extra: f32,
}

/// A wrong note within a tone of the right one.
pub(super) const WRONG: f32 = 5.0;

/// An extra note that repeats the last one after a gap.
pub(super) const STUTTER: f32 = 6.0;

/// Going on through a gap in the sound as if it were one note. Being more, it is how a stutter is found.
const GAP: f32 = 8.0;

impl Costs {
    pub const INSTRUMENT: Self = Self {
        is_voice: false,
        width: 0.5,
        glide: f32::INFINITY,
        intonation: 0.25,
        drift: 0.0,
        least_mass: 4.0,
        start: 2.5,
        missed: 4.5,
        extra: 6.0,
        aside: 4.5,
        after_stop: 5.0,
        timing: 1.2,
        right_within: 0.45,
        wrong_beyond: 0.6,
        frames_if_wrong: 3.0,
        frames_if_extra: 6.0,
    };

    pub const VOICE: Self = Self {
        is_voice: true,
        width: 0.9,
        glide: 0.2,
        intonation: 0.45,
        drift: 0.2,
        least_mass: 8.0,
        start: 4.0,
        missed: 6.0,
        extra: 12.0,
        aside: 5.5,
        after_stop: 6.5,
        timing: 1.5,
        right_within: 0.5,
        wrong_beyond: 0.6,
        frames_if_wrong: 6.0,
        frames_if_extra: 14.0,
    };

    /// The same, where leaving the piece or going back in it is dearer than a wrong note out of time.
    pub fn insistent(self) -> Self {
        Self { aside: self.aside + 3.0, after_stop: self.after_stop + 7.0, ..self }
    }

    /// A voice is near the microphone, and taking out the echo would only bring out its glides.
    pub fn pitch(&self, frame: &Frame) -> f32 {
        if self.is_voice { frame.plain } else { frame.pitch() }
    }

    pub fn peaks(&self, frame: &Frame) -> [Peak; PEAKS] {
        let mut only = [Peak::default(); PEAKS];
        only[0] = Peak { pitch: frame.plain, strength: 1.0 };
        if self.is_voice { only } else { frame.peaks }
    }

    /// How much a frame's pitch counts.
    pub fn weight(&self, frames: &[Frame], at: usize) -> f32 {
        let [before, after] =
            [at.saturating_sub(1), (at + 1).min(frames.len() - 1)].map(|at| self.pitch(&frames[at]));
        frames[at].voiced / (1.0 + ((after - before).abs().min(1.0) / 2.0 / self.glide).powi(2))
    }

    /// Starting a note at a slice, over going on with the last one.
    pub fn of_start(&self, slice: &Slice) -> f32 {
        self.start * (1.0 - slice.attack) - GAP * slice.gap
    }

    /// A note on less sound than it needs.
    pub fn of_thinness(&self, mass: f32, needed: f32) -> f32 {
        2.0 * self.missed * (1.0 - mass / needed).max(0.0)
    }
}
