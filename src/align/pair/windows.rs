//! When each written note is due, judged by the other notes alone, so that a mistaken pair cannot
//! vouch for itself.

use std::ops::Range;

use super::time_map::{Anchor, PlayedTimes, TimeMap};
use crate::align::model::{
    ALONE_FLOOR, ALONE_SHARE, CHORD_FLOOR, CHORD_SHARE, DISORDER, FLOATING_FLOOR, FLOATING_SHARE,
    LOOSE_FLOOR, ORDER_MARGIN, PAUSE_BIAS, VAGUENESS, ln, surprise,
};
use crate::align::timeline::{Attack, Expected, Timeline};
use crate::base::stats::{higher, lower, median};

/// The seconds allowed on a side where nothing was heard.
const OPEN: f64 = 2.0;

/// When a note is due, and how far from that is unremarkable.
#[derive(Debug, Clone, Copy)]
pub(super) struct Window {
    pub due: f64,
    /// Seconds before and after `due`.
    early: f32,
    late: f32,
    /// What it costs to be on time. The wider the window, the less that proves.
    vagueness: f32,
    /// The seconds from `due` to the same hand's notes before and after.
    to_previous: f32,
    to_next: f32,
}

impl Window {
    pub const NONE: Self =
        Self { due: 0.0, early: 0.0, late: 0.0, vagueness: 0.0, to_previous: 0.0, to_next: 0.0 };

    #[inline]
    pub fn cost(&self, time: f64) -> f32 {
        let off = (time - self.due) as f32;
        let disorder = if off < self.to_previous + ORDER_MARGIN || off > self.to_next - ORDER_MARGIN {
            DISORDER
        } else {
            0.0
        };
        self.least_cost(time) + disorder
    }

    /// No time that is further off on the same side costs less than this.
    #[inline]
    pub fn least_cost(&self, time: f64) -> f32 {
        let off = (time - self.due) as f32;
        self.vagueness + surprise(off / if off < 0.0 { self.early } else { self.late })
    }

    /// The times up to so many scales from when it is due.
    pub fn within(&self, scales: f64) -> Range<f64> {
        self.due - scales * f64::from(self.early)..self.due + scales * f64::from(self.late)
    }
}

/// When something is due, between the things heard before and after it.
#[derive(Clone, Copy, Default, PartialEq)]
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
                even - f64::from(PAUSE_BIAS) * higher(even - before.project(written), 0.0)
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
    fn window(self, floor: f32, share: f32, Neighbours { before, after }: Neighbours) -> Window {
        let scale = |gap: f64| floor + share * higher(gap, 0.0) as f32;
        let (early, late) = (scale(self.due - self.from), scale(self.to - self.due));
        let (to_previous, to_next) = ((before - self.due) as f32, (after - self.due) as f32);
        Window {
            due: self.due,
            early,
            late,
            vagueness: VAGUENESS * ln((early + late) / 0.2),
            to_previous,
            to_next,
        }
    }
}

/// What was heard of one chord, and around it.
#[derive(Clone, Copy)]
struct Chord {
    /// The middle time of its notes that do not float, or NaN.
    time: f64,
    /// For each side.
    ends: [Ends; 2],
    span: Span,
    /// For each side.
    neighbours: [Neighbours; 2],
    /// Something that its windows depend on has changed.
    is_stale: bool,
}

/// The first and last time at which one side played in a chord.
#[derive(Clone, Copy)]
struct Ends {
    first: f64,
    last: f64,
}

/// Infinite and crossed, so that any time replaces them.
const UNHEARD: Ends = Ends { first: f64::INFINITY, last: f64::NEG_INFINITY };

/// When one side last played before a chord, and when it next did after.
#[derive(Clone, Copy, Default)]
struct Neighbours {
    before: f64,
    after: f64,
}

/// The windows of an attempt's notes. Few pairs change from one round to the next, so only the
/// windows near those are laid again.
pub(super) struct Layout {
    pub map: TimeMap,
    /// One for each note of the heard chords.
    pub windows: Vec<Window>,
    /// The times that they were laid by.
    times: Vec<f64>,
    chords: Vec<Chord>,
    scratch: Vec<f64>,
}

/// The middle of these times, leaving out notes that float, were not heard, or are at `except`.
#[inline]
fn firm_time(
    notes: &[Expected],
    times: &[f64],
    except: Option<usize>,
    scratch: &mut Vec<f64>,
) -> Option<f64> {
    scratch.clear();
    for (index, (note, &time)) in notes.iter().zip(times).enumerate() {
        if Some(index) != except && note.attack != Attack::Floating && !time.is_nan() {
            scratch.push(time);
        }
    }
    median(scratch)
}

impl Layout {
    pub fn new(heard: &PlayedTimes) -> Self {
        let chord = Chord {
            time: f64::NAN,
            ends: [UNHEARD; 2],
            span: Span::default(),
            neighbours: [Neighbours::default(); 2],
            is_stale: true,
        };
        Self {
            map: TimeMap::default(),
            windows: vec![Window::NONE; heard.times.len()],
            times: vec![f64::NAN; heard.times.len()],
            chords: vec![chord; heard.chords.len()],
            scratch: Vec::new(),
        }
    }

    /// Brings the map and the windows up to date with `heard`.
    pub fn lay(&mut self, timeline: &Timeline, heard: &PlayedTimes) {
        self.take_in(timeline, heard);
        if !self.chords.iter().any(|chord| chord.is_stale) {
            return;
        }
        self.map = TimeMap::new(timeline, heard.chords.start, self.chords.iter().map(|chord| chord.time));
        self.find_neighbours();
        let mut next = 0;
        for (index, number) in heard.chords.clone().enumerate() {
            let anchors = &self.map.anchors;
            let (before, own) =
                (anchors[..next].last(), anchors.get(next).filter(|anchor| anchor.chord == number));
            next += usize::from(own.is_some());
            let span = Span::of_chord(timeline.chords[number].time.0, before, own, anchors.get(next));
            let chord = &mut self.chords[index];
            if std::mem::take(&mut chord.is_stale) || chord.span != span {
                chord.span = span;
                let first = timeline.chords[number].notes.start - heard.first;
                self.lay_chord(index, timeline.notes_of(number), first);
            }
        }
    }

    /// Notes the times that have changed, and what they make of their chords.
    fn take_in(&mut self, timeline: &Timeline, heard: &PlayedTimes) {
        let mut from = 0;
        let differs = |(old, new): (&f64, &f64)| old.to_bits() != new.to_bits();
        while let Some(offset) = self.times[from..].iter().zip(&heard.times[from..]).position(differs) {
            let number = timeline.notes[heard.first + from + offset].chord;
            let (notes, first) =
                (timeline.notes_of(number), timeline.chords[number].notes.start - heard.first);
            from = first + notes.len();
            let (times, mut ends) = (&heard.times[first..from], [UNHEARD; 2]);
            for ((note, &time), laid) in notes.iter().zip(times).zip(&mut self.times[first..]) {
                *laid = time;
                if !time.is_nan() {
                    let Ends { first, last } = &mut ends[note.side as usize];
                    (*first, *last) = (lower(*first, time), higher(*last, time));
                }
            }
            let chord = &mut self.chords[number - heard.chords.start];
            chord.time = firm_time(notes, times, None, &mut self.scratch).unwrap_or(f64::NAN);
            (chord.ends, chord.is_stale) = (ends, true);
        }
    }

    fn find_neighbours(&mut self) {
        let (mut before, mut after) = ([f64::NEG_INFINITY; 2], [f64::INFINITY; 2]);
        for Chord { ends, neighbours, is_stale, .. } in &mut self.chords {
            for side in 0..2 {
                *is_stale |= std::mem::replace(&mut neighbours[side].before, before[side]) != before[side];
                before[side] =
                    if ends[side].first == UNHEARD.first { before[side] } else { ends[side].first };
            }
        }
        for Chord { ends, neighbours, is_stale, .. } in self.chords.iter_mut().rev() {
            for side in 0..2 {
                *is_stale |= std::mem::replace(&mut neighbours[side].after, after[side]) != after[side];
                after[side] = if ends[side].last == UNHEARD.last { after[side] } else { ends[side].last };
            }
        }
    }

    /// The chord at `index` has these notes, whose windows begin at `first`.
    fn lay_chord(&mut self, index: usize, notes: &[Expected], first: usize) {
        let (Chord { span, neighbours, .. }, times) = (&self.chords[index], &self.times[first..]);
        for (own, (note, window)) in notes.iter().zip(&mut self.windows[first..]).enumerate() {
            let neighbours = neighbours[note.side as usize];
            let floor = |usual: f32| if note.attack == Attack::Delayed { LOOSE_FLOOR } else { usual };
            *window = if note.attack == Attack::Floating {
                // In a run of small notes, its own neighbours say more than the other hand does.
                let or_open = |time: f64, open: f64| if time.is_finite() { time } else { open };
                let (from, to) = (or_open(neighbours.before, span.from), or_open(neighbours.after, span.to));
                Span { from, due: span.due.min(to).max(from), to }.window(
                    FLOATING_FLOOR,
                    FLOATING_SHARE,
                    neighbours,
                )
            } else if let Some(due) = firm_time(notes, times, Some(own), &mut self.scratch) {
                Span { due, ..*span }.window(floor(CHORD_FLOOR), CHORD_SHARE, neighbours)
            } else {
                span.window(floor(ALONE_FLOOR), ALONE_SHARE, neighbours)
            };
        }
    }
}
