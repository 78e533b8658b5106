//! A `<harmony>`: a chord symbol's name, and its notes.

use super::node::Node;
use super::values::{is_hidden, rounded};
use crate::music::notation::directions::{Direction, Mark, MarkKind};
use crate::music::notation::harmony::{ChordSymbol, ChordTones};
use crate::music::notation::written::{Transposition, semitones_above_c};

struct ChordKind {
    /// What follows the root in its name.
    suffix: &'static str,
    /// In semitones above the root.
    intervals: &'static [i32],
}

/// The semitones above the root of each degree, as a dominant chord has them.
const DEGREES: [i32; 7] = [0, 2, 4, 5, 7, 9, 10];

fn kind_named(name: &str) -> ChordKind {
    let (suffix, intervals): (_, &[i32]) = match name {
        "major" => ("", &[4, 7]),
        "minor" => ("m", &[3, 7]),
        "augmented" => ("+", &[4, 8]),
        "diminished" => ("dim", &[3, 6]),
        "dominant" | "dominant-seventh" => ("7", &[4, 7, 10]),
        "major-seventh" => ("maj7", &[4, 7, 11]),
        "minor-seventh" => ("m7", &[3, 7, 10]),
        "diminished-seventh" => ("dim7", &[3, 6, 9]),
        "augmented-seventh" => ("+7", &[4, 8, 10]),
        "half-diminished" => ("m7♭5", &[3, 6, 10]),
        "major-minor" => ("m(maj7)", &[3, 7, 11]),
        "major-sixth" => ("6", &[4, 7, 9]),
        "minor-sixth" => ("m6", &[3, 7, 9]),
        "dominant-ninth" => ("9", &[4, 7, 10, 2]),
        "major-ninth" => ("maj9", &[4, 7, 11, 2]),
        "minor-ninth" => ("m9", &[3, 7, 10, 2]),
        "dominant-11th" => ("11", &[4, 7, 10, 2, 5]),
        "major-11th" => ("maj11", &[4, 7, 11, 2, 5]),
        "minor-11th" => ("m11", &[3, 7, 10, 2, 5]),
        "dominant-13th" => ("13", &[4, 7, 10, 2, 5, 9]),
        "major-13th" => ("maj13", &[4, 7, 11, 2, 5, 9]),
        "minor-13th" => ("m13", &[3, 7, 10, 2, 5, 9]),
        "suspended-second" => ("sus2", &[2, 7]),
        "suspended-fourth" => ("sus4", &[5, 7]),
        "power" => ("5", &[7]),
        // A chord of no known kind may have either third and either seventh.
        _ => ("", &[3, 4, 7, 10, 11]),
    };
    ChordKind { suffix, intervals }
}

/// `place` is the direction without its marks.
pub(super) fn read(harmony: Node, by: Transposition, place: Direction) -> Direction {
    let symbol = ChordSymbol { name: name(harmony), tones: tones(harmony, by) };
    Direction { marks: vec![Mark { kind: MarkKind::Chord(symbol), is_hidden: is_hidden(harmony) }], ..place }
}

/// `None` for an analyst's Roman numeral, which nobody plays from.
fn tones(harmony: Node, by: Transposition) -> Option<ChordTones> {
    let named = |node: Node, step, alter| {
        let natural = semitones_above_c(node.text_of(step)?.parse().ok()?)?;
        Some(natural + i32::from(rounded(node, alter)) + i32::from(by.semitones))
    };
    let kind = harmony.text_of("kind").unwrap_or("major");
    if kind == "none" {
        return Some(ChordTones::default());
    }
    let root = named(harmony.child("root")?, "root-step", "root-alter")?;
    let above_root = kind_named(kind).intervals.iter().map(|interval| root + interval);
    let mut tones = above_root.fold(ChordTones::default().with(root), ChordTones::with);
    for degree in harmony.elements_named("degree") {
        let Some(value @ 1..) = degree.number_of::<usize>("degree-value") else { continue };
        let plain = root + DEGREES[(value - 1) % 7];
        let altered = plain + i32::from(rounded(degree, "degree-alter"));
        tones = match degree.text_of("degree-type") {
            Some("subtract") => tones.without(plain),
            Some("alter") => tones.without(plain).with(altered),
            _ => tones.with(altered),
        };
    }
    let bass = harmony.child("bass").and_then(|bass| named(bass, "bass-step", "bass-alter"));
    Some(bass.map_or(tones, |bass| tones.with(bass)))
}

/// An analyst's numerals are left out.
fn name(harmony: Node) -> Option<String> {
    let kind = harmony.child("kind")?;
    let root =
        harmony.child("root").filter(|_| harmony.child("function").or(harmony.child("numeral")).is_none())?;
    if kind.trimmed_text() == Some("none") {
        // Programs also keep an analyst's labels as chords of no kind.
        return kind.attribute("text").is_none_or(|text| text.starts_with("N")).then(|| "N.C.".to_owned());
    }
    let mut text = root.text_of("root-step")?.to_owned() + accidental(root, "root-alter");
    text +=
        kind.attribute("text").unwrap_or_else(|| kind_named(kind.trimmed_text().unwrap_or_default()).suffix);
    text.extend(harmony.elements_named("degree").take(6).filter_map(degree_name));
    if let Some(bass) = harmony.child("bass") {
        text += &format!("/{}{}", bass.text_of("bass-step")?, accidental(bass, "bass-alter"));
    }
    Some(text)
}

fn accidental(node: Node, alter: &'static str) -> &'static str {
    match rounded(node, alter) {
        ..=-2 => "♭♭",
        -1 => "♭",
        0 => "",
        1 => "♯",
        2.. => "♯♯",
    }
}

fn degree_name(node: Node) -> Option<String> {
    let value = node.number_of::<u8>("degree-value").filter(|_| !is_hidden(node))?;
    let sign = accidental(node, "degree-alter");
    let verb = match node.text_of("degree-type")? {
        "subtract" => "no",
        "add" if sign.is_empty() => "add",
        _ => "",
    };
    Some(format!("{verb}{sign}{value}"))
}
