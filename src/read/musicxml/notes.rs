//! One `<note>`: a new event, or one more head of the last.

use super::attributes::StaffState;
use super::node::Node;
use super::values::{edge_of, is_hidden, number, passes, side_of, staff_index, value_named};
use super::{directions, signs};
use crate::base::text::tidy_name;
use crate::music::Times;
use crate::music::notation::build::Builder;
use crate::music::notation::directions::{Direction, Mark};
use crate::music::notation::events::{
    Accidental, Continuation, Event, EventId, Head, HeadShape, Standing, Syllable, Tie, Value,
};
use crate::music::notation::signs::Sign;
use crate::music::notation::written::WrittenPitch;
use crate::music::notation::{Edge, Moment, SAME_TIME, Score, Side};

const MAX_VERSES: usize = 12;
/// No chord has more signs that mean anything.
const MAX_SIGNS: usize = 256;

/// Where a note stands.
pub(super) struct Place<'p> {
    pub at: Moment,
    pub duration: f64,
    pub staff: usize,
    pub voice: u16,
    /// It is in the chord of the last event.
    pub joins_last: bool,
    pub state: &'p StaffState<'p>,
}

/// What a `<note>` has once, found in one pass, since a score is mostly notes.
#[derive(Default)]
pub(super) struct NoteElement<'a> {
    pub grace: Option<Node<'a>>,
    pub in_chord: bool,
    pub duration: Option<&'a str>,
    pub voice: &'a str,
    /// Of its part, from 0.
    pub staff: usize,
    id: Option<&'a str>,
    times: Times,
    is_hidden: bool,
    is_cue: bool,
    /// Or where a drum's note stands.
    pitch: Option<Node<'a>>,
    rest: Option<Node<'a>>,
    value: Option<Node<'a>>,
    dots: u8,
    tuplet: Option<u16>,
    accidental: Option<Accidental>,
    notehead: Option<Node<'a>>,
    stem: Option<&'a str>,
    /// It has any of the children that may come several times.
    has_more: bool,
}

impl<'a> NoteElement<'a> {
    pub fn of(note: Node<'a>) -> Self {
        let mut found = Self { voice: "1", is_hidden: is_hidden(note) || is_clear(note), ..Self::default() };
        found.id = note.attribute("id");
        found.times = note.attribute("time-only").map_or(Times::ALL, |times| Times::only(&passes(times)));
        for child in note.children() {
            match child.name() {
                "grace" => found.grace = Some(child),
                "cue" => found.is_cue = true,
                "chord" => found.in_chord = true,
                "pitch" | "unpitched" => found.pitch = Some(child),
                "rest" => found.rest = Some(child),
                "duration" => found.duration = found.duration.or(child.trimmed_text()),
                "voice" => found.voice = child.trimmed_text().unwrap_or(found.voice),
                "type" => found.value = Some(child),
                "dot" => found.dots = (found.dots + 1).min(4),
                "accidental" => found.accidental = Some(accidental(child)),
                "time-modification" => found.tuplet = child.number_of("actual-notes"),
                "stem" => found.stem = child.trimmed_text(),
                "notehead" => found.notehead = Some(child),
                "staff" => found.staff = staff_index(Some(child)),
                "tie" | "beam" | "notations" | "lyric" => found.has_more = true,
                _ => {}
            }
        }
        found
    }

    fn is_small(&self, place: &Place) -> bool {
        self.is_cue
            || place.state.standing != Standing::Main
            || self.value.is_some_and(|value| matches!(value.attribute("size"), Some("cue" | "grace-cue")))
    }

    fn is_slash(&self, place: &Place) -> bool {
        place.state.is_slashed(self.voice) || self.notehead.and_then(Node::trimmed_text) == Some("slash")
    }
}

/// `None` if its pitch makes no sense.
pub(super) fn add<'a>(
    node: Node,
    note: &NoteElement<'a>,
    place: &Place,
    builder: &mut Builder<'a>,
) -> Option<()> {
    if place.joins_last && note.pitch.is_none() {
        return Some(());
    }
    let fresh = event(note, place);
    // A chord's note of another value needs a stem of its own.
    let shares_stem = |last: &&mut Event| {
        place.joins_last && !last.is_rest() && (last.value, last.grace) == (fresh.value, fresh.grace)
    };
    let id = match builder.score.events.last_mut().filter(shares_stem) {
        Some(last) => {
            last.is_hidden &= fresh.is_hidden;
            last.is_small &= fresh.is_small;
            last.is_slash |= fresh.is_slash;
            builder.score.events.len() - 1
        }
        None => builder.add_event(fresh),
    };
    if let Some(pitch) = note.pitch {
        builder.add_head(head(pitch, note, place)?, note.id);
    }
    for child in node.children().take_while(|_| note.has_more) {
        let score = &mut builder.score;
        match child.name() {
            "beam" => add_beam(child, &mut score.events[id]),
            "tie" => add_tie(child, id, score),
            "notations" => add_notations(child, id, note, score),
            "lyric" if !place.state.is_hidden => add_syllable(child, &mut score.events[id].lyrics),
            _ => {}
        }
    }
    Some(())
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

fn event(note: &NoteElement, place: &Place) -> Event {
    let printed = note.value.and_then(|value| value_named(value.trimmed_text()?));
    let fills_measure = note.rest.is_some_and(|rest| {
        let lasts = (place.duration - place.state.metre.bar().0).abs() < SAME_TIME;
        let is_whole = printed.is_none_or(|value| value == Value::WHOLE);
        place.at.offset == 0.0 && (rest.attribute("measure") == Some("yes") || is_whole && lasts)
    });
    let (value, dots) = match printed {
        _ if fills_measure => (Value::WHOLE, 0),
        Some(value) => (value.max(Value::LONG), note.dots),
        None => value_of(place.duration),
    };
    Event {
        at: place.at,
        duration: place.duration,
        staff: place.staff,
        voice: place.voice,
        value,
        dots,
        tuplet: note.tuplet,
        joins_last: place.joins_last,
        grace: note.grace.map(|_| 1),
        is_acciaccatura: note.grace.is_some_and(|grace| grace.attribute("slash") == Some("yes")),
        is_slash: note.is_slash(place),
        is_small: note.is_small(place),
        is_hidden: note.is_hidden || place.state.is_hidden,
        fills_measure,
        stem: match note.stem {
            Some("up") => Some(Side::Above),
            Some("down") => Some(Side::Below),
            _ => None,
        },
        is_stemless: note.stem == Some("none"),
        ..Event::default()
    }
}

/// A `<pitch>`, or where an `<unpitched>` stands.
fn written_pitch(pitch: Node) -> Option<WrittenPitch> {
    let (mut letter, mut alter, mut octave) = (None, Some(0.0), None);
    for child in pitch.children() {
        match (child.name(), child.trimmed_text()) {
            ("step" | "display-step", Some(text)) => letter = text.parse::<char>().ok(),
            ("alter", Some(text)) => alter = text.parse::<f64>().ok(),
            ("octave" | "display-octave", Some(text)) => octave = text.parse().ok(),
            _ => {}
        }
    }
    Some(WrittenPitch { letter: letter?.to_ascii_uppercase(), alter: alter?, octave: octave? })
}

fn head(pitch: Node, note: &NoteElement, place: &Place) -> Option<Head> {
    let (state, written) = (place.state, written_pitch(pitch));
    let tone = if pitch.name() == "pitch" { Some(written?.sounding(state.transposition)?) } else { None };
    let step = written.and_then(WrittenPitch::step).filter(|_| !state.is_slashed(note.voice));
    let shape = match note.notehead.and_then(Node::trimmed_text) {
        _ if note.is_hidden || state.is_hidden || note.notehead.is_some_and(is_clear) => HeadShape::None,
        _ if note.is_slash(place) => HeadShape::Slash,
        Some("none") => HeadShape::None,
        Some("x" | "cross" | "circle-x") => HeadShape::Cross,
        Some("diamond") => HeadShape::Diamond,
        Some("triangle") => HeadShape::Triangle,
        _ => HeadShape::Oval,
    };
    let middle_line = state.clef.top_step() - 4;
    Some(Head {
        staff: place.staff,
        step: step.unwrap_or(middle_line),
        alteration: written.map_or(0, WrittenPitch::quarter_tones),
        tone,
        transposition: state.transposition,
        duration: place.duration,
        standing: if note.is_cue { state.standing.max(Standing::Cue) } else { state.standing },
        times: note.times,
        accidental: note.accidental,
        shape,
        is_small: note.is_small(place),
        ..Head::default()
    })
}

fn accidental(node: Node) -> Accidental {
    let is_bracketed = ["parentheses", "bracket"].iter().any(|&it| node.attribute(it) == Some("yes"));
    if is_bracketed { Accidental::Bracketed } else { Accidental::Plain }
}

fn add_beam(node: Node, event: &mut Event) {
    let edge = match node.trimmed_text() {
        Some("begin") => Edge::Start,
        Some("continue") => Edge::Continue,
        Some("end") => Edge::Stop,
        _ => return,
    };
    match number(node).unwrap_or(1).cast_signed() {
        1 => event.beam_edge = event.beam_edge.or(Some(edge)),
        level @ 2.. if edge == Edge::Stop => {
            event.beams_onward = Some(event.beams_onward.unwrap_or(i8::MAX).min(level - 1));
        }
        _ => {}
    }
}

/// `<tie>` is the sound and `<tied>` the sign; some programs write only one of them.
fn add_tie(node: Node, event: EventId, score: &mut Score) {
    let Some(head) = score.heads[score.events[event].heads.clone()].last_mut() else { return };
    head.tie_varies |= node.has_attribute("time-only");
    match edge_of(node) {
        Some(Edge::Stop) => head.tie_back = Some(Tie::Loose),
        None if node.attribute("type") != Some("let-ring") => {}
        _ => head.tie_onward = Some(Tie::Loose),
    }
}

fn add_notations(notations: Node, id: EventId, note: &NoteElement, score: &mut Score) {
    let Event { at, staff, .. } = score.events[id];
    let are_hidden = is_hidden(notations);
    let head = score.events[id].heads.len().saturating_sub(1);
    for node in notations.descendants().skip(1) {
        match node.name() {
            "tied" => add_tie(node, id, score),
            "dynamics" => {
                let marks =
                    vec![Mark { kind: directions::dynamics(node), is_hidden: are_hidden || is_hidden(node) }];
                let direction =
                    Direction { offset: at.offset, anchor: at.offset, staff, side: side_of(node), marks };
                score.measures[at.measure].directions.push(direction);
            }
            _ => {}
        }
        let signs = &mut score.events[id].signs;
        if let Some(sign) = signs::read(node, head, note.tuplet).filter(|_| signs.len() < MAX_SIGNS) {
            signs.push(Sign { is_hidden: sign.is_hidden || are_hidden, ..sign });
        }
    }
}

fn add_syllable(node: Node, lyrics: &mut Vec<Syllable>) {
    let texts: Vec<&str> = node.elements_named("text").filter_map(Node::trimmed_text).collect();
    let Some(text) = tidy_name(&texts.join("\u{203f}")).filter(|_| !is_hidden(node)) else {
        return;
    };
    // A verse may be numbered as "2" or as "part1verse2".
    let number =
        node.attribute("number").and_then(|it| it.rsplit(|c: char| !c.is_ascii_digit()).next()?.parse().ok());
    let wanted = number.unwrap_or(1usize).clamp(1, MAX_VERSES) - 1;
    let extends = node.child("extend").is_some_and(|extend| extend.attribute("type") != Some("stop"));
    let continuation = match node.elements_named("syllabic").last().and_then(Node::trimmed_text) {
        Some("begin" | "middle") => Continuation::Hyphen,
        _ if extends => Continuation::Extender,
        _ => Continuation::Nothing,
    };
    let free = (wanted..MAX_VERSES).find(|verse| lyrics.iter().all(|other| other.verse != *verse));
    lyrics.extend(free.map(|verse| Syllable { verse, text, continuation }));
}
