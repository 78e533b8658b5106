//! A class at once: whose each take is, which piece it is of, which are copies, and the results.
//!
//! The takes come from a zip or any `TakeFile`, the work is run by any `Scheduler`, and each
//! result is handed over as a name and its bytes.

mod archive;
mod code_page;
mod copies;
mod fingerprint;
mod formats;
mod pieces;
mod platforms;
mod probes;
pub(crate) mod results;
pub(crate) mod run;
mod same_names;
pub(crate) mod scheduler;
pub(crate) mod students;
pub(crate) mod submissions;

pub use archive::{Scratch, ScratchSpace};
#[cfg(feature = "cli")]
pub(crate) use formats::io_error;
