//! One part's measures: the moving cursor, and what carries over from bar to bar.

use super::attributes::{self, StaffState};
use super::draft::{Draft, Edge, End};
use super::notes::{Place, add_note};
use super::{directions, groups, harmony, pairing};
use crate::base::text::tidy_name;
use crate::music::Metre;
use crate::music::notation::events::{Event, EventId, Head, HeadShape};
use crate::music::notation::markings::{Span, SpanKind};
use crate::music::notation::signatures::{Barline, Clef};
use crate::music::notation::{Moment, SAME_TIME, Score, Side};
use crate::read::musicxml::measure::{MAX_DURATION, read_metre};
use crate::read::musicxml::node::Node;
use crate::read::musicxml::note::{printed_length, staff_of};

/// Bars are not written out from repeat signs once the score has so many heads.
const MAX_COPIED_HEADS: usize = 200_000;

pub(super) struct PartReader<'s, 'a> {
    score: &'s mut Score,
    first_staff: usize,
    first_event: EventId,
    staves: Vec<StaffState>,
    divisions: Option<f64>,
    metre: Metre,
    cursor: Moment,
    /// Where the last note began, for the other notes of its chord.
    chord_start: Moment,
    voices: Vec<&'a str>,
    draft: Draft<'a>,
}

impl<'s, 'a> PartReader<'s, 'a> {
    pub fn new(score: &'s mut Score, instrument: usize) -> Self {
        let range = score.instruments[instrument].staves.clone();
        let mut staves = vec![StaffState::default(); range.len()];
        staves.iter_mut().skip(1).for_each(|staff| staff.setting.clef = Clef::BASS);
        Self {
            first_staff: range.start,
            first_event: score.events.len(),
            score,
            staves,
            divisions: None,
            metre: Metre::COMMON,
            cursor: Moment::default(),
            chord_start: Moment::default(),
            voices: Vec::new(),
            draft: Draft::default(),
        }
    }

    /// Reads one measure, and gives the length of a full bar if it states a metre.
    pub fn measure(&mut self, index: usize, content: Option<Node<'a>>) -> Option<f64> {
        self.cursor = Moment { measure: index, offset: 0.0 };
        self.chord_start = self.cursor;
        self.store_settings();
        let (first_event, mut reach, mut metre) = (self.score.events.len(), 0.0f64, None);
        for node in content.into_iter().flat_map(Node::children) {
            match node.name() {
                "note" => self.note(node, first_event),
                "backup" => self.cursor.offset = (self.cursor.offset - self.duration(node)).max(0.0),
                "forward" => self.cursor.offset += self.duration(node),
                "attributes" => metre = self.attributes(node).or(metre),
                "direction" => {
                    let (at, staff) = (self.seen_at(node), self.staff(node));
                    directions::read(node, (at, self.cursor), staff, self.score, &mut self.draft);
                }
                "harmony" => {
                    let symbol = harmony::symbol(node, self.seen_at(node).offset, self.first_staff);
                    self.score.measures[index].directions.extend(symbol);
                }
                "barline" => self.barline(node),
                _ => {}
            }
            reach = reach.max(self.cursor.offset);
        }
        self.metre = metre.unwrap_or(self.metre);
        self.draft.pulses.push(groups::pulse(self.metre));
        groups::number_graces(&mut self.score.events[first_event..]);
        reach = reach.max(self.write_out_similes(index, first_event));
        let measure = &mut self.score.measures[index];
        measure.length = measure.length.max(reach);
        // A clef at the very end is the next bar's, and is drawn before the bar line anyway.
        measure.clefs.retain(|clef| clef.1 < self.first_staff || clef.0 < reach - SAME_TIME);
        measure.clefs.sort_by(|a, b| a.0.total_cmp(&b.0));
        metre.map(|metre| metre.bar().0)
    }

    pub fn finish(self) {
        let events = self.first_event..self.score.events.len();
        groups::beam(self.score, events.clone(), &self.draft);
        groups::number_tuplets(self.score, &self.draft);
        groups::part_lyrics(&mut self.score.events[events.clone()]);
        pairing::tie(self.score, &self.draft.ties);
        pairing::link(self.score, self.draft.link_ends);
        pairing::span(self.score, self.draft.span_ends);
        for id in events {
            let event = &self.score.events[id];
            self.score.staves[event.staff].has_lyrics |= !event.lyrics.is_empty();
            self.score.measures[event.at.measure].events.push(id);
        }
    }

    fn store_settings(&mut self) {
        let settings = &mut self.score.measures[self.cursor.measure].settings[self.first_staff..];
        settings.iter_mut().zip(&self.staves).for_each(|(setting, staff)| *setting = staff.setting);
    }

    fn staff(&self, node: Node) -> usize {
        self.first_staff + (staff_of(node) as usize).min(self.staves.len()) - 1
    }

    fn seen_at(&self, node: Node) -> Moment {
        let shift =
            node.number_of::<f64>("offset").zip(self.divisions).map(|(offset, divisions)| offset / divisions);
        let shift = shift.filter(|shift| shift.abs() <= MAX_DURATION).unwrap_or(0.0);
        Moment { offset: (self.cursor.offset + shift).max(0.0), ..self.cursor }
    }

    fn duration(&self, node: Node) -> f64 {
        let stated = node.number_of::<f64>("duration");
        let duration = match (stated, self.divisions) {
            (Some(stated), Some(divisions)) => stated / divisions,
            _ => printed_length(node).map(|length| length.0).or(stated).unwrap_or(0.0),
        };
        if (0.0..=MAX_DURATION).contains(&duration) { duration } else { 0.0 }
    }

    fn voice(&mut self, name: &'a str) -> u16 {
        const UNNUMBERED: usize = 1000;
        name.parse::<u8>().map(u16::from).unwrap_or_else(|_| {
            let known = self.voices.iter().take(UNNUMBERED).position(|&voice| voice == name);
            let index = known.unwrap_or(self.voices.len());
            self.voices.extend(known.is_none().then_some(name));
            (UNNUMBERED + index.min(UNNUMBERED)) as u16
        })
    }

    fn note(&mut self, node: Node<'a>, first_event: EventId) {
        let in_chord = node.child("chord").is_some();
        let duration = if node.child("grace").is_some() { 0.0 } else { self.duration(node) };
        if !in_chord {
            self.chord_start = self.cursor;
            self.cursor.offset += duration;
        }
        let staff = self.staff(node);
        let place = Place {
            at: self.chord_start,
            duration,
            staff,
            voice: self.voice(node.text_of("voice").unwrap_or("1")),
            joins_last: in_chord && self.score.events.len() > first_event,
            full_length: self.metre.bar().0,
            state: self.staves[staff - self.first_staff],
        };
        add_note(node, &place, self.score, &mut self.draft);
    }

    fn attributes(&mut self, node: Node) -> Option<Metre> {
        if let Some(divisions) = node.number_of::<f64>("divisions") {
            self.divisions = Some(divisions);
        }
        let before = self.staves.clone();
        attributes::apply(node, &mut self.staves);
        let measure = &mut self.score.measures[self.cursor.measure];
        for (index, (old, new)) in before.iter().zip(&self.staves).enumerate() {
            let staff = self.first_staff + index;
            self.score.staves[staff].has_one_line |= new.has_one_line;
            if self.cursor.offset > 0.0 && old.setting.clef != new.setting.clef {
                measure.clefs.push((self.cursor.offset, staff, new.setting.clef));
            } else if self.cursor.offset == 0.0 && old.setting != new.setting {
                measure.settings[staff] = new.setting;
            }
        }
        let time = node.child("time")?;
        if measure.time.is_none() {
            measure.time = attributes::time_signature(time);
        }
        self.metre = read_metre(time)?;
        Some(self.metre)
    }

    fn barline(&mut self, node: Node) {
        let (index, is_left) = (self.cursor.measure, node.attribute("location") == Some("left"));
        let repeat = node.child("repeat").and_then(|repeat| repeat.attribute("direction"));
        let measures = &mut self.score.measures;
        match (repeat, attributes::barline(node)) {
            (Some("forward"), _) => {
                let is_at_end =
                    !is_left && self.cursor.offset > 0.0 && node.attribute("location") != Some("middle");
                measures
                    .get_mut(index + usize::from(is_at_end))
                    .into_iter()
                    .for_each(|it| it.starts_repeat = true);
            }
            (Some("backward"), _) => measures[index.saturating_sub(is_left.into())].barline = Barline::Repeat,
            (_, Some(style)) if node.attribute("location") != Some("middle") && !(is_left && index == 0) => {
                let line = &mut measures[index - usize::from(is_left)].barline;
                *line = if *line == Barline::Plain { style } else { *line };
            }
            _ => {}
        }
        let landmarks = node.children().filter_map(|sign| directions::landmark(sign, self.cursor.offset));
        measures[index].directions.extend(landmarks);
        if let Some(ending) = node.child("ending").filter(|_| self.first_staff == 0) {
            self.ending(ending);
        }
    }

    fn ending(&mut self, node: Node) {
        let kind = node.attribute("type");
        let numbers =
            node.attribute("number").unwrap_or_default().split([',', ' ']).filter(|it| !it.is_empty());
        let numbered = || numbers.take(8).map(|number| format!("{number}.")).collect::<Vec<_>>().join(" ");
        let label = tidy_name(&node.trimmed_text().map_or_else(numbered, str::to_owned)).unwrap_or_default();
        let (edge, offset) =
            if kind == Some("start") { (Edge::Start, 0.0) } else { (Edge::Stop, MAX_DURATION) };
        let at = Moment { offset, ..self.cursor };
        let kind = SpanKind::Ending { label, is_closed: kind == Some("stop") };
        if node.attribute("print-object") != Some("no") {
            let what = Span { from: at, to: at, staff: 0, side: Some(Side::Above), kind };
            self.draft.span_ends.push(End { name: ("ending", ""), edge, what });
        }
    }

    /// Writes out the bar that a repeat sign stands for, so that its notes can be marked. Gives its length.
    fn write_out_similes(&mut self, index: usize, first_event: EventId) -> f64 {
        let mut reach = 0.0f64;
        for (staff, state) in (self.first_staff..).zip(self.staves.clone()) {
            let Some(model) = state.repeats_bar.and_then(|back| index.checked_sub(back)) else { continue };
            let own = &mut self.score.events[first_event..];
            if own.iter().any(|it| it.staff == staff && !it.is_rest())
                || self.score.heads.len() > MAX_COPIED_HEADS
            {
                continue;
            }
            own.iter_mut().filter(|it| it.staff == staff).for_each(|rest| rest.is_hidden = true);
            let earlier = &self.score.events[self.first_event..first_event];
            let [from, to] = [model, model + 1].map(|bar| earlier.partition_point(|it| it.at.measure < bar));
            for id in self.first_event + from..self.first_event + to {
                let event = &self.score.events[id];
                if event.staff == staff && !event.is_hidden {
                    reach = reach.max(event.at.offset + event.duration);
                    self.copy_event(id, index);
                }
            }
        }
        reach
    }

    fn copy_event(&mut self, id: EventId, measure: usize) {
        let (copy, first_head) = (self.score.events.len(), self.score.heads.len());
        let visible = self.score.heads_of(id).iter().filter(|head| head.shape != HeadShape::None);
        let heads: Vec<Head> =
            visible.map(|head| Head { event: Some(copy), source: 0..0, ..head.clone() }).collect();
        self.score.heads.extend(heads);
        let event = &self.score.events[id];
        let (at, heads) = (Moment { measure, ..event.at }, first_head..self.score.heads.len());
        self.score.events.push(Event { at, heads, lyrics: Vec::new(), ..event.clone() });
        if let Ok(found) = self.draft.beams.binary_search_by_key(&id, |beam| beam.0) {
            self.draft.beams.push((copy, self.draft.beams[found].1));
        }
    }
}
