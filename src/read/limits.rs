//! Bounds on files, all far above real use. Those on a piece are in `music/limits.rs`.

pub(crate) const MAX_FILE_BYTES: usize = 32 << 20;
pub(super) const MAX_UNPACKED_BYTES: usize = 64 << 20;
/// The latest onset, in quarters or seconds. Beyond it a millisecond is lost to rounding.
pub(super) const MAX_POSITION: f64 = 1e12;
