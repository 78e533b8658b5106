//! Sets of keys.

use std::ops::{BitAnd, BitOr, BitOrAssign};

use super::pitch::Pitch;

/// Any of the 128 keys, a bit for each.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct PitchSet([u64; 2]);

impl PitchSet {
    pub const EMPTY: Self = Self([0; 2]);

    #[inline]
    pub fn of(pitch: Pitch) -> Self {
        Self::from_bits(1 << pitch.number())
    }

    /// What a finger aimed at `pitch` is likely to hit instead: a key within a third, or the octave.
    #[inline]
    pub fn slips_from(pitch: Pitch) -> Self {
        /// From an octave below to an octave above.
        const SLIPS: u128 = 0b1_0000_0001_1110_1111_0000_0001;
        let number = pitch.number();
        Self::from_bits(if number < 12 { SLIPS >> (12 - number) } else { SLIPS << (number - 12) })
    }

    #[inline]
    fn from_bits(bits: u128) -> Self {
        Self([bits as u64, (bits >> 64) as u64])
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0[0] | self.0[1] == 0
    }

    #[inline]
    pub fn len(self) -> u32 {
        self.0[0].count_ones() + self.0[1].count_ones()
    }

    #[inline]
    pub fn contains(self, pitch: Pitch) -> bool {
        self.0[usize::from(pitch.number() >> 6 & 1)] >> (pitch.number() & 63) & 1 == 1
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.0[0] & other.0[0] | self.0[1] & other.0[1] != 0
    }

    #[inline]
    pub fn without(self, other: Self) -> Self {
        Self([self.0[0] & !other.0[0], self.0[1] & !other.0[1]])
    }

    /// From low to high.
    pub fn iter(self) -> impl Iterator<Item = Pitch> {
        let mut bits = u128::from(self.0[0]) | u128::from(self.0[1]) << 64;
        std::iter::from_fn(move || {
            let lowest = Pitch::new(bits.trailing_zeros() as u8)?;
            bits &= bits - 1;
            Some(lowest)
        })
    }
}

impl BitAnd for PitchSet {
    type Output = Self;

    #[inline]
    fn bitand(self, other: Self) -> Self {
        Self([self.0[0] & other.0[0], self.0[1] & other.0[1]])
    }
}

impl BitOr for PitchSet {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self([self.0[0] | other.0[0], self.0[1] | other.0[1]])
    }
}

impl BitOrAssign for PitchSet {
    #[inline]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl FromIterator<Pitch> for PitchSet {
    fn from_iter<I: IntoIterator<Item = Pitch>>(pitches: I) -> Self {
        pitches.into_iter().fold(Self::EMPTY, |set, pitch| set | Self::of(pitch))
    }
}
