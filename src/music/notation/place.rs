//! Where something stands, how long it holds, and whose it is.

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

/// Where a line or a group that spans notes is met. At one place, one stops before the next starts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Edge {
    Stop,
    Continue,
    Start,
}

/// Something that holds until it is changed, such as a staff's clef.
#[derive(Clone)]
pub(crate) struct Changes<T> {
    first: T,
    /// In order of time, and each unlike the one before.
    later: Vec<(Moment, T)>,
}

/// A change inside one measure.
#[derive(Clone, Copy)]
pub(crate) struct StaffChange<T> {
    pub offset: f64,
    /// One of the score's staves, or all of the instrument's.
    pub staff: Option<usize>,
    pub to: T,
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
    pub fn start_of(measure: usize) -> Self {
        Self { measure, offset: 0.0 }
    }

    /// For sorting, with near offsets made one.
    pub fn rank(self) -> (usize, i64) {
        (self.measure, (self.offset * 96.0).round() as i64)
    }
}

impl<T: Copy + PartialEq> Changes<T> {
    pub fn new(first: T) -> Self {
        Self { first, later: Vec::new() }
    }

    /// From `at` on, whatever was set for there or later.
    pub fn set(&mut self, at: Moment, value: T) {
        self.later.truncate(self.later.partition_point(|change| change.0.rank() < at.rank()));
        if self.at(at) != value {
            self.later.push((at, value));
        }
    }

    pub fn at(&self, at: Moment) -> T {
        self.later[..self.later.partition_point(|change| change.0 <= at)].last().map_or(self.first, |it| it.1)
    }

    /// Those that come after the start of a measure, and before the next.
    pub fn inside(&self, measure: usize) -> &[(Moment, T)] {
        let rest = &self.later[self.later.partition_point(|change| change.0 <= Moment::start_of(measure))..];
        &rest[..rest.partition_point(|change| change.0.measure == measure)]
    }
}
