//! The ticks in which a take is exported, the same in every format.

use std::ops::Range;

use crate::grade::PlayedSide;
use crate::music::Performance;

pub(super) const TICKS_A_QUARTER: u16 = 960;
pub(super) const MICROSECONDS_A_QUARTER: u32 = 500_000;

/// Some eight years, which no take reaches and no sum overflows.
const LATEST: u64 = 1 << 39;

fn tick(seconds: f64) -> u64 {
    let ticks = seconds * 1e6 / f64::from(MICROSECONDS_A_QUARTER) * f64::from(TICKS_A_QUARTER);
    (ticks.round() as u64).min(LATEST)
}

/// When the key goes down and comes up, which is at least a tick later.
pub(super) fn ticks_of(note: &PlayedSide) -> Range<u64> {
    tick(note.time)..tick(note.time + note.duration).max(tick(note.time) + 1)
}

/// Each move of the sustain pedal, with the controller's value.
pub(super) fn pedal_moves(take: Option<&Performance>) -> impl Iterator<Item = (u64, u8)> {
    let keyboard = take.and_then(|take| take.keyboard.as_ref());
    let held = keyboard.into_iter().flat_map(|keyboard| &keyboard.pedal);
    held.flat_map(|down| [(tick(down.start.0), 127), (tick(down.end.0), 0)])
}
