//! One chord symbol, and the notes that it names.

use super::node::Node;
use super::note::semitones_above_c;
use crate::music::{Pitch, PitchSet};

/// The semitones above the root in each kind of chord.
const KINDS: [(&str, &[i32]); 25] = [
    ("major", &[4, 7]),
    ("minor", &[3, 7]),
    ("augmented", &[4, 8]),
    ("diminished", &[3, 6]),
    ("dominant", &[4, 7, 10]),
    ("major-seventh", &[4, 7, 11]),
    ("minor-seventh", &[3, 7, 10]),
    ("diminished-seventh", &[3, 6, 9]),
    ("augmented-seventh", &[4, 8, 10]),
    ("half-diminished", &[3, 6, 10]),
    ("major-minor", &[3, 7, 11]),
    ("major-sixth", &[4, 7, 9]),
    ("minor-sixth", &[3, 7, 9]),
    ("dominant-ninth", &[4, 7, 10, 2]),
    ("major-ninth", &[4, 7, 11, 2]),
    ("minor-ninth", &[3, 7, 10, 2]),
    ("dominant-11th", &[4, 7, 10, 2, 5]),
    ("major-11th", &[4, 7, 11, 2, 5]),
    ("minor-11th", &[3, 7, 10, 2, 5]),
    ("dominant-13th", &[4, 7, 10, 2, 5, 9]),
    ("major-13th", &[4, 7, 11, 2, 5, 9]),
    ("minor-13th", &[3, 7, 10, 2, 5, 9]),
    ("suspended-second", &[2, 7]),
    ("suspended-fourth", &[5, 7]),
    ("power", &[7]),
];

/// A chord of no known kind may have either third and either seventh.
const ANY_KIND: &[i32] = &[3, 4, 7, 10, 11];

/// The semitones above the root of each degree, as a dominant chord has them.
const DEGREES: [i32; 7] = [0, 2, 4, 5, 7, 9, 10];

/// The notes of a chord in any octave: a bit for each, from C. None stands for "no chord".
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct ChordTones(u16);

fn bit(semitones: i32) -> u16 {
    1 << semitones.rem_euclid(12)
}

impl ChordTones {
    pub const ANY: Self = Self(0xfff);

    /// Reads a `<harmony>` of an instrument that sounds so many semitones higher. `None` for an
    /// analyst's Roman numeral, which nobody plays from.
    pub fn read(harmony: Node, transposed: i32) -> Option<Self> {
        let named = |node: Node, step, alter| {
            let letter = node.text_of(step)?.parse().ok()?;
            Some(semitones_above_c(letter)? + rounded(node, alter) + transposed)
        };
        let kind = harmony.text_of("kind").unwrap_or("major");
        if kind == "none" {
            return Some(Self::default());
        }
        let root = named(harmony.child("root")?, "root-step", "root-alter")?;
        let kind = if kind == "dominant-seventh" { "dominant" } else { kind };
        let steps = KINDS.iter().find(|known| known.0 == kind).map_or(ANY_KIND, |known| known.1);
        let mut tones = steps.iter().fold(bit(root), |tones, step| tones | bit(root + step));
        for degree in harmony.elements_named("degree") {
            let Some(value @ 1..) = degree.number_of::<usize>("degree-value") else { continue };
            let plain = root + DEGREES[(value - 1) % 7];
            let altered = bit(plain + rounded(degree, "degree-alter"));
            tones = match degree.text_of("degree-type") {
                Some("subtract") => tones & !bit(plain),
                Some("alter") => tones & !bit(plain) | altered,
                _ => tones | altered,
            };
        }
        let bass = harmony.child("bass").and_then(|bass| named(bass, "bass-step", "bass-alter"));
        Some(Self(tones | bass.map_or(0, bit)))
    }

    /// Its keys up to the one with this number.
    pub fn keys_up_to(self, highest: u8) -> PitchSet {
        (0..=highest).filter(|&number| self.0 & bit(number.into()) != 0).filter_map(Pitch::new).collect()
    }
}

fn rounded(node: Node, name: &'static str) -> i32 {
    i32::from(node.number_of::<f64>(name).unwrap_or(0.0).round() as i8)
}
