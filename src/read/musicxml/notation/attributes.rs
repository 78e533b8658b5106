//! Clefs, keys, metres and bar lines.

use crate::music::notation::Setting;
use crate::music::notation::signatures::{Barline, Clef, ClefSign, TimeSignature};
use crate::read::musicxml::node::Node;
use crate::read::musicxml::note::Transposition;

/// How a staff is printed just now.
#[derive(Clone, Copy, Default)]
pub(super) struct StaffState {
    pub setting: Setting,
    pub transposition: i32,
    pub is_hidden: bool,
    /// An ossia or a cue staff.
    pub is_small: bool,
    pub has_one_line: bool,
    /// Its notes are drawn as slashes.
    pub is_slashed: bool,
    /// An empty bar repeats the one so many before.
    pub repeats_bar: Option<usize>,
}

/// Reads an `<attributes>` into the staves of its part.
pub(super) fn apply(attributes: Node, staves: &mut [StaffState]) {
    for node in attributes.children() {
        let name = node.name();
        let number = node.attribute("number").and_then(|number| number.trim().parse::<usize>().ok());
        let number = number.or(matches!(name, "clef" | "staff-details").then_some(1));
        for (_, staff) in
            (1..).zip(staves.iter_mut()).filter(|(index, _)| number.is_none_or(|it| it == *index))
        {
            match name {
                "clef" => staff.setting.clef = clef(node),
                // A signature of the composer's own is left out, and its notes get accidentals.
                "key" => staff.setting.fifths = node.number_of::<i8>("fifths").unwrap_or(0).clamp(-7, 7),
                "transpose" => staff.transposition = Transposition::read(node).semitones,
                "staff-details" => details(node, staff),
                "measure-style" => style(node, staff),
                _ => {}
            }
        }
    }
}

fn details(node: Node, staff: &mut StaffState) {
    staff.is_hidden = node.attribute("print-object").map_or(staff.is_hidden, |printed| printed == "no");
    staff.is_small = node.text_of("staff-type").map_or(staff.is_small, |kind| kind != "regular");
    staff.has_one_line |=
        node.text_of("staff-lines") == Some("1") && staff.setting.clef.sign == ClefSign::Percussion;
}

fn style(node: Node, staff: &mut StaffState) {
    let starts = |sign: Node| sign.attribute("type") == Some("start");
    if let Some(sign) = node.child("measure-repeat") {
        staff.repeats_bar = starts(sign).then(|| node.number_of("measure-repeat").unwrap_or(1).max(1));
    }
    if let Some(sign) = node.child("slash") {
        staff.is_slashed = starts(sign) && sign.child("except-voice").is_none();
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

pub(super) fn time_signature(time: Node) -> Option<TimeSignature> {
    let figures = |node: Node| {
        let text = node.trimmed_text().unwrap_or_default();
        text.chars().filter(|c| c.is_ascii_digit() || *c == '+').take(16).collect::<String>()
    };
    let fractions = time.elements_named("beats").zip(time.elements_named("beat-type"));
    let fractions: Vec<_> =
        fractions.take(4).map(|(upper, lower)| (figures(upper), figures(lower))).collect();
    match time.attribute("symbol") {
        _ if fractions.is_empty() || time.attribute("print-object") == Some("no") => None,
        Some("common") => Some(TimeSignature::Common),
        Some("cut") => Some(TimeSignature::Cut),
        _ => Some(TimeSignature::Numbers(fractions)),
    }
}

pub(super) fn barline(node: Node) -> Option<Barline> {
    match node.text_of("bar-style")? {
        "light-light" | "heavy-light" => Some(Barline::Double),
        "light-heavy" | "heavy" | "heavy-heavy" => Some(Barline::Final),
        "dashed" | "dotted" => Some(Barline::Dashed),
        "none" => Some(Barline::Invisible),
        _ => None,
    }
}
