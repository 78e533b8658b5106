//! Grades a music performance against its score.

pub mod edit;
mod error;
mod music;
mod read;
#[cfg(test)]
mod testing;
mod text;
mod warning;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use error::{Error, ErrorKind};
pub use music::{Performance, Pitch, PlayedNote, Quarters, Reference, Seconds};
pub use read::WrittenNote;
pub use warning::{Warning, WarningCode};
