//! Bytes to samples to spectra. Knows nothing of scores.

pub(crate) mod file;
mod intake;
mod samples;
pub(crate) mod spectrum;

pub(crate) use samples::{RATE, Sound};
