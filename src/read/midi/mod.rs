//! Standard MIDI Files, as keyboards and programs really save them.
//!
//! midly decodes single events. Its file parser is not used, because it drops the rest of a track
//! at the first event that it dislikes, and a lost note would be blamed on the player.

mod chunks;
mod clock;
mod events;
mod ghosts;
mod names;
mod pedal;
mod rotation;
mod sounds;
mod sources;
mod tracks;

use std::ops::Range;

use super::limits::MAX_POSITION;
use crate::base::text::counted;
use crate::base::{Error, ErrorKind, Warning, WarningCode};
use crate::music::limits::too_large;
use crate::music::{
    Keyboard, LooseNote, Part, Performance, PlayedNote, Quarters, Reference, Signatures, TempoMap,
    written_repeats,
};
use chunks::Chunks;
use clock::Clock;
use events::Damage;
use tracks::RawTracks;

/// A player hits the grid by chance with less than the one share of the notes, and a score has
/// more than the other on it, whatever its grace notes and tuplets.
const PLAYED_ON_GRID: f64 = 0.4;
const WRITTEN_ON_GRID: f64 = 0.75;

/// The quarters for which a pedal that outlasts the last key is taken to let it ring.
const LAST_PEDAL: f64 = 4.0;

/// A file's content, which may yet become a reference or a take.
pub(super) struct Midi {
    title: Option<String>,
    parts: Vec<Part>,
    notes: Vec<(LooseNote, u8)>,
    pedal: Vec<Range<Quarters>>,
    has_releases: bool,
    signatures: Signatures,
    tempo: TempoMap,
    warnings: Vec<Warning>,
}

pub(super) fn read(bytes: &[u8]) -> Result<Midi, Error> {
    let (header, mut chunks) = Chunks::open(bytes)?;
    let mut raw = RawTracks::new(header.sequential);
    let mut leftovers = 0;
    for track in &mut chunks {
        // What lies past the tracks that the header lists may be the remains of an older recording.
        if raw.tracks < usize::from(header.tracks) || raw.notes.is_empty() || events::is_sound(track) {
            raw.read_track(track)?;
        } else {
            leftovers += 1;
        }
    }
    let damage = Damage { cut_short: raw.damage.cut_short || chunks.cut_short, ..raw.damage };
    if raw.notes.is_empty() {
        return Err(no_notes(damage));
    }
    let mut warnings = damage_warnings(damage, usize::from(header.tracks), raw.tracks);
    if leftovers > 0 {
        let message = format!(
            "passed over {} after those that the file lists; if notes are missing, save it again",
            counted(leftovers, "damaged track")
        );
        warnings.push(Warning::new(WarningCode::Damaged, message));
    }
    let several = |message| Warning::new(WarningCode::SeveralSequences, message);
    if chunks.another_file {
        warnings.push(several("a second MIDI file follows the first and was not read; save each on its own"));
    }
    if raw.patterns > 1 {
        warnings.push(several("its tracks are separate patterns (format 2), read one after another; if they belong together, save it as format 1"));
    }

    let clock = Clock::new(header.division, std::mem::take(&mut raw.tempos));
    let (mut parts, title) = raw.parts_and_title();
    let notes = raw.notes.iter().map(|note| {
        let onset = clock.quarters(note.on);
        // A key that is never released is given a beat.
        let duration = note.off.map_or(Quarters(1.0), |off| clock.quarters(off) - onset);
        (LooseNote { pitch: note.pitch, onset, duration, part: note.part }, note.velocity)
    });
    let mut notes: Vec<_> = notes.collect();
    rotation::join(&mut parts, &mut notes);
    if notes.iter().any(|(note, _)| note.onset.0 > MAX_POSITION) {
        return Err(too_large("it lasts for thousands of years"));
    }
    let has_releases = 2 * raw.notes.iter().filter(|note| note.off.is_some()).count() > notes.len();
    let end = raw.notes.iter().map(|note| note.off.unwrap_or(note.on)).max().unwrap_or(0);
    let ringing = |tick: u64| Quarters(if tick >= end { LAST_PEDAL } else { 0.0 });
    let in_quarters =
        |down: Range<u64>| clock.quarters(down.start)..clock.quarters(down.end) + ringing(down.end);
    let pedal = raw.pedals.spans(end).into_iter().map(in_quarters).collect();
    let signatures = Signatures { metres: clock.place(raw.metres), keys: clock.place(raw.keys) };
    Ok(Midi { title, parts, notes, pedal, has_releases, signatures, tempo: clock.tempo_map(), warnings })
}

fn no_notes(damage: Damage) -> Error {
    if damage.cut_short || damage.repairs > 0 {
        let cause = "the file is cut short or damaged, and no notes can be read";
        Error::new(ErrorKind::Malformed, cause, "save or upload it again")
    } else {
        let next_step = "check that the keyboard was connected and recording, then record it again";
        Error::new(ErrorKind::NoNotes, "the file has no notes", next_step)
    }
}

fn damage_warnings(damage: Damage, listed: usize, found: usize) -> Vec<Warning> {
    let mut warnings = Vec::new();
    if damage.cut_short {
        let message = "the file is cut short and was read as far as it goes; save or upload it again";
        warnings.push(Warning::new(WarningCode::Truncated, message));
    } else if found < listed {
        let message = format!(
            "the file lists {} but holds {found}, so it may be cut short; if notes are missing, save or upload it again",
            counted(listed, "track")
        );
        warnings.push(Warning::new(WarningCode::Truncated, message));
    }
    if damage.repairs > 0 {
        let message = format!(
            "the file is damaged in {}, where notes may be lost or out of time; save it again if you can",
            counted(damage.repairs, "place")
        );
        warnings.push(Warning::new(WarningCode::Damaged, message));
    }
    warnings
}

impl Midi {
    /// The share of the notes that start on a 32nd or a triplet of them, if there are enough to tell.
    fn share_on_grid(&self) -> Option<f64> {
        let is_on_grid = |onset: f64| {
            let place = (onset * 24.0 + 0.5) as u64;
            (onset * 24.0 - place as f64).abs() < 0.06 && (place.is_multiple_of(2) || place.is_multiple_of(3))
        };
        let count = self.notes.iter().filter(|(note, _)| is_on_grid(note.onset.0)).count();
        (self.notes.len() >= 12).then(|| count as f64 / self.notes.len() as f64)
    }

    pub fn into_reference(self) -> Reference {
        let looks_played = self.share_on_grid().is_some_and(|share| share < PLAYED_ON_GRID);
        let notes = self.notes.into_iter().map(|(note, _)| note).collect();
        let barred = Reference::barred(notes, self.parts, self.signatures, self.tempo);
        let form = written_repeats::form_of(&barred);
        Reference { title: self.title, warnings: self.warnings, form, looks_played, ..barred }
    }

    pub fn to_performance(&self) -> Performance {
        let mut notes: Vec<Vec<PlayedNote>> =
            self.parts.iter().map(|part| Vec::with_capacity(part.notes)).collect();
        for &(note, velocity) in &self.notes {
            let time = self.tempo.time_of(note.onset);
            let duration = self.tempo.time_of(note.onset + note.duration) - time;
            notes[note.part].push(PlayedNote { velocity, ..PlayedNote::new(note.pitch, time, duration) });
        }
        notes.iter_mut().for_each(|notes| ghosts::mark(notes));
        let looks_written = self.share_on_grid() > Some(WRITTEN_ON_GRID);
        let pedal =
            self.pedal.iter().map(|down| self.tempo.time_of(down.start)..self.tempo.time_of(down.end));
        let keyboard = Keyboard {
            sources: sources::of_parts(&self.parts, notes),
            looks_written,
            pedal: pedal.collect(),
            has_releases: self.has_releases,
        };
        let mut take = keyboard.take_of(&keyboard.likely_music());
        take.warnings.splice(0..0, self.warnings.iter().cloned());
        take.keyboard = Some(keyboard);
        take
    }
}
