//! Clefs, key signatures and time signatures.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Clef {
    pub sign: ClefSign,
    /// The line that it names, from 1 at the bottom.
    pub line: i32,
    /// The small 8 or 15 above it if positive, and below it if negative, in octaves.
    pub octaves: i32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ClefSign {
    G,
    F,
    C,
    Percussion,
}

impl Clef {
    pub const TREBLE: Self = Self { sign: ClefSign::G, line: 2, octaves: 0 };
    pub const BASS: Self = Self { sign: ClefSign::F, line: 4, octaves: 0 };

    /// The step of the top line, as [`Head::step`](super::events::Head::step) counts.
    pub fn top_step(self) -> i32 {
        let (named, line) = match self.sign {
            ClefSign::G => (32, self.line),
            ClefSign::F => (24, self.line),
            ClefSign::C => (28, self.line),
            ClefSign::Percussion => (32, 2),
        };
        named + 2 * (5 - line) + 7 * self.octaves
    }
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum TimeSignature {
    Common,
    Cut,
    /// Fractions side by side. The upper number may be a sum, such as `3+2`.
    Numbers(Vec<(String, String)>),
}

/// How a key signature alters a step, in semitones.
pub(crate) fn key_alteration(fifths: i8, step: i32) -> i8 {
    const ORDER_OF_SHARPS: [i8; 7] = [1, 3, 5, 0, 2, 4, 6];
    (fifths - ORDER_OF_SHARPS[step.rem_euclid(7) as usize] + 6).div_euclid(7)
}
