//! Joins the two ends of ties. Files list them by voice, so they are put in order of time first.

use std::collections::HashMap;
use std::ops::Range;

use crate::music::notation::events::{EventId, HeadId, Tie};
use crate::music::notation::{Edge, Score};

/// More ties than this that are open at once on one key were never closed.
const MAX_OPEN: usize = 16;

/// Gives the loose ties of one instrument's events their other ends, where they have any.
pub(super) fn join(score: &mut Score, events: Range<EventId>) {
    let mut ends = Vec::new();
    for event in &score.events[events] {
        for id in event.heads.clone() {
            ends.extend(score.heads[id].tie_back.map(|_| (event, Edge::Stop, id)));
            ends.extend(score.heads[id].tie_onward.map(|_| (event, Edge::Start, id)));
        }
    }
    ends.sort_by_cached_key(|&(event, edge, head)| (event.rank(), edge, head));
    let mut open: HashMap<_, Vec<(_, HeadId)>> = HashMap::new();
    for (here, edge, id) in ends {
        let head = &score.heads[id];
        let waiting = open.entry(head.key().map_or(-head.step, i32::from)).or_default();
        if edge == Edge::Start {
            waiting.drain(..waiting.len().saturating_sub(MAX_OPEN));
            waiting.push((here, id));
            continue;
        }
        waiting.retain(|(start, _)| start.at.measure + 1 >= here.at.measure);
        let same_voice = waiting.iter().rposition(|(start, _)| start.voice == here.voice);
        if let Some((_, start)) =
            same_voice.or(waiting.len().checked_sub(1)).map(|index| waiting.remove(index))
        {
            score.heads[id].tie_back = Some(Tie::To(start));
            score.heads[start].tie_onward = Some(Tie::To(id));
        }
    }
}
