//! One `<note>` element.

use super::node::Node;
use super::ornaments::Marks;
use super::signs::passes;
use crate::music::{Pitch, Quarters, Spelling, Times};

/// How far an instrument sounds from where it is written.
#[derive(Clone, Copy, Default)]
pub(super) struct Transposition {
    pub semitones: i32,
    /// The same, along the line of fifths.
    pub fifths: i8,
}

impl Transposition {
    pub fn read(node: Node) -> Self {
        let value = |name| i32::from(node.number_of::<f64>(name).unwrap_or(0.0).round() as i8);
        let (chromatic, diatonic) = (value("chromatic"), value("diatonic"));
        // Where the steps are missing or senseless, the simplest interval of that size is meant.
        let stated = Some(7 * chromatic - 12 * diatonic).filter(|fifths| fifths.abs() <= 7);
        let fifths = stated.unwrap_or((7 * chromatic + 5).rem_euclid(12) - 5);
        Self { semitones: chromatic + 12 * value("octave-change"), fifths: fifths as i8 }
    }
}

/// How a note appears on the page.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Print {
    #[default]
    Normal,
    Cue,
    Ossia,
    /// Not at all, or as a slash, which hides its pitch.
    Hidden,
}

/// A note with a pitch, as it stands in its measure.
#[derive(Clone)]
pub(super) struct Note<'a> {
    pub pitch: Pitch,
    pub spelling: Spelling,
    pub offset: Quarters,
    pub duration: Quarters,
    pub staff: u32,
    pub voice: &'a str,
    /// For a grace note, how many steps before its main note it comes.
    pub grace: Option<u16>,
    /// It joins the chord of the note before.
    pub in_chord: bool,
    pub print: Print,
    pub times: Times,
    /// Written out from a sign that repeats a bar or a beat.
    pub is_copy: bool,
    pub tie_start: bool,
    pub tie_stop: bool,
    /// One of its ties holds only at some times through.
    pub tie_varies: bool,
    pub marks: Marks,
}

pub(super) fn semitones_above_c(letter: char) -> Option<i32> {
    "C D EF G A B".find(letter.to_ascii_uppercase()).map(|semitones| semitones as i32)
}

/// The sounding pitch and its name. A clef's octave mark and an 8va line are already in `<pitch>`.
fn sounding(pitch: Node, by: Transposition) -> Option<(Pitch, Spelling)> {
    let letter = pitch.text_of("step")?.parse::<char>().ok()?.to_ascii_uppercase();
    let natural = semitones_above_c(letter)?;
    // A keyboard has no microtones, so the nearest key stands for one.
    let alter = pitch.text_of("alter").map_or(Some(0.0), |text| text.parse::<f64>().ok())?.round() as i8;
    let spelling = Spelling::new(letter, alter)?;
    let number =
        12 * (i32::from(pitch.number_of::<i8>("octave")?) + 1) + natural + i32::from(alter) + by.semitones;
    Some((Pitch::new(u8::try_from(number).ok()?)?, Spelling(spelling.0 + by.fifths)))
}

/// The length that the note's printed value gives, for a note that states none.
pub(super) fn printed_length(node: Node) -> Option<Quarters> {
    let mut length = note_value(node.text_of("type")?, node.elements_named("dot").count())?;
    if let Some(tuplet) = node.child("time-modification") {
        length *= f64::from(tuplet.number_of::<u16>("normal-notes")?)
            / f64::from(tuplet.number_of::<u16>("actual-notes")?.max(1));
    }
    Some(Quarters(length))
}

/// The quarters in a note value such as "eighth", with so many dots.
pub(super) fn note_value(name: &str, dots: usize) -> Option<f64> {
    const VALUES: [&str; 14] = [
        "maxima", "long", "breve", "whole", "half", "quarter", "eighth", "16th", "32nd", "64th", "128th",
        "256th", "512th", "1024th",
    ];
    let halvings = VALUES.iter().position(|&value| value == name)?;
    Some(32.0 * 0.5f64.powi(halvings as i32) * (2.0 - 0.5f64.powi(dots.min(8) as i32)))
}

pub(super) fn staff_of(node: Node) -> u32 {
    node.child("staff").map_or(1, staff_number)
}

fn staff_number(staff: Node) -> u32 {
    staff.trimmed_text().and_then(|text| text.parse::<u8>().ok()).map_or(1, |number| number.max(1).into())
}

/// What a `<note>` holds, found in one pass, since a score is mostly notes.
#[derive(Clone, Copy)]
pub(super) struct Contents<'a> {
    pub pitch: Option<Node<'a>>,
    pub notehead: Option<Node<'a>>,
    pub staff: u32,
    pub voice: &'a str,
    pub is_grace: bool,
    pub in_chord: bool,
    is_cue: bool,
    /// It has a tie or any notations.
    pub has_signs: bool,
}

impl<'a> Contents<'a> {
    pub fn of(note: Node<'a>) -> Self {
        let [is_grace, in_chord, is_cue, has_signs] = [false; 4];
        let mut found =
            Self { pitch: None, notehead: None, staff: 1, voice: "1", is_grace, in_chord, is_cue, has_signs };
        for child in note.children() {
            match child.name() {
                "pitch" => found.pitch = Some(child),
                "notehead" => found.notehead = Some(child),
                "staff" => found.staff = staff_number(child),
                "voice" => found.voice = child.trimmed_text().unwrap_or(found.voice),
                "grace" => found.is_grace = true,
                "chord" => found.in_chord = true,
                "cue" => found.is_cue = true,
                "tie" | "notations" => found.has_signs = true,
                _ => {}
            }
        }
        found
    }
}

/// Colours are RGB, or ARGB with their opacity first.
fn is_clear(color: &str) -> bool {
    color.len() == 9 && color.starts_with("#00")
}

/// How the note is printed, and the times through at which it is played.
fn print_and_times(node: Node, contents: &Contents) -> (Print, Times) {
    let mut is_hidden = contents.notehead.is_some_and(|head| {
        matches!(head.trimmed_text(), Some("none" | "slash")) || head.attribute("color").is_some_and(is_clear)
    });
    let mut times = Times::ALL;
    for (name, value) in node.attributes() {
        match name {
            "print-object" => is_hidden |= value == "no",
            "color" => is_hidden |= is_clear(value),
            "time-only" => times = Times::only(&passes(value)),
            _ => {}
        }
    }
    let shown = if contents.is_cue { Print::Cue } else { Print::Normal };
    (if is_hidden { Print::Hidden } else { shown }, times)
}

impl<'a> Note<'a> {
    /// Without its marks. `None` if the pitch makes no sense.
    pub fn read(
        node: Node<'a>,
        contents: &Contents<'a>,
        by: Transposition,
        offset: Quarters,
        duration: Quarters,
    ) -> Option<Self> {
        let (pitch, spelling) = sounding(contents.pitch?, by)?;
        // `<tie>` is the sound and `<tied>` the sign; some programs write only one of them.
        let ties = || {
            node.elements_named("tie")
                .chain(node.elements_named("notations").flat_map(|n| n.elements_named("tied")))
        };
        let has_tie =
            |kind: &str| contents.has_signs && ties().any(|tie| tie.attribute("type") == Some(kind));
        let (print, times) = print_and_times(node, contents);
        Some(Self {
            pitch,
            spelling,
            offset,
            duration,
            staff: contents.staff,
            voice: contents.voice,
            grace: contents.is_grace.then_some(1),
            in_chord: contents.in_chord,
            print,
            times,
            is_copy: false,
            tie_start: has_tie("start"),
            tie_stop: has_tie("stop"),
            tie_varies: contents.has_signs && ties().any(|tie| tie.has_attribute("time-only")),
            marks: Marks::default(),
        })
    }
}
