//! Which events belong together: grace notes, beams, and tuplets that the file gives no sign.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use super::draft::{Draft, Edge};
use crate::music::Metre;
use crate::music::notation::events::{Event, EventId};
use crate::music::notation::markings::{Link, LinkKind};
use crate::music::notation::{SAME_TIME, Score};

/// The length that one beam covers where the file has none, in quarters.
pub(super) fn pulse(metre: Metre) -> f64 {
    let is_compound = metre.beat_type >= 8 && metre.beats.is_multiple_of(3);
    if is_compound { 3.0 * metre.beat().0 } else { metre.beat().0.max(1.0) }
}

/// Counts each voice's grace notes backwards from their main note, within one measure.
pub(super) fn number_graces(events: &mut [Event]) {
    let mut steps: HashMap<_, u16> = HashMap::new();
    for event in events.iter_mut().rev().filter(|event| event.grace.is_some()) {
        let step = steps.entry((event.voice, event.at.rank())).or_default();
        *step = step.saturating_add(1);
        event.grace = Some(*step);
    }
}

/// Beams one part's events as the file says, or by the pulse if it says nothing.
pub(super) fn beam(score: &mut Score, events: Range<EventId>, draft: &Draft) {
    let groups = if draft.beams.is_empty() {
        by_pulse(&score.events, events, &draft.pulses)
    } else {
        as_stated(&score.events, &draft.beams)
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

fn as_stated(events: &[Event], edges: &[(EventId, Edge)]) -> Vec<Vec<EventId>> {
    let (mut groups, mut open) = (Vec::new(), BTreeMap::<_, Vec<EventId>>::new());
    for &(id, edge) in edges {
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

fn by_pulse(events: &[Event], ids: Range<EventId>, pulses: &[f64]) -> Vec<Vec<EventId>> {
    let mut lines: BTreeMap<_, Vec<EventId>> = BTreeMap::new();
    for id in ids {
        let Event { at, voice, grace, staff, .. } = events[id];
        let pulse = ((at.offset + SAME_TIME) / pulses[at.measure]) as i64;
        lines.entry((at.measure, staff, voice, pulse, grace.map(|_| at.rank()))).or_default().push(id);
    }
    let breaks =
        |&id: &EventId| events[id].is_rest() || events[id].value.flags() == 0 || events[id].is_hidden;
    lines.values().flat_map(|line| line.split(breaks)).map(<[_]>::to_vec).collect()
}

/// Where a part has tuplets but no sign for any, each run that adds up to a plain length gets one.
pub(super) fn number_tuplets(score: &mut Score, draft: &Draft) {
    let mut open: HashMap<u16, (EventId, f64)> = HashMap::new();
    for &(id, number) in draft.modified.iter().filter(|_| !draft.has_tuplet_signs) {
        let event = &score.events[id];
        let (from, length) = open.entry(event.voice).or_insert((id, 0.0));
        if score.events[*from].at.measure != event.at.measure {
            (*from, *length) = (id, 0.0);
        }
        *length += event.duration;
        let sixteenths = 4.0 * *length;
        if (sixteenths - sixteenths.round()).abs() < 0.05 && event.grace.is_none() {
            let kind = LinkKind::Tuplet { number, bracket: None };
            score.links.extend((*from != id && number > 2).then_some(Link {
                from: *from,
                to: id,
                side: None,
                kind,
            }));
            open.remove(&event.voice);
        }
    }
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
