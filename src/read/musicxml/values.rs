//! The small values that many elements have: note values, sides, numbers and lists of passes.

use super::node::Node;
use crate::music::notation::events::{NoteValue, Value};
use crate::music::notation::{Edge, Side};

/// A name such as "eighth".
pub(super) fn value_named(name: &str) -> Option<Value> {
    Some(Value(match name {
        "maxima" => -3,
        "long" => -2,
        "breve" => -1,
        "whole" => 0,
        "half" => 1,
        "quarter" => 2,
        "eighth" => 3,
        "16th" => 4,
        "32nd" => 5,
        "64th" => 6,
        "128th" => 7,
        "256th" => 8,
        "512th" => 9,
        "1024th" => 10,
        _ => return None,
    }))
}

/// The value that the child `name` has, with a dot for each child `dot`.
pub(super) fn dotted_value(node: Node, name: &'static str, dot: &'static str) -> Option<NoteValue> {
    let value = value_named(node.text_of(name)?)?;
    Some(NoteValue { value, dots: node.elements_named(dot).take(8).count() as u8 })
}

pub(super) fn side_of(node: Node) -> Option<Side> {
    match node.attribute("placement").or_else(|| node.attribute("orientation"))? {
        "above" | "over" => Some(Side::Above),
        "below" | "under" => Some(Side::Below),
        _ => None,
    }
}

pub(super) fn edge_of(node: Node) -> Option<Edge> {
    match node.attribute("type")? {
        "start" => Some(Edge::Start),
        "stop" => Some(Edge::Stop),
        _ => None,
    }
}

pub(super) fn is_hidden(node: Node) -> bool {
    node.attribute("print-object") == Some("no")
}

/// Which of several staves, slurs or lines it is about.
pub(super) fn number(node: Node) -> Option<u8> {
    node.attribute("number")?.trim().parse().ok()
}

/// Which staff of its part a note or a direction is on, from 0.
pub(super) fn staff_index(staff: Option<Node>) -> usize {
    let number = staff.and_then(|staff| staff.trimmed_text()?.parse::<u8>().ok());
    number.unwrap_or(1).saturating_sub(1).into()
}

/// A child's number of semitones or steps, to the nearest whole one.
pub(super) fn rounded(node: Node, name: &'static str) -> i8 {
    node.number_of::<f64>(name).unwrap_or(0.0).round() as i8
}

/// The passes in "1, 2", "1.-3." and the like.
pub(super) fn passes(label: &str) -> Vec<u16> {
    let numbers = label.split(|c: char| !c.is_ascii_digit()).filter_map(|number| number.parse().ok());
    match numbers.take(32).collect::<Vec<u16>>()[..] {
        [first, last @ ..=32] if label.contains(['-', '–']) => (first..=last).collect(),
        ref listed => listed.to_vec(),
    }
}
