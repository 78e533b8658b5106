//! Keys of the keyboard, and the names that a key signature gives them.

use std::fmt;

/// A key, by its MIDI number. Middle C is 60 and is called C4.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pitch(u8);

impl Pitch {
    /// The key with this MIDI number, or `None` above 127.
    pub const fn new(number: u8) -> Option<Self> {
        if number < 128 { Some(Self(number)) } else { None }
    }

    /// The MIDI number, from 0 to 127.
    pub const fn number(self) -> u8 {
        self.0
    }

    /// The key of a MIDI data byte, whose top bit is dropped.
    pub(crate) const fn from_data_byte(byte: u8) -> Self {
        Self(byte & 0x7f)
    }

    /// The key so many semitones higher, if there is one.
    pub(crate) fn shifted(self, semitones: i32) -> Option<Self> {
        Self::new(u8::try_from(i32::from(self.0).checked_add(semitones)?).ok()?)
    }

    /// The name with its octave, such as `F#4`. The spelling must be one of this key's.
    pub(crate) fn name(self, spelling: Spelling) -> String {
        // A report has two of these for every note, and `format!` is several times slower.
        let (mut name, octave) = (String::with_capacity(8), self.octave(spelling));
        name.push(spelling.letter());
        (0..spelling.alter().abs()).for_each(|_| name.push(if spelling.alter() < 0 { 'b' } else { '#' }));
        match u32::try_from(octave).ok().and_then(|octave| char::from_digit(octave, 10)) {
            Some(digit) => name.push(digit),
            None => name += &octave.to_string(),
        }
        name
    }

    /// The octave belongs to the letter: B#3 is the key of C4.
    pub(crate) fn octave(self, spelling: Spelling) -> i32 {
        (i32::from(self.0) - i32::from(spelling.alter())).div_euclid(12) - 1
    }
}

/// A letter and its accidental, as a place on the line of fifths: F is -1, C is 0, F# is 6.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Spelling(pub i8);

const LETTERS_BY_FIFTHS: [char; 7] = ['F', 'C', 'G', 'D', 'A', 'E', 'B'];

impl Spelling {
    /// `letter` raised by `alter` semitones; `None` unless it is A to G with at most three signs.
    pub fn new(letter: char, alter: i8) -> Option<Self> {
        let index = LETTERS_BY_FIFTHS.iter().position(|&l| l == letter)?;
        (-3..=3).contains(&alter).then(|| Self(index as i8 - 1 + 7 * alter))
    }

    pub fn letter(self) -> char {
        LETTERS_BY_FIFTHS[(self.0 + 1).rem_euclid(7) as usize]
    }

    /// Sharps if positive, flats if negative.
    pub fn alter(self) -> i8 {
        (self.0 + 1).div_euclid(7)
    }
}

impl fmt::Display for Spelling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.alter() < 0 { "b" } else { "#" };
        write!(f, "{}", self.letter())?;
        (0..self.alter().abs()).try_for_each(|_| f.write_str(sign))
    }
}

/// A key signature.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Key {
    /// Sharps if positive, flats if negative; from -7 to 7.
    pub fifths: i8,
}

impl Key {
    /// The likeliest name of `pitch` in this key: its own notes as signed, any other white key by
    /// its plain letter, and a black key by the nearer way round the line of fifths.
    pub fn spell(self, pitch: Pitch) -> Spelling {
        let fifths = (i32::from(pitch.0) * 7 % 12) as i8;
        let from = |lowest: i8| Spelling(lowest + (fifths - lowest).rem_euclid(12));
        let (in_key, plain) = (from(self.fifths - 1), from(-1));
        if self.contains(in_key) {
            in_key
        } else if plain.alter() == 0 {
            plain
        } else {
            from((self.fifths - 3).clamp(-6, -1))
        }
    }

    /// Whether the signature gives its letter this accidental.
    pub fn contains(self, spelling: Spelling) -> bool {
        (self.fifths - 1..=self.fifths + 5).contains(&spelling.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn name(fifths: i8, number: u8) -> String {
        Pitch(number).name(Key { fifths }.spell(Pitch(number)))
    }

    #[test]
    fn the_key_signature_chooses_the_name() {
        let chromatic: Vec<_> = (60..72).map(|number| name(0, number)).collect();
        assert_eq!(chromatic.join(" "), "C4 C#4 D4 Eb4 E4 F4 F#4 G4 G#4 A4 Bb4 B4");
        assert_eq!(name(-4, 61), "Db4");
        assert_eq!(name(4, 63), "D#4");
        assert_eq!(name(4, 65), "F4");
    }

    #[test]
    fn the_octave_goes_with_the_letter() {
        assert_eq!(name(7, 60), "B#3");
        assert_eq!(name(-7, 59), "Cb4");
        assert_eq!(name(0, 0), "C-1");
    }
}
