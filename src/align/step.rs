//! One line of an edit script.

use crate::music::Quarters;
use crate::rules::Op;

/// One line of the report.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Step {
    pub op: Op,
    /// Index into the timeline's notes.
    pub expected: Option<usize>,
    /// Index into the take's notes.
    pub played: Option<usize>,
    /// Where it is in the timeline, or where it fell.
    pub position: Quarters,
    pub visit: usize,
    /// Index into the attempts, for a played note that belongs to one.
    pub attempt: Option<usize>,
}
