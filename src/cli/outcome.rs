//! How a command prints its result, and how it turned out.

use clap::ValueEnum;

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum PlainFormat {
    Text,
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum TableFormat {
    Text,
    Json,
    Csv,
}

/// How a command that ran to its end turned out.
pub(super) enum Outcome {
    Done,
    /// Below `--min-accuracy`, or some submission could not be graded.
    FellShort,
}
