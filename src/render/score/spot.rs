//! Where a note of a report is shown.

use crate::music::notation::Moment;

#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub at: Moment,
    pub staff: usize,
}
