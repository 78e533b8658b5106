//! Pitches as they are written, and how they sound.

use crate::music::{Key, Pitch, Spelling};

/// A clef's octave mark and an octave line are already in it. An instrument's transposition is not.
#[derive(Clone, Copy)]
pub(crate) struct WrittenPitch {
    /// From `A` to `G`.
    pub letter: char,
    /// In semitones, which may be fractions.
    pub alter: f64,
    pub octave: i8,
}

/// How far an instrument sounds above where it is written.
#[derive(Clone, Copy, Default)]
pub(crate) struct Transposition {
    pub semitones: i16,
    /// The same, along the line of fifths.
    pub fifths: i8,
}

/// A pitch as it sounds, in the score's spelling.
#[derive(Clone, Copy)]
pub(crate) struct Tone {
    pub pitch: Pitch,
    pub spelling: Spelling,
}

/// The steps and the semitones from C up to a letter.
fn above_c(letter: char) -> Option<(i32, i32)> {
    let step = b"CDEFGAB".iter().position(|&known| char::from(known) == letter)?;
    Some((step as i32, [0, 2, 4, 5, 7, 9, 11][step]))
}

pub(crate) fn semitones_above_c(letter: char) -> Option<i32> {
    Some(above_c(letter.to_ascii_uppercase())?.1)
}

impl WrittenPitch {
    /// The likeliest way to write a key in a signature.
    pub fn in_key(pitch: Pitch, key: Key) -> Self {
        let spelling = key.spell(pitch);
        Self {
            letter: spelling.letter(),
            alter: spelling.alter().into(),
            octave: pitch.octave(spelling) as i8,
        }
    }

    /// Lines and spaces above C0.
    pub fn step(self) -> Option<i32> {
        Some(above_c(self.letter)?.0 + 7 * i32::from(self.octave.clamp(-1, 10)))
    }

    pub fn quarter_tones(self) -> i8 {
        (2.0 * self.alter).round() as i8
    }

    /// `None` if there is no such key. A keyboard has no microtones, so the nearest key stands for one.
    pub fn sounding(self, by: Transposition) -> Option<Tone> {
        let alter = self.alter.round() as i8;
        let spelling = Spelling::new(self.letter, alter)?;
        let written = 12 * (i32::from(self.octave) + 1) + above_c(self.letter)?.1 + i32::from(alter);
        let pitch = Pitch::new(u8::try_from(written + i32::from(by.semitones)).ok()?)?;
        Some(Tone { pitch, spelling: Spelling(spelling.0 + by.fifths) })
    }
}

impl Transposition {
    /// Where the steps are missing or senseless, the simplest interval of that size is meant.
    pub fn new(semitones: i8, steps: i8, octaves: i8) -> Self {
        let [semitones, steps, octaves] = [semitones, steps, octaves].map(i16::from);
        let stated = Some(7 * semitones - 12 * steps).filter(|fifths| fifths.abs() <= 7);
        let fifths = stated.unwrap_or((7 * semitones + 5).rem_euclid(12) - 5);
        Self { semitones: semitones + 12 * octaves, fifths: fifths as i8 }
    }

    /// The signature of what sounds, given the written one.
    pub fn concert_key(self, fifths: i8) -> Key {
        Key { fifths: fifths.saturating_add(self.fifths).clamp(-7, 7) }
    }
}
