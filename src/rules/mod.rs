//! The terms of grading: what was assigned and how it is judged, and the verdicts on a note.

mod op;
mod options;

pub use op::Op;
#[cfg(feature = "serve")]
pub(crate) use options::parse_bars;
pub use options::{MarkWeights, Method, Options, Repeats, Retries, Transpose};
