//! Bounds on input, all far above real use, so that no file can exhaust time or memory.

use crate::base::{Error, ErrorKind};

pub(crate) const MAX_FILE_BYTES: usize = 32 << 20;
/// In a file, and in a score with all its repeats taken.
pub(super) const MAX_NOTES: usize = 500_000;
pub(super) const MAX_UNPACKED_BYTES: usize = 64 << 20;
/// In a score with all its repeats taken.
pub(super) const MAX_BARS: usize = 100_000;
/// The latest onset, in quarters or seconds. Beyond it a millisecond is lost to rounding.
pub(super) const MAX_POSITION: f64 = 1e12;

/// `what` completes "too large:", as in "more than 500,000 notes".
pub(crate) fn too_large(what: &str) -> Error {
    Error::new(ErrorKind::TooLarge, format!("too large: {what}"), "export one piece or movement on its own")
}

pub(super) fn too_many_notes() -> Error {
    too_large(&format!("past the limit of {MAX_NOTES} notes"))
}
