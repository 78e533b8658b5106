//! The onsets of one key as the engine sees them, and what pairing them costs.

use super::windows::Window;
use crate::align::model::AGREEMENT;
use crate::edit::Edit;

/// No note is sought further from where it is due than so many of its window's scales,
pub(super) const MAX_SCALES: f64 = 16.0;
/// or than so many strikes of its key.
pub(super) const MAX_RIVALS: usize = 24;

/// A written or a played onset.
#[derive(Clone, Copy)]
pub(super) struct Onset<'a> {
    /// When it is due, or was played.
    pub time: f64,
    /// Of a written note.
    pub window: &'a Window,
    /// The chord that it belongs to, or in which the follower found it right.
    pub chord: Option<u32>,
    /// The cost of leaving it unpaired.
    pub alone: f32,
}

/// Two onsets are equal if the follower paired them.
impl PartialEq for Onset<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.chord == other.chord
    }
}

#[inline(always)]
pub(super) fn cost(edit: Edit<&Onset>) -> f32 {
    match edit {
        Edit::Match(written, played) => written.window.cost(played.time) - AGREEMENT,
        Edit::Replace(written, played) => written.window.cost(played.time),
        Edit::Delete(onset) | Edit::Insert(onset) => onset.alone,
    }
}
