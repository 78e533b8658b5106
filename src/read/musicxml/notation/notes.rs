//! One `<note>`: a new event, or one more head of the last.

use super::attributes::StaffState;
use super::draft::{Draft, Edge};
use super::signs;
use crate::base::text::tidy_name;
use crate::music::notation::events::{Event, EventId, Head, HeadShape, Onward, Reminder, Syllable, Value};
use crate::music::notation::{Moment, SAME_TIME, Score, Side};
use crate::read::musicxml::node::Node;
use crate::read::musicxml::note::{note_value, semitones_above_c};

const MAX_VERSES: usize = 12;

/// Where a note stands.
pub(super) struct Place {
    pub at: Moment,
    pub duration: f64,
    pub staff: usize,
    pub voice: u16,
    /// It is in the chord of the last event.
    pub joins_last: bool,
    /// Of a bar in the metre there.
    pub full_length: f64,
    pub state: StaffState,
}

/// The children of a `<note>` that come once, found in one pass.
#[derive(Default)]
struct Children<'a> {
    pitch: Option<Node<'a>>,
    rest: Option<Node<'a>>,
    grace: Option<Node<'a>>,
    value: Option<Node<'a>>,
    accidental: Option<Node<'a>>,
    notehead: Option<Node<'a>>,
    stem: Option<&'a str>,
    tuplet_number: Option<u16>,
    dots: u8,
    is_cue: bool,
}

impl<'a> Children<'a> {
    fn of(note: Node<'a>) -> Self {
        let mut found = Self::default();
        for child in note.children() {
            match child.name() {
                "pitch" | "unpitched" => found.pitch = Some(child),
                "rest" => found.rest = Some(child),
                "grace" => found.grace = Some(child),
                "type" => found.value = Some(child),
                "accidental" => found.accidental = Some(child),
                "notehead" => found.notehead = Some(child),
                "stem" => found.stem = child.trimmed_text(),
                "time-modification" => found.tuplet_number = child.number_of("actual-notes"),
                "dot" => found.dots = (found.dots + 1).min(4),
                "cue" => found.is_cue = true,
                _ => {}
            }
        }
        found
    }

    fn is_small(&self) -> bool {
        self.is_cue
            || self.value.is_some_and(|value| matches!(value.attribute("size"), Some("cue" | "grace-cue")))
    }
}

pub(super) fn add_note<'a>(node: Node<'a>, place: &Place, score: &mut Score, draft: &mut Draft<'a>) {
    let children = Children::of(node);
    let is_hidden = place.state.is_hidden || node.attribute("print-object") == Some("no") || is_clear(node);
    let head = head(node, &children, place, is_hidden);
    let fresh = event(&children, place, score.heads.len(), is_hidden);
    // A chord's note of another value needs a stem of its own.
    let joins = place.joins_last
        && score.events.last().is_some_and(|last| !last.is_rest() && last.value == fresh.value);
    if place.joins_last && head.is_none() {
        return;
    }
    if !joins {
        draft.modified.extend(children.tuplet_number.map(|number| (score.events.len(), number)));
        score.events.push(fresh);
    }
    let id = score.events.len() - 1;
    if let Some(head) = head {
        let event = &mut score.events[id];
        event.heads.end += 1;
        event.is_hidden &= is_hidden;
        event.is_small &= head.is_small;
        score.heads.push(Head { event: Some(id), ..head });
    }
    for child in node.children() {
        match child.name() {
            "beam" => beam(child, id, &mut score.events[id], draft),
            "tie" if !score.events[id].is_rest() => signs::tie(child, score.heads.len() - 1, draft),
            "notations" => signs::read(child, (id, children.tuplet_number), score, draft),
            "lyric" if !place.state.is_hidden => add_syllable(child, &mut score.events[id].lyrics),
            _ => {}
        }
    }
}

/// Colours are RGB, or ARGB with their opacity first.
fn is_clear(node: Node) -> bool {
    node.attribute("color").is_some_and(|color| color.len() == 9 && color.starts_with("#00"))
}

/// The longest value, with up to two dots, that is no longer than this.
fn value_of(quarters: f64) -> (Value, u8) {
    let mut values = (-1..=7).flat_map(|halvings| [2, 1, 0].map(|dots| (Value(halvings), dots)));
    values.find(|(value, dots)| value.quarters(*dots) <= quarters + SAME_TIME).unwrap_or((Value(3), 0))
}

fn event(children: &Children, place: &Place, first_head: usize, is_hidden: bool) -> Event {
    let printed = children.value.and_then(|value| note_value(value.trimmed_text()?, 0));
    let printed = printed.map(|quarters| (Value((2 - quarters.log2().round() as i8).max(-2)), children.dots));
    let fills_measure = children.rest.is_some_and(|rest| {
        let is_whole = printed.is_none_or(|(value, _)| value == Value::WHOLE);
        let lasts = place.at.offset == 0.0 && (place.duration - place.full_length).abs() < SAME_TIME;
        rest.attribute("measure") == Some("yes") && place.at.offset == 0.0 || is_whole && lasts
    });
    let (value, dots) =
        if fills_measure { (Value::WHOLE, 0) } else { printed.unwrap_or(value_of(place.duration)) };
    Event {
        at: place.at,
        duration: place.duration,
        staff: place.staff,
        voice: place.voice,
        value,
        dots,
        heads: first_head..first_head,
        grace: children.grace.map(|_| 1),
        is_slashed: children.grace.is_some_and(|grace| grace.attribute("slash") == Some("yes")),
        is_small: children.is_small() || place.state.is_small,
        is_hidden,
        fills_measure,
        stem: match children.stem {
            Some("up") => Some(Side::Above),
            Some("down") => Some(Side::Below),
            _ => None,
        },
        is_stemless: children.stem == Some("none"),
        ..Event::default()
    }
}

fn head(node: Node, children: &Children, place: &Place, is_hidden: bool) -> Option<Head> {
    let pitch = children.pitch?;
    let letter =
        pitch.text_of("step").or(pitch.text_of("display-step")).and_then(|text| text.parse::<char>().ok());
    let octave = pitch.number_of::<i8>("octave").or(pitch.number_of("display-octave")).map(i32::from);
    let alter = pitch.number_of::<f64>("alter").filter(|alter| alter.abs() < 4.0).unwrap_or(0.0);
    let written = letter.zip(octave).and_then(|(letter, octave)| {
        let step = "CDEFGAB".find(letter.to_ascii_uppercase())? as i32 + 7 * octave.clamp(-1, 10);
        Some((step, 12 * (octave + 1) + semitones_above_c(letter)? + alter.round() as i32))
    });
    let key = written.filter(|_| pitch.name() == "pitch").map(|it| it.1 + place.state.transposition);
    let middle_line = place.state.setting.clef.top_step() - 4;
    let shape = match children.notehead.and_then(Node::trimmed_text) {
        _ if is_hidden || children.notehead.is_some_and(is_clear) => HeadShape::None,
        _ if place.state.is_slashed => HeadShape::Slash,
        Some("none") => HeadShape::None,
        Some("x" | "cross" | "circle-x") => HeadShape::Cross,
        Some("diamond") => HeadShape::Diamond,
        Some("triangle") => HeadShape::Triangle,
        Some("slash") => HeadShape::Slash,
        _ => HeadShape::Oval,
    };
    let is_bracketed =
        |sign: Node| ["parentheses", "bracket"].iter().any(|&it| sign.attribute(it) == Some("yes"));
    Some(Head {
        staff: place.staff,
        step: written.filter(|_| !place.state.is_slashed).map_or(middle_line, |written| written.0),
        alteration: (2.0 * alter).round() as i8,
        key: key.and_then(|key| u8::try_from(key).ok()),
        transposition: place.state.transposition,
        reminder: children
            .accidental
            .map(|it| if is_bracketed(it) { Reminder::Bracketed } else { Reminder::Plain }),
        shape,
        is_small: children.is_small() || place.state.is_small,
        source: node.range(),
        ..Head::default()
    })
}

fn beam(node: Node, id: EventId, event: &mut Event, draft: &mut Draft) {
    let edge = match node.trimmed_text() {
        Some("begin") => Edge::Start,
        Some("continue") => Edge::Continue,
        Some("end") => Edge::Stop,
        _ => return,
    };
    match node.attribute("number").and_then(|number| number.parse::<i8>().ok()).unwrap_or(1) {
        1 if draft.beams.last().is_none_or(|last| last.0 != id) => draft.beams.push((id, edge)),
        level @ 2.. if edge == Edge::Stop => {
            event.beams_onward = Some(event.beams_onward.unwrap_or(i8::MAX).min(level - 1));
        }
        _ => {}
    }
}

fn add_syllable(node: Node, lyrics: &mut Vec<Syllable>) {
    let texts: Vec<&str> = node.elements_named("text").filter_map(Node::trimmed_text).collect();
    let Some(text) =
        tidy_name(&texts.join("\u{203f}")).filter(|_| node.attribute("print-object") != Some("no"))
    else {
        return;
    };
    // A verse may be numbered as "2" or as "part1verse2".
    let number =
        node.attribute("number").and_then(|it| it.rsplit(|c: char| !c.is_ascii_digit()).next()?.parse().ok());
    let wanted = number.unwrap_or(1usize).clamp(1, MAX_VERSES) - 1;
    let extends = node.child("extend").is_some_and(|extend| extend.attribute("type") != Some("stop"));
    let onward = match node.elements_named("syllabic").last().and_then(Node::trimmed_text) {
        Some("begin" | "middle") => Onward::Hyphen,
        _ if extends => Onward::Extender,
        _ => Onward::Nothing,
    };
    let free = (wanted..MAX_VERSES).find(|verse| lyrics.iter().all(|other| other.verse != *verse));
    lyrics.extend(free.map(|verse| Syllable { verse, text, onward }));
}
