//! Notes, chords and lines on their way to the page.

use super::measures::Measures;
use super::tree::{QUARTER, Ticks, Tuplet};
use crate::music::Reference;

#[derive(Debug, Clone, Copy)]
pub(super) struct Note {
    /// Index into the reference's notes.
    pub source: usize,
    pub key: u8,
    /// Its onset in the file, by which a double is known.
    pub onset: f64,
    pub start: Ticks,
    pub end: Ticks,
    /// From the first beat of its bar to where it starts.
    pub offset: Ticks,
    /// The ticks that a second has there.
    pub second: f64,
}

impl Note {
    /// It is `lag` behind its beat.
    pub fn new(reference: &Reference, source: usize, measures: &Measures, lag: Ticks) -> Self {
        let note = &reference.notes[source];
        let time = measures.place(note);
        Self {
            source,
            key: note.pitch.number(),
            onset: note.onset.0,
            start: time.start - lag,
            end: time.end - lag,
            offset: time.start - lag - measures[note.bar].full.start,
            second: reference.tempo.tempo_at(note.onset) / 60.0 * QUARTER as f64,
        }
    }

    pub fn length(&self) -> Ticks {
        self.end - self.start
    }

    /// So many seconds, but at most so many ticks.
    pub fn moment(&self, seconds: f64, most: Ticks) -> Ticks {
        ((seconds * self.second) as Ticks).min(most)
    }

    /// Moves its start.
    pub fn shift(&mut self, by: Ticks) {
        self.start += by;
        self.offset += by;
    }
}

/// Notes on one stem.
#[derive(Debug, Clone, Default)]
pub(super) struct Chord {
    /// From low to high, each key once; never none.
    pub notes: Vec<Note>,
    pub start: Ticks,
    pub end: Ticks,
    /// The grace notes and grace chords before it.
    pub graces: Vec<Vec<Note>>,
    /// The time from its strike to the next on its staff, in either voice.
    pub lull: Ticks,
    pub is_rolled: bool,
    pub is_staccato: bool,
}

impl Chord {
    /// Takes in more notes. A key that it has already is a double, or else was struck twice, and
    /// the earlier stroke becomes a grace note.
    pub fn add(&mut self, notes: impl IntoIterator<Item = Note>) {
        for note in notes {
            match self.notes.binary_search_by_key(&note.key, |held| held.key) {
                Err(place) => self.notes.insert(place, note),
                Ok(place) if self.notes[place].onset == note.onset => {}
                Ok(place) if self.notes[place].onset > note.onset => self.graces.push(vec![note]),
                Ok(place) => self.graces.push(vec![std::mem::replace(&mut self.notes[place], note)]),
            }
        }
    }
}

/// One voice of one staff through the whole piece, in strict time.
#[derive(Debug, Default)]
pub(super) struct Voice {
    /// In order, and none overlaps the next.
    pub chords: Vec<Chord>,
    /// In order and apart.
    pub tuplets: Vec<Tuplet>,
}

impl Voice {
    /// Where its first sign stands, which may be a rest in a tuplet.
    pub fn start(&self) -> Option<Ticks> {
        let first = self.chords.first()?.start;
        Some(self.tuplet_at(first).map_or(first, |tuplet| tuplet.start))
    }

    /// The tuplets that end after `time`.
    pub fn tuplets_from(&self, time: Ticks) -> &[Tuplet] {
        &self.tuplets[self.tuplets.partition_point(|tuplet| tuplet.end() <= time)..]
    }

    pub fn tuplet_at(&self, time: Ticks) -> Option<&Tuplet> {
        self.tuplets_from(time).first().filter(|tuplet| tuplet.start <= time)
    }
}

/// Everything that one staff strikes at one moment.
#[derive(Debug, Default)]
pub(super) struct Simultaneity {
    pub start: Ticks,
    pub is_on_beat: bool,
    /// Never none.
    pub notes: Vec<Note>,
    pub graces: Vec<Vec<Note>>,
    pub is_rolled: bool,
}

impl Simultaneity {
    /// A chord of some of its notes.
    pub fn chord_of(&self, notes: impl IntoIterator<Item = Note>, end: Ticks) -> Chord {
        let mut chord = Chord { start: self.start, end, ..Chord::default() };
        chord.add(notes);
        chord.is_rolled = self.is_rolled && chord.notes.len() > 1;
        chord
    }
}
