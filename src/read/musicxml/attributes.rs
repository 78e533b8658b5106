//! An `<attributes>`: clefs, keys, metres, transpositions, and how each staff is printed.

use super::node::Node;
use super::values::{dotted_value, edge_of, is_hidden, number, rounded};
use crate::music::notation::build::MeasureFacts;
use crate::music::notation::build::similes::Simile;
use crate::music::notation::events::{NoteValue, Standing};
use crate::music::notation::signatures::{Clef, ClefSign, TimeSignature};
use crate::music::notation::written::Transposition;
use crate::music::notation::{Edge, StaffChange};
use crate::music::{Key, Metre};

/// How a staff is printed at some time.
#[derive(Clone, Copy)]
pub(super) struct StaffState<'a> {
    pub clef: Clef,
    pub metre: Metre,
    pub transposition: Transposition,
    pub standing: Standing,
    pub is_hidden: bool,
    pub has_one_line: bool,
    slashes: Option<Slashes<'a>>,
}

/// A stretch in which notes are drawn as slashes.
#[derive(Clone, Copy)]
struct Slashes<'a> {
    /// The `<slash>` that started it.
    sign: Node<'a>,
    is_for_all_staves: bool,
}

impl StaffState<'_> {
    pub fn new(clef: Clef) -> Self {
        let (metre, transposition, standing) = Default::default();
        Self { clef, metre, transposition, standing, is_hidden: false, has_one_line: false, slashes: None }
    }

    /// Whether a note or a rest of this voice is drawn as a slash.
    pub fn is_slashed(&self, voice: &str) -> bool {
        const MAX_EXCEPTED: usize = 32;
        let is_excepted = |node: Node| node.name() == "except-voice" && node.trimmed_text() == Some(voice);
        self.slashes.is_some_and(|slashes| !slashes.sign.children().take(MAX_EXCEPTED).any(is_excepted))
    }
}

/// Reads an `<attributes>` at `offset` into the staves of its part, the first of which is the score's `first_staff`.
pub(super) fn apply<'a>(
    attributes: Node<'a>,
    offset: f64,
    first_staff: usize,
    staves: &mut [StaffState<'a>],
    facts: &mut MeasureFacts,
) {
    for node in attributes.children() {
        // With no number, these two are for the first staff, and the others for all.
        let only =
            number(node).map(usize::from).or(matches!(node.name(), "clef" | "staff-details").then_some(1));
        let own = only.map_or(0..staves.len(), |number| number.saturating_sub(1)..number);
        let Some(states) = staves.get_mut(own.clone()).filter(|states| !states.is_empty()) else { continue };
        let staff = only.map(|_| first_staff + own.start);
        match node.name() {
            "clef" => {
                states[0].clef = clef(node);
                facts.clefs.push(StaffChange { offset, staff, to: states[0].clef });
            }
            "key" => {
                // A signature of the composer's own is left out, and its notes get accidentals.
                let to = Key { fifths: node.number_of::<i8>("fifths").unwrap_or(0).clamp(-7, 7) };
                facts.keys.push(StaffChange { offset, staff, to });
            }
            "transpose" => {
                let [semitones, steps, octaves] =
                    ["chromatic", "diatonic", "octave-change"].map(|it| rounded(node, it));
                states
                    .iter_mut()
                    .for_each(|state| state.transposition = Transposition::new(semitones, steps, octaves));
            }
            "staff-details" => details(node, &mut states[0]),
            "measure-style" => {
                for sign in node.children() {
                    let starts = edge_of(sign) == Some(Edge::Start);
                    if let Some(simile) = simile(sign) {
                        facts.similes.push(StaffChange { offset, staff, to: starts.then_some(simile) });
                    } else if sign.name() == "slash" {
                        let slashes = starts.then_some(Slashes { sign, is_for_all_staves: only.is_none() });
                        // A stop on any staff ends what was started on all.
                        staves.iter_mut().for_each(|state| {
                            _ = state.slashes.take_if(|it| it.is_for_all_staves && !starts)
                        });
                        staves[own.clone()].iter_mut().for_each(|state| state.slashes = slashes);
                    }
                }
            }
            _ => {}
        }
    }
    if let Some(time) = attributes.child("time") {
        facts.time = facts.time.take().or_else(|| time_signature(time));
        facts.metre = metre(time).or(facts.metre);
        staves.iter_mut().for_each(|state| state.metre = facts.metre.unwrap_or(state.metre));
    }
    if let Some(fifths) = attributes.child("key").and_then(|key| key.number_of::<i8>("fifths")) {
        facts.concert_key = Some(staves[0].transposition.concert_key(fifths));
    }
}

fn details(node: Node, staff: &mut StaffState) {
    staff.is_hidden = if node.has_attribute("print-object") { is_hidden(node) } else { staff.is_hidden };
    staff.standing = match node.text_of("staff-type") {
        Some("ossia" | "editorial") => Standing::Ossia,
        Some("cue" | "alternate") => Standing::Cue,
        Some(_) => Standing::Main,
        None => staff.standing,
    };
    staff.has_one_line |= node.text_of("staff-lines") == Some("1") && staff.clef.sign == ClefSign::Percussion;
}

fn simile(sign: Node) -> Option<Simile> {
    match sign.name() {
        "measure-repeat" => {
            Some(Simile::Bars(sign.trimmed_text().and_then(|it| it.parse().ok()).unwrap_or(1).max(1)))
        }
        "beat-repeat" => {
            Some(Simile::Beat(dotted_value(sign, "slash-type", "slash-dot").map(NoteValue::quarters)))
        }
        _ => None,
    }
}

/// Tablature is drawn as a guitar's staff.
fn clef(node: Node) -> Clef {
    let (sign, usual_line) = match node.text_of("sign") {
        Some("G") => (ClefSign::G, 2),
        Some("F") => (ClefSign::F, 4),
        Some("C") => (ClefSign::C, 3),
        Some("percussion") => return Clef { sign: ClefSign::Percussion, line: 3, octaves: 0 },
        Some("TAB") => return Clef { octaves: -1, ..Clef::TREBLE },
        _ => return Clef::TREBLE,
    };
    let line = node.number_of::<i32>("line").filter(|line| (1..=5).contains(line)).unwrap_or(usual_line);
    Clef { sign, line, octaves: node.number_of::<i32>("clef-octave-change").unwrap_or(0).clamp(-2, 2) }
}

fn time_signature(time: Node) -> Option<TimeSignature> {
    let figures = |node: Node| {
        let text = node.trimmed_text().unwrap_or_default();
        text.chars().filter(|c| c.is_ascii_digit() || *c == '+').take(16).collect::<String>()
    };
    let fractions = time.elements_named("beats").zip(time.elements_named("beat-type"));
    let fractions: Vec<_> =
        fractions.take(4).map(|(upper, lower)| (figures(upper), figures(lower))).collect();
    match time.attribute("symbol") {
        _ if fractions.is_empty() || is_hidden(time) => None,
        Some("common") => Some(TimeSignature::Common),
        Some("cut") => Some(TimeSignature::Cut),
        _ => Some(TimeSignature::Numbers(fractions)),
    }
}

/// "3+2" beats, or several signatures side by side, add up.
fn metre(time: Node) -> Option<Metre> {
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
