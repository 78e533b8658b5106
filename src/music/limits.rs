//! Bounds on a piece, far above real use, so that none can exhaust time or memory.

use crate::base::{Error, ErrorKind};

/// In a file, and in a score with all its repeats taken.
pub(crate) const MAX_NOTES: usize = 500_000;
/// In a score with all its repeats taken.
pub(crate) const MAX_BARS: usize = 100_000;

/// `what` completes "too large:", as in "more than 500,000 notes".
pub(crate) fn too_large(what: &str) -> Error {
    Error::new(ErrorKind::TooLarge, format!("too large: {what}"), "export one piece or movement on its own")
}

pub(crate) fn too_many_notes() -> Error {
    too_large(&format!("past the limit of {MAX_NOTES} notes"))
}
