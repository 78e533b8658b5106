//! Chord symbols, and the notes that they name.

use crate::music::{Pitch, PitchSet};

#[derive(Clone)]
pub(crate) struct ChordSymbol {
    /// As printed, such as `F♯m7/A`.
    pub name: Option<String>,
    /// As they sound. `None` where nobody could play from it.
    pub tones: Option<ChordTones>,
}

/// The notes of a chord in any octave: a bit for each, from C. None stands for "no chord".
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct ChordTones(u16);

fn bit(semitones: i32) -> u16 {
    1 << semitones.rem_euclid(12)
}

impl ChordTones {
    pub const ANY: Self = Self(0xfff);

    /// With the note so many semitones above C.
    pub fn with(self, semitones: i32) -> Self {
        Self(self.0 | bit(semitones))
    }

    pub fn without(self, semitones: i32) -> Self {
        Self(self.0 & !bit(semitones))
    }

    /// Its keys up to the one with this number.
    pub fn keys_up_to(self, highest: u8) -> PitchSet {
        (0..=highest).filter(|&number| self.0 & bit(number.into()) != 0).filter_map(Pitch::new).collect()
    }
}
