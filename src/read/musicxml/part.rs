//! One part's measures: the cursor that gives each element its time, and the order in which changes hold.

use std::ops::Range;

use super::attributes::{self, StaffState};
use super::node::Node;
use super::notes::{self, NoteElement, Place};
use super::parts::MeasureElement;
use super::values::{dotted_value, staff_index};
use super::{barlines, directions, harmony};
use crate::base::{Error, ErrorKind};
use crate::music::notation::Moment;
use crate::music::notation::build::{Builder, MeasureFacts};
use crate::music::notation::directions::Direction;

/// No note or rest is longer, in quarters.
const MAX_DURATION: f64 = 1e5;

pub(super) struct PartReader<'b, 'a> {
    builder: &'b mut Builder<'a>,
    sources: &'b mut Vec<Range<usize>>,
    first_staff: usize,
    staves: Vec<StaffState<'a>>,
    divisions: Option<f64>,
    /// The names of voices that are no numbers.
    voices: Vec<&'a str>,
    /// Those of the measure in hand, in the file's order.
    elements: Vec<Timed<'a>>,
}

/// An element of a measure, with what the cursor found.
struct Timed<'a> {
    node: Node<'a>,
    kind: Kind<'a>,
    offset: f64,
    /// Of the part, from 0, and how that is printed at this time.
    staff: usize,
    state: StaffState<'a>,
}

enum Kind<'a> {
    Attributes,
    Note {
        note: NoteElement<'a>,
        duration: f64,
    },
    /// Also a sound or a chord symbol.
    Direction {
        printed_at: f64,
    },
    Barline,
}

fn senseless(node: Node, label: &str, what: &str) -> Error {
    let (line, column) = node.place();
    let cause = format!("bar {label} has {what} at line {line}, column {column}");
    Error::new(ErrorKind::Malformed, cause, "correct that bar, or export the score again")
}

/// The length that a note's printed value gives, for one that states none.
fn printed_length(node: Node) -> Option<f64> {
    let mut length = dotted_value(node, "type", "dot")?.quarters();
    if let Some(tuplet) = node.child("time-modification") {
        length *= f64::from(tuplet.number_of::<u16>("normal-notes")?)
            / f64::from(tuplet.number_of::<u16>("actual-notes")?.max(1));
    }
    Some(length)
}

impl<'b, 'a> PartReader<'b, 'a> {
    /// For the builder's latest instrument.
    pub fn new(builder: &'b mut Builder<'a>, sources: &'b mut Vec<Range<usize>>) -> Self {
        let score = &builder.score;
        let own = score.instruments.last().map_or(0..0, |instrument| instrument.staves.clone());
        let staves =
            own.clone().map(|staff| StaffState::new(score.clef_at(staff, Moment::default()))).collect();
        let (voices, elements) = Default::default();
        Self { builder, sources, first_staff: own.start, staves, divisions: None, voices, elements }
    }

    pub fn measure(
        &mut self,
        index: usize,
        MeasureElement { label, node }: MeasureElement<'a>,
    ) -> Result<(), Error> {
        let mut facts =
            MeasureFacts { label, reach: self.find_times(node, label)?, ..MeasureFacts::default() };
        self.apply_changes(&mut facts);
        let (first_event, elements) = (self.builder.score.events.len(), std::mem::take(&mut self.elements));
        for &Timed { node, ref kind, offset, staff, ref state } in &elements {
            let (at, staff) = (Moment { measure: index, offset }, self.first_staff + staff);
            match *kind {
                Kind::Note { ref note, duration } => {
                    let joins_last = note.in_chord && self.builder.score.events.len() > first_event;
                    let place =
                        Place { at, duration, staff, voice: self.voice(note.voice), joins_last, state };
                    notes::add(node, note, &place, self.builder)
                        .ok_or_else(|| senseless(node, label, "an impossible pitch"))?;
                    self.sources.resize(self.builder.score.heads.len(), node.range());
                }
                Kind::Direction { printed_at } => {
                    let here = Direction {
                        offset: printed_at,
                        anchor: offset,
                        staff,
                        side: None,
                        marks: Vec::new(),
                    };
                    let direction = match node.name() {
                        "harmony" => harmony::read(node, state.transposition, here),
                        _ => directions::read(node, here),
                    };
                    let is_empty = direction.marks.is_empty();
                    self.builder.score.measures[index].directions.extend((!is_empty).then_some(direction));
                }
                Kind::Barline => {
                    barlines::read(node, at, facts.reach, staff, &mut self.builder.score.measures)
                }
                Kind::Attributes => {}
            }
        }
        self.elements = elements;
        self.builder.end_measure(facts)?;
        self.sources.resize(self.builder.score.heads.len(), 0..0);
        Ok(())
    }

    /// Moves the cursor through a measure, and gives how far it reaches.
    fn find_times(&mut self, measure: Node<'a>, label: &str) -> Result<f64, Error> {
        let (mut cursor, mut chord_start, mut reach) = (0.0, 0.0, 0.0f64);
        self.elements.clear();
        for node in measure.children() {
            let mut add = |kind, offset, staff: usize| {
                let staff = staff.min(self.staves.len() - 1);
                self.elements.push(Timed { node, kind, offset, staff, state: self.staves[staff] });
            };
            let duration = |stated| {
                duration(node, stated, self.divisions)
                    .ok_or_else(|| senseless(node, label, "an impossible duration or divisions"))
            };
            match node.name() {
                "note" => {
                    let note = NoteElement::of(node);
                    let duration = if note.grace.is_some() { 0.0 } else { duration(note.duration)? };
                    if !note.in_chord {
                        (chord_start, cursor) = (cursor, cursor + duration);
                    }
                    let staff = note.staff;
                    add(Kind::Note { note, duration }, chord_start, staff);
                }
                "backup" => cursor = (cursor - duration(node.text_of("duration"))?).max(0.0),
                "forward" => cursor += duration(node.text_of("duration"))?,
                "attributes" => {
                    add(Kind::Attributes, cursor, 0);
                    // Divisions only say how to read the numbers that follow in the file.
                    self.divisions = node.text_of("divisions").map(number_or_nan).or(self.divisions);
                }
                "direction" | "sound" | "harmony" => {
                    let shift =
                        node.number_of::<f64>("offset").zip(self.divisions).map(|(shift, unit)| shift / unit);
                    let shift = shift.filter(|shift| shift.abs() <= MAX_DURATION).unwrap_or(0.0);
                    let kind = Kind::Direction { printed_at: (cursor + shift).max(0.0) };
                    add(kind, cursor, staff_index(node.child("staff")));
                }
                "barline" => add(Kind::Barline, cursor, 0),
                _ => {}
            }
            reach = reach.max(cursor);
        }
        Ok(reach)
    }

    /// A file has one voice after another, but a change holds from its time on, in all of them.
    fn apply_changes(&mut self, facts: &mut MeasureFacts) {
        if !self.elements.iter().any(|element| matches!(element.kind, Kind::Attributes)) {
            return;
        }
        let mut in_time: Vec<&mut Timed> = self.elements.iter_mut().collect();
        in_time.sort_by_cached_key(|element| {
            // Grace notes take no time, so only the file's order says whether they come before a change.
            let takes_no_time = match &element.kind {
                Kind::Note { note, .. } => note.grace.is_some(),
                kind => matches!(kind, Kind::Attributes),
            };
            (Moment { measure: 0, offset: element.offset }.rank(), !takes_no_time)
        });
        for element in in_time {
            if let Kind::Attributes = element.kind {
                attributes::apply(element.node, element.offset, self.first_staff, &mut self.staves, facts);
            }
            element.state = self.staves[element.staff];
        }
        for (staff, state) in self.builder.score.staves[self.first_staff..].iter_mut().zip(&self.staves) {
            staff.has_one_line = state.has_one_line;
        }
    }

    fn voice(&mut self, name: &'a str) -> u16 {
        const UNNUMBERED: usize = 1000;
        name.parse::<u8>().map(u16::from).unwrap_or_else(|_| {
            let known = self.voices.iter().take(UNNUMBERED).position(|&voice| voice == name);
            let index = known.unwrap_or(self.voices.len());
            self.voices.extend(known.is_none().then_some(name));
            (UNNUMBERED + index.min(UNNUMBERED)) as u16
        })
    }
}

fn number_or_nan(text: &str) -> f64 {
    // Nearly all are whole, and those are much quicker to read.
    text.parse::<u32>().map_or_else(|_| text.parse().unwrap_or(f64::NAN), f64::from)
}

/// In quarters. `None` if it is impossible.
fn duration(node: Node, stated: Option<&str>, divisions: Option<f64>) -> Option<f64> {
    let duration = match (stated.map(number_or_nan), divisions) {
        (Some(stated), Some(divisions)) => stated / divisions,
        (stated, _) => printed_length(node).or(stated).unwrap_or(0.0),
    };
    (0.0..=MAX_DURATION).contains(&duration).then_some(duration)
}
