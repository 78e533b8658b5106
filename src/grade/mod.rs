//! An edit script to a report: figures, bars, rhythm, events and advice.

mod advice;
mod attempts;
mod bars;
mod drills;
mod events;
#[cfg(feature = "app")]
pub(crate) mod gradebook;
mod grader;
mod habit;
mod marks;
mod notes;
mod passages;
mod patterns;
mod rating;
mod report;
mod requirements;
mod rests;
mod rhythm;
mod scene;
mod sift;
mod soft;
mod struck;
pub(crate) mod take;
mod touch;
mod unassigned;
mod unplayed;
mod warnings;

#[cfg(feature = "app")]
pub(crate) use grader::Grader;
#[cfg(feature = "cli")]
pub(crate) use marks::figure;
#[cfg(feature = "cli")]
pub(crate) use report::FORMAT_VERSION;
pub use report::{
    Advice, Attempt, BarFigures, Counts, Event, EventKind, ExpectedSide, Figures, GradedNote, Habit,
    HabitKind, Passage, Pattern, PlayedSide, Recording, RepeatChoice, Report, Shortfall, ShortfallKind,
    TempoPoint, TimingFault, TimingKind, TouchFault, TouchKind, Trend, TuningFault, TuningFaultKind,
    UnplayedPassage,
};
pub use take::grade;
