//! A recording's file to its sound.

mod adts;
mod blocks;
mod codecs;
mod containers;
mod decode;
mod faults;
mod mp4;
#[cfg(feature = "render")]
mod playback;
mod reader;
mod sizes;
#[cfg(test)]
mod tests;
mod track;

#[cfg(feature = "cli")]
pub(crate) use blocks::is_decoding;
pub(crate) use decode::Storage;

use super::intake::{Intake, check_length, check_rate};
use super::samples::{RATE, Sound, SoundBuilder};
use crate::base::source::Source;
use crate::base::{Error, Warning};

/// How many of a film's sound tracks are tried for one that is not blank.
const MAX_TRACKS: usize = 8;

/// The sound of a file, and how it was stored.
#[derive(Debug, Clone)]
pub(crate) struct SoundFile {
    pub sound: Sound,
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub storage: Storage,
    /// Unless the file is damaged.
    #[cfg(feature = "render")]
    origin: Option<playback::Origin>,
}

impl SoundFile {
    pub fn read(source: &dyn Source) -> Result<(Self, Vec<Warning>), Error> {
        let read = |choice| -> Result<_, Error> {
            let mut sound = SoundBuilder::default();
            let decoded = decode::decode(source, choice, RATE as u32, |samples| sound.push(samples))?;
            Ok((sound.finish(), decoded))
        };
        let first = read(0)?;
        // A screen recorder keeps a track for each input, used or not.
        let others = 1..if first.0.peak() == 0.0 { first.1.choices.min(MAX_TRACKS) } else { 1 };
        let (sound, decoded) = others.flat_map(read).find(|other| other.0.peak() > 0.0).unwrap_or(first);
        #[cfg(feature = "render")]
        let is_whole =
            decoded.warnings.iter().all(|warning| warning.code != crate::base::WarningCode::Damaged);
        let file = Self {
            sound,
            storage: decoded.storage,
            #[cfg(feature = "render")]
            origin: is_whole.then(|| playback::Origin::of(source, decoded.choice)).flatten(),
        };
        Ok((file, decoded.warnings))
    }

    /// Mono samples in memory, as if they were a file.
    pub fn of_samples(samples: &[f32], rate: u32) -> Result<(Self, Vec<Warning>), Error> {
        check_rate(rate)?;
        check_length(samples.len() as f64 / f64::from(rate))?;
        let mut sound = SoundBuilder::default();
        let mut intake = Intake::new(RATE as u32, |samples| sound.push(samples));
        let mut damage = None;
        for block in samples.chunks(2048) {
            let start = intake.seconds();
            intake.push(&mut [block.to_vec()], rate)?;
            damage = damage.or(intake.mended().then_some(start));
        }
        let warnings = damage.map(faults::damaged).into_iter().chain(intake.finish()).collect();
        let storage = Storage { container: "memory", codec: "pcm", rate, channels: 1, has_picture: false };
        let file = Self {
            sound: sound.finish(),
            storage,
            #[cfg(feature = "render")]
            origin: None,
        };
        Ok((file, warnings))
    }

    /// The sound as a small M4A file, on the same clock.
    #[cfg(feature = "render")]
    pub fn to_m4a(&self) -> Option<Vec<u8>> {
        playback::m4a(&self.sound, self.origin.as_ref())
    }
}
