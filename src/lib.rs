//! Grades a music performance against its score.

mod error;
mod music;
mod text;
mod warning;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use error::{Error, ErrorKind};
pub use music::{Performance, Pitch, PlayedNote, Quarters, Reference, Seconds};
pub use warning::{Warning, WarningCode};
