//! Grades a music performance against its score.

mod align;
#[cfg(feature = "cli")]
mod batch;
pub mod edit;
mod error;
mod grade;
mod music;
mod options;
mod read;
#[cfg(feature = "render")]
pub mod render;
mod stats;
#[cfg(test)]
mod testing;
mod text;
mod warning;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use error::{Error, ErrorKind};
pub use grade::{
    Advice, BarFigures, Counts, Event, EventKind, ExpectedSide, Figures, GradedNote, Op, Pattern,
    PlayedSide, RepeatChoice, Report, TempoPoint, TimingFault, TimingKind, UnplayedPassage, grade,
};
pub use music::{Performance, Pitch, PlayedNote, Quarters, Reference, RepeatKind, Seconds};
pub use options::{MarkWeights, Method, Options, Repeats, Retries, Transpose};
pub use read::WrittenNote;
pub use warning::{Warning, WarningCode};
