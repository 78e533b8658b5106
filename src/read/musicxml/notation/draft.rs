//! What is gathered while a part is read, and can be settled only once all of it is.

use crate::music::notation::events::{EventId, HeadId};
use crate::music::notation::markings::{Link, Span};

#[derive(Default)]
pub(super) struct Draft<'a> {
    pub link_ends: Vec<End<'a, Link>>,
    pub span_ends: Vec<End<'a, Span>>,
    /// The heads at which a tie starts or stops.
    pub ties: Vec<(HeadId, Edge)>,
    /// What the file says of the first beam at each event that has one.
    pub beams: Vec<(EventId, Edge)>,
    /// The events that are in a tuplet, each with its number.
    pub modified: Vec<(EventId, u16)>,
    pub has_tuplet_signs: bool,
    /// The pulse by which each measure is beamed, in quarters.
    pub pulses: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Edge {
    Stop,
    Continue,
    Start,
}

/// One end of something, which for now starts and stops there.
pub(super) struct End<'a, T> {
    /// The element's name and its `number`, which its two ends share.
    pub name: (&'a str, &'a str),
    pub edge: Edge,
    pub what: T,
}
