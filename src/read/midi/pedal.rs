//! When a pedal keeps the notes sounding.

use std::ops::Range;

/// The controllers of the sustain and the sostenuto pedal.
const PEDALS: [u8; 2] = [64, 66];

/// Dampers begin to lift well before half way, and a doubt is the player's.
const DOWN: u8 = 32;

/// Every time that a pedal went down or came up.
#[derive(Default)]
pub(super) struct Pedals {
    /// Each with its tick, a bit for which pedal on which channel it is, and whether it went down.
    moves: Vec<(u64, u32, bool)>,
}

impl Pedals {
    pub fn control(&mut self, tick: u64, channel: u8, controller: u8, value: u8) {
        let Some(pedal) = PEDALS.iter().position(|&pedal| pedal == controller) else { return };
        let (bit, is_down) = (1 << (16 * pedal + usize::from(channel)), value >= DOWN);
        // A continuous pedal sends a stream of values.
        if self.moves.last().is_none_or(|last| (last.1, last.2) != (bit, is_down) || last.0 > tick) {
            self.moves.push((tick, bit, is_down));
        }
    }

    /// The ticks during which any pedal is down, in order. One that never comes up ends at `end`.
    pub fn spans(mut self, end: u64) -> Vec<Range<u64>> {
        self.moves.sort_by_key(|&(tick, ..)| tick);
        let (mut spans, mut down) = (Vec::<Range<u64>>::new(), 0);
        for (tick, bit, is_down) in self.moves {
            let was_down = down != 0;
            down = if is_down { down | bit } else { down & !bit };
            match spans.last_mut().filter(|_| was_down) {
                Some(span) if down == 0 => span.end = tick,
                None if down != 0 => spans.push(tick..end.max(tick)),
                _ => {}
            }
        }
        spans
    }
}
