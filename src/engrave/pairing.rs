//! Joins the two ends of slurs, tuplets and lines. Files list them by voice, so they are put in time first.

use std::collections::HashMap;
use std::mem::{Discriminant, discriminant};
use std::ops::Range;

use crate::music::notation::directions::{MarkKind, Span, SpanKind};
use crate::music::notation::events::{Event, EventId};
use crate::music::notation::signs::{LinkKind, Sign, SignKind};
use crate::music::notation::{Edge, Moment, Score, Side};

/// More ends than this that are open at once were never closed.
const MAX_OPEN: usize = 16;
/// A line that is never stopped ends with its bar, which this offset is past.
const BAR_END: f64 = f64::MAX;
/// An ending's bracket stops past every note of its bar.
const ENDING_STOP: f64 = 1e5;

/// Something drawn from one event to another.
pub(super) struct Link {
    pub from: EventId,
    pub to: EventId,
    pub side: Option<Side>,
    pub kind: LinkKind,
}

/// One end of something, which for now starts and stops there.
struct End<Kind, T> {
    /// The kind and the number, which its two ends share.
    name: (Discriminant<Kind>, u8),
    edge: Edge,
    what: T,
}

pub(super) fn links(score: &Score) -> Vec<Link> {
    let mut links = Vec::new();
    for instrument in &score.instruments {
        add_unsigned_tuplets(&score.events, instrument.events.clone(), &mut links);
        let signs =
            instrument.events.clone().flat_map(|id| score.events[id].printed_signs().map(move |it| (id, it)));
        let ends = signs.filter_map(|(id, sign)| {
            let SignKind::LinkEnd { kind, number, edge } = sign.kind else { return None };
            let what = Link { from: id, to: id, side: sign.side, kind };
            Some(End { name: (discriminant(&kind), number), edge, what })
        });
        join_links(&score.events, ends.collect(), &mut links);
    }
    links
}

/// Where an instrument has tuplets but no sign for any, each run that adds up to a plain length gets one.
fn add_unsigned_tuplets(events: &[Event], ids: Range<EventId>, links: &mut Vec<Link>) {
    let is_tuplet =
        |sign: &Sign| matches!(sign.kind, SignKind::LinkEnd { kind: LinkKind::Tuplet { .. }, .. });
    if events[ids.clone()].iter().flat_map(|event| &event.signs).any(is_tuplet) {
        return;
    }
    let mut open: HashMap<u16, (EventId, f64)> = HashMap::new();
    for (id, number) in ids.filter_map(|id| Some((id, events[id].tuplet?))) {
        let event = &events[id];
        let (from, length) = open.entry(event.voice).or_insert((id, 0.0));
        if events[*from].at.measure != event.at.measure {
            (*from, *length) = (id, 0.0);
        }
        *length += event.duration;
        let sixteenths = 4.0 * *length;
        if (sixteenths - sixteenths.round()).abs() < 0.05 && event.grace.is_none() {
            let link =
                Link { from: *from, to: id, side: None, kind: LinkKind::Tuplet { number, bracket: None } };
            links.extend((*from != id && number > 2).then_some(link));
            open.remove(&event.voice);
        }
    }
}

fn join_links(events: &[Event], mut ends: Vec<End<LinkKind, Link>>, links: &mut Vec<Link>) {
    // One note may end a slur and start the next, while a trill or a tuplet may start and end on it.
    let starts_first =
        |end: &End<_, Link>| matches!(end.what.kind, LinkKind::Trill | LinkKind::Tuplet { .. });
    ends.sort_by_key(|end| (events[end.what.from].rank(), (end.edge == Edge::Start) != starts_first(end)));
    let mut open: HashMap<_, Vec<Link>> = HashMap::new();
    for End { name, edge, what } in ends {
        let (waiting, here) = (open.entry(name).or_default(), &events[what.from]);
        let same_voice = waiting.iter().rposition(|start| events[start.from].voice == here.voice);
        if edge == Edge::Start {
            if let Some(stale) = same_voice {
                waiting.remove(stale);
            }
            waiting.drain(..waiting.len().saturating_sub(MAX_OPEN));
            waiting.push(what);
            continue;
        }
        let near = |start: &Link| {
            start.kind == LinkKind::Slur && events[start.from].at.measure + 4 >= here.at.measure
        };
        let same_staff = || waiting.iter().rposition(|it| near(it) && events[it.from].staff == here.staff);
        let start = same_voice.or_else(same_staff).or_else(|| waiting.iter().rposition(near));
        links.extend(start.map(|index| Link { to: what.to, ..waiting.remove(index) }));
    }
}

/// The music's own lines, and then a reader's.
pub(super) fn spans(score: &Score) -> Vec<Span> {
    let mut ends: Vec<Vec<_>> = score.instruments.iter().map(|_| Vec::new()).collect();
    let mut add = |edge, at, staff: usize, side, kind: SpanKind, number| {
        // One stop serves for both kinds of hairpin.
        let family = if kind == SpanKind::Diminuendo { &SpanKind::Crescendo } else { &kind };
        let (name, what) = ((discriminant(family), number), Span { from: at, to: at, staff, side, kind });
        ends[score.staves[staff].instrument].push(End { name, edge, what });
    };
    for (index, measure) in score.measures.iter().enumerate() {
        let at = |offset| Moment { measure: index, offset };
        for direction in &measure.directions {
            for mark in direction.printed_marks() {
                if let MarkKind::SpanEnd { ref kind, number, edge } = *mark {
                    let offset =
                        if let SpanKind::Octave(_) = kind { direction.anchor } else { direction.offset };
                    add(edge, at(offset), direction.staff, direction.side, kind.clone(), number);
                }
            }
        }
        for lines in measure.all_barlines() {
            if let Some(ending) = lines.starts_ending.as_ref().filter(|ending| !ending.is_hidden) {
                let kind = SpanKind::Ending { label: ending.label.clone(), is_closed: false };
                add(Edge::Start, at(0.0), 0, Some(Side::Above), kind, 1);
            }
            if let Some(stop) = lines.stops_ending.filter(|stop| !stop.is_hidden) {
                let kind = SpanKind::Ending { label: String::new(), is_closed: stop.is_closed };
                add(Edge::Stop, at(ENDING_STOP), 0, Some(Side::Above), kind, 1);
            }
        }
    }
    let mut spans = Vec::new();
    ends.into_iter().for_each(|ends| join_spans(ends, &mut spans));
    spans.extend(score.passages.iter().cloned());
    spans
}

fn join_spans(mut ends: Vec<End<SpanKind, Span>>, spans: &mut Vec<Span>) {
    ends.sort_by_key(|end| (end.what.from.rank(), end.edge));
    let mut open: Vec<End<_, Span>> = Vec::new();
    for end in ends {
        let same_staff =
            open.iter().rposition(|start| start.name == end.name && start.what.staff == end.what.staff);
        let any_staff = || open.iter().rposition(|start| start.name == end.name && end.edge == Edge::Stop);
        if let Some(index) = same_staff.or_else(any_staff) {
            let mut start = open.remove(index).what;
            if let (SpanKind::Ending { is_closed, .. }, SpanKind::Ending { is_closed: closes, .. }) =
                (&mut start.kind, &end.what.kind)
            {
                *is_closed = *closes;
            }
            let is_abandoned = end.edge == Edge::Start && end.what.from.measure > start.from.measure + 1;
            spans.push(if is_abandoned { to_bar_end(start) } else { Span { to: end.what.to, ..start } });
        }
        if end.edge == Edge::Start && open.len() < MAX_OPEN {
            open.push(end);
        }
    }
    spans.extend(open.into_iter().map(|start| to_bar_end(start.what)));
}

fn to_bar_end(span: Span) -> Span {
    Span { to: Moment { offset: BAR_END, ..span.from }, ..span }
}
