//! A recording as a take. Its notes are heard later, against a piece.

use crate::base::source::Source;
use crate::base::{Error, Warning};
use crate::music::Performance;
use crate::sound::file::SoundFile;

impl Performance {
    /// A recording from mono samples in memory, at `rate` samples a second. Full scale is 1.
    ///
    /// # Errors
    /// If the rate is outside 2,000 to 768,000, or the sound is past the limit of three hours.
    pub fn from_samples(samples: &[f32], rate: u32) -> Result<Self, Error> {
        SoundFile::of_samples(samples, rate).map(take)
    }
}

pub(super) fn read(source: &dyn Source) -> Result<Performance, Error> {
    SoundFile::read(source).map(take)
}

fn take((file, warnings): (SoundFile, Vec<Warning>)) -> Performance {
    Performance { recording: Some(file), ..Performance::of(Vec::new(), warnings) }
}
