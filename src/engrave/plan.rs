//! What the passes have settled about each head and event, whatever the system that it falls on.

use super::canvas::Height;
use super::labels::{self, Label};
use super::pairing::{self, Link};
use super::pitches::{self, Written};
use super::shapes::Rect;
use super::symbols::{self, Symbol};
use super::voices::StemDirection;
use crate::music::notation::directions::Span;
use crate::music::notation::events::{EventId, HeadId};
use crate::music::notation::{Score, Side};

pub(super) const STEM: f64 = 0.12;
pub(super) const GRACE_SIZE: f64 = 0.66;
pub(super) const CUE_SIZE: f64 = 0.75;

pub(super) struct Plan<'a> {
    pub score: &'a Score,
    pub links: Vec<Link>,
    pub spans: Vec<Span>,
    /// By measure.
    pub labels: Vec<Vec<Label>>,
    /// By event.
    pub symbols: Vec<Vec<Symbol<'a>>>,
    /// By head.
    pub written: Vec<Written>,
    /// By head: its box, from its column and its staff's top line.
    pub boxes: Vec<Rect>,
    /// By event.
    pub stems: Vec<StemDirection>,
    /// By event.
    pub set: Vec<SetEvent>,
}

/// Where an event stands in its bar. Each x is from its column.
#[derive(Clone, Copy, Default)]
pub(super) struct SetEvent {
    /// None if it is not drawn.
    pub column: Option<usize>,
    /// The middle of its main heads, or of its rest.
    pub centre: f64,
    pub stem_x: f64,
    /// The end of its stem, unless a beam decides that.
    pub tip: Option<Height>,
    /// Where its dots end.
    pub right: f64,
}

impl<'a> Plan<'a> {
    pub fn new(score: &'a Score) -> Self {
        let spans = pairing::spans(score);
        let top_staff = |staff: usize| score.instruments[score.staves[staff].instrument].staves.start;
        Self {
            score,
            links: pairing::links(score),
            written: pitches::write(score, &spans),
            spans,
            labels: score.measures.iter().map(|measure| labels::of(measure, top_staff)).collect(),
            symbols: score.events.iter().map(symbols::of).collect(),
            boxes: vec![Rect::default(); score.heads.len()],
            stems: Vec::new(),
            set: vec![SetEvent::default(); score.events.len()],
        }
    }

    pub fn height(&self, head: HeadId) -> Height {
        Height { staff: self.score.heads[head].staff, y: f64::from(self.written[head].position) / 2.0 }
    }

    /// The head of a chord that is furthest to one side.
    pub fn outer_head(&self, event: EventId, side: Side) -> Option<HeadId> {
        let heads = self.score.events[event].heads.clone();
        let depth = |&head: &HeadId| (self.score.heads[head].staff, self.written[head].position);
        if side == Side::Above { heads.min_by_key(depth) } else { heads.max_by_key(depth) }
    }

    pub fn size(&self, event: EventId) -> f64 {
        match &self.score.events[event] {
            event if event.grace.is_some() => GRACE_SIZE,
            event if event.is_small => CUE_SIZE,
            _ => 1.0,
        }
    }

    /// Where an event's slurs and signs go: by its heads, unless another voice is there.
    pub fn free_side(&self, event: EventId) -> Side {
        let stem = self.stems[event];
        if stem.is_voiced { stem.side } else { stem.side.opposite() }
    }
}
