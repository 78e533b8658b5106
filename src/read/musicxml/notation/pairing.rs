//! Joins the two ends of ties, slurs and lines. Files list them by voice, so they are put in time first.

use std::collections::HashMap;

use super::draft::{Edge, End};
use crate::music::notation::events::{HeadId, Tie};
use crate::music::notation::markings::{Link, LinkKind, Span, SpanKind};
use crate::music::notation::{Moment, Score};

/// More ends than this that are open at once were never closed.
const MAX_OPEN: usize = 16;
/// A line that is never stopped ends with its bar, which this offset is past.
const BAR_END: f64 = f64::MAX;

pub(super) fn tie(score: &mut Score, ends: &[(HeadId, Edge)]) {
    let event_of = |score: &Score, head: HeadId| score.heads[head].event.unwrap_or_default();
    let mut ends = ends.to_vec();
    ends.sort_by_key(|&(head, edge)| (score.events[event_of(score, head)].rank(), edge, head));
    ends.dedup();
    let mut open: HashMap<_, Vec<HeadId>> = HashMap::new();
    for (id, edge) in ends {
        let head = &score.heads[id];
        let waiting = open.entry(head.key.map_or(-head.step, i32::from)).or_default();
        if edge == Edge::Start {
            waiting.drain(..waiting.len().saturating_sub(MAX_OPEN));
            waiting.push(id);
            score.heads[id].tie_onward = Some(Tie::Loose);
            continue;
        }
        let here = &score.events[event_of(score, id)];
        let earlier = |&start: &HeadId| &score.events[event_of(score, start)];
        waiting.retain(|start| earlier(start).at.measure + 1 >= here.at.measure);
        let same_voice = waiting.iter().rposition(|start| earlier(start).voice == here.voice);
        let start = same_voice.or(waiting.len().checked_sub(1)).map(|index| waiting.remove(index));
        score.heads[id].tie_back = Some(start.map_or(Tie::Loose, Tie::To));
        start.into_iter().for_each(|start| score.heads[start].tie_onward = Some(Tie::To(id)));
    }
}

pub(super) fn link(score: &mut Score, mut ends: Vec<End<Link>>) {
    let events = &score.events;
    // One note may end a slur and start the next, while a trill or a tuplet may start and end on it.
    let starts_first = |end: &End<Link>| matches!(end.what.kind, LinkKind::Trill | LinkKind::Tuplet { .. });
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
        score.links.extend(start.map(|index| Link { to: what.to, ..waiting.remove(index) }));
    }
}

pub(super) fn span(score: &mut Score, mut ends: Vec<End<Span>>) {
    ends.sort_by_key(|end| (end.what.from.rank(), end.edge));
    let mut open: Vec<End<Span>> = Vec::new();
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
            score.spans.push(if is_abandoned {
                to_bar_end(start)
            } else {
                Span { to: end.what.to, ..start }
            });
        }
        if end.edge == Edge::Start && open.len() < MAX_OPEN {
            open.push(end);
        }
    }
    score.spans.extend(open.into_iter().map(|start| to_bar_end(start.what)));
}

fn to_bar_end(span: Span) -> Span {
    Span { to: Moment { offset: BAR_END, ..span.from }, ..span }
}
