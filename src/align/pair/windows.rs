//! When each written note is due, judged by the other notes alone, so that a mistaken pair cannot
//! vouch for itself.

use std::ops::Range;

use super::time_map::{Anchor, Heard, TimeMap};
use crate::align::model::{
    ALONE_FLOOR, ALONE_SHARE, CHORD_FLOOR, CHORD_SHARE, DISORDER, FLOATING_FLOOR, FLOATING_SHARE,
    LOOSE_FLOOR, ORDER_MARGIN, PAUSE_BIAS, VAGUENESS, ln, surprise,
};
use crate::align::timeline::{Attack, Timeline};

/// The seconds allowed on a side where nothing was heard.
const OPEN: f64 = 2.0;

/// When a note is due, and how far from that is unremarkable.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Window {
    pub due: f64,
    /// Seconds before and after `due`.
    early: f32,
    late: f32,
    /// What it costs to be on time. The wider the window, the less that proves.
    vagueness: f32,
    /// The seconds from `due` to the same hand's notes before and after.
    room: (f32, f32),
}

impl Window {
    pub fn at(due: f64) -> Self {
        Self { due, ..Self::default() }
    }

    #[inline]
    pub fn cost(&self, time: f64) -> f32 {
        let off = (time - self.due) as f32;
        let disorder =
            if off < self.room.0 + ORDER_MARGIN || off > self.room.1 - ORDER_MARGIN { DISORDER } else { 0.0 };
        self.vagueness + surprise(off / if off < 0.0 { self.early } else { self.late }) + disorder
    }

    /// The times up to so many scales from when it is due.
    pub fn within(&self, scales: f64) -> Range<f64> {
        self.due - scales * f64::from(self.early)..self.due + scales * f64::from(self.late)
    }
}

/// When something is due, between the things heard before and after it.
#[derive(Clone, Copy)]
struct Span {
    from: f64,
    due: f64,
    to: f64,
}

impl Span {
    fn of_chord(written: f64, before: Option<&Anchor>, own: Option<&Anchor>, after: Option<&Anchor>) -> Self {
        let due = match (before, after) {
            (Some(before), Some(after)) => {
                // Time that is left over is more often a pause after a note than before it.
                let even = before.towards(after, written);
                even - f64::from(PAUSE_BIAS) * (even - before.project(written)).max(0.0)
            }
            _ => own.or(before).or(after).map_or(written, |anchor| anchor.project(written)),
        };
        Self {
            from: before.map_or(due - OPEN, |before| before.played),
            due,
            to: after.map_or(due + OPEN, |after| after.played),
        }
    }

    /// A window of `floor` seconds, and `share` of the gap on either side.
    #[inline]
    fn window(self, floor: f32, share: f32, (before, after): (f64, f64)) -> Window {
        let scale = |gap: f64| floor + share * gap.max(0.0) as f32;
        let (early, late) = (scale(self.due - self.from), scale(self.to - self.due));
        let room = ((before - self.due) as f32, (after - self.due) as f32);
        Window { due: self.due, early, late, vagueness: VAGUENESS * ln((early + late) / 0.2), room }
    }
}

/// For each note, when the same side last played before its chord, and when it next did after.
fn neighbours(timeline: &Timeline, heard: &Heard) -> Vec<(f64, f64)> {
    let mut bounds = vec![(f64::NEG_INFINITY, f64::INFINITY); heard.times.len()];
    let mut sweep = |chord: usize, last: &mut [f64; 2], is_forward: bool| {
        let mut now = [f64::NAN; 2];
        for note in timeline.chords[chord].notes.clone() {
            let (side, bound) = (timeline.notes[note].side as usize, &mut bounds[note - heard.first]);
            let time = heard.time(note).unwrap_or(f64::NAN);
            if is_forward {
                (bound.0, now[side]) = (last[side], now[side].min(time));
            } else {
                (bound.1, now[side]) = (last[side], now[side].max(time));
            }
        }
        *last = [0, 1].map(|side| if now[side].is_nan() { last[side] } else { now[side] });
    };
    let (mut before, mut after) = ([f64::NEG_INFINITY; 2], [f64::INFINITY; 2]);
    heard.chords.clone().for_each(|chord| sweep(chord, &mut before, true));
    heard.chords.clone().rev().for_each(|chord| sweep(chord, &mut after, false));
    bounds
}

/// Replaces `windows` with one for each note of the heard chords.
pub(super) fn lay(timeline: &Timeline, heard: &Heard, map: &TimeMap, windows: &mut Vec<Window>) {
    let neighbours = neighbours(timeline, heard);
    let (mut next, mut scratch) = (0, Vec::new());
    windows.clear();
    for chord in heard.chords.clone() {
        let before = map.anchors[..next].last();
        let own = map.anchors.get(next).filter(|anchor| anchor.chord == chord);
        next += usize::from(own.is_some());
        let span = Span::of_chord(timeline.chords[chord].time.0, before, own, map.anchors.get(next));
        let notes = timeline.chords[chord].notes.clone();
        for note in notes.clone() {
            let (attack, room) = (timeline.notes[note].attack, neighbours[note - heard.first]);
            let floor = |usual: f32| {
                if attack == Attack::Delayed { LOOSE_FLOOR } else { usual }
            };
            windows.push(if attack == Attack::Floating {
                // In a run of small notes, its own neighbours say more than the other hand does.
                let or_open = |time: f64, open: f64| if time.is_finite() { time } else { open };
                let (from, to) = (or_open(room.0, span.from), or_open(room.1, span.to));
                Span { from, due: span.due.min(to).max(from), to }.window(
                    FLOATING_FLOOR,
                    FLOATING_SHARE,
                    room,
                )
            } else if let Some(due) =
                heard.firm_time(timeline, notes.clone().filter(|&other| other != note), &mut scratch)
            {
                Span { due, ..span }.window(floor(CHORD_FLOOR), CHORD_SHARE, room)
            } else {
                span.window(floor(ALONE_FLOOR), ALONE_SHARE, room)
            });
        }
    }
}
