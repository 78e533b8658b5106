//! A `<direction>`: words, dynamics, signs, and the ends of lines.

use super::draft::{Draft, Edge, End};
use super::signs::{dynamic, side_of};
use crate::music::notation::glyphs as font;
use crate::music::notation::markings::{Direction, DirectionKind, Face, Piece, Span, SpanKind};
use crate::music::notation::{Moment, Score, Side};
use crate::read::musicxml::node::Node;

const MAX_PIECES: usize = 12;
const NOTE_IN_TEXT: f64 = 0.62;

/// The direction is seen at `at`. `cursor` is its place among the notes, which an octave line goes by.
pub(super) fn read<'a>(
    node: Node<'a>,
    (at, cursor): (Moment, Moment),
    staff: usize,
    score: &mut Score,
    draft: &mut Draft<'a>,
) {
    let directions = &mut score.measures[at.measure].directions;
    let side = side_of(node);
    let here = |kind, pieces| Direction { offset: at.offset, staff, side, kind, pieces };
    let mut phrase = here(DirectionKind::Expression, Vec::new());
    let contents = node.elements_named("direction-type").flat_map(|kind| kind.children());
    for item in contents.filter(|item| item.attribute("print-object") != Some("no")).take(4 * MAX_PIECES) {
        let name = item.name();
        let mut line = |edge, at, kind| {
            let name = (name, item.attribute("number").unwrap_or("1"));
            draft.span_ends.push(End { name, edge, what: Span { from: at, to: at, staff, side, kind } });
        };
        let octaves = item
            .attribute("size")
            .and_then(|size| size.parse::<i32>().ok())
            .map_or(1, |it| it.clamp(8, 22) / 7);
        let has_line = item.attribute("line") == Some("yes");
        match (name, item.attribute("type").unwrap_or_default()) {
            ("words", _) => add_words(item, node, &mut phrase),
            ("dynamics", _) => {
                phrase.kind = DirectionKind::Dynamic;
                phrase.pieces.extend(dynamic(item));
            }
            ("metronome", _) => {
                phrase.kind = DirectionKind::Tempo;
                phrase.pieces.extend(metronome(item));
            }
            ("wedge", "crescendo") => line(Edge::Start, at, SpanKind::Crescendo),
            ("wedge", "diminuendo") => line(Edge::Start, at, SpanKind::Diminuendo),
            ("wedge", "stop") => line(Edge::Stop, at, SpanKind::Crescendo),
            ("dashes", "start") => line(Edge::Start, at, SpanKind::Dashes),
            ("dashes", "stop") => line(Edge::Stop, at, SpanKind::Dashes),
            ("octave-shift", "down") => line(Edge::Start, cursor, SpanKind::Octave(octaves)),
            ("octave-shift", "up") => line(Edge::Start, cursor, SpanKind::Octave(-octaves)),
            ("octave-shift", "stop") => line(Edge::Stop, cursor, SpanKind::Octave(0)),
            ("pedal", "start" | "resume") if has_line => line(Edge::Start, at, SpanKind::Pedal),
            ("pedal", "stop" | "discontinue") if has_line => line(Edge::Stop, at, SpanKind::Pedal),
            ("pedal", "change") if has_line => {
                [Edge::Stop, Edge::Start].into_iter().for_each(|it| line(it, at, SpanKind::Pedal))
            }
            ("pedal", kind @ ("start" | "change" | "stop")) => {
                let glyph = if kind == "stop" { font::KEYBOARD_PEDAL_UP } else { font::KEYBOARD_PEDAL_PED };
                directions.push(here(DirectionKind::Pedal, vec![Piece::Glyph(glyph, 0.75)]));
            }
            _ => directions.extend(landmark(item, at.offset)),
        }
    }
    phrase.pieces.truncate(MAX_PIECES);
    if !phrase.pieces.is_empty() {
        directions.push(phrase);
    }
}

/// A segno, a coda sign or a rehearsal mark.
pub(super) fn landmark(node: Node, offset: f64) -> Option<Direction> {
    let piece = match node.name() {
        "segno" => Piece::Glyph(font::SEGNO, 0.8),
        "coda" => Piece::Glyph(font::CODA, 0.8),
        "rehearsal" => Piece::words(node.trimmed_text()?, Face::Bold)?,
        _ => return None,
    };
    Some(Direction {
        offset,
        staff: 0,
        side: Some(Side::Above),
        kind: DirectionKind::Landmark,
        pieces: vec![piece],
    })
}

fn add_words(words: Node, direction: Node, phrase: &mut Direction) {
    let Some(text) = words.trimmed_text() else { return };
    let sound = direction.child("sound");
    let sounds =
        |names: &[&str]| sound.is_some_and(|sound| names.iter().any(|&name| sound.has_attribute(name)));
    let plain = text.to_lowercase().replace(['.', ' '], "");
    let is_jump =
        ["dcal", "dsal", "dacapo", "dalsegno", "tocoda"].iter().any(|start| plain.starts_with(start))
            || matches!(plain.as_str(), "dc" | "ds" | "fine");
    let is_bold = words.attribute("font-weight") == Some("bold") && phrase.side != Some(Side::Below);
    let face = if is_jump || sounds(&["dacapo", "dalsegno", "fine", "tocoda"]) {
        phrase.kind = DirectionKind::Jump;
        Face::Italic
    } else if words.attribute("font-style") != Some("italic") && (is_bold || sounds(&["tempo"])) {
        phrase.kind = DirectionKind::Tempo;
        Face::Bold
    } else if text.chars().all(|c| c.is_ascii_digit()) {
        Face::Roman
    } else {
        Face::Italic
    };
    // Notation programs write a note in a tempo mark as a character of their music font.
    let is_private = |c: char| ('\u{e000}'..='\u{f8ff}').contains(&c);
    for run in text.split_inclusive(is_private).take(MAX_PIECES) {
        phrase.pieces.extend(Piece::words(run.trim_end_matches(is_private), face));
        let glyph = match run.chars().next_back() {
            Some('\u{e1d3}' | '\u{eca3}') => font::MET_NOTE_HALF_UP,
            Some('\u{e1d5}' | '\u{eca5}') => font::MET_NOTE_QUARTER_UP,
            Some('\u{e1d7}' | '\u{eca7}') => font::MET_NOTE_8TH_UP,
            Some('\u{e1e7}' | '\u{ecb7}') => font::MET_AUGMENTATION_DOT,
            _ => continue,
        };
        phrase.pieces.push(Piece::Glyph(glyph, NOTE_IN_TEXT));
    }
}

fn metronome(node: Node) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for child in node.children().take(4 * MAX_PIECES) {
        let text = child.trimmed_text().unwrap_or_default();
        match child.name() {
            "beat-unit" => {
                let glyph = match text {
                    "whole" => font::MET_NOTE_WHOLE,
                    "half" => font::MET_NOTE_HALF_UP,
                    "quarter" => font::MET_NOTE_QUARTER_UP,
                    "eighth" => font::MET_NOTE_8TH_UP,
                    "16th" => font::MET_NOTE_16TH_UP,
                    "32nd" => font::MET_NOTE_32ND_UP,
                    _ => return Vec::new(),
                };
                pieces.extend((!pieces.is_empty()).then(|| Piece::Text("=".to_owned(), Face::Roman)));
                pieces.push(Piece::Glyph(glyph, NOTE_IN_TEXT));
            }
            "beat-unit-dot" => pieces.push(Piece::Glyph(font::MET_AUGMENTATION_DOT, NOTE_IN_TEXT)),
            "per-minute" => {
                let number =
                    text.parse::<f64>().map_or_else(|_| text.to_owned(), |tempo| format!("{tempo:.0}"));
                pieces.extend(Piece::words(&format!("= {number}"), Face::Roman));
            }
            _ => {}
        }
    }
    pieces
}
