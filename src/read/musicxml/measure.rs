//! One part's measures: the moving cursor that gives each note its offset.

use std::collections::{BTreeMap, HashMap};

use roxmltree::Node;

use super::directions::{Directions, Pace};
use super::node::NodeExt;
use super::note::{Note, Transposition, printed_length, staff_of};
use crate::music::{Key, Metre};
use crate::{Error, ErrorKind, Quarters};

/// No note or rest is longer, in quarters.
const MAX_DURATION: f64 = 1e5;

/// One `<part>`.
pub(super) struct Instrument<'a> {
    pub name: String,
    pub staves: u32,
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
}

/// What carries over from measure to measure.
#[derive(Default)]
pub(super) struct InstrumentReader {
    pub staves: u32,
    divisions: Option<f64>,
    /// By staff; `None` for all staves.
    transpositions: BTreeMap<Option<u32>, Transposition>,
    cursor: Quarters,
    /// Where the last note began, for the other notes of its chord.
    chord_start: Quarters,
}

fn senseless(node: Node, label: &str, what: &str) -> Error {
    let position = node.document().text_pos_at(node.range().start);
    let cause = format!("bar {label} has {what} at line {}, column {}", position.row, position.col);
    Error::new(ErrorKind::Malformed, cause, "correct that bar, or export the score again")
}

/// "3+2" beats, or several signatures side by side, add up.
fn read_metre(time: Node) -> Option<Metre> {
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
    pub fn measure<'a>(&mut self, label: &'a str, content: Node<'a, '_>) -> Result<Measure<'a>, Error> {
        let mut measure = Measure { label, ..Measure::default() };
        // For each note, whether it joins the chord of the one before.
        let mut in_chord = Vec::new();
        (self.cursor, self.chord_start) = Default::default();
        for node in content.children() {
            match node.tag_name().name() {
                "note" => {
                    self.note(node, &mut measure)?;
                    in_chord.resize(measure.notes.len(), node.child("chord").is_some());
                }
                "backup" => self.cursor = Quarters((self.cursor - self.duration(node, label)?).0.max(0.0)),
                "forward" => self.cursor += self.duration(node, label)?,
                "attributes" => self.attributes(node, &mut measure),
                "direction" | "sound" | "barline" => measure.directions.read(node, self.cursor),
                _ => {}
            }
            measure.length = Quarters(measure.length.0.max(self.cursor.0));
        }
        number_graces(&mut measure.notes, &in_chord);
        Ok(measure)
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

    fn note<'a>(&mut self, node: Node<'a, '_>, measure: &mut Measure<'a>) -> Result<(), Error> {
        let duration =
            if node.child("grace").is_some() { Quarters(0.0) } else { self.duration(node, measure.label)? };
        if node.child("chord").is_none() {
            self.chord_start = self.cursor;
            self.cursor += duration;
        }
        let mut signs = node.elements_named("notations").flat_map(|notations| notations.descendants());
        if signs.any(|sign| matches!(sign.tag_name().name(), "fermata" | "breath-mark" | "caesura")) {
            measure.directions.pace.push((Some(self.chord_start + duration), Pace::Fermata));
        }
        if node.child("pitch").is_some() {
            let note = Note::read(node, self.transposition(staff_of(node)), self.chord_start, duration)
                .ok_or_else(|| senseless(node, measure.label, "an impossible pitch"))?;
            self.staves = self.staves.max(note.staff);
            measure.notes.push(note);
        }
        Ok(())
    }

    fn attributes(&mut self, node: Node, measure: &mut Measure) {
        if let Some(text) = node.text_of("divisions") {
            self.divisions = Some(text.parse().unwrap_or(f64::NAN));
        }
        self.staves = self.staves.max(node.number_of::<u8>("staves").unwrap_or(1).into());
        for transpose in node.elements_named("transpose") {
            let staff = transpose.attribute("number").and_then(|number| number.parse().ok());
            if staff.is_none() {
                self.transpositions.clear();
            }
            self.transpositions.insert(staff, Transposition::read(transpose));
        }
        measure.metre = node.child("time").and_then(read_metre).or(measure.metre);
        if let Some(fifths) = node.child("key").and_then(|key| key.number_of::<i8>("fifths")) {
            measure.key =
                Some(Key { fifths: fifths.saturating_add(self.transposition(1).fifths).clamp(-7, 7) });
        }
    }
}

/// Counts each voice's grace notes backwards from their main note.
fn number_graces(notes: &mut [Note], in_chord: &[bool]) {
    let mut steps: HashMap<(&str, u64), u16> = HashMap::new();
    for (note, &in_chord) in notes.iter_mut().zip(in_chord).rev().filter(|(note, _)| note.grace.is_some()) {
        let step = steps.entry((note.voice, note.offset.0.to_bits())).or_insert(1);
        note.grace = Some(*step);
        *step = step.saturating_add(u16::from(!in_chord));
    }
}
