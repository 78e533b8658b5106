//! A `<barline>`, whose signs may belong to the measure before or after its own.

use super::node::Node;
use super::values::{is_hidden, passes};
use crate::base::text::tidy_name;
use crate::music::notation::barlines::{Barline, Barlines, Ending, EndingStop, RepeatSign};
use crate::music::notation::directions::{Direction, Landmark, Mark, MarkKind, Playback};
use crate::music::notation::{Measure, Moment};

const MAX_INNER_BARLINES: usize = 8;

/// The element stands `at` a place in a measure that reaches so far, in the part whose first staff is `staff`.
pub(super) fn read(node: Node, at: Moment, reach: f64, staff: usize, measures: &mut [Measure]) {
    let (mut lines, here) = (signs(node), at.measure);
    let (start, end) = (Moment::start_of(here), Moment { offset: reach, ..at });
    measures[here].has_fermata |= node.child("fermata").is_some();
    // Where a segno is, which belongs to the music after the line, and a coda sign.
    let (segno, coda) = match node.attribute("location") {
        Some("middle") if at.offset > 0.0 => {
            let inner = &mut measures[here].inner_barlines;
            inner.extend((inner.len() < MAX_INNER_BARLINES).then_some((at.offset, lines)));
            (at, at)
        }
        Some("left") => {
            // A bracket that starts and stops at once is over this bar.
            let (ends_repeat, style) = (lines.ends_repeat.take(), std::mem::take(&mut lines.style));
            if let Some(previous) = measures[..here].last_mut() {
                previous.barlines.add(Barlines { ends_repeat, style, ..Barlines::default() });
            }
            measures[here].barlines.add(lines);
            (start, start)
        }
        Some("right") => {
            let starts_repeat = std::mem::take(&mut lines.starts_repeat);
            measures
                .get_mut(here + 1)
                .into_iter()
                .for_each(|next| next.barlines.starts_repeat |= starts_repeat);
            measures[here].barlines.add(lines);
            (Moment::start_of(here + 1), end)
        }
        // The right is the default side, but a program that names none may mean the left.
        _ => {
            measures[here].barlines.add(lines);
            (start, end)
        }
    };
    let landmarks = [
        ("segno", MarkKind::Segno, Landmark::Segno, segno),
        ("coda", MarkKind::Coda, Landmark::CodaSign, coda),
    ];
    for (name, symbol, kind, Moment { measure, offset }) in landmarks {
        let printed = node.child(name).map(|_| Mark { kind: symbol, is_hidden: false });
        let meant =
            node.attribute(name).map(|name| Playback::Landmark { kind, name: name.to_owned(), time: None });
        let marks: Vec<Mark> = printed.into_iter().chain(meant.map(Mark::playback)).collect();
        if let Some(measure) = measures.get_mut(measure).filter(|_| !marks.is_empty()) {
            measure.directions.push(Direction { offset, anchor: offset, staff, side: None, marks });
        }
    }
}

fn signs(barline: Node) -> Barlines {
    let mut lines = Barlines::default();
    for node in barline.children() {
        match (node.name(), node.attribute("direction").or(node.attribute("type"))) {
            ("repeat", Some("forward")) => lines.starts_repeat = true,
            ("repeat", Some("backward")) => {
                let times = node.attribute("times").and_then(|times| times.trim().parse().ok()).unwrap_or(2);
                let holds_after_jump = node.attribute("after-jump") == Some("yes");
                lines.ends_repeat = Some(RepeatSign { times, holds_after_jump });
            }
            ("ending", Some("start")) => lines.starts_ending = Some(ending(node)),
            ("ending", Some(kind @ ("stop" | "discontinue"))) => {
                lines.stops_ending =
                    Some(EndingStop { is_closed: kind == "stop", is_hidden: is_hidden(node) });
            }
            _ => {}
        }
    }
    lines.style = match barline.text_of("bar-style").filter(|_| barline.child("repeat").is_none()) {
        Some("light-light") => Barline::Double,
        Some("light-heavy") => Barline::Final,
        Some("heavy-light") => Barline::ReverseFinal,
        Some("heavy" | "heavy-heavy") => Barline::Heavy,
        Some("dashed" | "dotted") => Barline::Dashed,
        Some("none") => Barline::Invisible,
        _ => Barline::Plain,
    };
    lines
}

fn ending(node: Node) -> Ending {
    let (number, text) = (node.attribute("number").unwrap_or_default(), node.trimmed_text());
    let numbers = number.split([',', ' ']).filter(|it| !it.is_empty());
    let numbered = || numbers.take(8).map(|number| format!("{number}.")).collect::<Vec<_>>().join(" ");
    Ending {
        passes: Some(passes(number))
            .filter(|list| !list.is_empty())
            .or_else(|| text.map(passes))
            .unwrap_or_default(),
        label: tidy_name(&text.map_or_else(numbered, str::to_owned)).unwrap_or_default(),
        is_hidden: is_hidden(node),
    }
}
