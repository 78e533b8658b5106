//! Which events belong together: grace notes, beams and verses.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use crate::music::Metre;
use crate::music::notation::events::{Event, EventId};
use crate::music::notation::{Edge, SAME_TIME, Score};

/// The length that one beam covers where the file has none, in quarters.
fn beam_length(metre: Metre) -> f64 {
    if metre.is_compound() { metre.pulse().0 } else { metre.beat().0.max(1.0) }
}

/// Counts each voice's grace notes backwards from their main note, within one measure.
pub(super) fn number_graces(events: &mut [Event]) {
    let mut steps: HashMap<_, u16> = HashMap::new();
    for event in events.iter_mut().rev().filter(|event| event.grace.is_some()) {
        let step = steps.entry((event.voice, event.at.rank())).or_insert(1);
        event.grace = Some(*step);
        *step = step.saturating_add(u16::from(!event.joins_last));
    }
}

/// Beams one instrument's events as the file says, or by its measures' `metres` if it says nothing.
pub(super) fn beam(score: &mut Score, events: Range<EventId>, metres: &[Metre]) {
    let groups = if score.events[events.clone()].iter().all(|event| event.beam_edge.is_none()) {
        by_pulse(&score.events, events, metres)
    } else {
        as_stated(&score.events, events)
    };
    for mut group in groups {
        group.retain(|&id| !score.events[id].is_rest() && score.events[id].value.flags() > 0);
        let is_in_order = group.is_sorted_by(|&a, &b| score.events[a].rank() < score.events[b].rank());
        if group.len() > 1 && is_in_order && group.iter().any(|&id| !score.events[id].is_hidden) {
            for &id in &group {
                // A hidden note under a beam shares another voice's head, and keeps its stem.
                let event = &mut score.events[id];
                (event.beam, event.is_hidden, event.is_stemless) = (Some(score.beams.len()), false, false);
            }
            score.beams.push(group);
        }
    }
}

fn as_stated(events: &[Event], ids: Range<EventId>) -> Vec<Vec<EventId>> {
    let (mut groups, mut open) = (Vec::new(), BTreeMap::<_, Vec<EventId>>::new());
    for (id, edge) in ids.filter_map(|id| Some((id, events[id].beam_edge?))) {
        let group = open.entry((events[id].voice, events[id].grace.is_some())).or_default();
        let is_stale = group.last().is_some_and(|&last| events[last].at.measure + 1 < events[id].at.measure);
        if edge == Edge::Start || is_stale {
            groups.push(std::mem::take(group));
        }
        group.push(id);
        if edge == Edge::Stop {
            groups.push(std::mem::take(group));
        }
    }
    groups.extend(open.into_values());
    groups
}

fn by_pulse(events: &[Event], ids: Range<EventId>, metres: &[Metre]) -> Vec<Vec<EventId>> {
    let mut lines: BTreeMap<_, Vec<EventId>> = BTreeMap::new();
    for id in ids {
        let Event { at, voice, grace, staff, .. } = events[id];
        let pulse = ((at.offset + SAME_TIME) / beam_length(metres[at.measure])) as i64;
        lines.entry((at.measure, staff, voice, pulse, grace.map(|_| at.rank()))).or_default().push(id);
    }
    let breaks =
        |&id: &EventId| events[id].is_rest() || events[id].value.flags() == 0 || events[id].is_hidden;
    lines.values().flat_map(|line| line.split(breaks)).map(<[_]>::to_vec).collect()
}

/// Where two voices of a staff sing at once, the lower one's verses go under the upper one's.
pub(super) fn part_lyrics(events: &mut [Event]) {
    let mut lines: BTreeMap<_, Vec<&mut Event>> = BTreeMap::new();
    for event in events.iter_mut().filter(|event| !event.lyrics.is_empty()) {
        lines.entry((event.staff, event.voice)).or_default().push(event);
    }
    let (mut sung, mut rows) = (HashSet::new(), HashMap::new());
    for ((staff, _), line) in lines {
        let clashes = line.iter().any(|event| sung.contains(&(staff, event.rank())));
        let rows: &mut usize = rows.entry(staff).or_default();
        let first_row = if clashes { *rows } else { 0 };
        for event in line {
            sung.insert((staff, event.rank()));
            for syllable in &mut event.lyrics {
                syllable.verse += first_row;
                *rows = (syllable.verse + 1).max(*rows);
            }
        }
    }
}
