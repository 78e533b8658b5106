//! Bytes to samples to spectra. Knows nothing of scores.

pub(crate) mod file;
mod intake;
mod samples;

pub(crate) use samples::Sound;
