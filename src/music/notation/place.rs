//! Where something stands, and whose it is.

/// A place in the piece.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(crate) struct Moment {
    pub measure: usize,
    /// In quarters from the measure's start.
    pub offset: f64,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    Above,
    Below,
}

/// Whose mark something is. The engraver only hands it on; the default is the printer's black.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Ink(pub u8);

impl Side {
    /// The way that y goes on this side.
    pub fn sign(self) -> f64 {
        if self == Self::Above { -1.0 } else { 1.0 }
    }

    pub fn opposite(self) -> Self {
        if self == Self::Above { Self::Below } else { Self::Above }
    }

    /// Of two heights, the one that is further to this side.
    pub fn outer(self, a: f64, b: f64) -> f64 {
        if self == Self::Above { a.min(b) } else { a.max(b) }
    }
}

impl Moment {
    /// For sorting, with near offsets made one.
    pub fn rank(self) -> (usize, i64) {
        (self.measure, (self.offset * 96.0).round() as i64)
    }
}
