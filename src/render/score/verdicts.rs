//! Each note of a report, put on its head.

use super::finder::Finder;
use super::look::Look;
use super::marked::Marked;
use super::sheet::Sheet;
use super::spot::Spot;
use super::{labels, passages};
use crate::grade::Report;
use crate::music::notation::Moment;
use crate::music::notation::events::{Enclosure, Head, HeadId};
use crate::render::identify::Identifier;
use crate::rules::Op;

/// An extra note this near to a written one, in quarters, was struck with it.
const WITH_CHORD: f64 = 0.15;

struct Marker<'a, 'r> {
    marked: Marked<'a>,
    finder: Finder<'a>,
    report: &'r Report,
    /// By note of the report.
    spots: Vec<Option<Spot>>,
    /// By staff: some note that is graded can only be there.
    is_in_use: Vec<bool>,
}

pub(super) fn mark<'a>(sheet: &'a Sheet, report: &Report) -> Marked<'a> {
    let mut marked = Marked::new(sheet);
    marked.notes = vec![Vec::new(); sheet.score.heads.len()];
    let (spots, is_in_use) = (vec![None; report.notes.len()], vec![false; sheet.score.staves.len()]);
    let mut marker = Marker { marked, finder: Finder::new(sheet), report, spots, is_in_use };
    marker.find_written_notes();
    marker.marked.hide_idle_drums();
    // Of another piece there is nothing worth marking.
    if !report.is_wrong_piece() {
        marker.marked.transposition = report.figures.transposition;
        marker.paint_written_notes();
        marker.add_played_notes();
        labels::add(&mut marker.marked, report, &marker.spots);
        passages::add(&mut marker.marked, report, &marker.spots);
    }
    marker.marked
}

impl Marker<'_, '_> {
    fn attach(&mut self, note: usize, head: HeadId, at: Moment) {
        self.marked.notes[head].push(note);
        self.spots[note].get_or_insert(Spot { at, staff: self.marked.score.heads[head].staff, head });
    }

    fn attach_written(&mut self, note: usize, head: HeadId) {
        self.attach(note, head, self.marked.moment_of(head).unwrap_or_default());
    }

    fn find_written_notes(&mut self) {
        let (sheet, report) = (self.marked.sheet, self.report);
        let found = Identifier::new(&sheet.reference).notes_of(report);
        let heads =
            found.into_iter().enumerate().filter_map(|(index, note)| Some((index, sheet.head_of[note?]?)));
        let heads: Vec<(usize, HeadId)> = heads.collect();
        for &(note, head) in &heads {
            self.attach_written(note, head);
            self.is_in_use[sheet.score.heads[head].staff] |= self.finder.in_unison(head).next().is_none();
        }
        // A report has a unison once. Its other heads are marked too, unless they are somebody else's.
        let has_own_note: Vec<bool> = self.marked.notes.iter().map(|notes| !notes.is_empty()).collect();
        for (note, head) in heads {
            let staff_of = |head: HeadId| sheet.score.heads[head].staff;
            let is_doubled_throughout = report.assigned_parts.is_empty() && !self.is_in_use[staff_of(head)];
            let is_played = |&other: &HeadId| {
                staff_of(other) == staff_of(head) || self.is_in_use[staff_of(other)] || is_doubled_throughout
            };
            for other in self.finder.in_unison(head).filter(is_played).filter(|&other| !has_own_note[other]) {
                self.marked.notes[other].push(note);
            }
        }
        for (index, note) in report.notes.iter().enumerate() {
            if let Some(written) = note.expected.as_ref().filter(|_| self.spots[index].is_none()) {
                self.add_guest(index, written.pitch.into(), Look::Plain);
            }
        }
    }

    fn paint_written_notes(&mut self) {
        let (report, has_own_parts) = (self.report, !self.report.assigned_parts.is_empty());
        for head in 0..self.marked.score.heads.len() {
            let verdict =
                self.marked.notes[head].iter().map(|&note| Look::of_note(&report.notes[note])).max();
            let measure =
                self.marked.moment_of(head).map(|at| passages::bar_number(&self.marked, report, at.measure));
            let is_outside = self.marked.sheet.score.heads.get(head).is_some_and(Head::is_struck)
                && (has_own_parts || !measure.is_some_and(|bar| report.is_assigned(bar)));
            if let Some(look) =
                verdict.or(is_outside.then_some(Look::Unassigned)).filter(|&look| look != Look::Right)
            {
                // One that was wrong at one time through and missed at another has its diamond and its ring.
                let was_missed =
                    self.marked.notes[head].iter().any(|&note| report.notes[note].op == Op::Deletion);
                let boxed = (look == Look::Wrong).then_some(Enclosure::Box(look.ink()));
                self.marked.used.extend(was_missed.then_some(Look::Missed));
                self.marked.paint(
                    head,
                    look,
                    was_missed.then_some(Enclosure::Ring(Look::Missed.ink())).or(boxed),
                );
            }
        }
        self.fade_grace_notes();
    }

    /// Grace notes are never owed, so they take the look of a main note that was left out.
    fn fade_grace_notes(&mut self) {
        for id in (1..self.marked.score.events.len()).rev() {
            let (grace, next) = (&self.marked.score.events[id - 1], &self.marked.score.events[id]);
            let look =
                next.heads.clone().map(|head| self.marked.look_of(head)).max().filter(|look| look.is_pale());
            if let Some(look) = look.filter(|_| grace.grace.is_some() && grace.voice == next.voice) {
                for head in grace.heads.clone() {
                    if self.marked.notes[head].iter().all(|&note| self.report.notes[note].played.is_none()) {
                        self.marked.paint(head, look, None);
                    }
                }
            }
        }
    }

    fn add_played_notes(&mut self) {
        for (index, note) in self.report.notes.iter().enumerate() {
            let Some(played) = &note.played else { continue };
            let key = i32::from(played.pitch) - self.report.figures.transposition.clamp(-127, 127);
            match (note.op, self.spots[index]) {
                (Op::Replacement, Some(Spot { at, staff, head })) => {
                    let grace = self.marked.score.heads[head]
                        .event
                        .and_then(|event| self.marked.score.events[event].grace);
                    let guest = self.marked.add_guest(
                        (at, grace),
                        staff,
                        key,
                        self.transposition(at, staff),
                        Look::Wrong,
                    );
                    self.attach(index, guest, at);
                }
                (Op::Insertion, _) => self.add_guest(index, key, Look::Extra),
                (Op::Unassigned, None) => {
                    let is_outside = |head: HeadId| self.marked.look_of(head) == Look::Unassigned;
                    match u8::try_from(key)
                        .ok()
                        .and_then(|key| self.finder.near(key, note.written_at, 1.0, is_outside))
                    {
                        Some(head) => self.attach_written(index, head),
                        // A sensor's stray notes lie anywhere, and would bring a ladder of ledger lines.
                        None if !(21..=108).contains(&key) => {}
                        None => self.add_guest(index, key, Look::Unassigned),
                    }
                }
                _ => {}
            }
        }
    }

    fn transposition(&self, at: Moment, staff: usize) -> i32 {
        let score = &self.marked.score;
        let in_bar = score.measures[at.measure].events.iter().flat_map(|&event| score.heads_of(event));
        in_bar
            .chain(&score.heads)
            .find(|head| head.staff == staff)
            .map_or(0, |head| head.transposition.semitones.into())
    }

    /// Adds a head where the note fell, on the staff whose notes and clef are nearest to it.
    fn add_guest(&mut self, note: usize, key: i32, look: Look) {
        let score = &self.marked.score;
        let fell = score.moment_at(self.report.notes[note].written_at);
        let next = (fell.measure + 1 < score.measures.len())
            .then_some(Moment { measure: fell.measure + 1, offset: 0.0 });
        let events = &score.measures[fell.measure].events;
        let distance = |at: Moment| (score.quarters(at) - score.quarters(fell)).abs();
        let chords = events
            .iter()
            .filter(|&&id| !score.events[id].is_rest())
            .map(|&id| score.events[id].at)
            .chain(next);
        let at = chords
            .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
            .filter(|&at| distance(at) < WITH_CHORD);
        let at = at.unwrap_or(fell);
        let remoteness = |staff: usize| {
            let own = events.iter().filter(|&&id| score.events[id].staff == staff);
            let to_notes = own.flat_map(|&id| {
                let keys = score.heads_of(id).iter().filter_map(Head::key);
                keys.map(move |other| {
                    f64::from((i32::from(other) - key).abs()) + 2.0 * distance(score.events[id].at)
                })
            });
            let middle = 12.0 + f64::from(score.clef_at(staff, at).top_step() - 4) * 12.0 / 7.0;
            let is_elsewhere = look != Look::Unassigned && !self.is_in_use[staff];
            let is_hidden = score.instruments[score.staves[staff].instrument].is_hidden;
            let penalty = if is_hidden {
                1e3
            } else if is_elsewhere {
                12.0
            } else {
                0.0
            };
            to_notes.fold(14.0, f64::min) + 0.5 * (f64::from(key) - middle).abs() + penalty
        };
        let staff =
            (0..score.staves.len()).min_by(|&a, &b| remoteness(a).total_cmp(&remoteness(b))).unwrap_or(0);
        let guest = self.marked.add_guest((at, None), staff, key, self.transposition(at, staff), look);
        self.attach(note, guest, at);
    }
}
