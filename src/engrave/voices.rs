//! Which way each stem goes, and which events share their staff with another voice.

use std::collections::BTreeMap;

use super::pitches::Written;
use crate::music::notation::events::EventId;
use crate::music::notation::{Measure, SAME_TIME, Score, Side};

const MIDDLE_LINE: i32 = 4;
/// The least room between two heads for a beam to pass between them, in half spaces.
const KNEE: i32 = 11;

#[derive(Clone, Copy)]
pub(super) struct StemDirection {
    /// For a rest, the way that it gives way.
    pub side: Side,
    /// Another voice sounds or rests on its staff meanwhile.
    pub is_voiced: bool,
    /// The file has its stem run into that voice, so it was turned.
    is_turned: bool,
    /// Another voice has the same rhythm and the same side, so this one hangs on its stem.
    pub leader: Option<EventId>,
    /// For a rest: the position of the other voices' nearest head.
    pub obstacle: Option<i32>,
}

/// One voice's events on one staff in one bar, in order.
struct Voice {
    number: u16,
    events: Vec<EventId>,
    mean_position: Option<f64>,
}

struct Voicing<'a> {
    score: &'a Score,
    written: &'a [Written],
}

pub(super) fn settle(score: &Score, written: &[Written]) -> Vec<StemDirection> {
    let voicing = Voicing { score, written };
    let mut stems = vec![
        StemDirection {
            side: Side::Above,
            is_voiced: false,
            is_turned: false,
            leader: None,
            obstacle: None
        };
        score.events.len()
    ];
    for measure in &score.measures {
        for voices in voicing.voices_by_staff(measure).values() {
            for voice in voices {
                voice.events.iter().for_each(|&id| stems[id] = voicing.stemming(id, voice, voices));
            }
        }
    }
    for beam in &score.beams {
        voicing.unite(beam, &mut stems);
    }
    for measure in &score.measures {
        voicing.share_stems(measure, &mut stems);
    }
    stems
}

impl Voicing<'_> {
    fn positions(&self, id: EventId) -> impl Iterator<Item = i32> + Clone {
        self.written[self.score.events[id].heads.clone()].iter().map(|head| head.position)
    }

    fn voices_by_staff(&self, measure: &Measure) -> BTreeMap<usize, Vec<Voice>> {
        let mut lines: BTreeMap<_, Vec<EventId>> = BTreeMap::new();
        for &id in measure.events.iter().filter(|&&id| !self.score.events[id].is_hidden) {
            lines.entry((self.score.events[id].staff, self.score.events[id].voice)).or_default().push(id);
        }
        let mut staves: BTreeMap<usize, Vec<Voice>> = BTreeMap::new();
        for ((staff, number), mut events) in lines {
            events.sort_by_key(|&id| self.score.events[id].rank());
            let positions = events.iter().flat_map(|&id| self.positions(id));
            let (sum, count) =
                positions.fold((0.0, 0.0), |(sum, count), it| (sum + f64::from(it), count + 1.0));
            let mean_position = (count > 0.0).then(|| sum / count);
            staves.entry(staff).or_default().push(Voice { number, events, mean_position });
        }
        staves
    }

    /// The events of `voice` that last into the time of `id`.
    fn meanwhile<'v>(&self, id: EventId, voice: &'v Voice) -> &'v [EventId] {
        let events = &self.score.events;
        let (start, length) = (events[id].at.offset, events[id].duration.max(3.0 * SAME_TIME));
        let ends_before =
            |&other: &EventId| events[other].at.offset + events[other].duration < start + SAME_TIME;
        let rest = &voice.events[voice.events.partition_point(ends_before)..];
        &rest[..rest.partition_point(|&other| events[other].at.offset < start + length - SAME_TIME)]
    }

    fn stemming(&self, id: EventId, own: &Voice, voices: &[Voice]) -> StemDirection {
        let event = &self.score.events[id];
        let others =
            || voices.iter().filter(|it| it.number != own.number && !self.meanwhile(id, it).is_empty());
        let is_over = |other: &Voice| match own.mean_position.zip(other.mean_position) {
            Some((own, other)) if (own - other).abs() > 1.0 => own < other,
            _ => own.number < other.number,
        };
        let is_voiced = others().next().is_some();
        let by_rule = match is_voiced {
            true if others().all(is_over) => Side::Above,
            true => Side::Below,
            false if event.grace.is_some() => Side::Above,
            false => by_position(self.positions(id)),
        };
        let meanwhile = || others().flat_map(|it| self.meanwhile(id, it));
        let is_outer = others().all(is_over) || !others().any(is_over);
        let is_in_the_way = |&other: &EventId| match &self.score.events[other] {
            rest if rest.is_rest() => !rest.fills_measure,
            note => note.has_stem() && note.stem == event.stem,
        };
        let is_turned = is_outer
            && event.stem == Some(by_rule.opposite())
            && event.grace.is_none()
            && meanwhile().any(is_in_the_way);
        let side = event.stem.filter(|_| !event.is_rest() && !is_turned).unwrap_or(by_rule);
        let heads = meanwhile().flat_map(|&other| self.positions(other));
        let obstacle = match side {
            _ if !event.is_rest() => None,
            Side::Above => heads.min(),
            Side::Below => heads.max(),
        };
        StemDirection { side, is_voiced, is_turned, leader: None, obstacle }
    }

    /// Two voices whose stems would run through each other are written as chords, where their rhythm allows.
    fn share_stems(&self, measure: &Measure, stems: &mut [StemDirection]) {
        let events = &self.score.events;
        let mut voiced: Vec<EventId> = measure
            .events
            .iter()
            .copied()
            .filter(|&id| stems[id].is_voiced && events[id].has_stem())
            .collect();
        let likeness = |id: EventId| {
            (events[id].rank(), events[id].staff, events[id].value, events[id].dots, stems[id].side as u8)
        };
        voiced.sort_by_key(|&id| likeness(id));
        let leads = |leader: EventId, id: EventId| {
            let way = stems[id].side.sign() as i32;
            let outwards = |id| self.positions(id).map(move |position| way * position);
            let is_on_one_staff =
                |id| self.score.heads_of(id).iter().all(|head| head.staff == events[leader].staff);
            outwards(leader).min() > outwards(id).max().map(|near| near + 1)
                && is_on_one_staff(leader)
                && is_on_one_staff(id)
        };
        let pairs = voiced.chunk_by(|&a, &b| likeness(a) == likeness(b)).filter_map(|twins| match *twins {
            [a, b] => [(a, b), (b, a)].into_iter().find(|&(id, leader)| leads(leader, id)),
            _ => None,
        });
        let leaders: BTreeMap<EventId, EventId> = pairs.collect();
        for (&id, &leader) in &leaders {
            let beam = events[id].beam.map_or(&[][..], |beam| &self.score.beams[beam]);
            if beam.iter().all(|member| leaders.contains_key(member)) {
                stems[id].leader = Some(leader);
            }
        }
    }

    /// Gives the notes under one beam stems that can reach it.
    fn unite(&self, beam: &[EventId], stems: &mut [StemDirection]) {
        let events = &self.score.events;
        let top_staff = beam.iter().map(|&id| events[id].staff).min().unwrap_or(0);
        let is_crossing = beam.iter().any(|&id| events[id].staff != top_staff);
        let is_stated = beam.iter().all(|&id| events[id].stem.is_some());
        let with = |side| beam.iter().filter(move |&&id| events[id].stem == Some(side));
        let knee_side = |id: EventId| if events[id].staff == top_staff { Side::Below } else { Side::Above };
        let is_even = with(Side::Above).next().is_none() || with(Side::Below).next().is_none();
        let has_room = || {
            let lowest = with(Side::Below).flat_map(|&id| self.positions(id)).max();
            lowest
                .zip(with(Side::Above).flat_map(|&id| self.positions(id)).min())
                .is_some_and(|it| it.1 - it.0 >= KNEE)
        };
        let turned = beam.iter().find(|&&id| stems[id].is_turned && !is_crossing);
        let voiced = turned.or(beam.iter().find(|&&id| stems[id].is_voiced)).map(|&id| stems[id].side);
        let common = match voiced {
            Some(side) => side,
            None if events[beam[0]].grace.is_some() => Side::Above,
            None => by_position(beam.iter().flat_map(|&id| self.positions(id))),
        };
        let keeps_stated = is_stated && turned.is_none() && (is_even || !is_crossing && has_room());
        for &id in beam {
            stems[id].is_voiced |= voiced.is_some() && !is_crossing;
            let stated = events[id].stem.filter(|_| keeps_stated);
            stems[id].side = stated.unwrap_or(if is_crossing { knee_side(id) } else { common });
        }
    }
}

/// The head that is furthest from the middle line decides, and else the majority.
fn by_position(positions: impl Iterator<Item = i32> + Clone) -> Side {
    let below = positions.map(|position| position - MIDDLE_LINE);
    let extremes = below.clone().min().unwrap_or(0) + below.clone().max().unwrap_or(0);
    if extremes > 0 || extremes == 0 && below.sum::<i32>() > 0 { Side::Above } else { Side::Below }
}
