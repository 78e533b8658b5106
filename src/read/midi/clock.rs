//! Ticks to quarters.

use crate::base::{Error, ErrorKind};
use crate::music::{Quarters, TempoMap};

/// Microseconds to a quarter until a file says otherwise.
const DEFAULT_MICROSECONDS: u32 = 500_000;

/// What a tick is.
#[derive(Clone, Copy)]
pub(super) enum Division {
    PerQuarter(f64),
    /// SMPTE time, which runs whatever the tempo.
    PerSecond(f64),
}

impl Division {
    pub fn new(bytes: [u8; 2]) -> Result<Self, Error> {
        let per_frame = f64::from(bytes[1]);
        match (bytes[0] as i8, u16::from_be_bytes(bytes)) {
            (0.., ticks @ 1..) => Ok(Self::PerQuarter(ticks.into())),
            (-29, _) if per_frame > 0.0 => Ok(Self::PerSecond(30_000.0 / 1001.0 * per_frame)),
            (frames @ -127..0, _) if per_frame > 0.0 => Ok(Self::PerSecond(-f64::from(frames) * per_frame)),
            _ => Err(Error::new(
                ErrorKind::Malformed,
                "its time division is zero ticks, so the notes have no timing",
                "export it again from the program that made it",
            )),
        }
    }
}

/// A tempo change, with its place in both ticks and quarters.
struct Change {
    tick: u64,
    at: Quarters,
    microseconds: u32,
}

pub(super) struct Clock {
    division: Division,
    changes: Vec<Change>,
}

impl Clock {
    /// `tempos` are microseconds to a quarter, from all tracks.
    pub fn new(division: Division, mut tempos: Vec<(u64, u32)>) -> Self {
        tempos.sort_by_key(|tempo| tempo.0);
        let mut clock = Self { division, changes: Vec::with_capacity(tempos.len()) };
        for (tick, microseconds) in tempos {
            let at = clock.after(clock.changes.last(), tick);
            clock.changes.push(Change { tick, at, microseconds });
        }
        clock
    }

    fn after(&self, change: Option<&Change>, tick: u64) -> Quarters {
        let start = Change { tick: 0, at: Quarters(0.0), microseconds: DEFAULT_MICROSECONDS };
        let change = change.unwrap_or(&start);
        match self.division {
            Division::PerQuarter(ticks) => Quarters(tick as f64 / ticks),
            Division::PerSecond(ticks) => {
                change.at
                    + Quarters((tick - change.tick) as f64 / ticks * 1e6 / f64::from(change.microseconds))
            }
        }
    }

    pub fn quarters(&self, tick: u64) -> Quarters {
        self.after(self.changes[..self.changes.partition_point(|change| change.tick <= tick)].last(), tick)
    }

    pub fn place<T>(&self, marks: Vec<(u64, T)>) -> Vec<(Quarters, T)> {
        marks.into_iter().map(|(tick, mark)| (self.quarters(tick), mark)).collect()
    }

    pub fn tempo_map(&self) -> TempoMap {
        TempoMap::new(
            self.changes.iter().map(|change| (change.at, 6e7 / f64::from(change.microseconds))).collect(),
        )
    }
}
