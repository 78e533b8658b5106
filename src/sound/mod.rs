//! Bytes to samples to spectra. Knows nothing of scores.

pub(crate) mod file;
#[cfg(feature = "app")]
mod hops;
mod intake;
mod samples;
pub(crate) mod spectrum;
#[cfg(feature = "cli")]
mod wav_stream;

#[cfg(feature = "app")]
pub(crate) use hops::{HOP, Hops};
pub(crate) use samples::{RATE, Sound};
#[cfg(feature = "cli")]
pub(crate) use wav_stream::WavStream;
