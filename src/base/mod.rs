//! What every layer shares: errors, warnings, and small helpers that know nothing of music.

mod error;
#[cfg(feature = "batch")]
pub(crate) mod files;
mod remedy;
#[cfg(feature = "audio")]
pub(crate) mod source;
pub(crate) mod stats;
#[cfg(test)]
pub(crate) mod testing;
pub(crate) mod text;
mod warning;

pub use error::{Error, ErrorKind};
pub(crate) use remedy::Remedy;
pub use warning::{Warning, WarningCode};
