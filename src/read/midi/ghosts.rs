//! Notes that an instrument sends but nobody hears or means.

use std::ops::RangeInclusive;

use crate::base::stats::median;
use crate::music::PlayedNote;

/// The keys of a piano, and the most that any keyboard has.
const PIANO: RangeInclusive<u8> = 21..=108;
const ANY_KEYBOARD: RangeInclusive<u8> = 12..=120;

/// A note that is no louder and no longer than this.
#[derive(Clone, Copy)]
struct Slight {
    velocity: u8,
    seconds: f64,
}

/// All but silent.
const SILENT: Slight = Slight { velocity: 5, seconds: 0.015 };
const BLIPS: [Slight; 2] = [Slight { velocity: 127, seconds: 0.025 }, Slight { velocity: 10, seconds: 0.05 }];

/// A pianist's grazed keys and quick staccato can be as slight, so they are ghosts only where the
/// instrument makes a habit of them: at these shares of its notes.
const SILENT_HABIT: f64 = 0.002;
const BLIP_HABIT: f64 = 0.02;

/// Where the usual note is shorter than this many seconds, lengths say nothing.
const LEAST_USUAL: f64 = 0.1;

/// Marks the ghosts among one channel's notes, unless that is all that there are.
pub(super) fn mark(notes: &mut [PlayedNote]) {
    let is_within = |note: &PlayedNote, Slight { velocity, seconds }| {
        note.velocity <= velocity && note.duration.0 <= seconds
    };
    let is_blip = |note: &PlayedNote| BLIPS.iter().any(|&limits| is_within(note, limits));
    let keys = || notes.iter().map(|note| note.pitch.number());
    let blips = notes.iter().filter(|note| is_blip(note)).count();
    if blips == 0 && keys().all(|key| PIANO.contains(&key)) {
        return;
    }
    let is_habit = blips as f64 >= BLIP_HABIT * notes.len() as f64 && {
        let mut lengths: Vec<f64> =
            notes.iter().filter(|note| !is_blip(note)).map(|note| note.duration.0).collect();
        2 * lengths.len() >= blips && median(&mut lengths) >= Some(LEAST_USUAL)
    };
    let least_silent = SILENT_HABIT * notes.len() as f64;
    let silent = notes.iter().filter(|note| is_within(note, SILENT)).count();
    let is_silent = |note: &PlayedNote| silent as f64 >= least_silent && is_within(note, SILENT);
    // An octave button takes a keyboard past a piano's ends, but then its other notes lie nearby.
    let on_piano = || keys().filter(|key| PIANO.contains(key));
    let near = on_piano().min().unwrap_or(0).saturating_sub(7)..=on_piano().max().unwrap_or(127) + 7;
    let is_ghost = |note: &PlayedNote| {
        let key = note.pitch.number();
        !(ANY_KEYBOARD.contains(&key) && near.contains(&key)) || is_silent(note) || is_habit && is_blip(note)
    };
    if !notes.iter().all(is_ghost) {
        notes.iter_mut().for_each(|note| note.is_ghost = is_ghost(note));
    }
}
