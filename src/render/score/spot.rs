//! Where a note of a report is shown.

use crate::music::notation::Moment;
use crate::music::notation::events::HeadId;

#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub at: Moment,
    pub staff: usize,
    pub head: HeadId,
}
