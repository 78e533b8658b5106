//! Standard MIDI Files, as keyboards and programs really save them.
//!
//! midly decodes single events. Its file parser is not used, because it drops the rest of a track
//! at the first event that it dislikes, and a lost note would be blamed on the player.

mod chunks;
mod clock;
mod events;
mod extras;
mod names;
mod tracks;

use super::doubles;
use super::limits::{MAX_POSITION, too_large};
use crate::music::{LooseNote, Part, Signatures, TempoMap};
use crate::text::counted;
use crate::{Error, ErrorKind, Performance, PlayedNote, Reference, Warning, WarningCode};
use chunks::Chunks;
use clock::Clock;
use events::Damage;
use tracks::Recording;

/// A file's content, which may yet become a reference or a take.
pub(super) struct Midi {
    title: Option<String>,
    parts: Vec<Part>,
    notes: Vec<(LooseNote, u8)>,
    signatures: Signatures,
    tempo: TempoMap,
    warnings: Vec<Warning>,
}

pub(super) fn read(bytes: &[u8]) -> Result<Midi, Error> {
    let (header, mut chunks) = Chunks::open(bytes)?;
    let mut recording = Recording::new(header.sequential);
    for track in &mut chunks {
        recording.read_track(track)?;
    }
    let damage = Damage { cut_short: recording.damage.cut_short || chunks.cut_short, ..recording.damage };
    if recording.notes.is_empty() {
        return Err(no_notes(damage));
    }
    let mut warnings = damage_warnings(damage, usize::from(header.tracks), recording.tracks);
    let several = |message| Warning::new(WarningCode::SeveralSequences, message);
    if chunks.another_file {
        warnings.push(several("a second MIDI file follows the first and was not read; save each on its own"));
    }
    if recording.patterns > 1 {
        warnings.push(several("its tracks are separate patterns (format 2), read one after another; if they belong together, save it as format 1"));
    }

    let clock = Clock::new(header.division, std::mem::take(&mut recording.tempos));
    let (parts, title) = recording.parts_and_title();
    let notes = recording.notes.iter().map(|note| {
        let onset = clock.quarters(note.on);
        // A key that is never released is given a beat.
        let duration = note.off.map_or(crate::Quarters(1.0), |off| clock.quarters(off) - onset);
        (LooseNote { pitch: note.pitch, onset, duration, part: note.part }, note.velocity)
    });
    let notes: Vec<_> = notes.collect();
    if notes.iter().any(|(note, _)| note.onset.0 > MAX_POSITION) {
        return Err(too_large("it lasts for thousands of years"));
    }
    let signatures = Signatures { metres: clock.place(recording.metres), keys: clock.place(recording.keys) };
    Ok(Midi { title, parts, notes, signatures, tempo: clock.tempo_map(), warnings })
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
    pub fn into_reference(self) -> Reference {
        let notes = self.notes.into_iter().map(|(note, _)| note).collect();
        let barred = Reference::barred(notes, self.parts, self.signatures, self.tempo);
        Reference { title: self.title, warnings: self.warnings, ..barred }
    }

    pub fn to_performance(&self) -> Performance {
        let mut parts = vec![Vec::new(); self.parts.len()];
        for &(note, velocity) in &self.notes {
            let time = self.tempo.time_of(note.onset);
            let duration = self.tempo.time_of(note.onset + note.duration) - time;
            parts[note.part].push(PlayedNote { velocity, ..PlayedNote::new(note.pitch, time, duration) });
        }
        let (mut drums, mut music) = (Vec::new(), Vec::new());
        for (notes, part) in parts.into_iter().zip(&self.parts) {
            let is_beside = part.percussion || extras::is_click(&notes);
            if is_beside { &mut drums } else { &mut music }.push(notes);
        }
        if music.is_empty() {
            // Music on the drum channel may still have a metronome beside it.
            (drums, music) = drums.into_iter().partition(|notes| extras::is_click(notes));
        }
        if music.is_empty() {
            std::mem::swap(&mut drums, &mut music);
        }
        let layered = extras::drop_octave_layers(&mut music);
        let mut take = doubles::merged_take(music.concat(), layered);
        take.percussion = drums.concat();
        let drums = (!take.percussion.is_empty()).then(|| Warning::drums_set_aside(take.percussion.len()));
        take.warnings.splice(0..0, self.warnings.iter().cloned().chain(drums));
        doubles::merge(&mut take.percussion);
        take
    }
}
