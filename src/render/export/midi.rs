//! The notes that were played or heard, as a Standard MIDI File.

use super::clock::{MICROSECONDS_A_QUARTER, TICKS_A_QUARTER, pedal_moves, ticks_of};
use crate::grade::Report;
use crate::music::{Instrument, Performance};

/// The text with which the track opens, by which a file of ours is known.
const MARK: &[u8] = b"\x00\xff\x01\x15exported by notegrade";

const NOTE_OFF: u8 = 0x80;
const NOTE_ON: u8 = 0x90;
const CONTROLLER: u8 = 0xb0;
const PROGRAM: u8 = 0xc0;
const SUSTAIN: u8 = 64;

/// The longest time between two events that the format can hold.
const MAX_DELAY: u64 = (1 << 28) - 1;

/// The notes that were played, or heard in a recording, as a MIDI file of one track with the
/// take's own keys and times. Given the take, it has the sustain pedal too.
pub fn midi(report: &Report, take: Option<&Performance>) -> Vec<u8> {
    let mut track = MARK.to_vec();
    track.extend([0, 0xff, 0x51, 3]);
    track.extend(&MICROSECONDS_A_QUARTER.to_be_bytes()[1..]);
    track.extend([0, PROGRAM, sound(report)]);
    let mut now = 0;
    for (tick, event) in events(report, take) {
        push_delay(&mut track, (tick - now).min(MAX_DELAY));
        track.extend(event);
        now = tick;
    }
    track.extend([0, 0xff, 0x2f, 0]);
    let (division, length) = (TICKS_A_QUARTER.to_be_bytes(), (track.len() as u32).to_be_bytes());
    [&b"MThd\0\0\0\x06\0\0\0\x01"[..], &division, b"MTrk", &length, &track].concat()
}

/// Whether a file that starts so was written by [`midi`].
#[cfg(feature = "cli")]
pub(crate) fn is_exported_midi(start: &[u8]) -> bool {
    const HEADERS: usize = 22;
    start.get(HEADERS..).is_some_and(|track| track.starts_with(MARK))
}

/// General MIDI's voice for a singer, its clarinet for any other line, and otherwise its piano.
fn sound(report: &Report) -> u8 {
    match report.recording.map(|recording| recording.instrument) {
        Some(Instrument::Voice) => 53,
        Some(Instrument::Line) => 71,
        Some(Instrument::Piano) | None => 0,
    }
}

fn events(report: &Report, take: Option<&Performance>) -> Vec<(u64, [u8; 3])> {
    let played = report.notes.iter().filter_map(|note| note.played.as_ref());
    let mut notes: Vec<_> =
        played.map(|note| (note.pitch & 0x7f, ticks_of(note), note.velocity.clamp(1, 127))).collect();
    notes.sort_by_key(|(key, ticks, _)| (*key, ticks.start));
    let mut events: Vec<_> =
        pedal_moves(take).map(|(tick, value)| (tick, [CONTROLLER, SUSTAIN, value])).collect();
    for (index, (key, ticks, velocity)) in notes.iter().enumerate() {
        // On one channel a key must come up before it goes down again.
        let again = notes.get(index + 1).filter(|next| next.0 == *key).map_or(u64::MAX, |next| next.1.start);
        events.extend([
            (ticks.start, [NOTE_ON, *key, *velocity]),
            (ticks.end.min(again), [NOTE_OFF, *key, 64]),
        ]);
    }
    events.sort_by_key(|event| event.0);
    events
}

/// Seven bits to a byte, the top bit set in all but the last.
fn push_delay(track: &mut Vec<u8>, delay: u64) {
    let higher = (1..4).rev().map(|group| delay >> (7 * group)).filter(|&bits| bits > 0);
    track.extend(higher.map(|bits| 0x80 | bits as u8));
    track.push(delay as u8 & 0x7f);
}
