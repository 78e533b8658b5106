//! Joins the two ends of ties. Files list them by voice, so they are put in order of time first.

use std::collections::HashMap;
use std::ops::Range;

use crate::music::notation::events::{EventId, HeadId, Tie};
use crate::music::notation::{Edge, Score};

/// More ties than this that are open at once on one key were never closed.
const MAX_OPEN: usize = 16;

/// Tuplets are rounded to whole divisions, so the ends of a tie may be this many quarters apart.
const ROUNDING: f64 = 0.07;
/// A broken chord is often tied into a held one, so a tie may also span a gap of so many quarters.
const MAX_GAP: f64 = 4.0;

struct Open {
    head: HeadId,
    voice: u16,
    /// Where its note ends in the piece.
    end: f64,
}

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
    let mut open: HashMap<_, Vec<Open>> = HashMap::new();
    for (here, edge, id) in ends {
        let (head, onset) = (&score.heads[id], score.quarters(here.at));
        let waiting = open.entry(head.key().map_or(-head.step, i32::from)).or_default();
        if edge == Edge::Start {
            waiting.drain(..waiting.len().saturating_sub(MAX_OPEN));
            waiting.push(Open { head: id, voice: here.voice, end: onset + head.duration });
            continue;
        }
        let adjoins = |tie: &Open| (onset - tie.end).abs() <= ROUNDING;
        let found = (waiting.iter().position(|tie| adjoins(tie) && tie.voice == here.voice))
            .or_else(|| waiting.iter().position(adjoins))
            .or_else(|| waiting.iter().rposition(|tie| (0.0..=MAX_GAP).contains(&(onset - tie.end))));
        if let Some(start) = found.map(|index| waiting.remove(index).head) {
            score.heads[id].tie_back = Some(Tie::To(start));
            score.heads[start].tie_onward = Some(Tie::To(id));
        }
    }
}
