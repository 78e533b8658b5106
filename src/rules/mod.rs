//! The terms of grading: what was assigned and how it is judged, and the verdicts on a note.

mod op;
mod options;

pub use op::Op;
pub use options::{MarkWeights, Method, Options, Repeats, Retries, TargetTempo, Transpose};
#[cfg(feature = "app")]
pub(crate) use options::{parse_bars, parse_tempo, parse_transpose};
