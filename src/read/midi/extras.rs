//! What keyboards add beside the music: drums, a metronome, and a second voice an octave away.

use std::collections::BTreeSet;

use crate::PlayedNote;
use crate::music::PitchSet;

/// Channel 10, which General MIDI gives to the drums.
const DRUM_CHANNEL: u8 = 9;

/// General MIDI's woodblock, the usual click, and its drums that have no tune.
const UNPITCHED_PROGRAMS: std::ops::RangeInclusive<u8> = 115..=119;

/// Notes that a machine sends together arrive within so many seconds.
const MACHINE_JITTER: f64 = 0.003;

/// Fewer notes than this are no evidence of a machine.
const MIN_EVIDENCE: usize = 8;

/// What each channel was told to sound like.
#[derive(Default)]
pub(super) struct Sounds {
    /// Set where a file says so outright.
    drums: [Option<bool>; 16],
    /// Whether every program chosen for the channel was unpitched.
    unpitched: [Option<bool>; 16],
    yamaha_xg: bool,
}

impl Sounds {
    pub fn bank(&mut self, channel: u8, bank: u8) {
        // General MIDI 2 has a rhythm bank and a melody bank; XG has a drum bank of its own.
        let drums = &mut self.drums[usize::from(channel)];
        match bank {
            120 => *drums = Some(true),
            121 => *drums = Some(false),
            127 if self.yamaha_xg => *drums = Some(true),
            _ => {}
        }
    }

    pub fn program(&mut self, channel: u8, program: u8) {
        *self.unpitched[usize::from(channel)].get_or_insert(true) &= UNPITCHED_PROGRAMS.contains(&program);
    }

    pub fn sysex(&mut self, message: &[u8]) {
        match *message {
            [0x43, _, 0x4c, 0, 0, 0x7e, ..] => self.yamaha_xg = true,
            // Roland GS "use for rhythm part", which numbers channel 10 first.
            [0x41, _, 0x42, 0x12, 0x40, part @ 0x10..=0x1f, 0x15, kit, ..] => {
                let channel = match part & 0x0f {
                    0 => DRUM_CHANNEL,
                    part @ 1..=9 => part - 1,
                    part => part,
                };
                self.drums[usize::from(channel)] = Some(kit != 0);
            }
            _ => {}
        }
    }

    pub fn is_percussion(&self, channel: u8, track_name: Option<&str>) -> bool {
        let name = track_name.unwrap_or_default().to_lowercase();
        let index = usize::from(channel);
        matches!(name.as_str(), "metronome" | "metronom" | "métronome" | "click" | "click track" | "drums")
            || self.drums[index].unwrap_or(channel == DRUM_CHANNEL || self.unpitched[index] == Some(true))
    }
}

/// Whether a part of a take is a metronome: short notes on one or two keys, exactly in time.
pub(super) fn is_click(notes: &[PlayedNote]) -> bool {
    if notes.len() < MIN_EVIDENCE {
        return false;
    }
    let beat = (notes[1].time - notes[0].time).0;
    notes.windows(2).all(|pair| {
        ((pair[1].time - pair[0].time).0 - beat).abs() <= MACHINE_JITTER
            && pair[0].duration.0 <= (beat / 4.0).min(0.1)
    }) && notes.iter().map(|note| note.pitch).collect::<PitchSet>().len() <= 2
}

/// Drops each part that is the one before it again, octaves away, and returns how many notes.
pub(super) fn drop_octave_layers(parts: &mut Vec<Vec<PlayedNote>>) -> usize {
    let mut dropped = 0;
    parts.dedup_by(|layer, main| {
        let is_layer = is_octave_layer(layer, main);
        dropped += if is_layer { layer.len() } else { 0 };
        is_layer
    });
    dropped
}

/// Two hands in octaves differ in touch, and a score that is merely exported has hardly any.
fn is_octave_layer(layer: &[PlayedNote], main: &[PlayedNote]) -> bool {
    if layer.len() != main.len() || main.len() < MIN_EVIDENCE {
        return false;
    }
    let interval = |a: &PlayedNote, b: &PlayedNote| i32::from(a.pitch.number()) - i32::from(b.pitch.number());
    let shift = interval(&layer[0], &main[0]);
    let is_copy = |(a, b): (&PlayedNote, &PlayedNote)| {
        interval(a, b) == shift && a.velocity == b.velocity && (a.time - b.time).0.abs() <= MACHINE_JITTER
    };
    shift % 12 == 0
        && layer.iter().zip(main).all(is_copy)
        && main.iter().map(|note| note.velocity).collect::<BTreeSet<_>>().len() >= MIN_EVIDENCE
}
