//! A `<direction>` or a `<sound>`: words, dynamics, signs, the ends of lines, and what they mean.

use super::node::Node;
use super::values::{is_hidden, number, passes, side_of, value_named};
use crate::music::notation::Edge;
use crate::music::notation::directions::{
    Direction, Landmark, Mark, MarkKind, Metronome, Playback, SpanKind,
};
use crate::music::notation::events::NoteValue;
use crate::music::{Quarters, RepeatKind, Swing};

/// `place` is the direction without its marks.
pub(super) fn read(node: Node, place: Direction) -> Direction {
    let mut marks = Vec::new();
    for item in node.elements_named("direction-type").flat_map(Node::children) {
        let is_hidden = is_hidden(item);
        read_item(item, |kind| marks.push(Mark { kind, is_hidden }));
        marks.extend(swing_equation(item).map(Mark::playback));
    }
    for sound in
        Some(node).filter(|node| node.name() == "sound").into_iter().chain(node.elements_named("sound"))
    {
        read_sound(sound, |playback| marks.push(Mark::playback(playback)));
    }
    Direction { side: side_of(node), marks, ..place }
}

fn read_item(item: Node, mut add: impl FnMut(MarkKind)) {
    let end = |edge, kind| MarkKind::SpanEnd { kind, number: number(item).unwrap_or(1), edge };
    let words = |text: &str| MarkKind::Words {
        text: text.to_owned(),
        is_bold: item.attribute("font-weight") == Some("bold"),
        is_italic: item.attribute("font-style") == Some("italic"),
    };
    let octaves = || {
        item.attribute("size").and_then(|size| size.parse::<i32>().ok()).map_or(1, |it| it.clamp(8, 22) / 7)
    };
    let has_line = || item.attribute("line") == Some("yes");
    let kind = match (item.name(), item.attribute("type").unwrap_or_default(), item.trimmed_text()) {
        ("words", _, Some(text)) => words(text),
        ("symbol", _, Some("daCapo")) => words("D.C."),
        ("symbol", _, Some("dalSegno")) => words("D.S."),
        ("segno", ..) | ("symbol", _, Some("segno")) => MarkKind::Segno,
        ("coda", ..) | ("symbol", _, Some("coda" | "codaSquare")) => MarkKind::Coda,
        ("rehearsal", _, Some(text)) => MarkKind::Rehearsal(text.to_owned()),
        ("dynamics", ..) => dynamics(item),
        ("metronome", ..) => MarkKind::Metronome(metronome(item)),
        ("wedge", "crescendo", _) => end(Edge::Start, SpanKind::Crescendo),
        ("wedge", "diminuendo", _) => end(Edge::Start, SpanKind::Diminuendo),
        ("wedge", "stop", _) => end(Edge::Stop, SpanKind::Crescendo),
        ("dashes", "start", _) => end(Edge::Start, SpanKind::Dashes),
        ("dashes", "stop", _) => end(Edge::Stop, SpanKind::Dashes),
        ("octave-shift", "down", _) => end(Edge::Start, SpanKind::Octave(octaves())),
        ("octave-shift", "up", _) => end(Edge::Start, SpanKind::Octave(-octaves())),
        ("octave-shift", "stop", _) => end(Edge::Stop, SpanKind::Octave(0)),
        ("pedal", "start" | "resume", _) if has_line() => end(Edge::Start, SpanKind::Pedal),
        ("pedal", "stop" | "discontinue", _) if has_line() => end(Edge::Stop, SpanKind::Pedal),
        ("pedal", "change", _) if has_line() => {
            add(end(Edge::Stop, SpanKind::Pedal));
            end(Edge::Start, SpanKind::Pedal)
        }
        ("pedal", "start" | "change", _) => MarkKind::PedalDown,
        ("pedal", "stop", _) => MarkKind::PedalUp,
        _ => return,
    };
    add(kind);
}

pub(super) fn dynamics(node: Node) -> MarkKind {
    let names = node.children().map(|mark| mark.trimmed_text().unwrap_or(mark.name()));
    MarkKind::Dynamics(names.filter(|&name| name != "other-dynamics").map(str::to_owned).collect())
}

fn metronome(node: Node) -> Metronome {
    let mut beats: Vec<NoteValue> = Vec::new();
    for child in node.children() {
        match (child.name(), beats.last_mut()) {
            ("beat-unit", _) => {
                beats.extend(
                    child.trimmed_text().and_then(value_named).map(|value| NoteValue { value, dots: 0 }),
                );
            }
            ("beat-unit-dot", Some(beat)) => beat.dots = (beat.dots + 1).min(8),
            _ => {}
        }
    }
    Metronome { beats, per_minute: node.text_of("per-minute").map(str::to_owned) }
}

fn read_sound(sound: Node, mut add: impl FnMut(Playback)) {
    let named =
        |attribute| sound.attribute(attribute).filter(|&name| name != "no").map(|it| it.trim().to_owned());
    let time = sound.attribute("time-only").and_then(|times| passes(times).into_iter().min());
    let tempo = sound.attribute("tempo").and_then(|tempo| tempo.trim().parse().ok());
    let landmarks = [
        ("segno", Landmark::Segno),
        ("fine", Landmark::Fine),
        ("tocoda", Landmark::ToCoda),
        ("coda", Landmark::Coda),
    ];
    let landmark = |(attribute, kind)| Some(Playback::Landmark { kind, name: named(attribute)?, time });
    let jump = |kind, attribute| Some(Playback::Jump { kind, segno: named(attribute)?, time });
    let others = [
        tempo.map(Playback::Tempo),
        named("forward-repeat").map(|_| Playback::RepeatStart),
        jump(RepeatKind::DaCapo, "dacapo").or_else(|| jump(RepeatKind::DalSegno, "dalsegno")),
        sound.child("swing").map(|node| Playback::Swing(swing(node))),
    ];
    landmarks.map(landmark).into_iter().chain(others).flatten().for_each(&mut add);
}

fn swing(node: Node) -> Option<Swing> {
    let [first, second] = ["first", "second"].map(|name| node.number_of::<u16>(name).map(f64::from));
    let share = first? / (first? + second?);
    let unit = Quarters(if node.text_of("swing-type") == Some("16th") { 0.25 } else { 0.5 });
    (0.53..=0.9).contains(&share).then_some(Swing { unit, share, is_owed: true })
}

/// A metronome mark of two even notes, an equals sign, and a triplet or two even notes again.
fn swing_equation(metronome: Node) -> Option<Playback> {
    let notes: Vec<Node> = metronome.elements_named("metronome-note").collect();
    let [first, second, _, _] = notes[..] else { return None };
    let unit = match [first, second].map(|note| note.text_of("metronome-type")) {
        [Some("eighth"), Some("eighth")] => Quarters(0.5),
        [Some("16th"), Some("16th")] => Quarters(0.25),
        _ => return None,
    };
    let is_swung = notes.iter().any(|note| note.child("metronome-tuplet").is_some());
    Some(Playback::Swing(is_swung.then_some(Swing { unit, ..Swing::TRIPLET_EIGHTHS })))
}
