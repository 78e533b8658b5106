//! Each instrument's notes and chord symbols, bar by bar.

use super::note::{Note, Print};
use crate::music::Quarters;
use crate::music::notation::directions::MarkKind;
use crate::music::notation::harmony::{ChordSymbol, ChordTones};
use crate::music::notation::{self, Score};

pub(super) struct Instrument {
    pub name: String,
    /// Its General MIDI sound, from 0.
    pub program: Option<u8>,
    /// The staves that are played from, top first and counted from 1: no ossia, and none that is hidden.
    pub staves: Vec<u32>,
    /// As far as it has anything.
    pub measures: Vec<Measure>,
}

#[derive(Default)]
pub(super) struct Measure {
    pub notes: Vec<Note>,
    /// The chord symbols, each with its offset.
    pub chords: Vec<(Quarters, ChordTones)>,
    pub has_slashes: bool,
}

pub(super) fn instruments(score: &Score) -> Vec<Instrument> {
    let numbered = score.instruments.iter().zip(1..);
    let mut all: Vec<Instrument> =
        numbered.map(|(written, number)| Instrument::of(score, written, number)).collect();
    for (index, measure) in score.measures.iter().enumerate() {
        for direction in &measure.directions {
            for mark in &direction.marks {
                if let MarkKind::Chord(ChordSymbol { tones: Some(tones), .. }) = mark.kind {
                    let instrument = &mut all[score.staves[direction.staff].instrument];
                    instrument.measure(index).chords.push((Quarters(direction.offset), tones));
                }
            }
        }
    }
    all
}

impl Instrument {
    fn of(score: &Score, written: &notation::Instrument, number: usize) -> Self {
        let name = written.name.clone().unwrap_or_else(|| format!("Part {number}"));
        let is_ossia = name.to_lowercase().contains("ossia");
        let mut instrument =
            Self { name, program: written.program, staves: Vec::new(), measures: Vec::new() };
        for events in score.events[written.events.clone()].chunk_by(|a, b| a.at.measure == b.at.measure) {
            let measure = instrument.measure(events[0].at.measure);
            measure.notes.reserve(events.iter().map(|event| event.heads.len()).sum());
            for event in events {
                measure.has_slashes |= event.is_slash;
                let notes = (0..event.heads.len())
                    .filter_map(|rank| Note::of(score, event, rank, written.staves.start));
                measure.notes.extend(notes);
            }
            for note in measure.notes.iter_mut().filter(|note| is_ossia && note.print != Print::Hidden) {
                note.print = Print::Ossia;
            }
        }
        instrument.staves = played_staves(&instrument.measures, written.staves.len());
        instrument
    }

    fn measure(&mut self, index: usize) -> &mut Measure {
        self.measures.resize_with(self.measures.len().max(index + 1), Measure::default);
        &mut self.measures[index]
    }
}

/// All but those with only hidden, cue or ossia notes.
fn played_staves(measures: &[Measure], count: usize) -> Vec<u32> {
    let mut is_played = vec![None; count + 1];
    for note in measures.iter().flat_map(|measure| &measure.notes) {
        *is_played[note.staff as usize].get_or_insert(false) |= note.print == Print::Normal;
    }
    let has_slashes = measures.iter().any(|measure| measure.has_slashes);
    (1..=count as u32).filter(|&staff| has_slashes || is_played[staff as usize] != Some(false)).collect()
}
