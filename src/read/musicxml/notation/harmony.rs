//! Chord symbols.

use crate::music::notation::Side;
use crate::music::notation::markings::{Direction, DirectionKind, Face, Piece};
use crate::read::musicxml::node::Node;

pub(super) fn symbol(node: Node, offset: f64, staff: usize) -> Option<Direction> {
    let kind = node.child("kind").filter(|_| node.attribute("print-object") != Some("no"))?;
    let name = kind.trimmed_text().unwrap_or_default();
    // An analyst's numerals are left out.
    let root = node.child("root").filter(|_| node.child("function").or(node.child("numeral")).is_none())?;
    let text = if name == "none" {
        // Programs also keep an analyst's labels as chords of no kind.
        kind.attribute("text").is_none_or(|text| text.starts_with("N")).then(|| "N.C.".to_owned())?
    } else {
        let mut text = root.text_of("root-step")?.to_owned() + sign(root.number_of("root-alter"));
        text += kind.attribute("text").unwrap_or_else(|| suffix(name));
        text.extend(node.elements_named("degree").take(6).filter_map(degree));
        if let Some(bass) = node.child("bass") {
            text += &format!("/{}{}", bass.text_of("bass-step")?, sign(bass.number_of("bass-alter")));
        }
        text
    };
    let pieces = vec![Piece::words(&text, Face::Roman)?];
    Some(Direction { offset, staff, side: Some(Side::Above), kind: DirectionKind::ChordSymbol, pieces })
}

fn sign(alter: Option<f64>) -> &'static str {
    match alter.unwrap_or(0.0).round() as i8 {
        ..=-2 => "♭♭",
        -1 => "♭",
        0 => "",
        1 => "♯",
        2.. => "♯♯",
    }
}

fn degree(node: Node) -> Option<String> {
    let value =
        node.number_of::<u8>("degree-value").filter(|_| node.attribute("print-object") != Some("no"))?;
    let sign = sign(node.number_of("degree-alter"));
    let verb = match node.text_of("degree-type")? {
        "subtract" => "no",
        "add" if sign.is_empty() => "add",
        _ => "",
    };
    Some(format!("{verb}{sign}{value}"))
}

fn suffix(kind: &str) -> &'static str {
    match kind {
        "minor" => "m",
        "augmented" => "+",
        "diminished" => "dim",
        "dominant" => "7",
        "major-seventh" => "maj7",
        "minor-seventh" => "m7",
        "diminished-seventh" => "dim7",
        "augmented-seventh" => "+7",
        "half-diminished" => "m7♭5",
        "major-minor" => "m(maj7)",
        "major-sixth" => "6",
        "minor-sixth" => "m6",
        "dominant-ninth" => "9",
        "major-ninth" => "maj9",
        "minor-ninth" => "m9",
        "dominant-11th" => "11",
        "major-11th" => "maj11",
        "minor-11th" => "m11",
        "dominant-13th" => "13",
        "major-13th" => "maj13",
        "minor-13th" => "m13",
        "suspended-second" => "sus2",
        "suspended-fourth" => "sus4",
        "power" => "5",
        _ => "",
    }
}
