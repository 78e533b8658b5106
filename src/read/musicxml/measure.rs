//! One part's measures: the moving cursor that gives each note its offset.

use std::collections::{BTreeMap, HashMap};

use super::cues;
use super::directions::{Directions, Pace};
use super::harmony::ChordTones;
use super::node::Node;
use super::note::{Contents, Note, Print, Transposition, printed_length, staff_of};
use super::ornaments::Marks;
use super::staves::{SimileChange, Staves};
use super::wording::Words;
use crate::base::{Error, ErrorKind};
use crate::music::{Key, Metre, Quarters};

/// No note or rest is longer, in quarters.
pub(super) const MAX_DURATION: f64 = 1e5;

/// One `<part>`.
pub(super) struct Instrument<'a> {
    pub name: String,
    /// Its General MIDI sound, from 0.
    pub program: Option<u8>,
    /// The staves that are played from, top first: no ossia, and none that is hidden.
    pub staves: Vec<u32>,
    pub measures: Vec<Measure<'a>>,
}

#[derive(Default)]
pub(super) struct Measure<'a> {
    pub label: &'a str,
    /// As far as its notes and rests reach.
    pub length: Quarters,
    pub metre: Option<Metre>,
    pub key: Option<Key>,
    pub notes: Vec<Note<'a>>,
    pub directions: Directions,
    /// The chord symbols, each with its offset.
    pub chords: Vec<(Quarters, ChordTones)>,
    pub has_slashes: bool,
    pub similes: Vec<SimileChange>,
    /// This is the rest of a measure that a sign cuts in two.
    pub is_remainder: bool,
}

/// What carries over from measure to measure.
#[derive(Default)]
pub(super) struct InstrumentReader {
    staff_count: u32,
    staves: Staves,
    divisions: Option<f64>,
    /// By staff; `None` for all staves.
    transpositions: BTreeMap<Option<u32>, Transposition>,
    cursor: Quarters,
    /// Where the last note began, for the other notes of its chord.
    chord_start: Quarters,
}

fn senseless(node: Node, label: &str, what: &str) -> Error {
    let (line, column) = node.place();
    let cause = format!("bar {label} has {what} at line {line}, column {column}");
    Error::new(ErrorKind::Malformed, cause, "correct that bar, or export the score again")
}

/// "3+2" beats, or several signatures side by side, add up.
pub(super) fn read_metre(time: Node) -> Option<Metre> {
    let sum = |node: Node| {
        node.trimmed_text()?
            .split('+')
            .map(|term| term.trim().parse::<u8>().ok().map(f64::from))
            .sum::<Option<f64>>()
    };
    let terms = time
        .elements_named("beats")
        .zip(time.elements_named("beat-type"))
        .map(|(beats, unit)| sum(beats).zip(sum(unit)));
    let terms = terms.collect::<Option<Vec<_>>>().filter(|terms| terms.iter().all(|term| term.1 > 0.0))?;
    let beat_type = terms.iter().map(|term| term.1).reduce(f64::max)?;
    let beats: f64 = terms.iter().map(|(beats, unit)| beats * beat_type / unit).sum();
    (beats >= 1.0).then(|| Metre { beats: beats.round() as u32, beat_type: beat_type as u32 })
}

impl InstrumentReader {
    pub fn new(name: &str) -> Self {
        let mut reader = Self::default();
        reader.staves.is_ossia = name.to_lowercase().contains("ossia");
        reader
    }

    /// The staves that are played from: all but those with only hidden, cue or ossia notes.
    pub fn played_staves(&self, measures: &[Measure]) -> Vec<u32> {
        let mut is_played = vec![None; self.staff_count as usize + 1];
        for note in measures.iter().flat_map(|measure| &measure.notes) {
            *is_played[note.staff as usize].get_or_insert(false) |= note.print == Print::Normal;
        }
        let has_slashes = measures.iter().any(|measure| measure.has_slashes);
        (1..=self.staff_count)
            .filter(|&staff| has_slashes || is_played[staff as usize] != Some(false))
            .collect()
    }

    pub fn measure<'a>(&mut self, label: &'a str, content: Node<'a>) -> Result<Measure<'a>, Error> {
        let mut measure = Measure { label, ..Measure::default() };
        (self.cursor, self.chord_start) = Default::default();
        for node in content.children() {
            match node.name() {
                "note" => self.note(node, &mut measure)?,
                "backup" => self.cursor = Quarters((self.cursor - self.duration(node, label)?).0.max(0.0)),
                "forward" => self.cursor += self.duration(node, label)?,
                "attributes" => self.attributes(node, &mut measure),
                "direction" | "sound" | "barline" => {
                    measure.directions.read(node, self.cursor, self.seen_at(node))
                }
                "harmony" => {
                    let tones = ChordTones::read(node, self.transposition(staff_of(node)).semitones);
                    measure.chords.extend(tones.map(|tones| (self.seen_at(node), tones)));
                }
                _ => {}
            }
            measure.length = Quarters(measure.length.0.max(self.cursor.0));
        }
        number_graces(&mut measure.notes);
        Ok(measure)
    }

    /// Where in the measure a direction or a chord symbol is printed.
    fn seen_at(&self, node: Node) -> Quarters {
        let shift =
            node.number_of::<f64>("offset").zip(self.divisions).map(|(offset, divisions)| offset / divisions);
        Quarters((self.cursor.0 + shift.filter(|shift| shift.abs() <= MAX_DURATION).unwrap_or(0.0)).max(0.0))
    }

    fn duration(&self, node: Node, label: &str) -> Result<Quarters, Error> {
        let stated = node.text_of("duration").map(|text| text.parse::<f64>().unwrap_or(f64::NAN));
        let duration = match (stated, self.divisions) {
            (Some(stated), Some(divisions)) => stated / divisions,
            _ => printed_length(node).map(|length| length.0).or(stated).unwrap_or(0.0),
        };
        if !(0.0..=MAX_DURATION).contains(&duration) {
            return Err(senseless(node, label, "an impossible duration or divisions"));
        }
        Ok(Quarters(duration))
    }

    fn transposition(&self, staff: u32) -> Transposition {
        self.transpositions.get(&Some(staff)).or(self.transpositions.get(&None)).copied().unwrap_or_default()
    }

    fn note<'a>(&mut self, node: Node<'a>, measure: &mut Measure<'a>) -> Result<(), Error> {
        let contents = Contents::of(node);
        let duration = if contents.is_grace { Quarters(0.0) } else { self.duration(node, measure.label)? };
        if !contents.in_chord {
            self.chord_start = self.cursor;
            self.cursor += duration;
        }
        let marks = if contents.has_signs { Marks::read(node) } else { Marks::default() };
        if marks.has_pause {
            measure.directions.pace.push((Some(self.chord_start + duration), Pace::Fermata));
        }
        if marks.has_dynamics {
            cues::read(node, &Words::of(""), self.chord_start, &mut measure.directions.cues);
        }
        measure.has_slashes |= contents.notehead.and_then(Node::trimmed_text) == Some("slash")
            || self.staves.is_slashed(contents.staff, contents.voice);
        if contents.pitch.is_some() {
            let note =
                Note::read(node, &contents, self.transposition(contents.staff), self.chord_start, duration)
                    .ok_or_else(|| senseless(node, measure.label, "an impossible pitch"))?;
            self.staff_count = self.staff_count.max(note.staff);
            measure.notes.push(Note { print: self.staves.print_of(&note), marks, ..note });
        }
        Ok(())
    }

    fn attributes(&mut self, node: Node, measure: &mut Measure) {
        if let Some(text) = node.text_of("divisions") {
            self.divisions = Some(text.parse().unwrap_or(f64::NAN));
        }
        self.staff_count = self.staff_count.max(node.number_of::<u8>("staves").unwrap_or(1).into());
        for transpose in node.elements_named("transpose") {
            let staff = transpose.attribute("number").and_then(|number| number.parse().ok());
            if staff.is_none() {
                self.transpositions.clear();
            }
            self.transpositions.insert(staff, Transposition::read(transpose));
        }
        self.staves.read(node, self.cursor, &mut measure.similes);
        measure.metre = node.child("time").and_then(read_metre).or(measure.metre);
        if let Some(fifths) = node.child("key").and_then(|key| key.number_of::<i8>("fifths")) {
            measure.key =
                Some(Key { fifths: fifths.saturating_add(self.transposition(1).fifths).clamp(-7, 7) });
        }
    }
}

/// Counts each voice's grace notes backwards from their main note.
fn number_graces(notes: &mut [Note]) {
    let mut steps: HashMap<(&str, u64), u16> = HashMap::new();
    for note in notes.iter_mut().rev().filter(|note| note.grace.is_some()) {
        let step = steps.entry((note.voice, note.offset.0.to_bits())).or_insert(1);
        note.grace = Some(*step);
        *step = step.saturating_add(u16::from(!note.in_chord));
    }
}
