//! A track's events, stepping over whatever midly would stop at.

use midly::num::{u4, u7};
use midly::{EventIter, MidiMessage, TrackEventKind};

use super::chunks::{END_OF_TRACK, Track, is_filler};

/// What went wrong in a way that may have cost a note.
#[derive(Clone, Copy, Default)]
pub(super) struct Damage {
    pub cut_short: bool,
    /// Places where the reader had to guess.
    pub repairs: usize,
}

/// An iterator over a track's events, each with its tick.
pub(super) struct Events<'a> {
    rest: &'a [u8],
    measured: bool,
    last: bool,
    /// The running status, which is kept across every other kind of event.
    status: Option<u8>,
    pub tick: u64,
    pub damage: Damage,
    /// Bytes that the standard does not allow, though they cost no note.
    oddities: usize,
}

/// What one step through the bytes gave.
enum Step<'a> {
    Event(TrackEventKind<'a>),
    Skipped,
    End,
}

/// Whether a track has its true length and its end, and keeps the standard's rules throughout.
pub(super) fn is_sound(track: Track) -> bool {
    let mut events = Events::new(track, 0);
    let is_whole = track.measured && track.bytes.ends_with(END_OF_TRACK);
    is_whole && {
        events.by_ref().for_each(drop);
        events.damage.repairs == 0 && events.oddities == 0
    }
}

/// A variable-length number, and what follows it.
#[inline]
fn split_number(bytes: &[u8]) -> Option<(usize, &[u8])> {
    match *bytes {
        [only @ ..0x80, ref rest @ ..] => return Some((only.into(), rest)),
        [high, low @ ..0x80, ref rest @ ..] => {
            return Some((usize::from(high & 0x7f) << 7 | usize::from(low), rest));
        }
        _ => {}
    }
    let (digits, rest) = bytes.split_at(bytes.iter().position(|byte| *byte < 0x80)? + 1);
    let value =
        digits.iter().fold(0usize, |value, digit| value.saturating_mul(128) | usize::from(digit & 0x7f));
    Some((value, rest))
}

/// The event in `bytes`, which start with a one-byte delta time.
fn decode(bytes: &[u8]) -> Option<TrackEventKind<'_>> {
    Some(EventIter::new(bytes).next()?.ok()?.kind)
}

impl<'a> Events<'a> {
    pub fn new(track: Track<'a>, tick: u64) -> Self {
        Self {
            rest: track.bytes,
            measured: track.measured,
            last: track.last,
            status: None,
            tick,
            damage: Damage::default(),
            oddities: 0,
        }
    }

    /// `None` where the bytes run out inside an event.
    #[inline]
    fn step(&mut self) -> Option<Step<'a>> {
        let (delta, body) = split_number(self.rest)?;
        let with_delta = &self.rest[self.rest.len() - body.len() - 1..];
        if delta >> 28 != 0 {
            return Some(self.resume_in(body));
        }
        self.tick += delta as u64;
        let (&first, data) = body.split_first()?;
        self.oddities += usize::from(matches!(first, 0xf1..=0xf6 | 0xf8..=0xfe));
        match (first, self.status) {
            (0x80..=0xef, _) => self.channel_event(first, data),
            (0..=0x7f, Some(status)) => self.channel_event(status, body),
            (0..=0x7f, None) => Some(self.resume_in(body)),
            (0xff, _) => self.meta_event(with_delta),
            (0xf0, _) => self.sysex_event(data),
            (0xf7, _) => Some(match split_number(data).and_then(|(length, rest)| rest.get(length..)) {
                Some(rest) => self.skip_to(rest),
                None => self.resume_in(data),
            }),
            // System bytes, recorded off the wire. Only these three have data.
            (0xf1 | 0xf3, _) => Some(self.skip_to(data.get(1..)?)),
            (0xf2, _) => Some(self.skip_to(data.get(2..)?)),
            _ => Some(self.skip_to(data)),
        }
    }

    fn skip_to(&mut self, rest: &'a [u8]) -> Step<'a> {
        self.rest = rest;
        Step::Skipped
    }

    /// Goes on from the next thing that looks like a delta time and a key going down or up.
    fn resume_in(&mut self, bytes: &'a [u8]) -> Step<'a> {
        self.damage.repairs += usize::from(!is_filler(bytes));
        let found = bytes.windows(4).position(|w| matches!(w, [0..=0x7f, 0x80..=0x9f, 0..=0x7f, 0..=0x7f]));
        let end = if bytes.ends_with(b"\0\xff\x2f\0") { bytes.len() - 4 } else { bytes.len() };
        self.skip_to(&bytes[found.unwrap_or(end)..])
    }

    #[inline]
    fn channel_event(&mut self, status: u8, data: &'a [u8]) -> Option<Step<'a>> {
        self.status = Some(status);
        let (data, rest) = data.split_at_checked(if matches!(status, 0xc0..=0xdf) { 1 } else { 2 })?;
        self.rest = rest;
        if status < 0xa0 && data[0] > 0x7f {
            self.damage.repairs += 1;
            return Some(Step::Skipped);
        }
        self.oddities += usize::from(!data.is_ascii());
        // A velocity or a controller's value that is out of range is at its highest.
        let [first, second] = [data[0], data[data.len() - 1]].map(|byte| u7::new(byte.min(0x7f)));
        let message = match status >> 4 {
            0x8 => MidiMessage::NoteOff { key: first, vel: second },
            0x9 => MidiMessage::NoteOn { key: first, vel: second },
            0xb => MidiMessage::Controller { controller: first, value: second },
            0xc => MidiMessage::ProgramChange { program: first },
            _ => return Some(Step::Skipped),
        };
        Some(Step::Event(TrackEventKind::Midi { channel: u4::new(status & 0xf), message }))
    }

    fn meta_event(&mut self, with_delta: &'a [u8]) -> Option<Step<'a>> {
        let (&kind, data) = with_delta[2..].split_first()?;
        if kind == 0x2f {
            // Some programs write on after an end of track. A true length says how far.
            self.rest = data.get(1..).unwrap_or_default();
            return Some(if self.measured && !is_filler(self.rest) { Step::Skipped } else { Step::End });
        }
        let (length, payload) = split_number(data)?;
        // A tempo or a signature is a few bytes. A longer one would swallow the notes after it.
        let is_credible = length <= 8 || !matches!(kind, 0x51 | 0x54 | 0x58 | 0x59);
        let Some(rest) = payload.get(length..).filter(|_| is_credible) else {
            return Some(self.resume_in(payload));
        };
        self.rest = rest;
        Some(decode(&with_delta[..with_delta.len() - rest.len()]).map_or(Step::Skipped, Step::Event))
    }

    fn sysex_event(&mut self, data: &'a [u8]) -> Option<Step<'a>> {
        let (length, payload) = split_number(data)?;
        let stated = payload.split_at_checked(length).filter(|(message, _)| message.last() == Some(&0xf7));
        // Where the length is wrong, the closing byte still says where the message ends.
        let high = payload.iter().position(|byte| *byte > 0x7f).unwrap_or(payload.len());
        let closed = payload.split_at_checked(high + 1).filter(|(message, _)| message[high] == 0xf7);
        // A message may also be unfinished: its next packet then starts with that same byte.
        let is_packet = length < high && closed.is_none_or(|(_, rest)| starts_packet(rest));
        let unfinished =
            payload.split_at_checked(length).filter(|_| is_packet || (length == high && closed.is_none()));
        let Some((message, rest)) = stated.or(unfinished).or(closed) else {
            return Some(self.resume_in(data));
        };
        self.rest = rest;
        Some(Step::Event(TrackEventKind::SysEx(message)))
    }
}

/// Whether `bytes` are the length and content of a further packet of a system-exclusive message.
fn starts_packet(bytes: &[u8]) -> bool {
    let content = split_number(bytes).and_then(|(length, rest)| rest.get(..length)?.split_last());
    content.is_some_and(|(last, body)| body.is_ascii() && (*last == 0xf7 || last.is_ascii()))
}

impl<'a> Iterator for Events<'a> {
    type Item = (u64, TrackEventKind<'a>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            let before = self.rest;
            match self.step() {
                Some(Step::Event(kind)) => return Some((self.tick, kind)),
                Some(Step::Skipped) => {}
                Some(Step::End) => return None,
                None => {
                    self.damage.repairs += usize::from((self.measured || !self.last) && !is_filler(before));
                    break;
                }
            }
        }
        // With neither a true length nor an end of track, there was more to come.
        self.damage.cut_short = self.last && !self.measured;
        None
    }
}
