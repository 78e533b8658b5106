//! A report in the formats of other programs.

mod clock;
mod match_file;
mod midi;
mod musicxml;
mod unfolded;

pub use match_file::match_file;
#[cfg(feature = "cli")]
pub(crate) use midi::is_exported_midi;
pub use midi::midi;
#[cfg(feature = "cli")]
pub(crate) use musicxml::is_exported_score;
pub use musicxml::musicxml;
