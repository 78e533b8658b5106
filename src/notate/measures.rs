//! The reference's bars, laid end to end in ticks.

use std::ops::{Deref, Range};

use super::tree::{EIGHTH, QUARTER, SHORTEST, Span, Ticks, ticks};
use crate::music::{Bar, Key, Metre, Quarters, Reference, ScoreNote};

/// Bars after the last that has an onset, into which a note may be held.
const SPARE: usize = 4;

/// A key that stays down for longer than so many bars is stuck, and is not tied on.
const MAX_HELD: usize = 16;

#[derive(Debug, Clone, Copy)]
pub(super) struct Measure {
    pub number: u32,
    /// Where it starts in the reference.
    pub written_at: Quarters,
    pub start: Ticks,
    pub end: Ticks,
    /// The full bar of which it may be only the start or the end.
    pub full: Span,
    pub metre: Metre,
    pub key: Key,
}

/// Never empty.
pub(super) struct Measures(Vec<Measure>);

impl Deref for Measures {
    type Target = [Measure];

    fn deref(&self) -> &[Measure] {
        &self.0
    }
}

/// The metre, or one as long in quarters if its lower number is no note value.
fn writable(metre: Metre) -> Metre {
    if metre.beat_type.is_power_of_two() && metre.beat_type <= 128 {
        metre
    } else {
        Metre { beats: metre.bar().0.ceil() as u32, beat_type: 4 }
    }
}

impl Measure {
    fn of(bar: &Bar, start: Ticks) -> Self {
        let whole = |quarters: Quarters| (ticks(quarters.0) + SHORTEST / 2) / SHORTEST * SHORTEST;
        let metre = writable(bar.metre);
        let (unit, full) = (ticks(metre.beat().0), ticks(metre.bar().0));
        let length = whole(bar.length).clamp(SHORTEST, full);
        let lead = whole(bar.lead).clamp(0, full - length);
        Self {
            number: bar.number,
            written_at: bar.start,
            start,
            end: start + length,
            full: Span { start: start - lead, length: full, written: full, unit },
            metre,
            key: bar.key,
        }
    }

    pub fn is_short(&self) -> bool {
        self.end - self.start < self.full.length
    }

    /// The beat in which `time` falls. Eighths and shorter values are counted in twos and threes.
    pub fn beat_at(&self, time: Ticks) -> Span {
        let unit = self.full.unit;
        let longest = if unit <= EIGHTH { 3 * unit } else { QUARTER };
        let mut span = self.full;
        while span.length > longest {
            let Some(part) = span.parts().find(|part| time < part.end()) else { break };
            span = part;
        }
        span
    }
}

impl Measures {
    pub fn of(reference: &Reference) -> Option<Self> {
        let spare = std::iter::successors(reference.bars.last().copied(), |bar| {
            let (number, start) = (bar.number.saturating_add(1), bar.start + bar.length);
            Some(Bar { number, start, length: bar.metre.bar(), lead: Quarters(0.0), ..*bar })
        });
        let bars = reference.bars.iter().copied().chain(spare.skip(1).take(SPARE));
        let measures = bars.scan(0, |start, bar| {
            let measure = Measure::of(&bar, *start);
            *start = measure.end;
            Some(measure)
        });
        Some(Self(measures.collect())).filter(|measures| !measures.is_empty())
    }

    /// The index of the measure in which `time` falls, or of the nearest.
    pub fn index_at(&self, time: Ticks) -> usize {
        self.partition_point(|measure| measure.start <= time).saturating_sub(1)
    }

    pub fn at(&self, time: Ticks) -> &Measure {
        &self[self.index_at(time)]
    }

    /// The time from the first beat of its bar to `time`.
    pub fn offset_of(&self, time: Ticks) -> Ticks {
        time - self.at(time).full.start
    }

    pub fn end(&self) -> Ticks {
        self[self.len() - 1].end
    }

    /// When a note starts and ends. It ends at the latest where the reference leaves out a silence.
    pub fn place(&self, note: &ScoreNote) -> Range<Ticks> {
        let within = |measure: &Measure, at: Quarters| {
            measure.start + ticks((at - measure.written_at).0).clamp(0, measure.end - measure.start)
        };
        let (first, end) = (&self[note.bar], note.onset + note.duration);
        let reached = self[note.bar..].iter().take(MAX_HELD).take_while(|measure| measure.written_at <= end);
        within(first, note.onset)..within(reached.last().unwrap_or(first), end)
    }

    /// Drops the measures before and after the music, and makes a pickup of a first that is half empty.
    pub fn trim(&mut self, music: Range<Ticks>) {
        let (first, last) = (self.index_at(music.start), self.index_at(music.end - 1));
        self.0.truncate(last + 1);
        self.0.drain(..first);
        let opening = &mut self.0[0];
        if last > first && 2 * (music.start - opening.full.start) >= opening.full.length {
            opening.written_at += Quarters((music.start - opening.start) as f64 / QUARTER as f64);
            opening.start = music.start;
        }
    }
}
